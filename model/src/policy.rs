//! When the encoder clears its dictionary.

use crate::{Code, Config, ENTRIES, WhenFull};

/// The adaptive policy judges a dictionary by this many codes at a time.
pub const WINDOW_CODES: usize = 256;
/// About this many windows of codes fill a dictionary. So a window that covers less than this
/// share of the bytes that filled it does worse than a new dictionary would, with no division.
pub const WINDOWS_PER_FILL: u64 = 15;
/// The CLEAR comes this many codes after the window that called for it, which gives the hardware
/// time to decide without a stall.
pub const CLEAR_DELAY: usize = 3;
/// A window that covers fewer bytes than this has met noise.
pub const NOISE_BYTES: u64 = 320;
/// So many windows of noise in its fill spoil a dictionary.
pub const SPOILING_WINDOWS: usize = 3;
/// Each fill in a row that is all noise earns the next so many more windows of life. That spares
/// endless noise most of its sweeps, and costs the text that follows a small share of the noise.
pub const GRACE_STEP: u32 = 2;
/// The most windows that can be earned.
pub const MOST_GRACE: u32 = 126;

/// The state of a [`WhenFull`] policy.
#[derive(Clone, Debug)]
pub struct Policy {
    when_full: WhenFull,
    reset_at: Code,
    /// The input offset at which the current window began.
    since: u64,
    /// The codes of the current window, once the dictionary is full.
    window_codes: usize,
    life: Life,
    grace_earned: u32,
}

/// What the adaptive policy knows of one dictionary.
#[derive(Clone, Debug, Default)]
struct Life {
    fill_bytes: u64,
    noisy_windows: usize,
    had_good_window: bool,
    /// The windows for which it is kept even if it is spoilt.
    grace: u32,
    condemned: bool,
}

impl Policy {
    /// The policy at the start of a stream.
    pub fn new(config: Config) -> Self {
        Self {
            when_full: config.when_full(),
            reset_at: config.rules().reset_at,
            since: 0,
            window_codes: 0,
            life: Life::default(),
            grace_earned: 0,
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
        let free = ENTRIES - usize::from(next_free);
        match self.when_full {
            WhenFull::Reset => usize::from(self.reset_at - next_free).min(free.saturating_sub(1)),
            _ if free > 0 => (free - 1) % WINDOW_CODES,
            _ if self.life.condemned => 0,
            _ => WINDOW_CODES - 1 - self.window_codes,
        }
    }

    /// Counts some of the quiet codes.
    pub(crate) fn skip(&mut self, next_free: Code, codes: usize) {
        if self.when_full == WhenFull::Adaptive && usize::from(next_free) == ENTRIES {
            self.window_codes += codes;
        }
    }

    /// The adaptive rule, for a dictionary with this many free entries.
    #[inline]
    pub(crate) fn adapt(&mut self, free: usize, offset: u64) -> bool {
        self.window_codes += usize::from(free == 0);
        if self.life.condemned && self.window_codes == CLEAR_DELAY {
            (self.since, self.window_codes, self.life) = (offset, 0, Life::default());
            return true;
        }
        if free % WINDOW_CODES == 1 || self.window_codes == WINDOW_CODES {
            self.judge(free, offset - self.since);
            (self.since, self.window_codes) = (offset, 0);
        }
        false
    }

    /// A window has ended, having covered so many bytes.
    fn judge(&mut self, free: usize, bytes: u64) {
        let life = &mut self.life;
        if free > 0 {
            life.fill_bytes += bytes;
            life.noisy_windows += usize::from(bytes < NOISE_BYTES);
            life.had_good_window |= bytes >= NOISE_BYTES;
        }
        if free == 1 {
            (life.grace, self.grace_earned) = match life.had_good_window {
                true => (0, 0),
                false => (self.grace_earned, MOST_GRACE.min(self.grace_earned + GRACE_STEP)),
            };
        }
        if free <= 1 {
            // Noise sets a bar so low that no window falls under it, so it has a rule of its own.
            let spoilt = life.noisy_windows >= SPOILING_WINDOWS && life.grace == 0;
            life.condemned = spoilt || free == 0 && WINDOWS_PER_FILL * bytes < life.fill_bytes;
            life.grace = life.grace.saturating_sub(1);
        }
    }
}
