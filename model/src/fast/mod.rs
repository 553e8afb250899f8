//! The tuned coder behind the library and the command. It gives the bytes and the errors of
//! [`reference`](crate::reference), whose opener and policy it shares.

mod banked;
mod banks;
pub(crate) mod blocks;
mod cam;
mod decoder;
mod encoder;
mod matcher;
mod packer;
mod recycler;
mod room;
mod split;
mod sprint;
mod strings;
mod survey;
mod table;
mod unpacker;
mod widths;

pub use cam::FastCam;
pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;
pub use encoder::PIECE;
pub(crate) use recycler::{INDEX, Recycler};
