//! The least that a GIF and a TIFF need around a bare LZW stream of grey pixels.

use lzwcam_model::{Config, Samples};

/// A GIF whose pixels have `bits` bits, from a `gif` stream with that minimum code size.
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

/// A TIFF of 8-bit pixels in one strip, from a `tiff` stream.
pub fn tiff(width: u16, height: u16, stream: &[u8]) -> Vec<u8> {
    predicted_tiff(width, height, Config::default(), stream)
}

/// The same, or with predictor 2 if the configuration has rows. A pixel has 1 or 3 samples.
pub fn predicted_tiff(width: u16, height: u16, config: Config, stream: &[u8]) -> Vec<u8> {
    let (kind, channels) = config.samples().unzip();
    let samples = channels.or(config.delta()).unwrap_or(1).into();
    let is_big = kind.is_some_and(Samples::is_big_endian);
    let number = |value: u32, bytes: usize| {
        if is_big {
            value.to_be_bytes()[4 - bytes..].to_vec()
        } else {
            value.to_le_bytes()[..bytes].to_vec()
        }
    };
    const SHORT: u16 = 3;
    const LONG: u16 = 4;
    const STRIP_AT: u32 = 8 + 2 + 10 * 12 + 4;
    let tags: [(u16, u16, u32); 10] = [
        (256, SHORT, width.into()),
        (257, SHORT, height.into()),
        (258, SHORT, 8 * kind.map_or(1, Samples::width) as u32), // bits per sample
        (259, SHORT, 5),                                         // LZW
        (262, SHORT, if samples == 3 { 2 } else { 1 }),          // RGB, or grey from black
        (273, LONG, STRIP_AT),
        (277, SHORT, samples),
        (278, SHORT, height.into()), // rows per strip
        (279, LONG, stream.len() as u32),
        (317, SHORT, 1 + u32::from(config.row().is_some())), // the predictor
    ];
    let mut file = [
        if is_big { b"MM".into() } else { b"II".into() },
        number(42, 2),
        number(8, 4),
        number(10, 2),
    ]
    .concat();
    for (tag, kind, value) in tags {
        let value =
            if kind == SHORT { [number(value, 2), vec![0; 2]].concat() } else { number(value, 4) };
        file.extend([number(tag.into(), 2), number(kind.into(), 2), number(1, 4), value].concat());
    }
    [&file, &[0; 4][..], stream].concat()
}
