use crate::prelude::*;
use lzwcam_model::cam::geometry::MOST_WAYS;

/// A bit for each way.
pub type Ways = Word<MOST_WAYS>;
/// So many inserts are on their way to the RAMs, and a search cannot see them.
const UNSEEN: usize = 4;

/// Stages 2 and 3 of an insert: picks the first free way, or drops the string. It never stalls.
#[block]
pub struct Admission {
    pub step: Input<Bit>,
    pub sweeping: Input<Bit>,
    /// The slots were read before a sweep, and are free whatever they say.
    pub stale2: Input<Bit>,
    pub free2: Input<Ways>,
    /// One of the slots was being written.
    pub blind2: Input<Bit>,
    /// The first way's rows of the searches in stages 2 to 5.
    pub rows: [Input<Row>; UNSEEN],
    pub inserting3: Input<Bit>,
    pub code3: Input<Code>,
    /// The way, if the string is `kept3`.
    pub way3: Output<Ways>,
    pub kept3: Output<Bit>,
    last_code_but_one: Fixed<Code>,
    first_free: DFF<Ways>,
    has_space: DFF<Bit>,
    /// The next code is all ones, which marks a free slot.
    exhausted: DFF<Bit>,
    row6: DFF<Row>,
    /// For each of the searches in stages 4 to 7: it has stage 3's row, and so may be for its string.
    alike: DFF<Word<UNSEEN>>,
    kept: DFF<Word<UNSEEN>>,
    usable: Wire<Ways>,
    outranked: Wire<Ways>,
    same_row: Wire<Word<UNSEEN>>,
}

#[logic]
impl Admission {
    pub fn new(geometry: Geometry) -> Self {
        Self { last_code_but_one: Fixed::of(geometry.last_code() - 1), ..Self::default() }
    }

    fn update(&mut self) {
        self.usable.next = self.free2.val() | bits::<MOST_WAYS>(self.stale2.val());
        self.outranked.next = 0.into();
        for i in 1..MOST_WAYS {
            self.outranked.next = self.outranked.val() | (self.usable.val() << i);
        }
        self.same_row.next = 0.into();
        for i in 1..UNSEEN {
            self.same_row.next =
                self.same_row.val().replace_bit(i - 1, self.rows[0].val() == self.rows[i].val());
        }
        self.same_row.next =
            self.same_row.val().replace_bit(3, self.rows[0].val() == self.row6.q.val());
        self.way3.next = self.first_free.q.val();
        self.kept3.next = self.inserting3.val()
            && self.has_space.q.val()
            && !self.exhausted.q.val()
            && !(self.alike.q.val() & self.kept.q.val()).any();

        if self.step.val() {
            self.first_free.d.next = self.usable.val() & !self.outranked.val();
            self.has_space.d.next =
                self.stale2.val() || (self.free2.val().any() && !self.blind2.val());
            self.row6.d.next = self.rows[3].val();
            self.alike.d.next = self.same_row.val();
            self.kept.d.next = (self.kept.q.val() << 1) | bits::<UNSEEN>(self.kept3.val());
            self.exhausted.d.next = self.exhausted.q.val()
                || (self.inserting3.val() && self.code3.val() == self.last_code_but_one.val());
        }
        if self.sweeping.val() {
            self.kept.d.next = 0.into();
            self.exhausted.d.next = false;
        }
    }
}
