use super::token::Sample;
use crate::prelude::*;
use crate::stages::rows::RowCounter;
use lzwcam_model::Config;

/// The last sample of each channel, in registers. Those before the start of the packet or of the row count as 0.
#[block]
pub struct History {
    pub reset: Input<Bit>,
    pub push: Input<Bit>,
    pub sample: Input<Sample>,
    /// Of the channel that is next.
    pub earlier: Output<Sample>,
    row: Vec<RowCounter>,
    /// The oldest first, each with whether it counts.
    samples: Vec<DFF<Sample>>,
    counts: Vec<DFF<Bit>>,
    forgets: Wire<Bit>,
}

#[logic]
impl History {
    pub fn new(config: Config) -> Self {
        let (samples, channels) = config.samples().expect("the stage has samples");
        let row = config.row().map(|bytes| RowCounter::new(bytes / samples.width() as u32));
        let (samples, counts) = (several(channels.into()), several(channels.into()));
        Self { row: row.into_iter().collect(), samples, counts, ..Self::default() }
    }

    fn update(&mut self) {
        self.earlier.next = 0.into();
        if self.counts[0].q.val() {
            self.earlier.next = self.samples[0].q.val();
        }
        self.forgets.next = self.reset.val();
        for i in 0..self.row.len() {
            self.row[i].count.next = self.push.val();
            self.forgets.next = self.reset.val() || (self.push.val() && self.row[i].at_end.val());
        }
        if self.push.val() {
            for i in 0..self.samples.len() {
                self.samples[i].d.next = self.sample.val();
                self.counts[i].d.next = true;
            }
            for i in 1..self.samples.len() {
                self.samples[i - 1].d.next = self.samples[i].q.val();
                self.counts[i - 1].d.next = self.counts[i].q.val();
            }
        }
        for i in 0..self.counts.len() {
            if self.forgets.val() {
                self.counts[i].d.next = false;
            }
        }
    }
}
