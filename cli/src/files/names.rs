//! The name of a file's other form.

use crate::terminal;
use anyhow::{Context, Result};
use lzwcam_model::Format;
use std::path::{Path, PathBuf};

/// Each suffix that `decompress` knows, in either case, and what takes its place.
const SUFFIXES: [(&str, &str); 4] = [("z", ""), ("lzw", ""), ("lzr", ""), ("taz", "tar")];

pub fn compressed_name(file: &Path, format: Format) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    let own = [(Format::Z, ".Z"), (Format::Recycle, ".lzr")].into_iter().find(|it| it.0 == format);
    name.push(own.map_or(".lzw", |it| it.1));
    name.into()
}

pub fn plain_name(file: &Path) -> Result<PathBuf> {
    let suffix = file.extension().unwrap_or_default();
    let known = SUFFIXES.iter().find(|(known, _)| suffix.eq_ignore_ascii_case(known));
    known.map(|(_, plain)| file.with_extension(plain)).with_context(|| {
        format!(
            "{}: the name does not end in .Z or .lzw, or in .lzr; give -o or -c",
            terminal::name(file)
        )
    })
}
