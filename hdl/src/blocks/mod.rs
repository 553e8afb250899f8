//! Small blocks and types that know nothing of LZW.

pub mod affine;
pub mod any;
pub mod checksum;
pub mod counter;
pub mod crossing;
pub mod fifo;
pub mod fixed;
pub mod lane_ram;
pub mod notes;
pub mod pipe;
pub mod queue;
pub mod ram;
pub mod shifter;
pub mod slice;
pub mod splitter;
pub mod stream;
pub mod sum;
pub mod sweep;

/// rust-hdl has no optional block, so one that only some designs have is a list of one, or of none.
pub fn only_if<B>(wanted: bool, make: impl FnOnce() -> B) -> Vec<B> {
    wanted.then(make).into_iter().collect()
}

/// So many ports or blocks.
pub fn several<B: Default>(count: usize) -> Vec<B> {
    std::iter::repeat_with(B::default).take(count).collect()
}
