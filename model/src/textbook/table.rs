//! The dictionary that the encoder and the decoder both keep, and the policies that act on it.
//!
//! An entry is made in two steps, since the decoder learns its last symbol one code late.

use super::{Replacement, Step, Textbook};
use crate::standard::policy::Policy;
use crate::{Code, Config};

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    prefix: Code,
    first: u8,
    last: u8,
    /// The entries that extend it. Nothing reads a literal's.
    children: u32,
    flagged: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Table {
    book: Textbook,
    entries: Vec<Entry>,
    /// A cell for each prefix and symbol. 0, a literal's code, stands for no string.
    codes: Vec<Code>,
    hand: usize,
    adaptive: Policy,
    /// The codes written since the table filled.
    excess: i64,
}

impl Table {
    pub fn new(book: Textbook) -> Self {
        let literal =
            |symbol| Entry { first: symbol as u8, last: symbol as u8, ..Entry::default() };
        Self {
            book,
            entries: (0..book.alphabet).map(literal).collect(),
            codes: vec![0; book.entries * book.alphabet],
            hand: book.alphabet,
            adaptive: Policy::new(Config::default()),
            excess: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn literal(&self, symbol: u8) -> Option<Code> {
        (usize::from(symbol) < self.book.alphabet).then_some(symbol.into())
    }

    pub fn find(&self, prefix: Code, symbol: u8) -> Option<Code> {
        Some(self.codes[self.cell(prefix, symbol)]).filter(|&code| code != 0)
    }

    pub fn first_symbol(&self, code: Code) -> u8 {
        self.entries[usize::from(code)].first
    }

    /// Appends a code's string, and returns its length.
    pub fn write(&self, code: Code, out: &mut Vec<u8>) -> usize {
        let (start, mut code) = (out.len(), usize::from(code));
        while code >= self.book.alphabet {
            out.push(self.entries[code].last);
            code = self.entries[code].prefix.into();
        }
        out.push(code as u8);
        out[start..].reverse();
        out.len() - start
    }

    /// Notes that `code` was written for a string that ends at `offset`, and starts the entry that
    /// extends it.
    pub fn after_code(&mut self, code: Code, offset: u64) -> Step {
        let (replacement, free) = (self.book.replacement, self.book.entries - self.len());
        self.entries[usize::from(code)].flagged = true;
        let mut step = Step { written: Some(code), ..Step::default() };
        let excess = if free > 0 { -(free as i64) } else { self.excess };
        self.excess = (excess + 1).max(0);
        let shrinks = match replacement {
            Replacement::Adaptive => self.adaptive.adapt(excess, offset),
            Replacement::Reset | Replacement::Method1 => free == 1,
            Replacement::Freeze | Replacement::Method2 => false,
        };
        let place = match replacement {
            _ if free > 0 => Some(self.len()),
            Replacement::Method2 => self.evict(code),
            _ => None,
        };
        step.entry = place.map(|place| place as Code);
        if shrinks {
            self.shrink(replacement == Replacement::Method1);
            step.shrunk_to = Some(self.len());
        } else if let Some(place) = place {
            self.start(place, code);
        }
        step
    }

    pub fn complete(&mut self, code: Code, symbol: u8) {
        self.entries[usize::from(code)].last = symbol;
        let cell = self.cell(self.entries[usize::from(code)].prefix, symbol);
        self.codes[cell] = code;
    }

    fn cell(&self, prefix: Code, symbol: u8) -> usize {
        usize::from(symbol) * self.book.entries + usize::from(prefix)
    }

    fn start(&mut self, place: usize, prefix: Code) {
        self.entries.resize(self.len().max(place + 1), Entry::default());
        self.entries[place] =
            Entry { prefix, first: self.first_symbol(prefix), ..Entry::default() };
        let children = &mut self.entries[usize::from(prefix)].children;
        *children = children.wrapping_add(1);
    }

    fn forget(&mut self, entry: Entry) {
        let cell = self.cell(entry.prefix, entry.last);
        self.codes[cell] = 0;
    }

    fn shrink(&mut self, keep_flagged: bool) {
        let alphabet = self.book.alphabet;
        let mut old = self.entries.clone();
        self.entries.truncate(alphabet);
        // Without evictions a prefix comes before its entries, so one pass down flags every chain.
        for code in (alphabet..old.len()).rev() {
            let entry = old[code];
            old[usize::from(entry.prefix)].flagged |= entry.flagged;
            self.forget(entry);
        }
        let mut renumbered: Vec<Code> = (0..old.len()).map(|code| code as Code).collect();
        for (code, entry) in old.iter().enumerate().skip(alphabet) {
            if keep_flagged && entry.flagged {
                renumbered[code] = self.len() as Code;
                self.start(self.len(), renumbered[usize::from(entry.prefix)]);
                self.complete(renumbered[code], entry.last);
            }
        }
    }

    /// Two turns of the hand are enough, as the first clears the flags.
    fn evict(&mut self, spared: Code) -> Option<usize> {
        let Textbook { alphabet, entries, .. } = self.book;
        for _ in 0..2 * (entries - alphabet) {
            let code = self.hand;
            self.hand = if code + 1 == entries { alphabet } else { code + 1 };
            let entry = &mut self.entries[code];
            if entry.children == 0
                && code != usize::from(spared)
                && !std::mem::take(&mut entry.flagged)
            {
                let entry = *entry;
                self.entries[usize::from(entry.prefix)].children -= 1;
                self.forget(entry);
                return Some(code);
            }
        }
        None
    }
}
