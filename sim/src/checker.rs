//! Compares each clock's events and output with the model's.

use crate::Outputs;
use crate::error::Difference;
use crate::expected::{Expected, KINDS};
use crate::monitor::Beat;
use lzwcam_hdl::constants::DROPPED_BITS;
use lzwcam_model::{Code, Event};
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

/// One for each of [`KINDS`].
fn events(pins: &Outputs) -> [Option<Event>; KINDS.len()] {
    let found = (pins.probe_search_hit != 0).then_some(pins.probe_search_code as Code);
    let insert = Event::Insert {
        prefix: pins.probe_insert_prefix as Code,
        byte: pins.probe_insert_byte as u8,
        code: pins.probe_insert_code as Code,
        stored: pins.probe_insert_stored != 0,
    };
    [
        (pins.probe_byte_valid != 0).then_some(Event::Byte(pins.probe_byte_value as u8)),
        (pins.probe_search_valid != 0).then_some(Event::Search(found)),
        (pins.probe_insert_valid != 0).then_some(insert),
        (pins.probe_code_valid != 0).then_some(Event::Code(pins.probe_code_value as Code)),
    ]
}

/// `open` has the packets whose last output beat is still to come, the oldest first.
pub fn check_events(open: &mut VecDeque<Expected>, pins: &Outputs) -> Result<(), Difference> {
    for (kind, seen) in events(pins).into_iter().enumerate().filter(|(_, seen)| seen.is_some()) {
        let expected = open.iter_mut().find_map(|packet| packet.events[kind].pop_front());
        if expected != seen {
            return Err(Difference::new(KINDS[kind], describe(expected), describe(seen)));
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
        (Some(_), false) if packet.is_between_segments() => return Ok(()),
        (Some(_), false) => return wrong("tlast", "none"),
        (Some(_), true) if beat.keep == 0 && emitted > 0 && !packet.is_between_segments() => {
            return wrong("tlast with a byte", "it alone");
        }
        (Some(status), true) => status,
    };
    let expected = (
        fault.is_some_and(|fault| !fault.is_warning()),
        (fault.map_or(0, |fault| fault as u32), dropped.min((1 << DROPPED_BITS) - 1) as u32),
    );
    if expected != (beat.user, beat.status) {
        let describe = |(user, (code, dropped))| {
            format!("tuser {}, error_code {code}, cam_dropped {dropped}", u8::from(user))
        };
        return wrong(&describe(expected), &describe((beat.user, beat.status)));
    }
    match packet.events.iter().zip(KINDS).find_map(|(left, kind)| Some((*left.front()?, kind))) {
        Some((event, kind)) => {
            Err(Difference::new(kind, describe(Some(event)), "the end of the packet"))
        }
        None => Ok(()),
    }
}
