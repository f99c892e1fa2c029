//! What the user can say about how a program is built and run.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

pub use crate::build::options::{AvrBoard, Define};
use crate::time::Time;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct ProgramOptions {
    /// The panel's pins, each with the program's own name for it. The rest are found from the traffic.
    pub pins: Vec<(String, String)>,
    pub libraries: Vec<PathBuf>,
    pub board: Option<AvrBoard>,
    pub defines: Vec<Define>,
    pub cpu: Cpu,
    pub mcu: Option<String>,
    pub clock_hz: Option<u32>,
    pub sends: Vec<SentLine>,
    pub arguments: Vec<OsString>,
    pub eeprom_file: Option<PathBuf>,
    /// When the millisecond clock wraps.
    pub wrap: Option<Time>,
    pub is_debugged: bool,
    pub gdb_port: Option<u32>,
}

impl ProgramOptions {
    pub fn has_debugger(&self) -> bool {
        self.is_debugged || self.gdb_port.is_some()
    }

    pub fn drop_debugger(&mut self) {
        self.is_debugged = false;
        self.gdb_port = None;
    }
}

/// How long pin calls take in a program that runs on this computer's own processor.
#[derive(Clone, Copy, Debug, Default, PartialEq, clap::ValueEnum)]
pub enum Cpu {
    /// 4 µs a call, about what digitalWrite takes on an Arduino Uno
    #[default]
    Uno,
    /// 100 ns a call, which shows the delays that a driver lacks
    Esp32,
}

impl Cpu {
    pub fn call_ns(self) -> u32 {
        match self {
            Cpu::Uno => 4000,
            Cpu::Esp32 => 100,
        }
    }
}

/// `TEXT@TIME`: a line of serial input, and when it is sent.
#[derive(Clone, Debug, PartialEq)]
pub struct SentLine {
    pub bytes: Vec<u8>,
    pub at: Time,
}

impl FromStr for SentLine {
    type Err = String;

    fn from_str(text: &str) -> Result<SentLine, String> {
        let (text, at) = text.rsplit_once('@').ok_or("expected TEXT@TIME, such as hello@1s")?;
        Ok(SentLine { bytes: line_bytes(text), at: at.parse()? })
    }
}

impl SentLine {
    /// The text that [`line_bytes`] takes for it.
    pub fn text(&self) -> String {
        let line = self.bytes.strip_suffix(b"\n");
        let mut text = String::new();
        for chunk in line.unwrap_or(&self.bytes).utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '\\' => text += "\\\\",
                    _ if character.is_ascii_control() => text += &format!("\\x{:02X}", character as u8),
                    _ => text.push(character),
                }
            }
            for byte in chunk.invalid() {
                text += &format!("\\x{byte:02X}");
            }
        }
        if line.is_some() { text } else { text + "\\c" }
    }
}

impl std::fmt::Display for SentLine {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}@{}", self.text(), self.at.exact())
    }
}

/// A line with its end. `\r`, `\n`, `\xFF` and `\\` are single bytes, and a closing `\c` leaves the end off.
pub fn line_bytes(text: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut rest = text.as_bytes();
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    loop {
        let (byte, length) = match rest {
            [] => {
                bytes.push(b'\n');
                return bytes;
            }
            b"\\c" => return bytes,
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', b'x', high, low, ..] => match (digit(high), digit(low)) {
                (Some(high), Some(low)) => ((high * 16 + low) as u8, 4),
                _ => (b'\\', 1),
            },
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sent_line_ends_in_a_line_feed_unless_told_not_to() {
        assert_eq!("a@b\\r@1s".parse(), Ok(SentLine { bytes: b"a@b\r\n".to_vec(), at: Time::from_ms(1000) }));
        assert_eq!(line_bytes(r"\x01\xfF\xg1\\c\c"), b"\x01\xff\\xg1\\c");
    }
}
