//! Removes unfinished files when a signal ends the program.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

type Diversion = Box<dyn FnOnce(i32) + Send>;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The files to remove. No signal is acted on while the list is held.
pub fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has the next signal call this in place of ending the program, or undoes that.
pub fn divert(diversion: Option<Diversion>) {
    *diversion_slot() = diversion;
}

fn diversion_slot() -> MutexGuard<'static, Option<Diversion>> {
    static DIVERSION: Mutex<Option<Diversion>> = Mutex::new(None);
    DIVERSION.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the program as the signal would have, so that a shell sees why.
pub fn die_of(signal: i32) -> ! {
    let files = unfinished();
    files.iter().for_each(|file| drop(std::fs::remove_file(file)));
    #[cfg(unix)]
    signal_hook::low_level::emulate_default_handler(signal).ok();
    std::process::exit(128 + signal)
}

/// Starts to act on signals.
#[cfg(unix)]
pub fn watch() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
    use std::time::{Duration, Instant};

    /// `timeout` sends its signal twice, so a second one as soon as this is the same request.
    const ECHO: Duration = Duration::from_millis(300);

    // A signal that the caller ignores, as `nohup` does, stays ignored. Only Linux says which those are, so
    // elsewhere SIGHUP is left as it is.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    let ignored = ignored.unwrap_or(1 << (SIGHUP - 1));
    let wanted = [SIGHUP, SIGINT, SIGTERM, SIGXFSZ]
        .into_iter()
        .filter(|signal| ignored >> (signal - 1) & 1 == 0);
    let Ok(mut signals) = signal_hook::iterator::Signals::new(wanted) else { return };
    std::thread::spawn(move || {
        // Once the signal for a file too large is caught, the write fails as on a full disk.
        let mut diverted_at = None;
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            let diversion = diversion_slot().take();
            if let Some(diversion) = diversion {
                diverted_at = Some(Instant::now());
                diversion(signal);
            } else if diverted_at.is_none_or(|first| first.elapsed() > ECHO) {
                die_of(signal);
            }
        }
    });
}

#[cfg(not(unix))]
pub fn watch() {}
