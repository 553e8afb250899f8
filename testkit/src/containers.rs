//! Whole files around bare streams, for the outside decoders.

use lzwcam_files::write::{self, Picture};
use lzwcam_model::{Config, Samples};

/// A GIF of grey pixels with so many bits, from a `gif` stream.
pub fn gif(width: u16, height: u16, bits: u8, stream: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    write::gif([width, height], bits, stream, &mut file).unwrap();
    file
}

/// A TIFF of 8-bit pixels in one strip, from a `tiff` stream.
pub fn tiff(width: u16, height: u16, stream: &[u8]) -> Vec<u8> {
    predicted_tiff(width, height, Config::default(), stream)
}

/// The same, or with predictor 2 if the configuration has rows. A pixel has 1 or 3 samples.
pub fn predicted_tiff(width: u16, height: u16, config: Config, stream: &[u8]) -> Vec<u8> {
    let (kind, channels) = config.samples().unzip();
    let picture = Picture {
        width: width.into(),
        height: height.into(),
        samples: channels.or(config.delta()).unwrap_or(1).into(),
        bits: 8 * kind.map_or(1, Samples::width) as u16,
        is_big_endian: kind.is_some_and(Samples::is_big_endian),
        is_predicted: config.row().is_some(),
    };
    [&write::tiff_header(picture, stream.len() as u32), stream].concat()
}
