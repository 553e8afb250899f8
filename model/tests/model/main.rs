//! The golden model against the formats' rules, the papers' examples, and other implementations.

mod dictionaries;
mod errors;
mod streams;
mod textbook;

use lzwcam_model::{Config, Error, Reader};
use std::io::Read;

/// All the good bytes, and the error or the warning.
fn read(config: Config, stream: impl Read) -> (Vec<u8>, Option<Error>) {
    let (mut reader, mut plain) = (Reader::new(stream, config), Vec::new());
    let error = reader.read_to_end(&mut plain).err().map(|error| error.downcast().unwrap());
    (plain, error.or(reader.warning()))
}
