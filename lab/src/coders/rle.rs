//! Run-length coding. A count byte below 128 is followed by that many bytes and one more, as they
//! are. From 128 it is followed by one byte, which stands for a run of 3 to 130.

use super::within;
use crate::DecodeError;

const RUN: u8 = 0x80;
const SHORTEST_RUN: usize = 3;
const LONGEST_RUN: usize = SHORTEST_RUN + (u8::MAX - RUN) as usize;

fn copy(bytes: &[u8], out: &mut Vec<u8>) {
    for stretch in bytes.chunks(RUN.into()) {
        out.push(stretch.len() as u8 - 1);
        out.extend(stretch);
    }
}

pub fn encode(plain: &[u8]) -> Vec<u8> {
    let (mut out, mut done, mut at) = (Vec::new(), 0, 0);
    for run in plain.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(LONGEST_RUN)) {
        if run.len() >= SHORTEST_RUN {
            copy(&plain[done..at], &mut out);
            out.extend([RUN + (run.len() - SHORTEST_RUN) as u8, run[0]]);
            done = at + run.len();
        }
        at += run.len();
    }
    copy(&plain[done..], &mut out);
    out
}

pub fn decode(mut packed: &[u8], limit: usize) -> Result<Vec<u8>, DecodeError> {
    let mut plain = Vec::new();
    while let Some(&count) = packed.split_off_first() {
        if count < RUN {
            plain.extend(packed.split_off(..=usize::from(count)).ok_or(DecodeError)?);
        } else {
            let byte = *packed.split_off_first().ok_or(DecodeError)?;
            plain.resize(plain.len() + usize::from(count - RUN) + SHORTEST_RUN, byte);
        }
        within(limit, &plain)?;
    }
    Ok(plain)
}
