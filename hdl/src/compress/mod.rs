//! The compressing engines. In each family the blocks have the same jobs, and the same names.
//!
//! ```text
//! bytes -> intake -> matcher <-> dictionary -> FIFO -> framer -> packer -> stream
//! ```

pub mod recycle;
pub mod standard;
