//! The lab's methods and dictionaries.

use crate::corpus::Corpus;
use crate::{Table, fixed, grouped, headed, row};
use anyhow::Result;
use lzwcam_lab::{METHODS, Trial, dictionaries::TRIALS};

pub fn methods(corpora: &[Corpus]) -> Result<Table> {
    let (corpora, mut table) = (&corpora[..corpora.len().min(2)], headed("method"));
    for corpus in corpora {
        table[0].extend(row![format!("{}, bytes", corpus.name), "of the input"]);
    }
    table[0].extend(row!["MB/s compressing", "decompressing"]);
    let megabytes = corpora.iter().map(Corpus::bytes).sum::<u64>() as f64 / 1e6;
    for method in METHODS {
        let (mut cells, mut seconds) = (row![format!("`{}`", method.name)], [0.0; 2]);
        for corpus in corpora {
            let mut size = 0;
            for file in &corpus.files {
                let measured = method.measure(file)?;
                size += measured.bytes_out as u64;
                seconds = [0, 1].map(|way| seconds[way] + measured.seconds[way]);
            }
            cells.extend([
                grouped(size),
                format!("{:.1}%", 100.0 * size as f64 / corpus.bytes() as f64),
            ]);
        }
        cells.extend(seconds.map(|seconds| fixed(megabytes / seconds, 0)));
        table.push(cells);
    }
    Ok(table)
}

pub fn dictionaries(corpora: &[Corpus]) -> Result<Table> {
    let mut table =
        headed("corpus|dictionary|comparisons a byte, encoding|decoding|MB/s, encoding|decoding");
    for corpus in corpora.iter().take(2) {
        for run in TRIALS {
            let trials = corpus.files.iter().map(|file| Ok(run(file)?.0));
            let trials = trials.collect::<Result<Vec<_>>>()?;
            let all = trials.into_iter().reduce(Trial::plus).expect("a corpus has files");
            let (size, mut cells) =
                (all.bytes_in as f64, row![corpus.name, format!("`{}`", all.name)]);
            cells.extend(all.comparisons.iter().flatten().map(|&it| fixed(it as f64 / size, 2)));
            cells.extend(all.seconds.map(|seconds| fixed(size / 1e6 / seconds, 1)));
            table.push(cells);
        }
    }
    Ok(table)
}
