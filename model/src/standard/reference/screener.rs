//! Checks each code against the size of the table, and says what kind it is.

use crate::rules::Rules;
use crate::{Code, Fault};

pub enum Token {
    Clear,
    Eoi,
    /// A string, whose first byte may complete an entry.
    Data {
        completes: Option<Code>,
    },
}

#[derive(Clone, Debug)]
pub struct Screener {
    rules: Rules,
    next_free: u32,
    /// A data code has come since the last CLEAR.
    begun: bool,
}

impl Screener {
    pub fn new(rules: Rules) -> Self {
        Self { rules, next_free: rules.first_free().into(), begun: false }
    }

    pub fn screen(&mut self, code: Code, width: u32) -> Result<Token, Fault> {
        if width > self.rules.bits.into() {
            return Err(Fault::TooManyEntries);
        }
        if Some(code) == self.rules.eoi() {
            return Ok(Token::Eoi);
        }
        if Some(code) == self.rules.clear() {
            *self = Self::new(self.rules);
            return Ok(Token::Clear);
        }
        let completes =
            (self.begun && self.next_free < self.rules.entries).then_some(self.next_free as Code);
        self.next_free += u32::from(completes.is_some());
        self.begun = true;
        // So a code may name the very entry that it completes (KwKwK).
        if u32::from(code) < self.next_free {
            Ok(Token::Data { completes })
        } else {
            Err(Fault::BadCode)
        }
    }
}
