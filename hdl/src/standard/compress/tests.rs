//! The policies put a CLEAR in only two places of a padding group. Here the framer is told directly.

use super::framer::{Field, Framer};
use super::matcher::Match;
use super::packer::Packer;
use crate::prelude::*;
use lzwcam_model::Config;
use lzwcam_testkit::{inputs::noise, peers};

/// The stages behind a matcher.
#[block]
struct BackEnd {
    reset: Input<Bit>,
    framer: Framer,
    packer: Packer,
}

#[logic]
impl BackEnd {
    fn update(&mut self) {
        Source::<Field>::join(&mut self.framer.source, &mut self.packer.sink);
    }

    fn settle(&mut self, clock: bool) {
        self.clock.next = clock.into();
        self.update_all();
        while self.has_changed() {
            self.update_all();
        }
    }
}

/// A `.Z` stream of one code for each byte, with a CLEAR after so many.
fn stream(plain: &[u8], before_clear: usize) -> Vec<u8> {
    let (mut back, mut sent, mut stream) = (BackEnd::default(), 0, Vec::new());
    back.framer = Framer::new(CODE_BITS as u8);
    back.framer.dialect.next = Config::default().rules().into();
    for clock in 0..3 * plain.len() + 100 {
        back.reset.next = clock == 0;
        back.packer.source.ready.next = clock % 3 != 0;
        back.framer.sink.valid.next = sent < plain.len();
        back.framer.sink.data.next = Match {
            code: bits(plain[sent % plain.len()]),
            has_code: true,
            then_clear: sent + 1 == before_clear,
            then_end: sent + 1 == plain.len(),
        };
        back.settle(false);
        sent += usize::from(back.framer.sink.valid.val() && back.framer.sink.ready.val());
        if back.packer.source.valid.val() && back.packer.source.ready.val() {
            let Beat { bytes, keep, last, .. } = back.packer.source.data.val();
            stream.extend(&bytes.get().to_le_bytes()[..keep.get().count_ones() as usize]);
            if last {
                return stream;
            }
        }
        back.settle(true);
    }
    panic!("the stream does not end");
}

#[test]
fn a_clear_is_padded_in_each_place_of_a_group_at_each_width() {
    for first_of_width in [0, 256, 768, 1792] {
        for before_clear in first_of_width + 8..first_of_width + 16 {
            let plain = noise(1, before_clear + 20, u8::MAX);
            peers::assert_restored(Config::default(), &stream(&plain, before_clear), &plain);
        }
    }
}
