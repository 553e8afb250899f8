//! The checker can fail: each planted fault is caught on the clock that it first shows.

use lzwcam_hdl::{Core, Design};
use lzwcam_hdl::{StreamCore, Word};
use lzwcam_model::Config;
use lzwcam_model::cam::Cam;
use lzwcam_protocol::Direction;
use lzwcam_sim::{
    Bench, Device, Inputs, Mismatch, Outputs, PATIENCE, Packet, Pin, RtlCore, SimError, Stalls,
};
use lzwcam_testkit::inputs::prose;
use std::cell::Cell;
use std::rc::Rc;

/// A compressor whose pins pass through `fault`, which returns true on the clock that is to blame.
struct Faulty<F> {
    rtl: RtlCore,
    fault: F,
    clock: u64,
    blamed: Rc<Cell<Option<u64>>>,
}

impl<F: FnMut(&mut StreamCore, &Inputs, &mut Outputs) -> bool> Device for Faulty<F> {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        let mut outputs = self.rtl.clock(inputs);
        if (self.fault)(&mut self.rtl.rtl.core, inputs, &mut outputs) && self.blamed.get().is_none()
        {
            self.blamed.set(Some(self.clock));
        }
        self.clock += 1;
        outputs
    }
}

/// Returns the mismatch, and the clock that the fault blamed.
fn caught(
    plain: &[u8],
    back_pressure: u8,
    fault: impl FnMut(&mut StreamCore, &Inputs, &mut Outputs) -> bool + 'static,
) -> (Mismatch, u64) {
    let blamed = Rc::new(Cell::new(None));
    let device = Faulty {
        rtl: RtlCore::new(&Design::new(Core::Compressor)),
        fault,
        clock: 0,
        blamed: blamed.clone(),
    };
    let mut bench = Bench::new(Box::new(device), &Design::new(Core::Compressor));
    bench.stall(Stalls { input: 0, output: back_pressure, seed: 1 });
    match bench.exchange(Packet::new(Direction::Compress, Config::default(), plain)) {
        Err(SimError::Mismatch(mismatch)) => {
            (mismatch, blamed.get().expect("the fault was planted"))
        }
        other => panic!("not caught: {other:?}"),
    }
}

#[test]
fn a_wrong_cam_word_is_caught_at_the_search_that_reads_it() {
    let (mismatch, clock) = caught(b"ab0123456789ab!", 0, |core, _, pins| {
        if pins.probe_byte_valid == 1 && pins.probe_byte_value == Pin::from(b'7') {
            // "ab" is entry 257 in the first bank. Its own code is in the slot's upper half.
            let slot = &mut core.slots(0)
                [usize::from(Cam::Banked.geometry(12).next_row(0, b'a'.into(), b'b'))];
            *slot = Word::new(slot.get() ^ 4 << 12);
        }
        pins.probe_search_valid & pins.probe_search_hit == 1
    });
    assert_eq!((mismatch.clock, mismatch.subject), (clock, "search"));
    assert_eq!((&*mismatch.expected, &*mismatch.seen), ("a hit on 257", "a hit on 261"));
    assert!(mismatch.to_string().starts_with(&format!("clock {clock}, input byte 15: search")));
}

#[test]
fn a_lost_beat_is_caught_at_the_next_one() {
    let mut beats = 0;
    let (mismatch, clock) = caught(&prose(1, 300), 0, move |_, _, pins| {
        let offered = pins.m_axis_tvalid == 1;
        beats += Pin::from(offered);
        pins.m_axis_tvalid &= Pin::from(beats != 20);
        offered && beats == 21
    });
    assert_eq!((mismatch.clock, mismatch.subject), (clock, "beat out"));
    assert!(mismatch.expected.ends_with("as byte 38"), "{mismatch}");
}

#[test]
fn data_that_changes_under_back_pressure_is_caught_as_it_changes() {
    let mut stalled = false;
    let (mismatch, clock) = caught(&prose(1, 300), 70, move |_, inputs, pins| {
        let stalls = pins.m_axis_tvalid == 1 && inputs.m_axis_tready == 0;
        // It is right again by the time that it passes, so only the stream rules can tell.
        let wobbles = std::mem::replace(&mut stalled, stalls) && stalls;
        pins.m_axis_tdata ^= Pin::from(wobbles);
        wobbles
    });
    assert_eq!((mismatch.clock, mismatch.subject), (clock, "m_axis"));
}

#[test]
fn a_hang_is_reported_once_patience_runs_out() {
    let mut taken = 0;
    let (mismatch, last_beat) = caught(&prose(1, 300), 0, move |_, inputs, pins| {
        if taken == 100 {
            *pins = Outputs::default();
        }
        taken += inputs.s_axis_tvalid & pins.s_axis_tready;
        taken == 100
    });
    assert_eq!(
        (mismatch.clock, mismatch.offset, mismatch.subject),
        (last_beat + PATIENCE, 100, "progress")
    );
}

#[test]
fn a_wrong_event_or_status_of_any_kind_is_caught() {
    type Pins = fn(&mut Outputs) -> (Pin, &mut Pin);
    let faults: [(&str, Pins); 6] = [
        ("byte taken", |pins| (pins.probe_byte_valid, &mut pins.probe_byte_value)),
        ("insert", |pins| (pins.probe_insert_valid, &mut pins.probe_insert_stored)),
        ("code", |pins| (pins.probe_code_valid, &mut pins.probe_code_value)),
        ("beat out", |pins| (pins.m_axis_tvalid & pins.m_axis_tlast, &mut pins.error_code)),
        ("beat out", |pins| (pins.m_axis_tvalid & pins.m_axis_tlast, &mut pins.cam_dropped)),
        ("beat out", |pins| (pins.m_axis_tvalid, &mut pins.m_axis_tlast)),
    ];
    for (subject, choose) in faults {
        let (mismatch, clock) = caught(b"abcabc", 0, move |_, _, pins| {
            let (when, pin) = choose(pins);
            *pin ^= when;
            when == 1
        });
        assert_eq!((mismatch.clock, mismatch.subject), (clock, subject));
    }
}
