use lzwcam_constraints::CLOCK_HZ;
use lzwcam_link::{DEFAULT_BAUD, MAX_BAUD};

const MIN_BAUD: u32 = 9600;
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
pub struct Baud(u32);

/// A baud rate that the board cannot make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a baud rate is {MIN_BAUD} to {MAX_BAUD}, and one that both the board's clock and its FT2232H can \
     make: try 115200, or 1, 2, 3, 4, 6 or 12 million"
)]
pub struct BaudError;

impl Default for Baud {
    fn default() -> Self {
        Self(DEFAULT_BAUD)
    }
}

impl Baud {
    /// The fastest rate.
    pub const MAX: Baud = Baud(MAX_BAUD);

    /// Checks a rate, in bits a second.
    pub fn new(rate: u32) -> Result<Self, BaudError> {
        let baud = Self(rate);
        let error = |rate: f64| (baud.clocks_per_bit() as f64 * rate / CLOCK_HZ as f64 - 1.0).abs();
        let close = || error(rate.into()) <= 0.01 && error(bridge_rate(rate)) <= UART_TOLERANCE;
        ((MIN_BAUD..=MAX_BAUD).contains(&rate) && close()).then_some(baud).ok_or(BaudError)
    }

    /// The bits a second.
    pub fn rate(self) -> u32 {
        self.0
    }

    /// The length of a bit.
    pub fn clocks_per_bit(self) -> u64 {
        (CLOCK_HZ + u64::from(self.0) / 2) / u64::from(self.0)
    }
}
