use lzwcam_constraints::Board;
use lzwcam_protocol::MAX_BAUD;

const MIN_BAUD: u32 = 9600;
/// In a bit. The receiver needs them to find its middle, and the CRC to keep up.
const FEWEST_CLOCKS: u64 = 5;
/// How far the two ends' rates may be apart.
const UART_TOLERANCE: f64 = 0.02;

/// The nearest rate that an FT2232H makes: its fastest over 1, 1.5, or eighths from 2 up.
fn bridge_rate(wanted: u32) -> f64 {
    let divisor = f64::from(MAX_BAUD) / f64::from(wanted);
    let steps = if divisor < 2.0 { 2.0 } else { 8.0 };
    f64::from(MAX_BAUD) / ((divisor * steps).round() / steps)
}

/// A baud rate that the board's clock divides to within 1%, and that its USB bridge makes too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Baud {
    rate: u32,
    clock_hz: u64,
}

/// A baud rate that the board cannot make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a baud rate is {MIN_BAUD} to {MAX_BAUD}, and one that both the board's clock and its FT2232H can \
     make: try 115200, or 1, 2, 3 or 4 million, or on a Cu 6 or 12"
)]
pub struct BaudError;

impl Baud {
    /// Checks a rate, in bits a second, against the board's own clock.
    pub fn new(rate: u32, board: Board) -> Result<Self, BaudError> {
        Self::at(rate, board.clock_hz)
    }

    /// The same against any clock.
    pub fn at(rate: u32, clock_hz: u64) -> Result<Self, BaudError> {
        let baud = Self { rate, clock_hz };
        let error =
            |rate: f64| (baud.clocks_per_bit() as f64 * rate / baud.clock_hz as f64 - 1.0).abs();
        let close = || {
            baud.clocks_per_bit() >= FEWEST_CLOCKS
                && error(rate.into()) <= 0.01
                && error(bridge_rate(rate)) <= UART_TOLERANCE
        };
        ((MIN_BAUD..=MAX_BAUD).contains(&rate) && close()).then_some(baud).ok_or(BaudError)
    }

    /// The highest rate that the same clock has.
    pub fn fastest(self) -> Self {
        let rates = (1..).map(|divisor| Self::at(MAX_BAUD / divisor, self.clock_hz));
        rates.take((MAX_BAUD / MIN_BAUD) as usize).flatten().next().expect("a board has some rate")
    }

    /// The bits a second.
    pub fn rate(self) -> u32 {
        self.rate
    }

    /// The clock that it is made from.
    pub fn clock_hz(self) -> u64 {
        self.clock_hz
    }

    /// The length of a bit.
    pub fn clocks_per_bit(self) -> u64 {
        (self.clock_hz + u64::from(self.rate) / 2) / u64::from(self.rate)
    }
}
