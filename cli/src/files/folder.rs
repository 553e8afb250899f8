//! Several files in one folder, which all appear or none does.

use super::draft::Draft;
use super::interrupt::unfinished;
use super::{Existing, Input, Output};
use crate::terminal;
use anyhow::{Context, Result};
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

pub struct Folder {
    path: PathBuf,
    existing: Existing,
    /// We made it, so it goes again if nothing comes of it.
    is_new: bool,
    drafts: Vec<Draft>,
}

impl Folder {
    pub fn create(path: &Path, existing: Existing) -> Result<Self> {
        let is_new = !path.exists();
        fs::create_dir_all(path).context(terminal::name(path))?;
        Ok(Self { path: path.into(), existing, is_new, drafts: Vec::new() })
    }

    pub fn add(&mut self, name: &str, bytes: &[u8], input: &Input) -> Result<()> {
        let mut output = Output::create(&self.path.join(name), input, self.existing)?;
        output.write_all(bytes)?;
        self.drafts.extend(output.close()?);
        Ok(())
    }

    /// Gives each file its name, and then removes these, which belong with the files that were replaced.
    pub fn commit(mut self, outdated: impl IntoIterator<Item = PathBuf>) -> Result<()> {
        let _no_signal = unfinished();
        for draft in std::mem::take(&mut self.drafts) {
            let name = terminal::name(&draft.target);
            draft.take_name().context(name)?;
        }
        outdated
            .into_iter()
            .try_for_each(|path| fs::remove_file(&path).context(terminal::name(&path)))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        self.drafts.clear();
        if self.is_new {
            // This fails unless it is empty.
            fs::remove_dir(&self.path).ok();
        }
    }
}
