//! Compares each clock's events and output with the model's.

use crate::error::Difference;
use crate::expected::{Expected, KINDS};
use crate::monitor::Beat;
use crate::{Outputs, Pin};
use lzwcam_hdl::constants::DROPPED_BITS;
use lzwcam_model::{CODE_BITS, Code, Event};
use std::collections::VecDeque;

fn describe(event: Option<Event>) -> String {
    match event {
        None => "none".into(),
        Some(Event::Byte(byte)) => format!("{byte:#04x}"),
        Some(Event::Search(Some(code))) => format!("a hit on {code}"),
        Some(Event::Search(None)) => "a miss".into(),
        Some(Event::Insert { prefix, byte, code, stored }) => {
            format!("{code} = {prefix} + {byte:#04x}{}", if stored { "" } else { ", dropped" })
        }
        Some(Event::Code(code)) => code.to_string(),
        Some(other) => format!("{other:?}"),
    }
}

/// One lane's: one for each of [`KINDS`].
fn events(pins: &Outputs, lane: usize) -> [Option<Event>; KINDS.len()] {
    let flag = |pin: Pin| pin >> lane & 1 == 1;
    let code = |pin: Pin| (pin >> (lane * CODE_BITS)) as Code % (1 << CODE_BITS);
    let insert = || Event::Insert {
        prefix: code(pins.probe_insert_prefix),
        byte: (pins.probe_insert_byte >> (8 * lane)) as u8,
        code: code(pins.probe_insert_code),
        stored: flag(pins.probe_insert_stored),
    };
    let search =
        || Event::Search(flag(pins.probe_search_hit).then(|| code(pins.probe_search_code)));
    [
        flag(pins.probe_byte_valid).then(|| Event::Byte(code(pins.probe_byte_value) as u8)),
        flag(pins.probe_search_valid).then(search),
        flag(pins.probe_insert_valid).then(insert),
        flag(pins.probe_code_valid).then(|| Event::Code(code(pins.probe_code_value))),
    ]
}

/// `open` has the packets whose last output beat is still to come, the oldest first.
pub fn check_events(
    open: &mut VecDeque<Expected>,
    pins: &Outputs,
    lanes: usize,
) -> Result<(), Difference> {
    for lane in 0..lanes {
        let seen = events(pins, lane).into_iter().enumerate();
        for (kind, seen) in seen.filter(|(_, seen)| seen.is_some()) {
            let expected = open.iter_mut().find_map(|packet| packet.events[lane][kind].pop_front());
            if expected != seen {
                return Err(Difference::new(KINDS[kind], describe(expected), describe(seen)));
            }
        }
    }
    Ok(())
}

/// `emitted` is the number of the packet's bytes that came before this beat.
pub fn check_beat(
    packet: Option<&mut Expected>,
    beat: Beat,
    emitted: u64,
) -> Result<(), Difference> {
    let wrong = |expected: &str, seen: &str| Err(Difference::new("beat out", expected, seen));
    let Some(packet) = packet else { return wrong("none", "a beat") };
    for (seen, at) in beat.bytes().zip(emitted..) {
        match packet.bytes.pop_front() {
            Some(expected) if expected == seen => {}
            Some(expected) => {
                return wrong(&format!("{expected:#04x} as byte {at}"), &format!("{seen:#04x}"));
            }
            None => return wrong(&format!("no byte {at}"), &format!("{seen:#04x}")),
        }
    }
    let end = emitted + u64::from(beat.keep.count_ones());
    let flushes = beat.user && !beat.last;
    match packet.segment_ends.front() {
        Some(&due) if due == end && flushes => {
            packet.segment_ends.pop_front();
            return Ok(());
        }
        Some(&due) if due <= end => {
            return wrong(&format!("tuser after {due} bytes"), "none there");
        }
        _ if flushes => return wrong("no tuser", "tuser"),
        _ => {}
    }
    let status = packet.status.filter(|_| packet.bytes.is_empty());
    let (fault, dropped) = match (status, beat.last) {
        (None, false) => return Ok(()),
        (None, true) => return wrong("more bytes", "tlast"),
        (Some(_), false) if packet.may_end_apart() => return Ok(()),
        (Some(_), false) => return wrong("tlast", "none"),
        (Some(_), true) if beat.keep == 0 && emitted > 0 && !packet.may_end_apart() => {
            return wrong("tlast with a byte", "it alone");
        }
        (Some(status), true) => status,
    };
    let expected = (
        fault.is_some_and(|fault| !fault.is_warning()),
        (fault.map_or(0, |fault| fault as Pin), dropped.min((1 << DROPPED_BITS) - 1).into()),
    );
    if expected != (beat.user, beat.status) {
        let describe = |(user, (code, dropped))| {
            format!("tuser {}, error_code {code}, cam_dropped {dropped}", u8::from(user))
        };
        return wrong(&describe(expected), &describe((beat.user, beat.status)));
    }
    let mut queues = packet.events.iter().flat_map(|lane| lane.iter().zip(KINDS));
    match queues.find_map(|(left, kind)| Some((*left.front()?, kind))) {
        Some((event, kind)) => {
            Err(Difference::new(kind, describe(Some(event)), "the end of the packet"))
        }
        None => Ok(()),
    }
}
