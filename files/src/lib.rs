//! Between bare LZW streams and whole GIF and TIFF files. Nothing here codes or decodes LZW.
//!
//! This crate serves `lzwcam wrap` and `lzwcam unwrap`, whose flags and files are the stable interface.

mod directories;
mod frames;
mod strips;
mod tags;
pub mod write;

use anyhow::{Result, bail};
use lzwcam_model::Config;

/// How each kind of file starts.
pub const GIF_MAGICS: &[&[u8]] = &[b"GIF87a", b"GIF89a"];
/// In either byte order, and as BigTIFF.
pub const TIFF_MAGICS: &[&[u8]] = &[b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];

/// A frame, a strip or a tile.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stream {
    /// Its bare LZW data.
    pub bytes: Vec<u8>,
    /// What reads it.
    pub config: Config,
    /// The bytes of its pixels, if its header makes that plain.
    pub size: Option<u64>,
    /// What it is, in words.
    pub about: String,
}

type Visit<'a> = &'a mut dyn FnMut(Stream) -> Result<()>;

/// Shows `visit` every LZW stream of a GIF or a TIFF, in the file's order. Time and memory follow the file's own
/// length, and no size in a header.
pub fn each_stream(file: &[u8], mut visit: impl FnMut(Stream) -> Result<()>) -> Result<()> {
    let is = |magics: &[&[u8]]| magics.iter().any(|magic| file.starts_with(magic));
    if is(GIF_MAGICS) {
        frames::each(file, &mut visit)
    } else if is(TIFF_MAGICS) {
        strips::each(file, &mut visit)
    } else {
        bail!("this is neither a GIF nor a TIFF file; for a bare stream, use `lzwcam decompress`")
    }
}
