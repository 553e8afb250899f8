//! The rust-hdl design, stepped directly: its own threaded `Simulation` is twenty times slower.

use crate::{Device, Inputs, Outputs};
use lzwcam_hdl::{Codec, Compressor, Decompressor, Settings, Word};
use rust_hdl::core::prelude::Block;

/// A change crosses one level of the hierarchy in each pass, and no path has nearly this many.
const MOST_PASSES: usize = 100;

/// A rust-hdl block with a clock to drive.
pub struct Rtl<B> {
    /// The design, in which a test may plant a fault.
    pub core: B,
}

impl<B: Block> Rtl<B> {
    /// Wraps a design.
    pub fn new(mut core: B) -> Self {
        core.connect_all();
        Self { core }
    }

    /// Updates the design until nothing changes.
    ///
    /// # Panics
    /// If it has a combinational loop.
    pub fn settle(&mut self) {
        let settled = (0..MOST_PASSES).any(|_| {
            self.core.update_all();
            !self.core.has_changed()
        });
        assert!(settled, "the design has a combinational loop");
    }
}

fn word<const N: usize>(value: u32) -> Word<N> {
    Word::new(value.into())
}

fn pin(value: impl Into<u64>) -> u32 {
    value.into() as u32
}

macro_rules! device {
    ($core:ty $(, direction: $direction:ident)? $(, dropped: $dropped:ident)?) => {
        impl Device for Rtl<$core> {
            fn clock(&mut self, inputs: &Inputs) -> Outputs {
                let core = &mut self.core;
                core.clk.next = false.into();
                core.rst.next = inputs.rst != 0;
                core.cfg.next = Settings {
                    format: word(inputs.cfg_format),
                    min_code_size: word(inputs.cfg_min_code_size),
                    early_change: inputs.cfg_early_change != 0,
                    when_full: word(inputs.cfg_when_full),
                };
                $(core.$direction.next = inputs.cfg_decompress != 0;)?
                core.s_axis.tdata.next = word(inputs.s_axis_tdata);
                core.s_axis.tkeep.next = word(inputs.s_axis_tkeep);
                core.s_axis.tvalid.next = inputs.s_axis_tvalid != 0;
                core.s_axis.tlast.next = inputs.s_axis_tlast != 0;
                core.m_axis.tready.next = inputs.m_axis_tready != 0;
                self.settle();

                let core = &self.core;
                let (byte, search) = (core.probe.byte.val(), core.probe.search.val());
                let (insert, code) = (core.probe.insert.val(), core.probe.code.val());
                let outputs = Outputs {
                    s_axis_tready: pin(core.s_axis.tready.val()),
                    m_axis_tdata: pin(core.m_axis.tdata.val()),
                    m_axis_tkeep: pin(core.m_axis.tkeep.val()),
                    m_axis_tvalid: pin(core.m_axis.tvalid.val()),
                    m_axis_tlast: pin(core.m_axis.tlast.val()),
                    m_axis_tuser: pin(core.m_axis.tuser.val()),
                    error_code: pin(core.error_code.val()),
                    cam_dropped: 0 $(+ pin(core.$dropped.val()))?,
                    probe_byte_valid: pin(byte.valid),
                    probe_byte_value: pin(byte.value),
                    probe_search_valid: pin(search.valid),
                    probe_search_hit: pin(search.hit),
                    probe_search_code: pin(search.code),
                    probe_insert_valid: pin(insert.valid),
                    probe_insert_prefix: pin(insert.prefix),
                    probe_insert_byte: pin(insert.byte),
                    probe_insert_code: pin(insert.code),
                    probe_insert_stored: pin(insert.stored),
                    probe_code_valid: pin(code.valid),
                    probe_code_value: pin(code.value),
                };
                self.core.clk.next = true.into();
                self.settle();
                outputs
            }
        }
    };
}

device!(Compressor, dropped: cam_dropped);
device!(Decompressor);
device!(Codec, direction: cfg_decompress, dropped: cam_dropped);
