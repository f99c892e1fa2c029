//! The values of a host's options. `notice/setting.rs` states the options, and here each gets its typed field.

mod value;

use std::ffi::OsStr;

use serde::{Deserialize, Serialize};
pub use value::{Choices, List, ON, Shape};

use super::program::{Language, Program, ProgramOptions};
use super::replay::Replay;
use crate::chips::PowerOn;
use crate::notice::{Audience, Phrase, Setting, shell_quoted};
use crate::time::Time;
use value::Field;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub program: ProgramOptions,
    /// Its path is not used.
    pub replay: Replay,
    pub power_on: PowerOn,
    pub bounce: Option<Time>,
}

/// Takes `Setting => its field in Options, its key in the stored settings: how it is stored;`.
macro_rules! fields {
    ($($setting:ident => $($path:ident).+, $key:ident: $stored:ty;)*) => {
        /// The options as text, which a dialog edits and the settings keep. An empty field was not given.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default)]
        pub struct Form {
            $(pub $key: $stored,)*
        }

        impl Form {
            pub fn text(&self, setting: Setting) -> &str {
                match setting {
                    $(Setting::$setting => self.$key.text(),)*
                }
            }

            pub fn set_text(&mut self, setting: Setting, text: String) {
                match setting {
                    $(Setting::$setting => self.$key = Stored::from_text(text),)*
                }
            }
        }

        impl Options {
            fn field(&self, setting: Setting) -> &dyn Field {
                match setting {
                    $(Setting::$setting => &self.$($path).+,)*
                }
            }

            fn field_mut(&mut self, setting: Setting) -> &mut dyn Field {
                match setting {
                    $(Setting::$setting => &mut self.$($path).+,)*
                }
            }
        }

        /// The option's name in the stored settings, and among clap's arguments.
        pub fn key(setting: Setting) -> &'static str {
            match setting {
                $(Setting::$setting => stringify!($key),)*
            }
        }
    };
}

fields! {
    Pins => program.pins, pins: String;
    Board => program.board, board: String;
    Libraries => program.libraries, lib: String;
    Macros => program.defines, define: String;
    SerialInput => program.sends, send: String;
    PinCalls => program.cpu, cpu: String;
    Processor => program.mcu, mcu: String;
    Clock => program.clock_hz, mcu_hz: String;
    Arguments => program.arguments, arguments: String;
    Channels => replay.map, map: String;
    Deglitch => replay.deglitch, deglitch: String;
    SampleRate => replay.reading.rate, rate: String;
    TimeUnit => replay.reading.time_unit, time_unit: String;
    Threshold => replay.reading.threshold, threshold: String;
    Invert => replay.reading.invert, invert: String;
    Running => replay.running, running: bool;
    PowerOn => power_on, power_on: String;
    Bounce => bounce, bounce: String;
    Eeprom => program.eeprom_file, eeprom: String;
    Wrap => program.wrap, wrap: String;
    Debug => program.is_debugged, debug: bool;
    Gdb => program.gdb_port, gdb: String;
}

/// A field of a [`Form`].
trait Stored {
    fn text(&self) -> &str;
    fn from_text(text: String) -> Self;
}

impl Stored for String {
    fn text(&self) -> &str {
        self
    }

    fn from_text(text: String) -> String {
        text
    }
}

impl Stored for bool {
    fn text(&self) -> &str {
        if *self { ON } else { "" }
    }

    fn from_text(text: String) -> bool {
        text == ON
    }
}

pub fn shape(setting: Setting) -> Shape {
    Options::default().field(setting).shape()
}

impl Options {
    /// Parses one value. A list gains it, and any other option takes it in place of its own.
    pub fn add(&mut self, setting: Setting, text: &OsStr) -> Result<(), Phrase> {
        self.field_mut(setting).add(setting, text)
    }

    /// Each value as [`Options::add`] takes it. An option that is at its default has none.
    pub fn texts(&self, setting: Setting) -> Vec<String> {
        self.field(setting).texts()
    }

    /// The flags that give them, as they are typed. The program's own arguments must come last, and do.
    pub fn typed(&self) -> Vec<String> {
        let mut flags = Vec::new();
        for &setting in Setting::ALL.iter().filter(|&&setting| self.is_given(setting)) {
            let texts = self.texts(setting);
            let cure = match shape(setting) {
                Shape::List(List::Words) => continue,
                Shape::Switch => setting.on(),
                _ if setting.spec().splits_at_commas => setting.each([texts.join(",")]),
                _ => setting.each(texts),
            };
            flags.push(Phrase::from(cure).words(Audience::Terminal));
        }
        if self.is_given(Setting::Arguments) {
            flags.push("--".to_owned());
            flags.extend(self.texts(Setting::Arguments).iter().map(|word| shell_quoted(word)));
        }
        flags
    }

    pub fn is_given(&self, setting: Setting) -> bool {
        !self.texts(setting).is_empty()
    }
}

/// The order of the notes about options that do nothing.
const IDLE_FIRST: [Setting; 5] =
    [Setting::Macros, Setting::Board, Setting::Processor, Setting::Clock, Setting::PinCalls];

impl Program {
    /// The options that were given, and do nothing for this program.
    pub fn idle_settings(&self, runs_on_avr: bool) -> Vec<Setting> {
        let options = Options { program: self.options.clone(), ..Options::default() };
        let applies = |setting: Setting| {
            let hosts = &setting.spec().hosts;
            match self.language {
                Language::Compiled if runs_on_avr => hosts.avr_build,
                Language::Compiled => hosts.native_build,
                Language::Python => hosts.python,
                Language::Firmware => hosts.firmware,
            }
        };
        Setting::all_after(&IDLE_FIRST).filter(|&setting| options.is_given(setting) && !applies(setting)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_default_among_the_choices_is_the_fields_own() {
        let mut checked = 0;
        for &setting in Setting::ALL {
            if let (Shape::Choice(choices), Some(default)) = (shape(setting), setting.spec().default)
                && choices.has(default)
            {
                let mut options = Options::default();
                options.add(setting, default.as_ref()).unwrap();
                assert_eq!(options, Options::default(), "{setting:?}");
                checked += 1;
            }
        }
        assert!(checked >= 2);
    }

    #[test]
    fn an_option_is_idle_where_it_is_given_and_does_not_apply() {
        use Setting::{Arguments, Board, Clock, Libraries, Macros, PinCalls, Pins, Processor};

        let mut options = Options::default();
        let idle = |options: &Options, path: &str, runs_on_avr| {
            Program::open(path.as_ref(), &options.program).unwrap().idle_settings(runs_on_avr)
        };
        assert_eq!(idle(&options, "a.py", false), []);
        for (setting, text) in [
            (Pins, "STB=4"),
            (Board, "uno"),
            (Libraries, "lib"),
            (Macros, "A"),
            (PinCalls, "esp32"),
            (Processor, "attiny85"),
            (Clock, "8000000"),
            (Arguments, "-v"),
        ] {
            options.add(setting, text.as_ref()).unwrap();
        }
        assert_eq!(idle(&options, "a.py", false), [Macros, Board, Processor, Clock]);
        assert_eq!(idle(&options, "a.hex", true), [Macros, PinCalls, Libraries, Arguments]);
        assert_eq!(idle(&options, "a.c", false), [Processor, Clock]);
        assert_eq!(idle(&options, "a.c", true), [PinCalls]);
    }
}
