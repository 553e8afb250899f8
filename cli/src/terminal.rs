//! Messages, tables and progress.

use crate::blocking::Blocking;
use comfy_table::{CellAlignment, Table, presets};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

/// How often progress is drawn while nothing moves it.
pub const TICK: Duration = Duration::from_millis(200);

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub fn note(message: impl Display) {
    Blocking(io::stderr()).write_all(format!("{message}\n").as_bytes()).ok();
}

/// Says that something was not as it should be, though the command goes on.
pub fn warn(message: impl Display) {
    note(format_args!("lzwcam: warning: {message}"));
}

/// Writes a command's result, and a newline, to standard output.
pub fn print(result: impl Display) -> anyhow::Result<()> {
    let mut output = Blocking(io::stdout());
    writeln!(output, "{result}")?;
    Ok(output.flush()?)
}

/// Text with its control characters spelled out, so that it cannot drive a terminal or break a chart.
pub fn printable(text: &str) -> String {
    let unsafe_to_show =
        |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    let spell = |letter: char| {
        if unsafe_to_show(letter) { letter.escape_default().to_string() } else { letter.into() }
    };
    text.chars().map(spell).collect()
}

/// A path, for a message.
pub fn name(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// Rows under a header. The columns from `numbers_from` are aligned to the right.
pub fn table(header: &[&str], rows: Vec<Vec<String>>, numbers_from: usize) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).set_header(header).add_rows(rows);
    for (at, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        if at >= numbers_from {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}

/// A ratio to so many places, or a dash if there is none.
pub fn ratio(above: f64, below: f64, places: usize) -> String {
    if below > 0.0 { format!("{:.places$}", above / below) } else { "-".into() }
}

fn styled(bar: ProgressBar, template: &str, label: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    bar.with_style(style).with_message(label).with_finish(ProgressFinish::AndClear)
}

/// A bar over some bytes. It shows only on a terminal, and goes when it is dropped.
pub fn progress(label: &'static str, bytes: Option<u64>) -> ProgressBar {
    match bytes {
        Some(bytes) => styled(
            ProgressBar::new(bytes),
            "{msg} {wide_bar} {bytes}/{total_bytes}, {eta} left",
            label,
        ),
        None => styled(ProgressBar::no_length(), "{msg} {bytes}", label),
    }
}

/// Runs something that may be slow, behind a spinner.
pub fn waiting<T>(label: &'static str, work: impl FnOnce() -> T) -> T {
    let spinner = styled(ProgressBar::new_spinner(), "{spinner} {msg} {elapsed}", label);
    spinner.enable_steady_tick(TICK);
    let result = work();
    spinner.finish_and_clear();
    result
}
