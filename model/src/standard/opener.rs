//! Settles the rules from a stream's first bytes: a `.Z` header, or the CLEAR of an old-style TIFF.

use crate::Fault;
use crate::family::Stop;
use crate::rules::{Rules, Z_MAGIC};

#[derive(Clone, Debug)]
pub(crate) struct Opener {
    pub rules: Rules,
    seen: Vec<u8>,
}

impl Opener {
    pub fn new(rules: Rules) -> Self {
        Self { rules, seen: Vec::new() }
    }

    /// Takes the bytes that it needs. Once it has them all, it returns the rules, and those of the
    /// bytes that hold codes.
    pub fn open(&mut self, input: &mut &[u8]) -> Result<Option<(Rules, &[u8])>, Stop> {
        let rules = self.rules;
        let needed = if rules.z_framing {
            Z_MAGIC.len() + 1
        } else {
            2 * usize::from(rules.may_be_old_style)
        };
        let (taken, rest) = input.split_at(input.len().min(needed - self.seen.len()));
        self.seen.extend(taken);
        *input = rest;
        Ok(match self.seen[..] {
            _ if self.seen.len() < needed => None,
            [first, second, flags] => {
                let announced = rules.with_z_flags(flags).filter(|_| [first, second] == Z_MAGIC);
                Some((announced.ok_or(self.bad_header())?, &[]))
            }
            [first, second] => Some((rules.with_first_bytes(first, second), &self.seen)),
            _ => Some((rules, &[])),
        })
    }

    /// The error for a header that is wrong or cut short, at its first wrong byte.
    pub fn bad_header(&self) -> Stop {
        let right = self.seen.iter().zip(&Z_MAGIC).take_while(|(seen, wanted)| seen == wanted);
        (Fault::BadHeader, (self.seen.len() - right.count()) as u32)
    }
}
