//! The tuned coder behind the library and the command. It gives the bytes and the errors of
//! [`reference`](crate::standard::reference), whose opener and policy it shares.

mod banked;
mod banks;
mod blocks;
mod cam;
mod decoder;
mod encoder;
mod inner_loop;
mod interleaved;
mod matcher;
mod packer;
mod placement;
mod split;
mod strings;
mod table;
mod unpacker;
mod widths;

pub(crate) use blocks::BlockEncoder;
pub use cam::FastCam;
pub(crate) use decoder::Decoder;
pub use encoder::PIECE;
