use crate::basics::*;
use std::any::Any as Dynamic;
use std::ops::{Deref, DerefMut};

trait Boxed: Block + Clocked + Dynamic + Send + Sync {}

impl<B: Block + Clocked + Dynamic + Send + Sync> Boxed for B {}

type Trade<P> = Box<dyn Fn(&mut dyn Dynamic, &mut P) + Send + Sync>;

/// A block of whichever type, that has the ports `P`. It is no module of its own in the Verilog.
///
/// Its parent wires these ports, and they trade places with the block's own while that is updated.
#[derive(Default)]
pub struct Any<P> {
    ports: P,
    block: Option<(Box<dyn Boxed>, Trade<P>)>,
    changed: bool,
}

impl<P: 'static> Any<P> {
    /// `trade` swaps each of the block's ports with the one of that name.
    pub fn new<B: Block + Clocked + Send + Sync + 'static>(
        block: B,
        ports: P,
        trade: fn(&mut B, &mut P),
    ) -> Self {
        let trade: Trade<P> =
            Box::new(move |block, ports| trade(block.downcast_mut().expect("it is a B"), ports));
        Self { ports, block: Some((Box::new(block), trade)), changed: false }
    }

    /// The block, if it is a `B`.
    pub fn get<B: 'static>(&mut self) -> Option<&mut B> {
        (&mut *self.block.as_mut()?.0 as &mut dyn Dynamic).downcast_mut()
    }
}

impl<P> Deref for Any<P> {
    type Target = P;

    fn deref(&self) -> &P {
        &self.ports
    }
}

impl<P> DerefMut for Any<P> {
    fn deref_mut(&mut self) -> &mut P {
        &mut self.ports
    }
}

impl<P> Clocked for Any<P> {
    fn prepare(&mut self, clock: Clock, reset: Bit) {
        self.block.iter_mut().for_each(|(block, _)| Clocked::prepare(&mut **block, clock, reset));
    }
}

impl<P> Logic for Any<P> {
    fn update(&mut self) {}
}

impl<P> Block for Any<P> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {
        let Some((block, trade)) = &mut self.block else { return };
        trade(&mut **block, &mut self.ports);
        block.update_all();
        self.changed = block.has_changed();
        trade(&mut **block, &mut self.ports);
    }

    fn has_changed(&self) -> bool {
        self.changed
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.block.iter().for_each(|(block, _)| block.accept(name, probe));
    }
}

/// An [`Any`] of a block, and of ports with these names.
macro_rules! any {
    ($block:expr, $ports:expr, [$($name:ident),*]) => {
        $crate::blocks::any::Any::new($block, $ports, |block, ports| {
            $(std::mem::swap(&mut block.$name, &mut ports.$name);)*
        })
    };
}
pub(crate) use any;
