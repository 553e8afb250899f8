//! Wraps a bare stream of 8-bit grey pixels in a file that an image viewer opens:
//! `wrap gif|tiff WIDTH HEIGHT < STREAM > IMAGE`.

use lzwcam_testkit::containers;
use std::error::Error;
use std::io::{self, Read, Write};

fn main() -> Result<(), Box<dyn Error>> {
    const USAGE: &str = "usage: wrap gif|tiff WIDTH HEIGHT < STREAM > IMAGE";
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [format, width, height] = &arguments[..] else { return Err(USAGE.into()) };
    let (width, height, mut stream) = (width.parse()?, height.parse()?, Vec::new());
    io::stdin().read_to_end(&mut stream)?;
    let file = match format.to_ascii_lowercase().as_str() {
        "gif" => containers::gif(width, height, 8, &stream),
        "tiff" => containers::tiff(width, height, &stream),
        _ => return Err(USAGE.into()),
    };
    Ok(io::stdout().write_all(&file)?)
}
