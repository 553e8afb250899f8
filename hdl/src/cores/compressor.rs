use super::only_with;
use crate::Settings;
use crate::cam::{BankedCam, CamUser, ParallelCam, SLOT_BITS, SlotRam, SlotUser};
use crate::compress::Encoder;
use crate::parts::gate::Gate;
use crate::parts::stream::{AxisIn, AxisOut};
use crate::prelude::*;
use lzwcam_model::cam::Cam;
use lzwcam_model::cam::geometry::BANKS;

/// The compressor: a byte in on every clock, and up to two out.
#[derive(LogicBlock)]
pub struct Compressor {
    /// The clock.
    pub clk: Input<Clock>,
    /// Synchronous, active high.
    pub rst: Input<Bit>,
    /// Sampled on a packet's first beat.
    pub cfg: Input<Settings>,
    /// The plain bytes.
    pub s_axis: AxisIn<BYTE_BITS, 1>,
    /// The stream.
    pub m_axis: AxisOut<PAIR_BITS, 2>,
    /// The packet's fault, with its last output beat.
    pub error_code: Output<ErrorCode>,
    /// The strings that the CAM had no room for, with the last output beat.
    pub cam_dropped: Output<Word<DROPPED_BITS>>,
    /// For the lockstep checker.
    pub probe: Probes,
    gate: Gate<BYTE_BITS, 1, PAIR_BITS, 2>,
    encoder: Encoder,
    banked_cam: Vec<BankedCam>,
    bank_ram: Vec<SlotRam>,
    parallel_cam: Vec<ParallelCam>,
}

impl Compressor {
    /// A compressor with this kind of CAM.
    pub fn new(cam: Cam) -> Self {
        Self {
            banked_cam: only_with(Cam::Banked, cam),
            bank_ram: (0..BANKS).flat_map(|_| only_with(Cam::Banked, cam)).collect(),
            parallel_cam: only_with(Cam::Parallel, cam),
            clk: Default::default(),
            rst: Default::default(),
            cfg: Default::default(),
            s_axis: Default::default(),
            m_axis: Default::default(),
            error_code: Default::default(),
            cam_dropped: Default::default(),
            probe: Default::default(),
            gate: Default::default(),
            encoder: Default::default(),
        }
    }

    /// The slots of a bank, so that a test can plant a fault.
    pub fn slots(&mut self, bank: usize) -> &mut [Word<SLOT_BITS>] {
        self.bank_ram[bank].words()
    }
}

impl Logic for Compressor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, gate, encoder);
        self.gate.reset.next = self.rst.val();
        self.gate.cfg.next = self.cfg.val();
        AxisIn::<BYTE_BITS, 1>::link(&mut self.s_axis, &mut self.gate.s_axis);
        AxisOut::<PAIR_BITS, 2>::link(&mut self.m_axis, &mut self.gate.m_axis);
        self.error_code.next = self.gate.error_code.val();
        self.cam_dropped.next = self.encoder.cam_dropped.val();
        Probes::link(&mut self.probe, &mut self.encoder.probe);

        self.encoder.reset.next = self.gate.engine_reset.val();
        self.encoder.dialect.next = self.gate.dialect.val();
        self.encoder.wipe.next = self.gate.wipe.val();
        self.gate.wiping.next = self.encoder.wiping.val();
        self.gate.fault.next = self.encoder.fault.val();
        Source::<Beat>::join(&mut self.gate.work, &mut self.encoder.sink);
        Source::<Beat>::join(&mut self.encoder.source, &mut self.gate.result);

        for i in 0..self.banked_cam.len() {
            self.banked_cam[i].clock.next = self.clk.val();
            CamUser::join(&mut self.encoder.cam, &mut self.banked_cam[i].port);
        }
        for i in 0..self.bank_ram.len() {
            self.bank_ram[i].clock.next = self.clk.val();
            SlotUser::join(&mut self.banked_cam[0].ram[i], &mut self.bank_ram[i].port);
        }
        for i in 0..self.parallel_cam.len() {
            self.parallel_cam[i].clock.next = self.clk.val();
            CamUser::join(&mut self.encoder.cam, &mut self.parallel_cam[i].port);
        }
    }
}
