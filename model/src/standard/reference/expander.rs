//! Writes each code's string, and learns what the encoder learned, one code later.

use crate::rules::Rules;
use crate::{Code, Event, Observer};

#[derive(Clone, Debug)]
pub struct Expander {
    literals: Code,
    /// Each entry's prefix and last byte.
    table: Vec<(Code, u8)>,
    previous: Code,
}

impl Expander {
    pub fn new(rules: Rules) -> Self {
        Self {
            literals: rules.literals(),
            table: vec![(0, 0); rules.entries as usize],
            previous: 0,
        }
    }

    pub fn expand(
        &mut self,
        code: Code,
        completes: Option<Code>,
        out: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) {
        let prefix = std::mem::replace(&mut self.previous, code);
        let start = out.len();
        if completes == Some(code) {
            // The entry is the last string, and then its own first byte.
            self.write(prefix, out);
            out.push(out[start]);
        } else {
            self.write(code, out);
        }
        if let Some(code) = completes {
            self.table[usize::from(code)] = (prefix, out[start]);
            observer.observe(Event::Insert { prefix, byte: out[start], code, stored: true });
        }
    }

    /// The chain of prefixes gives a string backwards.
    fn write(&self, mut code: Code, out: &mut Vec<u8>) {
        let start = out.len();
        while code >= self.literals {
            let (prefix, byte) = self.table[usize::from(code)];
            out.push(byte);
            code = prefix;
        }
        out.push(code as u8);
        out[start..].reverse();
    }
}
