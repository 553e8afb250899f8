//! The exported files in other people's tools.

mod families;
mod proof;
mod testbench;
mod tidy;

use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format};
use lzwcam_synth::{Core, Design, write_kit};
use tempfile::TempDir;

/// Each core with live ports, and then some with options.
fn designs() -> Vec<Design> {
    let gif = Config::new(Format::Gif).with_min_code_size(2).unwrap();
    let mut designs: Vec<_> = Core::PORTABLE.iter().map(|&core| Design::new(core)).collect();
    designs.extend([
        Design::new(Core::Compressor).tied_to(Config::default()),
        Design::new(Core::Decompressor).tied_to(Config::default()),
        Design::new(Core::Codec).tied_to(gif),
        Design::new(Core::Compressor).with_cam(Cam::Parallel).tied_to(Config::new(Format::Tiff)),
    ]);
    designs
}

fn exported(design: &Design) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write_kit(design, folder.path()).unwrap();
    folder
}
