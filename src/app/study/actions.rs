//! Acting on what the window has found out about a capture.

use std::sync::Arc;

use super::{Lesson, Study};
use crate::app::App;
use crate::app::engine::Status;
use crate::app::files::Refusal;
use crate::app::message::Message;
use crate::app::opening::key_of;
use crate::app::settings::options::{Form, Options};
use crate::chips::Model;
use crate::error::Error;
use crate::host::Host;
use crate::host::replay::Replay;
use crate::panel::Panel;
use crate::source::Source;

/// What a capture gets on a panel that it is not for.
const MISFITS: [&str; 3] = ["no-traffic", "wrong-chip", "chain-length"];

impl App {
    /// Keeps a study of the capture that is the host, and of no other.
    pub fn follow_capture(&mut self, messages: &mut Vec<Message>) {
        let Host::Capture(replay) = &self.files.host else { return self.study = None };
        self.study.take_if(|study| !study.is_of(replay));
        self.study.get_or_insert_with(|| Study::of(replay)).poll(&self.ctx, messages);
    }

    pub fn is_capture_troubled(&self) -> bool {
        matches!(self.run.now.status, Status::Failed(_))
            || self.run.now.diagnostics.iter().any(|diagnostic| MISFITS.iter().any(|code| diagnostic.has_code(code)))
    }

    pub fn take_offer(&mut self) -> Result<(), Refusal> {
        let Some(offer) = self.study.as_ref().and_then(|study| study.offer.clone()) else { return Ok(()) };
        self.play_on(Panel::open(offer.panel.as_ref())?, offer.replay)
    }

    fn play_on(&mut self, panel: Panel, replay: Replay) -> Result<(), Refusal> {
        let (host, form) = (self.files.host.clone(), Form::of(&Options { replay, ..self.options.clone() }));
        self.flags = Default::default();
        self.settings.hosts.insert(key_of(&host), form);
        self.switch_to(Arc::new(panel), host)
    }

    /// On the open panel's chip if the capture suits that, and else on the one that it fits.
    pub fn start_lesson(&mut self) -> Result<(), Refusal> {
        let Host::Capture(replay) = &self.files.host else {
            return Err(Error::new("the wiring is learnt from a capture; open one first").into());
        };
        let own = self.scene.panel.circuit.chips[0].fitting.model;
        let offer = self.study.as_ref().and_then(|study| study.offer.clone());
        let (model, replay) = match offer.filter(|offer| !offer.models.contains(&own) || self.is_capture_troubled()) {
            Some(offer) => (offer.models[0], offer.replay),
            None => (own, replay.clone()),
        };
        let (replay, moment) = (Replay { running: true, ..replay }, self.run.moment());
        self.play_on(Panel::open(model.name.as_ref())?, replay.clone())?;
        self.run.scrub(moment);
        self.settings.timeline = true;
        self.study.iter_mut().for_each(|study| study.lesson = Some(Lesson::start(replay.clone(), model)));
        Ok(())
    }

    /// It stands in for the bare chip until it is saved.
    pub fn show_learnt(&mut self, model: &Model, text: &str) -> Result<(), Refusal> {
        let moment = self.run.moment();
        self.switch_to(Arc::new(Panel::parse(Source::new(model.name, text))?), self.files.host.clone())?;
        self.run.scrub(moment);
        Ok(())
    }

    pub fn end_lesson(&mut self) {
        self.study.iter_mut().for_each(|study| (study.lesson, study.is_dismissed) = (None, true));
    }
}
