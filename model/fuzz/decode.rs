//! The first byte picks the configuration, the second how the stream is cut, and the rest is the stream.

#![no_main]

use lzwcam_model::{Config, Decoder, Error, compress, decompress};

fn decode(config: Config, stream: &[u8], piece: usize) -> (Vec<u8>, Result<Option<Error>, Error>) {
    let (mut decoder, mut plain) = (Decoder::new(config), Vec::new());
    for mut piece in stream.chunks(piece) {
        while let (false, Ok(used)) = (piece.is_empty(), decoder.decode(piece, &mut plain)) {
            piece = &piece[used..];
        }
    }
    (plain, decoder.finish())
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, piece, stream @ ..] = input else { return };
    let configs = Config::all();
    let config = configs[usize::from(*choice) % configs.len()];
    let whole = decode(config, stream, usize::MAX);
    assert!(whole == decode(config, stream, usize::from(*piece) + 1));
    if let Err(error) = whole.1 {
        assert!(error.offset <= stream.len() as u64);
    }
    let plain = &whole.0[..whole.0.len().min(20_000)];
    assert!(decompress(config, &compress(config, plain).unwrap()).unwrap() == plain);
});
