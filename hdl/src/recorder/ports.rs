//! The recorder's rows of the table of ports.

use super::Plan;
use crate::constants::{BYTE_BITS, PAIR_BITS};
use crate::design::Design;
use crate::ports::{Port, Role::*};

pub fn ports(design: &Design, plan: &Plan) -> Vec<Port> {
    let rows = [
        (
            "in_clk",
            true,
            1,
            Clock,
            "the sensor's clock; the other `in_` ports are taken on its rising edge",
        ),
        ("in_valid", true, 1, Pin, "`in_data` has a beat; the sensor is never stopped"),
        (
            "in_data",
            true,
            BYTE_BITS * plan.beat_bytes,
            Pin,
            "the beat, with its first byte in bits 7:0",
        ),
        (
            "in_first",
            true,
            1,
            Pin,
            "this beat begins with channel 0; tie it high if every beat does",
        ),
        (
            "in_run",
            true,
            1,
            Pin,
            "record while high; when it is low between frames, the recording ends and all comes out",
        ),
        (
            "clk",
            true,
            1,
            Clock,
            "the compressor's clock; the remaining ports are on its rising edge",
        ),
        (
            "rst",
            true,
            1,
            Reset,
            "synchronous reset, active high; one clock is always enough, and is needed after power-up",
        ),
        (
            "m_axis_tdata",
            false,
            BYTE_BITS * plan.out_bytes,
            Data,
            "the bytes for the link, the first in bits 7:0",
        ),
        (
            "m_axis_tkeep",
            false,
            plan.out_bytes,
            Keep,
            "a bit for each byte; the lowest are kept, and at least one",
        ),
        ("m_axis_tvalid", false, 1, Handshake, "a beat is on offer"),
        ("m_axis_tready", true, 1, Handshake, "a beat on offer passes"),
        ("ready", false, 1, Pin, "its start-up is over"),
        ("overflow", false, 1, Pin, "a frame has been dropped since then"),
        ("probe_input_level", false, PAIR_BITS, Probe, "the entries in the input FIFO"),
        ("probe_output_level", false, PAIR_BITS, Probe, "the words in the output FIFO"),
        ("probe_waits", false, 1, Probe, "it waits for the sensor"),
    ];
    rows.map(|row| Port::new(design, row)).into()
}
