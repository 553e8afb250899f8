//! From the `cfg_` ports to a format's row of rules.

use crate::basics::*;
use crate::blocks::fixed::Fixed;
use lzwcam_model::rules::{self, GIF_CODE_SIZES, Rules};
use lzwcam_model::{Format, WhenFull};

/// The `cfg_` ports. A value that the format does not allow stands for its default.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    /// A [`Format`].
    pub format: FormatCode,
    /// For GIF.
    pub min_code_size: Width,
    /// For PDF.
    pub early_change: Bit,
    /// A [`WhenFull`]. A decompressor ignores it.
    pub when_full: PolicyCode,
    /// For the codec.
    pub decompress: Bit,
    /// For the board, which makes a segment of each packet.
    pub resumed: Bit,
    /// Likewise.
    pub goes_on: Bit,
}

/// The place of an engine's output in its stream. All zeros is the whole stream.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Segment {
    /// Another came before it, so it has no header.
    pub resumed: Bit,
    /// Another comes after it, so it ends in CLEAR and not in EOI.
    pub goes_on: Bit,
}

/// The model's [`Rules`], in the form that the stages use.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Dialect {
    pub z_framing: Bit,
    pub msb_first: Bit,
    pub has_clear: Bit,
    pub has_eoi: Bit,
    pub early_change: Bit,
    pub may_be_old_style: Bit,
    /// The bits that a literal may have.
    pub literal_mask: Code,
    pub clear: Code,
    pub first_free: Code,
    pub min_width: Width,
    /// The bits of the first code.
    pub min_mask: Code,
    pub max_width: Width,
    pub last_code: Code,
    pub any_policy: Bit,
    pub adapts: Bit,
    pub resets: Bit,
    /// Two codes before the one at which `reset` clears.
    pub reset_notice: Code,
}

impl From<Rules> for Dialect {
    fn from(rules: Rules) -> Self {
        Self {
            z_framing: rules.z_framing,
            msb_first: rules.msb_first,
            has_clear: rules.has_clear,
            has_eoi: rules.has_eoi,
            early_change: rules.early_change,
            may_be_old_style: rules.may_be_old_style,
            literal_mask: bits(rules.literals() - 1),
            clear: bits(rules.literals()),
            first_free: bits(rules.first_free()),
            min_width: bits(rules.min_width()),
            min_mask: Word::new((1 << rules.min_width()) - 1),
            max_width: bits(rules.max_width),
            last_code: bits(rules.entries - 1),
            any_policy: rules.policies.len() > 1,
            adapts: rules.policies[0] == WhenFull::Adaptive,
            resets: rules.policies[0] == WhenFull::Reset,
            reset_notice: bits(rules.reset_at - 2),
        }
    }
}

/// Looks up the model's rows. Combinational.
#[block]
pub struct DialectTable {
    pub settings: Input<Settings>,
    pub dialect: Output<Dialect>,
    format: Vec<Fixed<Dialect>>,
    /// From a code size of 1, up to the usual one.
    gif: Vec<Fixed<Dialect>>,
    usual_gif: Fixed<Dialect>,
    of_gif: Wire<Dialect>,
    row: Wire<Dialect>,
}

#[logic]
impl DialectTable {
    pub fn new(bits: u8) -> Self {
        let gif = |literal_bits| {
            let mut rules = rules::row(Format::Gif, bits);
            rules.literal_bits = literal_bits;
            Fixed::new(rules.into())
        };
        // GIF's own row is left like the first, so that it makes no logic.
        let own = |&format| if format == Format::Gif { Format::SELECTABLE[0] } else { format };
        let row = |format| Fixed::new(rules::row(format, bits).into());
        let (smallest, usual) = GIF_CODE_SIZES.into_inner();
        Self {
            format: Format::SELECTABLE.iter().map(own).map(row).collect(),
            gif: (smallest..usual).map(gif).collect(),
            usual_gif: gif(usual),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.of_gif.next = self.usual_gif.val();
        for i in 0..self.gif.len() {
            if self.settings.val().min_code_size == i + 1 {
                self.of_gif.next = self.gif[i].val();
            }
        }
        self.row.next = self.format[0].val();
        for i in 1..self.format.len() {
            if self.settings.val().format == i {
                self.row.next = self.format[i].val();
            }
        }
        if self.settings.val().format == FORMAT_GIF {
            self.row.next = self.of_gif.val();
        }
        self.dialect.next = self.row.val();
        if self.settings.val().format == FORMAT_PDF {
            self.dialect.next.early_change = self.settings.val().early_change;
        }
        if self.row.val().any_policy && self.settings.val().when_full.any() {
            self.dialect.next.adapts = self.settings.val().when_full == POLICY_ADAPTIVE;
            self.dialect.next.resets = self.settings.val().when_full == POLICY_RESET;
        }
    }
}
