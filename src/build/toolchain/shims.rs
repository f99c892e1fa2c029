//! The shims, embedded in the binary and unpacked into the user's cache.

use std::fmt::Write;
use std::path::PathBuf;

use include_dir::{Dir, include_dir};

use super::cache;
use crate::error::Result;

static HOSTS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/assets/hosts");
/// MicroPython's `framebuf` draws text with it.
const FONT: &[u8] = include_bytes!("../../../assets/fonts/5x7.txt");

fn gather(folder: &Dir<'static>, files: &mut Vec<(PathBuf, &[u8])>) {
    files.extend(folder.files().map(|file| (file.path().to_owned(), file.contents())));
    for inner in folder.dirs() {
        gather(inner, files);
    }
}

/// The folder that holds the shims of this very version: those of `assets/hosts`, `fonts` and `generated`.
pub fn unpack() -> Result<PathBuf> {
    let constants = binary_constants();
    let mut files = vec![("generated/binary.h".into(), constants.as_bytes()), ("fonts/5x7.txt".into(), FONT)];
    gather(&HOSTS, &mut files);
    cache::store_tree(&cache::folder("shims")?, &files)
}

/// `B0` to `B11111111`.
fn binary_constants() -> String {
    let mut header = String::new();
    for width in 1..=8 {
        for value in 0..1u32 << width {
            let _ = writeln!(header, "#define B{value:0width$b} {value}");
        }
    }
    header
}
