//! When the encoder clears its dictionary.

use crate::{Code, Config, ENTRIES, WhenFull};

/// The adaptive policy judges a full dictionary by this many codes at a time.
pub const WINDOW_CODES: u32 = 256;
/// About this many windows of codes fill a dictionary. So a window that covers less than this
/// share of the bytes that filled it does worse than a new dictionary would, with no division.
pub const WINDOWS_PER_FILL: u64 = 15;
/// The CLEAR comes this many codes after the window that called for it, which gives the hardware
/// time to decide without a stall.
pub const CLEAR_DELAY: u32 = 3;

/// The state of a [`WhenFull`] policy.
#[derive(Clone, Debug)]
pub struct Policy {
    when_full: WhenFull,
    reset_at: Code,
    /// The input offset at which the fill, or the current window, began.
    since: u64,
    fill_bytes: u64,
    window_codes: u32,
    condemned: bool,
}

impl Policy {
    /// The policy at the start of a stream.
    pub fn new(config: Config) -> Self {
        Self {
            when_full: config.when_full(),
            reset_at: config.rules().reset_at,
            since: 0,
            fill_bytes: 0,
            window_codes: 0,
            condemned: false,
        }
    }

    /// Whether CLEAR follows the code of a string that ended at `offset`.
    #[inline]
    pub fn clears(&mut self, next_free: Code, offset: u64) -> bool {
        match self.when_full {
            WhenFull::Freeze => false,
            WhenFull::Reset => next_free == self.reset_at,
            WhenFull::Adaptive => self.adapt(ENTRIES - usize::from(next_free), offset),
        }
    }

    /// The codes from here on for which [`skip`](Self::skip) may stand in for `clears`. The one after
    /// them comes no later than the table's last entry.
    pub(crate) fn quiet_codes(&self, next_free: Code) -> usize {
        let (free, adapts) =
            (ENTRIES - usize::from(next_free), self.when_full == WhenFull::Adaptive);
        match self.when_full {
            WhenFull::Reset => usize::from(self.reset_at - next_free).min(free.saturating_sub(1)),
            _ if free > 0 => free - 1,
            _ if adapts && self.condemned => 0,
            _ => (WINDOW_CODES - 1 - self.window_codes) as usize,
        }
    }

    /// Counts some of the quiet codes.
    pub(crate) fn skip(&mut self, next_free: Code, codes: usize) {
        if self.when_full == WhenFull::Adaptive && usize::from(next_free) == ENTRIES {
            self.window_codes += codes as u32;
        }
    }

    /// The adaptive rule, for a dictionary with this many free entries.
    #[inline]
    pub(crate) fn adapt(&mut self, free: usize, offset: u64) -> bool {
        if free == 1 {
            self.fill_bytes = offset - self.since;
            (self.since, self.window_codes, self.condemned) = (offset, 0, false);
        } else if free == 0 {
            self.window_codes += 1;
            if self.condemned && self.window_codes == CLEAR_DELAY {
                self.since = offset;
                return true;
            }
            if self.window_codes == WINDOW_CODES {
                self.condemned = WINDOWS_PER_FILL * (offset - self.since) < self.fill_bytes;
                (self.since, self.window_codes) = (offset, 0);
            }
        }
        false
    }
}
