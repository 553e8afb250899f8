//! What becomes of an output file. Every command's is decided here, by two rules: a finished file is never
//! replaced by a worse one, and captured bytes are never deleted.

/// How the work on an output ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// It has all that was asked for. A capture that the user ends with a signal has.
    Whole,
    /// It can be read, but lacks something: a recovery has gaps, or a capture's device has gone.
    Incomplete,
    /// It stops wherever the error came.
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// It gets the name that was asked for, in place of any older file.
    Named,
    /// It gets another name, and the older file stays.
    Beside,
    Removed,
}

/// A *capture* has bytes that cannot be read again. `older` is the length of a file that has the name.
pub fn decide(ending: Ending, is_capture: bool, length: u64, older: Option<u64>) -> Fate {
    match (ending, older) {
        (Ending::Whole, _) | (Ending::Incomplete, None) => Fate::Named,
        (Ending::Failed, _) if !is_capture => Fate::Removed,
        _ if length == 0 => Fate::Removed,
        (Ending::Failed, None) => Fate::Named,
        (Ending::Incomplete, Some(older)) if length >= older => Fate::Named,
        (_, Some(_)) => Fate::Beside,
    }
}
