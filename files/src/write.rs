//! The least that a GIF and a TIFF need around a bare LZW stream.
//!
//! These are our own, since the `tiff` crate writes only in the machine's byte order, and the `gif` crate no code size of 1.

use crate::tags;
use std::io::{self, Read, Write};

/// Writes a GIF whose grey pixels have `bits` bits, from a `gif` stream with that minimum code size.
pub fn gif(
    size: [u16; 2],
    bits: u8,
    mut stream: impl Read,
    file: &mut impl Write,
) -> io::Result<()> {
    let (size, white) = (size.map(u16::to_le_bytes).concat(), (1u32 << bits) - 1);
    let greys: Vec<_> = (0..=white).flat_map(|grey| [(grey * 255 / white) as u8; 3]).collect();
    let screen = [b"GIF87a", &size[..], &[0xf0 | (bits - 1), 0, 0], &greys].concat();
    file.write_all(&[&screen[..], b",\0\0\0\0", &size, &[0, bits]].concat())?;
    loop {
        let mut block = vec![0];
        block[0] = stream.by_ref().take(u8::MAX.into()).read_to_end(&mut block)? as u8;
        file.write_all(&block)?;
        if block[0] == 0 {
            return file.write_all(b";");
        }
    }
}

/// What a TIFF says of its one strip.
#[derive(Clone, Copy, Debug)]
pub struct Picture {
    /// In pixels.
    pub width: u32,
    /// In rows.
    pub height: u32,
    /// Of a pixel: 1 for grey, or 3 for RGB.
    pub samples: u16,
    /// Of a sample.
    pub bits: u16,
    /// The byte order of a sample, and so of the file.
    pub is_big_endian: bool,
    /// The stream has differences along each row: predictor 2.
    pub is_predicted: bool,
}

/// The longest stream that a TIFF can have.
pub const MOST_TIFF_BYTES: u64 = (u32::MAX - STRIP_AT) as u64;
const TAGS: usize = 14;
/// After the header and the directory come the two resolutions, the bits of three samples, and then the strip.
const RESOLUTIONS_AT: u32 = 8 + 2 + 12 * TAGS as u32 + 4;
const BITS_AT: u32 = RESOLUTIONS_AT + 16;
const STRIP_AT: u32 = BITS_AT + 6;

/// All of a baseline TIFF of one strip that comes before its `tiff` stream, which has this length.
pub fn tiff_header(picture: Picture, length: u32) -> Vec<u8> {
    let Picture { width, height, samples, bits, is_big_endian, is_predicted } = picture;
    let short = |value: u16| if is_big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    let long = |value: u32| if is_big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    // A type, a count, and the value or its place.
    let one_short = |value| [&short(3)[..], &long(1), &short(value), &[0; 2]].concat();
    let one_long = |value| [&short(4)[..], &long(1), &long(value)].concat();
    let three_shorts = [&short(3)[..], &long(3), &long(BITS_AT)].concat();
    let one_fraction = |at| [&short(5)[..], &long(1), &long(at)].concat();
    let tags: [(u16, Vec<u8>); TAGS] = [
        (tags::WIDTH, one_long(width)),
        (tags::HEIGHT, one_long(height)),
        (tags::BITS_PER_SAMPLE, if samples == 3 { three_shorts } else { one_short(bits) }),
        (tags::COMPRESSION, one_short(tags::LZW)),
        (tags::PHOTOMETRIC, one_short(if samples == 3 { 2 } else { 1 })), // RGB, or grey from black
        (tags::STRIP_OFFSETS, one_long(STRIP_AT)),
        (tags::SAMPLES_PER_PIXEL, one_short(samples)),
        (tags::ROWS_PER_STRIP, one_long(height)),
        (tags::STRIP_BYTE_COUNTS, one_long(length)),
        (tags::X_RESOLUTION, one_fraction(RESOLUTIONS_AT)),
        (tags::Y_RESOLUTION, one_fraction(RESOLUTIONS_AT + 8)),
        (tags::PLANAR_CONFIGURATION, one_short(1)), // a pixel's samples are together
        (tags::RESOLUTION_UNIT, one_short(1)), // none, so the resolutions say only that a pixel is square
        (tags::PREDICTOR, one_short(1 + u16::from(is_predicted))),
    ];
    let order = if is_big_endian { b"MM" } else { b"II" };
    let mut file = [&order[..], &short(42), &long(8), &short(TAGS as u16)].concat();
    file.extend(tags.iter().flat_map(|(tag, field)| [&short(*tag), &field[..]].concat()));
    [&file, &long(0)[..], &long(1).repeat(4), &short(bits).repeat(3)].concat()
}
