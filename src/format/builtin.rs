//! The panels that ship with vpanel, and finding a panel by its name.

use std::path::Path;

use super::bare::bare_source;
use crate::chips::Model;
use crate::error::{Error, Result, unknown};
use crate::source::{Source, extension};

/// The files of one panel in `panels/`.
#[derive(Debug)]
pub struct BuiltIn {
    pub name: &'static str,
    pub panel: &'static str,
    #[cfg(feature = "app")]
    pub script: &'static str,
    /// Named like the panel, with the extension `svg`.
    #[cfg(feature = "app")]
    pub artwork: Option<&'static str>,
}

macro_rules! built_in {
    ($name:literal) => {
        built_in!($name, None)
    };
    ($name:literal with artwork) => {
        built_in!($name, Some(include_str!(concat!("../../panels/", $name, ".svg"))))
    };
    ($name:literal, $artwork:expr) => {
        BuiltIn {
            name: $name,
            panel: include_str!(concat!("../../panels/", $name, ".ron")),
            #[cfg(feature = "app")]
            script: include_str!(concat!("../../panels/", $name, ".rhai")),
            #[cfg(feature = "app")]
            artwork: $artwork,
        }
    };
}

/// In the gallery's order. The window opens the first.
pub static BUILT_IN: [BuiltIn; 22] = [
    built_in!("led-and-key"),
    built_in!("thermostat" with artwork),
    built_in!("induction-hob"),
    built_in!("kitchen-scale"),
    built_in!("text-display"),
    built_in!("qyf-tm1638"),
    built_in!("keypad-lock"),
    built_in!("multi-function-shield"),
    built_in!("tm1637-clock"),
    built_in!("tm1637-6"),
    built_in!("set-top-box"),
    built_in!("max7219-8"),
    built_in!("pdc-6x1"),
    built_in!("dm8ba10"),
    built_in!("wemos-8x8"),
    built_in!("fc16-32x8"),
    built_in!("sure-32x8"),
    built_in!("sure-24x16"),
    built_in!("sure-32x16"),
    built_in!("adafruit-24x16"),
    built_in!("adafruit-48x16"),
    built_in!("cascade-48x16"),
];

/// The text of a `.ron` file, a built-in panel or a bare chip.
pub fn find(name: &Path) -> Result<(Source, Option<&'static BuiltIn>)> {
    let text = name.to_string_lossy();
    if let Some(built_in) = BUILT_IN.iter().find(|panel| panel.name.eq_ignore_ascii_case(&text)) {
        return Ok((Source::new(format!("{}.ron", built_in.name), built_in.panel), Some(built_in)));
    }
    if let Ok(model) = Model::find(&text) {
        return Ok((Source::new(model.name, &bare_source(model)), None));
    }
    if name.exists() || extension(name) == "ron" || name.components().count() > 1 {
        return Ok((Source::read(name)?, None));
    }
    let names = BUILT_IN.iter().map(|panel| panel.name).chain(Model::all().flat_map(Model::names));
    Err(Error::new(format_args!("{} (`vpanel list` shows them all)", unknown("panel", &text, names))))
}
