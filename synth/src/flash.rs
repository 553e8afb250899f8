//! Writing a bitstream to the board's flash.

use crate::SynthError;
use lzwcam_constraints::{Board, UsbDevice};
use lzwcam_export::ToolError;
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
    /// The options that name a board, if it can be named.
    device: fn(Board, &UsbDevice) -> Option<[String; 2]>,
}

impl Programmer {
    const ALL: [Programmer; 2] = [
        Self {
            tool: Tool { name: "iceprog", package: "fpga-icestorm" },
            options: &[],
            device: |Board { usb: (vendor, product), .. }, device| {
                Some([
                    "-d".into(),
                    format!("s:{vendor:#06x}:{product:#06x}:{}", device.serial_number.as_ref()?),
                ])
            },
        },
        Self {
            tool: Tool { name: "openFPGALoader", package: "openfpgaloader" },
            options: &["-b", "ice40_generic", "--verify"],
            // For a board that it reaches by SPI it takes `--ftdi-serial`, and then opens the first bridge.
            device: |_, device| {
                device
                    .address
                    .map(|(bus, number)| ["--busdev-num".into(), format!("{bus}:{number}")])
            },
        },
    ];

    /// The first of the board's programmers that is installed.
    pub fn find(board: Board) -> Result<Self, SynthError> {
        let named = |name: &&str| Self::ALL.into_iter().find(|it| it.tool.name == *name);
        let able: Vec<_> = board.programmers.iter().filter_map(named).collect();
        let installed = able.iter().find(|it| it.tool.require().is_ok());
        installed
            .copied()
            .ok_or(SynthError::NoProgrammer { board: board.product, tool: able[0].tool })
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        self.tool.name
    }

    /// Its options for this board. It is refused if it could take another for it.
    pub fn options(self, board: Board, device: &UsbDevice) -> Result<Vec<String>, SynthError> {
        let named = (self.device)(board, device);
        if named.is_none() && device.has_twins {
            return Err(SynthError::Twins(self.name()));
        }
        Ok(self.options.iter().map(|&it| it.into()).chain(named.into_iter().flatten()).collect())
    }

    /// Writes `bitstream` to a board. It works in a new folder within `cache`, which stays only if an error names its log.
    pub fn flash(
        self,
        bitstream: &Path,
        board: Board,
        device: &UsbDevice,
        cache: &Path,
    ) -> Result<(), SynthError> {
        let (mut bytes, least) = (Vec::new(), board.part.bitstream_bytes);
        let sizes = least..least + SPARE_BYTES;
        let read = |file: File| file.take(sizes.end as u64).read_to_end(&mut bytes);
        File::open(bitstream).and_then(read).map_err(ToolError::file(bitstream))?;
        if !sizes.contains(&bytes.len()) || !bytes.windows(PREAMBLE.len()).any(|at| at == PREAMBLE)
        {
            return Err(SynthError::NotBitstream(bitstream.into()));
        }
        let made = fs::create_dir_all(cache)
            .and_then(|()| tempfile::Builder::new().prefix("flash-").tempdir_in(cache));
        let mut folder = made.map_err(ToolError::file(cache))?;
        write_whole(&folder.path().join("flash.bin"), bytes)?;
        let outcome = self.run(&self.options(board, device)?, folder.path());
        folder.disable_cleanup(matches!(outcome, Err(SynthError::Tool(_))));
        outcome
    }

    fn run(self, options: &[String], folder: &Path) -> Result<(), SynthError> {
        let arguments: Vec<_> = options.iter().map(String::as_str).chain(["flash.bin"]).collect();
        let status = self.tool.run(folder, &arguments);

        // openFPGALoader can exit with 0 after a failure, so what it says counts too.
        let log = fs::read(self.tool.log(folder)).unwrap_or_default();
        let log = String::from_utf8_lossy(&log).to_lowercase();
        let says = |signs: &[&str]| signs.iter().any(|sign| log.contains(sign));
        if says(&["permission", "usb_open() failed"]) {
            Err(SynthError::NoPermission)
        } else if says(&[
            "can't find ice ftdi usb device",
            "can't find ftdi",
            "unable to open ftdi device",
        ]) {
            Err(SynthError::Unreachable)
        } else if says(&["fail", "error", "timeout", "found difference"]) {
            Err(self.tool.failed(folder).into())
        } else {
            Ok(status?)
        }
    }
}

#[test]
fn a_board_is_named_in_a_way_that_its_programmer_honours_or_is_refused() {
    let [iceprog, loader] = Programmer::ALL;
    let mut device =
        UsbDevice { serial_number: Some("FT3K".into()), address: Some((3, 17)), has_twins: true };
    let options = |programmer: Programmer, device: &_| {
        programmer.options(Board::CU, device).map(|it| it.join(" "))
    };
    assert_eq!(options(iceprog, &device).unwrap(), "-d s:0x0403:0x6010:FT3K");
    assert_eq!(options(loader, &device).unwrap(), "-b ice40_generic --verify --busdev-num 3:17");
    device.address = None;
    assert!(matches!(options(loader, &device), Err(SynthError::Twins("openFPGALoader"))));
    device.has_twins = false;
    assert_eq!(options(loader, &device).unwrap(), "-b ice40_generic --verify");
}
