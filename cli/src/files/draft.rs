//! A file that is being written, and does not have its final name yet.

use super::interrupt::unfinished;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// It starts under a hidden name, and is then removed if it is dropped or a signal ends the program.
pub struct Draft {
    pub target: PathBuf,
    may_overwrite: bool,
    hidden: Option<TempPath>,
    path: PathBuf,
}

impl Draft {
    pub fn create(target: PathBuf, may_overwrite: bool) -> io::Result<(File, Self)> {
        let (folder, mut unfinished) = (target.parent().unwrap_or(Path::new(".")), unfinished());
        let mut failure = None;
        // tempfile's own errors name the temporary file, which the user has never heard of.
        let create =
            |path: &Path| File::create_new(path).inspect_err(|error| failure = Some(error.kind()));
        let made = tempfile::Builder::new().prefix(".lzwcam-").make_in(folder, create);
        let (file, hidden) = made.map_err(|error| failure.map_or(error, Into::into))?.into_parts();
        unfinished.push(hidden.to_path_buf());
        Ok((file, Self { target, may_overwrite, path: hidden.to_path_buf(), hidden: Some(hidden) }))
    }

    /// The length of another file that has its target's name.
    pub fn older(&self) -> Option<u64> {
        let found = self.target.symlink_metadata().ok().filter(|_| self.path != self.target);
        found.map(|it| it.len())
    }

    /// Gives it a name that outlives the program: its target's if that is free, or else one such as `a.partial.Z`.
    pub fn show(&mut self) -> io::Result<&Path> {
        for count in 0.. {
            let Some(hidden) = self.hidden.take() else { break };
            let mut name = self.target.clone();
            if count > 0 {
                let mut file = self.target.file_stem().unwrap_or_default().to_owned();
                file.push(if count == 1 { ".partial".into() } else { format!(".partial-{count}") });
                self.target.extension().inspect(|&it| file.extend([".".as_ref(), it]));
                name.set_file_name(file);
            }
            match hidden.persist_noclobber(&name) {
                Ok(()) => self.path = name,
                Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => {
                    self.hidden = Some(failure.path);
                }
                Err(failure) => {
                    self.hidden = Some(failure.path);
                    return Err(failure.error);
                }
            }
        }
        Ok(&self.path)
    }

    /// Gives it its target's name.
    pub fn take_name(mut self) -> io::Result<()> {
        match self.hidden.take() {
            Some(hidden) if self.may_overwrite => Ok(hidden.persist(&self.target)?),
            Some(hidden) => Ok(hidden.persist_noclobber(&self.target)?),
            None if self.may_overwrite || self.older().is_none() => {
                fs::rename(&self.path, &self.target)
            }
            None => Err(ErrorKind::AlreadyExists.into()),
        }
    }

    pub fn remove(self) {
        fs::remove_file(&self.path).ok();
    }
}
