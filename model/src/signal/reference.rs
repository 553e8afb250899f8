//! A sample's class and field, in the plain steps of the specification.

use super::{Fields, Signal, Split, Splitter, k_of};
use std::collections::VecDeque;

/// Each history has the latest first.
#[derive(Clone, Debug)]
pub struct Plain {
    signal: Signal,
    samples: VecDeque<i64>,
    differences: VecDeque<i64>,
    levels: VecDeque<i64>,
}

fn length(folded: u32) -> u32 {
    u32::BITS - folded.leading_zeros()
}

impl Plain {
    /// The low W bits, as a signed number.
    fn wrapped(&self, value: i64) -> i64 {
        let spare = i64::BITS - self.signal.width();
        value << spare >> spare
    }

    fn last_of_channel(&self) -> i64 {
        self.samples[usize::from(self.signal.channels) - 1]
    }

    fn prediction(&self) -> i64 {
        let weights = self.signal.predictor.into_iter().zip(self.signal.distances());
        let terms = weights.map(|(weight, back)| i64::from(weight) * self.differences[back - 1]);
        (4 + terms.sum::<i64>()) >> 3
    }

    fn earlier_level(&self) -> i64 {
        self.levels[self.signal.lag() - 1]
    }

    fn k(&self) -> u32 {
        k_of(self.earlier_level() as u32, self.signal.width())
    }

    fn field_width(&self, class: u8) -> u32 {
        [self.k(), self.k(), self.k() + 1, self.signal.width()][usize::from(class)]
    }

    fn learn(&mut self, sample: i64, difference: i64, folded: u32) {
        let earlier = self.earlier_level();
        let level = earlier + ((16 * i64::from(length(folded)) - earlier) >> 3);
        let histories = [&mut self.samples, &mut self.differences, &mut self.levels];
        for (history, latest) in histories.into_iter().zip([sample, difference, level]) {
            history.pop_back();
            history.push_front(latest);
        }
    }
}

impl Splitter for Plain {
    fn new(signal: Signal) -> Self {
        let channels = usize::from(signal.channels);
        Self {
            signal,
            samples: vec![0; channels].into(),
            differences: vec![0; 3 * channels].into(),
            levels: vec![8 * i64::from(signal.width()); signal.lag()].into(),
        }
    }

    fn split(&mut self, samples: &[u8], splits: &mut Vec<Split>) {
        for bytes in samples.chunks(self.signal.number.width()) {
            let sample = i64::from(self.signal.number.read(bytes) >> self.signal.zero_bits);
            let difference = self.wrapped(sample - self.last_of_channel());
            let residual = self.wrapped(difference - self.prediction());
            let folded = if residual < 0 { -2 * residual - 1 } else { 2 * residual } as u32;
            let class = length(folded).saturating_sub(self.k()).min(3) as u8;
            let width = self.field_width(class);
            let field = (u64::from(folded) % (1 << width)) as u32;
            splits.push(Split::new(class.into(), field, width));
            self.learn(sample, difference, folded);
        }
    }

    fn join(&mut self, classes: &[u8], fields: &mut Fields<'_>, samples: &mut Vec<u8>) {
        for &class in classes {
            let width = self.field_width(class);
            let Some(field) = fields.take(width) else { return };
            let folded = if class == 1 || class == 2 { field | 1 << width } else { field };
            let half = i64::from(folded / 2);
            let residual = if folded % 2 == 1 { -half - 1 } else { half };
            let difference = self.wrapped(residual + self.prediction());
            let sample = self.wrapped(self.last_of_channel() + difference);
            samples.extend(self.signal.number.write((sample << self.signal.zero_bits) as u32));
            self.learn(sample, difference, folded);
        }
    }
}
