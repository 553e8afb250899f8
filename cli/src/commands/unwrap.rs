//! `unwrap`.

use crate::files::{Existing, Folder, Input};
use crate::terminal;
use anyhow::{Context, Result, ensure};
use clap::Args;
use lzwcam_export::config_file;
use lzwcam_files::{GIF_MAGICS, Stream, TIFF_MAGICS, each_stream};
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Options {
    /// A GIF or a TIFF, or - for standard input
    file: PathBuf,
    /// The folder for N.lzw and N.toml, which is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Overwrite existing files, and remove those of an earlier image that had more streams
    #[arg(short, long)]
    force: bool,
}

const HEADINGS: [&str; 2] = ["# Frame ", "# Page "];

fn names(number: usize) -> [String; 2] {
    ["lzw", "toml"].map(|ending| format!("{number}.{ending}"))
}

fn options_file(stream: &Stream) -> String {
    let size = stream.size.map(|it| ("size", it.to_string()));
    let keys = stream.config.options().into_iter().chain(size);
    config_file(&format!("{}.", stream.about), keys.map(|(key, value)| (key, Some(value))))
}

/// The files that an earlier image has left in a folder, from this number on.
fn left_over(folder: &Path, first: usize) -> impl Iterator<Item = PathBuf> {
    let is_ours = |[_, options]: &[PathBuf; 2]| {
        std::fs::read_to_string(options)
            .is_ok_and(|text| HEADINGS.iter().any(|it| text.starts_with(it)))
    };
    let pairs = (first..).map(|number| names(number).map(|name| folder.join(name)));
    pairs.take_while(is_ours).flatten().filter(|path| path.is_file())
}

pub fn run(options: &Options) -> Result<()> {
    let (mut input, mut file) = (Input::open(Some(&options.file))?, Vec::new());
    // Another kind of file may have no end.
    input.by_ref().take(GIF_MAGICS[0].len() as u64).read_to_end(&mut file)?;
    if GIF_MAGICS.iter().chain(TIFF_MAGICS).any(|magic| file.starts_with(magic)) {
        input.read_to_end(&mut file)?;
    }
    // All of it is judged before any is written.
    let mut count = 0;
    let counted = each_stream(&file, |_| {
        count += 1;
        Ok(())
    });
    counted.context(input.name.clone())?;
    ensure!(count > 0, "{}: it has no LZW data; `tiffcp -c lzw` gives a TIFF some", input.name);
    let existing = if options.force { Existing::Unlinked } else { Existing::Kept };
    let (mut folder, mut number) = (Folder::create(&options.output, existing)?, 0);
    each_stream(&file, |stream| {
        let [bare, its_options] = names(number);
        number += 1;
        folder.add(&bare, &stream.bytes, &input)?;
        folder.add(&its_options, options_file(&stream).as_bytes(), &input)
    })?;
    folder.commit(left_over(&options.output, count).take_while(|_| options.force))?;
    let (last, folder) = (count - 1, terminal::name(&options.output));
    let names = if last == 0 { "0.lzw".into() } else { format!("0.lzw to {last}.lzw") };
    terminal::note(format_args!(
        "wrote {names} in {folder}; each has its options for --config in a .toml file"
    ));
    Ok(())
}
