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
//! - [`module`] prints the modules, each distinct one once, with the help of [`text`].
//!
//! A design that it cannot print faithfully (a latch, a wire read before its last assignment, two
//! signals of one name) is a bug in `lzwcam-hdl`, and panics.

mod lower;
mod module;
mod scope;
#[cfg(test)]
mod tests;
mod text;
mod tree;
mod value;

pub use module::{KEEP_WHOLE, PowerUp, Printed, print};
pub use text::{Net, comment, declare_ports, instantiate, range};
