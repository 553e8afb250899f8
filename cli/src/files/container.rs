//! Telling a whole file from the bare stream that `decompress` wants.

use anyhow::{Result, bail};
use lzwcam_files::{GIF_MAGICS, TIFF_MAGICS};

const CONTAINERS: [(&[&[u8]], &str); 5] = [
    (
        GIF_MAGICS,
        "a whole GIF file; `lzwcam unwrap FILE -o DIR` takes out its LZW streams, each with its options",
    ),
    (
        TIFF_MAGICS,
        "a whole TIFF file; `lzwcam unwrap FILE -o DIR` takes out its LZW streams, each with its options",
    ),
    (
        &[b"%PDF-"],
        "a whole PDF file; give one stream with --format pdf (`qpdf --show-object=N --raw-stream-data` extracts it)",
    ),
    (&[b"\x1f\x8b\x08"], "a gzip file, which is not LZW; use gzip -d"),
    (&[b"PK\x03\x04", b"PK\x05\x06"], "a ZIP archive, which is no LZW stream; use unzip"),
];

/// More bytes could make this the start of one.
pub fn may_be_container(start: &[u8]) -> bool {
    let mut magics = CONTAINERS.iter().flat_map(|(magics, _)| *magics);
    magics.any(|magic| magic.len() > start.len() && magic.starts_with(start))
}

pub fn refuse_container(name: &str, start: &[u8]) -> Result<()> {
    match CONTAINERS.iter().find(|(magics, _)| magics.iter().any(|magic| start.starts_with(magic)))
    {
        Some((_, advice)) => bail!("{name}: byte 0: this is {advice}"),
        None => Ok(()),
    }
}
