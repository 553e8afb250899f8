use crate::prelude::*;
use crate::shared::widths::Widths;
use crate::shared::window::Window;

/// A code, or the reason why there is none.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Unpacked {
    pub code: Code,
    pub is_clear: Bit,
    /// The stream ends before this code does.
    pub cut: Bit,
    pub too_wide: Bit,
}

/// A code as it lies in the stream.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Taken {
    valid: Bit,
    /// It is valid, in a format that has CLEAR.
    may_clear: Bit,
    field: Code,
    width: Width,
    cut: Bit,
    /// How CLEAR would lie there.
    clear: Code,
}

/// Cuts the stream into codes, one on every clock.
///
/// Latency: three clocks. A change of width costs a clock, a CLEAR two, and padding one for each
/// code's worth. It runs on past the end of the stream, giving codes that are `cut`. When its input
/// pauses, it tries a code on the bytes that it has, and cuts it two clocks later if they were enough.
#[block]
pub struct Unpacker {
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub sink: Sink<Beat>,
    pub source: Source<Unpacked>,
    too_wide: Fixed<Width>,
    window: Window,
    widths: Widths,
    position: DFF<Width>,
    clearing: DFF<Bit>,
    /// The window has all of the next code.
    loaded: DFF<Bit>,
    /// On the last clock that code was only tried.
    tried: DFF<Bit>,
    taken: DFF<Taken>,
    is_clear: Wire<Bit>,
    /// The width is about to restart or grow.
    changing: Wire<Bit>,
    changed: Wire<Bit>,
    cutting: Wire<Bit>,
    sum: Wire<Word<5>>,
    last_bit: Wire<Word<5>>,
    aligned: Wire<Word<{ 2 * PAIR_BITS }>>,
    from_last_byte: Wire<Word<4>>,
    reversed: Wire<Code>,
}

#[logic]
impl Unpacker {
    pub fn new(bits: u8) -> Self {
        Self { too_wide: Fixed::of(bits + 1), ..Self::default() }
    }

    fn update(&mut self) {
        Sink::<Beat>::link(&mut self.sink, &mut self.window.sink);
        self.window.msb_first.next = self.dialect.val().msb_first;

        // A code's width depends on whether the one before it was CLEAR.
        self.is_clear.next =
            self.taken.q.val().may_clear && self.taken.q.val().field == self.taken.q.val().clear;
        self.changing.next = self.clearing.q.val() || self.widths.spent.val();
        self.changed.next = self.changing.val() && !self.widths.mid_group.val();
        self.cutting.next = self.source.ready.val()
            && self.loaded.q.val()
            && !self.is_clear.val()
            && !self.changed.val();
        self.widths.dialect.next = self.dialect.val();
        self.widths.count.next = self.cutting.val();
        self.widths.widen.next = self.changed.val() && !self.is_clear.val();
        self.widths.restart.next =
            self.reset.val() || (self.changed.val() && self.clearing.q.val());

        self.sum.next = bits::<5>(self.position.q.val()) + bits::<5>(self.widths.width.val());
        self.last_bit.next = self.sum.val() - 1;
        self.from_last_byte.next =
            self.window.present.val() >> self.last_bit.val().get_bits::<2>(3);
        self.aligned.next = self.window.stream.val() >> self.position.q.val();
        self.window.slide.next = self.cutting.val() && self.sum.val().get_bit(4);
        self.tried.d.next = self.source.ready.val()
            && self.window.begun.val()
            && !self.loaded.q.val()
            && !self.changed.val();
        self.loaded.d.next = self.window.filling.val()
            || (self.tried.q.val()
                && !self.taken.q.val().cut
                && !self.loaded.q.val()
                && !self.changed.val());
        if self.cutting.val() {
            self.position.d.next = bits::<4>(self.sum.val());
        }
        if self.changed.val() {
            self.clearing.d.next = false;
        }
        if self.source.ready.val() {
            self.taken.d.next.valid = self.cutting.val() && !self.changing.val();
            self.taken.d.next.may_clear =
                self.cutting.val() && !self.changing.val() && self.dialect.val().has_clear;
            self.taken.d.next.field =
                bits::<CODE_BITS>(self.aligned.val()) & self.widths.mask.val();
            self.taken.d.next.width = self.widths.width.val();
            self.taken.d.next.cut = !self.from_last_byte.val().get_bit(0);
            self.taken.d.next.clear = self.dialect.val().clear;
            if self.dialect.val().msb_first {
                // These formats have 8-bit literals, so CLEAR is the ninth bit from the code's end.
                self.taken.d.next.clear =
                    (self.widths.mask.val() ^ (self.widths.mask.val() >> 1)) >> BYTE_BITS;
            }
            if self.is_clear.val() {
                self.clearing.d.next = true;
            }
        }

        for i in 0..CODE_BITS {
            self.reversed.next = self
                .reversed
                .val()
                .replace_bit(i, self.taken.q.val().field.get_bit(CODE_BITS - 1 - i));
        }
        self.source.valid.next = self.taken.q.val().valid;
        self.source.data.next.code = self.taken.q.val().field;
        if self.dialect.val().msb_first {
            self.source.data.next.code =
                self.reversed.val() >> (bits::<2>(MAX_WIDTH) - bits::<2>(self.taken.q.val().width));
        }
        self.source.data.next.is_clear = self.is_clear.val();
        self.source.data.next.cut = self.taken.q.val().cut;
        self.source.data.next.too_wide = self.taken.q.val().width == self.too_wide.val();

        if self.reset.val() {
            self.taken.d.next.valid = false;
            self.taken.d.next.may_clear = false;
            self.clearing.d.next = false;
            self.loaded.d.next = false;
            self.tried.d.next = false;
            self.position.d.next = 0.into();
            if self.dialect.val().z_framing {
                self.position.d.next = BYTE_WIDTH;
            }
        }
    }
}
