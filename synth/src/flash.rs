//! Writing a bitstream to the board's flash.

use crate::Error;
use crate::tool::{Tool, write_whole};
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

/// Marks the start of an iCE40 bitstream, after its comment.
const PREAMBLE: [u8; 4] = [0x7e, 0xaa, 0x99, 0x7e];
/// An HX8K's bitstream has this much configuration data, and little else.
const SIZES: std::ops::Range<usize> = 135_000..140_000;

/// A program that writes the flash.
#[derive(Clone, Copy, Debug)]
pub struct Programmer {
    tool: Tool,
    options: &'static [&'static str],
}

impl Programmer {
    const ALL: [Programmer; 2] = [
        Self { tool: Tool { name: "iceprog", package: "fpga-icestorm" }, options: &[] },
        Self {
            tool: Tool { name: "openFPGALoader", package: "openfpgaloader" },
            options: &["-b", "ice40_generic"],
        },
    ];

    /// iceprog, or else openFPGALoader.
    pub fn find() -> Result<Self, Error> {
        Self::ALL.into_iter().find(|it| it.tool.require().is_ok()).ok_or(Error::NoProgrammer)
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.tool.name
    }

    /// Writes `bitstream` to the board, with `folder` for its work and its log.
    pub fn flash(self, bitstream: &Path, folder: &Path) -> Result<(), Error> {
        let mut bytes = Vec::new();
        let read = |file: File| file.take(SIZES.end as u64).read_to_end(&mut bytes);
        File::open(bitstream).and_then(read).map_err(Error::file(bitstream))?;
        if !SIZES.contains(&bytes.len()) || !bytes.windows(PREAMBLE.len()).any(|at| at == PREAMBLE)
        {
            return Err(Error::NotBitstream(bitstream.into()));
        }
        write_whole(&folder.join("flash.bin"), bytes)?;
        self.tool.run(folder, &[self.options, &["flash.bin"]].concat()).map_err(|error| {
            let log = fs::read_to_string(self.tool.log(folder)).unwrap_or_default();
            let says = |signs: &[&str]| signs.iter().any(|sign| log.to_lowercase().contains(sign));
            if says(&["permission", "usb_open() failed"]) {
                Error::NoPermission
            } else if says(&["can't find ice ftdi usb device", "unable to open ftdi device"]) {
                Error::Unreachable
            } else {
                error
            }
        })
    }
}
