use crate::prelude::*;

/// The two ends of one of the pool's RAMs, which has at most so many words and bits.
pub type UnitUser = RamUser<ROW_BITS, PAIR_BITS>;
pub type UnitPort = RamPort<ROW_BITS, PAIR_BITS>;

/// The bits of an address, and of a word.
pub type Shape = (usize, usize);

/// One RAM with up to two users. It adds a multiplexer to each input, and no clock.
#[block]
pub struct SharedRam {
    pub decompress: Input<Bit>,
    pub cam: Vec<UnitPort>,
    pub store: Vec<UnitPort>,
    ram: Ram<ROW_BITS, PAIR_BITS>,
    /// How many users there are, less one.
    _rivals: usize,
}

#[logic]
impl SharedRam {
    /// A RAM that is large enough for each user.
    pub fn new(cam: Option<Shape>, store: Option<Shape>) -> Self {
        let (first, second) = (cam.unwrap_or_default(), store.unwrap_or_default());
        Self {
            cam: only_if(cam.is_some(), UnitPort::default),
            store: only_if(store.is_some(), UnitPort::default),
            ram: Ram::new(first.0.max(second.0), first.1.max(second.1)),
            _rivals: cam.and(store).iter().len(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        for i in 0..self.store.len() {
            UnitPort::link(&mut self.store[i], &mut self.ram.port);
        }
        for i in 0..self.cam.len() {
            UnitPort::link(&mut self.cam[i], &mut self.ram.port);
        }
        for i in 0..self._rivals {
            if self.decompress.val() {
                UnitPort::link(&mut self.store[i], &mut self.ram.port);
            }
        }
    }
}
