//! `unwrap`.

use crate::files::{Existing, Input, Output};
use crate::terminal;
use anyhow::{Context, Result, ensure};
use clap::Args;
use lzwcam_export::config_file;
use lzwcam_images::{GIF_MAGICS, TIFF_MAGICS};
use std::io::{Read, Write};
use std::path::PathBuf;

#[derive(Args)]
pub struct Options {
    /// A GIF or a TIFF, or - for standard input
    file: PathBuf,
    /// The folder for N.lzw and N.toml, which is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Overwrite existing files
    #[arg(short, long)]
    force: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let (mut input, mut file) = (Input::open(Some(&options.file))?, Vec::new());
    // Another kind of file may have no end.
    input.by_ref().take(GIF_MAGICS[0].len() as u64).read_to_end(&mut file)?;
    if GIF_MAGICS.iter().chain(TIFF_MAGICS).any(|magic| file.starts_with(magic)) {
        input.read_to_end(&mut file)?;
    }
    let streams = lzwcam_images::streams(&file).context(input.name.clone())?;
    let paths =
        |number| ["lzw", "toml"].map(|ending| options.output.join(format!("{number}.{ending}")));
    for path in (0..streams.len()).flat_map(paths) {
        let is_free = options.force || path.symlink_metadata().is_err();
        ensure!(is_free, "{}: already exists; use -f to overwrite it", terminal::name(&path));
    }
    let folder = terminal::name(&options.output);
    std::fs::create_dir_all(&options.output).context(folder.clone())?;
    let existing = if options.force { Existing::Unlinked } else { Existing::Kept };
    for (number, stream) in streams.iter().enumerate() {
        let keys = stream
            .config
            .options()
            .into_iter()
            .chain(stream.size.map(|it| ("size", it.to_string())));
        let text =
            config_file(&format!("{}.", stream.about), keys.map(|(key, value)| (key, Some(value))));
        for (path, bytes) in paths(number).iter().zip([&stream.bytes, text.as_bytes()]) {
            let mut output = Output::create(path, &input, existing)?;
            output.write_all(bytes)?;
            output.commit()?;
        }
    }
    let last = streams.len() - 1;
    let names = if last == 0 { "0.lzw".into() } else { format!("0.lzw to {last}.lzw") };
    terminal::note(format_args!(
        "wrote {names} in {folder}; each has its options for --config in a .toml file"
    ));
    Ok(())
}
