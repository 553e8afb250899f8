//! The name of a file's other form.

use crate::terminal;
use anyhow::{Context, Result};
use lzwcam_model::Format;
use std::path::{Path, PathBuf};

pub fn compressed_name(file: &Path, format: Format) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(format!(".{}", format.family().suffix(format)));
    name.into()
}

/// The first format whose files end as this one does, in either case.
pub fn format_of(file: &Path) -> Option<Format> {
    let suffix = file.extension()?;
    Format::ALL.iter().copied().find(|&it| suffix.eq_ignore_ascii_case(it.family().suffix(it)))
}

pub fn plain_name(file: &Path) -> Result<PathBuf> {
    let is_archive = file.extension().is_some_and(|it| it.eq_ignore_ascii_case("taz"));
    let ending = format_of(file).map(|_| "").or(is_archive.then_some("tar"));
    ending.map(|ending| file.with_extension(ending)).with_context(|| {
        let mut known: Vec<_> =
            Format::ALL.iter().map(|&it| format!(".{}", it.family().suffix(it))).collect();
        known.dedup();
        format!(
            "{}: the name does not end in {}; give -o or -c",
            terminal::name(file),
            known.join(" or ")
        )
    })
}
