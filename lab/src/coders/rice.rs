//! A Rice coder of the kind that ADC users build: each sample's difference from the last of its channel, in blocks that
//! each have their own parameter. It is CCSDS 121 without that standard's options for very quiet blocks.

use crate::DecodeError;
use crate::bits::{Reader, Writer};
use lzwcam_model::Signal;

const BLOCK: usize = 32;
const PARAMETER_BITS: u32 = 6;

/// The offset of each sample, one channel after another, with whether it is its channel's first.
fn planar(signal: Signal, length: usize) -> impl Iterator<Item = (usize, bool)> {
    let (width, channels) = (signal.number.width(), usize::from(signal.channels));
    let of = move |channel| {
        (channel..length / width).step_by(channels).map(move |at| (at * width, at < channels))
    };
    (0..channels).flat_map(of)
}

pub fn encode(signal: Signal, plain: &[u8]) -> Vec<u8> {
    let (width, spare, mut last) = (signal.number.width(), u32::BITS - signal.width(), 0);
    let fold = |(at, is_first): (usize, bool)| {
        let sample = signal.number.read(&plain[at..at + width]) >> signal.zero_bits;
        let before = if is_first { 0 } else { last };
        last = sample;
        let difference = (sample.wrapping_sub(before) << spare) as i32 >> spare;
        u64::from((difference << 1 ^ difference >> 31) as u32)
    };
    let (folded, mut bits): (Vec<_>, _) =
        (planar(signal, plain.len()).map(fold).collect(), Writer::new());
    bits.put_length(plain.len());
    for block in folded.chunks(BLOCK) {
        // With the parameter W, samples are sent whole.
        let unary = |k: u32, value: u64| if k < signal.width() { (value >> k) + 1 } else { 0 };
        let size = |&k: &u32| block.iter().map(|&it| unary(k, it) + u64::from(k)).sum::<u64>();
        let k = (0..=signal.width()).min_by_key(size).unwrap_or(0);
        bits.put(PARAMETER_BITS, k.into());
        for &value in block {
            (0..unary(k, value)).rev().for_each(|left| bits.put(1, (left == 0).into()));
            bits.put(k, value % (1 << k));
        }
    }
    plain[plain.len() / width * width..].iter().for_each(|&byte| bits.put(8, byte.into()));
    bits.finish()
}

pub fn decode(signal: Signal, packed: &[u8], limit: usize) -> Result<Vec<u8>, DecodeError> {
    let (mut bits, width) = (Reader::new(packed), signal.number.width());
    let (mut plain, mut k, mut last) = (vec![0; bits.length(limit)?], 0, 0u32);
    for (count, (at, is_first)) in planar(signal, plain.len()).enumerate() {
        if count % BLOCK == 0 {
            k = signal.width().min(bits.take(PARAMETER_BITS)? as u32);
        }
        let mut high = 0u64;
        while k < signal.width() && !bits.bit()? {
            high += 1;
        }
        let folded = (high << k | bits.take(k)? as u64) as u32;
        last = (folded >> 1 ^ (folded & 1).wrapping_neg()).wrapping_add(if is_first {
            0
        } else {
            last
        });
        plain.splice(at..at + width, signal.number.write(last << signal.zero_bits));
    }
    let whole = plain.len() / width * width;
    plain[whole..].iter_mut().try_for_each(|byte| bits.take(8).map(|it| *byte = it as u8))?;
    Ok(plain)
}
