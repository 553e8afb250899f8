//! The self-test of `lzwcam flash`, as the released host and the released board's RTL spoke it.
//! Each side is played back to today's other side.

use super::table;
use crate::Desk;
use crate::board::{VirtualBoard, bitstream};
use serialport::{SerialPort, TTYPort};
use std::io::{Read, Write};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_secs(60);
const HELLO: u8 = 1;
const DATA: u8 = 3;
const END: u8 = 4;
const DONE: u8 = 5;

/// Each frame, and whether the host sent it.
fn conversation() -> Vec<(bool, Vec<u8>)> {
    let bytes = |hex: &str| {
        (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..][..2], 16).unwrap())
            .collect()
    };
    table("conversation.txt").iter().map(|(who, hex)| (who == "host", bytes(hex))).collect()
}

fn kind(frame: &[u8]) -> u8 {
    frame[1] >> 5
}

fn payload(frame: &[u8]) -> &[u8] {
    &frame[3..frame.len() - 5]
}

fn read_frame(port: &mut TTYPort) -> Vec<u8> {
    let mut frame = vec![0; 3];
    while frame[0] == 0 {
        port.read_exact(&mut frame[..1]).unwrap();
    }
    port.read_exact(&mut frame[1..]).unwrap();
    frame.resize(usize::from(frame[2]) + 8, 0);
    port.read_exact(&mut frame[3..]).unwrap();
    assert_eq!(frame, sealed(frame.clone()));
    frame
}

/// With its CRC made right.
fn sealed(mut frame: Vec<u8>) -> Vec<u8> {
    frame.truncate(frame.len() - 4);
    frame.extend(crc32fast::hash(&frame[1..]).to_le_bytes());
    frame
}

/// `more` is what that release's greeting has after the first release's.
fn assert_board_passes(more: &[u8]) {
    let desk = Desk::with(&[("a.bin", &bitstream())]);
    desk.fake("iceprog", "echo VERIFY OK");
    let (mut board, theirs) = TTYPort::pair().unwrap();
    board.set_timeout(PATIENCE).unwrap();
    let script = format!(
        "PATH=$PWD/bin LZWCAM_CACHE=cache $LZWCAM flash a.bin --port {}",
        theirs.name().unwrap()
    );
    let (hellos, jobs): (Vec<_>, Vec<_>) =
        conversation().into_iter().partition(|line| kind(&line.1) == HELLO);
    let mut greeting = hellos.into_iter().find(|line| !line.0).unwrap().1;
    greeting.splice(greeting.len() - 5..greeting.len() - 5, more.iter().copied());
    greeting[2] += more.len() as u8;
    std::thread::scope(|scope| {
        let host = scope.spawn(|| desk.ok(&script));
        for (from_host, frame) in jobs {
            if !from_host {
                board.write_all(&frame).unwrap();
                continue;
            }
            // A board answers any number of hellos.
            let mut heard = read_frame(&mut board);
            while kind(&heard) == HELLO {
                greeting[3..5].copy_from_slice(payload(&heard));
                board.write_all(&sealed(greeting.clone())).unwrap();
                heard = read_frame(&mut board);
            }
            assert_eq!(heard, frame);
        }
        assert!(host.join().unwrap().starts_with("PASS: the board runs lzwcam 0.1.0"));
    });
}

#[test]
fn the_board_of_either_release_passes_the_hosts_self_test() {
    assert_board_passes(&[]);
    assert_board_passes(&[12, 0, 1]);
}

/// What a host makes of the board's frames: all but the build, the clocks and the grants' timing.
fn meaning<'a>(frames: impl Iterator<Item = &'a Vec<u8>>) -> Vec<u8> {
    let part = |frame: &'a Vec<u8>| match kind(frame) {
        HELLO => &payload(frame)[..7],
        DONE => &payload(frame)[..11],
        _ => payload(frame),
    };
    frames.flat_map(part).copied().collect()
}

#[test]
fn the_board_gives_a_released_host_the_same_answers() {
    let board = VirtualBoard::start(&Desk::with(&[]));
    let mut port = serialport::new(&board.port, 1_000_000).timeout(PATIENCE).open_native().unwrap();
    let (sent, expected): (Vec<_>, Vec<_>) = conversation().into_iter().partition(|line| line.0);
    let (mut heard, mut units) = (Vec::<Vec<u8>>::new(), 0u8);
    for (_, frame) in sent {
        port.write_all(&frame).unwrap();
        units = match kind(&frame) {
            DATA => units.wrapping_add(frame[2] / 4),
            _ => 0,
        };
        let may_go_on = |last: &[u8]| match kind(&frame) {
            HELLO => kind(last) == HELLO && payload(last).starts_with(payload(&frame)),
            DATA => units.wrapping_sub(last[last.len() - 5]) <= (512u16 / 4 - 128 / 4) as u8,
            END => kind(last) == DONE,
            _ => true,
        };
        while !heard.last().is_some_and(|last| may_go_on(last)) {
            heard.push(read_frame(&mut port));
        }
    }
    assert_eq!(meaning(heard.iter()), meaning(expected.iter().map(|line| &line.1)));
}
