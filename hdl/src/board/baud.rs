use lzwcam_constraints::CLOCK_HZ;
use lzwcam_link::{DEFAULT_BAUD, MAX_BAUD};

const MIN_BAUD: u32 = 9600;

/// A baud rate that the board's clock divides to within 1%.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Baud(u32);

/// A baud rate that the board cannot make.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a baud rate is {MIN_BAUD} to {MAX_BAUD}, and within 1% of {CLOCK_HZ} over a whole number: \
     try 115200, or 1, 2, 3, 4, 6 or 12 million"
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
        let close =
            || (baud.clocks_per_bit() * u64::from(rate)).abs_diff(CLOCK_HZ) <= CLOCK_HZ / 100;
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
