//! The decompressing engines, and the blocks that both families have.
//!
//! ```text
//! stream -> gatherer -> unpacker -> FIFO -> expander <-> table -> reverser -> bytes
//! ```

mod gatherer;
pub mod recycle;
mod reverser;
pub mod standard;
mod table;
mod window;

pub use reverser::SPAN_BITS;
pub use table::ENTRY_BITS;
