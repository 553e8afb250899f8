//! gzip, ncompress, giflib, libtiff and qpdf. Each must succeed with no warning.

use crate::{containers, quietly};
use lzwcam_model::{Config, Format};
use std::fs;
use tempfile::TempDir;

fn folder_with(name: &str, bytes: &[u8]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join(name), bytes).unwrap();
    folder
}

/// Checks that each outside decoder of the format turns `stream` into `plain`.
pub fn assert_restored(config: Config, stream: &[u8], plain: &[u8]) {
    let results = match config.format() {
        Format::Z => {
            let folder = folder_with("a.Z", stream);
            ["gzip -dc a.Z", "compress -dc a.Z"].map(|line| quietly(folder.path(), line)).into()
        }
        // An image has at least one pixel, so for none the stream itself is checked: CLEAR, EOI.
        Format::Gif if plain.is_empty() => {
            let (clear, width) =
                (1u32 << config.min_code_size(), u32::from(config.min_code_size()) + 1);
            let bytes = (clear | (clear + 1) << width).to_le_bytes();
            return assert_eq!(stream, &bytes[..(2 * width).div_ceil(8) as usize]);
        }
        Format::Tiff if plain.is_empty() => return assert_eq!(stream, [0x80, 0x40, 0x40]),
        Format::Gif => vec![giflib_decode(&containers::gif(
            plain.len() as u16,
            1,
            config.min_code_size(),
            stream,
        ))],
        Format::Tiff => vec![libtiff_decode(&containers::tiff(plain.len() as u16, 1, stream))],
        Format::Pdf => vec![qpdf_decode(config.early_change(), "", stream)],
        format => panic!("no outside decoder reads {format}"),
    };
    for restored in results {
        assert!(
            restored == plain,
            "{config:?}: {} bytes came back as {}",
            plain.len(),
            restored.len()
        );
    }
}

/// Checks that libtiff and qpdf turn a `tiff` stream with a delta and rows into `plain`, as predictor 2.
pub fn assert_predicted(config: Config, stream: &[u8], plain: &[u8]) {
    let (samples, row) = (config.delta().unwrap(), config.row().unwrap() as usize);
    let (width, height) = (row / usize::from(samples), plain.len() / row);
    let file = containers::predicted_tiff(width as u16, height as u16, config, stream);
    assert!(libtiff_decode(&file) == plain, "libtiff");
    let predictor = format!("/Predictor 2 /Colors {samples} /Columns {width}");
    assert!(qpdf_decode(true, &predictor, stream) == plain, "qpdf");
}

/// For a `tiff` stream of 16-bit grey with rows: the pixels that libtiff makes of it, and the strip that libtiff
/// makes of those with predictor 2.
pub fn libtiff_wide(config: Config, stream: &[u8], height: u16) -> [Vec<u8>; 2] {
    let width = config.row().unwrap() as u16 / 2;
    let folder = folder_with("a.tif", &containers::predicted_tiff(width, height, config, stream));
    let order = if config.samples().unwrap().0.is_big_endian() { "-B" } else { "-L" };
    quietly(folder.path(), &format!("tiffcp {order} -c none -r -1 a.tif b.tif"));
    quietly(folder.path(), &format!("tiffcp {order} -c lzw:2 -r -1 b.tif c.tif"));
    ["b.tif", "c.tif"].map(|name| strip(&folder, name))
}

/// The pixels of a GIF file.
pub fn giflib_decode(file: &[u8]) -> Vec<u8> {
    let folder = folder_with("a.gif", file);
    // -r writes the raw pixels, as colour indices.
    quietly(folder.path(), "giftext -r a.gif")
}

/// The pixels of a TIFF file of one strip.
pub fn libtiff_decode(file: &[u8]) -> Vec<u8> {
    let folder = folder_with("a.tif", file);
    quietly(folder.path(), "tiffcp -c none -r -1 a.tif b.tif");
    strip(&folder, "b.tif")
}

fn strip(folder: &TempDir, name: &str) -> Vec<u8> {
    let listing =
        String::from_utf8(quietly(folder.path(), &format!("tiffinfo -s {name}"))).unwrap();
    let (_, place) = listing.split_once("1 Strips:").expect("one strip");
    let numbers = place.split(|letter: char| !letter.is_ascii_digit()).flat_map(str::parse);
    let [_, offset, length] = numbers.collect::<Vec<usize>>()[..] else { panic!("{listing}") };
    fs::read(folder.path().join(name)).unwrap()[offset..][..length].to_vec()
}

fn qpdf_decode(early_change: bool, predictor: &str, stream: &[u8]) -> Vec<u8> {
    let (early, length) = (u8::from(early_change), stream.len());
    let head = format!(
        "<< /Filter /LZWDecode /DecodeParms << /EarlyChange {early} {predictor} >> /Length {length} >>\nstream\n"
    );
    let objects: [&[u8]; 3] = [
        b"<< /Type /Catalog /Pages 2 0 R >>",
        b"<< /Type /Pages /Kids [] /Count 0 >>",
        &[head.as_bytes(), stream, b"\nendstream"].concat(),
    ];
    let (mut file, mut table) =
        (b"%PDF-1.4\n".to_vec(), "xref\n0 4\n0000000000 65535 f \n".to_owned());
    for (number, object) in (1..).zip(objects) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), object, b"\nendobj\n"].concat());
    }
    file.extend(
        format!("{table}trailer\n<< /Size 4 /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", file.len())
            .bytes(),
    );
    quietly(folder_with("a.pdf", &file).path(), "qpdf --show-object=3 --filtered-stream-data a.pdf")
}

/// What `compress -b` writes.
pub fn ncompress(max_bits: u8, plain: &[u8]) -> Vec<u8> {
    quietly(folder_with("a", plain).path(), &format!("compress -cf -b{max_bits} a"))
}

/// The strip that libtiff writes for a row of pixels.
pub fn libtiff_encode(plain: &[u8]) -> Vec<u8> {
    let folder = folder_with("a", plain);
    quietly(folder.path(), &format!("raw2tiff -M -w {} -l 1 -c lzw a a.tif", plain.len()));
    strip(&folder, "a.tif")
}

/// The code size and the data that giflib writes for a row of pixels of so many bits.
pub fn giflib_encode(bits: u8, plain: &[u8]) -> (u8, Vec<u8>) {
    // giflib's tools take pixels only from a GIF, so it gets one, and its filter writes them anew.
    let config = Config::new(Format::Gif).with_min_code_size(bits).unwrap();
    let ours = containers::gif(
        plain.len() as u16,
        1,
        bits,
        &lzwcam_model::compress(config, plain).unwrap(),
    );
    let folder = folder_with("a.gif", &ours);
    let input = fs::File::open(folder.path().join("a.gif")).unwrap();
    let output = crate::attempt(std::process::Command::new("giftool").stdin(input));
    assert!(output.status.success() && output.stderr.is_empty(), "{}", crate::printed(&output));

    let (file, mut stream) = (output.stdout, Vec::new());
    let image = 13 + 3 * (2 << (file[10] & 7));
    assert_eq!(file[image], b',');
    let (size, mut blocks) = (file[image + 10], &file[image + 11..]);
    while let [length @ 1..=255, rest @ ..] = blocks {
        stream.extend(&rest[..usize::from(*length)]);
        blocks = &rest[usize::from(*length)..];
    }
    (size, stream)
}
