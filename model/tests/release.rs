//! A program written against release 0.1.0, which uses all of its public interface.
//!
//! It may never change: if it stops compiling, or passing, so does some user's.

use lzwcam_model::cam::{BankedCam, Cam, Dictionary, FastCam, ParallelCam};
use lzwcam_model::textbook::{self, Replacement, Step, Textbook, TextbookError};
use lzwcam_model::{
    CODE_BITS, Code, Config, ConfigError, Decoder, ENTRIES, Encoder, Error, Event, Fault, Format,
    Observer, Reader, WhenFull, Writer, compress, decompress,
};
use std::collections::HashMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io::{self, BufRead, Read, Write};
use std::panic::{RefUnwindSafe, UnwindSafe};

const PLAIN: &[u8] = b"abababa";
const STREAM: &[u8] = &[0x1f, 0x9d, 0x8c, 0x61, 0xc4, 0x04, 0x1c, 0x08];

fn is_shared<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn is_state<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
fn is_value<T: Copy + Debug + Eq + Send + Sync + 'static>() {}
fn is_key<T: Copy + Debug + Eq + Hash + Send + Sync + 'static>() {}
fn is_error<T: Copy + Eq + std::error::Error + Send + Sync + 'static>() {}

const _: [fn(); 21] = [
    is_shared::<Reader<&[u8]>>,
    is_shared::<Writer<Vec<u8>>>,
    is_state::<Encoder>,
    is_state::<Decoder>,
    is_state::<BankedCam>,
    is_state::<FastCam>,
    is_state::<ParallelCam>,
    is_state::<textbook::Encoder>,
    is_state::<textbook::Decoder>,
    is_value::<Event>,
    is_value::<(Replacement, Step, Textbook)>,
    is_key::<Config>,
    is_key::<Format>,
    is_key::<WhenFull>,
    is_key::<Cam>,
    is_key::<Fault>,
    is_error::<Error>,
    is_error::<Fault>,
    is_error::<ConfigError>,
    is_error::<TextbookError>,
    is_state::<Encoder<ParallelCam, Vec<Event>>>,
];

fn shown<T: Display>(all: &[T]) -> String {
    all.iter().map(T::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_constants_and_the_choices() {
    let sizes: (usize, usize, u16) = (CODE_BITS, ENTRIES, Code::MAX);
    assert_eq!(sizes, (12, 4096, 65535));
    let formats = [Format::Z, Format::Gif, Format::Tiff, Format::Pdf, Format::Raw];
    assert!(Format::ALL.starts_with(&formats) && Format::default() == Format::Z);
    assert_eq!(formats.map(|format| format as u8), [0, 1, 2, 3, 4]);
    assert_eq!(formats.map(Format::name).join(" "), shown(&formats));
    assert_eq!(shown(&formats), "z gif tiff pdf raw");

    let policies = [WhenFull::Adaptive, WhenFull::Reset, WhenFull::Freeze];
    assert!(WhenFull::ALL.starts_with(&policies) && Format::Z.policies() == policies);
    assert_eq!(policies.map(|policy| policy as u8), [1, 2, 3]);
    assert_eq!(policies.map(WhenFull::name).join(" "), shown(&policies));
    assert_eq!(shown(&policies), "adaptive reset freeze");

    assert!(Cam::ALL.starts_with(&[Cam::Banked, Cam::Parallel]) && Cam::default() == Cam::Banked);
    assert_eq!([Cam::Banked.name(), Cam::Parallel.name()], ["banked", "parallel"]);
}

#[test]
fn a_configuration() -> Result<(), ConfigError> {
    let gif = Config::new(Format::Gif).with_min_code_size(1)?.with_when_full(WhenFull::Freeze)?;
    let parts: (Format, u8, WhenFull) = (gif.format(), gif.min_code_size(), gif.when_full());
    assert_eq!(parts, (Format::Gif, 1, WhenFull::Freeze));
    assert!(!Config::new(Format::Pdf).with_early_change(false)?.early_change());
    let (z, pdf) = (Config::default(), Config::new(Format::Pdf));
    assert_eq!(z.with_min_code_size(8), Err(ConfigError::NoCodeSize(Format::Z)));
    assert_eq!(gif.with_min_code_size(9), Err(ConfigError::CodeSize(9)));
    assert_eq!(z.with_early_change(true), Err(ConfigError::NoEarlyChange(Format::Z)));
    let refusal = ConfigError::Policy(Format::Pdf, WhenFull::Freeze);
    assert_eq!(pdf.with_when_full(WhenFull::Freeze), Err(refusal));
    Ok(())
}

#[test]
fn slices_and_adapters() -> io::Result<()> {
    let config = Config::default();
    assert_eq!(compress(config, PLAIN)?, STREAM);
    assert_eq!(decompress(config, STREAM)?, PLAIN);
    let mut writer: Writer<Vec<u8>> = Writer::new(Vec::new(), config);
    writer.write_all(&PLAIN[..3])?;
    writer.flush()?;
    writer.write_all(&PLAIN[3..])?;
    assert_eq!(writer.finish()?, STREAM);

    let (mut reader, mut rest): (Reader<&[u8]>, _) = (Reader::new(STREAM, config), Vec::new());
    assert_eq!(reader.fill_buf()?[0], b'a');
    reader.consume(1);
    reader.read_to_end(&mut rest)?;
    assert_eq!((&rest[..], reader.warning()), (&PLAIN[1..], None::<Error>));
    Ok(())
}

#[test]
fn faults() {
    use Fault::{BadCode, BadHeader, ByteTooLarge, MissingEoi, TooManyEntries};
    let faults = [BadHeader, BadCode, TooManyEntries, ByteTooLarge, MissingEoi];
    assert!(Fault::ALL.starts_with(&faults) && Fault::from_code(0).is_none());
    for (code, fault) in (1..).zip(faults) {
        assert_eq!((fault as u8, Fault::from_code(code)), (code, Some(fault)));
        assert_eq!(fault.is_warning(), fault == MissingEoi);
    }
    let error = decompress(Config::default(), b"\x1f?").unwrap_err();
    let Error { fault, offset, .. } = error;
    assert_eq!((fault, offset), (BadHeader, 1u64));
    assert_eq!(io::Error::from(error).kind(), io::ErrorKind::InvalidData);
    // Zeros after a 16-bit header run on to codes of 13 bits.
    let wide = [&[0x1f, 0x9d, 0x90][..], &[0; 6000]].concat();
    assert_eq!(decompress(Config::default(), &wide).unwrap_err().fault, TooManyEntries);
}

#[derive(Default)]
struct Map(HashMap<(Code, u8), Code>);

impl Dictionary for Map {
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        self.0.get(&(prefix, byte)).copied()
    }

    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        self.0.insert((prefix, byte), code).is_none()
    }

    fn clear(&mut self) {
        self.0.clear();
    }
}

struct Tally([u32; 4]);

impl Observer for Tally {
    fn observe(&mut self, event: Event) {
        match event {
            Event::Byte(_) => self.0[0] += 1,
            Event::Search(Some(_)) => self.0[1] += 1,
            Event::Insert { prefix: _, byte: _, code: _, stored } => self.0[2] += u32::from(stored),
            Event::Code(_) => self.0[3] += 1,
            _ => {}
        }
    }
}

fn run<D: Dictionary, O: Observer>(mut encoder: Encoder<D, O>) -> Encoder<D, O> {
    let mut stream = Vec::new();
    let taken: Result<(), Error> = encoder.encode(PLAIN, &mut stream);
    encoder.finish(&mut stream);
    assert_eq!((taken, &stream[..], encoder.dropped()), (Ok(()), STREAM, 0u64));
    encoder
}

#[test]
fn coders_with_any_dictionary_and_any_observer() {
    let config = Config::default();
    let plain: Encoder<FastCam, ()> = run(Encoder::new(config));
    assert_eq!(plain.dictionary().clone().find(b'a'.into(), b'b'), Some(257));
    run(Encoder::with(config, FastCam::default(), ()));
    run(Encoder::with(config, ParallelCam::default(), ()));
    let boxed: Box<dyn Dictionary> = Cam::Banked.dictionary();
    run(Encoder::with(config, boxed, ()));
    let banked = run(Encoder::with(config, BankedCam::default(), ()));
    assert_eq!(banked.dictionary().comparisons(), 6 * 13u64);
    let mut own = run(Encoder::with(config, Map::default(), Tally([0; 4])));
    assert_eq!((own.observer().0, own.dictionary().0.len()), ([7, 3, 3, 4], 3));

    let (mut decoder, mut out): (Decoder<()>, _) = (Decoder::new(config), Vec::new());
    assert_eq!(decoder.decode(STREAM, &mut out), Ok(STREAM.len()));
    assert_eq!((decoder.finish(), &out[..]), (Ok(None), PLAIN));
    let mut watched = Decoder::with(config, Vec::<Event>::new());
    watched.decode(STREAM, &mut out).unwrap();
    let insert = Event::Insert { prefix: 97, byte: 98, code: 257, stored: true };
    assert_eq!(watched.observer()[..3], [Event::Code(97), insert, Event::Code(98)]);
}

#[test]
fn the_textbook() -> Result<(), TextbookError> {
    use Replacement::{Adaptive, Freeze, Method1, Method2, Reset};
    let all = [Adaptive, Reset, Freeze, Method1, Method2];
    assert!(Replacement::ALL.starts_with(&all));
    assert_eq!(all.map(Replacement::name).join(" "), "adaptive reset freeze method-1 method-2");
    assert_eq!(Textbook::new(0, 9, Reset), Err(TextbookError::Alphabet(0)));
    assert_eq!(Textbook::new(2, 2, Reset), Err(TextbookError::Entries(2)));
    assert_eq!(Textbook::default(), Textbook::new(256, 4096, Freeze)?);

    let book = Textbook::new(2, 8, Method2)?;
    assert_eq!(book.encode(&[0, 0, 0, 1])?, [0, 2, 1]);
    assert_eq!(book.decode(&[0, 2, 1])?, [0, 0, 0, 1]);
    assert_eq!(book.encode(&[2]), Err(TextbookError::Symbol(2)));
    assert_eq!(book.decode(&[5]), Err(TextbookError::Code(5)));
    let (mut encoder, mut decoder) = (book.encoder(), book.decoder());
    assert_eq!(encoder.push(0)?, Step::default());
    let Step { found, written, entry, shrunk_to, .. } = encoder.push(1)?;
    assert_eq!((found, written, entry, shrunk_to), (None, Some(0), Some(2), None::<usize>));
    assert_eq!((encoder.entries(), encoder.finish()), (3, Some(1)));
    assert_eq!((decoder.push(0, &mut Vec::new())?, decoder.entries()), (None, 3));
    Ok(())
}
