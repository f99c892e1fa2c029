//! What a program's EEPROM holds. It outlasts the program's process, as the real one outlasts the power.

use std::fmt::Write;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, Result};
use crate::output::write_file;
use crate::source::{extension, read_bytes};

/// The largest that any shim has.
const MOST_BYTES: usize = 4096;
const ERASED: u8 = 0xFF;
const OTHER_SOURCES: [&str; 5] = ["ron", "rhai", "args", "h", "hpp"];

/// Its copies share their content. That is nothing until a run has loaded it.
#[derive(Clone, Debug, Default)]
pub struct Eeprom(Arc<Mutex<Option<Vec<u8>>>>);

impl Eeprom {
    pub fn erased() -> Eeprom {
        Eeprom(Arc::new(Mutex::new(Some(Vec::new()))))
    }

    fn content(&self) -> MutexGuard<'_, Option<Vec<u8>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// One that starts with the same content, and then goes its own way.
    pub fn detached(&self) -> Eeprom {
        Eeprom(Arc::new(Mutex::new(self.content().clone())))
    }

    /// Does nothing if it has content already. A file that is not there yet stands for an erased one.
    pub fn load(&self, file: Option<&Path>) -> Result<()> {
        let mut content = self.content();
        if content.is_some() {
            return Ok(());
        }
        let mut bytes = Vec::new();
        if let Some(file) = file.filter(|file| file.exists()) {
            if super::Language::of(file).is_some() || OTHER_SOURCES.contains(&extension(file).as_str()) {
                return Err(Error::in_file(
                    file,
                    "this is no EEPROM, and would be written over; name a file of raw bytes",
                ));
            }
            bytes = read_bytes(file)?;
            if bytes.len() > MOST_BYTES {
                let cause = format!("this is no EEPROM: it has {} bytes, and the limit is {MOST_BYTES}", bytes.len());
                return Err(Error::in_file(file, cause));
            }
            if bytes.starts_with(b":") && bytes.trim_ascii_end().ends_with(b":00000001FF") {
                let cause = "this is Intel HEX; convert it to raw bytes with: avr-objcopy -I ihex -O binary";
                return Err(Error::in_file(file, cause));
            }
        }
        *content = Some(bytes);
        Ok(())
    }

    pub fn save(&self, file: &Path) -> Result<()> {
        write_file(file, self.content().as_deref().unwrap_or_default())
    }

    pub(super) fn store(&self, address: usize, value: u8) {
        let mut content = self.content();
        let bytes = content.get_or_insert_default();
        if address < MOST_BYTES {
            bytes.resize(bytes.len().max(address + 1), ERASED);
            bytes[address] = value;
        }
    }

    /// Answers a shim's `recall`.
    pub(super) fn in_hex(&self) -> String {
        let mut digits = String::new();
        for byte in self.content().iter().flatten() {
            let _ = write!(digits, "{byte:02x}");
        }
        digits
    }
}
