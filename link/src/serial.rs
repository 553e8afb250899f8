//! A real serial port as a [`Line`].

use crate::{Line, LinkError};
use serialport::{ErrorKind, SerialPort, SerialPortInfo, SerialPortType};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// The FT2232H's vendor and product.
const USB_IDENTITY: (u16, u16) = (0x0403, 0x6010);
/// Its channel B. Channel A is the flash.
const SERIAL_INTERFACE: u8 = 1;
/// How soon the reader notices that the line is closed.
const POLL: Duration = Duration::from_millis(20);
const WRITE_PATIENCE: Duration = Duration::from_secs(3);
/// The reads that may wait for a slow consumer, of up to 4 kB each.
const BACKLOG: usize = 1 << 16;

/// The serial port of the one board that is plugged in.
pub fn find_board() -> Result<String, LinkError> {
    // Without udev, the crate panics on a system that has no such folder.
    let listable = !cfg!(target_os = "linux") || Path::new("/sys/class/tty").is_dir();
    let ports = listable.then(serialport::available_ports).and_then(Result::ok);
    choose(ports.unwrap_or_default())
}

fn choose(ports: Vec<SerialPortInfo>) -> Result<String, LinkError> {
    let is_board = |port: &SerialPortInfo| {
        matches!(&port.port_type, SerialPortType::UsbPort(usb)
            if (usb.vid, usb.pid) == USB_IDENTITY && usb.interface == Some(SERIAL_INTERFACE))
    };
    let mut names: Vec<_> = ports.into_iter().filter(is_board).map(|port| port.port_name).collect();
    match names.len() {
        0 => Err(LinkError::NoBoard),
        1 => Ok(names.remove(0)),
        _ => Err(LinkError::ManyBoards(names)),
    }
}

/// An open port. Nothing holds the board's output back, so a thread reads it at all times.
pub struct SerialLine {
    port: Box<dyn SerialPort>,
    chunks: Receiver<io::Result<Vec<u8>>>,
    closed: Arc<AtomicBool>,
    reader: Option<JoinHandle<()>>,
    opened: Instant,
    advice: Option<String>,
}

impl SerialLine {
    /// Opens a port.
    pub fn open(device: &str, baud: u32) -> Result<Self, LinkError> {
        let failed = |error: serialport::Error| match error.kind() {
            ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
                LinkError::NoPermission(device.into())
            }
            _ => LinkError::Open(device.into(), error.description),
        };
        let port = serialport::new(device, baud).timeout(WRITE_PATIENCE).open().map_err(failed)?;
        let mut input = port.try_clone().map_err(failed)?;
        input.set_timeout(POLL).map_err(failed)?;
        let (sender, chunks) = mpsc::sync_channel(BACKLOG);
        let closed = Arc::new(AtomicBool::new(false));
        let reader = thread::spawn({
            let closed = Arc::clone(&closed);
            move || read_until(&closed, input, &sender)
        });
        let advice = shorten_latency(Path::new("/sys/bus/usb-serial/devices"), device);
        Ok(Self { port, chunks, closed, reader: Some(reader), opened: Instant::now(), advice })
    }

    /// What the user could do to make the line faster.
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }
}

fn read_until(closed: &AtomicBool, mut port: impl Read, chunks: &SyncSender<io::Result<Vec<u8>>>) {
    let mut buffer = [0; 4096];
    while !closed.load(Ordering::Relaxed) {
        let chunk = match port.read(&mut buffer) {
            Ok(0) => Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(read) => Ok(buffer[..read].to_vec()),
            Err(error)
                if matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::Interrupted) =>
            {
                continue;
            }
            Err(error) => Err(error),
        };
        let failed = chunk.is_err();
        if chunks.send(chunk).is_err() || failed {
            return;
        }
    }
}

/// The FT2232H holds a short reply for 16 ms by default, which would idle the line most of the time.
fn shorten_latency(devices: &Path, device: &str) -> Option<String> {
    let timer =
        devices.join(Path::new(device).canonicalize().ok()?.file_name()?).join("latency_timer");
    let slow = std::fs::read_to_string(&timer).ok()?.trim() != "1";
    (slow && std::fs::write(&timer, "1").is_err()).then(|| {
        format!("the USB latency timer slows the line; run `echo 1 | sudo tee {}`", timer.display())
    })
}

impl Line for SerialLine {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port.write_all(bytes)
    }

    fn receive(&mut self, bytes: &mut Vec<u8>, patience: Duration) -> io::Result<()> {
        match self.chunks.recv_timeout(patience) {
            Ok(chunk) => bytes.extend(chunk?),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(io::ErrorKind::BrokenPipe.into()),
        }
        Ok(())
    }

    fn now(&self) -> Duration {
        self.opened.elapsed()
    }
}

impl Drop for SerialLine {
    fn drop(&mut self) {
        self.closed.store(true, Ordering::Relaxed);
        // The reader may be waiting for room.
        self.chunks.try_iter().for_each(drop);
        self.reader.take().map(JoinHandle::join);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serialport::UsbPortInfo;

    fn usb(name: &str, pid: u16, interface: u8) -> SerialPortInfo {
        let usb = UsbPortInfo {
            vid: 0x0403,
            pid,
            serial_number: None,
            manufacturer: None,
            product: None,
            interface: Some(interface),
        };
        SerialPortInfo { port_name: name.into(), port_type: SerialPortType::UsbPort(usb) }
    }

    #[test]
    fn the_board_is_channel_b_of_the_one_ft2232h() {
        let ports = vec![usb("other", 0x6001, 1), usb("flash", 0x6010, 0), usb("b", 0x6010, 1)];
        assert_eq!(choose(ports.clone()).unwrap(), "b");
        assert!(matches!(choose(ports[..2].to_vec()), Err(LinkError::NoBoard)));
        let two = choose(vec![usb("b", 0x6010, 1), usb("c", 0x6010, 1)]);
        assert!(two.unwrap_err().to_string().contains("(b, c); choose one with --port"));
    }

    #[test]
    fn the_latency_timer_is_set_to_a_millisecond() {
        let devices = tempfile::tempdir().unwrap();
        let device = devices.path().join("ttyUSB1");
        std::fs::create_dir(&device).unwrap();
        std::fs::write(device.join("latency_timer"), "16\n").unwrap();
        assert_eq!(shorten_latency(devices.path(), device.to_str().unwrap()), None);
        assert_eq!(std::fs::read_to_string(device.join("latency_timer")).unwrap(), "1");
    }
}
