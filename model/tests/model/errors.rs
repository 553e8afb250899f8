use crate::read;
use lzwcam_model::{Config, Encoder, Fault, Format, WhenFull, compress, decompress};
use lzwcam_testkit::inputs::noise;
use lzwcam_testkit::peers;

fn fault(format: Format, stream: &[u8]) -> (Vec<u8>, Fault, u64) {
    let (plain, error) = read(Config::new(format), stream);
    (plain, error.unwrap().fault, error.unwrap().offset)
}

#[test]
fn a_bad_header_names_its_first_wrong_byte() {
    let headers: [(&[u8], u64); 6] = [
        (b"", 0),
        (b"abc", 0),
        (b"\x1f", 1),
        (b"\x1f\x9d", 2),
        (b"\x1f\x9d\x88", 2),
        (b"\x1f\x9d\x91", 2),
    ];
    for (header, offset) in headers {
        assert_eq!(fault(Format::Z, header), (vec![], Fault::BadHeader, offset), "{header:?}");
    }
}

#[test]
fn an_impossible_code_comes_after_the_good_bytes() {
    // 97, 98, and then 258 with 257 as the next free code.
    assert_eq!(fault(Format::Raw, b"\x06\x10\x62\x10\x20"), (b"ab".to_vec(), Fault::BadCode, 3));
    // No code before it, so it cannot be the entry that it completes.
    assert_eq!(fault(Format::Raw, b"\x10\x00"), (vec![], Fault::BadCode, 0));
}

#[test]
fn a_16_bit_header_is_refused_only_at_the_first_13_bit_code() {
    let plain = noise(1, 6000, u8::MAX);
    assert_eq!(
        decompress(Config::default(), &peers::ncompress(16, &plain[..3500])).unwrap(),
        plain[..3500]
    );
    let (good, fault, offset) = fault(Format::Z, &peers::ncompress(16, &plain));
    let below_13_bits = 3 + (256 * 9 + 512 * 10 + 1024 * 11 + 2048 * 12) / 8;
    assert_eq!((fault, offset), (Fault::TooManyEntries, below_13_bits));
    assert!(good.len() >= 3840 && plain.starts_with(&good));
    assert!(fault.to_string().contains("gzip -d"));
}

#[test]
fn a_missing_eoi_is_a_warning() {
    let stream = compress(Config::new(Format::Tiff), b"abc").unwrap();
    assert_eq!(fault(Format::Tiff, &stream[..5]), (b"abc".to_vec(), Fault::MissingEoi, 5));
    assert_eq!(decompress(Config::new(Format::Tiff), &stream[..5]).unwrap(), b"abc");
}

#[test]
fn a_byte_too_large_leaves_a_whole_stream_of_what_came_before() {
    let config = Config::new(Format::Gif).with_min_code_size(2).unwrap();
    let (mut encoder, mut stream) = (Encoder::new(config), Vec::new());
    let error = encoder.encode(&[1, 2, 3, 4, 1], &mut stream).unwrap_err();
    assert_eq!((error.fault, error.offset), (Fault::ByteTooLarge, 3));
    encoder.finish(&mut stream);
    peers::assert_restored(config, &stream, &[1, 2, 3]);
}

#[test]
fn options_that_a_format_does_not_take_are_refused() {
    assert!(Config::new(Format::Z).with_min_code_size(8).is_err());
    assert!(Config::new(Format::Gif).with_min_code_size(9).is_err());
    assert!(Config::new(Format::Tiff).with_early_change(false).is_err());
    assert!([9, 13].iter().all(|&bits| Config::default().with_bits(bits).is_err()));
    let gif = Config::new(Format::Gif);
    assert!(gif.with_bits(11).unwrap().with_when_full(WhenFull::Freeze).is_err());
    assert!(gif.with_when_full(WhenFull::Freeze).unwrap().with_bits(11).is_err());
    let error = Config::new(Format::Pdf).with_when_full(WhenFull::Freeze).unwrap_err();
    assert_eq!(error.to_string(), "pdf cannot use freeze when full; it can only reset");
}
