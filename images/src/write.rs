//! The least that a GIF and a TIFF need around a bare LZW stream.
//!
//! These are our own, since the `tiff` crate writes only in the machine's byte order, and the `gif` crate no code size of 1.

/// A GIF whose grey pixels have `bits` bits, from a `gif` stream with that minimum code size.
pub fn gif(width: u16, height: u16, bits: u8, stream: &[u8]) -> Vec<u8> {
    let size = [width.to_le_bytes(), height.to_le_bytes()].concat();
    let mut file = [b"GIF87a", &size[..], &[0xf0 | (bits - 1), 0, 0]].concat();
    let white = (1u32 << bits) - 1;
    file.extend((0..=white).flat_map(|grey| [(grey * 255 / white) as u8; 3]));
    file.extend([&b",\0\0\0\0"[..], &size, &[0, bits]].concat());
    for block in stream.chunks(255) {
        file.push(block.len() as u8);
        file.extend(block);
    }
    file.extend(b"\0;");
    file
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

/// The longest stream that [`tiff()`] takes.
pub const MOST_TIFF_BYTES: usize = u32::MAX as usize - STRIP_AT as usize;
const TAGS: usize = 11;
/// After the header and the directory come the bits of three samples, and then the strip.
const BITS_AT: u32 = 8 + 2 + 12 * TAGS as u32 + 4;
const STRIP_AT: u32 = BITS_AT + 6;

/// A TIFF of one strip, from a `tiff` stream.
pub fn tiff(picture: Picture, stream: &[u8]) -> Vec<u8> {
    let Picture { width, height, samples, bits, is_big_endian, is_predicted } = picture;
    let short = |value: u16| if is_big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    let long = |value: u32| if is_big_endian { value.to_be_bytes() } else { value.to_le_bytes() };
    // A type, a count, and the value or its place.
    let one_short = |value| [&short(3)[..], &long(1), &short(value), &[0; 2]].concat();
    let one_long = |value| [&short(4)[..], &long(1), &long(value)].concat();
    let three_shorts = [&short(3)[..], &long(3), &long(BITS_AT)].concat();
    let tags: [(u16, Vec<u8>); TAGS] = [
        (256, one_long(width)),
        (257, one_long(height)),
        (258, if samples == 3 { three_shorts } else { one_short(bits) }),
        (259, one_short(5)),                                // LZW
        (262, one_short(if samples == 3 { 2 } else { 1 })), // RGB, or grey from black
        (273, one_long(STRIP_AT)),
        (277, one_short(samples)),
        (278, one_long(height)), // rows per strip
        (279, one_long(stream.len() as u32)),
        (284, one_short(1)), // a pixel's samples are together
        (317, one_short(1 + u16::from(is_predicted))),
    ];
    let order = if is_big_endian { b"MM" } else { b"II" };
    let mut file = [&order[..], &short(42), &long(8), &short(TAGS as u16)].concat();
    file.extend(tags.iter().flat_map(|(tag, field)| [&short(*tag), &field[..]].concat()));
    [&file, &long(0)[..], &short(bits).repeat(3), stream].concat()
}
