//! The first byte picks the configuration, the second how the stream is cut, and the rest is the stream.

#![no_main]

use lzwcam_model::{Config, Decoder, Error, Fault, Format, compress, decompress};

fn decode(
    mut decoder: Decoder,
    stream: &[u8],
    piece: usize,
) -> (Vec<u8>, Result<Option<Error>, Error>) {
    let mut plain = Vec::new();
    // `finish` repeats an error.
    stream.chunks(piece).try_for_each(|piece| decoder.decode_all(piece, &mut plain)).ok();
    let mut end = decoder.finish_into(&mut plain);
    // Where a broken sample is found depends on the pieces.
    if let Err(error @ Error { fault: Fault::BadSample, .. }) = &mut end {
        error.offset = 0;
    }
    (plain, end)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, piece, stream @ ..] = input else { return };
    let configs: Vec<_> = (10..=12).flat_map(Config::all_with).collect();
    // The other choices are `recycle` and `signal`, most with a header given, so that the codes are reached.
    let (config, header) = match configs.get(usize::from(*choice)) {
        Some(&config) => (config, vec![]),
        None if choice % 8 == 7 => (Config::new(Format::Signal), vec![0x1f, 0x4c]),
        None if choice % 2 == 1 && choice % 8 != 3 => {
            let kind = [1, 0x12, 0x23, 4][usize::from(choice >> 3) % 4];
            (Config::new(Format::Signal), vec![0x1f, 0x4c, 10, kind, 3, 0, 1, 0, 16, 0xf0, 5, 1])
        }
        None if choice % 4 == 3 => (Config::new(Format::Recycle), vec![]),
        None => (Config::new(Format::Recycle), vec![0x1f, 0x52, 10 + choice % 4, 0]),
    };
    let stream = &[&header, stream].concat();
    let whole = decode(Decoder::with(config, ()), stream, usize::MAX);
    assert!(whole == decode(Decoder::new(config), stream, usize::from(*piece) + 1));
    if let Err(error) = whole.1 {
        assert!(error.offset <= stream.len() as u64);
    }
    let plain = &whole.0[..whole.0.len().min(20_000)];
    assert!(decompress(config, &compress(config, plain).unwrap()).unwrap() == plain);
});
