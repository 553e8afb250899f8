use super::admitter::{AFTER_UNIT, Admitter};
use super::outlet::{Chunk, Outlet};
use super::{Flags, feeder::Feeder, marker::Marker, starter::Starter};
use crate::blocks::crossing::{CrossingFifo, Synchroniser};
use crate::ports::StreamCore;
use crate::prelude::*;

/// An entry of the input FIFO.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Entry {
    beat: Wide,
    flags: Word<3>,
}

/// A compressor between a sensor that cannot stop, on its own clock, and a link. It has the widest ports that any recorder has.
#[block]
pub struct RecorderCore {
    pub clk: Input<Clock>,
    pub rst: Input<Bit>,
    pub in_clk: Input<Clock>,
    pub in_valid: Input<Bit>,
    pub in_data: Input<Wide>,
    pub in_first: Input<Bit>,
    pub in_run: Input<Bit>,
    pub m_axis_tdata: Output<Wide>,
    pub m_axis_tkeep: Output<Pair>,
    pub m_axis_tvalid: Output<Bit>,
    pub m_axis_tready: Input<Bit>,
    pub ready: Output<Bit>,
    pub overflow: Output<Bit>,
    pub probe_input_level: Output<Pair>,
    pub probe_output_level: Output<Pair>,
    pub probe_waits: Output<Bit>,
    whole_beat: Fixed<Pair>,
    starter: Starter,
    admitter: Admitter,
    input_fifo: CrossingFifo,
    entries: Skid<Entry>,
    feeder: Feeder,
    compressor: StreamCore,
    marker: Marker,
    outlet: Outlet,
    overflow_synchroniser: Synchroniser<Bit>,
    /// All that it has taken has gone to the link.
    is_idle: DFF<Bit>,
    /// The next word for the output FIFO, from the compressor or the marker.
    made: DFF<Chunk>,
    is_made: DFF<Bit>,
    halted: Wire<Bit>,
    keep: Wire<Pair>,
    flags: Wire<Flags>,
}

#[logic]
impl RecorderCore {
    /// # Panics
    /// If the design is no recorder.
    pub fn new(design: &Design) -> Self {
        let plan = &design.plan().expect("it is a recorder");
        let (bits, burst) = (BYTE_BITS * plan.beat_bytes, plan.unit_beats + AFTER_UNIT);
        Self {
            whole_beat: Fixed::mask(plan.beat_bytes as u8),
            starter: Starter::new(),
            admitter: Admitter::new(plan),
            input_fifo: CrossingFifo::new(plan.input_depth, bits, burst),
            feeder: Feeder::new(plan),
            compressor: StreamCore::new(&design.compressor()),
            marker: Marker::new(plan),
            outlet: Outlet::new(plan),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.starter.reset.next = self.rst.val();
        self.starter.sensor_clock.next = self.in_clk.val();
        self.starter.core_is_ready.next = self.compressor.s_axis.tready.val();
        self.halted.next = self.starter.own_reset.val();
        self.ready.next = !self.halted.val();
        self.overflow_synchroniser.reset.next = self.halted.val() || self.rst.val();
        self.overflow_synchroniser.given.next = self.admitter.has_dropped.val();
        self.overflow.next = self.overflow_synchroniser.late.val();

        self.admitter.clock.next = self.in_clk.val();
        self.admitter.reset.next = self.starter.sensor_reset.val();
        self.admitter.valid.next = self.in_valid.val();
        self.admitter.data.next = self.in_data.val();
        self.admitter.first.next = self.in_first.val();
        self.admitter.run.next = self.in_run.val();
        self.admitter.has_room.next = self.input_fifo.has_room.val();
        self.admitter.taken.next = self.marker.taken.val();
        self.admitter.is_idle.next = self.is_idle.q.val();
        self.is_idle.d.next = self.feeder.is_idle.val()
            && self.compressor.s_axis.tready.val()
            && self.outlet.is_empty.val();

        self.input_fifo.write_clock.next = self.in_clk.val();
        self.input_fifo.write_reset.next = self.starter.sensor_reset.val();
        self.input_fifo.push.next = self.admitter.push.val();
        self.input_fifo.given.next = self.admitter.beat.val();
        self.input_fifo.given_tag.next = bits::<3>(self.admitter.flags.val());
        self.input_fifo.reset.next = self.halted.val();
        self.input_fifo.ready.next = self.entries.sink.ready.val();
        self.entries.reset.next = self.halted.val();
        self.entries.sink.valid.next = self.input_fifo.valid.val();
        self.entries.sink.data.next.beat = self.input_fifo.word.val();
        self.entries.sink.data.next.flags = self.input_fifo.tag.val();
        self.entries.source.ready.next = self.feeder.pops.val();

        self.flags.next = self.entries.source.data.val().flags.into();
        self.feeder.reset.next = self.halted.val();
        self.feeder.valid.next = self.entries.source.valid.val();
        self.feeder.flags.next = self.flags.val();
        self.feeder.is_taken.next = self.compressor.s_axis.tready.val();
        self.feeder.has_marked.next = self.marker.has_marked.val();
        self.feeder.last_out.next = self.compressor.m_axis.tvalid.val()
            && self.compressor.m_axis.tlast.val()
            && self.outlet.has_margin.val();
        self.marker.reset.next = self.halted.val();
        self.marker.posted.next = self.admitter.posted.val();
        self.marker.loads.next = self.feeder.loads.val();
        self.marker.counts.next = self.feeder.counts.val();
        self.marker.marks.next = self.feeder.marks.val();
        self.marker.is_closing.next = self.feeder.is_closing.val();
        self.marker.ready.next = self.outlet.has_margin.val();

        self.keep.next = 0.into();
        if self.feeder.has_beat.val() {
            self.keep.next = self.whole_beat.val();
        }
        self.compressor.clk.next = self.clk.val();
        self.compressor.rst.next = self.starter.core_reset.val();
        self.compressor.s_axis.tdata.next = bits::<16>(self.entries.source.data.val().beat);
        self.compressor.s_axis.tdata_1.next = bits::<16>(self.entries.source.data.val().beat >> 16);
        self.compressor.s_axis.tdata_2.next = bits::<96>(self.entries.source.data.val().beat >> 32);
        self.compressor.s_axis.tkeep.next = bits::<2>(self.keep.val());
        self.compressor.s_axis.tkeep_1.next = bits::<2>(self.keep.val() >> 2);
        self.compressor.s_axis.tkeep_2.next = bits::<12>(self.keep.val() >> 4);
        self.compressor.s_axis.tvalid.next = self.feeder.offers.val();
        self.compressor.s_axis.tuser.next = self.feeder.flushes.val();
        self.compressor.s_axis.tlast.next = self.feeder.is_last.val();
        self.compressor.m_axis.tready.next = self.outlet.has_margin.val();

        self.made.d.next.bytes = bits::<WIDE_BITS>(self.compressor.m_axis.tdata.val())
            | (bits::<WIDE_BITS>(self.compressor.m_axis.tdata_1.val()) << 16)
            | (bits::<WIDE_BITS>(self.compressor.m_axis.tdata_2.val()) << 32);
        self.made.d.next.keep = bits::<PAIR_BITS>(self.compressor.m_axis.tkeep.val())
            | (bits::<PAIR_BITS>(self.compressor.m_axis.tkeep_1.val()) << 2)
            | (bits::<PAIR_BITS>(self.compressor.m_axis.tkeep_2.val()) << 4);
        self.made.d.next.ends =
            self.compressor.m_axis.tlast.val() || self.compressor.m_axis.tuser.val();
        if self.marker.valid.val() {
            self.made.d.next.bytes = self.marker.word.val();
            self.made.d.next.keep = self.marker.keep.val();
            self.made.d.next.ends = self.marker.is_last.val();
        }
        self.is_made.d.next = (self.compressor.m_axis.tvalid.val() || self.marker.valid.val())
            && self.outlet.has_margin.val()
            && !self.halted.val();
        self.outlet.reset.next = self.halted.val() || self.rst.val();
        self.outlet.given.next = self.made.q.val();
        self.outlet.push.next = self.is_made.q.val();
        self.outlet.source.ready.next = self.m_axis_tready.val();
        self.m_axis_tvalid.next = self.outlet.source.valid.val();
        self.m_axis_tdata.next = self.outlet.source.data.val().bytes;
        self.m_axis_tkeep.next = self.outlet.source.data.val().keep;

        self.probe_input_level.next = self.input_fifo.level.val();
        self.probe_output_level.next = self.outlet.level.val();
        self.probe_waits.next = !self.halted.val()
            && self.feeder.waits.val()
            && self.compressor.s_axis.tready.val()
            && !self.is_made.q.val();
    }
}
