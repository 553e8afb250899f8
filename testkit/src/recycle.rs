//! Inputs for the `recycle` format, and the decoder in C of `examples/decoder`.

use crate::inputs::sized;
use crate::{attempt, quietly};
use lzwcam_model::{Code, Config, Fault, Format, recycle::row};
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;

/// Each size, and each kind of header.
pub fn configs() -> [Config; 3] {
    let delta = |bits, distance| sized(Format::Recycle, bits).with_delta(distance).unwrap();
    [sized(Format::Recycle, 12), delta(11, 2), delta(10, 3).with_row(30).unwrap()]
}

/// The fields of a stream, each a value and its width, as bytes.
pub fn pack(fields: impl IntoIterator<Item = (u32, u32)>) -> Vec<u8> {
    let bits =
        fields.into_iter().flat_map(|(value, width)| (0..width).map(move |at| value >> at & 1));
    let bits: Vec<_> = bits.collect();
    bits.chunks(8).map(|byte| byte.iter().rfold(0, |byte, &bit| byte << 1 | bit as u8)).collect()
}

/// The start of a stream with these codes, whether or not they are possible.
pub fn spell(bits: u8, codes: &[Code]) -> Vec<u8> {
    let (width, mut scores) = (u32::from(bits), vec![(0, 0); 3]);
    let mut fields = vec![(0x521f, 16), (width, 16)];
    for (k, &code) in codes.iter().enumerate() {
        let (is_echo, is_long) = (code == k.checked_sub(2).map_or(0, |k| codes[k]), code > 255);
        let (has_echo, has_literal) = (scores[k].0 >= 0, scores[k].1 >= 0);
        fields.extend(has_echo.then_some((is_echo.into(), 1)));
        if !(has_echo && is_echo) {
            fields.extend(has_literal.then_some((is_long.into(), 1)));
            fields.push((code.into(), if has_literal && !is_long { 8 } else { width }));
        }
        let ((echo, literal), bits) = (scores[k + 2], i32::from(bits));
        scores.push((
            i32::clamp(echo + if is_echo { bits - 1 } else { -1 }, -32, 31),
            i32::clamp(literal + if is_long { -1 } else { bits - 9 }, -16, 15),
        ));
    }
    pack(fields)
}

/// Codes of 10 bits. All are possible but the last, whose slot is valid and is its prefix's prefix.
pub fn cycle_codes() -> Vec<Code> {
    let solve =
        |is_it: &dyn Fn(u8) -> bool| Code::from((0..=u8::MAX).find(|&it| is_it(it)).unwrap());
    // The literal that leads into a row when this byte follows it, and when this row comes before.
    let before = |byte: Code, to| solve(&|prefix| row(prefix, byte as u8) == to);
    let after = |from, to| solve(&|byte| row(from, byte) == to);
    let ([a, b], slot) = ([1, 2], |way: Code, row: u8| way << 8 | Code::from(row));
    let mut codes = Vec::new();
    for full in [a, b] {
        // Three strings fill the row, and all but the first get a count of 3.
        (1..=3).for_each(|byte| codes.extend([&[before(byte, full), byte][..], &[0; 9]].concat()));
        codes.extend([2, 2, 3, 3].map(|way| slot(way, full)));
    }
    // B is used and its row ages at once, so it is weak again; and A is to extend it.
    codes.extend([before(before(1, b), b), slot(1, b), after(b, a), 0, 0, 0, 0, 0, 0]);
    // Just before that lands, B is to extend A.
    codes.extend([slot(1, a), after(a, b), 0, 0, 0, 0, 0, 0, 0, slot(1, a)]);
    codes
}

/// Their stream.
pub fn cycle() -> Vec<u8> {
    spell(10, &cycle_codes())
}

/// The warnings that the decoder in C must not draw.
pub const STRICT: &str = "-pedantic -Wall -Wextra -Wconversion -Warith-conversion -Wshadow -Werror";

/// `examples/decoder`, built with warnings as errors and with sanitizers.
pub struct CDecoder(tempfile::TempDir, &'static str);

impl CDecoder {
    /// Builds that of `recycle`.
    pub fn build() -> Self {
        Self::of("unlzr", "")
    }

    /// Builds that of `signal`.
    pub fn of_signal() -> Self {
        Self::of("unlzs", "lzs.c")
    }

    fn of(filter: &'static str, more: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let sources = [
            ("lzr.h", include_str!("../../examples/decoder/lzr.h")),
            ("lzr.c", include_str!("../../examples/decoder/lzr.c")),
            ("unlzr.c", include_str!("../../examples/decoder/unlzr.c")),
            ("lzs.h", include_str!("../../examples/decoder/lzs.h")),
            ("lzs.c", include_str!("../../examples/decoder/lzs.c")),
            ("unlzs.c", include_str!("../../examples/decoder/unlzs.c")),
        ];
        sources.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        let checked = "-fsanitize=address,undefined -fno-sanitize-recover=all";
        quietly(
            folder.path(),
            &format!("gcc -std=c99 -O2 {STRICT} {checked} -o {filter} {filter}.c lzr.c {more}"),
        );
        Self(folder, filter)
    }

    /// The folder with its sources.
    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    /// The filter.
    pub fn command(&self) -> Command {
        let mut command = Command::new(self.folder().join(self.1));
        // The leak checker needs ptrace, which some containers forbid, and nothing is allocated.
        command.env("ASAN_OPTIONS", "detect_leaks=0");
        command
    }

    /// Its output, and its complaint.
    pub fn read(&self, stream: &[u8]) -> (Vec<u8>, Option<Fault>) {
        let path = self.folder().join("stream");
        fs::write(&path, stream).unwrap();
        let output = attempt(self.command().stdin(File::open(path).unwrap()));
        let fault = match String::from_utf8_lossy(&output.stderr).trim_start_matches(self.1) {
            "" => None,
            ": bad header\n" => Some(Fault::BadHeader),
            ": impossible code\n" => Some(Fault::BadCode),
            ": the stream is cut short, or fails its check\n" => Some(Fault::BadCheck),
            ": broken sample\n" => Some(Fault::BadSample),
            ": samples are missing before a mark\n" => Some(Fault::Dropped),
            ": a mark is damaged\n" => Some(Fault::BadMark),
            other => panic!("{other}"),
        };
        assert_eq!(output.status.success(), fault.is_none());
        (output.stdout, fault)
    }
}
