use crate::prelude::*;
use lzwcam_model::Format;
use lzwcam_model::rules::{self, Z_BLOCK_MODE, Z_MAX_BITS};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Stage {
    FirstBeat,
    ZFlags,
    /// The stages behind, still in reset, load the dialect.
    Settled,
    Open,
}

/// The dialect that a `.Z` header's third byte announces. Combinational.
#[block]
struct ZFlags {
    flags: Input<Byte>,
    known: Output<Bit>,
    dialect: Output<Dialect>,
    max_bits: Vec<Fixed<Byte>>,
    row: Vec<Fixed<Dialect>>,
}

#[logic]
impl ZFlags {
    pub fn new(bits: u8) -> Self {
        let rows =
            Z_MAX_BITS.flat_map(|max| rules::row(Format::Z, bits).with_z_flags(Z_BLOCK_MODE | max));
        Self {
            max_bits: Z_MAX_BITS.map(Fixed::of).collect(),
            row: rows.map(|rules| Fixed::new(rules.into())).collect(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.known.next = false;
        self.dialect.next = self.row[0].val();
        for i in 0..self.row.len() {
            if (self.flags.val() & Z_WIDTH_MASK) == self.max_bits[i].val() {
                self.known.next = true;
                self.dialect.next = self.row[i].val();
            }
        }
    }
}

/// Settles the dialect from a stream's first bytes: a `.Z` header, or the CLEAR of an old-style TIFF.
///
/// That takes two clocks, or three for `.Z`, and then beats pass with no latency. It takes the magic
/// number, and leaves the header's third byte for the unpacker to skip. After a bad header it gives
/// an empty last beat.
#[block]
pub struct Opener {
    pub reset: Input<Bit>,
    pub assumed: Input<Dialect>,
    pub sink: Sink<Beat>,
    pub source: Source<Beat>,
    pub dialect: Output<Dialect>,
    /// The reset for the stages behind.
    pub waiting: Output<Bit>,
    pub refused: Output<Bit>,
    z_flags: ZFlags,
    stage: DFF<Stage>,
    closed: DFF<Bit>,
    bad_header: DFF<Bit>,
    old_style: DFF<Bit>,
    no_blocks: DFF<Bit>,
    max_width: DFF<Width>,
    last_code: DFF<Code>,
    first: Wire<Byte>,
}

#[logic]
impl Opener {
    pub fn new(bits: u8) -> Self {
        Self { z_flags: ZFlags::new(bits), ..Self::default() }
    }

    fn update(&mut self) {
        self.first.next = bits::<BYTE_BITS>(self.sink.data.val().bytes);
        self.z_flags.flags.next = self.first.val();
        self.waiting.next = self.closed.q.val();
        self.refused.next = self.bad_header.q.val();
        self.sink.ready.next = (self.source.ready.val() && !self.closed.q.val())
            || (self.stage.q.val() == Stage::FirstBeat && self.assumed.val().z_framing);
        self.source.valid.next = self.sink.valid.val() || self.bad_header.q.val();
        self.source.data.next = self.sink.data.val();
        if self.bad_header.q.val() {
            self.source.data.next.keep = 0.into();
            self.source.data.next.last = true;
        }

        self.dialect.next = self.assumed.val();
        self.dialect.next.max_width = self.max_width.q.val();
        self.dialect.next.last_code = self.last_code.q.val();
        if self.old_style.q.val() {
            self.dialect.next.msb_first = false;
            self.dialect.next.early_change = false;
        }
        if self.no_blocks.q.val() {
            self.dialect.next.has_clear = false;
            self.dialect.next.first_free = self.assumed.val().first_free & EVEN_CODES;
        }

        match self.stage.q.val() {
            Stage::FirstBeat => {
                self.max_width.d.next = self.assumed.val().max_width;
                self.last_code.d.next = self.assumed.val().last_code;
                self.no_blocks.d.next = false;
                self.old_style.d.next = self.assumed.val().may_be_old_style
                    && self.first.val() == 0
                    && self.sink.data.val().bytes.get_bit(8);
                if self.sink.valid.val() {
                    self.stage.d.next = Stage::Settled;
                    if self.assumed.val().z_framing {
                        self.stage.d.next = Stage::ZFlags;
                        self.bad_header.d.next =
                            self.sink.data.val().bytes != Z_MAGIC || self.sink.data.val().last;
                    }
                }
            }
            Stage::ZFlags => {
                if self.bad_header.q.val() {
                    self.stage.d.next = Stage::Settled;
                } else if self.sink.valid.val() {
                    self.stage.d.next = Stage::Settled;
                    self.max_width.d.next = self.z_flags.dialect.val().max_width;
                    self.last_code.d.next = self.z_flags.dialect.val().last_code;
                    self.no_blocks.d.next = !(self.first.val() & Z_BLOCK_FLAG).any();
                    self.bad_header.d.next =
                        !self.sink.data.val().keep.get_bit(0) || !self.z_flags.known.val();
                }
            }
            Stage::Settled => {
                self.stage.d.next = Stage::Open;
                self.closed.d.next = false;
            }
            Stage::Open => {}
        }
        if self.reset.val() {
            self.stage.d.next = Stage::FirstBeat;
            self.closed.d.next = true;
            self.bad_header.d.next = false;
        }
    }
}
