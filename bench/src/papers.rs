//! The lab's methods and dictionaries.

use crate::corpus::Corpus;
use crate::{Table, fixed, grouped, headed, row};
use anyhow::Result;
use lzwcam_lab::METHODS;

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
                seconds =
                    [seconds[0] + measured.encode_seconds, seconds[1] + measured.decode_seconds];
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
        let trials = corpus.files.iter().map(|file| lzwcam_lab::dictionaries::compare(file));
        let (trials, size) = (trials.collect::<Result<Vec<_>, _>>()?, corpus.bytes() as f64);
        for (at, first) in trials[0].iter().enumerate() {
            let efforts =
                |way: usize| trials.iter().map(move |file| [file[at].encode, file[at].decode][way]);
            let mut cells = row![corpus.name, format!("`{}`", first.name)];
            cells.extend([0, 1].map(|way| {
                fixed(efforts(way).map(|it| it.comparisons as f64).sum::<f64>() / size, 2)
            }));
            cells.extend(
                [0, 1].map(|way| {
                    fixed(size / 1e6 / efforts(way).map(|it| it.seconds).sum::<f64>(), 1)
                }),
            );
            table.push(cells);
        }
    }
    Ok(table)
}
