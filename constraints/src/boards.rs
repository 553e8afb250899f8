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
    /// What follows it in those of the board's revisions, before the rest of their number.
    revisions: Option<&'static str>,
    /// The programs that can write its flash, the first choice first.
    pub programmers: &'static [&'static str],
    /// The oscillator.
    pub oscillator_hz: u64,
    /// The clock of the codec, which the PLL must make exactly. One core alone may have a faster one.
    pub clock_hz: u64,
    /// Such a clock is a multiple of this, so that it divides into the board's highest baud rate.
    pub clock_step_mhz: u64,
    /// The oscillator is on the PLL's own pin, which nothing else can then read.
    pub pll_owns_pin: bool,
    /// The pin of each port but `leds`.
    pins: &'static [(&'static str, &'static str)],
    /// The LEDs' pins.
    pub leds: &'static [&'static str],
    /// What they show.
    pub led_meanings: &'static str,
}

/// What tells one board on USB from any other.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct UsbDevice {
    /// Its bridge's serial number.
    pub serial_number: Option<String>,
    /// Its bus, and its number on that.
    pub address: Option<(u8, u8)>,
    /// Another bridge of its kind is plugged in, so a programmer must be told which.
    pub has_twins: bool,
}

impl Default for Board {
    fn default() -> Self {
        Self::CU
    }
}

impl Board {
    /// Every board.
    pub const ALL: &[Board] = &[Self::CU, Self::CU_V2, Self::ICEBREAKER];

    /// The first Alchitry Cu. The pins are those of Alchitry's own tools (Alchitry Labs V2); some
    /// public board files swap `rx` and `tx`.
    pub const CU: Board = Board {
        name: "cu",
        part: Part::HX8K,
        usb: (0x0403, 0x6010),
        product: "Alchitry Cu",
        revisions: None,
        programmers: &["iceprog", "openFPGALoader"],
        oscillator_hz: 100_000_000,
        // 12 M baud is five of these a bit.
        clock_hz: 60_000_000,
        clock_step_mhz: 12,
        pll_owns_pin: false,
        pins: &[("clk", "P7"), ("rst_n", "P8"), ("rx", "P14"), ("tx", "M9")],
        leds: &["J11", "K11", "K12", "K14", "L12", "L14", "M12", "N14"],
        led_meanings: "from bit 0: alive, busy, error",
    };

    /// The Alchitry Cu V2. Its flash powers up locked, and iceprog never sends the command that unlocks it.
    pub const CU_V2: Board = Board {
        name: "cu-v2",
        product: "Alchitry Cu V2",
        programmers: &["openFPGALoader"],
        leds: &["J11", "K11", "G12", "H12", "K14", "J12", "L14", "K12"],
        ..Self::CU
    };

    /// 1BitSquared's iCEBreaker. The pins are those of its makers' examples.
    pub const ICEBREAKER: Board = Board {
        name: "icebreaker",
        part: Part::UP5K,
        product: "iCEBreaker",
        revisions: Some(" V1."),
        oscillator_hz: 12_000_000,
        clock_hz: 24_000_000,
        clock_step_mhz: 4,
        pll_owns_pin: true,
        pins: &[("clk", "35"), ("rst_n", "10"), ("rx", "6"), ("tx", "9")],
        leds: &["37", "11"],
        led_meanings: "active low, from bit 0: alive, error",
        ..Self::CU
    };

    /// Whether a bridge with this product string is such a board's.
    pub fn is_called(self, product: &str) -> bool {
        let is_revision = |rest: &str| self.revisions.is_some_and(|start| rest.starts_with(start));
        product.strip_prefix(self.product).is_some_and(|rest| rest.is_empty() || is_revision(rest))
    }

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
