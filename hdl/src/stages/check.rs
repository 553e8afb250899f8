use crate::blocks::checksum::Checksum;
use crate::prelude::*;

pub fn around(design: &Design, inner: AnyEngine) -> AnyEngine {
    let Some((first_check, config)) = design.family().first_check.zip(design.tied) else {
        return inner;
    };
    let checksum = Checksum::new(first_check(config));
    engine!(Check { inner, checksum, ..Check::default() })
}

/// Takes the CRC of the plain bytes. A compressor puts that in its stream. A decompressor's last beat is
/// held back until the CRC is compared with the stream's; any other beat passes with no latency.
#[block]
struct Check {
    port: EnginePort,
    inner: AnyEngine,
    checksum: Checksum,
    /// A one for each clock that the last beat has waited.
    waited: DFF<Word<3>>,
    wrong: DFF<Bit>,
    plain: Wire<Beat>,
    passes: Wire<Bit>,
    is_held: Wire<Bit>,
}

#[logic]
impl Check {
    fn update(&mut self) {
        EnginePort::link(&mut self.port, &mut self.inner.port);
        self.plain.next = self.port.work.data.val();
        self.passes.next = self.port.work.valid.val() && self.inner.port.work.ready.val();
        self.is_held.next =
            self.inner.port.result.data.val().last && !self.waited.q.val().get_bit(2);
        if self.port.decompress.val() {
            self.plain.next = self.inner.port.result.data.val();
            self.passes.next = self.inner.port.result.valid.val() && self.port.result.ready.val();
            self.port.result.valid.next = self.inner.port.result.valid.val() && !self.is_held.val();
            self.inner.port.result.ready.next = self.port.result.ready.val()
                && !(self.inner.port.result.valid.val() && self.is_held.val());
        }
        self.checksum.value.next = bits::<BYTE_BITS>(self.plain.val().bytes);
        self.checksum.feed.next = self.passes.val()
            && self.plain.val().keep.get_bit(0)
            && !self.waited.q.val().get_bit(0);
        self.inner.port.check.next = self.checksum.sum.val();
        self.wrong.d.next = self.checksum.sum.val() != self.inner.port.stated.val();
        if self.inner.port.is_stated.val() && self.wrong.q.val() {
            self.port.fault.next = BAD_CHECK;
        }
        if self.port.decompress.val() && self.passes.val() && self.plain.val().last {
            self.waited.d.next = (self.waited.q.val() << 1) | 1;
        }
        if self.port.reset.val() {
            self.waited.d.next = 0.into();
        }
    }
}
