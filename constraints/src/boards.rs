use crate::parts::Part;

/// A board, with its FPGA behind an FT2232H.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Board {
    /// The name on the command line.
    pub name: &'static str,
    /// Its FPGA.
    pub part: Part,
    /// The vendor and product numbers of its USB bridge.
    pub usb: (u16, u16),
    /// The bridge's product string.
    pub product: &'static str,
    /// The programs that can write its flash, the first choice first.
    pub programmers: &'static [&'static str],
    /// The oscillator.
    pub oscillator_hz: u64,
    /// The clock of the design, which the PLL must make exactly.
    pub clock_hz: u64,
    /// The pin of each port but `leds`.
    pins: &'static [(&'static str, &'static str)],
    /// The LEDs' pins.
    pub leds: &'static [&'static str],
}

impl Default for Board {
    fn default() -> Self {
        Self::CU
    }
}

impl Board {
    /// Every board.
    pub const ALL: &[Board] = &[Self::CU, Self::CU_V2];

    /// The first Alchitry Cu. The pins are those of Alchitry's own tools (Alchitry Labs V2); some
    /// public board files swap `rx` and `tx`.
    pub const CU: Board = Board {
        name: "cu",
        part: Part::HX8K,
        usb: (0x0403, 0x6010),
        product: "Alchitry Cu",
        programmers: &["iceprog", "openFPGALoader"],
        oscillator_hz: 100_000_000,
        // 12 M baud is five of these a bit.
        clock_hz: 60_000_000,
        pins: &[("clk", "P7"), ("rst_n", "P8"), ("rx", "P14"), ("tx", "M9")],
        leds: &["J11", "K11", "K12", "K14", "L12", "L14", "M12", "N14"],
    };

    /// The Alchitry Cu V2. Its flash powers up locked, and iceprog never sends the command that unlocks it.
    pub const CU_V2: Board = Board {
        name: "cu-v2",
        product: "Alchitry Cu V2",
        programmers: &["openFPGALoader"],
        leds: &["J11", "K11", "G12", "H12", "K14", "J12", "L14", "K12"],
        ..Self::CU
    };

    /// The pin of each port of `lzwcam_board`, in nextpnr's `.pcf` format.
    pub fn pcf(self) -> String {
        let ports = self.pins.iter().map(|(port, pin)| format!("set_io {port} {pin}\n"));
        let leds =
            self.leds.iter().enumerate().map(|(led, pin)| format!("set_io leds[{led}] {pin}\n"));
        ports.chain(leds).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rust_hdl::core::prelude::{Atom, Constraint};
    use rust_hdl_bsp_alchitry_cu::pins;

    #[test]
    fn the_cus_clock_and_leds_are_those_of_rust_hdls_board_crate() {
        let theirs = [pins::clock().constraints(), pins::leds().constraints()].concat();
        let theirs = theirs.iter().filter_map(|pin| match &pin.constraint {
            Constraint::Location(place) => Some(place.as_str()),
            _ => None,
        });
        assert_eq!(theirs.collect::<Vec<_>>(), [&[Board::CU.pins[0].1], Board::CU.leds].concat());
        assert_eq!(Board::CU.oscillator_hz, pins::CLOCK_SPEED_100MHZ);
    }
}
