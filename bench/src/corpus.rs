use anyhow::{Result, ensure};
use std::fs;
use std::path::{Path, PathBuf};

pub struct Corpus {
    pub name: String,
    pub files: Vec<Vec<u8>>,
}

fn entries(folder: &Path, wanted: fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let mut paths: Vec<_> = fs::read_dir(folder)?
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| wanted(path))
        .collect();
    paths.sort();
    Ok(paths)
}

impl Corpus {
    /// One for each folder within `folder`, or else its own files. The first gives the headline
    /// figures: Canterbury if it is there, or else the largest.
    pub fn all(folder: &Path) -> Result<Vec<Corpus>> {
        let mut folders = entries(folder, Path::is_dir)?;
        if folders.is_empty() {
            folders.push(folder.into());
        }
        let mut corpora = Vec::new();
        for folder in folders {
            let files =
                entries(&folder, Path::is_file)?.iter().map(fs::read).collect::<Result<_, _>>()?;
            let corpus = Corpus {
                name: folder.file_name().unwrap_or_default().to_string_lossy().into(),
                files,
            };
            ensure!(
                corpus.bytes() >= 100_000,
                "{}: a corpus needs 100 kB or more",
                folder.display()
            );
            corpora.push(corpus);
        }
        corpora
            .sort_by_key(|corpus| (corpus.name != "canterbury", std::cmp::Reverse(corpus.bytes())));
        Ok(corpora)
    }

    pub fn bytes(&self) -> u64 {
        self.files.iter().map(|file| file.len() as u64).sum()
    }
}

/// All the files, over and over, up to a length.
pub fn repeated(corpora: &[Corpus], length: usize) -> Vec<u8> {
    corpora
        .iter()
        .flat_map(|corpus| &corpus.files)
        .flatten()
        .copied()
        .cycle()
        .take(length)
        .collect()
}
