//! The exported files in other people's tools.

mod fpgas;
mod proofs;
mod recorder;
mod testbench;
mod tidy;

use lzwcam_export::write_kit;
use lzwcam_hdl::{Core, Design, Spec};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, Samples};
use lzwcam_testkit::signal::config as signal;
use tempfile::TempDir;

fn design(core: Core, tied: Option<Config>, cam: Cam, bits: u8) -> Design {
    Spec { tied, cam, bits, ..Spec::new(core) }.check().unwrap()
}

fn as_z(core: Core) -> Design {
    design(core, Some(Config::default()), Cam::Banked, 12)
}

/// Each core with `cfg_` ports, and then some with options.
fn designs() -> Vec<Design> {
    let gif = Config::new(Format::Gif).with_min_code_size(2).unwrap();
    let mut designs: Vec<_> = Core::ALL.iter().map(|&core| Design::new(core)).collect();
    designs.extend([
        as_z(Core::Compressor),
        as_z(Core::Decompressor),
        design(Core::Codec, Some(gif), Cam::Banked, 11),
        design(Core::Codec, None, Cam::Banked, 10),
        design(Core::Compressor, Some(Config::new(Format::Tiff)), Cam::Parallel, 10),
        design(Core::Compressor, None, Cam::Split, 12),
    ]);
    let picture = Config::new(Format::Tiff).with_delta(3).unwrap().with_row(30).unwrap();
    designs.push(
        design(Core::Codec, Some(picture), Cam::Split, 10).with(|it| it.flush = true).unwrap(),
    );
    let recycle = Config::new(Format::Recycle);
    for (config, bits) in [(recycle, 12), (recycle.with_delta(2).unwrap().with_row(9).unwrap(), 10)]
    {
        let design = |core| design(core, Some(config), Cam::Banked, bits);
        designs.push(design(Core::Compressor).with(|it| it.flush = bits == 10).unwrap());
        designs.push(design(Core::Decompressor));
    }
    designs.push(design(Core::Compressor, Some(recycle), Cam::Split, 12));
    let numbers = Config::default().with_samples(Samples::Be24, 2).ok();
    for config in [numbers, recycle.with_samples(Samples::Logic16, 1).ok()] {
        designs.push(
            design(Core::Compressor, config, Cam::Split, 10).with(|it| it.flush = true).unwrap(),
        );
        designs.push(design(Core::Decompressor, config, Cam::Banked, 10));
    }
    let lanes = lzwcam_hdl::Lanes::new(8, 64).ok();
    let delta = Config::new(Format::Gif).with_delta(2).ok();
    designs.push(
        design(Core::Compressor, delta, Cam::Banked, 10).with(|it| it.lanes = lanes).unwrap(),
    );
    for (config, per_clock) in
        [(signal("s24be", 3, 1, [-16, 0, 11, 1]), 4), (signal("u8", 40, 0, [0; 4]), 1)]
    {
        let design = design(Core::Compressor, Some(config), Cam::Split, 10);
        designs
            .push(design.with(|it| (it.per_clock, it.flush) = (per_clock, per_clock > 1)).unwrap());
    }
    designs
}

fn exported(design: &Design) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write_kit(design, &[], folder.path()).unwrap();
    folder
}
