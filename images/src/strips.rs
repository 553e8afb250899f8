//! The strips and tiles of a TIFF.

use crate::Stream;
use anyhow::{Context, Result};
use lzwcam_model::{Config, Format, Samples};
use std::io::Cursor;
use tiff::decoder::Decoder;
use tiff::tags::Tag;

/// A TIFF may use one stream for several blank strips, but not be this many times its own length.
const MOST_REUSE: usize = 16;
const LZW: u64 = 5;

pub fn of(file: &[u8]) -> Result<Vec<Stream>> {
    const DAMAGED: &str = "this TIFF is cut short or damaged, or of a kind that cannot be read";
    let (mut decoder, mut all) = (Decoder::new(Cursor::new(file)).context(DAMAGED)?, Vec::new());
    let mut budget = file.len().saturating_mul(MOST_REUSE);
    for number in 0.. {
        let page = Page::read(&mut decoder).context(DAMAGED)?;
        if let Some(page) = page {
            let config = page.config(file.starts_with(b"MM"))?;
            for (at, &(start, length)) in page.chunks.iter().enumerate() {
                let kind = if page.is_tiled { "tile" } else { "strip" };
                let place = usize::try_from(start).ok().zip(usize::try_from(length).ok());
                let bytes = place.and_then(|(start, length)| file.get(start..)?.get(..length));
                let bytes = bytes.with_context(|| {
                    format!("this TIFF is cut short: {kind} {at} ends after the file does")
                })?;
                budget = budget
                    .checked_sub(bytes.len().max(MOST_REUSE))
                    .context("this TIFF is damaged: its strips overlap many times over")?;
                let (Page { width, samples, bits, .. }, rows) = (&page, page.rows_of(at as u64));
                all.push(Stream {
                    bytes: bytes.iter().map(|&it| if page.is_reversed { it.reverse_bits() } else { it }).collect(),
                    config,
                    size: page.row_bytes().checked_mul(rows).filter(|_| !page.is_subsampled),
                    about: format!("Page {number} of a TIFF, {kind} {at}: {width} x {rows} pixels of {samples} x {bits} bits"),
                });
            }
        }
        if !decoder.more_images() {
            break;
        }
        decoder.next_image().context(DAMAGED)?;
    }
    Ok(all)
}

/// The tags of one image that has LZW. Sizes are those of a strip or a tile.
struct Page {
    chunks: Vec<(u64, u64)>,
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
    fn read(decoder: &mut Decoder<Cursor<&[u8]>>) -> Result<Option<Self>> {
        let mut list =
            |tag| decoder.find_tag_unsigned_vec::<u64>(tag).map(Option::unwrap_or_default);
        let tiles = [list(Tag::TileOffsets)?, list(Tag::TileByteCounts)?];
        let is_tiled = !tiles[0].is_empty();
        let [starts, lengths] =
            if is_tiled { tiles } else { [list(Tag::StripOffsets)?, list(Tag::StripByteCounts)?] };
        let mut one = |tag, absent: u32| {
            list(tag).map(|all| all.first().map_or(absent.into(), |&it| it.min(u32::MAX.into())))
        };
        let (height, is_planar) =
            (one(Tag::ImageLength, 0)?, one(Tag::PlanarConfiguration, 1)? == 2);
        let page = Self {
            chunks: starts.into_iter().zip(lengths).collect(),
            is_tiled,
            width: one(if is_tiled { Tag::TileWidth } else { Tag::ImageWidth }, 0)?,
            rows: one(if is_tiled { Tag::TileLength } else { Tag::RowsPerStrip }, u32::MAX)?.max(1),
            height,
            samples: if is_planar { 1 } else { one(Tag::SamplesPerPixel, 1)? },
            bits: one(Tag::BitsPerSample, 1)?,
            predictor: one(Tag::Predictor, 1)?,
            is_reversed: one(Tag::FillOrder, 1)? == 2,
            // YCbCr.
            is_subsampled: one(Tag::PhotometricInterpretation, 1)? == 6,
        };
        Ok((one(Tag::Compression, 1)? == LZW).then_some(page))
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
