//! The public corpora and streams, which are not in the repository. See `docs/verification.md`.

use lzwcam_model::{Config, Format};
use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};

/// The folder in `LZWCAM_TEST_DATA`.
pub fn folder() -> PathBuf {
    std::env::var_os("LZWCAM_TEST_DATA")
        .expect("LZWCAM_TEST_DATA names the test data's folder")
        .into()
}

/// The names and contents of a corpus's files.
pub fn corpus(name: &str) -> Vec<(String, Vec<u8>)> {
    files(&folder().join("corpus").join(name))
}

/// The names and contents of the captures from real instruments.
pub fn field() -> Vec<(String, Vec<u8>)> {
    let mut captures = files(&folder().join("field"));
    captures.retain(|(name, _)| name != "SOURCES.tsv");
    captures
}

fn files(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let files = fs::read_dir(folder).unwrap().map(Result::unwrap);
    let mut files: Vec<_> = files
        .map(|file| (file.file_name().into_string().unwrap(), fs::read(file.path()).unwrap()))
        .collect();
    assert!(!files.is_empty());
    files.sort();
    files
}

/// The files of all three corpora.
pub fn corpora() -> Vec<(String, Vec<u8>)> {
    ["canterbury", "calgary", "artificial"].into_iter().flat_map(corpus).collect()
}

/// A stream that another encoder wrote.
pub struct Stream {
    /// Its name.
    pub name: String,
    /// How to read it.
    pub config: Config,
    /// The stream.
    pub bytes: Vec<u8>,
    /// The size of what it holds.
    pub decoded_len: usize,
    sha256: String,
    quirk: String,
}

impl Stream {
    /// Checks a decoder's bytes and fault against the manifest.
    pub fn check(&self, decoded: &[u8], fault: Option<lzwcam_model::Fault>) {
        use lzwcam_model::Fault::{MissingEoi, TooManyEntries};
        if self.quirk.contains("needs more than 4096 entries") {
            return assert_eq!(fault, Some(TooManyEntries), "{}", self.name);
        }
        assert_eq!(
            fault,
            self.quirk.contains("missing EOI").then_some(MissingEoi),
            "{}",
            self.name
        );
        assert_eq!(format!("{:x}", Sha256::digest(decoded)), self.sha256, "{}", self.name);
    }
}

/// Every stream in the manifest.
pub fn streams() -> Vec<Stream> {
    let folder = folder().join("streams");
    let stream = |line: &str| {
        let columns: Vec<_> = line.split('\t').collect();
        let format = Format::ALL.iter().find(|format| format.name() == columns[1]).unwrap();
        let config = match (Config::new(*format), columns[2].split_once('=')) {
            (config, Some(("min_code_size", size))) => {
                config.with_min_code_size(size.parse().unwrap())
            }
            (config, Some(("early_change", early))) => config.with_early_change(early == "1"),
            (config, _) => Ok(config),
        };
        Stream {
            name: columns[0].into(),
            config: config.unwrap(),
            bytes: fs::read(folder.join(format!("{}.lzw", columns[0]))).unwrap(),
            decoded_len: columns[3].parse().unwrap(),
            sha256: columns[4].into(),
            quirk: columns[5].into(),
        }
    };
    let streams: Vec<_> = fs::read_to_string(folder.join("manifest.tsv"))
        .unwrap()
        .lines()
        .skip(1)
        .map(stream)
        .collect();
    assert!(!streams.is_empty());
    streams
}

/// The type and the channels of a capture that `--samples` suits.
pub fn samples_of(capture: &str) -> Option<(lzwcam_model::Samples, u8)> {
    use lzwcam_model::Samples::{Le16, Logic8, Logic16};
    match capture {
        "ecg_12lead.s16le" => Some((Le16, 12)),
        "seismic.s16le" => Some((Le16, 1)),
        "la_arm_trace.u8" | "la_uart.u8" => Some((Logic8, 1)),
        "la_hub75.u16le" | "la_i2c_eeprom.u16le" => Some((Logic16, 1)),
        _ => None,
    }
}
