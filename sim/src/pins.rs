//! A core's pins on one clock, under their Verilog names. A core ignores inputs that it lacks, and
//! gives 0 for outputs that it lacks.

macro_rules! pins {
    ($(#[$doc:meta])* $bundle:ident { $($pin:ident),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub struct $bundle {
            $(#[doc = concat!("`", stringify!($pin), "`")] pub $pin: u32),*
        }

        impl $bundle {
            pub(crate) const NAMES: [&str; [$(stringify!($pin)),*].len()] = [$(stringify!($pin)),*];
        }

        impl From<$bundle> for [u32; $bundle::NAMES.len()] {
            fn from(pins: $bundle) -> Self {
                [$(pins.$pin),*]
            }
        }

        impl From<[u32; $bundle::NAMES.len()]> for $bundle {
            fn from([$($pin),*]: [u32; $bundle::NAMES.len()]) -> Self {
                Self { $($pin),* }
            }
        }
    };
}

pins! {
    /// What the bench drives.
    Inputs {
        rst, cfg_format, cfg_min_code_size, cfg_early_change, cfg_when_full, cfg_decompress,
        s_axis_tdata, s_axis_tkeep, s_axis_tvalid, s_axis_tlast, m_axis_tready,
    }
}

pins! {
    /// What the core drives.
    Outputs {
        s_axis_tready, m_axis_tdata, m_axis_tkeep, m_axis_tvalid, m_axis_tlast, m_axis_tuser,
        error_code, cam_dropped,
        probe_byte_valid, probe_byte_value,
        probe_search_valid, probe_search_hit, probe_search_code,
        probe_insert_valid, probe_insert_prefix, probe_insert_byte, probe_insert_code,
        probe_insert_stored,
        probe_code_valid, probe_code_value,
    }
}

/// A simulated core.
pub trait Device {
    /// Applies the inputs, reads the outputs, and then gives a rising edge.
    fn clock(&mut self, inputs: &Inputs) -> Outputs;
}
