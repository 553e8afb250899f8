use super::dialect::Dialect;
use crate::basics::*;

/// How wide each code is. The framer and the unpacker share this block, so they cannot disagree.
///
/// It follows the size of the decoder's table. On the clock after a width's last code `spent`
/// rises, and the user must pass no data code until it has asked to `widen`.
#[block]
pub struct Widths {
    pub dialect: Input<Dialect>,
    /// Back to the first width. It overrides the other commands.
    pub restart: Input<Bit>,
    /// A code, or a code's worth of padding, passes.
    pub count: Input<Bit>,
    pub widen: Input<Bit>,
    pub width: Output<Width>,
    pub mask: Output<Code>,
    pub spent: Output<Bit>,
    /// A `.Z` stream would need padding to restart or widen here.
    pub mid_group: Output<Bit>,
    current: DFF<Width>,
    ones: DFF<Code>,
    entries: DFF<Count>,
    outgrown: DFF<Bit>,
    group: DFF<Group>,
}

#[logic]
impl Widths {
    fn update(&mut self) {
        self.width.next = self.current.q.val();
        self.mask.next = self.ones.q.val();
        self.spent.next = self.outgrown.q.val();
        self.mid_group.next = self.dialect.val().z_framing && self.group.q.val().any();

        if self.count.val() {
            self.group.d.next = self.group.q.val() + 1;
        }
        if self.count.val() && !self.outgrown.q.val() {
            self.entries.d.next = self.entries.q.val() + 1;
            self.outgrown.d.next = self.current.q.val() != self.dialect.val().max_width
                && (self.entries.q.val() & !bits::<{ CODE_BITS + 1 }>(self.ones.q.val())).any();
        }
        if self.widen.val() {
            self.current.d.next = self.current.q.val() + 1;
            self.ones.d.next = (self.ones.q.val() << 1) | 1;
            self.outgrown.d.next = false;
        }
        if self.restart.val() {
            self.current.d.next = self.dialect.val().min_width;
            self.ones.d.next = self.dialect.val().min_mask;
            // A format that changes early has an even first code, so the OR adds one.
            self.entries.d.next = bits::<{ CODE_BITS + 1 }>(
                self.dialect.val().first_free | bits::<CODE_BITS>(self.dialect.val().early_change),
            );
            self.outgrown.d.next = false;
            self.group.d.next = 0.into();
        }
    }
}
