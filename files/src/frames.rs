//! The frames of a GIF. The `gif` crate would reserve memory by each frame's stated size, so this walks the blocks itself.

use crate::{GIF_MAGICS, Stream, Visit};
use anyhow::{Context, Result, bail};
use lzwcam_model::{Config, Format};

const EXTENSION: u8 = b'!';
const IMAGE: u8 = b',';
const TRAILER: u8 = b';';
const HAS_PALETTE: u8 = 0x80;
const INTERLACED: u8 = 0x40;
const CUT: &str = "this GIF is cut short";

/// What is left of the file.
struct Rest<'a>(&'a [u8]);

impl Rest<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        Ok(self.0.split_off(..N).context(CUT)?.try_into()?)
    }

    fn skip_palette(&mut self, flags: u8) -> Result<()> {
        let bytes = if flags & HAS_PALETTE == 0 { 0 } else { 6 << (flags & 7) };
        self.0.split_off(..bytes).map(drop).context(CUT)
    }

    /// Joins sub-blocks, up to the empty one.
    fn data(&mut self) -> Result<Vec<u8>> {
        let mut data = Vec::new();
        while let [length @ 1..=u8::MAX] = self.take()? {
            data.extend(self.0.split_off(..length.into()).context(CUT)?);
        }
        Ok(data)
    }

    fn frame(&mut self, number: usize) -> Result<Stream> {
        let [_, _, _, _, w0, w1, h0, h1, flags] = self.take()?;
        let [width, height] = [[w0, w1], [h0, h1]].map(u16::from_le_bytes);
        self.skip_palette(flags)?;
        let config = Config::new(Format::Gif).with_min_code_size(self.take::<1>()?[0]);
        let order = if flags & INTERLACED == 0 {
            ""
        } else {
            ". It is interlaced: every 8th row from 0, every 8th from 4, every 4th from 2, and then the odd ones"
        };
        Ok(Stream {
            config: config.with_context(|| format!("frame {number} of this GIF is damaged"))?,
            bytes: self.data()?,
            size: Some(u64::from(width) * u64::from(height)),
            about: format!("Frame {number} of a GIF: {width} x {height} palette indices{order}"),
        })
    }
}

pub fn each(file: &[u8], visit: Visit<'_>) -> Result<()> {
    let (mut rest, mut count) = (Rest(&file[GIF_MAGICS[0].len()..]), 0);
    let [_, _, _, _, flags, _, _] = rest.take()?;
    rest.skip_palette(flags)?;
    loop {
        match rest.take()? {
            [IMAGE] => {
                visit(rest.frame(count)?)?;
                count += 1;
            }
            [EXTENSION] => drop((rest.take::<1>()?, rest.data()?)),
            [TRAILER] => return Ok(()),
            // Some writers leave a zero between blocks.
            [0] => {}
            _ => bail!(
                "byte {}: this GIF is damaged, since no block starts so",
                file.len() - rest.0.len() - 1
            ),
        }
    }
}
