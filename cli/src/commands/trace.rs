//! `trace`.

use crate::options::choice;
use crate::terminal;
use crate::usage::usage;
use anyhow::{Context, Result};
use clap::Args;
use lzwcam_model::textbook::{Replacement, Textbook};
use lzwcam_model::{Code, ENTRIES};
use std::ffi::OsString;

#[derive(Args)]
pub struct Options {
    /// The text
    text: OsString,
    /// The letters, which are numbered from 1 [default: the 256 bytes, numbered from 0]
    #[arg(long, value_name = "LETTERS")]
    alphabet: Option<String>,
    /// The size of the dictionary, the alphabet included
    #[arg(long, value_name = "N", default_value_t = ENTRIES)]
    entries: usize,
    /// What to do with a full dictionary
    #[arg(long, default_value = "freeze", value_parser = choice(Replacement::ALL, Replacement::name))]
    when_full: Replacement,
    /// Print the codes alone, on one line
    #[arg(long)]
    codes: bool,
}

/// The user's letters, or else bytes.
struct Alphabet(Option<Vec<char>>);

impl Alphabet {
    fn new(letters: Option<&str>) -> Result<Self> {
        match letters.and_then(|all| all.chars().find(|&letter| all.matches(letter).count() > 1)) {
            Some(twice) => Err(usage(format!("{twice:?} is in the alphabet twice"))),
            None => Ok(Self(letters.map(|letters| letters.chars().collect()))),
        }
    }

    fn len(&self) -> usize {
        self.0.as_ref().map_or(1 << u8::BITS, Vec::len)
    }

    fn symbols(&self, text: &OsString) -> Result<Vec<u8>> {
        let Some(letters) = &self.0 else { return Ok(text.as_encoded_bytes().into()) };
        let symbol = |(at, letter): (usize, char)| {
            let symbol =
                letters.iter().position(|&known| known == letter).map(|symbol| symbol as u8);
            symbol.with_context(|| {
                format!("letter {} of the text, {letter:?}, is not in the alphabet", at + 1)
            })
        };
        text.to_string_lossy().chars().enumerate().map(symbol).collect()
    }

    fn number(&self, code: Code) -> String {
        (usize::from(code) + usize::from(self.0.is_some())).to_string()
    }

    fn spell(&self, symbols: &[u8]) -> String {
        let text = match &self.0 {
            Some(letters) => terminal::printable(
                &symbols.iter().map(|&at| letters[usize::from(at)]).collect::<String>(),
            ),
            None => symbols.escape_ascii().to_string(),
        };
        if text.contains(' ') { format!("\"{text}\"") } else { text }
    }

    fn entry(&self, code: Option<Code>, symbols: &[u8]) -> String {
        code.map_or_else(String::new, |code| {
            format!("{} = {}", self.number(code), self.spell(symbols))
        })
    }
}

fn encoder_table(book: Textbook, alphabet: &Alphabet, symbols: &[u8]) -> Result<String> {
    let (mut encoder, mut rows, mut start) = (book.encoder(), Vec::new(), 0);
    for (at, &symbol) in symbols.iter().enumerate() {
        let step = encoder.push(symbol)?;
        let search = match (step.found, step.written) {
            (Some(code), _) => format!("hit {}", alphabet.number(code)),
            (_, Some(_)) => "miss".into(),
            _ => String::new(),
        };
        let mut entry = alphabet.entry(step.entry, &symbols[start..=at]);
        entry.extend(step.shrunk_to.map(|left| format!(" (full: {left} entries stay)")));
        let code = step.written.map_or_else(String::new, |code| alphabet.number(code));
        rows.push(vec![
            alphabet.spell(&symbols[start..at]),
            alphabet.spell(&[symbol]),
            search,
            code,
            entry,
        ]);
        start = if step.written.is_some() { at } else { start };
    }
    let last = |code| {
        vec![
            alphabet.spell(&symbols[start..]),
            "(end)".into(),
            String::new(),
            alphabet.number(code),
        ]
    };
    rows.extend(encoder.finish().map(last));
    Ok(terminal::table(&["prefix", "byte", "search", "code", "new entry"], rows, usize::MAX))
}

fn decoder_table(book: Textbook, alphabet: &Alphabet, codes: &[Code]) -> Result<String> {
    let (mut decoder, mut rows, mut symbols, mut previous) =
        (book.decoder(), Vec::new(), Vec::new(), 0);
    for &code in codes {
        let start = symbols.len();
        let entry = alphabet.entry(decoder.push(code, &mut symbols)?, &symbols[previous..=start]);
        rows.push(vec![alphabet.number(code), alphabet.spell(&symbols[start..]), entry]);
        previous = start;
    }
    Ok(terminal::table(&["code", "string", "new entry"], rows, usize::MAX))
}

pub fn run(options: &Options) -> Result<()> {
    let alphabet = Alphabet::new(options.alphabet.as_deref())?;
    let book = Textbook::new(alphabet.len(), options.entries, options.when_full).map_err(usage)?;
    let symbols = alphabet.symbols(&options.text)?;
    let codes = book.encode(&symbols)?;
    let line = codes.iter().map(|&code| alphabet.number(code)).collect::<Vec<_>>().join(" ");
    if options.codes {
        return terminal::print(line);
    }
    terminal::print(format_args!(
        "Encoder\n{}\n\nDecoder\n{}\n\n{} symbols, {} codes: {line}",
        encoder_table(book, &alphabet, &symbols)?,
        decoder_table(book, &alphabet, &codes)?,
        symbols.len(),
        codes.len(),
    ))
}
