//! How a host is to be run: as flags give it, and as text that a dialog edits and the settings keep.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::arguments;
use crate::capture;
use crate::chips::PowerOn;
use crate::format::same_name;
use crate::host::Host;
use crate::host::program::Language;
use crate::host::program::{Define, Program, ProgramOptions};
use crate::host::replay::Replay;
use crate::notice::{Cure, Setting, Value};
use crate::panel::Panel;
use crate::recognise::names::stated_line;
use crate::time::Time;

/// Each flag that hosts have, and what the window calls it.
pub const LABELS: [(&str, &str); 16] = [
    ("--pins", "Pins"),
    ("--board", "Board"),
    ("--lib", "Libraries"),
    ("--define", "Macros"),
    ("--send", "Serial input"),
    ("--cpu", "Pin calls"),
    ("--mcu-hz", "Clock"),
    ("--mcu", "Processor"),
    ("--map", "Channels"),
    ("--deglitch", "Deglitch"),
    ("--rate", "Sample rate"),
    ("--time-unit", "Time unit"),
    ("--threshold", "Threshold"),
    ("--invert", "Invert"),
    ("--running", "Starts after set-up"),
    ("--power-on", "RAM at power-on"),
];

pub fn label(flag: &str) -> &'static str {
    LABELS.iter().find(|row| row.0 == flag).map_or("", |row| row.1)
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub program: ProgramOptions,
    /// Its path is not used.
    pub replay: Replay,
    pub power_on: PowerOn,
}

impl Options {
    pub fn applied_to(&self, host: Host) -> Host {
        match host {
            Host::Program(program) => Host::Program(Program { options: self.program.clone(), ..program }),
            Host::Capture(replay) => Host::Capture(Replay { path: replay.path, ..self.replay.clone() }),
            other => other,
        }
    }

    /// Drops the pins and channels that were meant for another panel's lines, and gives those lines.
    pub fn fit(&mut self, panel: &Panel) -> Vec<String> {
        let is_foreign = |pair: &mut (String, String)| stated_line(panel, &pair.0).is_err();
        let pins = self.program.pins.extract_if(.., is_foreign);
        pins.chain(self.replay.map.extract_if(.., is_foreign)).map(|pair| pair.0).collect()
    }
}

/// The fields are named after the flags, and an empty one is a flag that was not given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Form {
    pub pins: String,
    pub board: String,
    pub lib: String,
    pub define: String,
    pub send: String,
    pub cpu: String,
    pub mcu: String,
    pub mcu_hz: String,
    pub arguments: String,
    pub map: String,
    pub deglitch: String,
    pub rate: String,
    pub time_unit: String,
    pub threshold: String,
    pub invert: String,
    pub running: bool,
    pub power_on: String,
}

pub fn name_of(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

fn unless_default<T: ValueEnum + Default + PartialEq>(value: &T) -> String {
    if *value == T::default() { String::new() } else { name_of(value) }
}

fn shown(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn joined<T>(items: &[T], separator: &str, text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(separator)
}

/// Parses each entry of a field that is not blank, and names the field in an error.
fn entries<T>(
    flag: &str,
    text: &str,
    separator: char,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<Vec<T>, String> {
    let entries = text.split(separator).filter(|entry| !entry.trim().is_empty());
    entries.map(|entry| parse(entry).map_err(|cause| format!("{}: {cause}", label(flag)))).collect()
}

fn single<T>(flag: &str, text: &str, parse: impl Fn(&str) -> Result<T, String>) -> Result<Option<T>, String> {
    Ok(entries(flag, text.trim(), '\n', parse)?.pop())
}

fn pair(entry: &str) -> Result<(String, String), String> {
    let (line, to) = entry.split_once('=').ok_or("expected pairs with `=`, separated by commas")?;
    Ok((line.trim().to_owned(), to.trim().to_owned()))
}

fn choice<T: ValueEnum>(name: &str) -> Result<T, String> {
    T::from_str(name, true)
}

fn hertz(text: &str) -> Result<u32, String> {
    let range = ProgramOptions::CLOCKS_HZ;
    let hertz = text.parse().ok().filter(|&hertz: &u32| range.contains(&hertz.into()));
    hertz.ok_or_else(|| format!("expected hertz, from {} to {}", range.start(), range.end()))
}

/// A path as it is typed, where no shell expands `~`.
pub fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim());
    let in_home = path.strip_prefix("~").ok().zip(dirs::home_dir()).map(|(rest, home)| home.join(rest));
    in_home.or_else(|| std::path::absolute(path).ok()).unwrap_or_default()
}

/// Whether Host settings has a field for it, with this host.
pub fn applies(setting: Setting, host: &Host) -> bool {
    let language = if let Host::Program(program) = host { Some(program.language) } else { None };
    match setting {
        Setting::Pins | Setting::SerialInput => language.is_some(),
        Setting::Board | Setting::Processor | Setting::Clock => language.is_some_and(|it| it != Language::Python),
        Setting::Macros => language == Some(Language::Compiled),
        Setting::Libraries | Setting::Arguments | Setting::PinCalls => {
            language.is_some_and(|it| it != Language::Firmware)
        }
        Setting::PowerOn => true,
        _ => matches!(host, Host::Capture(_)),
    }
}

fn add_entries(text: &mut String, separator: &str, values: &[String]) {
    let old = text.split(separator.trim_end_matches(' ')).filter(|entry| !entry.trim().is_empty());
    let mut entries: Vec<&str> = old.map(|entry| if separator == "\n" { entry } else { entry.trim() }).collect();
    for value in values {
        if !entries.contains(&value.as_str()) {
            entries.push(value);
        }
    }
    *text = entries.join(separator);
}

fn merge_pairs(text: &mut String, values: &[String]) {
    let line_of = |pair: &str| pair.split('=').next().unwrap_or_default().trim().to_owned();
    let mut pairs: Vec<&str> = text.split(',').map(str::trim).filter(|pair| !pair.is_empty()).collect();
    for pair in values.iter().flat_map(|value| value.split(',')).map(str::trim) {
        pairs.retain(|old| !same_name(&line_of(old), &line_of(pair)));
        pairs.push(pair);
    }
    *text = pairs.join(", ");
}

impl Form {
    /// With the cure's value applied. A cure that has no such value changes nothing.
    pub fn cured(&self, cure: &Cure) -> Form {
        let mut form = self.clone();
        let values = match &cure.value {
            Value::On => Vec::new(),
            Value::One(value) => vec![value.clone()],
            Value::Each(values) => values.clone(),
            Value::Unsaid | Value::Placeholder(_) | Value::Example(_) => return form,
        };
        let last = values.last().cloned().unwrap_or_default();
        match cure.setting {
            Setting::Pins => merge_pairs(&mut form.pins, &values),
            Setting::Channels => merge_pairs(&mut form.map, &values),
            Setting::Libraries => add_entries(&mut form.lib, "\n", &values),
            Setting::Macros => add_entries(&mut form.define, "\n", &values),
            Setting::SerialInput => add_entries(&mut form.send, "\n", &values),
            Setting::Invert => add_entries(&mut form.invert, ", ", &values),
            Setting::Arguments => add_entries(&mut form.arguments, "\n", &values),
            Setting::Board => {
                form.board = last;
                form.mcu.clear();
            }
            Setting::Processor => {
                form.mcu = last;
                form.board.clear();
            }
            Setting::PinCalls => form.cpu = last,
            Setting::Clock => form.mcu_hz = last,
            Setting::Deglitch => form.deglitch = last,
            Setting::SampleRate => form.rate = last,
            Setting::TimeUnit => form.time_unit = last,
            Setting::Threshold => form.threshold = last,
            Setting::PowerOn => form.power_on = last,
            Setting::Running => form.running = true,
        }
        form
    }

    pub fn of(Options { program, replay, power_on }: &Options) -> Form {
        let pairs = |pairs: &[(String, String)]| joined(pairs, ", ", |(line, to)| format!("{line}={to}"));
        Form {
            pins: pairs(&program.pins),
            board: program.board.as_ref().map(name_of).unwrap_or_default(),
            lib: joined(&program.libraries, "\n", |folder| typed_path(&folder.to_string_lossy()).display().to_string()),
            define: joined(&program.defines, "\n", |define| Define::text(define).to_owned()),
            send: joined(&program.sends, "\n", ToString::to_string),
            cpu: unless_default(&program.cpu),
            mcu: program.mcu.clone().unwrap_or_default(),
            mcu_hz: shown(program.clock_hz),
            arguments: joined(&program.arguments, " ", |word| arguments::typed(&word.to_string_lossy())),
            map: pairs(&replay.map),
            deglitch: replay.deglitch.map(Time::exact).unwrap_or_default(),
            rate: shown(replay.reading.rate),
            time_unit: shown(replay.reading.time_unit),
            threshold: shown(replay.reading.threshold),
            invert: replay.reading.invert.join(", "),
            running: replay.running,
            power_on: unless_default(power_on),
        }
    }

    /// With each field that `flags` has in place of its own.
    pub fn overruled_by(&self, flags: &Form) -> Form {
        let (mut own, given, empty) = (json!(self), json!(flags), json!(Form::default()));
        // A board has its own processor.
        let names_chip = !(flags.board.is_empty() && flags.mcu.is_empty());
        for (name, value) in given.as_object().into_iter().flatten() {
            if *value != empty[name] || (names_chip && ["board", "mcu"].contains(&name.as_str())) {
                own[name] = value.clone();
            }
        }
        serde_json::from_value(own).unwrap_or_default()
    }

    pub fn options(&self) -> Result<Options, String> {
        let arguments = arguments::split(&self.arguments).ok_or("Arguments: a quotation is not closed")?;
        let program = ProgramOptions {
            pins: entries("--pins", &self.pins, ',', pair)?,
            libraries: entries("--lib", &self.lib, '\n', |folder| Ok(typed_path(folder)))?,
            board: single("--board", &self.board, choice)?,
            defines: entries("--define", &self.define, '\n', |define| define.trim().parse())?,
            cpu: single("--cpu", &self.cpu, choice)?.unwrap_or_default(),
            mcu: single("--mcu", &self.mcu, |mcu| Ok(mcu.to_owned()))?,
            clock_hz: single("--mcu-hz", &self.mcu_hz, hertz)?,
            sends: entries("--send", &self.send, '\n', str::parse)?,
            arguments: arguments.into_iter().map(Into::into).collect(),
        };
        if program.board.is_some() && program.mcu.is_some() {
            return Err("A board has its own processor; leave one of the two empty.".to_owned());
        }
        let replay = Replay {
            path: PathBuf::new(),
            map: entries("--map", &self.map, ',', pair)?,
            deglitch: single("--deglitch", &self.deglitch, str::parse)?,
            reading: capture::Options {
                rate: single("--rate", &self.rate, str::parse)?,
                time_unit: single("--time-unit", &self.time_unit, str::parse)?,
                threshold: single("--threshold", &self.threshold, str::parse)?,
                invert: entries("--invert", &self.invert, ',', |name| Ok(name.trim().to_owned()))?,
            },
            running: self.running,
        };
        Ok(Options { program, replay, power_on: single("--power-on", &self.power_on, choice)?.unwrap_or_default() })
    }
}
