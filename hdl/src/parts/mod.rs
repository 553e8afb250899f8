//! Small blocks and types that both directions use.

pub mod affine;
pub mod delta;
pub mod dialect;
pub mod engine;
pub mod fifo;
pub mod fixed;
pub mod flusher;
pub mod gate;
pub mod mirror;
pub mod notes;
pub mod probes;
pub mod ram;
pub mod slice;
pub mod stream;
pub mod widths;

/// rust-hdl has no optional block, so one that only some designs have is a list of one, or of none.
pub fn only_if<B>(wanted: bool, make: impl FnOnce() -> B) -> Vec<B> {
    wanted.then(make).into_iter().collect()
}

/// So many ports or blocks.
pub fn several<B: Default>(count: usize) -> Vec<B> {
    std::iter::repeat_with(B::default).take(count).collect()
}
