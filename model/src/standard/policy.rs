//! When the encoder clears its dictionary.

use crate::{Config, WhenFull};

/// The adaptive policy judges a dictionary by this many codes at a time.
pub const WINDOW_CODES: usize = 256;
/// The CLEAR comes this many codes after the window that called for it, which gives the hardware
/// time to decide without a stall.
pub const CLEAR_DELAY: usize = 3;
/// A window that covers fewer bytes than this has met noise.
pub const NOISE_BYTES: u64 = 320;
/// Each fill in a row that is all noise earns the next so many more windows of life. That spares
/// endless noise most of its sweeps, and costs the text that follows a small share of the noise.
pub const GRACE_STEP: u32 = 2;
/// The most windows that can be earned.
pub const MOST_GRACE: u32 = 126;

/// About this many windows of codes fill a dictionary: 3, 7 or 15. So a window that covers less than
/// this share of the bytes that filled it does worse than a new dictionary would, with no division.
pub const fn windows_per_fill(bits: u8) -> u64 {
    (1 << bits) / WINDOW_CODES as u64 - 1
}

/// So many windows of noise in its fill spoil a dictionary: 1, 2 or 3.
pub const fn spoiling_windows(bits: u8) -> usize {
    bits as usize - 9
}

/// The state of a [`WhenFull`] policy.
#[derive(Clone, Debug)]
pub(crate) struct Policy {
    when_full: WhenFull,
    bits: u8,
    reset_at: u64,
    /// The input offset at which the current window began.
    since: u64,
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
            bits: config.bits(),
            reset_at: config.rules().reset_at.into(),
            since: 0,
            life: Life::default(),
            grace_earned: 0,
        }
    }

    /// Whether CLEAR follows the code of a string that ended at `offset`. `next_code` is the code for the
    /// next string, and counts on when the dictionary is full.
    pub fn clears(&mut self, next_code: u64, offset: u64) -> bool {
        match self.when_full {
            WhenFull::Freeze | WhenFull::Replace => false,
            WhenFull::Reset => next_code == self.reset_at,
            WhenFull::Adaptive => self.adapt(next_code as i64 - (1 << self.bits), offset),
        }
    }

    /// The adaptive rule. `excess` is -1 for the dictionary's last entry, and counts on from there.
    pub fn adapt(&mut self, excess: i64, offset: u64) -> bool {
        let in_window = excess.rem_euclid(WINDOW_CODES as i64) as usize + 1;
        if self.life.condemned && in_window == CLEAR_DELAY {
            (self.since, self.life) = (offset, Life::default());
            return true;
        }
        if in_window == WINDOW_CODES {
            self.judge(excess, offset - self.since);
            self.since = offset;
        }
        false
    }

    /// A window has ended, having covered so many bytes.
    fn judge(&mut self, excess: i64, bytes: u64) {
        let life = &mut self.life;
        if excess < 0 {
            life.fill_bytes += bytes;
            life.noisy_windows += usize::from(bytes < NOISE_BYTES);
            life.had_good_window |= bytes >= NOISE_BYTES;
        }
        if excess == -1 {
            (life.grace, self.grace_earned) = match life.had_good_window {
                true => (0, 0),
                false => (self.grace_earned, MOST_GRACE.min(self.grace_earned + GRACE_STEP)),
            };
        }
        if excess >= -1 {
            // Noise sets a bar so low that no window falls under it, so it has a rule of its own.
            let spoilt = life.noisy_windows >= spoiling_windows(self.bits) && life.grace == 0;
            let worn = excess >= 0 && windows_per_fill(self.bits) * bytes < life.fill_bytes;
            life.condemned = spoilt || worn;
            life.grace = life.grace.saturating_sub(1);
        }
    }
}
