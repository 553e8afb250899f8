//! Prints a rust-hdl design as Verilog-2005 that people and linters accept.
//!
//! rust-hdl's own printer repeats a module for each instance, wraps each flip-flop in a module with
//! an `initial` value, joins names with `$`, and leaves widths to Verilog's rules. This one works
//! from the same syntax tree, so no text is rewritten:
//!
//! - [`tree`] collects the blocks and their signals;
//! - [`scope`] resolves the names in a block's `update`;
//! - [`lower`] runs that function symbolically, giving one expression for each wire;
//! - [`value`] builds those expressions, every operand at its exact width;
//! - [`module`] gathers them, with the nets and the instances;
//! - [`prune`] takes out what is constant or unused;
//! - [`print`](mod@print) prints the modules, each distinct one once, with the help of [`text`].
//!
//! A design that it cannot print faithfully (a latch, a wire read before its last assignment, two
//! signals of one name) is a bug in `lzwcam-hdl`, and panics.

mod lower;
mod module;
mod print;
mod prune;
mod scope;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod value;

pub use prune::PowerUp;
pub use text::{Net, comment, declare_ports, instantiate, range};
pub use tree::KEEP_WHOLE;

use module::Module;
use rust_hdl::core::prelude::Block;
use tree::Node;
use value::Value;

/// A design on its way to text.
pub struct Netlist(Module, PowerUp);

impl Netlist {
    pub fn new(block: &dyn Block, power_up: PowerUp) -> Self {
        Self(Module::of(&Node::of(block)), power_up)
    }

    pub fn ports(&self) -> &[Net] {
        &self.0.ports
    }

    /// Takes a port away. An input has this value for good.
    pub fn close(&mut self, port: &Net, value: u128) {
        self.0.ports.retain(|it| it.name != port.name);
        if port.is_input {
            self.0.constants.insert(port.name.clone(), Value::number(value, port.bits));
        }
    }

    /// Prints it as the module `top`, after each block within it as `family`, `_` and a name.
    pub fn print(self, top: &str, family: &str) -> String {
        let Self(mut module, power_up) = self;
        module.live.extend(module.ports.iter().map(|port| port.name.clone()));
        module.prune(power_up);
        print::modules(&mut module, top, family, power_up)
    }
}
