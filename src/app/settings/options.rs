//! A host's options as the window has them: as text that a dialog edits and the settings keep.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::format::same_name;
use crate::host::Host;
pub use crate::host::options::{Form, Options};
use crate::host::options::{List, ON, Shape, shape};
use crate::host::program::{Eeprom, Language, Program};
use crate::host::replay::Replay;
use crate::notice::{Audience, Cure, Phrase, Setting, Value, split_words, typed_word};
use crate::panel::Panel;
use crate::recognise::names::stated_line;
use crate::wiring::Wiring;

impl Options {
    pub fn applied_to(&self, host: Host) -> Host {
        match host {
            Host::Program(mut program) => {
                if program.options.eeprom_file != self.program.eeprom_file {
                    program.eeprom = Eeprom::default();
                }
                Host::Program(Program { options: self.program.clone(), ..program })
            }
            Host::Capture(replay) => Host::Capture(Replay { path: replay.path, ..self.replay.clone() }),
            other => other,
        }
    }

    /// Drops the pins and channels that were meant for another panel's lines, and gives those lines.
    pub fn fit(&mut self, panel: &Panel) -> Vec<String> {
        let is_foreign = |(line, _): &mut (String, String)| stated_line(panel, line).is_err();
        let pins = self.program.pins.extract_if(.., is_foreign);
        let channels = self.replay.map.extract_if(.., is_foreign);
        pins.chain(channels).map(|(line, _)| line).collect()
    }

    /// Calls each line by the panel's name for it, as a cure does. The user may have typed another, such as CS for LOAD.
    pub fn with_line_names_of(&self, wiring: &Wiring) -> Options {
        let mut options = self.clone();
        for (name, _) in options.program.pins.iter_mut().chain(&mut options.replay.map) {
            if let Ok(line) = stated_line(wiring, name) {
                name.clone_from(&wiring.circuit.lines[line].name);
            }
        }
        options
    }
}

/// Whether Host settings has a field for it, with this host.
pub fn applies(setting: Setting, host: &Host) -> bool {
    let hosts = &setting.spec().hosts;
    match host {
        Host::Program(program) => match program.language {
            Language::Compiled => hosts.native_build || hosts.avr_build,
            Language::Python => hosts.python,
            Language::Firmware => hosts.firmware,
        },
        Host::Capture(_) => hosts.capture,
        Host::Script(_) | Host::Listen(_) | Host::Stdio => hosts.other,
    }
}

/// A path as it is typed, where no shell expands `~`.
pub fn typed_path(text: &str) -> PathBuf {
    let path = Path::new(text.trim());
    if let Ok(rest) = path.strip_prefix("~")
        && let Some(home) = dirs::home_dir()
    {
        return home.join(rest);
    }
    std::path::absolute(path).unwrap_or_default()
}

/// The entries that are typed into a list's field.
fn split(list: List, text: &str) -> Result<Vec<String>, Phrase> {
    let separator = match list {
        List::Words => return split_words(text).ok_or_else(|| "a quotation is not closed".into()),
        List::Names | List::Pairs => ',',
        List::Lines | List::ExactLines | List::Folders => '\n',
    };
    let tidy = |entry: &str| match (list, entry.split_once('=')) {
        (List::ExactLines, _) => entry.to_owned(),
        (List::Pairs, Some((line, to))) => format!("{}={}", line.trim(), to.trim()),
        _ => entry.trim().to_owned(),
    };
    Ok(text.split(separator).filter(|entry| !entry.trim().is_empty()).map(tidy).collect())
}

/// The text of a list's field.
fn join(list: List, entries: &[String]) -> String {
    match list {
        List::Words => entries.iter().map(|word| typed_word(word)).collect::<Vec<_>>().join(" "),
        List::Names | List::Pairs => entries.join(", "),
        List::Lines | List::ExactLines | List::Folders => entries.join("\n"),
    }
}

/// The values in a field, as its flag would give them.
fn values_in(setting: Setting, text: &str) -> Result<Vec<OsString>, Phrase> {
    Ok(match shape(setting) {
        Shape::List(List::Folders) => split(List::Folders, text)?.iter().map(|path| typed_path(path).into()).collect(),
        Shape::List(list) => split(list, text)?.into_iter().map(OsString::from).collect(),
        _ if text.trim().is_empty() => Vec::new(),
        Shape::Path => vec![typed_path(text).into()],
        _ => vec![text.trim().into()],
    })
}

/// The text of a list's field with more entries. A pair takes the place of one for the same line.
fn extended(list: List, text: &str, values: &[String]) -> Result<String, Phrase> {
    fn line_of(pair: &str) -> &str {
        pair.split_once('=').map_or(pair, |(line, _)| line)
    }

    let mut entries = split(list, text)?;
    for value in values {
        if list == List::Pairs {
            for pair in split(list, value)? {
                entries.retain(|old| !same_name(line_of(old), line_of(&pair)));
                entries.push(pair);
            }
        } else if list == List::Words || !entries.contains(value) {
            entries.push(value.clone());
        }
    }
    Ok(join(list, &entries))
}

impl Form {
    pub fn of(options: &Options) -> Form {
        let mut form = Form::default();
        for &setting in Setting::ALL {
            let mut texts = options.texts(setting);
            // The settings outlive the working folder.
            if matches!(shape(setting), Shape::Path | Shape::List(List::Folders)) {
                texts = texts.iter().map(|path| typed_path(path).display().to_string()).collect();
            }
            let text = match shape(setting) {
                Shape::List(list) => join(list, &texts),
                _ => texts.concat(),
            };
            form.set_text(setting, text);
        }
        form
    }

    /// Sets a field, and clears those that conflict with it.
    fn choose(&mut self, setting: Setting, text: String) {
        for &other in Setting::ALL {
            if other.conflicts_with(setting) {
                self.set_text(other, String::new());
            }
        }
        self.set_text(setting, text);
    }

    /// With the cure's value applied. A cure that has no such value changes nothing.
    pub fn cured(&self, cure: &Cure) -> Form {
        let mut form = self.clone();
        let values = match &cure.value {
            Value::On => vec![ON.to_owned()],
            Value::Off => {
                form.set_text(cure.setting, String::new());
                return form;
            }
            Value::One(value) => vec![value.clone()],
            Value::Each(values) => values.clone(),
            Value::Unsaid | Value::Placeholder(_) | Value::Example(_) => return form,
        };
        let text = match shape(cure.setting) {
            // A cure names every channel that is to be inverted.
            Shape::List(list) if cure.setting == Setting::Invert => Some(join(list, &values)),
            Shape::List(list) => extended(list, self.text(cure.setting), &values).ok(),
            _ => values.last().cloned(),
        };
        if let Some(text) = text {
            form.choose(cure.setting, text);
        }
        form
    }

    /// With each field that `flags` has in place of its own.
    pub fn overruled_by(&self, flags: &Form) -> Form {
        let mut form = self.clone();
        for &setting in Setting::ALL {
            let text = flags.text(setting);
            if !text.is_empty() {
                form.choose(setting, text.to_owned());
            }
        }
        form
    }

    /// An error names the field at fault.
    pub fn options(&self) -> Result<Options, String> {
        let mut options = Options::default();
        for &setting in Setting::ALL {
            let problem = |cause: Phrase| format!("{}: {}", setting.label(), cause.words(Audience::Window));
            for value in values_in(setting, self.text(setting)).map_err(problem)? {
                options.add(setting, &value).map_err(problem)?;
            }
        }
        for &setting in Setting::ALL {
            if let Some(conflict) = &setting.spec().conflict
                && options.is_given(setting)
                && options.is_given(conflict.with)
            {
                return Err(format!("{}; leave one of the two empty.", conflict.reason));
            }
        }
        Ok(options)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn form_of(fields: &[(Setting, &str)]) -> Form {
        let mut form = Form::default();
        for &(setting, text) in fields {
            form.set_text(setting, text.to_owned());
        }
        form
    }

    #[test]
    fn a_form_is_stored_under_the_same_keys_as_ever() {
        let stored = concat!(
            r#"{"pins":"STB=4","board":"","lib":"","define":"","send":"","cpu":"","mcu":"","mcu_hz":"","arguments":"","#,
            r#""map":"","deglitch":"","rate":"","time_unit":"","threshold":"","invert":"","running":true,"power_on":"","#,
            r#""bounce":"","eeprom":"","wrap":"","debug":false,"gdb":""}"#
        );
        let form = form_of(&[(Setting::Pins, "STB=4"), (Setting::Running, ON)]);
        assert_eq!(serde_json::to_string(&form).unwrap(), stored);
        assert_eq!(serde_json::from_str::<Form>(r#"{"running":true,"pins":"STB=4","later":1}"#).unwrap(), form);
    }

    #[test]
    fn a_cure_keeps_what_it_does_not_replace() {
        for (before, cure, after) in [
            ("stb = 1, DIO=7", Setting::Pins.to("STB=4,CLK=6"), "DIO=7, STB=4, CLK=6"),
            ("", Setting::Channels.each(["STB=Channel 2", "CLK=D1"]), "STB=Channel 2, CLK=D1"),
            ("A=1", Setting::Macros.to("ESP32"), "A=1\nESP32"),
            ("D0, D1", Setting::Invert.each(["D1", "D2"]), "D1, D2"),
            ("all", Setting::Invert.off(), ""),
            ("-v", Setting::Arguments.each(["-v", "x"]), "-v -v x"),
            ("1us", Setting::Deglitch.to("200ns"), "200ns"),
            ("", Setting::Running.on(), ON),
            ("2MHz", Setting::SampleRate.example("1MHz"), "2MHz"),
        ] {
            assert_eq!(form_of(&[(cure.setting, before)]).cured(&cure), form_of(&[(cure.setting, after)]));
        }
    }

    #[test]
    fn a_cure_replaces_a_line_that_was_typed_by_another_name() {
        let typed = form_of(&[(Setting::Pins, "CS=9, MOSI=11")]).options().unwrap();
        let renamed = typed.with_line_names_of(&crate::testing::wiring("max7219-8"));
        let cured = Form::of(&renamed).cured(&Setting::Pins.to("LOAD=10"));
        assert_eq!(cured, form_of(&[(Setting::Pins, "DIN=11, LOAD=10")]));
    }

    #[test]
    fn a_board_and_a_processor_clear_each_other() {
        let board = form_of(&[(Setting::Board, "uno")]);
        let processor = form_of(&[(Setting::Processor, "attiny85")]);
        assert_eq!(board.cured(&Setting::Processor.to("attiny85")), processor);
        assert_eq!(processor.cured(&Setting::Board.to("uno")), board);
        assert_eq!(board.overruled_by(&processor), processor);
    }

    #[test]
    fn a_problem_names_its_field() {
        let problem = |fields: &[(Setting, &str)]| form_of(fields).options().unwrap_err();
        assert_eq!(problem(&[(Setting::Pins, "STB")]), "Pins: expected pairs with `=`, separated by commas");
        assert_eq!(problem(&[(Setting::Clock, "8MHz")]), "Clock: expected hertz, from 1000 to 100000000");
        assert_eq!(problem(&[(Setting::Arguments, "\"a")]), "Arguments: a quotation is not closed");
        assert_eq!(
            problem(&[(Setting::Board, "uno"), (Setting::Processor, "attiny85")]),
            "A board has its own processor; leave one of the two empty."
        );
    }
}
