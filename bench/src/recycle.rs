//! The `recycle` format beside `z` and gzip.

use crate::clocks::rate;
use crate::corpus::Corpus;
use crate::{Table, fixed, grouped, headed, row};
use anyhow::Result;
use lzwcam_advice::stream_size;
use lzwcam_hdl::{Core, Spec};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, rules::BITS};
use lzwcam_protocol::Direction;
use lzwcam_testkit::{data, inputs::noise, quietly};

fn size(files: &[Vec<u8>], format: Format, bits: u8) -> u64 {
    let config = Config::new(format).with_bits(bits).expect("a core has that size");
    files.iter().map(|plain| stream_size(plain, config, Cam::Banked) as u64).sum()
}

fn gzip_size(plain: &[u8]) -> Result<u64> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("plain"), plain)?;
    Ok(quietly(folder.path(), "gzip -1nc plain").len() as u64)
}

/// Each set of files, and after it those of its own that are worth a row.
fn inputs() -> Vec<Corpus> {
    let (mut inputs, bits) = (Vec::new(), Config::default().bits());
    let corpora = ["canterbury", "calgary", "artificial"].map(|name| (name, data::corpus(name)));
    for (set, files) in corpora.into_iter().chain([("field data", data::field())]) {
        let all = files.iter().map(|(_, plain)| plain.clone()).collect();
        inputs.push(Corpus { name: format!("**{set}**"), files: all });
        let each = files
            .into_iter()
            .map(|(name, plain)| Corpus { name: format!("`{name}`"), files: vec![plain] });
        let loses =
            |it: &Corpus| size(&it.files, Format::Recycle, bits) > size(&it.files, Format::Z, bits);
        inputs.extend(each.filter(|file| set == "canterbury" || loses(file)));
    }
    let made = [
        ("1 MB of random bytes", noise(1, 1_000_000, u8::MAX)),
        ("1 MB of one byte", vec![0; 1_000_000]),
        ("1 MB of period 32", noise(1, 32, u8::MAX).repeat(31_250)),
    ];
    inputs.extend(made.map(|(name, file)| Corpus { name: name.into(), files: vec![file] }));
    inputs
}

pub fn recycle(_: &[Corpus]) -> Result<Table> {
    let mut table = headed("input|bytes");
    table[0].extend(BITS.rev().map(|bits| format!("{bits} bits")));
    table[0].extend(row!["`z`", "`gzip -1`", "clocks a byte, decompressing"]);
    let config = Config::new(Format::Recycle);
    let design = Spec { tied: Some(config), ..Spec::new(Core::Decompressor) }.check()?;
    for input in inputs() {
        let mut sizes = vec![input.bytes()];
        sizes.extend(BITS.rev().map(|bits| size(&input.files, Format::Recycle, bits)));
        sizes.push(size(&input.files, Format::Z, config.bits()));
        sizes.push(input.files.iter().map(|plain| gzip_size(plain)).sum::<Result<_>>()?);
        let (clocks, _) = rate(&design, Direction::Decompress, config, &input)?;
        let sizes = sizes.into_iter().map(grouped);
        table.push([input.name].into_iter().chain(sizes).chain([fixed(clocks, 3)]).collect());
    }
    Ok(table)
}
