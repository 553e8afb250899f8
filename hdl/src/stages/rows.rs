use crate::prelude::*;

type Place = Word<{ u32::BITS as usize }>;

/// Counts the bytes or the samples of a row.
#[block]
pub struct RowCounter {
    pub reset: Input<Bit>,
    pub count: Input<Bit>,
    /// The next is its row's last.
    pub at_end: Output<Bit>,
    last_but_one: Fixed<Place>,
    mask: Fixed<Place>,
    one_long: Fixed<Bit>,
    place: DFF<Place>,
    ending: DFF<Bit>,
}

#[logic]
impl RowCounter {
    pub fn new(row: u32) -> Self {
        Self {
            last_but_one: Fixed::of(row.saturating_sub(2)),
            mask: Fixed::of(u64::from(row).next_power_of_two() - 1),
            one_long: Fixed::new(row == 1),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.at_end.next = self.ending.q.val();
        if self.count.val() {
            self.place.d.next = (self.place.q.val() + 1) & self.mask.val();
            self.ending.d.next = self.place.q.val() == self.last_but_one.val();
        }
        if self.reset.val() || (self.count.val() && self.ending.q.val()) {
            self.place.d.next = 0.into();
            self.ending.d.next = self.one_long.val();
        }
    }
}
