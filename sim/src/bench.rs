//! Drives a core with packets, and has every clock checked.

use crate::checker::{check_beat, check_events};
use crate::error::Difference;
use crate::expected::Expected;
use crate::monitor::{Beat, Monitor};
use crate::source::Whim;
use crate::waveform::Waveform;
use crate::{Device, Inputs, Outputs, Packet, Pin, SimError};
use lzwcam_hdl::Design;
use lzwcam_hdl::ports::{Port, Role};
use lzwcam_model::Fault;
use std::collections::VecDeque;
use std::io::{self, Write};

/// A core that passes no beat on this many clocks of being free to has stopped. The longest that a
/// good one takes is a string of 4093 bytes. Lanes get two clocks more for each byte of a block, and after a
/// broken sample a core may drop several strings in a row.
pub const PATIENCE: u64 = 10_000;

/// How often the bench holds each port back, in percent of the clocks. Each is below 100.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stalls {
    /// Gaps between input beats. A quarter as many beats have null bytes.
    pub input: u8,
    /// Back-pressure on the output.
    pub output: u8,
    /// The same seed gives the same run.
    pub seed: u64,
}

/// What the hardware made of a packet.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The bytes that it took.
    pub bytes_in: u64,
    /// The bytes that it gave.
    pub bytes_out: u64,
    /// The clock of the first input beat.
    pub started: u64,
    /// From that clock to the last output beat's, both counted.
    pub cycles: u64,
    /// The clocks, after the first input beat, on which it left a beat waiting.
    pub refusals: u64,
    /// Its `error_code`.
    pub fault: Option<Fault>,
    /// Its `cam_dropped`.
    pub cam_dropped: u64,
}

/// A core, the model, and what checks one against the other.
pub struct Bench {
    device: Box<dyn Device>,
    design: Design,
    inputs: [Port; Inputs::NAMES.len()],
    stalls: Stalls,
    random: fastrand::Rng,
    clock: u64,
    waveform: Option<Waveform>,
    input_bytes: usize,
    unread_bits: Pin,
    patience: u64,
    s_axis: Monitor,
    m_axis: Monitor,
}

/// The packets of one call, on their way through.
#[derive(Default)]
struct Traffic<'a> {
    unsent: VecDeque<Packet<'a>>,
    offered: Option<Beat>,
    /// The next beat waits for a segment to come out.
    paused: bool,
    /// The first of `unsent` has had a beat taken.
    begun: bool,
    /// The packets whose last output beat is still to come, and whose first input beat was cut.
    open: VecDeque<Expected>,
    outcomes: Vec<Outcome>,
    finished: usize,
    idle: u64,
}

impl Bench {
    /// Resets `device`, which is a core of this design.
    pub fn new(mut device: Box<dyn Device>, design: &Design) -> Self {
        let [input_bytes, output_bytes] = design.beat_bytes();
        device.clock(&Inputs { rst: 1, ..Inputs::default() });
        Self {
            device,
            design: design.clone(),
            inputs: Inputs::ports(design),
            stalls: Stalls::default(),
            random: fastrand::Rng::with_seed(0),
            clock: 1,
            waveform: None,
            input_bytes,
            unread_bits: design.unread_bits(),
            patience: design.samples().map_or(PATIENCE, |_| 10 * PATIENCE)
                + design.lanes.map_or(0, |lanes| 2 * lanes.block()),
            s_axis: Monitor::new("s_axis", None),
            m_axis: Monitor::new("m_axis", Some(output_bytes)),
        }
    }

    /// Sets the stalls from here on.
    pub fn stall(&mut self, stalls: Stalls) {
        assert!(stalls.input < 100 && stalls.output < 100, "a port that always stalls never ends");
        (self.stalls, self.random) = (stalls, fastrand::Rng::with_seed(stalls.seed));
    }

    /// Writes the ports and probes to a waveform from here on.
    pub fn record(&mut self, waveform: Waveform) {
        self.waveform = Some(waveform);
    }

    /// Takes over another bench's count of clocks and its waveform.
    pub fn follow(&mut self, earlier: &mut Bench) {
        (self.clock, self.waveform) = (earlier.clock, earlier.waveform.take());
    }

    /// Flushes the waveform, if there is one.
    pub fn finish(self) -> io::Result<()> {
        self.waveform.map_or(Ok(()), Waveform::finish)
    }

    /// Sends packets back to back, and gives each output byte to `emit` with its packet's index.
    pub fn run(
        &mut self,
        packets: Vec<Packet<'_>>,
        mut emit: impl FnMut(usize, u8) -> io::Result<()>,
    ) -> Result<Vec<Outcome>, SimError> {
        let count = packets.len();
        let mut traffic = Traffic { unsent: packets.into(), ..Traffic::default() };
        while traffic.finished < count || !traffic.unsent.is_empty() {
            self.step(&mut traffic, &mut emit)?;
        }
        Ok(traffic.outcomes)
    }

    /// Sends one packet, and returns its output.
    pub fn exchange(&mut self, packet: Packet<'_>) -> Result<(Vec<u8>, Outcome), SimError> {
        let mut output = Vec::new();
        let outcome = self.run(vec![packet], |_, byte| output.write_all(&[byte]))?.remove(0);
        Ok((output, outcome))
    }

    /// Sends a packet for so many clocks, and then resets the core for one.
    pub fn interrupt(&mut self, packet: Packet<'_>, clocks: u64) -> Result<(), SimError> {
        let mut traffic = Traffic { unsent: [packet].into(), ..Traffic::default() };
        for _ in 0..clocks {
            self.step(&mut traffic, &mut |_, _| Ok(()))?;
        }
        let inputs = Inputs { rst: 1, ..self.noise() };
        self.tick(inputs)?;
        self.s_axis.reset();
        self.m_axis.reset();
        Ok(())
    }

    fn tick(&mut self, inputs: Inputs) -> io::Result<Outputs> {
        let outputs = self.device.clock(&inputs);
        if let Some(waveform) = &mut self.waveform {
            waveform.record(self.design.core, self.clock, inputs, outputs)?;
        }
        self.clock += 1;
        Ok(outputs)
    }

    /// Idle ports. With stalls on, all that the core must ignore is random.
    fn noise(&mut self) -> Inputs {
        if self.stalls.input == 0 {
            return Inputs::default();
        }
        let is_heeded = |port: &Port| matches!(port.role, Role::Reset | Role::Handshake);
        self.inputs
            .each_ref()
            .map(|port| if is_heeded(port) { 0 } else { port.passes(self.random.u64(..).into()) })
            .into()
    }

    fn stalls(&mut self, percent: u8) -> bool {
        percent > 0 && self.random.u8(..100) < percent
    }

    fn drive(&mut self, traffic: &mut Traffic<'_>) -> io::Result<Inputs> {
        let mut inputs = self.noise();
        inputs.m_axis_tready = (!self.stalls(self.stalls.output)).into();
        let Some(packet) = traffic.unsent.front_mut() else { return Ok(inputs) };
        if traffic.offered.is_none() && !self.stalls(self.stalls.input) {
            if !traffic.begun {
                traffic.open.push_back(Expected::new(packet.job, &self.design));
                traffic.outcomes.push(Outcome::default());
            }
            let whim = Whim {
                open: if self.stalls(self.stalls.input / 4) { self.random.u32(..) } else { !0 },
                flush_apart: self.stalls(self.stalls.input),
                idle_user: self.stalls(self.stalls.input),
            };
            traffic.offered = packet.next_beat(self.input_bytes, whim, traffic.open.back_mut())?;
            traffic.paused = traffic.offered.is_none();
        }
        if let Some(beat) = traffic.offered {
            (inputs.s_axis_tvalid, inputs.s_axis_tlast) = (1, beat.last.into());
            inputs.s_axis_tuser = beat.user.into();
            let lanes = 0..self.input_bytes;
            let rubbish =
                lanes.fold(0, |all, at| all | ((!beat.keep >> at & 1) * 0xa5) << (8 * at));
            let rubbish = rubbish | if self.stalls.input > 0 { self.unread_bits } else { 0 };
            // A byte that is not kept is rubbish, and must stay the same rubbish.
            (inputs.s_axis_tdata, inputs.s_axis_tkeep) = (beat.data | rubbish, beat.keep);
            if !traffic.begun {
                let values = inputs.values();
                let setting = |pin: usize| match self.inputs[pin].role.setting() {
                    Some(setting) => (setting.value)(packet.job),
                    None => values[pin],
                };
                inputs = std::array::from_fn(setting).into();
            }
        }
        Ok(inputs)
    }

    fn step(
        &mut self,
        traffic: &mut Traffic<'_>,
        emit: &mut impl FnMut(usize, u8) -> io::Result<()>,
    ) -> Result<(), SimError> {
        let (clock, inputs) = (self.clock, self.drive(traffic)?);
        let outputs = self.tick(inputs)?;
        let offset = traffic.outcomes.get(traffic.finished).map_or(0, |outcome| outcome.bytes_in);
        let (taken, given) =
            self.check(traffic, &inputs, &outputs).map_err(|wrong| wrong.at(clock, offset))?;

        if let Some(outcome) = traffic.outcomes.last_mut().filter(|_| traffic.begun) {
            outcome.refusals += u64::from(traffic.offered.is_some() && taken.is_none());
        }
        if let (Some(beat), Some(outcome)) = (taken, traffic.outcomes.last_mut()) {
            if !traffic.begun {
                outcome.started = clock;
            }
            outcome.bytes_in += u64::from(beat.keep.count_ones());
            (traffic.offered, traffic.begun) = (None, !beat.last);
            if beat.last {
                traffic.unsent.pop_front();
            }
        }
        if let Some(beat) = given {
            let outcome = &mut traffic.outcomes[traffic.finished];
            outcome.bytes_out += u64::from(beat.keep.count_ones());
            beat.bytes().try_for_each(|byte| emit(traffic.finished, byte))?;
            if beat.last {
                outcome.cycles = clock - outcome.started + 1;
                outcome.fault = Fault::from_code(beat.status.0 as u8);
                outcome.cam_dropped = beat.status.1 as u64;
                traffic.open.pop_front();
                traffic.finished += 1;
            }
        }
        Ok(())
    }

    /// Returns the beats that pass, in and out.
    fn check(
        &mut self,
        traffic: &mut Traffic<'_>,
        inputs: &Inputs,
        outputs: &Outputs,
    ) -> Result<(Option<Beat>, Option<Beat>), Difference> {
        let taken = self.s_axis.watch(Beat::offered_to(inputs), outputs.s_axis_tready != 0)?;
        let given = self.m_axis.watch(Beat::offered_by(outputs), inputs.m_axis_tready != 0)?;
        check_events(&mut traffic.open, outputs, self.design.engines())?;
        if let Some(beat) = given {
            let emitted =
                traffic.outcomes.get(traffic.finished).map_or(0, |outcome| outcome.bytes_out);
            check_beat(traffic.open.front_mut(), beat, emitted)?;
        }
        let owes = traffic.offered.is_some()
            || traffic.paused
            || traffic.unsent.is_empty() && !traffic.open.is_empty();
        traffic.idle += u64::from(owes && inputs.m_axis_tready != 0);
        if taken.is_some() || given.is_some() {
            traffic.idle = 0;
        } else if traffic.idle == self.patience {
            let seen = format!("none for {} clocks: the core has stopped", traffic.idle);
            return Err(Difference::new("progress", "a beat in or out", seen));
        }
        Ok((taken, given))
    }
}
