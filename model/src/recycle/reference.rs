//! The table of the `recycle` format, in the plain steps of its specification.

use crate::recycle::{AGEING_PERIOD, DELAY, LONGEST, ROWS, TOP_COUNT, Table, escape, row};
use crate::{Code, Event, Observer};
use std::collections::VecDeque;

/// A string of two bytes or more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Entry {
    prefix: Code,
    byte: u8,
}

impl Entry {
    fn row(self) -> u8 {
        row(self.prefix as u8, self.byte)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    entry: Option<Entry>,
    count: u8,
}

#[derive(Clone, Copy, Debug, Default)]
struct Step {
    /// `None` if it was skipped.
    entry: Option<Entry>,
    victim: Option<Code>,
}

#[derive(Clone, Debug)]
pub(crate) struct Recycler {
    /// By code. ESC has none.
    slots: Vec<Slot>,
    /// The last few, the oldest first.
    steps: VecDeque<Step>,
    number: usize,
    /// The last code, unless the next step is skipped.
    last: Option<Code>,
    /// An encoder's string so far: its code, its first byte and its length.
    string: Option<(Code, u8, usize)>,
}

impl Recycler {
    /// A row's codes, from way 1.
    fn codes(&self, row: u8) -> impl Iterator<Item = usize> + use<> {
        (ROWS + usize::from(row)..self.slots.len()).step_by(ROWS)
    }

    fn victim(&mut self, row: u8) -> Option<Code> {
        let with_count = |count| -> Vec<_> {
            self.codes(row).filter(|&code| self.slots[code].count == count).collect()
        };
        let (unused, weak) = (with_count(0), with_count(1));
        let by_turns = if self.number.is_multiple_of(2) { weak.first() } else { weak.last() };
        let is_due = weak.len() == 1 && self.number.is_multiple_of(AGEING_PERIOD);
        if unused.is_empty() && (weak.is_empty() || is_due) {
            self.codes(row).for_each(|code| self.slots[code].count -= 1);
        }
        let &victim = unused.first().or(by_turns)?;
        self.slots[victim].count = 1;
        Some(victim as Code)
    }

    fn find(&self, entry: Entry) -> Option<Code> {
        let mut hits = self.codes(entry.row()).filter(|&at| self.slots[at].entry == Some(entry));
        let hit = hits.next()?;
        assert!(hits.next().is_none(), "no string is stored twice");
        Some(hit as Code)
    }

    fn count(&mut self, code: Code) {
        let count = &mut self.slots[usize::from(code)].count;
        *count = TOP_COUNT.min(*count + 1);
    }

    /// A code's string, unless a slot on the way is not valid or it is too long.
    fn walk(&mut self, mut code: Code) -> Option<Vec<u8>> {
        let mut backwards = Vec::new();
        while usize::from(code) >= ROWS {
            let entry =
                self.slots[usize::from(code)].entry.filter(|_| backwards.len() + 1 < LONGEST)?;
            self.count(code);
            backwards.push(entry.byte);
            code = entry.prefix;
        }
        Some([code as u8].into_iter().chain(backwards.into_iter().rev()).collect())
    }

    /// Ends a code, whose string has this first byte and this length. Then the string that is due before the next lands.
    fn step(&mut self, (code, byte, length): (Code, u8, usize), observer: &mut dyn Observer) {
        observer.observe(Event::Code(code));
        let rests = |row| self.steps.iter().flat_map(|step| step.entry).any(|it| it.row() == row);
        let entry =
            self.last.map(|prefix| Entry { prefix, byte }).filter(|entry| !rests(entry.row()));
        let victim = entry.and_then(|entry| self.victim(entry.row()));
        self.steps.pop_front();
        self.steps.push_back(Step { entry, victim });
        (self.number, self.last) = (self.number + 1, (length < LONGEST).then_some(code));

        if let Some((code, entry @ Entry { prefix, byte })) =
            self.steps[0].victim.zip(self.steps[0].entry)
        {
            self.slots[usize::from(code)].entry = Some(entry);
            observer.observe(Event::Insert { prefix, byte, code, stored: true });
        }
    }
}

impl Table for Recycler {
    fn new(bits: u8) -> Self {
        let slots = vec![Slot::default(); escape(bits).into()];
        Self { slots, steps: [Step::default(); DELAY].into(), number: 0, last: None, string: None }
    }

    fn match_strings(&mut self, bytes: &[u8], codes: &mut Vec<Code>, observer: &mut dyn Observer) {
        for &byte in bytes {
            observer.observe(Event::Byte(byte));
            let Some(string @ (prefix, first, length)) =
                self.string.replace((byte.into(), byte, 1))
            else {
                continue;
            };
            let search = (length < LONGEST).then(|| self.find(Entry { prefix, byte }));
            search.inspect(|&found| observer.observe(Event::Search(found)));
            if let Some(found) = search.flatten() {
                self.count(found);
                self.string = Some((found, first, length + 1));
            } else {
                codes.push(prefix);
                self.step(string, observer);
            }
        }
    }

    fn expand(
        &mut self,
        codes: &[Code],
        out: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<(), usize> {
        for (count, &code) in codes.iter().enumerate() {
            let string = self.walk(code).ok_or(count)?;
            self.step((code, string[0], string.len()), observer);
            out.extend(string);
        }
        Ok(())
    }

    fn end_segment(&mut self, observer: &mut dyn Observer) -> Option<Code> {
        let string = self.string.take().inspect(|&string| self.step(string, observer));
        self.last = None;
        Some(string?.0)
    }
}
