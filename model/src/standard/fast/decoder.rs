//! The decoder's loop.

use super::strings::Strings;
use super::unpacker::Unpacker;
use crate::rules::Rules;
use crate::{Code, Fault};

/// It looks at the output's size before a run of codes can have made this much.
const RUN_BYTES: u32 = 1 << 19;

/// All that comes behind the opener.
#[derive(Clone, Debug)]
pub(crate) struct Decoder {
    rules: Rules,
    pub unpacker: Unpacker,
    strings: Strings,
    /// The last data code; `None` at the start and after a CLEAR.
    previous: Option<Code>,
    next_free: u32,
}

impl Decoder {
    pub fn new(rules: Rules, mut first_bytes: &[u8]) -> Self {
        let mut unpacker = Unpacker::new(rules);
        unpacker.refill(&mut first_bytes);
        let (strings, next_free) = (Strings::new(rules.entries), rules.first_free().into());
        Self { rules, unpacker, strings, previous: None, next_free }
    }

    /// Takes bytes until `out` has `enough`, and returns whether EOI came.
    pub fn decode(
        &mut self,
        input: &mut &[u8],
        out: &mut Vec<u8>,
        enough: usize,
    ) -> Result<bool, Fault> {
        while out.len() < enough || input.is_empty() {
            self.run(input, out);
            // What ends a run: a control code, a first code, a bad one, a change of width, or too little input.
            let Some(code) = self.unpacker.next(input) else { break };
            if self.unpacker.width() > self.rules.bits.into() {
                return Err(Fault::TooManyEntries);
            } else if Some(code) == self.rules.eoi() {
                return Ok(true);
            } else if Some(code) == self.rules.clear() {
                self.unpacker.after_clear();
                (self.previous, self.next_free) = (None, self.rules.first_free().into());
                continue;
            }
            // With no code before it, a code completes no entry.
            let (previous, entries) =
                self.previous.map_or((0, 0), |code| (code, self.rules.entries));
            if !expand(&mut self.strings, (previous, code), &mut self.next_free, entries, out) {
                return Err(Fault::BadCode);
            }
            self.previous = Some(code);
            self.unpacker.after_data();
        }
        Ok(false)
    }

    /// Expands a run of ordinary codes, with its state in locals.
    #[inline(always)]
    fn run(&mut self, input: &mut &[u8], out: &mut Vec<u8>) {
        let Some(mut previous) = self.previous else { return };
        let (literals, first_free) = (self.rules.literals(), self.rules.first_free());
        let (mut next_free, entries) = (self.next_free, self.rules.entries);
        let (strings, mut bytes) = (&mut self.strings, std::mem::take(out));
        self.unpacker.run(input, (RUN_BYTES / entries) as usize, |code| {
            let is_data = code.wrapping_sub(literals) >= first_free - literals;
            let is_done =
                is_data && expand(strings, (previous, code), &mut next_free, entries, &mut bytes);
            if is_done {
                previous = code;
            }
            is_done
        });
        (*out, self.previous, self.next_free) = (bytes, Some(previous), next_free);
    }
}

/// Completes an entry if there is room, and writes the string of `code`. For an impossible code it
/// changes nothing, and returns false.
#[inline(always)]
fn expand(
    strings: &mut Strings,
    (previous, code): (Code, Code),
    next_free: &mut u32,
    entries: u32,
    out: &mut Vec<u8>,
) -> bool {
    let (new, mut starts_as) = (*next_free, code);
    if u32::from(code) >= new {
        if u32::from(code) > new || new >= entries {
            return false;
        }
        // It names the very entry that it completes (KwKwK), which starts as its prefix does.
        starts_as = previous;
    }
    if new < entries {
        strings.define(new as Code, previous, strings.first_byte(starts_as));
        *next_free += 1;
    }
    strings.write(code, out);
    true
}
