use super::expander::Expander;
use super::opener::Opener;
use super::screener::{Screener, Token};
use super::stores::StoresUser;
use super::unpacker::{Unpacked, Unpacker};
use crate::prelude::*;
use crate::shared::gatherer::Gatherer;
use crate::shared::reverser::{Piece, QueueUser, Reverser, RingUser};
use crate::shared::table::{ChainUser, TableUser};

/// Turns one stream into one packet of bytes. It owns no RAM.
#[block]
pub struct Decoder {
    pub port: EnginePort,
    pub stores: StoresUser,
    gatherer: Gatherer,
    opener: Opener,
    unpacker: Unpacker,
    codes: Skid<Unpacked>,
    screener: Screener,
    tokens: Skid<Token>,
    expander: Expander,
    reverser: Reverser,
}

#[logic]
impl Decoder {
    /// The RAMs will be [`Stores`](super::Stores), or else shared with a CAM.
    pub fn new(bits: u8, has_stores: bool) -> Self {
        Self {
            opener: Opener::new(bits),
            unpacker: Unpacker::new(bits),
            expander: Expander::new(bits, has_stores),
            reverser: Reverser::new(bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.opener.assumed.next = self.port.dialect.val();
        self.unpacker.reset.next = self.opener.waiting.val();
        self.codes.reset.next = self.opener.waiting.val();
        self.screener.reset.next = self.opener.waiting.val();
        self.tokens.reset.next = self.opener.waiting.val();
        self.expander.reset.next = self.opener.waiting.val();
        self.reverser.reset.next = self.opener.waiting.val();
        self.unpacker.dialect.next = self.opener.dialect.val();
        self.screener.dialect.next = self.opener.dialect.val();
        self.expander.dialect.next = self.opener.dialect.val();

        Sink::<Beat>::link(&mut self.port.work, &mut self.gatherer.sink);
        Source::<Beat>::join(&mut self.gatherer.source, &mut self.opener.sink);
        Source::<Beat>::join(&mut self.opener.source, &mut self.unpacker.sink);
        Source::<Unpacked>::join(&mut self.unpacker.source, &mut self.codes.sink);
        Source::<Unpacked>::join(&mut self.codes.source, &mut self.screener.sink);
        Source::<Token>::join(&mut self.screener.source, &mut self.tokens.sink);
        Source::<Token>::join(&mut self.tokens.source, &mut self.expander.sink);
        Source::<Piece>::join(&mut self.expander.source, &mut self.reverser.sink);
        self.reverser.lets_go.next = self.screener.cleared.val();
        self.reverser.ended.next = self.expander.ended.val();
        Source::<Beat>::link(&mut self.port.result, &mut self.reverser.source);
        TableUser::link(&mut self.stores.table, &mut self.expander.ram);
        ChainUser::link(&mut self.stores.chain, &mut self.expander.chain);
        RingUser::link(&mut self.stores.ring, &mut self.reverser.ring);
        QueueUser::link(&mut self.stores.queue, &mut self.reverser.queue);

        self.port.fault.next = self.screener.fault.val();
        if self.opener.refused.val() {
            self.port.fault.next = BAD_HEADER;
        }

        self.port.probe.insert.next = self.expander.probe.val();
        self.port.probe.code.next = self.screener.probe.val();
    }
}
