use super::narrow::Narrow;
use super::only_with;
use super::pool::Pool;
use crate::Settings;
use crate::cam::{BankedCam, CamUser, ParallelCam, SlotUser};
use crate::compress::Encoder;
use crate::decompress::{Decoder, Stores, StoresUser};
use crate::parts::gate::Gate;
use crate::parts::stream::{AxisIn, AxisOut};
use crate::prelude::*;
use lzwcam_model::cam::Cam;
use lzwcam_model::cam::geometry::BANKS;

/// Both directions in one core, chosen per packet, with a byte on each port on every clock.
/// With the banked CAM, the two engines share one pool of RAMs.
#[derive(LogicBlock)]
pub struct Codec {
    /// The clock.
    pub clk: Input<Clock>,
    /// Synchronous, active high.
    pub rst: Input<Bit>,
    /// Sampled on a packet's first beat.
    pub cfg: Input<Settings>,
    /// The direction, sampled on a packet's first beat.
    pub cfg_decompress: Input<Bit>,
    /// The input.
    pub s_axis: AxisIn<BYTE_BITS, 1>,
    /// The output.
    pub m_axis: AxisOut<BYTE_BITS, 1>,
    /// The packet's fault, with its last output beat.
    pub error_code: Output<ErrorCode>,
    /// The strings that the CAM had no room for, with the last output beat.
    pub cam_dropped: Output<Word<DROPPED_BITS>>,
    /// For the lockstep checker.
    pub probe: Probes,
    gate: Gate<BYTE_BITS, 1, BYTE_BITS, 1>,
    encoder: Encoder,
    narrow: Narrow,
    decoder: Decoder,
    banked_cam: Vec<BankedCam>,
    pool: Vec<Pool>,
    parallel_cam: Vec<ParallelCam>,
    stores: Vec<Stores>,
    decompress: DFF<Bit>,
    /// The decoder has the pool. The CAM gets it back for its sweep.
    lent: DFF<Bit>,
    encoder_reset: Wire<Bit>,
    decoder_reset: Wire<Bit>,
}

impl Default for Codec {
    fn default() -> Self {
        Self::new(Cam::default())
    }
}

impl Codec {
    /// A codec with this kind of CAM.
    pub fn new(cam: Cam) -> Self {
        Self {
            banked_cam: only_with(Cam::Banked, cam),
            pool: only_with(Cam::Banked, cam),
            parallel_cam: only_with(Cam::Parallel, cam),
            stores: only_with(Cam::Parallel, cam),
            clk: Default::default(),
            rst: Default::default(),
            cfg: Default::default(),
            cfg_decompress: Default::default(),
            s_axis: Default::default(),
            m_axis: Default::default(),
            error_code: Default::default(),
            cam_dropped: Default::default(),
            probe: Default::default(),
            gate: Default::default(),
            encoder: Default::default(),
            narrow: Default::default(),
            decoder: Default::default(),
            decompress: Default::default(),
            lent: Default::default(),
            encoder_reset: Default::default(),
            decoder_reset: Default::default(),
        }
    }
}

impl Logic for Codec {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, gate, encoder, narrow, decoder);
        dff_setup!(self, clk, decompress, lent);
        self.gate.reset.next = self.rst.val();
        self.gate.cfg.next = self.cfg.val();
        AxisIn::<BYTE_BITS, 1>::link(&mut self.s_axis, &mut self.gate.s_axis);
        AxisOut::<BYTE_BITS, 1>::link(&mut self.m_axis, &mut self.gate.m_axis);
        self.error_code.next = self.gate.error_code.val();
        self.cam_dropped.next = self.encoder.cam_dropped.val();
        if self.gate.idle.val() {
            self.decompress.d.next = self.cfg_decompress.val();
        }
        if self.rst.val() {
            self.decompress.d.next = false;
        }
        self.encoder_reset.next = self.gate.engine_reset.val() || self.decompress.q.val();
        self.decoder_reset.next = self.gate.engine_reset.val() || !self.decompress.q.val();
        self.lent.d.next = !self.decoder_reset.val();

        self.encoder.reset.next = self.encoder_reset.val();
        self.narrow.reset.next = self.encoder_reset.val();
        self.encoder.dialect.next = self.gate.dialect.val();
        self.encoder.wipe.next = self.gate.wipe.val();
        self.gate.wiping.next = self.encoder.wiping.val();
        Source::<Beat>::join(&mut self.gate.work, &mut self.encoder.sink);
        Source::<Beat>::join(&mut self.encoder.source, &mut self.narrow.sink);
        Source::<Beat>::join(&mut self.narrow.source, &mut self.gate.result);
        self.gate.fault.next = self.encoder.fault.val();
        Probes::link(&mut self.probe, &mut self.encoder.probe);

        self.decoder.reset.next = self.decoder_reset.val();
        self.decoder.dialect.next = self.gate.dialect.val();
        self.decoder.sink.data.next = self.gate.work.data.val();
        self.decoder.sink.valid.next = self.gate.work.valid.val();
        self.decoder.source.ready.next = self.gate.result.ready.val();
        if self.decompress.q.val() {
            self.gate.work.ready.next = self.decoder.sink.ready.val();
            self.gate.result.data.next = self.decoder.source.data.val();
            self.gate.result.valid.next = self.decoder.source.valid.val();
            self.gate.fault.next = self.decoder.fault.val();
            self.probe.insert.next = self.decoder.probe.insert.val();
            self.probe.code.next = self.decoder.probe.code.val();
        }

        for i in 0..self.pool.len() {
            self.banked_cam[i].clock.next = self.clk.val();
            self.pool[i].clock.next = self.clk.val();
            self.pool[i].decompress.next = self.lent.q.val();
            CamUser::join(&mut self.encoder.cam, &mut self.banked_cam[i].port);
            StoresUser::join(&mut self.decoder.stores, &mut self.pool[i].stores);
            for bank in 0..BANKS {
                SlotUser::join(&mut self.banked_cam[i].ram[bank], &mut self.pool[i].cam[bank]);
            }
        }
        for i in 0..self.stores.len() {
            self.parallel_cam[i].clock.next = self.clk.val();
            self.stores[i].clock.next = self.clk.val();
            CamUser::join(&mut self.encoder.cam, &mut self.parallel_cam[i].port);
            StoresUser::join(&mut self.decoder.stores, &mut self.stores[i].port);
        }
    }
}
