//! OLZW, whose dictionary starts empty, and OLZWH, which then tries adaptive Huffman.
//!
//! A byte with no entry of its own is sent as a 0 and its 8 bits, and gets one. Otherwise the
//! longest known string is sent as a 1 and its code, and that string with the next byte gets an
//! entry. Codes count from 1, and are as wide as the newest needs. A full dictionary is emptied.

use super::{WIDE_CODE_BITS, fgk, within};
use crate::DecodeError;
use crate::bits::{Reader, Writer, width_for};
use std::collections::HashMap;

const FULL: usize = (1 << WIDE_CODE_BITS) - 1;
/// The prefix of a one-byte string.
const EMPTY: usize = 0;

pub fn encode(plain: &[u8]) -> Vec<u8> {
    let (mut codes, mut out, mut at) = (HashMap::new(), Writer::new(), 0);
    while at < plain.len() {
        let mut code = EMPTY;
        while let Some(&longer) = plain.get(at).and_then(|&byte| codes.get(&(code, byte))) {
            (code, at) = (longer, at + 1);
        }
        let next = plain.get(at).copied();
        out.put(1, (code != EMPTY).into());
        if code == EMPTY {
            out.put(u8::BITS, plain[at].into());
            at += 1;
        } else {
            out.put(width_for(codes.len() + 1), code as u64);
        }
        if codes.len() == FULL {
            codes.clear();
        } else if let Some(byte) = next {
            codes.insert((code, byte), codes.len() + 1);
        }
    }
    out.finish()
}

pub fn decode(packed: &[u8], limit: usize) -> Result<Vec<u8>, DecodeError> {
    // Each entry is a stretch of the output. The newest may end a byte beyond it.
    let mut entries = Vec::<std::ops::Range<usize>>::new();
    let (mut input, mut plain) = (Reader::new(packed), Vec::new());
    while let Ok(is_code) = input.bit() {
        let start = plain.len();
        if is_code {
            let code = input.take(width_for(entries.len() + 1))?;
            for at in
                code.checked_sub(1).and_then(|index| entries.get(index)).ok_or(DecodeError)?.clone()
            {
                plain.push(plain[at]);
            }
        } else if let Ok(byte) = input.take(u8::BITS) {
            plain.push(byte as u8);
        } else {
            // The last byte's padding looks like a literal that is cut short.
            break;
        }
        within(limit, &plain)?;
        if entries.len() == FULL {
            entries.clear();
        } else {
            entries.push(start..plain.len() + usize::from(is_code));
        }
    }
    Ok(plain)
}

/// The first byte says whether Huffman was worth it.
pub fn encode_with_huffman(plain: &[u8]) -> Vec<u8> {
    let first = encode(plain);
    let second = fgk::encode(&first);
    let smaller = second.len() < first.len();
    [vec![smaller.into()], if smaller { second } else { first }].concat()
}

pub fn decode_with_huffman(packed: &[u8], limit: usize) -> Result<Vec<u8>, DecodeError> {
    match packed {
        [0, first @ ..] => decode(first, limit),
        // OLZW takes at most two bytes for a byte.
        [1, second @ ..] => decode(&fgk::decode(second, limit.saturating_mul(2))?, limit),
        _ => Err(DecodeError),
    }
}
