//! How wide each code is. The framer and the unpacker share this, so they cannot disagree.

use crate::rules::{Rules, Z_GROUP};

#[derive(Clone, Debug)]
pub struct Widths {
    rules: Rules,
    width: u32,
    /// The entry that the next data code will start in the decoder's table.
    entry: u64,
    /// The codes since the last padding.
    grouped: u32,
}

impl Widths {
    pub fn new(rules: Rules) -> Self {
        Self {
            rules,
            width: rules.min_width().into(),
            entry: rules.first_free().into(),
            grouped: 0,
        }
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    /// Counts a data code, and returns the bits of padding that follow it.
    pub fn after_data(&mut self) -> u32 {
        // The next code may name the entry that this one has started.
        let outgrown = self.entry + u64::from(self.rules.early_change) >= 1 << self.width;
        self.entry += 1;
        self.grouped = (self.grouped + 1) % Z_GROUP;
        if !outgrown || self.width == self.rules.max_width.into() {
            return 0;
        }
        let padding = self.end_group();
        self.width += 1;
        padding
    }

    /// Counts a CLEAR, and returns the bits of padding that follow it.
    pub fn after_clear(&mut self) -> u32 {
        self.grouped += 1;
        let padding = self.end_group();
        *self = Self::new(self.rules);
        padding
    }

    fn end_group(&mut self) -> u32 {
        let missing = (Z_GROUP - std::mem::take(&mut self.grouped)) % Z_GROUP;
        if self.rules.z_framing { missing * self.width } else { 0 }
    }
}
