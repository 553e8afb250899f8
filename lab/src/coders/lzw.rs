//! The model's textbook LZW over bytes, each code as wide as the dictionary needs, from 9 bits.

use super::within;
use crate::DecodeError;
use crate::bits::{Reader, Writer, width_for};
use lzwcam_model::Code;
use lzwcam_model::textbook::{Replacement, Textbook};

fn book(code_bits: usize, replacement: Replacement) -> Textbook {
    Textbook::new(1 << u8::BITS, 1 << code_bits, replacement).expect("the sizes are in range")
}

/// More than a byte, so that the last byte's padding is never a code.
fn width(entries: usize) -> u32 {
    width_for(entries).max(u8::BITS + 1)
}

pub fn encode(code_bits: usize, replacement: Replacement, plain: &[u8]) -> Vec<u8> {
    let (mut encoder, mut out) = (book(code_bits, replacement).encoder(), Writer::new());
    for &byte in plain {
        let entries = encoder.entries();
        if let Some(code) = encoder.push(byte).expect("every byte is a symbol").written {
            out.put(width(entries), code.into());
        }
    }
    let entries = encoder.entries();
    if let Some(code) = encoder.finish() {
        out.put(width(entries), code.into());
    }
    out.finish()
}

pub fn decode(
    code_bits: usize,
    replacement: Replacement,
    packed: &[u8],
    limit: usize,
) -> Result<Vec<u8>, DecodeError> {
    let (mut decoder, mut input) = (book(code_bits, replacement).decoder(), Reader::new(packed));
    let mut plain = Vec::new();
    while let Ok(code) = input.take(width(decoder.entries())) {
        decoder.push(code as Code, &mut plain).map_err(|_| DecodeError)?;
        within(limit, &plain)?;
    }
    Ok(plain)
}
