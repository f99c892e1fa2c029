//! `identify`: what a capture is, as text or as JSON.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::rc::Rc;

use serde::Serialize;
use serde_json::{Map, Value};

use super::Status;
use super::terminal::Stream;
use crate::capture::{Capture, End, Timing};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::frame::Assembler;
use crate::engine::session::Observer;
use crate::engine::{Board, Event, Input};
use crate::error::{Result, listed, shell_quoted};
use crate::host::replay::identify::{Candidate, identify};
use crate::host::replay::mapping::label;
use crate::host::replay::{Replay, Replayed};
use crate::notice::Notice;
use crate::time::Time;

#[derive(Serialize)]
struct Identity {
    channels: Vec<String>,
    sample_period_ns: Option<u64>,
    candidates: Vec<Fit>,
}

#[derive(Serialize)]
struct Fit {
    chips: Vec<&'static str>,
    fit: f64,
    convincing: bool,
    #[serde(skip)]
    merit: i64,
    lines: Map<String, Value>,
    other_selects: Vec<String>,
    inverted: bool,
    mode: Option<String>,
    chain: usize,
    frames: u64,
    refresh_hz: Option<f64>,
    command: String,
    diagnostics: Vec<Diagnostic>,
    #[serde(skip)]
    cut_short: Option<String>,
}

struct Counter {
    assembler: Assembler,
    frames: Rc<Cell<u64>>,
}

impl Observer for Counter {
    fn input(&mut self, board: &Board, _: Input, events: &[Event]) {
        let ended = events.iter().filter_map(|&event| self.assembler.feed(event, board.now())).count();
        self.frames.set(self.frames.get() + ended as u64);
    }
}

/// Only a chip that fits can tell that the file ends inside a frame.
fn cut_short(capture: &Capture, best: Option<&Fit>) -> Result<Option<String>> {
    if let Some(best) = best.filter(|best| best.convincing) {
        return Ok(best.cut_short.clone());
    }
    let first_channel = &[0][..capture.channels.len().min(1)];
    Ok(match capture.read(first_channel, None, |_, _| ControlFlow::Continue(()))? {
        End::Early(place) => Some(format!("warning: {place}: the file ends early; it was read as far as it goes")),
        _ => None,
    })
}

pub fn report(replay: &Replay, as_json: bool) -> Result<Status> {
    let capture = replay.open()?;
    capture.remarks.iter().for_each(|remark| Stream::Err.tell(&Notice::note(remark)));
    let candidates = identify(&capture, replay.deglitch)?;
    let stated = if let Timing::Sampled(period) = capture.timing { Some(period) } else { None };
    let identity = Identity {
        channels: (0..capture.channels.len()).map(|channel| label(&capture.channels, channel).to_owned()).collect(),
        sample_period_ns: stated.or(candidates.first().and_then(|best| best.sample_period)).map(Time::ns),
        candidates: candidates.iter().map(|candidate| fit(candidate, replay, &capture)).collect::<Result<_>>()?,
    };
    cut_short(&capture, identity.candidates.first())?.inspect(|warning| Stream::Err.line(warning));
    Stream::Out.raw(&if as_json { format!("{}\n", serde_json::json!(identity)) } else { identity.to_text() });
    Ok(if candidates.iter().any(|candidate| candidate.is_convincing) { Status::Success } else { Status::Failed })
}

fn fit(candidate: &Candidate, base: &Replay, capture: &Capture) -> Result<Fit> {
    let (replay, frames) = (candidate.replay(base, capture), Rc::default());
    let counter = |_: &Board| Counter { assembler: Assembler::default(), frames: Rc::clone(&frames) };
    let Replayed { diagnostics, cut_short, .. } = replay.run_on(&candidate.wiring, counter)?;
    let mut diagnostics = Diagnostic::all_of(&diagnostics);
    diagnostics.retain(|diagnostic| diagnostic.code != "other-chip" && diagnostic.code != "wrong-chip");
    Ok(Fit {
        chips: candidate.models.iter().flat_map(|model| model.names()).collect(),
        fit: (candidate.fit * 1000.0).floor() / 1000.0,
        convincing: candidate.is_convincing,
        merit: candidate.merit,
        lines: replay.map.iter().map(|(pin, channel)| (pin.clone(), channel.as_str().into())).collect(),
        other_selects: candidate
            .other_selects
            .iter()
            .map(|&channel| label(&capture.channels, channel).to_owned())
            .collect(),
        inverted: candidate.is_inverted,
        mode: candidate.mode.clone(),
        chain: candidate.chain,
        frames: frames.get(),
        refresh_hz: candidate.refresh.map(|period| (1e11 / period.ns() as f64).round() / 100.0),
        command: command(candidate.panel_name(), &replay),
        diagnostics,
        cut_short,
    })
}

fn command(panel: &str, Replay { path, map, deglitch, reading, running }: &Replay) -> String {
    let flag = |name: &str, value: &dyn ToString| format!("--{name} {}", shell_quoted(&value.to_string()));
    let mut words = vec![format!("vpanel replay {panel} {}", shell_quoted(&path.to_string_lossy()))];
    words.extend(map.iter().map(|(pin, channel)| flag("map", &format!("{pin}={channel}"))));
    words.extend(reading.invert.iter().map(|channel| flag("invert", channel)));
    words.extend(reading.rate.map(|rate| flag("rate", &rate)));
    words.extend(reading.time_unit.map(|unit| flag("time-unit", &unit)));
    words.extend(reading.threshold.map(|volts| flag("threshold", &volts)));
    words.extend(deglitch.map(|span| flag("deglitch", &format!("{}ns", span.ns()))));
    words.extend(running.then(|| "--running".to_owned()));
    words.join(" ") + " --changes"
}

impl Identity {
    fn to_text(&self) -> String {
        let period = self.sample_period_ns.map_or("not stated".to_owned(), |ns| Time::from_ns(ns).to_string());
        let mut text = format!("channels       {}\nsample period  {period}\n", self.channels.join(", "));
        if self.candidates.iter().all(|fit| !fit.convincing) {
            let certainty = if self.candidates.is_empty() { "" } else { " for certain" };
            text += &format!(
                "\nThe start of the capture fits no chip that vpanel models{certainty}. It needs the clock, the data and any\n\
                 select line, sampled at four times the clock rate or more, while the display is being written.\n"
            );
        }
        for (index, fit) in self.candidates.iter().enumerate() {
            let rank = match index {
                _ if !fit.convincing => "Valid, but too little to tell from another device",
                0 => "Most likely",
                _ if fit.merit == self.candidates[0].merit => "As likely",
                _ => "Less likely",
            };
            text += &format!("\n{rank}: {}\n", fit.chips[0]);
            text.extend(fit.rows().into_iter().map(|(name, value)| format!("  {name:9}{value}\n")));
            text.extend(fit.diagnostics.iter().map(|diagnostic| format!("  {diagnostic}\n")));
        }
        text
    }
}

impl Fit {
    fn rows(&self) -> Vec<(&'static str, String)> {
        let lines: Vec<String> =
            self.lines.iter().map(|(pin, channel)| format!("{pin}={}", channel.as_str().unwrap_or_default())).collect();
        let mut rows: Vec<_> = self.chips[1..].chunks(8).map(|names| ("or", names.join(", "))).collect();
        rows.push(("lines", lines.join(", ") + if self.inverted { ", all inverted" } else { "" }));
        if !self.other_selects.is_empty() {
            rows.push(("others", format!("more chips are selected by {}", listed(&self.other_selects, "and"))));
        }
        rows.push(("mode", self.mode.clone().unwrap_or("not set in this capture".to_owned())));
        if self.chain > 1 {
            rows.push(("chain", format!("{} chips", self.chain)));
        }
        rows.push(("frames", format!("{}, with a fit of {}%", self.frames, (self.fit * 100.0).floor())));
        rows.push(("refresh", self.refresh_hz.map_or("too few writes to tell".to_owned(), |hz| format!("{hz} Hz"))));
        rows.push(("replay", self.command.clone()));
        rows
    }
}
