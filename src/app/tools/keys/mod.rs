//! The Keys tool: a verdict on each press, the examination, and the tests.

mod presses;
mod results;

use egui::{ComboBox, Label, ProgressBar, RichText, ScrollArea, Ui};

use crate::app::message::{Message, Purpose};
use crate::app::run::Run;
use crate::app::run::clicks::Clicks;
use crate::app::style::theme::named;
use crate::app::tester::{Request, Results, Tester};
use crate::app::workbench::bars::button;
use crate::host::Host;
use crate::host::options::Options;
use crate::time::Time;

const BOUNCES_MS: [u64; 5] = [0, 2, 5, 10, 20];
/// How much of the tool's height the results may take from the presses.
const RESULTS_SHARE: f32 = 0.68;
const CHOICE_HEIGHT: f32 = 24.0;
const PROGRESS_WIDTH: f32 = 130.0;

pub struct View<'a> {
    pub run: &'a Run,
    pub tester: &'a Tester,
    pub options: &'a Options,
    pub clicks: Clicks,
}

impl View<'_> {
    pub fn show(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        if self.run.panel.keys.is_empty() {
            ui.weak("This panel has no keys.");
            return;
        }
        if matches!(self.run.plan.host, Host::Program(_) | Host::Script(_)) {
            ui.horizontal_wrapped(|ui| self.tester_controls(ui, messages));
        }
        if !matches!(self.tester.results, Results::None) {
            let scroll = ScrollArea::vertical().id_salt("results").max_height(ui.available_height() * RESULTS_SHARE);
            scroll.auto_shrink([false, true]).show(ui, |ui| results::show(ui, self.tester, messages));
        }
        ui.separator();
        if !self.run.is_capture() {
            ui.horizontal_wrapped(|ui| {
                ui.set_row_height(CHOICE_HEIGHT);
                self.click_choice(ui, messages);
                self.bounce_choice(ui, messages);
            });
        }
        presses::show(ui, self.run, messages);
    }

    fn tester_controls(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let ask = Message::Tester;
        if let Some(job) = &self.tester.job {
            let (words, share_done) = job.progress();
            named(ui.add(ProgressBar::new(share_done).desired_width(PROGRESS_WIDTH).corner_radius(4)), "Progress");
            button(ui, messages, "Cancel", ask(Request::Close));
            ui.add(Label::new(words).truncate());
        } else if let Some(recording) = &self.tester.recording {
            button(ui, messages, "Save the test…", ask(Request::EndRecording));
            button(ui, messages, "Discard it", ask(Request::Close));
            let words = if recording.has_ended() { "The recording has ended." } else { "Recording. Work the panel." };
            ui.label(RichText::new(words).color(ui.visuals().warn_fg_color));
        } else {
            for (label, hint, message) in [
                ("Examine", "Look for the usual faults of key scanning, in runs of their own", ask(Request::Examine)),
                (
                    "Record a test",
                    "Start from power-on with an erased EEPROM, and keep what you do. Your own EEPROM comes back afterwards.",
                    ask(Request::Record),
                ),
                ("Open tests…", "Run a file of tests, and play any of them", Message::Choose(Purpose::Tests)),
            ] {
                if ui.button(label).on_hover_text(hint).clicked() {
                    messages.push(message);
                }
            }
            if let Some(playback) = &self.tester.playback {
                ui.label(RichText::new(format!("Playing {}", playback.title)).color(ui.visuals().warn_fg_color));
            }
        }
    }

    fn click_choice(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let host = &self.run.plan.host;
        let chosen = self.clicks.for_host(host);
        ui.weak("Clicks");
        ui.add_enabled_ui(matches!(host, Host::Program(_)), |ui| {
            let shown = ComboBox::from_id_salt("clicks").selected_text(chosen.title()).show_ui(ui, |ui| {
                for clicks in Clicks::CHOICES {
                    if ui.selectable_label(clicks == chosen, clicks.title()).clicked() {
                        messages.push(Message::Clicks(clicks));
                    }
                }
            });
            named(shown.response, "Clicks").on_disabled_hover_text("With a program as the host, this is a choice");
        });
    }

    fn bounce_choice(&self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let title = |bounce: Option<Time>| match bounce {
            None => "As the panel says".to_owned(),
            Some(Time::ZERO) => "None".to_owned(),
            Some(span) => span.to_string(),
        };
        ui.weak("Bounce");
        let shown = ComboBox::from_id_salt("bounce").selected_text(title(self.options.bounce)).show_ui(ui, |ui| {
            for bounce in [None].into_iter().chain(BOUNCES_MS.map(|ms| Some(Time::from_ms(ms)))) {
                if ui.selectable_label(bounce == self.options.bounce, title(bounce)).clicked() {
                    messages.push(Message::UseOptions(Box::new(Options { bounce, ..self.options.clone() })));
                }
            }
        });
        named(shown.response, "Bounce").on_hover_text("For every key. A change starts the host again.");
    }
}
