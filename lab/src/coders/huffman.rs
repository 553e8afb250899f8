//! Static Huffman coding with canonical codes. The length comes first, and then for each byte value
//! a bit for whether it occurs, and the length of its code if so.

use crate::DecodeError;
use crate::bits::{Reader, Writer};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A code of 64 bits would take terabytes of input.
const LENGTH_BITS: u32 = 6;

fn code_lengths(plain: &[u8]) -> [u32; 256] {
    let (mut counts, mut lengths) = ([0u64; 256], [0; 256]);
    plain.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let used = (0..counts.len()).filter(|&byte| counts[byte] > 0);
    let mut trees: BinaryHeap<_> = used.map(|byte| Reverse((counts[byte], vec![byte]))).collect();
    while let Some(Reverse((weight, mut bytes))) = trees.pop() {
        let Some(Reverse((other_weight, others))) = trees.pop() else {
            // A lone byte value still takes a bit.
            lengths[bytes[0]] = lengths[bytes[0]].max(1);
            break;
        };
        bytes.extend(others);
        bytes.iter().for_each(|&byte| lengths[byte] += 1);
        trees.push(Reverse((weight + other_weight, bytes)));
    }
    lengths
}

/// The byte values with a code of each length, from 1 bit. Their codes count up in this order.
fn by_length(lengths: &[u32; 256]) -> Vec<Vec<u8>> {
    let with =
        |length| (0..=u8::MAX).filter(|&byte| lengths[usize::from(byte)] == length).collect();
    (1..1 << LENGTH_BITS).map(with).collect()
}

pub fn encode(plain: &[u8]) -> Vec<u8> {
    let (lengths, mut out) = (code_lengths(plain), Writer::new());
    out.put_length(plain.len());
    for length in lengths {
        out.put(1, (length > 0).into());
        if length > 0 {
            out.put(LENGTH_BITS, length.into());
        }
    }
    let (mut codes, mut next) = ([0; 256], 0u64);
    for bytes in by_length(&lengths) {
        next <<= 1;
        for byte in bytes {
            codes[usize::from(byte)] = next;
            next += 1;
        }
    }
    plain.iter().for_each(|&byte| out.put(lengths[usize::from(byte)], codes[usize::from(byte)]));
    out.finish()
}

pub fn decode(packed: &[u8], limit: usize) -> Result<Vec<u8>, DecodeError> {
    let (mut input, mut lengths) = (Reader::new(packed), [0; 256]);
    let size = input.length(limit)?;
    for length in &mut lengths {
        *length = if input.bit()? { input.take(LENGTH_BITS)? as u32 } else { 0 };
    }
    let levels = by_length(&lengths);
    let mut next_byte = || {
        // The code so far, less the first code of its length.
        let mut rank = 0u64;
        for bytes in &levels {
            rank = rank << 1 | u64::from(input.bit()?);
            match rank.checked_sub(bytes.len() as u64) {
                Some(beyond) => rank = beyond,
                None => return Ok(bytes[rank as usize]),
            }
        }
        Err(DecodeError)
    };
    (0..size).map(|_| next_byte()).collect()
}
