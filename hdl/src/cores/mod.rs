//! The cores with stream ports: a gate, and one engine.

mod codec;
mod compressor;
mod decompressor;
mod narrow;
mod pool;

pub use compressor::Compressor;
pub use narrow::Narrow;

use crate::cam::SLOT_BITS;
use crate::design::Design;
use crate::parts::dialect::Settings;
use crate::parts::engine::EngineUser;
use crate::parts::flusher::Flusher;
use crate::parts::gate::Gate;
use crate::parts::stream::{AxisIn, AxisOut};
use crate::prelude::*;
use crate::recycle::{RecycleCompressor, RecycleDecompressor};
use codec::Codec;
use decompressor::Decompressor;

/// A gate and an engine. It has every port that any core has, at its widest; the top module around
/// it keeps those of one design.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct StreamCore {
    /// The clock.
    pub clk: Input<Clock>,
    pub rst: Input<Bit>,
    pub cfg: Input<Settings>,
    pub s_axis: AxisIn,
    pub m_axis: AxisOut,
    pub(crate) error_code: Output<ErrorCode>,
    pub(crate) cam_dropped: Output<Word<DROPPED_BITS>>,
    pub(crate) probe: Probes,
    gate: Gate,
    flusher: Vec<Flusher>,
    compressor: Vec<Compressor>,
    decompressor: Vec<Decompressor>,
    codec: Vec<Codec>,
    recycle_compressor: Vec<RecycleCompressor>,
    recycle_decompressor: Vec<RecycleDecompressor>,
    about: About<Self>,
}

impl StreamCore {
    /// The core of a design; for a board, its codec.
    pub fn new(design: &Design) -> Self {
        let (compresses, decompresses) = (design.core.compresses(), design.core.decompresses());
        if let Some(config) = design.recycled() {
            return Self {
                gate: Gate::new(design),
                recycle_compressor: only_if(compresses, || RecycleCompressor::new(config)),
                recycle_decompressor: only_if(decompresses, || RecycleDecompressor::new(config)),
                ..Self::default()
            };
        }
        Self {
            gate: Gate::new(design),
            flusher: only_if(design.flush, Flusher::default),
            compressor: only_if(!decompresses, || Compressor::new(design)),
            decompressor: only_if(!compresses, || Decompressor::new(design)),
            codec: only_if(compresses && decompresses, || Codec::new(design)),
            ..Self::default()
        }
    }

    /// The slots of one of a compressor's banks, so that a test can plant a fault.
    pub fn slots(&mut self, bank: usize) -> &mut [Word<SLOT_BITS>] {
        self.compressor[0].bank_ram[bank].words()
    }
}

impl Logic for StreamCore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, gate);
        self.gate.reset.next = self.rst.val();
        self.gate.cfg.next = self.cfg.val();
        AxisIn::link(&mut self.s_axis, &mut self.gate.s_axis);
        AxisOut::link(&mut self.m_axis, &mut self.gate.m_axis);
        self.error_code.next = self.gate.error_code.val();
        self.cam_dropped.next = self.gate.cam_dropped.val();

        for i in 0..self.compressor.len() {
            self.compressor[i].clock.next = self.clk.val();
            EngineUser::join(&mut self.gate.engine, &mut self.compressor[i].port);
            Probes::link(&mut self.probe, &mut self.compressor[i].probe);
            for f in 0..self.flusher.len() {
                EngineUser::join(&mut self.flusher[f].inner, &mut self.compressor[i].port);
            }
        }
        for i in 0..self.decompressor.len() {
            self.decompressor[i].clock.next = self.clk.val();
            EngineUser::join(&mut self.gate.engine, &mut self.decompressor[i].port);
            Probes::link(&mut self.probe, &mut self.decompressor[i].probe);
        }
        for i in 0..self.codec.len() {
            self.codec[i].clock.next = self.clk.val();
            EngineUser::join(&mut self.gate.engine, &mut self.codec[i].port);
            Probes::link(&mut self.probe, &mut self.codec[i].probe);
            for f in 0..self.flusher.len() {
                EngineUser::join(&mut self.flusher[f].inner, &mut self.codec[i].port);
            }
        }
        for i in 0..self.recycle_compressor.len() {
            self.recycle_compressor[i].clock.next = self.clk.val();
            EngineUser::join(&mut self.gate.engine, &mut self.recycle_compressor[i].port);
            Probes::link(&mut self.probe, &mut self.recycle_compressor[i].probe);
        }
        for i in 0..self.recycle_decompressor.len() {
            self.recycle_decompressor[i].clock.next = self.clk.val();
            EngineUser::join(&mut self.gate.engine, &mut self.recycle_decompressor[i].port);
            Probes::link(&mut self.probe, &mut self.recycle_decompressor[i].probe);
        }
        for f in 0..self.flusher.len() {
            self.flusher[f].clock.next = self.clk.val();
            EngineUser::join(&mut self.gate.engine, &mut self.flusher[f].outer);
            // The engine's reset comes a clock after the gate's.
            if self.gate.engine.reset.val() {
                self.probe.byte.next.valid = false;
                self.probe.search.next.valid = false;
                self.probe.insert.next.valid = false;
                self.probe.code.next.valid = false;
            }
        }
    }
}
