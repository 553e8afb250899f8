use crate::joined;
use crate::task::{Blocks, Ends, Engine, Run, Task};
use anyhow::Result;
use lzwcam_hdl::{Design, Family};
use lzwcam_link::{Direction, Job};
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

/// One core in lockstep, which must be of the task's design.
impl Engine for Bench {
    fn turn(&mut self, task: &Task, (input, output): Ends<'_>, run: &mut Run) -> Result<()> {
        let (job, block) = (task.job, task.block.filter(|_| task.design.flush));
        let output = RefCell::new(BufWriter::new(output));
        let flushes = (1..).map_while(move |count| block?.get().checked_mul(count));
        let packet = Packet::new(job.direction, job.config, Prompt(input, &output));
        let emit = |_, byte| output.borrow_mut().write_all(&[byte]);
        let outcome = match Bench::run(self, vec![packet.with_flushes(flushes, true)], emit) {
            Err(lzwcam_sim::Error::Io(error)) => return Err(error.into()),
            outcomes => outcomes?.remove(0),
        };
        run.add(job, outcome.cycles, outcome.cam_dropped, outcome.fault);
        Ok(output.borrow_mut().flush()?)
    }
}

/// Has this build a core for each stream.
pub struct Simulator<F>(pub F);

impl<F: FnMut(&Design) -> Result<Bench>> Engine for Simulator<F> {
    fn turn(&mut self, task: &Task, (input, output): Ends<'_>, run: &mut Run) -> Result<()> {
        if (task.job.direction, task.design.family()) != (Direction::Decompress, Family::Recycle) {
            return self.0(&task.design)?.turn(task, (input, output), run);
        }
        joined::in_turn(task.design.bits, input, run, |config, input, run| {
            let task = Task::new(Job { config, ..task.job }, task.design.cam, Blocks::default())?;
            self.0(&task.design)?.turn(&task, (input, output), run)
        })
    }
}
