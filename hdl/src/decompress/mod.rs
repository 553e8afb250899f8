//! The decompressing engine.

mod expander;
mod gatherer;
mod opener;
mod reverser;
mod screener;
mod stores;
mod table;
mod unpacker;
mod window;

pub use expander::Piece;
pub use gatherer::Gatherer;
pub use reverser::Reverser;
pub use stores::{ENTRY_BITS, QueueUser, RingUser, SPAN_BITS, Stores, StoresPort, StoresUser};
pub use table::Table;
pub use window::Window;

use crate::prelude::*;
use expander::Expander;
use opener::Opener;
use screener::{Screener, Token};
use stores::{ChainUser, TableUser};
use unpacker::{Unpacked, Unpacker};

/// Turns one stream into one packet of bytes, and then waits for a reset. It owns no RAM.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Decoder {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub sink: Sink<Beat>,
    pub source: Source<Beat>,
    pub fault: Output<ErrorCode>,
    pub stores: StoresUser,
    pub probe: Probes,
    gatherer: Gatherer,
    opener: Opener,
    unpacker: Unpacker,
    codes: Skid<Unpacked>,
    screener: Screener,
    tokens: Skid<Token>,
    expander: Expander,
    reverser: Reverser,
    about: About<Self>,
}

impl Decoder {
    pub fn new(bits: u8) -> Self {
        Self {
            opener: Opener::new(bits),
            unpacker: Unpacker::new(bits),
            expander: Expander::new(bits),
            reverser: Reverser::new(bits),
            ..Self::default()
        }
    }
}

impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, gatherer, opener, unpacker, codes, screener, tokens);
        clock!(self, clock, expander, reverser);
        self.gatherer.reset.next = self.reset.val();
        self.opener.reset.next = self.reset.val();
        self.opener.assumed.next = self.dialect.val();
        self.unpacker.reset.next = self.opener.waiting.val();
        self.codes.reset.next = self.opener.waiting.val();
        self.screener.reset.next = self.opener.waiting.val();
        self.tokens.reset.next = self.opener.waiting.val();
        self.expander.reset.next = self.opener.waiting.val();
        self.reverser.reset.next = self.opener.waiting.val();
        self.unpacker.dialect.next = self.opener.dialect.val();
        self.screener.dialect.next = self.opener.dialect.val();
        self.expander.dialect.next = self.opener.dialect.val();

        Sink::<Beat>::link(&mut self.sink, &mut self.gatherer.sink);
        Source::<Beat>::join(&mut self.gatherer.source, &mut self.opener.sink);
        Source::<Beat>::join(&mut self.opener.source, &mut self.unpacker.sink);
        Source::<Unpacked>::join(&mut self.unpacker.source, &mut self.codes.sink);
        Source::<Unpacked>::join(&mut self.codes.source, &mut self.screener.sink);
        Source::<Token>::join(&mut self.screener.source, &mut self.tokens.sink);
        Source::<Token>::join(&mut self.tokens.source, &mut self.expander.sink);
        Source::<Piece>::join(&mut self.expander.source, &mut self.reverser.sink);
        self.reverser.lets_go.next = self.screener.cleared.val();
        self.reverser.ended.next = self.expander.ended.val();
        Source::<Beat>::link(&mut self.source, &mut self.reverser.source);
        TableUser::link(&mut self.stores.table, &mut self.expander.ram);
        ChainUser::link(&mut self.stores.chain, &mut self.expander.chain);
        RingUser::link(&mut self.stores.ring, &mut self.reverser.ring);
        QueueUser::link(&mut self.stores.queue, &mut self.reverser.queue);

        self.fault.next = self.screener.fault.val();
        if self.opener.refused.val() {
            self.fault.next = BAD_HEADER;
        }
        self.probe.byte.next.valid = false;
        self.probe.byte.next.value = 0.into();
        self.probe.search.next.valid = false;
        self.probe.search.next.hit = false;
        self.probe.search.next.code = 0.into();
        self.probe.insert.next = self.expander.probe.val();
        self.probe.code.next = self.screener.probe.val();
        if self.reset.val() || self.opener.waiting.val() {
            self.probe.insert.next.valid = false;
            self.probe.code.next.valid = false;
        }
    }
}
