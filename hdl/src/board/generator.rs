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
    /// For a core that takes several samples on a clock, all of the beat.
    pub all_lanes: Output<Wide>,
    /// Changes after every 4096 beats.
    pub progress: Output<Bit>,
    mask: Fixed<Byte>,
    shift: Fixed<FieldWidth>,
    lane_shift: Vec<Fixed<Byte>>,
    pace: Fixed<Byte>,
    whole: Fixed<Keep>,
    noise: DFF<Word<32>>,
    count: DFF<Word<{ BEAT_BITS + 1 }>>,
    valid: DFF<Bit>,
    value: Wire<Byte>,
    alphabet: Wire<Byte>,
    is_last: Wire<Bit>,
}

#[logic]
impl Generator {
    pub fn new(design: &Design) -> Self {
        let config = design.tied.unwrap_or_default();
        let (Shape { mask, shift, pace }, width) = (Shape::of(config), config.sample_bytes());
        Self {
            mask: Fixed::of(mask),
            shift: Fixed::of(shift),
            lane_shift: (0..design.per_clock)
                .map(|lane| Fixed::of(lane * BYTE_BITS * width + shift))
                .collect(),
            pace: Fixed::of(pace),
            whole: Fixed::mask(width as u8),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.value.next = bits::<BYTE_BITS>(self.noise.q.val()) & PATTERN_ALPHABET_0;
        if bits::<1>(self.count.q.val() >> PATTERN_ALPHABET_BIT).any() {
            self.value.next = bits::<BYTE_BITS>(self.noise.q.val()) & PATTERN_ALPHABET_1;
        }
        self.alphabet.next = PATTERN_ALPHABET_0 & self.mask.val();
        if bits::<1>(self.count.q.val() >> PATTERN_ALPHABET_BIT).any() {
            self.alphabet.next = PATTERN_ALPHABET_1 & self.mask.val();
        }
        self.all_lanes.next = 0.into();
        for i in 0..self.lane_shift.len() {
            self.all_lanes.next = self.all_lanes.val()
                | ((self.noise.q.val().get_bits::<BYTE_BITS>(BYTE_BITS * i) & self.alphabet.val())
                    .get_bits::<WIDE_BITS>(0)
                    << self.lane_shift[i].val());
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
