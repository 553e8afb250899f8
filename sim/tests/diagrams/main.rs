//! The pictures in `docs/`. Each test fails if its file is stale, and `scripts/diagrams` rewrites them.

mod blocks;
mod timing;

use std::fs;
use std::path::Path;

fn assert_current(name: &str, picture: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../docs/{name}.svg"));
    if std::env::var_os("LZWCAM_REDRAW").is_some() {
        fs::write(&path, picture).unwrap();
    }
    let is_current = fs::read_to_string(&path).is_ok_and(|file| file == picture);
    assert!(is_current, "docs/{name}.svg is stale; run scripts/diagrams");
}
