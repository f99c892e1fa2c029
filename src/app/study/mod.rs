//! What the window finds out about a capture: the chip that it is for, and with the user's help the wiring.

mod actions;

use std::sync::Arc;
use std::thread::JoinHandle;

use egui::{Align2, Button, Rect, RichText, TextEdit, Ui, vec2};

use super::message::{Message, Purpose};
use super::style::icons;
use super::style::theme::named;
use super::workbench::bars::button;
use crate::chips::Model;
use crate::design::learn::{self, Learnt, Seen, Story};
use crate::error::{Error, Result};
use crate::host::replay::Replay;
use crate::host::replay::identify::identify;
use crate::notice::{Audience, Notice};
use crate::panel::Panel;
use crate::time::Time;

const POLL_SECONDS: f32 = 0.05;

/// Work on a thread of its own.
struct Errand<T>(Option<JoinHandle<Result<T>>>);

impl<T: Send + 'static> Errand<T> {
    fn start(work: impl FnOnce() -> Result<T> + Send + 'static) -> Errand<T> {
        Errand(std::thread::Builder::new().spawn(work).ok())
    }

    /// Its result, once.
    fn poll(&mut self, ctx: &egui::Context) -> Option<Result<T>> {
        self.0.as_ref()?;
        ctx.request_repaint_after_secs(POLL_SECONDS);
        let ended = self.0.take_if(|thread| thread.is_finished())?.join();
        Some(ended.unwrap_or_else(|_| Err(Error::new("the capture could not be studied"))))
    }
}

/// The chips that fit best, and how to play the capture on them.
#[derive(Clone)]
pub struct Offer {
    pub models: Vec<&'static Model>,
    pub panel: &'static str,
    pub replay: Replay,
    summary: String,
}

fn best_offer(base: &Replay) -> Result<Option<Offer>> {
    let capture = base.open()?;
    Ok(identify(&capture, base.deglitch)?.first().filter(|best| best.is_convincing).map(|best| {
        let replay = best.replay(base, &capture);
        let lines: Vec<String> = replay.map.iter().map(|(pin, channel)| format!("{pin}={channel}")).collect();
        let mut facts = vec![format!("This capture fits the {}, with {}", best.models[0].name, lines.join(", "))];
        facts.extend(best.is_inverted.then(|| "all inverted".to_owned()));
        facts.extend(best.deglitch.map(|_| "once its ringing is dropped".to_owned()));
        facts.extend((best.chain > 1).then(|| format!("in a chain of {}", best.chain)));
        let mode = best.mode.as_ref().map_or(String::new(), |mode| format!(" Mode: {mode}."));
        let refresh = best.refresh.map_or(String::new(), |period| format!(" It is refreshed every {period}."));
        let sampling = best.sample_period.map_or(String::new(), |period| format!(" A sample is {period}."));
        Offer {
            models: best.models.clone(),
            panel: best.panel_name(),
            replay,
            summary: format!("{}.{mode}{refresh}{sampling}", facts.join(", ")),
        }
    }))
}

pub struct Study {
    /// The capture, as it was being read when the study began.
    subject: Replay,
    identifying: Errand<Option<Offer>>,
    pub offer: Option<Offer>,
    pub is_dismissed: bool,
    pub lesson: Option<Lesson>,
}

impl Study {
    pub fn of(replay: &Replay) -> Study {
        let subject = replay.clone();
        let identifying = Errand::start(move || best_offer(&subject));
        Study { subject: replay.clone(), identifying, offer: None, is_dismissed: false, lesson: None }
    }

    pub fn is_of(&self, replay: &Replay) -> bool {
        let reads_alike = |other: &Replay| {
            (&other.path, &other.reading, other.deglitch) == (&replay.path, &replay.reading, replay.deglitch)
        };
        reads_alike(&self.subject) || self.offer.as_ref().is_some_and(|offer| reads_alike(&offer.replay))
    }

    pub fn poll(&mut self, ctx: &egui::Context, messages: &mut Vec<Message>) {
        // A file that cannot be read has the replay's own error.
        if let Some(Ok(offer)) = self.identifying.poll(ctx) {
            if offer.is_none() {
                messages.push(Message::Tell(Notice::note("the start of this capture fits no chip that vpanel models")));
            }
            self.offer = offer;
        }
        self.lesson.iter_mut().for_each(|lesson| lesson.poll(ctx, messages));
    }

    /// `area` is the panel's. `is_troubled` is set if the capture failed on it.
    pub fn show(
        &mut self,
        ctx: &egui::Context,
        area: Rect,
        panel: &Panel,
        is_troubled: bool,
        messages: &mut Vec<Message>,
    ) {
        let Some(offer) = self.offer.as_ref().filter(|_| !self.is_dismissed && self.lesson.is_none()) else { return };
        let fitting = panel.circuit.chips[0].fitting;
        let is_right = offer.models.contains(&fitting.model) && !is_troubled;
        if is_right && !fitting.any_mode {
            return;
        }
        let card = egui::Area::new(egui::Id::unique("offer"))
            .pivot(Align2::CENTER_BOTTOM)
            .fixed_pos(area.center_bottom() - vec2(0.0, 10.0));
        card.fade_in(false).show(ctx, |ui| {
            egui::Frame::popup(ui.style()).inner_margin(10).show(ui, |ui| {
                ui.set_width((area.width() - 50.0).clamp(200.0, 520.0));
                ui.label(&offer.summary);
                ui.horizontal_wrapped(|ui| {
                    if !is_right {
                        button(ui, messages, &format!("Show it on {}", offer.panel), Message::TakeOffer);
                    }
                    button(ui, messages, "Learn the wiring…", Message::Learn);
                    self.is_dismissed = ui.button("Not now").clicked();
                });
            });
        });
    }
}

/// The user types what the display read, and the panel fills in.
pub struct Lesson {
    model: &'static Model,
    reading_capture: Errand<Story>,
    story: Option<Arc<Story>>,
    readings: Vec<Seen>,
    typed: String,
    solving: Errand<Learnt>,
    is_stale: bool,
    learnt: Option<Learnt>,
    error: Option<Error>,
}

impl Lesson {
    pub fn start(replay: Replay, model: &'static Model) -> Lesson {
        Lesson {
            model,
            reading_capture: Errand::start(move || Story::of(&replay, model)),
            story: None,
            readings: Vec::new(),
            typed: String::new(),
            solving: Errand(None),
            is_stale: false,
            learnt: None,
            error: None,
        }
    }

    fn poll(&mut self, ctx: &egui::Context, messages: &mut Vec<Message>) {
        match self.reading_capture.poll(ctx) {
            Some(Ok(story)) => self.story = Some(Arc::new(story)),
            Some(Err(error)) => self.error = Some(error),
            None => {}
        }
        if let Some(story) = self.story.clone().filter(|_| self.is_stale) {
            let readings = self.readings.clone();
            (self.is_stale, self.learnt, self.error) = (false, None, None);
            self.solving =
                if readings.is_empty() { Errand(None) } else { Errand::start(move || learn::panel(&story, &readings)) };
        }
        match self.solving.poll(ctx) {
            Some(Ok(learnt)) => {
                messages.push(Message::Learnt(self.model, learnt.text.clone()));
                self.learnt = Some(learnt);
            }
            Some(Err(error)) => self.error = Some(error),
            None => {}
        }
    }

    pub fn show(&mut self, ui: &mut Ui, moment: Time, messages: &mut Vec<Message>) {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            ui.heading("Learn the wiring");
            ui.label("Stop the timeline where you know what the digits read, and type it.");
            self.entry(ui, moment);
            self.list(ui, messages);
            self.findings(ui);
            ui.horizontal_wrapped(|ui| {
                if let Some(next) = self.learnt.as_ref().and_then(|learnt| learnt.next) {
                    button(ui, messages, &format!("Go to {next}"), Message::Scrub(next));
                }
                if ui.add_enabled(self.learnt.is_some(), Button::new("Save and edit…")).clicked() {
                    messages.push(Message::Choose(Purpose::Learnt));
                }
                button(ui, messages, "Close", Message::EndLesson);
            });
        });
    }

    fn entry(&mut self, ui: &mut Ui, moment: Time) {
        ui.horizontal(|ui| {
            ui.label(format!("At {moment}:"));
            let field =
                TextEdit::singleline(&mut self.typed).hint_text("23.4").char_limit(80).font(egui::TextStyle::Monospace);
            let field = named(ui.add(field.desired_width(110.0)), "What the digits read");
            let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
            if (ui.add_enabled(!self.typed.is_empty(), Button::new("Add")).clicked() || is_entered)
                && !self.typed.is_empty()
            {
                self.readings.retain(|seen| seen.at != moment);
                self.readings.push(Seen { at: moment, text: std::mem::take(&mut self.typed) });
                self.is_stale = true;
                ui.ctx().request_repaint();
            }
        });
    }

    fn list(&mut self, ui: &mut Ui, messages: &mut Vec<Message>) {
        let count = self.readings.len();
        ui.horizontal_wrapped(|ui| {
            self.readings.retain(|seen| {
                let label = RichText::new(&seen.text).monospace();
                if ui.button(label).on_hover_text(format!("Go to {}", seen.at)).clicked() {
                    messages.push(Message::Scrub(seen.at));
                }
                !icons::CROSS.button(ui, &format!("Remove {}", seen.text)).clicked()
            });
        });
        self.is_stale |= self.readings.len() != count;
    }

    fn findings(&self, ui: &mut Ui) {
        match (&self.error, &self.learnt) {
            (Some(error), _) => {
                ui.colored_label(ui.visuals().error_fg_color, error.reason().words(Audience::Window));
            }
            (_, Some(learnt)) => {
                ui.label(&learnt.summary);
                ui.collapsing("What is still open", |ui| {
                    learnt.doubts.iter().for_each(|doubt| drop(ui.weak(doubt.replace('`', ""))))
                });
            }
            _ if self.story.is_none() || !self.readings.is_empty() => drop(ui.weak("Working…")),
            _ => {}
        }
    }
}
