//! A button for each host setting that would cure what a notice tells of.

use egui::Ui;

use super::bars::button;
use crate::app::message::Message;
use crate::app::settings::options::{self, Form, Options};
use crate::host::Host;
use crate::notice::{Cure, Notice, Setting, Value};

/// The host at hand, which decides the cures that are worth a button.
#[derive(Clone, Copy)]
pub struct Cures<'a> {
    pub host: &'a Host,
    pub options: &'a Options,
}

impl Cures<'_> {
    /// Each once. Only a cure that would change something keeps its value; the others lead to their field, unless
    /// there is one that sets it.
    pub fn of(self, notices: &[Notice]) -> Vec<Cure> {
        let mut cures: Vec<Cure> = Vec::new();
        for cure in notices.iter().flat_map(Notice::cures) {
            if !options::applies(cure.setting, self.host) {
                continue;
            }
            let form = Form::of(self.options);
            let value = if form.cured(cure) == form { Value::Unsaid } else { cure.value.clone() };
            let cure = Cure { setting: cure.setting, value };
            if !cures.contains(&cure) {
                cures.push(cure);
            }
        }
        let has_value = |cure: &Cure| cure.value != Value::Unsaid;
        let set_by_value: Vec<Setting> = cures.iter().filter(|cure| has_value(cure)).map(|cure| cure.setting).collect();
        cures.retain(|cure| has_value(cure) || !set_by_value.contains(&cure.setting));
        cures
    }

    /// It takes no room if there are none.
    pub fn show(self, ui: &mut Ui, notices: &[Notice], messages: &mut Vec<Message>) {
        let cures = self.of(notices);
        if !cures.is_empty() {
            ui.horizontal_wrapped(|ui| buttons(ui, &cures, messages));
        }
    }
}

pub fn buttons(ui: &mut Ui, cures: &[Cure], messages: &mut Vec<Message>) {
    for cure in cures {
        button(ui, messages, &label(cure), Message::Cure(cure.clone()));
    }
}

fn label(cure: &Cure) -> String {
    let name = cure.setting.label();
    match &cure.value {
        Value::On => format!("Turn on “{name}”"),
        Value::Off => format!("Clear {name}"),
        Value::One(value) => format!("Set {name} to {value}"),
        Value::Each(values) => format!("Set {name} to {}", values.join(", ")),
        // Its name is a sentence.
        _ if cure.setting == Setting::Running => format!("Change “{name}”…"),
        Value::Unsaid | Value::Placeholder(_) | Value::Example(_) => format!("Set {name}…"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host::replay::Replay;
    use crate::notice::phrase;
    use crate::source::Source;

    fn labels(host: &Host, options: &Options) -> Vec<String> {
        let notices = [
            Notice::note(phrase!("{}, {}", Setting::Pins.to("STB=4"), Setting::Channels.each(["STB=D0", "CLK=D1"]))),
            Notice::note(Setting::Channels.example("STB=D1")),
            Notice::note(phrase!("{}, {}", Setting::SampleRate.example("1MHz"), Setting::SampleRate)),
            Notice::note(Setting::Running.on()),
        ];
        Cures { host, options }.of(&notices).iter().map(label).collect()
    }

    #[test]
    fn a_cure_is_offered_once_and_only_to_a_host_that_has_its_setting() {
        let capture = Host::Capture(Replay::default());
        let expected = ["Set Channels to STB=D0, CLK=D1", "Set Sample rate…", "Turn on “Starts after set-up”"];
        assert_eq!(labels(&capture, &Options::default()), expected);
        assert!(labels(&Host::Script(Source::new("a.rhai", "")), &Options::default()).is_empty());
    }

    #[test]
    fn a_cure_that_is_in_use_already_only_leads_to_its_field() {
        let mut options = Options::default();
        options.replay.running = true;
        assert_eq!(labels(&Host::Capture(Replay::default()), &options)[2], "Change “Starts after set-up”…");
    }
}
