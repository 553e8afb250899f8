use super::interrupt::unfinished;
use super::{Input, named};
use crate::blocking::Blocking;
use crate::terminal;
use crate::usage::usage;
use anyhow::{Context, Result, bail};
use same_file::Handle;
use std::fs::{File, FileTimes, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// What may be written to a terminal.
#[derive(Clone, Copy, PartialEq)]
pub enum Terminal {
    Nothing,
    Text,
    Anything,
}

/// What becomes of a file that has the output's name.
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Kept,
    /// For a name that the user gave: a symbolic link leads to the file to replace.
    Replaced,
    /// For a name that we derived: a symbolic link is itself replaced.
    Unlinked,
}

const NO_BINARY: &str = "binary data is not written to a terminal; redirect it, or use -o or -f";

struct Pending {
    temporary: TempPath,
    target: PathBuf,
    overwrite: bool,
    /// Set once the last byte is written.
    times: Option<FileTimes>,
}

/// A file that appears whole or not at all, or else a stream. Its errors carry its name.
pub struct Output {
    pub name: String,
    file: File,
    pending: Option<Pending>,
    text_only: bool,
    shows_early: bool,
}

impl Output {
    fn new(name: String, file: File, pending: Option<Pending>) -> Self {
        Self { name, file, pending, text_only: false, shows_early: false }
    }

    pub fn standard(input: &Input, terminal: Terminal) -> Result<Self> {
        let name = "standard output".to_owned();
        if input.is(Handle::stdout()) {
            bail!("{name}: this is the input file too");
        }
        // Its own file, since `Stdout` would search binary data for line ends.
        let file = Handle::stdout()
            .and_then(|handle| handle.as_file().try_clone())
            .context(name.clone())?;
        Self::new(name, file, None).guarded(terminal)
    }

    /// A file for a report, a waveform or a chart, if one is wanted.
    pub fn extra(path: Option<&Path>, input: &Input) -> Result<Option<Self>> {
        path.map(|path| Self::create(path, input, Existing::Replaced)).transpose()
    }

    /// It is never the input.
    pub fn create(path: &Path, input: &Input, existing: Existing) -> Result<Self> {
        let (name, overwrite) = (terminal::name(path), existing != Existing::Kept);
        let unlinks = existing == Existing::Unlinked && path.is_symlink();
        match path.metadata() {
            _ if unlinks => {}
            Ok(found) if found.is_dir() => bail!("{name}: this is a directory; give a file's name"),
            // A device or a pipe is written in place.
            Ok(found) if !found.is_file() => {
                let file = File::options().write(true).open(path).context(name.clone())?;
                return Ok(Self::new(name, file, None));
            }
            Ok(_) if input.is(Handle::from_path(path)) => {
                bail!("{name}: this is the input file too; give another name")
            }
            _ if !overwrite && path.symlink_metadata().is_ok() => {
                bail!("{name}: already exists; use -f to overwrite it")
            }
            _ => {}
        }
        let target = if unlinks {
            in_real_folder(path)
        } else {
            path.canonicalize().or_else(|_| in_real_folder(path))
        };
        let target = target.context(name.clone())?;
        let folder = target.parent().unwrap_or(Path::new("."));
        let mut unfinished = unfinished();
        let mut failure = None;
        // tempfile's own errors name the temporary file, which the user has never heard of.
        let create =
            |path: &Path| File::create_new(path).inspect_err(|error| failure = Some(error.kind()));
        let made = tempfile::Builder::new().prefix(".lzwcam-").make_in(folder, create);
        let (file, temporary) =
            made.map_err(|error| named(&name, failure.map_or(error, Into::into)))?.into_parts();
        unfinished.push(temporary.to_path_buf());
        Ok(Self::new(name, file, Some(Pending { temporary, target, overwrite, times: None })))
    }

    /// Refuses two outputs of which one would take the other's place.
    pub fn check_apart(&self, other: Option<&Self>, options: &str) -> Result<()> {
        let same = |a: &Self, b: &Self| match (&a.pending, &b.pending) {
            (Some(a), Some(b)) => a.target == b.target,
            // Standard output may be a file.
            (Some(a), None) => {
                let stream = b.handle().and_then(Handle::from_file).ok();
                stream.is_some() && stream == Handle::from_path(&a.target).ok()
            }
            (None, _) => false,
        };
        if other.is_some_and(|other| same(self, other) || same(other, self)) {
            return Err(usage(format!("{options} are the same file")));
        }
        Ok(())
    }

    pub fn guarded(mut self, terminal: Terminal) -> Result<Self> {
        if self.file.is_terminal() && terminal == Terminal::Nothing {
            bail!("{}: {NO_BINARY}", self.name);
        }
        self.text_only = self.file.is_terminal() && terminal == Terminal::Text;
        Ok(self)
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Gives a new file another's owner, group and permissions, so that a private file's copy is
    /// private. As with gzip, what is not allowed is no error.
    pub fn inherit(&mut self, metadata: &Metadata) {
        let Some(pending) = &mut self.pending else { return };
        let times = metadata.modified().map(|time| FileTimes::new().set_modified(time)).ok();
        pending.times =
            times.map(|times| metadata.accessed().map_or(times, |time| times.set_accessed(time)));
        let mut permissions = metadata.permissions();
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
            permissions.set_mode(permissions.mode() & 0o777);
            // Apart, since anyone may choose among their own groups.
            fchown(&self.file, None, Some(metadata.gid())).ok();
            fchown(&self.file, Some(metadata.uid()), None).ok();
        }
        self.file.set_permissions(permissions).ok();
    }

    /// Gives a new file its name with its first bytes, so that it outlives whatever ends the program.
    /// An old file is still replaced only at the end.
    pub fn show_as_it_grows(&mut self) {
        self.shows_early =
            self.pending.as_ref().is_some_and(|it| it.target.symlink_metadata().is_err());
    }

    /// A second handle on the file, for a writer that must own one.
    pub fn handle(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    /// Puts the file in its place. Without this it is removed.
    pub fn commit(self) -> Result<()> {
        let Some(Pending { temporary, target, overwrite, times }) = self.pending else {
            return Ok(());
        };
        times.map(|times| self.file.set_times(times));
        if overwrite && target.exists() {
            // The old contents must not go before the new ones are safe.
            self.file.sync_all().context(self.name.clone())?;
        }
        let placed =
            if overwrite { temporary.persist(target) } else { temporary.persist_noclobber(target) };
        placed.map_err(|failure| failure.error).context(self.name)
    }

    /// Writes all of a file, and commits it.
    pub fn save(mut self, text: impl std::fmt::Display) -> Result<()> {
        self.write_all(format!("{text:#}\n").as_bytes())?;
        self.commit()
    }
}

/// The full name of a path, with every link resolved but for one in its last part.
fn in_real_folder(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    let (folder, file) = path.parent().zip(path.file_name()).ok_or(io::ErrorKind::NotFound)?;
    Ok(folder.canonicalize()?.join(file))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_binary = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
        if self.text_only && bytes.iter().any(is_binary) {
            return Err(named(&self.name, io::Error::other(NO_BINARY)));
        }
        if let Some(Pending { temporary, target, .. }) = self.pending.take_if(|_| self.shows_early)
        {
            temporary
                .persist_noclobber(target)
                .map_err(|failure| named(&self.name, failure.error))?;
        }
        Blocking(&self.file).write(bytes).map_err(|error| named(&self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
