//! Software dictionaries behind the model's [`Dictionary`] trait, and a decoder on each.

mod structures;

pub use structures::{ChainedHash, LinearArray, SearchTree, SortedArray, Structure};

use crate::{DecodeError, RoundTripError, Trial, timed};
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

struct Codes(Vec<Code>);

impl Observer for Codes {
    fn observe(&mut self, event: Event) {
        if let Event::Code(code) = event {
            self.0.push(code);
        }
    }
}

/// A trial as `z` with adaptive clearing. With it come its codes, unless the dictionary dropped a string.
type Tried = Result<(Trial, Option<Vec<Code>>), RoundTripError>;

fn trial<D: Dictionary + Default, S: Structure>(
    (name, hardware): (&'static str, bool),
    comparisons: fn(&D) -> u64,
    plain: &[u8],
) -> Tried {
    let (mut encoder, mut stream) =
        (Encoder::with(Config::default(), D::default(), Codes(Vec::new())), Vec::new());
    let (encoded, encoding) = timed(|| encoder.encode(plain, &mut stream));
    encoded.expect("z takes every byte");
    encoder.finish(&mut stream);
    let codes = std::mem::take(&mut encoder.observer().0);
    let (decoded, decoding) = timed(|| decode::<S>(&codes));
    let (_, looked_at) = decoded.ok().filter(|it| it.0 == plain).ok_or(RoundTripError(name))?;
    let comparisons = Some([comparisons(encoder.dictionary()), looked_at]);
    let (bytes_in, bytes_out, seconds) = (plain.len(), stream.len(), [encoding, decoding]);
    let trial = Trial { name, hardware, bytes_in, bytes_out, seconds, comparisons };
    Ok((trial, (encoder.dropped() == 0).then_some(codes)))
}

fn software<S: Structure>(name: &'static str, plain: &[u8]) -> Tried {
    trial::<CountedDictionary<S>, S>((name, false), |dictionary| dictionary.comparisons, plain)
}

/// Each runs a dictionary both ways, and checks the round trip.
pub const TRIALS: [fn(&[u8]) -> Tried; 5] = [
    |plain| software::<LinearArray>("linear-array", plain),
    |plain| software::<SearchTree>("search-tree", plain),
    |plain| software::<ChainedHash>("chained-hash", plain),
    |plain| software::<SortedArray>("sorted-array", plain),
    // The hardware decodes with a RAM addressed by the code, which is what the linear array does.
    |plain| trial::<BankedCam, LinearArray>(("banked-cam", true), BankedCam::comparisons, plain),
];
