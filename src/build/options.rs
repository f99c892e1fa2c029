//! What the user can say about how a program is built.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Folders of Arduino libraries, C sources or Python modules.
    pub libraries: Vec<PathBuf>,
    pub defines: Vec<Define>,
    pub board: Option<AvrBoard>,
    /// An AVR, as avr-gcc names it but in any letter case.
    pub mcu: Option<String>,
    pub clock_hz: Option<u32>,
    /// The program's own. A sketch and firmware take none.
    pub arguments: Vec<OsString>,
    pub is_for_avr_gdb: bool,
}

impl Options {
    /// Under a debugger, an AVR's functions must be there to stop in.
    pub fn avr_debug_flags(&self) -> Vec<OsString> {
        if self.is_for_avr_gdb { vec!["-fno-inline".into()] } else { Vec::new() }
    }
}

/// A board that is built with the real Arduino core, and run cycle by cycle.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum AvrBoard {
    Uno,
    Nano,
    Mega,
}

impl AvrBoard {
    pub const CLOCK_HZ: u32 = 16_000_000;

    pub fn title(self) -> &'static str {
        match self {
            AvrBoard::Uno => "Arduino Uno",
            AvrBoard::Nano => "Arduino Nano",
            AvrBoard::Mega => "Arduino Mega",
        }
    }

    pub fn mcu(self) -> &'static str {
        match self {
            AvrBoard::Uno | AvrBoard::Nano => "atmega328p",
            AvrBoard::Mega => "atmega2560",
        }
    }

    /// What Arduino's builders call it.
    pub fn qualified_name(self) -> &'static str {
        match self {
            AvrBoard::Uno => "arduino:avr:uno",
            AvrBoard::Nano => "arduino:avr:nano:cpu=atmega328",
            AvrBoard::Mega => "arduino:avr:mega:cpu=atmega2560",
        }
    }
}

/// `NAME` or `NAME=VALUE`, for the preprocessor.
#[derive(Clone, Debug, PartialEq)]
pub struct Define(String);

impl Define {
    pub fn flag(&self) -> String {
        format!("-D{}", self.0)
    }

    pub fn text(&self) -> &str {
        &self.0
    }
}

impl FromStr for Define {
    type Err = String;

    fn from_str(text: &str) -> Result<Define, String> {
        let name = text.split(['=', '(']).next().unwrap_or_default();
        let is_name = name.starts_with(|c: char| !c.is_ascii_digit())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        if is_name && !text.contains(['\n', '\r']) {
            Ok(Define(text.to_owned()))
        } else {
            Err("expected NAME or NAME=VALUE, such as DIGITS=8".to_owned())
        }
    }
}
