//! The compressors that `lzwcam compare` sets side by side.

mod bwt;
mod fgk;
mod huffman;
mod lzw;
mod olzw;
mod rice;
mod rle;

use crate::{DecodeError, RoundTripError, Trial, timed};
use flate2::Compression;
use flate2::read::{GzDecoder, GzEncoder};
use lzwcam_model::textbook::Replacement;
use lzwcam_model::{
    CODE_BITS, Config, Encoder, Format, Reader, Signal, WhenFull, cam::Cam, compress,
};
use std::io::Read;

/// The widest code of OLZW and of its baseline.
const WIDE_CODE_BITS: usize = 15;

/// A compressor and its decoder.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Method {
    /// Its name in reports.
    pub name: &'static str,
    /// The cores write these very bytes.
    pub hardware: bool,
    /// Compresses. Every header and table is in the result.
    pub encode: fn(&[u8]) -> Vec<u8>,
    /// Decompresses, to at most so many bytes.
    pub decode: fn(&[u8], usize) -> Result<Vec<u8>, DecodeError>,
}

macro_rules! z {
    ($name:literal, $policy:ident) => {
        Method {
            name: $name,
            hardware: true,
            encode: |plain| z(WhenFull::$policy, plain),
            decode: |packed, limit| read_all(Reader::new(packed, Config::default()), limit),
        }
    };
}

macro_rules! textbook {
    ($name:literal, $bits:expr, $policy:ident) => {
        software(
            $name,
            |plain| lzw::encode($bits, Replacement::$policy, plain),
            |packed, limit| lzw::decode($bits, Replacement::$policy, packed, limit),
        )
    };
}

/// Every method.
pub const METHODS: &[Method] = &[
    z!("reset", Reset),
    z!("freeze", Freeze),
    z!("adaptive", Adaptive),
    textbook!("method-1", CODE_BITS, Method1),
    textbook!("method-2", CODE_BITS, Method2),
    textbook!("lzw-15", WIDE_CODE_BITS, Reset),
    software("olzw", olzw::encode, olzw::decode),
    software("olzwh", olzw::encode_with_huffman, olzw::decode_with_huffman),
    software("huffman", huffman::encode, huffman::decode),
    software("rle", rle::encode, rle::decode),
    software("bwt", bwt::encode, bwt::decode),
    software("gzip", gzip, |packed, limit| read_all(GzDecoder::new(packed), limit)),
    Method {
        name: "recycle",
        hardware: true,
        encode: |plain| compress(Config::new(Format::Recycle), plain).expect("it takes any byte"),
        decode: |packed, limit| read_all(Reader::new(packed, Config::new(Format::Recycle)), limit),
    },
    software("lz4", lz4_flex::compress, |packed, limit| {
        lz4_flex::decompress(packed, limit).map_err(|_| DecodeError)
    }),
];

const fn software(
    name: &'static str,
    encode: fn(&[u8]) -> Vec<u8>,
    decode: fn(&[u8], usize) -> Result<Vec<u8>, DecodeError>,
) -> Method {
    Method { name, hardware: false, encode, decode }
}

fn z(when_full: WhenFull, plain: &[u8]) -> Vec<u8> {
    let config = Config::default().with_when_full(when_full).expect("z allows every policy");
    compress(config, plain).expect("z takes every byte")
}

fn gzip(plain: &[u8]) -> Vec<u8> {
    read_all(GzEncoder::new(plain, Compression::default()), usize::MAX).expect("memory reads well")
}

fn read_all(reader: impl Read, limit: usize) -> Result<Vec<u8>, DecodeError> {
    let mut bytes = Vec::new();
    reader
        .take((limit as u64).saturating_add(1))
        .read_to_end(&mut bytes)
        .map_err(|_| DecodeError)?;
    within(limit, &bytes)?;
    Ok(bytes)
}

fn within(limit: usize, bytes: &[u8]) -> Result<(), DecodeError> {
    if bytes.len() <= limit { Ok(()) } else { Err(DecodeError) }
}

impl Method {
    /// Compresses, decompresses, and checks the result.
    pub fn measure(&self, plain: &[u8]) -> Result<Trial, RoundTripError> {
        measure((self.name, self.hardware), plain, self.encode, self.decode)
    }
}

/// A Rice coder that is told what the samples are, and then the core that is advised.
pub fn measure_fitted(
    plain: &[u8],
    samples: Signal,
    (config, cam): (Config, Cam),
) -> Result<[Trial; 2], RoundTripError> {
    let rice = (
        |plain: &_| rice::encode(samples, plain),
        |packed: &_, limit| rice::decode(samples, packed, limit),
    );
    let encode = |plain: &[u8]| {
        let (mut encoder, mut stream) = (Encoder::for_cam(config, cam), Vec::new());
        encoder.encode(plain, &mut stream).expect("it was advised for these bytes");
        encoder.finish(&mut stream);
        stream
    };
    Ok([
        measure(("rice", false), plain, rice.0, rice.1)?,
        measure(("advised", true), plain, encode, |packed, limit| {
            read_all(Reader::new(packed, config), limit)
        })?,
    ])
}

fn measure(
    (name, hardware): (&'static str, bool),
    plain: &[u8],
    encode: impl Fn(&[u8]) -> Vec<u8>,
    decode: impl Fn(&[u8], usize) -> Result<Vec<u8>, DecodeError>,
) -> Result<Trial, RoundTripError> {
    let (packed, encode_seconds) = timed(|| encode(plain));
    let (restored, decode_seconds) = timed(|| decode(&packed, plain.len()));
    if restored.as_deref() != Ok(plain) {
        return Err(RoundTripError(name));
    }
    let (bytes_in, bytes_out, seconds) =
        (plain.len(), packed.len(), [encode_seconds, decode_seconds]);
    Ok(Trial { name, hardware, bytes_in, bytes_out, seconds, comparisons: None })
}
