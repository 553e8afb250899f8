//! The strips and tiles of a TIFF.

use crate::directories::{Directory, Tiff};
use crate::{Stream, Visit, tags};
use anyhow::{Context, Result};
use lzwcam_model::{Config, Format, Samples};

/// A TIFF may use one stream for several blank strips, but not be this many times its own length.
const MOST_REUSE: usize = 16;

pub fn each(file: &[u8], visit: Visit<'_>) -> Result<()> {
    let (tiff, mut numbers) = (Tiff::new(file), 0..);
    let mut budget = file.len().saturating_mul(MOST_REUSE);
    tiff.each_page(|directory| {
        let number: u64 = numbers.next().unwrap_or_default();
        let Some(page) = Page::read(&directory)? else { return Ok(()) };
        let config = page.config(tiff.is_big_endian)?;
        let (kind, starts, lengths) = if page.is_tiled {
            ("tile", tags::TILE_OFFSETS, tags::TILE_BYTE_COUNTS)
        } else {
            ("strip", tags::STRIP_OFFSETS, tags::STRIP_BYTE_COUNTS)
        };
        let places = directory.list(starts, u64::MAX)?.zip(directory.list(lengths, u64::MAX)?);
        for (at, (start, length)) in places.enumerate() {
            let bytes = tiff.bytes(start, length).with_context(|| {
                format!("this TIFF is cut short: {kind} {at} ends after the file does")
            })?;
            budget = budget
                .checked_sub(bytes.len().max(MOST_REUSE))
                .context("this TIFF is damaged: its strips overlap many times over")?;
            let (Page { width, samples, bits, .. }, rows) = (&page, page.rows_of(at as u64));
            visit(Stream {
                bytes: bytes.iter().map(|&it| if page.is_reversed { it.reverse_bits() } else { it }).collect(),
                config,
                size: page.row_bytes().checked_mul(rows).filter(|_| !page.is_subsampled),
                about: format!("Page {number} of a TIFF, {kind} {at}: {width} x {rows} pixels of {samples} x {bits} bits"),
            })?;
        }
        Ok(())
    })
}

/// The tags of one image that has LZW. Sizes are those of a strip or a tile.
struct Page {
    is_tiled: bool,
    width: u64,
    rows: u64,
    /// Of the whole image.
    height: u64,
    samples: u64,
    bits: u64,
    predictor: u64,
    /// Each byte's bits are in the other order.
    is_reversed: bool,
    is_subsampled: bool,
}

impl Page {
    fn read(directory: &Directory<'_>) -> Result<Option<Self>> {
        let one = |tag, absent| directory.one(tag, absent);
        if one(tags::COMPRESSION, 1)? != tags::LZW.into() {
            return Ok(None);
        }
        let is_tiled = directory.list(tags::TILE_OFFSETS, 1)?.next().is_some();
        let is_planar = one(tags::PLANAR_CONFIGURATION, 1)? == 2;
        Ok(Some(Self {
            is_tiled,
            width: one(if is_tiled { tags::TILE_WIDTH } else { tags::WIDTH }, 0)?,
            rows: one(if is_tiled { tags::TILE_LENGTH } else { tags::ROWS_PER_STRIP }, u32::MAX)?
                .max(1),
            height: one(tags::HEIGHT, 0)?,
            samples: if is_planar { 1 } else { one(tags::SAMPLES_PER_PIXEL, 1)? },
            bits: one(tags::BITS_PER_SAMPLE, 1)?,
            predictor: one(tags::PREDICTOR, 1)?,
            is_reversed: one(tags::FILL_ORDER, 1)? == 2,
            // YCbCr.
            is_subsampled: one(tags::PHOTOMETRIC, 1)? == 6,
        }))
    }

    fn row_bytes(&self) -> u64 {
        self.width.saturating_mul(self.samples).saturating_mul(self.bits).div_ceil(8)
    }

    /// A tile is always whole, and the last strip of each plane has what is left.
    fn rows_of(&self, chunk: u64) -> u64 {
        let above = chunk % self.height.div_ceil(self.rows).max(1) * self.rows;
        if self.is_tiled { self.rows } else { self.rows.min(self.height - above) }
    }

    fn config(&self, is_big_endian: bool) -> Result<Config> {
        let (plain, Self { predictor, bits, samples, .. }) = (Config::new(Format::Tiff), self);
        let is_its = |it: &&Samples| {
            !it.is_logic() && 8 * it.width() as u64 == *bits && it.is_big_endian() == is_big_endian
        };
        let channels = u8::try_from(*samples).unwrap_or(u8::MAX);
        let staged = match (predictor, Samples::ALL.iter().find(is_its)) {
            (1, _) => return Ok(plain),
            (2, None) if *bits == 8 => plain.with_delta(channels).ok(),
            (2, Some(&kind)) => plain.with_samples(kind, channels).ok(),
            _ => None,
        };
        let config = staged.and_then(|it| it.with_row(self.row_bytes().try_into().ok()?).ok());
        config.with_context(|| {
            format!("no core undoes predictor {predictor} on pixels of {samples} x {bits} bits; `tiffcp -c lzw:1` takes it off")
        })
    }
}
