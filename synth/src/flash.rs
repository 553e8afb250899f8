//! Writing a bitstream to the board's flash.

use crate::Error;
use lzwcam_constraints::Board;
use lzwcam_export::Error as ToolError;
use lzwcam_export::tool::{Tool, write_whole};
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

/// Marks the start of an iCE40 bitstream, after its comment.
const PREAMBLE: [u8; 4] = [0x7e, 0xaa, 0x99, 0x7e];
/// The most that a bitstream has beside its configuration data.
const SPARE_BYTES: usize = 5000;

/// A program that writes the flash, and reads it back to check it.
#[derive(Clone, Copy, Debug)]
pub struct Programmer {
    tool: Tool,
    options: &'static [&'static str],
    /// The options that name a board with this serial number.
    device: fn(Board, &str) -> [String; 2],
}

impl Programmer {
    const ALL: [Programmer; 2] = [
        Self {
            tool: Tool { name: "iceprog", package: "fpga-icestorm" },
            options: &[],
            device: |board, number| {
                ["-d".into(), format!("s:{:#06x}:{:#06x}:{number}", board.usb.0, board.usb.1)]
            },
        },
        Self {
            tool: Tool { name: "openFPGALoader", package: "openfpgaloader" },
            options: &["-b", "ice40_generic", "--verify"],
            device: |_, number| ["--ftdi-serial".into(), number.into()],
        },
    ];

    /// The first of the board's programmers that is installed.
    pub fn find(board: Board) -> Result<Self, Error> {
        let named = |name: &&str| Self::ALL.into_iter().find(|it| it.tool.name == *name);
        let able: Vec<_> = board.programmers.iter().filter_map(named).collect();
        let installed = able.iter().find(|it| it.tool.require().is_ok());
        installed.copied().ok_or(Error::NoProgrammer { board: board.product, tool: able[0].tool })
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.tool.name
    }

    /// Writes `bitstream` to the board with this serial number, with `folder` for its work and its log.
    pub fn flash(
        self,
        bitstream: &Path,
        board: Board,
        serial_number: Option<&str>,
        folder: &Path,
    ) -> Result<(), Error> {
        let (mut bytes, least) = (Vec::new(), board.part.bitstream_bytes);
        let sizes = least..least + SPARE_BYTES;
        let read = |file: File| file.take(sizes.end as u64).read_to_end(&mut bytes);
        File::open(bitstream).and_then(read).map_err(ToolError::file(bitstream))?;
        if !sizes.contains(&bytes.len()) || !bytes.windows(PREAMBLE.len()).any(|at| at == PREAMBLE)
        {
            return Err(Error::NotBitstream(bitstream.into()));
        }
        write_whole(&folder.join("flash.bin"), bytes)?;
        let device = serial_number.map(|number| (self.device)(board, number));
        let mut arguments = self.options.to_vec();
        arguments.extend(device.iter().flatten().map(String::as_str));
        let status = self.tool.run(folder, &[&arguments[..], &["flash.bin"]].concat());

        // openFPGALoader can exit with 0 after a failure, so what it says counts too.
        let log = fs::read(self.tool.log(folder)).unwrap_or_default();
        let log = String::from_utf8_lossy(&log).to_lowercase();
        let says = |signs: &[&str]| signs.iter().any(|sign| log.contains(sign));
        if says(&["permission", "usb_open() failed"]) {
            Err(Error::NoPermission)
        } else if says(&[
            "can't find ice ftdi usb device",
            "can't find ftdi",
            "unable to open ftdi device",
        ]) {
            Err(Error::Unreachable)
        } else if says(&["fail", "error", "timeout", "found difference"]) {
            Err(self.tool.failed(folder).into())
        } else {
            Ok(status?)
        }
    }
}
