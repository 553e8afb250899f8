//! Verilator's line coverage of the exported cores, from the counts that `scripts/coverage` has the tests leave.

use crate::{Table, headed, row};
use anyhow::{Context, Result, ensure};
use lzwcam_export::tool::cache_folder;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;

/// Each line is a point's name, a tab, and why nothing can reach it.
const WAIVERS: &str = include_str!("unreachable.tsv");

/// A point's name and its count, from a line of Verilator's. The name is the same in every core that has it: the
/// block, which arm, the line, and the line after it.
fn point(record: &str, verilog: &[&str]) -> Option<(String, u64)> {
    let (fields, count) = record.strip_prefix("C '")?.rsplit_once("' ")?;
    let field = |key: &str| {
        fields.split('\u{1}').find_map(|it| it.strip_prefix(key)?.strip_prefix('\u{2}'))
    };
    let at = field("l")?.parse::<usize>().ok()? - 1;
    let module = verilog[..=at]
        .iter()
        .rev()
        .find_map(|line| line.strip_prefix("module ")?.split(' ').next())?;
    let tops = ["lzwcam_compressor_", "lzwcam_decompressor_", "lzwcam_codec_", "system_"];
    let block = tops.iter().find_map(|top| module.strip_prefix(top)).unwrap_or(module);
    let block = block.trim_end_matches(|it: char| it.is_ascii_digit() || it == '_');
    let name =
        format!("{block}, {}: {} {}", field("o")?, verilog[at].trim(), verilog[at + 1].trim());
    Some((name, count.parse().ok()?))
}

pub fn coverage() -> Result<Table> {
    let (mut counts, mut designs) = (BTreeMap::<String, u64>::new(), BTreeSet::new());
    for folder in fs::read_dir(cache_folder())? {
        let folder = folder?.path();
        let Ok(verilog) = fs::read_to_string(folder.join("design.v")) else { continue };
        let verilog: Vec<_> = verilog.lines().collect();
        for file in fs::read_dir(&folder)? {
            let file = file?.path();
            if file.extension().is_some_and(|it| it == "dat") {
                designs.insert(folder.clone());
                for record in fs::read_to_string(file)?.lines().skip(1) {
                    let (name, count) =
                        point(record, &verilog).with_context(|| record.to_owned())?;
                    *counts.entry(name).or_default() += count;
                }
            }
        }
    }
    ensure!(!designs.is_empty(), "there are no counts; run scripts/coverage");
    let is_waived = |name: &str| WAIVERS.lines().any(|line| line.split('\t').next() == Some(name));
    let missed = counts.iter().filter(|it| *it.1 == 0).map(|it| &it.0[..]);
    let (waived, missed): (Vec<_>, Vec<_>) = missed.partition(|name| is_waived(name));
    ensure!(missed.is_empty(), "no test reaches these:\n{}", missed.join("\n"));
    let mut table = headed("cores and boards|distinct lines and branches|covered|waived");
    table.push(row![designs.len(), counts.len(), counts.len() - waived.len(), waived.len()]);
    Ok(table)
}
