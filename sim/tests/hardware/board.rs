//! The real host code against the board's RTL, through its pins, on the board's own clock.

use lzwcam_hdl::{Core, Spec};
use lzwcam_link::Direction::{self, Compress, Decompress};
use lzwcam_link::frame::{Frame, Kind, MAX_PAYLOAD};
use lzwcam_link::message::{Done, Job, VERSION};
use lzwcam_link::{DEFAULT_BAUD, Host, Line, LinkError, MAX_BAUD};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Fault, Format, compress};
use lzwcam_sim::board::{Board, ClockedLine, Glitch};
use lzwcam_testkit::inputs::{cam_overflow, noise, prose, top_byte};
use std::io::{self, Read};
use std::time::Duration;

type Rig = Host<ClockedLine>;

const ALIVE: u8 = 1;
const BUSY: u8 = 2;
const ERROR: u8 = 4;

fn rig(baud: u32, delay_us: u64) -> Rig {
    let design = Spec { baud, ..Spec::new(Core::Board) }.check().unwrap();
    Host::new(ClockedLine::new(Board::new(&design).unwrap(), Duration::from_micros(delay_us)))
}

fn run(
    host: &mut Rig,
    direction: Direction,
    config: Config,
    mut input: impl Read,
) -> (Vec<u8>, Result<Done, LinkError>) {
    let mut output = Vec::new();
    let done = host.run(Job { direction, config }, &mut input, &mut output);
    (output, done)
}

fn round_trip(host: &mut Rig, config: Config, plain: &[u8]) -> Done {
    let (stream, done) = run(host, Compress, config, plain);
    let done = done.unwrap();
    assert!(stream == compress(config, plain).unwrap());
    assert_eq!((done.error_code, done.bytes_in as usize), (0, plain.len()));
    let (restored, back) = run(host, Decompress, config, &stream[..]);
    assert!(restored == plain && back.unwrap().error_code == 0);
    done
}

#[test]
fn the_hello_gives_the_version_the_clock_the_build_and_the_dictionary() {
    let greeting = rig(MAX_BAUD, 10).hello().unwrap();
    assert_eq!((greeting.version, u64::from(greeting.clock_hz)), (VERSION, 60_000_000));
    assert_eq!((greeting.bits, greeting.cam), (12, Some(Cam::Banked)));
    assert_eq!(greeting.build.map(|part| part.to_string()).join("."), env!("CARGO_PKG_VERSION"));
}

#[test]
fn every_format_and_every_length_of_last_frame_goes_both_ways() {
    let mut host = rig(MAX_BAUD, 10);
    for config in Config::all() {
        round_trip(&mut host, config, &noise(1, 700, top_byte(config)));
    }
    for length in [0, 1, 127, 128, 129, 511, 512, 513, 1024] {
        round_trip(&mut host, Config::new(Format::Raw), &noise(2, length, u8::MAX));
    }
    round_trip(&mut host, Config::default(), &[0; 30_000]);
    let done = round_trip(&mut host, Config::default(), &cam_overflow());
    assert!(done.cam_dropped >= 5 && done.cycles > u64::from(done.bytes_in));
}

#[test]
fn bad_data_ends_its_job_with_a_status_and_lights_the_error_led() {
    let mut host = rig(MAX_BAUD, 10);
    let stream =
        [&compress(Config::default(), &prose(1, 300)).unwrap()[..100], &[0xff; 2000]].concat();
    let (good, done) = run(&mut host, Decompress, Config::default(), &stream[..]);
    assert_eq!(done.unwrap().error_code, Fault::BadCode as u8);
    assert!(good.starts_with(&prose(1, 80)));
    assert_eq!(host.line().board.leds(), ALIVE | ERROR);
    round_trip(&mut host, Config::default(), b"again");
    assert_eq!(host.line().board.leds(), ALIVE);
}

#[test]
fn the_board_stays_in_reset_until_the_pll_locks() {
    let mut host = rig(MAX_BAUD, 10);
    host.line().board.locked = false;
    assert!(matches!(host.hello(), Err(LinkError::NoAnswer)));
    assert_eq!(host.line().board.leds(), 0);
    host.line().board.locked = true;
    round_trip(&mut host, Config::default(), b"locked");
}

#[test]
#[ignore = "slow"]
fn the_busier_direction_is_90_percent_payload_at_1_m_baud_with_1_ms_each_way() {
    let (mut host, config, plain) = (rig(DEFAULT_BAUD, 1000), Config::default(), prose(1, 20_000));
    let noisy = noise(1, 15_000, u8::MAX);
    for (direction, input) in [
        (Compress, plain.clone()),
        (Compress, noisy),
        (Decompress, compress(config, &plain).unwrap()),
    ] {
        let start = host.line().clocks();
        let busier = run(&mut host, direction, config, &input[..]).0.len().max(input.len()) as u64;
        let (payload, clocks) =
            (busier * host.line().board.clocks_per_byte(), host.line().clocks() - start);
        assert!(payload * 100 >= clocks * 90, "{direction:?}: {payload} of {clocks} clocks");
    }
}

#[test]
fn a_glitch_at_any_byte_gives_the_right_output_or_an_error_and_the_next_job_works() {
    let (mut host, config, plain) = (rig(MAX_BAUD, 10), Config::default(), prose(1, 300));
    let stream = compress(config, &plain).unwrap();
    run(&mut host, Compress, config, &plain[..]).1.unwrap();
    let lengths = [host.line().outbound.passed, host.line().inbound.passed];
    let (mut survived, mut failed) = (0, 0);
    for (way, at) in (0..2).flat_map(|way| (0..lengths[way]).map(move |at| (way, at))) {
        let extra = Glitch::Extra(if at % 8 < 4 { 0xa5 } else { at as u8 });
        let glitch =
            [Glitch::Flip(1 << (at / 4 % 8)), Glitch::Lose, extra, Glitch::Reset][at as usize % 4];
        let (start, line) = (host.line().now(), host.line());
        let path = if way == 0 { &mut line.outbound } else { &mut line.inbound };
        path.glitch = Some((path.passed + at, glitch));
        let (output, done) = run(&mut host, Compress, config, &plain[..]);
        assert!(
            if done.is_ok() { output == stream } else { stream.starts_with(&output) },
            "{glitch:?} at {at}"
        );
        assert!(host.line().now() - start < Duration::from_secs(6), "{glitch:?} at {at}");
        *if done.is_ok() { &mut survived } else { &mut failed } += 1;
        (host.line().outbound.glitch, host.line().inbound.glitch) = (None, None);
        assert!(
            run(&mut host, Compress, config, &b"a"[..]).0 == b"\x1f\x9d\x8c\x61\0",
            "after {glitch:?} at {at}"
        );
    }
    assert!(survived > 100 && failed > 400, "{survived} survived, {failed} failed");
}

struct Killed;

impl Read for Killed {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("killed"))
    }
}

#[test]
fn a_job_that_is_abandoned_in_full_flow_spoils_nothing() {
    let (mut host, config) = (rig(MAX_BAUD, 10), Config::default());
    let bomb = compress(config, &[0; 400_000]).unwrap();
    let (_, done) = run(&mut host, Decompress, config, bomb[..600].chain(Killed));
    assert!(matches!(done, Err(LinkError::Data(_))));
    assert_eq!(host.line().board.leds(), ALIVE | BUSY);
    // It died with half a frame on the line, too.
    host.line().send(&[0xa5, 0x60, 0x80, 1, 2, 3]).unwrap();
    round_trip(&mut host, config, &prose(1, 1000));
}

#[test]
fn a_host_that_sends_past_its_grant_is_refused() {
    let (mut host, config) = (rig(MAX_BAUD, 10), Config::default());
    host.hello().unwrap();
    let bomb = compress(config, &[0; 2_000_000]).unwrap();
    let job = (Kind::Job, Job { direction: Decompress, config }.encode(Default::default()));
    let data = bomb.chunks(MAX_PAYLOAD).map(|chunk| (Kind::Data, chunk.to_vec()));
    for ((kind, payload), sequence) in [job].into_iter().chain(data).zip(1..) {
        host.line().send(&Frame { kind, sequence, payload, grant: 0 }.encode()).unwrap();
    }
    let mut received = Vec::new();
    (0..5000).for_each(|_| host.line().receive(&mut received, Duration::from_millis(1)).unwrap());
    let mut frames = Vec::new();
    while let Some(frame) = Frame::decode(&received).unwrap() {
        received.drain(..frame.size());
        frames.push(frame);
    }
    assert_eq!(frames.pop().unwrap().kind, Kind::Refusal);
    assert!(frames.iter().all(|frame| frame.payload.iter().all(|&byte| byte == 0)));
}
