//! Running outside programs, and writing files that are never seen half done.

use crate::ToolError;
use lzwcam_constraints::FpgaFamily;
use sha2::{Digest, Sha256};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// An outside program.
#[derive(Clone, Copy, Debug)]
pub struct Tool {
    /// Its name on the `PATH`.
    pub name: &'static str,
    /// Its Debian package; empty if only PyPI has it.
    pub package: &'static str,
}

/// Synthesis.
pub const YOSYS: Tool = Tool { name: "yosys", package: "yosys" };
/// The bitstream's packer.
pub const ICEPACK: Tool = Tool { name: "icepack", package: "fpga-icestorm" };
/// The fast simulator.
pub const VERILATOR: Tool = Tool { name: "verilator", package: "verilator" };
/// Verilator's compiler.
pub const CXX: Tool = Tool { name: "g++", package: "g++" };

impl Tool {
    /// Place and route, for a family.
    pub fn nextpnr(family: FpgaFamily) -> Self {
        Self { name: family.nextpnr.0, package: family.nextpnr.1.unwrap_or_default() }
    }

    /// Checks that it is installed.
    pub fn require(self) -> Result<(), ToolError> {
        self.program().map(drop)
    }

    /// Its own name, or else that of its YoWASP build from PyPI, on the `PATH` or where
    /// `scripts/install-tools` puts it.
    fn program(self) -> Result<PathBuf, ToolError> {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let is_installed = |name: &String| {
            let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
            std::env::split_paths(&path).any(|folder| folder.join(&file).is_file())
        };
        let found =
            [self.name.into(), format!("yowasp-{}", self.name)].into_iter().find(is_installed);
        let kept = user_cache().join(format!("tools/bin/yowasp-{}", self.name));
        let found = found.map(PathBuf::from).or(kept.is_file().then_some(kept));
        found.ok_or(ToolError::Missing { tool: self.name, package: self.package })
    }

    /// Where [`run`](Self::run) leaves what it printed.
    pub fn log(self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.log", self.name))
    }

    /// The error for a run in `folder` that went wrong.
    pub fn failed(self, folder: &Path) -> ToolError {
        ToolError::Failed { tool: self.name, log: self.log(folder) }
    }

    /// Runs it in `folder`. So no path of the user's is ever a part of a tool's own script.
    pub fn run(self, folder: &Path, arguments: &[&str]) -> Result<(), ToolError> {
        self.run_unless(folder, arguments, None)
    }

    /// The same, but once a second `is_stuck` sees its log, and may stop it. That counts as a failure.
    pub fn run_unless(
        self,
        folder: &Path,
        arguments: &[&str],
        is_stuck: Option<fn(&str) -> bool>,
    ) -> Result<(), ToolError> {
        let mut command = Command::new(self.program()?);
        let path = self.log(folder);
        let log = File::create(&path).map_err(ToolError::file(&path))?;
        command.args(arguments).current_dir(folder).stdin(Stdio::null());
        command.stdout(log.try_clone().map_err(ToolError::file(&path))?).stderr(log);
        let mut watch = || {
            let mut child = command.spawn()?;
            while let (Some(is_stuck), None) = (is_stuck, child.try_wait()?) {
                std::thread::sleep(std::time::Duration::from_secs(1));
                if fs::read_to_string(&path).is_ok_and(|log| is_stuck(&log)) {
                    child.kill()?;
                }
            }
            child.wait()
        };
        let status = watch().map_err(ToolError::file(Path::new(self.name)))?;
        status.success().then_some(()).ok_or_else(|| self.failed(folder))
    }
}

fn folder_in(variable: &str) -> Option<PathBuf> {
    let folder = std::env::var_os(variable).filter(|value| !value.is_empty())?;
    std::path::absolute(folder).ok()
}

/// `lzwcam` in the user's cache folder.
fn user_cache() -> PathBuf {
    let users = cache_of(std::env::consts::OS, folder_in);
    let folder = users.map_or(".lzwcam-cache".into(), |users| users.join("lzwcam"));
    std::path::absolute(&folder).unwrap_or(folder)
}

fn cache_of(system: &str, folder_in: impl Fn(&str) -> Option<PathBuf>) -> Option<PathBuf> {
    folder_in("XDG_CACHE_HOME").or_else(|| match system {
        "macos" => Some(folder_in("HOME")?.join("Library/Caches")),
        "windows" => folder_in("LOCALAPPDATA"),
        _ => Some(folder_in("HOME")?.join(".cache")),
    })
}

/// Where builds are kept between runs: `LZWCAM_CACHE`, or `lzwcam` in the user's cache folder.
pub fn cache_folder() -> PathBuf {
    folder_in("LZWCAM_CACHE").unwrap_or_else(user_cache)
}

/// The folder within the cache for a build of these inputs.
pub fn cached(kind: &str, inputs: &[&str]) -> PathBuf {
    let hash = format!("{:x}", Sha256::digest(inputs.join("\0")));
    cache_folder().join(format!("{kind}-{}", &hash[..16]))
}

/// Makes a folder, and keeps every other thread and process that asks for it waiting while the result lives.
pub fn lock(folder: &Path) -> Result<File, ToolError> {
    let lock = fs::create_dir_all(folder).and_then(|()| File::create(folder.join("lock")));
    lock.and_then(|lock| lock.lock().map(|()| lock)).map_err(ToolError::file(folder))
}

/// Writes a file under another name and then renames it. It makes the folder if it must.
pub fn write_whole(path: &Path, contents: impl AsRef<[u8]>) -> Result<(), ToolError> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    fs::create_dir_all(folder).map_err(ToolError::file(folder))?;
    let write = || -> io::Result<()> {
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        file.write_all(contents.as_ref())?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(ToolError::file(path))
}

#[test]
fn each_system_has_its_own_cache_folder() {
    let folder_in = |variable: &str| (variable != "XDG_CACHE_HOME").then(|| variable.into());
    let folders = ["linux", "macos", "windows"].map(|system| cache_of(system, folder_in).unwrap());
    assert_eq!(folders, ["HOME/.cache", "HOME/Library/Caches", "LOCALAPPDATA"].map(PathBuf::from));
}
