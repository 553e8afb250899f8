use super::{fixed::Fixed, pipe::Pipe, several};
use crate::basics::*;

/// A barrel shifter: a row of multiplexers for each bit of the amount, with registers after some of them.
#[block]
pub struct Shifter {
    pub step: Input<Bit>,
    pub given: Input<Wide>,
    pub amount: Input<Byte>,
    pub result: Output<Wide>,
    /// For each row: how far it moves bits up, and down; and which of them it keeps.
    up: Vec<Fixed<Byte>>,
    down: Vec<Fixed<Byte>>,
    kept: Vec<Fixed<Wide>>,
    moved: Vec<Pipe<Wide>>,
    late_amount: Vec<Pipe<Byte>>,
    value: Vec<Wire<Wide>>,
    by: Vec<Wire<Byte>>,
    _latency: usize,
}

#[logic]
impl Shifter {
    /// Moves a value of so many bits up by as many at most. The last rows have no register.
    pub fn up(bits: usize, rows_a_step: usize) -> Self {
        let rows = 0..bits.ilog2() as usize + 1;
        let row = |at: usize| [1 << at, WIDE_BITS, (bits + (2 << at) - 1).min(2 * bits)];
        Self::of(rows.clone().map(row).collect(), |at| {
            (at + 1) % rows_a_step == 0 && at + 1 < rows.end
        })
    }

    /// Rotates a word of so many bits down, by units of so many. With `rows_a_step`, the last row has a register.
    pub fn rotating(bits: usize, unit: usize, rows_a_step: Option<usize>) -> Self {
        let rows = 0..(bits / unit).ilog2() as usize;
        let row = |at| [bits - (unit << at), unit << at, bits];
        let is_held = |at| rows_a_step.is_some_and(|it| (at + 1) % it == 0 || at + 1 == rows.end);
        Self::of(rows.clone().map(row).collect(), is_held)
    }

    fn of(rows: Vec<[usize; 3]>, is_held: impl Fn(usize) -> bool) -> Self {
        let steps = || (0..rows.len()).map(|at| usize::from(is_held(at)));
        Self {
            up: rows.iter().map(|row| Fixed::of(row[0])).collect(),
            down: rows.iter().map(|row| Fixed::of(row[1])).collect(),
            kept: rows.iter().map(|row| Fixed::mask(row[2] as u8)).collect(),
            moved: steps().map(Pipe::new).collect(),
            late_amount: steps().map(Pipe::new).collect(),
            value: several(rows.len() + 1),
            by: several(rows.len() + 1),
            _latency: steps().sum(),
            ..Self::default()
        }
    }

    /// In steps.
    pub fn latency(&self) -> usize {
        self._latency
    }

    fn update(&mut self) {
        self.value[0].next = self.given.val();
        self.by[0].next = self.amount.val();
        self.result.next = self.given.val();
        for i in 0..self.moved.len() {
            self.moved[i].step.next = self.step.val();
            self.moved[i].given.next = self.value[i].val() & self.kept[i].val();
            if self.by[i].val().get_bit(i) {
                self.moved[i].given.next = ((self.value[i].val() << self.up[i].val())
                    | (self.value[i].val() >> self.down[i].val()))
                    & self.kept[i].val();
            }
            self.value[i + 1].next = self.moved[i].late.val();
            self.late_amount[i].step.next = self.step.val();
            self.late_amount[i].given.next = self.by[i].val();
            self.by[i + 1].next = self.late_amount[i].late.val();
            self.result.next = self.moved[i].late.val();
        }
    }
}
