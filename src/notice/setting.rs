//! The host settings that a message can name as a cure.

use crate::error::shell_quoted;

/// An option of a host: a flag in the terminal, and a field of Host settings in the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Setting {
    Pins,
    Board,
    Libraries,
    Macros,
    SerialInput,
    PinCalls,
    Processor,
    Clock,
    Arguments,
    Channels,
    Deglitch,
    SampleRate,
    TimeUnit,
    Threshold,
    Invert,
    Running,
    PowerOn,
}

impl Setting {
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Setting::Pins => ("--pins", "Pins"),
            Setting::Board => ("--board", "Board"),
            Setting::Libraries => ("--lib", "Libraries"),
            Setting::Macros => ("--define", "Macros"),
            Setting::SerialInput => ("--send", "Serial input"),
            Setting::PinCalls => ("--cpu", "Pin calls"),
            Setting::Processor => ("--mcu", "Processor"),
            Setting::Clock => ("--mcu-hz", "Clock"),
            Setting::Arguments => ("what follows `--`", "Arguments"),
            Setting::Channels => ("--map", "Channels"),
            Setting::Deglitch => ("--deglitch", "Deglitch"),
            Setting::SampleRate => ("--rate", "Sample rate"),
            Setting::TimeUnit => ("--time-unit", "Time unit"),
            Setting::Threshold => ("--threshold", "Threshold"),
            Setting::Invert => ("--invert", "Invert"),
            Setting::Running => ("--running", "Starts after set-up"),
            Setting::PowerOn => ("--power-on", "RAM at power-on"),
        }
    }

    pub fn flag(self) -> &'static str {
        self.names().0
    }

    pub fn label(self) -> &'static str {
        self.names().1
    }

    /// With the very value that cures the fault.
    pub fn to(self, value: impl Into<String>) -> Cure {
        Cure { setting: self, value: Value::One(value.into()) }
    }

    /// The same, for a flag that is given once for each value.
    pub fn each(self, values: impl IntoIterator<Item = impl Into<String>>) -> Cure {
        Cure { setting: self, value: Value::Each(values.into_iter().map(Into::into).collect()) }
    }

    /// The same, for a flag that takes no value.
    pub fn on(self) -> Cure {
        Cure { setting: self, value: Value::On }
    }

    /// With a value that only shows the form, such as `1MHz`.
    pub fn example(self, value: impl Into<String>) -> Cure {
        Cure { setting: self, value: Value::Example(value.into()) }
    }

    /// With a word that stands for the value in the terminal, such as `DIR`.
    pub fn placeholder(self, word: &'static str) -> Cure {
        Cure { setting: self, value: Value::Placeholder(word) }
    }
}

/// A setting that would cure what a notice tells of.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cure {
    pub setting: Setting,
    pub value: Value,
}

/// The window can apply `On`, `One` and `Each` by itself. For the others it opens the field.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Unsaid,
    Placeholder(&'static str),
    Example(String),
    On,
    One(String),
    Each(Vec<String>),
}

impl Cure {
    pub(super) fn as_flag(&self) -> String {
        let flag = self.setting.flag();
        match &self.value {
            Value::Unsaid | Value::On => flag.to_owned(),
            Value::Placeholder(word) => format!("{flag} {word}"),
            Value::Example(value) | Value::One(value) => format!("{flag} {value}"),
            Value::Each(values) => {
                let flags: Vec<String> = values.iter().map(|value| format!("{flag} {}", shell_quoted(value))).collect();
                flags.join(" ")
            }
        }
    }

    pub(super) fn as_field(&self) -> String {
        let label = self.setting.label();
        match &self.value {
            Value::Unsaid | Value::On | Value::Placeholder(_) => format!("host setting {label}"),
            Value::Example(value) | Value::One(value) => format!("host setting {label}: {value}"),
            Value::Each(values) => format!("host setting {label}: {}", values.join(", ")),
        }
    }
}
