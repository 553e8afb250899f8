//! Fields that carry no signal, and tell the Verilog printer something about their block.

use crate::basics::*;
use std::marker::PhantomData;

/// Makes a type a field that does nothing in simulation, and shows itself to a `Probe` in this way.
macro_rules! inert {
    ([$($generics:tt)*] $type:ty, |$this:pat_param, $name:pat_param, $probe:ident| $accept:expr) => {
        impl<$($generics)*> Logic for $type {
            fn update(&mut self) {}
        }

        impl<$($generics)*> Block for $type {
            fn connect_all(&mut self) {}

            fn update_all(&mut self) {}

            fn has_changed(&self) -> bool {
                false
            }

            fn accept(&self, $name: &str, $probe: &mut dyn Probe) {
                let $this = self;
                $accept
            }
        }
    };
}
pub(super) use inert;

/// What a block says of itself. A `Probe` takes only names, so each note is an empty namespace.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Note<'a> {
    /// It is a part of a critical loop.
    Keep(Keep),
    /// Its type's name and doc comment.
    Block(&'a str, &'a str),
    /// A field's name and doc comment.
    Field(&'a str, &'a str),
}

impl<'a> Note<'a> {
    /// The note that a namespace stands for, if it is one.
    pub fn read(namespace: &'a str) -> Option<Self> {
        match namespace.split('\0').collect::<Vec<_>>()[..] {
            ["keep", "Whole"] => Some(Self::Keep(Keep::Whole)),
            ["keep", "Hierarchy"] => Some(Self::Keep(Keep::Hierarchy)),
            ["block", name, doc] => Some(Self::Block(name, doc)),
            ["field", name, doc] => Some(Self::Field(name, doc)),
            _ => None,
        }
    }

    fn show(self, owner: &dyn Block, probe: &mut dyn Probe) {
        let namespace = match self {
            Self::Keep(keep) => format!("keep\0{keep:?}"),
            Self::Block(name, doc) => format!("block\0{name}\0{doc}"),
            Self::Field(name, doc) => format!("field\0{name}\0{doc}"),
        };
        probe.visit_start_namespace(&namespace, owner);
        probe.visit_end_namespace(&namespace, owner);
    }
}

/// Marks a block as a part of a critical loop. ABC takes a RAM's output to be early, and lets a path grow as
/// deep as the design's deepest. Mapped alone, a block gets its least depth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keep {
    /// The kit's script maps it alone. Other flows ignore the attribute.
    Whole,
    /// Every flow does. That costs the folding of constants across its ports, so few blocks have it.
    Hierarchy,
}

inert!([] Keep, |this, _, probe| Note::Keep(*this).show(this, probe));

/// Carries the doc comments of its block, `T`, into the Verilog.
pub struct About<T>(PhantomData<fn() -> T>);

impl<T> Default for About<T> {
    fn default() -> Self {
        Self(PhantomData)
    }
}

inert!([T: Documented + DocumentedFieldsOpt] About<T>, |this, _, probe| {
    let path = std::any::type_name::<T>().split('<').next().unwrap_or_default();
    Note::Block(path.rsplit("::").next().unwrap_or_default(), T::DOCS).show(this, probe);
    for (name, doc) in T::FIELD_NAMES.iter().zip(T::FIELD_DOCS) {
        doc.inspect(|doc| Note::Field(name, doc).show(this, probe));
    }
});
