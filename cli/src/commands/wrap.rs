//! `wrap`.

use crate::files::{self, Existing, Input, Output};
use crate::options::{DictionaryOptions, FormatOptions};
use crate::usage::usage;
use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum, value_parser};
use lzwcam_images::write::{self, MOST_TIFF_BYTES, Picture};
use lzwcam_model::{Config, Format, Reader, Samples};
use std::io::{self, Read};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Pixels {
    /// One byte, from black to white
    Grey8,
    /// Two bytes, the lowest first unless --samples says otherwise
    Grey16,
    /// Three bytes: red, green and blue
    Rgb8,
}

#[derive(Args)]
pub struct Options {
    /// A bare gif or tiff stream, or - for standard input
    stream: PathBuf,
    /// The pixels in a row
    #[arg(long, value_name = "W", value_parser = value_parser!(u32).range(1..))]
    width: u32,
    /// The rows
    #[arg(long, value_name = "H", value_parser = value_parser!(u32).range(1..))]
    height: u32,
    /// What a pixel is; a GIF has only grey8 [default: grey8, or what --delta or --samples implies]
    #[arg(long)]
    pixels: Option<Pixels>,
    /// The image to write. Its name ends in .gif, .tif or .tiff, which gives the format
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Overwrite an existing file
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    format: FormatOptions,
    #[command(flatten)]
    dictionary: DictionaryOptions,
}

impl Options {
    fn config(&self) -> Result<Config> {
        let ending = self.output.extension().unwrap_or_default().to_ascii_lowercase();
        let format = match ending.to_str() {
            Some("gif") => Format::Gif,
            Some("tif" | "tiff") => Format::Tiff,
            _ => return Err(usage("the output's name must end in .gif, .tif or .tiff")),
        };
        let mut options = self.format;
        let given = *options.format.get_or_insert(format);
        if given != format {
            return Err(usage(format!(
                "that file holds a {format} stream, and not a {given} one; compress with --format {format}, or change its ending"
            )));
        }
        options.config(self.dictionary.bits(), true)
    }

    /// The stream's differences, if it has any, must be those of TIFF's predictor.
    fn picture(&self, config: Config) -> Result<Picture> {
        let (kind, channels) = config.samples().unzip();
        let stage = channels
            .or(config.delta())
            .map(|count| (u16::from(count), 8 * kind.map_or(1, Samples::width) as u16));
        let (samples, bits, differences) = match (self.pixels, stage) {
            (Some(Pixels::Rgb8), _) | (None, Some((3, 8))) => (3, 8, "--delta 3"),
            (Some(Pixels::Grey16), _) | (None, Some((_, 16))) => (1, 16, "--samples u16le"),
            _ => (1, 8, "--delta 1"),
        };
        let (width, height, is_predicted) = (self.width, self.height, stage.is_some());
        let row = u64::from(width) * u64::from(samples * bits / 8);
        if config.format() == Format::Gif && (is_predicted || samples * bits > 8) {
            return Err(usage(
                "a GIF has grey8 pixels, and no predictor; use --format tiff, and a .tif file",
            ));
        } else if config.format() == Format::Gif && width.max(height) > u16::MAX.into() {
            return Err(usage(
                "a GIF has 65535 pixels each way at most; use --format tiff, and a .tif file",
            ));
        } else if is_predicted
            && (stage, config.row().map(u64::from)) != (Some((samples, bits)), Some(row))
        {
            return Err(usage(format!(
                "TIFF has no predictor for those differences; for these pixels, compress and wrap with {differences} --row {row}"
            )));
        }
        let is_big_endian = kind.is_some_and(Samples::is_big_endian);
        Ok(Picture { width, height, samples, bits, is_big_endian, is_predicted })
    }
}

/// Checks that a stream has just the picture's pixels, and returns its length up to its end code.
fn check(stream: &[u8], config: Config, picture: Picture) -> Result<usize> {
    let Picture { width, height, samples, bits, .. } = picture;
    let wanted = (u64::from(width) * u64::from(height)).saturating_mul((samples * bits / 8).into());
    let mut reader = Reader::new(stream, config);
    let found = io::copy(&mut reader.by_ref().take(wanted.saturating_add(1)), &mut io::sink())?;
    let gives = if found > wanted { "more than that".into() } else { found.to_string() };
    ensure!(
        found == wanted,
        "{width} x {height} of those pixels are {wanted} bytes, and the stream gives {gives}"
    );
    Ok(reader.stream_len().context("the stream has no end code (EOI), so it may be cut short")?
        as usize)
}

pub fn run(options: &Options) -> Result<()> {
    let config = options.config()?;
    let (picture, mut input) = (options.picture(config)?, Input::open(Some(&options.stream))?);
    let existing = if options.force { Existing::Replaced } else { Existing::Kept };
    let (mut output, mut stream) = (Output::create(&options.output, &input, existing)?, Vec::new());
    input.by_ref().take(MOST_TIFF_BYTES as u64).read_to_end(&mut stream)?;
    files::refuse_container(&input.name, &stream)?;
    let stream = &stream[..check(&stream, config, picture).context(input.name)?];
    let file = match config.format() {
        Format::Gif => {
            write::gif(picture.width as u16, picture.height as u16, config.min_code_size(), stream)
        }
        _ => write::tiff(picture, stream),
    };
    io::Write::write_all(&mut output, &file)?;
    output.commit()
}
