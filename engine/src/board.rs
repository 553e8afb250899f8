use crate::task::{Ends, Engine, Run, Task};
use anyhow::{Result, ensure};
use lzwcam_link::{Host, Job, Line, LinkError, message::Segment};
use lzwcam_model::{Fault, PIECE};
use std::io::{self, Read, Seek};

fn job(
    host: &mut Host<impl Line>,
    what: (Job, Segment),
    ends: Ends<'_>,
    run: &mut Run,
) -> Result<()> {
    let done = match host.run_segment(what.0, what.1, ends.0, ends.1) {
        Err(LinkError::Data(error)) => return Err(error.into()),
        done => done?,
    };
    let (code, fault) = (done.error_code, Fault::from_code(done.error_code));
    ensure!(fault.is_some() || code == 0, "the board gave error code {code}");
    run.add(what.0, done.cycles, done.cam_dropped.into(), fault);
    Ok(())
}

/// Each segment is a job of its own.
impl<L: Line> Engine for Host<L> {
    fn turn(&mut self, task: &Task, (input, output): Ends<'_>, run: &mut Run) -> Result<()> {
        let mut segment = Segment::default();
        let Some(block) = task.block else {
            return job(self, (task.job, segment), (input, output), run);
        };
        while segment.goes_on || !segment.resumed {
            // The board must know at the start whether a segment is the last.
            let mut plain = tempfile::spooled_tempfile(PIECE);
            segment.goes_on = io::copy(&mut input.take(block.get()), &mut plain)? == block.get();
            plain.rewind()?;
            job(self, (task.job, segment), (&mut plain, output), run)?;
            segment.resumed = true;
        }
        Ok(())
    }
}
