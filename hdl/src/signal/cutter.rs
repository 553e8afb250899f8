use super::{Shape, Tag, Trailer, joiner};
use crate::blocks::pipe::Pipe;
use crate::prelude::*;
use lzwcam_model::signal::{FULL_FIELD_BITS, FULL_GROUPS, GROUP};

const FIELD_COUNT_BITS: usize = FULL_FIELD_BITS.ilog2() as usize + 1;
const GROUP_COUNT_BITS: usize = FULL_GROUPS.ilog2() as usize + 1;

/// What the matcher is given: a group's classes, or the end of a segment, or one and then the other.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Group {
    pub classes: Byte,
    pub has_classes: Bit,
    pub closes: Bit,
}

/// Gathers the classes of each group, and ends a segment that is full.
///
/// A row's `group` and its `late_total` come one step after its `total`. Two steps later, the check of a segment that it has
/// closed is `due`.
#[block]
pub struct Cutter {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    /// These two come as the classifier gives them.
    pub tag: Input<Tag>,
    pub classes: Input<Byte>,
    pub total: Input<Byte>,
    pub group: Output<Group>,
    pub late_total: Output<Byte>,
    pub nearly_due: Output<Bit>,
    pub due: Output<Bit>,
    pub trailer: Output<Trailer>,
    row_bits: Fixed<Width>,
    /// Each count is full once it has all the ones of this.
    full_bits: Fixed<Word<FIELD_COUNT_BITS>>,
    full_groups: Fixed<Word<GROUP_COUNT_BITS>>,
    early_tags: Pipe<Tag>,
    late_classes: Pipe<Byte>,
    own_tag: Pipe<Tag>,
    late_tags: Pipe<Tag>,
    field_bits: DFF<Word<FIELD_COUNT_BITS>>,
    groups: DFF<Word<GROUP_COUNT_BITS>>,
    gathered: DFF<Byte>,
    width: DFF<Byte>,
    completes: DFF<Bit>,
    /// A segment was closed one step ago, and two.
    closed: DFF<Word<2>>,
    is_full: Wire<Bit>,
    closes: Wire<Bit>,
}

#[logic]
impl Cutter {
    pub fn new(shape: Shape) -> Self {
        let steps = joiner::latencies(shape)[0];
        Self {
            row_bits: Fixed::of(BYTE_BITS * shape.lanes / GROUP),
            full_bits: Fixed::of(FULL_FIELD_BITS),
            full_groups: Fixed::of(FULL_GROUPS),
            early_tags: Pipe::with_reset(steps),
            late_classes: Pipe::new(steps),
            own_tag: Pipe::with_reset(1),
            late_tags: Pipe::new(2),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.early_tags.step.next = self.step.val();
        self.early_tags.given.next = self.tag.val();
        self.late_classes.step.next = self.step.val();
        self.late_classes.given.next = self.classes.val();
        self.own_tag.step.next = self.step.val();
        self.own_tag.given.next = self.early_tags.late.val();
        self.late_tags.step.next = self.step.val();
        self.late_tags.given.next = self.own_tag.late.val();

        self.is_full.next = self.field_bits.q.val() & self.full_bits.val() == self.full_bits.val()
            || (self.groups.q.val() & self.full_groups.val()).any();
        self.closes.next =
            self.own_tag.late.val().closes || (self.completes.q.val() && self.is_full.val());
        self.group.next.classes = self.gathered.q.val();
        self.group.next.has_classes = self.own_tag.late.val().ends_group;
        self.group.next.closes = self.closes.val();
        self.late_total.next = self.width.q.val();
        self.nearly_due.next = self.closed.q.val().get_bit(0);
        self.due.next = self.closed.q.val().get_bit(1);
        self.trailer.next.place = 0.into();
        if self.late_tags.late.val().closes {
            self.trailer.next.place = self.late_tags.late.val().fresh;
        }
        self.trailer.next.last = self.late_tags.late.val().closes && self.late_tags.late.val().last;
        self.trailer.next.flush =
            self.late_tags.late.val().closes && !self.late_tags.late.val().last;

        if self.step.val() {
            self.width.d.next = self.total.val();
            self.completes.d.next =
                self.early_tags.late.val().ends_group && self.early_tags.late.val().commits;
            self.closed.d.next = (self.closed.q.val() << 1) | bits::<2>(self.closes.val());
            if self.early_tags.late.val().counts {
                self.gathered.d.next = (self.gathered.q.val() >> self.row_bits.val())
                    | (self.late_classes.late.val() << (!self.row_bits.val() + 9));
            }
            self.field_bits.d.next =
                self.field_bits.q.val() + bits::<FIELD_COUNT_BITS>(self.total.val());
            self.groups.d.next = self.groups.q.val()
                + bits::<GROUP_COUNT_BITS>(self.early_tags.late.val().ends_group);
            if self.closes.val() {
                self.field_bits.d.next = bits::<FIELD_COUNT_BITS>(self.total.val());
                self.groups.d.next =
                    bits::<GROUP_COUNT_BITS>(self.early_tags.late.val().ends_group);
            }
            if self.reset.val() {
                self.completes.d.next = false;
                self.closed.d.next = 0.into();
                self.field_bits.d.next = 0.into();
                self.groups.d.next = 0.into();
            }
        }
    }
}
