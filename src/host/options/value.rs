//! The types that an option can have: how each is parsed and written, for the terminal and the window alike.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use clap::ValueEnum;
use clap::builder::{EnumValueParser, ValueParser};

use crate::build::options::{AvrBoard, Define};
use crate::capture::{Rate, TimeUnit, Volts};
use crate::chips::PowerOn;
use crate::host::program::options::{Cpu, SentLine};
use crate::notice::{Phrase, Setting};
use crate::time::Time;

/// The text of a switch that is on.
pub const ON: &str = "true";

/// What kind of flag, and of field in a dialog, an option needs.
pub enum Shape {
    Switch,
    Text,
    Path,
    Choice(Choices),
    List(List),
}

/// What a list holds, which decides how its entries are typed into one field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum List {
    Lines,
    /// Lines in which the blanks at either end count.
    ExactLines,
    /// One on each line.
    Folders,
    /// With commas between them.
    Names,
    /// `LINE=VALUE`, with commas between them.
    Pairs,
    /// As on a command line.
    Words,
}

pub struct Choices {
    pub all: Vec<Choice>,
    /// Lets clap list them, with their help.
    pub parser: ValueParser,
}

pub struct Choice {
    pub name: String,
    /// For the window.
    pub title: &'static str,
}

impl Choices {
    fn of<T: ValueEnum + Send + Sync + 'static>(title: fn(&T) -> &'static str) -> Choices {
        let all = T::value_variants().iter().map(|value| Choice { name: name_of(value), title: title(value) });
        Choices { all: all.collect(), parser: EnumValueParser::<T>::new().into() }
    }

    pub fn has(&self, name: &str) -> bool {
        self.all.iter().any(|choice| choice.name == name)
    }
}

fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

/// Holds an option: one value with a default, one or none, or a list.
pub trait Field {
    fn shape(&self) -> Shape;
    fn add(&mut self, setting: Setting, text: &OsStr) -> Result<(), Phrase>;
    fn texts(&self) -> Vec<String>;
}

impl<T: OptionValue + Default + PartialEq> Field for T {
    fn shape(&self) -> Shape {
        T::shape_alone()
    }

    fn add(&mut self, setting: Setting, text: &OsStr) -> Result<(), Phrase> {
        *self = T::read(setting, text)?;
        Ok(())
    }

    fn texts(&self) -> Vec<String> {
        if *self == T::default() { Vec::new() } else { vec![self.written()] }
    }
}

impl<T: OptionValue> Field for Option<T> {
    fn shape(&self) -> Shape {
        T::shape_alone()
    }

    fn add(&mut self, setting: Setting, text: &OsStr) -> Result<(), Phrase> {
        *self = Some(T::read(setting, text)?);
        Ok(())
    }

    fn texts(&self) -> Vec<String> {
        self.iter().map(T::written).collect()
    }
}

impl<T: OptionValue> Field for Vec<T> {
    fn shape(&self) -> Shape {
        Shape::List(T::LIST)
    }

    fn add(&mut self, setting: Setting, text: &OsStr) -> Result<(), Phrase> {
        self.push(T::read(setting, text)?);
        Ok(())
    }

    fn texts(&self) -> Vec<String> {
        self.iter().map(T::written).collect()
    }
}

pub trait OptionValue: Sized {
    /// What a list of them is.
    const LIST: List = List::Lines;

    /// The shape of an option that has just one.
    fn shape_alone() -> Shape {
        Shape::Text
    }

    fn read(setting: Setting, text: &OsStr) -> Result<Self, Phrase>;

    /// The text that [`OptionValue::read`] takes for it.
    fn written(&self) -> String;
}

/// Takes `Type, its kind of list, what writes it;` for types that are read by their `FromStr`.
macro_rules! from_str_values {
    ($($type:ty, $list:expr, $write:expr;)*) => {$(
        impl OptionValue for $type {
            const LIST: List = $list;

            fn read(_: Setting, text: &OsStr) -> Result<Self, Phrase> {
                text.to_string_lossy().parse().map_err(Phrase::from)
            }

            fn written(&self) -> String {
                let write: fn(&Self) -> String = $write;
                write(self)
            }
        }
    )*};
}

from_str_values! {
    String, List::Names, String::clone;
    Define, List::Lines, |define| define.text().to_owned();
    SentLine, List::ExactLines, SentLine::to_string;
    Time, List::Lines, |time| time.exact();
    Rate, List::Lines, Rate::to_string;
    TimeUnit, List::Lines, TimeUnit::to_string;
    Volts, List::Lines, Volts::to_string;
}

/// Takes `Type, what gives each its title;` for enums whose names clap derives.
macro_rules! choice_values {
    ($($type:ty, $title:expr;)*) => {$(
        impl OptionValue for $type {
            fn shape_alone() -> Shape {
                Shape::Choice(Choices::of::<Self>($title))
            }

            fn read(_: Setting, text: &OsStr) -> Result<Self, Phrase> {
                let ignore_case = true;
                <Self as ValueEnum>::from_str(&text.to_string_lossy(), ignore_case).map_err(Phrase::from)
            }

            fn written(&self) -> String {
                name_of(self)
            }
        }
    )*};
}

choice_values! {
    AvrBoard, |board| board.title().trim_start_matches("Arduino ");
    Cpu, |cpu| match cpu {
        Cpu::Uno => "4 µs, as on an Uno",
        Cpu::Esp32 => "100 ns, as on an ESP32",
    };
    PowerOn, |power_on| match power_on {
        PowerOn::Random => "Random",
        PowerOn::Zeros => "Zeros",
        PowerOn::Ones => "Ones",
    };
}

impl OptionValue for bool {
    fn shape_alone() -> Shape {
        Shape::Switch
    }

    fn read(_: Setting, text: &OsStr) -> Result<bool, Phrase> {
        Ok(text == ON)
    }

    fn written(&self) -> String {
        self.to_string()
    }
}

impl OptionValue for u32 {
    fn read(setting: Setting, text: &OsStr) -> Result<u32, Phrase> {
        let range = &setting.spec().range;
        let refusal = |in_terminal: String| {
            Phrase::either(in_terminal, format!("expected {}, from {} to {}", range.unit, range.least, range.most))
        };
        let number = text.to_string_lossy().parse::<i64>().map_err(|cause| refusal(cause.to_string()))?;
        match u32::try_from(number) {
            Ok(value) if (range.least..=range.most).contains(&number) => Ok(value),
            _ => Err(refusal(format!("{number} is not in {}..={}", range.least, range.most))),
        }
    }

    fn written(&self) -> String {
        self.to_string()
    }
}

/// A line of the panel, and what it goes to.
impl OptionValue for (String, String) {
    const LIST: List = List::Pairs;

    fn read(_: Setting, text: &OsStr) -> Result<Self, Phrase> {
        match text.to_string_lossy().split_once('=') {
            Some((line, to)) => Ok((line.to_owned(), to.to_owned())),
            None => Err(Phrase::either(
                "expected a pin, `=`, and what it goes to",
                "expected pairs with `=`, separated by commas",
            )),
        }
    }

    fn written(&self) -> String {
        let (line, to) = self;
        format!("{line}={to}")
    }
}

impl OptionValue for PathBuf {
    const LIST: List = List::Folders;

    fn shape_alone() -> Shape {
        Shape::Path
    }

    fn read(_: Setting, text: &OsStr) -> Result<PathBuf, Phrase> {
        Ok(text.into())
    }

    fn written(&self) -> String {
        self.display().to_string()
    }
}

impl OptionValue for OsString {
    const LIST: List = List::Words;

    fn read(_: Setting, text: &OsStr) -> Result<OsString, Phrase> {
        Ok(text.to_owned())
    }

    fn written(&self) -> String {
        self.to_string_lossy().into_owned()
    }
}
