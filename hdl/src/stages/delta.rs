//! The delta stage: differences before the compressor, and sums after the decompressor.

use super::rows::RowCounter;
use crate::prelude::*;
use lzwcam_protocol::Direction;

pub fn around(design: &Design, inner: AnyEngine) -> AnyEngine {
    let Some((distance, row)) = design.tied.and_then(|it| Some((it.delta()?, it.row()))) else {
        return inner;
    };
    let [differences, sums] = [Direction::Compress, Direction::Decompress].map(|way| {
        only_if(design.core.directions().contains(&way), || Differ::new(distance, row, way))
    });
    engine!(Delta { inner, differences, sums, ..Delta::default() })
}

/// Takes from each byte the one that came a fixed number before it, or adds that back. The history
/// is in registers, and is zeros at the start of a packet and of a row.
///
/// Latency: one clock; its output is a skid buffer. It takes a beat on every clock.
#[block]
struct Differ {
    reset: Input<Bit>,
    decompress: Input<Bit>,
    sink: Sink<Beat>,
    source: Source<Beat>,
    /// It is the decompressor's. Packets of the other direction pass unchanged.
    adds: Fixed<Bit>,
    beats: Skid<Beat>,
    row: Vec<RowCounter>,
    /// The plain bytes, the oldest first.
    history: Vec<DFF<Byte>>,
    idle: DFF<Bit>,
    taken: Wire<Bit>,
    forgets: Wire<Bit>,
    given: Wire<Byte>,
    plain: Wire<Byte>,
    result: Wire<Byte>,
}

#[logic]
impl Differ {
    fn new(distance: u8, row: Option<u32>, direction: Direction) -> Self {
        Self {
            adds: Fixed::new(direction == Direction::Decompress),
            row: row.map(RowCounter::new).into_iter().collect(),
            history: several(distance.into()),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.idle.d.next = self.decompress.val() != self.adds.val();
        Sink::<Beat>::link(&mut self.sink, &mut self.beats.sink);
        Source::<Beat>::link(&mut self.source, &mut self.beats.source);
        self.taken.next = self.sink.valid.val()
            && self.beats.sink.ready.val()
            && self.sink.data.val().keep.get_bit(0)
            && !self.idle.q.val();
        self.forgets.next = self.reset.val();
        for i in 0..self.row.len() {
            self.row[i].count.next = self.taken.val();
            self.forgets.next = self.reset.val() || self.row[i].at_end.val();
        }

        self.given.next = bits::<BYTE_BITS>(self.sink.data.val().bytes);
        self.result.next = self.given.val() - self.history[0].q.val();
        self.plain.next = self.given.val();
        if self.adds.val() {
            self.result.next = self.given.val() + self.history[0].q.val();
            self.plain.next = self.given.val() + self.history[0].q.val();
        }
        self.beats.sink.data.next.bytes = ((self.sink.data.val().bytes >> BYTE_BITS) << BYTE_BITS)
            | bits::<PAIR_BITS>(self.result.val());

        for i in 0..self.history.len() {
            self.history[i].d.next = self.plain.val();
        }
        for i in 1..self.history.len() {
            self.history[i - 1].d.next = self.history[i].q.val();
        }
        for i in 0..self.history.len() {
            if self.forgets.val() {
                self.history[i].d.next = 0.into();
            }
            if !self.taken.val() && !self.reset.val() {
                self.history[i].d.next = self.history[i].q.val();
            }
        }
    }
}

/// Takes differences on the way into a compressor, and adds them up on the way out of a decompressor.
#[block]
struct Delta {
    port: EnginePort,
    inner: AnyEngine,
    differences: Vec<Differ>,
    sums: Vec<Differ>,
}

#[logic]
impl Delta {
    fn update(&mut self) {
        EnginePort::link(&mut self.port, &mut self.inner.port);
        for i in 0..self.differences.len() {
            self.differences[i].decompress.next = self.port.decompress.val();
            Sink::<Beat>::link(&mut self.port.work, &mut self.differences[i].sink);
            Source::<Beat>::join(&mut self.differences[i].source, &mut self.inner.port.work);
        }
        for i in 0..self.sums.len() {
            self.sums[i].decompress.next = self.port.decompress.val();
            Source::<Beat>::join(&mut self.inner.port.result, &mut self.sums[i].sink);
            Source::<Beat>::link(&mut self.port.result, &mut self.sums[i].source);
        }
    }
}
