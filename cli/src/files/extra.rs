//! The files that an option names beside a command's main output. They are overwritten with no `-f`, so a
//! forgotten name would make an input of the next argument. Each replaces only a file of its own kind.

use super::{Existing, Input, Output};
use crate::terminal;
use anyhow::{Result, ensure};
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// A kind of such a file.
#[derive(Clone, Copy)]
pub struct Extra {
    option: &'static str,
    extension: &'static str,
    /// How those that we write may start.
    starts: &'static [&'static str],
}

impl Extra {
    pub const REPORT: Self = Self {
        option: "--report",
        extension: "json",
        starts: &["{\n  \"bytes_in\"", "{\n  \"compress\"", "{\n  \"gaps\""],
    };
    pub const OPTIONS: Self =
        Self { option: "--save", extension: "toml", starts: &["# From `lzwcam compare`"] };
    pub const CHART: Self = Self { option: "--svg", extension: "svg", starts: &["<svg "] };
    pub const WAVEFORM: Self =
        Self { option: "--vcd", extension: "vcd", starts: &["$timescale 1 ns"] };

    /// The output, if one is wanted. It is neither the input nor the command's `other` output.
    pub fn open(
        self,
        path: Option<&Path>,
        input: &Input,
        other: Option<&Output>,
    ) -> Result<Option<Output>> {
        let Some(path) = path else { return Ok(None) };
        let (output, mut start) = (Output::create(path, input, Existing::Replaced)?, Vec::new());
        output.check_apart(other, self.option)?;
        if path.is_file()
            && !path.extension().is_some_and(|it| it.eq_ignore_ascii_case(self.extension))
        {
            File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).ok();
        }
        let (Self { option, extension, starts }, name) = (self, terminal::name(path));
        ensure!(
            start.is_empty() || starts.iter().any(|it| start.starts_with(it.as_bytes())),
            "{name}: {option} would overwrite this file, which is not one of its own; give {option} a name that is new, or ends in .{extension}"
        );
        Ok(Some(output))
    }
}
