use crate::Settings;
use crate::decompress::{Decoder, Stores, StoresUser};
use crate::parts::gate::Gate;
use crate::parts::stream::{AxisIn, AxisOut};
use crate::prelude::*;

/// The decompressor: up to two bytes in, and a byte out on every clock.
#[derive(LogicBlock, Default)]
pub struct Decompressor {
    /// The clock.
    pub clk: Input<Clock>,
    /// Synchronous, active high.
    pub rst: Input<Bit>,
    /// Sampled on a packet's first beat.
    pub cfg: Input<Settings>,
    /// The stream.
    pub s_axis: AxisIn<PAIR_BITS, 2>,
    /// The plain bytes.
    pub m_axis: AxisOut<BYTE_BITS, 1>,
    /// The packet's fault, with its last output beat.
    pub error_code: Output<ErrorCode>,
    /// For the lockstep checker.
    pub probe: Probes,
    gate: Gate<PAIR_BITS, 2, BYTE_BITS, 1>,
    decoder: Decoder,
    stores: Stores,
}

impl Logic for Decompressor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clk, gate, decoder, stores);
        self.gate.reset.next = self.rst.val();
        self.gate.cfg.next = self.cfg.val();
        AxisIn::<PAIR_BITS, 2>::link(&mut self.s_axis, &mut self.gate.s_axis);
        AxisOut::<BYTE_BITS, 1>::link(&mut self.m_axis, &mut self.gate.m_axis);
        self.error_code.next = self.gate.error_code.val();
        Probes::link(&mut self.probe, &mut self.decoder.probe);

        self.decoder.reset.next = self.gate.engine_reset.val();
        self.decoder.dialect.next = self.gate.dialect.val();
        self.gate.wiping.next = false;
        self.gate.fault.next = self.decoder.fault.val();
        Source::<Beat>::join(&mut self.gate.work, &mut self.decoder.sink);
        Source::<Beat>::join(&mut self.decoder.source, &mut self.gate.result);
        StoresUser::join(&mut self.decoder.stores, &mut self.stores.port);
    }
}
