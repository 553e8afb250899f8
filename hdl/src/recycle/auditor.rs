use super::checksum::Checksum;
use crate::prelude::*;

/// Takes the CRC of the bytes that pass, and holds the last beat back until it has compared that.
/// Any other beat passes with no latency.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Auditor {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub source: Source<Beat>,
    pub expected: Input<Word<32>>,
    pub differs: Output<Bit>,
    checksum: Checksum,
    /// A one for each clock that the last beat has waited.
    waited: DFF<Word<3>>,
    wrong: DFF<Bit>,
    is_held: Wire<Bit>,
    about: About<Self>,
}

impl Auditor {
    pub fn new() -> Self {
        Self { checksum: Checksum::new(), ..Self::default() }
    }
}

impl Logic for Auditor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, checksum);
        dff_setup!(self, clock, waited, wrong);
        self.is_held.next = self.sink.data.val().last && !self.waited.q.val().get_bit(2);
        self.source.data.next = self.sink.data.val();
        self.source.valid.next = self.sink.valid.val() && !self.is_held.val();
        self.sink.ready.next =
            self.source.ready.val() && !(self.sink.valid.val() && self.is_held.val());
        self.checksum.reset.next = self.reset.val();
        self.checksum.value.next = bits::<BYTE_BITS>(self.sink.data.val().bytes);
        self.checksum.feed.next = self.sink.valid.val()
            && self.source.ready.val()
            && self.sink.data.val().keep.get_bit(0)
            && !self.waited.q.val().get_bit(0);
        self.wrong.d.next = self.checksum.sum.val() != self.expected.val();
        self.differs.next = self.wrong.q.val();
        if self.sink.valid.val() && self.source.ready.val() && self.sink.data.val().last {
            self.waited.d.next = (self.waited.q.val() << 1) | 1;
        }
        if self.reset.val() {
            self.waited.d.next = 0.into();
        }
    }
}
