//! Which USB device is the board. Many boards have the same bridge, so its identity is not enough.

use crate::LinkError;
use lzwcam_constraints::{Board, UsbDevice};
use serialport::{SerialPortInfo, SerialPortType};
use std::path::Path;

/// The FT2232H's channel B. Channel A is the flash.
const SERIAL_INTERFACE: u8 = 1;

/// An FT2232H that is plugged in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bridge {
    /// The serial port of its channel B.
    port: String,
    product: Option<String>,
    serial_number: Option<String>,
}

/// The board to flash.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// Its serial port.
    pub port: String,
    /// Its kind.
    pub board: Board,
    /// What names it to a programmer.
    pub device: UsbDevice,
    /// The system lists it as a USB device, as it does not a virtual board.
    pub is_usb: bool,
}

impl Bridge {
    fn of(port: SerialPortInfo) -> Option<Self> {
        let SerialPortType::UsbPort(usb) = port.port_type else { return None };
        let serial_number = match usb.interface {
            Some(interface) => (interface == SERIAL_INTERFACE).then_some(usb.serial_number)?,
            // FTDI's Windows driver gives no interface, and ends the serial number with the channel.
            None => Some(usb.serial_number?.strip_suffix('B')?.to_owned()),
        };
        // macOS lists each port again, in a form that waits for a modem's carrier.
        (Board::ALL.iter().any(|board| board.usb == (usb.vid, usb.pid))
            && !port.port_name.starts_with("/dev/tty."))
        .then_some(Self { port: port.port_name, product: usb.product, serial_number })
    }

    fn board(&self) -> Option<Board> {
        Board::ALL
            .iter()
            .copied()
            .find(|board| self.product.as_ref().is_some_and(|it| board.is_called(it)))
    }

    fn is_at(&self, port: &str) -> bool {
        let real = |port: &str| Path::new(port).canonicalize().unwrap_or(port.into());
        real(&self.port) == real(&port.replace("/dev/tty.", "/dev/cu."))
    }

    fn describe(&self) -> String {
        format!("{} is {:?}", self.port, self.product.as_deref().unwrap_or_default())
    }
}

/// Every FT2232H that the system lists.
pub fn bridges() -> Vec<Bridge> {
    // Without udev, the crate panics on a system that has no such folder.
    let listable = !cfg!(target_os = "linux") || Path::new("/sys/class/tty").is_dir();
    let ports = listable.then(serialport::available_ports).and_then(Result::ok);
    ports.into_iter().flatten().filter_map(Bridge::of).collect()
}

fn only(bridges: &[Bridge], wanted: impl Fn(&Bridge) -> bool) -> Result<&Bridge, LinkError> {
    match bridges.iter().filter(|bridge| wanted(bridge)).collect::<Vec<_>>()[..] {
        [] => Err(LinkError::NoBoard),
        [bridge] => Ok(bridge),
        ref many => Err(LinkError::ManyBoards(many.iter().map(|it| it.port.clone()).collect())),
    }
}

/// The serial port for a job. A hello harms no other board, so where none has one of our product
/// strings, as on Windows, the only FT2232H will do.
pub fn find_port(bridges: &[Bridge]) -> Result<String, LinkError> {
    let any_known = bridges.iter().any(|bridge| bridge.board().is_some());
    only(bridges, |bridge| bridge.board().is_some() || !any_known).map(|bridge| bridge.port.clone())
}

/// The board to flash, from the user's `--port` and `--board`. In any doubt there is none.
pub fn find_target(
    bridges: &[Bridge],
    port: Option<&str>,
    board: Option<Board>,
) -> Result<Target, LinkError> {
    let doubt = |why: String| Err(LinkError::Doubt(why));
    let fits =
        |bridge: &Bridge| bridge.board().is_some_and(|it| board.is_none_or(|board| board == it));
    let found = match port {
        Some(port) => only(bridges, |bridge| bridge.is_at(port)),
        None => only(bridges, fits),
    };
    let bridge = match (found, port) {
        (Err(LinkError::NoBoard), Some(port)) if bridges.is_empty() => {
            let board = board.unwrap_or_default();
            return Ok(Target {
                port: port.into(),
                board,
                device: UsbDevice::default(),
                is_usb: false,
            });
        }
        (Err(LinkError::NoBoard), _) if !bridges.is_empty() => {
            let all: Vec<_> = bridges.iter().map(Bridge::describe).collect();
            return doubt(format!(
                "{}; if one of these is the board, give its --port and --board",
                all.join(", ")
            ));
        }
        (found, _) => found?,
    };
    let board = match (bridge.board(), board) {
        (Some(seen), Some(given)) if seen != given => {
            return doubt(format!("{}; give --board {}", bridge.describe(), seen.name));
        }
        (Some(board), _) | (None, Some(board)) => board,
        (None, None) => {
            return doubt(format!("{}; if it is the board, give --board too", bridge.describe()));
        }
    };
    let serial_number = bridge.serial_number.clone().filter(|number| !number.is_empty());
    let twins = bridges
        .iter()
        .filter(|other| serial_number.is_none() || other.serial_number == serial_number);
    if twins.count() > 1 {
        return doubt(format!(
            "{} has no serial number of its own; unplug the other FTDI boards",
            bridge.port
        ));
    }
    let address = address(Path::new("/sys/class/tty"), &bridge.port);
    let device = UsbDevice { serial_number, address, has_twins: bridges.len() > 1 };
    Ok(Target { port: bridge.port.clone(), board, device, is_usb: true })
}

/// The bus and the number of a port's USB device, which only Linux shows, in this folder.
fn address(ports: &Path, port: &str) -> Option<(u8, u8)> {
    let own = ports.join(Path::new(port).file_name()?).join("device").canonicalize().ok()?;
    let number = |file| std::fs::read_to_string(file).ok()?.trim().parse().ok();
    own.ancestors().find_map(|it| number(it.join("busnum")).zip(number(it.join("devnum"))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use serialport::UsbPortInfo;

    // As `serialport` lists them on each system: port, product id, interface, serial number, product.
    const LINUX: &str = "\
/dev/ttyUSB0,6010,0,ib01,iCEstick
/dev/ttyUSB1,6010,1,ib01,iCEstick
/dev/ttyUSB2,6010,0,FT3K,Alchitry Cu V2
/dev/ttyUSB3,6010,1,FT3K,Alchitry Cu V2
/dev/ttyUSB4,6001,0,A50B,FT232R USB UART";
    const MACOS: &str = "\
/dev/cu.usbserial-FT3K0,6010,0,FT3K,Alchitry Cu
/dev/tty.usbserial-FT3K0,6010,0,FT3K,Alchitry Cu
/dev/cu.usbserial-FT3K1,6010,1,FT3K,Alchitry Cu
/dev/tty.usbserial-FT3K1,6010,1,FT3K,Alchitry Cu";
    const WINDOWS: &str = "\
COM3,6010,,FT3KA,USB Serial Port (COM3)
COM4,6010,,FT3KB,USB Serial Port (COM4)
COM5,6001,,A50B,USB Serial Port (COM5)";

    fn list(lines: &str) -> Vec<Bridge> {
        let port = |line: &str| {
            let [name, pid, interface, serial, product] = line.split(',').collect::<Vec<_>>()[..]
            else {
                panic!()
            };
            let usb = UsbPortInfo {
                vid: 0x0403,
                pid: u16::from_str_radix(pid, 16).unwrap(),
                serial_number: (!serial.is_empty()).then(|| serial.into()),
                manufacturer: None,
                product: Some(product.into()),
                interface: interface.parse().ok(),
            };
            Bridge::of(SerialPortInfo {
                port_name: name.into(),
                port_type: SerialPortType::UsbPort(usb),
            })
        };
        lines.lines().filter_map(port).collect()
    }

    fn flashes(lines: &str, port: Option<&str>, board: Option<Board>) -> String {
        find_target(&list(lines), port, board).map_or_else(
            |error| error.to_string(),
            |it| {
                format!(
                    "{} {} {}",
                    it.port,
                    it.board.name,
                    it.device.serial_number.unwrap_or_default()
                )
            },
        )
    }

    #[test]
    fn the_port_is_channel_b_on_each_system() {
        let ports = [LINUX, MACOS, WINDOWS].map(|lines| find_port(&list(lines)).unwrap());
        assert_eq!(ports, ["/dev/ttyUSB3", "/dev/cu.usbserial-FT3K1", "COM4"]);
        assert!(matches!(find_port(&[]), Err(LinkError::NoBoard)));
        let two = find_port(&list(&LINUX.replace("iCEstick", "Alchitry Cu"))).unwrap_err();
        assert!(two.to_string().contains("(/dev/ttyUSB1, /dev/ttyUSB3); choose one with --port"));
    }

    #[test]
    fn the_board_to_flash_is_known_by_its_product_and_named_by_its_serial_number() {
        assert_eq!(flashes(LINUX, None, None), "/dev/ttyUSB3 cu-v2 FT3K");
        assert_eq!(
            flashes(MACOS, Some("/dev/tty.usbserial-FT3K1"), None),
            "/dev/cu.usbserial-FT3K1 cu FT3K"
        );
        assert_eq!(flashes(WINDOWS, Some("COM4"), Some(Board::CU)), "COM4 cu FT3K");
        let both = LINUX.replace("iCEstick", "Alchitry Cu");
        assert_eq!(flashes(&both, None, Some(Board::CU)), "/dev/ttyUSB1 cu ib01");
        assert_eq!(flashes("a,6010,1,,Alchitry Cu", None, None), "a cu ");
        assert_eq!(flashes("a,6010,1,ib7,iCEBreaker V1.0e", None, None), "a icebreaker ib7");
    }

    #[cfg(unix)]
    #[test]
    fn a_port_has_the_address_of_its_own_device_and_not_of_its_hub() {
        let root = tempfile::tempdir().unwrap();
        let (hub, class) = (root.path().join("usb3"), root.path().join("ttyUSB1"));
        let port = hub.join("3-2/3-2:1.1/ttyUSB1");
        [&port, &class].iter().for_each(|folder| std::fs::create_dir_all(folder).unwrap());
        std::os::unix::fs::symlink(port, class.join("device")).unwrap();
        for (file, text) in
            [("busnum", "3\n"), ("devnum", "1\n"), ("3-2/busnum", "3\n"), ("3-2/devnum", "17\n")]
        {
            std::fs::write(hub.join(file), text).unwrap();
        }
        assert_eq!(address(root.path(), "/dev/ttyUSB1"), Some((3, 17)));
        assert_eq!(address(root.path(), "COM4"), None);
        assert!(find_target(&list(LINUX), None, None).unwrap().device.has_twins);
        assert!(!find_target(&list(MACOS), None, None).unwrap().device.has_twins);
    }

    #[test]
    fn in_doubt_nothing_is_flashed() {
        let cases = [
            (
                LINUX.replace("Alchitry Cu V2", "Alchitry Au"),
                None,
                None,
                "give its --port and --board",
            ),
            (LINUX.replace("iCEstick", "Alchitry Cu"), None, None, "more than one board"),
            (LINUX.replace("FT3K", ""), None, None, "unplug the other"),
            (LINUX.replace("ib01", "FT3K"), None, None, "unplug the other"),
            (LINUX.into(), Some("/dev/ttyUSB1"), None, "is \"iCEstick\"; if it is the board"),
            (LINUX.into(), Some("/dev/ttyUSB3"), Some(Board::CU), "give --board cu-v2"),
            (LINUX.into(), Some("/dev/pts/3"), Some(Board::CU), "give its --port and --board"),
            (WINDOWS.into(), None, None, "give its --port and --board"),
        ];
        for (lines, port, board, advice) in cases {
            let said = flashes(&lines, port, board);
            assert!(said.contains(advice), "{said}");
        }
    }
}
