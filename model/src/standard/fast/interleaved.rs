//! Matches several stretches of the input side by side, which a full dictionary allows.
//!
//! One search waits for the one before, and whether it hits cannot be predicted. But wherever a
//! match starts, it soon ends a string at the same byte as the true one, and is the same from there
//! on. So each stretch starts from a guess, with no branch on a hit, and its start is put right afterwards.

use super::table::Table;
use crate::Code;

const STRETCHES: usize = 4;
const STRETCH: usize = 256;
/// The bytes of one matched.
pub const SPAN: usize = STRETCHES * STRETCH;

pub struct Interleaved {
    /// The code of the string so far, before each byte and after the last.
    pub prefixes: [Code; SPAN + 1],
    ends: [u16; SPAN],
    count: usize,
}

impl Interleaved {
    #[inline(never)]
    pub fn new(table: &Table, prefix: Code, input: &[u8; SPAN]) -> Self {
        let mut prefixes = [prefix; SPAN + 1];
        let mut heads: [u32; STRETCHES] =
            std::array::from_fn(
                |n| if n == 0 { prefix.into() } else { input[n * STRETCH - 1].into() },
            );
        for step in 0..STRETCH {
            for (n, head) in heads.iter_mut().enumerate() {
                *head = table.advance(*head, input[n * STRETCH + step]);
                prefixes[n * STRETCH + step + 1] = *head as Code;
            }
        }
        for start in (STRETCH..SPAN).step_by(STRETCH) {
            for at in start..start + STRETCH {
                let prefix = table.advance(prefixes[at].into(), input[at]) as Code;
                if std::mem::replace(&mut prefixes[at + 1], prefix) == prefix {
                    break;
                }
            }
        }
        let (mut ends, mut count) = ([0; SPAN], 0);
        for (at, &byte) in input.iter().enumerate() {
            ends[count % SPAN] = at as u16;
            count += usize::from(prefixes[at + 1] == byte.into());
        }
        Self { prefixes, ends, count }
    }

    /// Where the bytes are that end a string.
    pub fn ends(&self) -> &[u16] {
        &self.ends[..self.count]
    }
}
