//! Software dictionaries behind the model's [`Dictionary`] trait, and a decoder on each.

mod structures;

pub use structures::{ChainedHash, LinearArray, SearchTree, SortedArray, Structure};

use crate::{DecodeError, RoundTripError, timed};
use lzwcam_model::cam::{BankedCam, Dictionary};
use lzwcam_model::{CODE_BITS, Code, Config, ENTRIES, Encoder, Event, Observer};

/// A [`Structure`] as an encoder's dictionary.
#[derive(Default)]
pub struct CountedDictionary<S> {
    structure: S,
    /// The stored keys looked at so far.
    pub comparisons: u64,
}

fn string(prefix: Code, byte: u8) -> u32 {
    u32::from(byte) << CODE_BITS | u32::from(prefix)
}

/// Codes come in order, which would make a list of a search tree. Reversed, they fill it evenly.
fn scattered(code: Code) -> Code {
    code.reverse_bits() >> (Code::BITS as usize - CODE_BITS)
}

impl<S: Structure> Dictionary for CountedDictionary<S> {
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        let key = string(scattered(prefix), byte);
        self.structure.get(key, &mut self.comparisons).map(|code| code as Code)
    }

    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        self.structure.add(string(scattered(prefix), byte), code.into(), &mut self.comparisons);
        true
    }

    fn clear(&mut self) {
        self.structure = S::default();
    }
}

/// Decodes the codes of a `z` stream with a structure from code to string. Returns the bytes and
/// the comparisons.
pub fn decode<S: Structure>(codes: &[Code]) -> Result<(Vec<u8>, u64), DecodeError> {
    let rules = Config::default().rules();
    let (mut table, mut next_free, mut previous) = (S::default(), rules.first_free(), None);
    let (mut plain, mut comparisons) = (Vec::new(), 0);
    for &code in codes {
        if Some(code) == rules.clear() {
            (table, next_free, previous) = (S::default(), rules.first_free(), None);
            continue;
        }
        let learning = previous.filter(|_| usize::from(next_free) < ENTRIES);
        let own = learning.filter(|_| code == next_free);
        let (start, mut link) = (plain.len(), own.unwrap_or(code));
        while link >= rules.literals() {
            let nth = link
                .checked_sub(rules.first_free())
                .filter(|_| link < next_free)
                .ok_or(DecodeError)?;
            let entry = table
                .get_nth(scattered(link).into(), nth.into(), &mut comparisons)
                .ok_or(DecodeError)?;
            plain.push((entry >> CODE_BITS) as u8);
            link = (entry % ENTRIES as u32) as Code;
        }
        plain.push(link as u8);
        plain[start..].reverse();
        plain.extend(own.map(|_| link as u8));
        if let Some(prefix) = learning {
            table.add(scattered(next_free).into(), string(prefix, link as u8), &mut comparisons);
            next_free += 1;
        }
        previous = Some(code);
    }
    Ok((plain, comparisons))
}

/// The work of one direction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Effort {
    /// The time.
    pub seconds: f64,
    /// The stored keys looked at.
    pub comparisons: u64,
}

/// How one dictionary did on one input, as `z` with adaptive clearing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// Its name in reports.
    pub name: &'static str,
    /// It is the cores' own.
    pub hardware: bool,
    /// The codes.
    pub codes: Vec<Code>,
    /// The size of their stream.
    pub bytes_out: usize,
    /// The strings that it had no room for.
    pub dropped: u64,
    /// Encoding.
    pub encode: Effort,
    /// Decoding.
    pub decode: Effort,
}

struct Codes(Vec<Code>);

impl Observer for Codes {
    fn observe(&mut self, event: Event) {
        if let Event::Code(code) = event {
            self.0.push(code);
        }
    }
}

fn trial<D: Dictionary + Default, S: Structure>(
    name: &'static str,
    comparisons: fn(&D) -> u64,
    plain: &[u8],
) -> Result<Trial, RoundTripError> {
    let (mut encoder, mut stream) =
        (Encoder::with(Config::default(), D::default(), Codes(Vec::new())), Vec::new());
    let (encoded, seconds) = timed(|| encoder.encode(plain, &mut stream));
    encoded.expect("z takes every byte");
    encoder.finish(&mut stream);
    let encode = Effort { seconds, comparisons: comparisons(encoder.dictionary()) };
    let codes = std::mem::take(&mut encoder.observer().0);
    let (decoded, seconds) = timed(|| decode::<S>(&codes));
    let (_, comparisons) =
        decoded.ok().filter(|(bytes, _)| bytes == plain).ok_or(RoundTripError(name))?;
    let (decode, dropped) = (Effort { seconds, comparisons }, encoder.dropped());
    Ok(Trial { name, hardware: false, codes, bytes_out: stream.len(), dropped, encode, decode })
}

fn software<S: Structure>(name: &'static str, plain: &[u8]) -> Result<Trial, RoundTripError> {
    trial::<CountedDictionary<S>, S>(name, |dictionary| dictionary.comparisons, plain)
}

/// Runs each dictionary both ways as it is asked for, and checks each round trip.
pub fn trials(plain: &[u8]) -> impl ExactSizeIterator<Item = Result<Trial, RoundTripError>> {
    type Run = fn(&[u8]) -> Result<Trial, RoundTripError>;
    let all: [Run; 5] = [
        |plain| software::<LinearArray>("linear-array", plain),
        |plain| software::<SearchTree>("search-tree", plain),
        |plain| software::<ChainedHash>("chained-hash", plain),
        |plain| software::<SortedArray>("sorted-array", plain),
        // The hardware decodes with a RAM addressed by the code, which is what the linear array does.
        |plain| {
            let cam = trial::<BankedCam, LinearArray>("banked-cam", BankedCam::comparisons, plain)?;
            Ok(Trial { hardware: true, ..cam })
        },
    ];
    all.into_iter().map(|run| run(plain))
}

/// All of [`trials`].
pub fn compare(plain: &[u8]) -> Result<Vec<Trial>, RoundTripError> {
    trials(plain).collect()
}
