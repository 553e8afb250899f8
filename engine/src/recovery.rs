use crate::task::{Ends, Engine, Run, Task};
use anyhow::Result;
use lzwcam_model::{Gap, recover};

/// The model, on a damaged capture. It shows each gap to this as it finds it.
pub struct Recovery<F>(pub F);

impl<F: FnMut(Gap)> Engine for Recovery<F> {
    fn turn(&mut self, _: &Task, (input, output): Ends<'_>, _: &mut Run) -> Result<()> {
        Ok(recover(input, output, &mut self.0)?)
    }
}
