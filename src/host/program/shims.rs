//! The shims, embedded in the binary and unpacked into the user's cache.

use std::fmt::Write;
use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::{Error, Result};

macro_rules! files {
    ($($name:literal,)*) => {
        [$(($name, include_str!(concat!("../../../assets/hosts/", $name))),)*]
    };
}

const FILES: &[(&str, &str)] = &files![
    "link.h",
    "avr/runner.c",
    "arduino/Arduino.h",
    "arduino/Print.h",
    "arduino/SPI.h",
    "arduino/Stream.h",
    "arduino/WString.h",
    "arduino/Wire.h",
    "arduino/core.cpp",
    "arduino/pgmspace.h",
    "python/RPi/GPIO.py",
    "python/RPi/__init__.py",
    "python/machine.py",
    "python/micropython.py",
    "python/vpanel_link.py",
    "python/vpanel_main.py",
    "python/vpanel_time.py",
];

/// Other names under which programs look for the Arduino core.
const CORE_ALIASES: [&str; 9] = [
    "WProgram.h",
    "WConstants.h",
    "HardwareSerial.h",
    "Printable.h",
    "pins_arduino.h",
    "avr/io.h",
    "avr/interrupt.h",
    "avr/pgmspace.h",
    "util/delay.h",
];

/// Builds that have not been made afresh for this long are removed.
const KEPT_FOR: Duration = Duration::from_secs(30 * 24 * 3600);

pub fn digest(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// A folder of the user's cache. Programs are run from it, so it is never a shared one.
pub fn cache(name: &str) -> Result<PathBuf> {
    let root = std::env::var_os("VPANEL_CACHE").map(PathBuf::from).or_else(|| Some(dirs::cache_dir()?.join("vpanel")));
    let folder =
        root.ok_or_else(|| Error::new("there is no folder for cached builds; name one in VPANEL_CACHE"))?.join(name);
    let made = fs::create_dir_all(&folder).and_then(|()| std::path::absolute(&folder));
    made.map_err(|cause| {
        Error::in_file(&folder, format_args!("{cause}; name another folder for cached builds in VPANEL_CACHE"))
    })
}

pub fn prune(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age =
            entry.metadata().and_then(|metadata| metadata.modified()).ok().and_then(|modified| modified.elapsed().ok());
        if age.is_some_and(|age| age > KEPT_FOR) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// The folder that holds the shims of this very version.
pub fn unpack() -> Result<PathBuf> {
    let root = cache("shims")?;
    let mut files: Vec<(String, String)> =
        FILES.iter().map(|&(name, text)| (name.to_owned(), text.to_owned())).collect();
    files.extend(CORE_ALIASES.map(|name| (format!("arduino/{name}"), "#include <Arduino.h>\n".to_owned())));
    files.push(("arduino/binary.h".to_owned(), binary_constants()));
    let folder = root.join(digest(&files));
    if folder.is_dir() {
        return Ok(folder);
    }
    // Whole or not at all, since another vpanel may be doing the same.
    let written = tempfile::tempdir_in(&root).and_then(|draft| {
        for (name, text) in &files {
            let path = draft.path().join(name);
            path.parent().map(fs::create_dir_all).transpose()?;
            fs::write(path, text)?;
        }
        fs::rename(draft.path(), &folder)
    });
    match written {
        Err(cause) if !folder.is_dir() => Err(Error::in_file(&folder, cause)),
        _ => Ok(folder),
    }
}

/// `B0` to `B11111111`.
fn binary_constants() -> String {
    let mut header = String::new();
    for (width, value) in (1..=8).flat_map(|width| (0..1u32 << width).map(move |value| (width, value))) {
        let _ = writeln!(header, "#define B{value:0width$b} {value}");
    }
    header
}
