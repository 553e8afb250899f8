//! How wide each code is. The packer and the unpacker share this, so they cannot disagree.

use crate::rules::{Rules, Z_GROUP};

/// Follows the size of the decoder's table, which gains an entry with every data code but the first.
#[derive(Clone, Debug)]
pub struct Widths {
    rules: Rules,
    width: u32,
    /// The data codes that this width has in all, and those that have passed.
    quota: u64,
    passed: u64,
}

impl Widths {
    pub fn new(rules: Rules) -> Self {
        let width = u32::from(rules.min_width());
        let taken = u64::from(rules.first_free()) + u64::from(rules.early_change) - 1;
        let quota = if rules.fixed_width { u64::MAX } else { (1 << width) - taken };
        Self { rules, width, quota, passed: 0 }
    }

    #[inline]
    pub fn width(&self) -> u32 {
        self.width
    }

    /// Counts a data code, and returns the bits of padding that follow it.
    #[inline]
    pub fn after_data(&mut self) -> u32 {
        self.passed += 1;
        if self.passed == self.quota { self.widen() } else { 0 }
    }

    /// The data codes that can pass before one that changes the width.
    #[inline]
    pub fn steady(&self) -> u64 {
        if self.width > self.rules.bits.into() {
            0
        } else {
            self.quota.wrapping_sub(self.passed + 1)
        }
    }

    /// Counts that many data codes, or fewer.
    #[inline]
    pub fn skip(&mut self, codes: u64) {
        self.passed += codes;
    }

    /// Counts a CLEAR, and returns the bits of padding that follow it.
    pub fn after_clear(&mut self) -> u32 {
        self.passed += 1;
        let padding = self.padding();
        *self = Self::new(self.rules);
        padding
    }

    #[cold]
    fn widen(&mut self) -> u32 {
        if self.width == u32::from(self.rules.max_width) {
            return 0;
        }
        let padding = self.padding();
        (self.quota, self.passed) = (1 << self.width, 0);
        self.width += 1;
        padding
    }

    fn padding(&self) -> u32 {
        if !self.rules.z_framing {
            return 0;
        }
        (self.passed.next_multiple_of(Z_GROUP.into()) - self.passed) as u32 * self.width
    }
}
