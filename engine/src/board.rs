use crate::joined;
use crate::task::{Ends, Engine, Run, Task};
use anyhow::{Result, ensure};
use lzwcam_link::{Cut, Host, Line, LinkError};
use lzwcam_model::{Fault, PIECE};
use lzwcam_protocol::{Job, message::Segment};
use std::io::{self, Read, Seek};

fn job(host: &mut Host<impl Line>, what: (Job, Cut), ends: Ends<'_>, run: &mut Run) -> Result<()> {
    let done = match host.run_cut(what.0, what.1, ends.0, ends.1) {
        Err(LinkError::Data(error)) => return Err(error.into()),
        done => done?,
    };
    let (code, fault) = (done.error_code, Fault::from_code(done.error_code));
    ensure!(fault.is_some() || code == 0, "the board gave error code {code}");
    run.add(what.0, done.cycles, done.cam_dropped.into(), fault);
    Ok(())
}

/// One stream. If the core cannot be flushed, each segment is a job of its own.
fn stream(host: &mut Host<impl Line>, task: &Task, ends: Ends<'_>, run: &mut Run) -> Result<()> {
    let mut segment = Segment::default();
    let Some(block) = task.block else {
        return job(host, (task.job, Cut::Segment(segment)), ends, run);
    };
    if !host.hello()?.segments {
        return job(host, (task.job, Cut::Flushes(block)), ends, run);
    }
    let (input, output) = ends;
    while segment.goes_on || !segment.resumed {
        // The board must know at the start whether a segment is the last.
        let mut plain = tempfile::spooled_tempfile(PIECE);
        segment.goes_on = io::copy(&mut input.take(block.get()), &mut plain)? == block.get();
        plain.rewind()?;
        job(host, (task.job, Cut::Segment(segment)), (&mut plain, output), run)?;
        segment.resumed = true;
    }
    Ok(())
}

impl<L: Line> Engine for Host<L> {
    fn turn(&mut self, task: &Task, ends: Ends<'_>, run: &mut Run) -> Result<()> {
        joined::in_turn(task, ends, run, |task, ends, run| stream(self, task, ends, run))
    }
}
