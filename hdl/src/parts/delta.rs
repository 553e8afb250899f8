//! The delta stage: differences before the compressor, and sums after the decompressor.

use crate::prelude::*;
use lzwcam_link::Direction;
use lzwcam_model::Config;

type Place = Word<{ u32::BITS as usize }>;

/// Counts the bytes of a row.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
struct RowCounter {
    clock: Input<Clock>,
    reset: Input<Bit>,
    count: Input<Bit>,
    /// The next byte is its row's last.
    at_end: Output<Bit>,
    last_but_one: Fixed<Place>,
    mask: Fixed<Place>,
    one_long: Fixed<Bit>,
    place: DFF<Place>,
    ending: DFF<Bit>,
    about: About<Self>,
}

impl RowCounter {
    fn new(row: u32) -> Self {
        Self {
            last_but_one: Fixed::of(row.saturating_sub(2)),
            mask: Fixed::of(u64::from(row).next_power_of_two() - 1),
            one_long: Fixed::new(row == 1),
            ..Self::default()
        }
    }
}

impl Logic for RowCounter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, ending);
        self.at_end.next = self.ending.q.val();
        if self.count.val() {
            self.place.d.next = (self.place.q.val() + 1) & self.mask.val();
            self.ending.d.next = self.place.q.val() == self.last_but_one.val();
        }
        if self.reset.val() || (self.count.val() && self.ending.q.val()) {
            self.place.d.next = 0.into();
            self.ending.d.next = self.one_long.val();
        }
    }
}

/// Takes from each byte the one that came a fixed number before it, or adds that back. The history
/// is in registers, and is zeros at the start of a packet and of a row.
///
/// Latency: one clock; its output is a skid buffer. It takes a beat on every clock.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
struct Delta {
    clock: Input<Clock>,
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
    plain: Wire<Byte>,
    result: Wire<Byte>,
    about: About<Self>,
}

impl Delta {
    fn new(distance: u8, row: Option<u32>, direction: Direction) -> Self {
        Self {
            adds: Fixed::new(direction == Direction::Decompress),
            row: row.map(RowCounter::new).into_iter().collect(),
            history: several(distance.into()),
            ..Self::default()
        }
    }
}

impl Logic for Delta {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, beats);
        dff_setup!(self, clock, idle);
        self.idle.d.next = self.decompress.val() != self.adds.val();
        self.beats.reset.next = self.reset.val();
        Sink::<Beat>::link(&mut self.sink, &mut self.beats.sink);
        Source::<Beat>::link(&mut self.source, &mut self.beats.source);
        self.taken.next = self.sink.valid.val()
            && self.beats.sink.ready.val()
            && self.sink.data.val().keep.get_bit(0)
            && !self.idle.q.val();
        self.forgets.next = self.reset.val();
        for i in 0..self.row.len() {
            self.row[i].clock.next = self.clock.val();
            self.row[i].reset.next = self.reset.val();
            self.row[i].count.next = self.taken.val();
            self.forgets.next = self.reset.val() || self.row[i].at_end.val();
        }

        self.plain.next = bits::<BYTE_BITS>(self.sink.data.val().bytes);
        self.result.next = bits::<BYTE_BITS>(self.sink.data.val().bytes) - self.history[0].q.val();
        if self.adds.val() {
            self.result.next =
                bits::<BYTE_BITS>(self.sink.data.val().bytes) + self.history[0].q.val();
            self.plain.next =
                bits::<BYTE_BITS>(self.sink.data.val().bytes) + self.history[0].q.val();
        }
        self.beats.sink.data.next.bytes = ((self.sink.data.val().bytes >> BYTE_BITS) << BYTE_BITS)
            | bits::<PAIR_BITS>(self.result.val());

        for i in 0..self.history.len() {
            self.history[i].clock.next = self.clock.val();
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

/// The place of a delta stage. In a design that has none there, it is only wires.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct DeltaPlace {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub decompress: Input<Bit>,
    pub sink: Sink<Beat>,
    pub source: Source<Beat>,
    delta: Vec<Delta>,
    about: About<Self>,
}

impl DeltaPlace {
    /// `config` is that of a core that works in this direction.
    pub fn new(config: Option<Config>, direction: Direction) -> Self {
        let delta = config.and_then(|it| Some(Delta::new(it.delta()?, it.row(), direction)));
        Self { delta: delta.into_iter().collect(), ..Self::default() }
    }
}

impl Logic for DeltaPlace {
    #[hdl_gen]
    fn update(&mut self) {
        self.source.data.next = self.sink.data.val();
        self.source.valid.next = self.sink.valid.val();
        self.sink.ready.next = self.source.ready.val();
        for i in 0..self.delta.len() {
            self.delta[i].clock.next = self.clock.val();
            self.delta[i].reset.next = self.reset.val();
            self.delta[i].decompress.next = self.decompress.val();
            Sink::<Beat>::link(&mut self.sink, &mut self.delta[i].sink);
            Source::<Beat>::link(&mut self.source, &mut self.delta[i].source);
        }
    }
}
