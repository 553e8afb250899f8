use super::Cell;
use super::input_fifo::InputFifo;
use super::output_fifo::OutputFifo;
use crate::design::Lanes;
use crate::prelude::*;
use crate::shared::dialect::DialectTable;
use crate::stages::flush::Flush;

/// One compressor, between a queue for its blocks and a queue for their segments.
#[block(Whole)] // So that yosys maps one lane, and copies it.
pub struct Lane {
    /// It takes effect a clock later, and wipes the CAM.
    pub reset: Input<Bit>,
    pub given: Vec<Input<Cell>>,
    pub push: Input<Bit>,
    pub has_margin: Output<Bit>,
    pub gets_turn: Input<Bit>,
    pub passes_turn: Output<Bit>,
    pub has_space: Input<Bit>,
    pub word: Vec<Output<Cell>>,
    pub giving: Output<Bit>,
    pub dropping: Output<Bit>,
    pub probe: Probes,
    /// Another lane has the stream's header.
    is_later: Fixed<Bit>,
    settings: Fixed<Settings>,
    rules: DialectTable,
    input_fifo: InputFifo,
    chain: AnyEngine,
    output_fifo: OutputFifo,
    halted: DFF<Bit>,
}

#[logic]
impl Lane {
    pub fn new(design: &Design, lanes: Lanes, number: usize) -> Self {
        let config = design.tied.unwrap_or_default();
        let settings = Settings {
            format: bits(config.format() as u8),
            min_code_size: bits(config.min_code_size()),
            early_change: config.early_change(),
            when_full: bits(config.when_full() as u8),
            ..Settings::default()
        };
        Self {
            settings: Fixed::new(settings),
            rules: DialectTable::new(design.bits),
            given: several(lanes.count() / 2),
            word: several(lanes.count()),
            is_later: Fixed::new(number > 0),
            input_fifo: InputFifo::new(lanes),
            chain: Flush::around((design.family().engine)(design)),
            output_fifo: OutputFifo::new(lanes, number == 0),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.halted.d.next = self.reset.val();
        self.input_fifo.reset.next = self.halted.q.val();
        self.input_fifo.push.next = self.push.val();
        self.has_margin.next = self.input_fifo.has_margin.val();
        for i in 0..self.given.len() {
            self.input_fifo.given[i].next = self.given[i].val();
        }

        self.chain.port.reset.next = self.halted.q.val();
        self.chain.port.wipe.next = self.halted.q.val();
        self.rules.settings.next = self.settings.val();
        self.chain.port.dialect.next = self.rules.dialect.val();
        self.chain.port.segment.next.resumed = self.is_later.val();
        Source::<Beat>::join(&mut self.input_fifo.source, &mut self.chain.port.work);
        Source::<Beat>::join(&mut self.chain.port.result, &mut self.output_fifo.sink);
        self.dropping.next = self.chain.port.dropping.val();

        self.output_fifo.reset.next = self.halted.q.val();
        self.output_fifo.gets_turn.next = self.gets_turn.val();
        self.passes_turn.next = self.output_fifo.passes_turn.val();
        self.output_fifo.has_space.next = self.has_space.val();
        self.giving.next = self.output_fifo.giving.val();
        for i in 0..self.word.len() {
            self.word[i].next = self.output_fifo.word[i].val();
        }

        Probes::link(&mut self.probe, &mut self.chain.port.probe);
        if self.reset.val() || self.halted.q.val() {
            self.probe.byte.next.valid = false;
            self.probe.search.next.valid = false;
            self.probe.insert.next.valid = false;
            self.probe.code.next.valid = false;
        }
    }
}
