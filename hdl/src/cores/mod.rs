//! The cores that are exported. Their public fields are the Verilog ports.

mod codec;
mod compressor;
mod decompressor;
mod narrow;
mod pool;

pub use codec::Codec;
pub use compressor::Compressor;
pub use decompressor::Decompressor;

use lzwcam_model::cam::Cam;

/// rust-hdl has no optional block, so one that only some CAM needs is a list of one, or of none.
fn only_with<B: Default>(wanted: Cam, cam: Cam) -> Vec<B> {
    (wanted == cam).then(B::default).into_iter().collect()
}
