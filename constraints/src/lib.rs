//! The boards that lzwcam builds for: part, pins and clock.
//!
//! The oscillator's pin and the V1's LEDs come from rust-hdl's board crate. The other pins are
//! those of Alchitry's own tools (Alchitry Labs V2); some public board files swap `rx` and `tx`.

mod pll;

pub use pll::PllSettings;

use rust_hdl::core::prelude::{Atom, Constraint};
use rust_hdl_bsp_alchitry_cu::pins;

/// nextpnr's name for the FPGA.
pub const DEVICE: &str = "hx8k";
/// nextpnr's name for its package.
pub const PACKAGE: &str = "cb132";
/// The oscillator.
pub const OSCILLATOR_HZ: u64 = pins::CLOCK_SPEED_100MHZ;
/// The clock of the design, which the PLL makes exactly. 12 M baud is five of these a bit.
pub const CLOCK_HZ: u64 = 60_000_000;
/// The number of LEDs.
pub const LEDS: usize = 8;

/// A board. Both have the same FPGA, and differ in their LEDs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    /// The first Alchitry Cu.
    #[default]
    Cu,
    /// The Alchitry Cu V2.
    CuV2,
}

impl Board {
    /// Every board.
    pub const ALL: &[Board] = &[Self::Cu, Self::CuV2];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cu => "cu",
            Self::CuV2 => "cu-v2",
        }
    }

    /// The product string of its USB bridge.
    pub fn product(self) -> &'static str {
        match self {
            Self::Cu => "Alchitry Cu",
            Self::CuV2 => "Alchitry Cu V2",
        }
    }

    /// The programs that can write its flash, the first choice first. The V2's flash powers up
    /// locked, and iceprog never sends the command that unlocks it.
    pub fn programmers(self) -> &'static [&'static str] {
        match self {
            Self::Cu => &["iceprog", "openFPGALoader"],
            Self::CuV2 => &["openFPGALoader"],
        }
    }

    /// The pin of each port of `lzwcam_board`, in nextpnr's `.pcf` format.
    pub fn pcf(self) -> String {
        let leds = match self {
            Self::Cu => locations(&pins::leds()),
            Self::CuV2 => {
                ["J11", "K11", "G12", "H12", "K14", "J12", "L14", "K12"].map(String::from).into()
            }
        };
        let clock = &locations(&pins::clock())[0];
        let mut pcf = format!("set_io clk {clock}\nset_io rst_n P8\nset_io rx P14\nset_io tx M9\n");
        pcf.extend(leds.iter().enumerate().map(|(led, pin)| format!("set_io leds[{led}] {pin}\n")));
        pcf
    }
}

fn locations(signal: &dyn Atom) -> Vec<String> {
    let location = |constraint| match constraint {
        Constraint::Location(pin) => Some(pin),
        _ => None,
    };
    signal.constraints().into_iter().filter_map(|pin| location(pin.constraint)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pins(board: Board) -> String {
        let pcf = board.pcf();
        pcf.lines().filter_map(|line| line.split(' ').next_back()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_pins_are_those_of_the_makers_tools() {
        assert_eq!(pins(Board::Cu), "P7 P8 P14 M9 J11 K11 K12 K14 L12 L14 M12 N14");
        assert_eq!(pins(Board::CuV2), "P7 P8 P14 M9 J11 K11 G12 H12 K14 J12 L14 K12");
    }
}
