use crate::joined;
use crate::task::{Ends, Engine, Run, Task};
use anyhow::Result;
use lzwcam_hdl::Design;
use lzwcam_sim::{Bench, Packet};
use std::cell::RefCell;
use std::io::{self, BufWriter, Read, Write};

/// Passes on what has been made before it waits for more input, so that a live pipe flows.
struct Prompt<'a, W: Write>(&'a mut dyn Read, &'a RefCell<W>);

impl<W: Write> Read for Prompt<'_, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.borrow_mut().flush()?;
        self.0.read(buffer)
    }
}

/// One packet through a core of the task's design, in lockstep.
fn packet(bench: &mut Bench, task: &Task, (input, output): Ends<'_>, run: &mut Run) -> Result<()> {
    let (job, block) = (task.job, task.block.filter(|_| task.design.flush));
    let output = RefCell::new(BufWriter::new(output));
    let flushes = (1..).map_while(move |count| block?.get().checked_mul(count));
    let packet = Packet::new(job.direction, job.config, Prompt(input, &output));
    let emit = |_, byte| output.borrow_mut().write_all(&[byte]);
    let outcome = match Bench::run(bench, vec![packet.with_flushes(flushes, true)], emit) {
        Err(lzwcam_sim::SimError::Io(error)) => return Err(error.into()),
        outcomes => outcomes?.remove(0),
    };
    run.add(job, outcome.cycles, outcome.cam_dropped, outcome.fault);
    Ok(output.borrow_mut().flush()?)
}

/// One core, which must be of the task's design.
impl Engine for Bench {
    fn turn(&mut self, task: &Task, ends: Ends<'_>, run: &mut Run) -> Result<()> {
        joined::in_turn(task, ends, run, |_, ends, run| packet(self, task, ends, run))
    }
}

/// Builds a core for each kind of stream, and keeps the last.
pub struct HardwareEngine<F> {
    build: F,
    last: Option<(Design, Bench)>,
}

impl<F: FnMut(&Design) -> Result<Bench>> HardwareEngine<F> {
    /// It has `build` make each.
    pub fn new(build: F) -> Self {
        Self { build, last: None }
    }
}

impl<F: FnMut(&Design) -> Result<Bench>> Engine for HardwareEngine<F> {
    fn turn(&mut self, task: &Task, ends: Ends<'_>, run: &mut Run) -> Result<()> {
        joined::in_turn(task, ends, run, |task, ends, run| {
            let kept = self.last.take().filter(|(design, _)| *design == task.design);
            let mut bench =
                kept.map_or_else(|| (self.build)(&task.design), |(_, bench)| Ok(bench))?;
            packet(&mut bench, task, ends, run)?;
            self.last = Some((task.design.clone(), bench));
            Ok(())
        })
    }
}
