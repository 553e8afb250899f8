use super::collector::Collector;
use super::distributor::Distributor;
use super::lane::Lane;
use super::{Cell, Keep};
use crate::design::Lanes;
use crate::ports::{Inputs, Outputs, Pin};
use crate::prelude::*;

/// Several compressors behind one wide input and one wide output. A port that is in parts here has the
/// lowest first.
///
/// It lets one packet in at a time. After that packet's last output beat it resets itself, for long enough
/// that every lane's pipelines have emptied.
#[block]
pub struct LanesCore {
    /// The clock.
    pub clk: Input<Clock>,
    rst: Input<Bit>,
    s_axis_tdata: Vec<Input<Byte>>,
    s_axis_tkeep: Input<Keep>,
    s_axis_tvalid: Input<Bit>,
    s_axis_tready: Output<Bit>,
    s_axis_tlast: Input<Bit>,
    m_axis_tdata: Vec<Output<Byte>>,
    m_axis_tkeep: Output<Keep>,
    m_axis_tvalid: Output<Bit>,
    m_axis_tready: Input<Bit>,
    m_axis_tlast: Output<Bit>,
    m_axis_tuser: Output<Bit>,
    error_code: Output<ErrorCode>,
    cam_dropped: Output<Word<DROPPED_BITS>>,
    probe: Vec<Probes>,
    distributor: Distributor,
    lane: Vec<Lane>,
    collector: Collector,
    /// A one for each clock of reset still to go.
    resetting: DFF<Word<8>>,
    open: DFF<Bit>,
    /// Every lane has room, so the distributor may step.
    stepping: DFF<Bit>,
    droppers: DFF<Keep>,
    drops: DFF<Width>,
    dropped: DFF<Word<{ DROPPED_BITS + 1 }>>,
    reset: Wire<Bit>,
    all_roomy: Wire<Bit>,
    giving: Wire<Bit>,
    word: Vec<Wire<Cell>>,
    dropping: Wire<Keep>,
    /// For each lane, how many of those before it drop a string.
    next_code: Vec<Wire<Width>>,
}

#[logic]
impl LanesCore {
    /// The core of a design with these lanes.
    pub fn new(design: &Design, lanes: Lanes) -> Self {
        let (count, config) = (lanes.count(), design.tied.unwrap_or_default());
        Self {
            s_axis_tdata: several(count),
            m_axis_tdata: several(2 * count),
            probe: several(count),
            distributor: Distributor::new(lanes, config.delta()),
            lane: (0..count).map(|number| Lane::new(design, lanes, number)).collect(),
            collector: Collector::new(count),
            word: several(count),
            next_code: several(count + 1),
            ..Self::default()
        }
    }

    /// Sets its inputs.
    pub fn drive(&mut self, pins: &Inputs) {
        self.rst.next = pins.rst != 0;
        for (port, byte) in self.s_axis_tdata.iter_mut().zip(pins.s_axis_tdata.to_le_bytes()) {
            port.next = bits(byte);
        }
        self.s_axis_tkeep.next = Word::new(pins.s_axis_tkeep as u64);
        self.s_axis_tvalid.next = pins.s_axis_tvalid != 0;
        self.s_axis_tlast.next = pins.s_axis_tlast != 0;
        self.m_axis_tready.next = pins.m_axis_tready != 0;
    }

    /// Reads its outputs.
    pub fn read(&self) -> Outputs {
        let bytes = self.m_axis_tdata.iter().map(|byte| Pin::from(byte.val().get()));
        Outputs {
            s_axis_tready: self.s_axis_tready.val().into(),
            m_axis_tdata: bytes.rfold(0, |data, byte| data << BYTE_BITS | byte),
            m_axis_tkeep: Pin::from(self.m_axis_tkeep.val().get()) % (1 << self.m_axis_tdata.len()),
            m_axis_tvalid: self.m_axis_tvalid.val().into(),
            m_axis_tlast: self.m_axis_tlast.val().into(),
            m_axis_tuser: self.m_axis_tuser.val().into(),
            error_code: self.error_code.val().get().into(),
            cam_dropped: self.cam_dropped.val().get().into(),
            ..Outputs::of_probes(&self.probe)
        }
    }

    fn update(&mut self) {
        self.reset.next = self.resetting.q.val().get_bit(0);

        self.s_axis_tready.next = self.open.q.val() && self.stepping.q.val();
        self.distributor.reset.next = self.reset.val();
        self.distributor.step.next = self.stepping.q.val();
        self.distributor.given_tag.next.valid = self.s_axis_tvalid.val() && self.open.q.val();
        self.distributor.given_tag.next.keep = self.s_axis_tkeep.val();
        self.distributor.given_tag.next.last = self.s_axis_tlast.val();

        self.all_roomy.next = true;
        self.giving.next = false;
        self.dropping.next = 0.into();
        self.next_code[0].next = 0.into();
        for i in 0..self.lane.len() {
            self.distributor.given[i].next = self.s_axis_tdata[i].val();
            self.lane[i].reset.next = self.reset.val();
            self.lane[i].push.next = self.distributor.takers.val().get_bit(i);
            for part in 0..self.distributor.word.len() {
                self.lane[i].given[part].next = self.distributor.word[part].val();
            }
            self.lane[i].has_space.next = self.collector.has_space.val();
            // The last lane's is the one that stays.
            self.lane[0].gets_turn.next = self.lane[i].passes_turn.val();
            Probes::link(&mut self.probe[i], &mut self.lane[i].probe);
            self.all_roomy.next = self.all_roomy.val() && self.lane[i].has_margin.val();
            self.giving.next = self.giving.val() || self.lane[i].giving.val();
            self.dropping.next = self.dropping.val().replace_bit(i, self.lane[i].dropping.val());
            self.next_code[i + 1].next = self.next_code[i].val();
            if self.droppers.q.val().get_bit(i) {
                self.next_code[i + 1].next = self.next_code[i].val() + 1;
            }
        }
        for i in 1..self.lane.len() {
            self.lane[i].gets_turn.next = self.lane[i - 1].passes_turn.val();
        }
        for part in 0..self.word.len() {
            self.word[part].next = 0.into();
            for i in 0..self.lane.len() {
                self.word[part].next = self.word[part].val() | self.lane[i].word[part].val();
            }
            self.collector.given[part].next = self.word[part].val();
        }

        self.collector.reset.next = self.reset.val();
        self.collector.giving.next = self.giving.val();
        self.collector.ready.next = self.m_axis_tready.val();
        for i in 0..self.m_axis_tdata.len() {
            self.m_axis_tdata[i].next = self.collector.bytes[i].val();
        }
        self.m_axis_tkeep.next = self.collector.keep.val();
        self.m_axis_tvalid.next = self.collector.valid.val() && !self.reset.val();
        self.m_axis_tlast.next = self.collector.last.val();

        self.droppers.d.next = self.dropping.val();
        for all in self.lane.len()..(self.lane.len() + 1) {
            self.drops.d.next = self.next_code[all].val();
        }
        self.cam_dropped.next = bits::<DROPPED_BITS>(self.dropped.q.val());
        if self.dropped.q.val().get_bit(16) {
            self.cam_dropped.next = 0xffff.into();
        } else {
            self.dropped.d.next =
                self.dropped.q.val() + bits::<{ DROPPED_BITS + 1 }>(self.drops.q.val());
        }

        self.stepping.d.next = self.all_roomy.val();
        self.resetting.d.next = self.resetting.q.val() >> 1;
        if self.s_axis_tvalid.val() && self.s_axis_tready.val() && self.s_axis_tlast.val() {
            self.open.d.next = false;
        }
        if self.reset.val() {
            self.open.d.next = !self.resetting.q.val().get_bit(1);
            self.dropped.d.next = 0.into();
        }
        if self.rst.val()
            || (self.m_axis_tvalid.val() && self.m_axis_tready.val() && self.m_axis_tlast.val())
        {
            self.resetting.d.next = 0xff.into();
            self.open.d.next = false;
        }
    }
}
