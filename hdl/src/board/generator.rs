use super::beats::{Keep, WideBeat};
use crate::prelude::*;
use lzwcam_protocol::pattern::{BEAT_BITS, Shape};

/// Gives the link's pattern, a beat on every clock. A board that takes its format with each job gives the
/// pattern of bytes.
#[block]
pub struct Generator {
    pub reset: Input<Bit>,
    pub start: Input<Bit>,
    pub source: Source<WideBeat>,
    /// Changes after every 4096 beats.
    pub progress: Output<Bit>,
    mask: Fixed<Byte>,
    shift: Fixed<FieldWidth>,
    pace: Fixed<Byte>,
    whole: Fixed<Keep>,
    noise: DFF<Word<32>>,
    count: DFF<Word<{ BEAT_BITS + 1 }>>,
    valid: DFF<Bit>,
    value: Wire<Byte>,
    is_last: Wire<Bit>,
}

#[logic]
impl Generator {
    pub fn new(design: &Design) -> Self {
        let Shape { mask, lane, pace } = Shape::of(design.tied.unwrap_or_default());
        Self {
            mask: Fixed::of(mask),
            shift: Fixed::of(lane * BYTE_BITS),
            pace: Fixed::of(pace),
            whole: Fixed::mask(design.beat_bytes()[0] as u8),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.value.next = bits::<BYTE_BITS>(self.noise.q.val()) & PATTERN_ALPHABET_0;
        if bits::<1>(self.count.q.val() >> PATTERN_ALPHABET_BIT).any() {
            self.value.next = bits::<BYTE_BITS>(self.noise.q.val()) & PATTERN_ALPHABET_1;
        }
        self.is_last.next = bits::<1>(self.count.q.val() >> PATTERN_LAST_BIT).any();
        self.source.data.next.bytes =
            bits::<SAMPLE_BITS>(self.value.val() & self.mask.val()) << self.shift.val();
        self.source.data.next.keep = self.whole.val();
        self.source.data.next.last = self.is_last.val();
        self.source.valid.next = self.valid.q.val();
        self.progress.next = self.count.q.val().get_bit(12);

        if self.start.val() && !self.is_last.val() {
            self.valid.d.next = true;
        }
        if self.valid.q.val() && self.source.ready.val() {
            self.count.d.next = self.count.q.val() + 1;
            self.valid.d.next = !self.is_last.val();
            if bits::<BYTE_BITS>(self.count.q.val()) & self.pace.val() == self.pace.val() {
                self.noise.d.next = (self.noise.q.val() << BYTE_BITS)
                    | (((self.noise.q.val() >> PATTERN_TAP_0)
                        ^ (self.noise.q.val() >> PATTERN_TAP_1))
                        & LOW_BYTE);
            }
        }
        if self.reset.val() {
            self.noise.d.next = PATTERN_SEED;
            self.count.d.next = 1.into();
            self.valid.d.next = false;
        }
    }
}
