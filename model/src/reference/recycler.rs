//! The table of the `recycle` format, in the plain steps of its specification.

use crate::Code;
use crate::recycle::{AGEING_PERIOD, DELAY, Entry, ROWS, TOP_COUNT, Table, escape};
use std::collections::VecDeque;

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
}

impl Table for Recycler {
    fn new(bits: u8) -> Self {
        let slots = vec![Slot::default(); escape(bits).into()];
        Self { slots, steps: [Step::default(); DELAY].into(), number: 0 }
    }

    fn find(&self, entry: Entry) -> Option<Code> {
        let mut hits = self.codes(entry.row()).filter(|&at| self.slots[at].entry == Some(entry));
        let hit = hits.next()?;
        assert!(hits.next().is_none(), "no string is stored twice");
        Some(hit as Code)
    }

    fn entry(&self, code: Code) -> Option<Entry> {
        self.slots[usize::from(code)].entry
    }

    fn count(&mut self, code: Code) {
        let count = &mut self.slots[usize::from(code)].count;
        *count = TOP_COUNT.min(*count + 1);
    }

    fn step(&mut self, entry: Option<Entry>) -> Option<(Code, Entry)> {
        let rests = |row| self.steps.iter().flat_map(|step| step.entry).any(|it| it.row() == row);
        let entry = entry.filter(|entry| !rests(entry.row()));
        let victim = entry.and_then(|entry| self.victim(entry.row()));
        self.steps.pop_front();
        self.steps.push_back(Step { entry, victim });
        self.number += 1;

        let (code, entry) = self.steps[0].victim.zip(self.steps[0].entry)?;
        self.slots[usize::from(code)].entry = Some(entry);
        Some((code, entry))
    }
}
