//! Which chips a capture's traffic fits, on which channels. It needs no panel.

use std::sync::Arc;

use super::channels::all_distinct;
use super::judge::{self, Verdict};
use super::ranking::{Ranked, bare, rank};
use super::samples::mask_of_role;
use super::search::{self, Choice};
use super::selects::other_selects;
use super::traffic::{Assignment, Link, Traffic, lines_of};
use super::{facts, names, pulses, sampling};
use crate::capture::Capture;
use crate::chips::Model;
use crate::error::Result;
use crate::format::builtin::BUILT_IN;
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::{ChipId, LineId, Wiring};

/// Chips that fit equally well, on the same channels. The facts are those of the first.
pub struct Candidate {
    pub models: Vec<&'static Model>,
    pub wiring: Arc<Wiring>,
    pub links: Assignment,
    /// It fits only with every line inverted.
    pub is_inverted: bool,
    /// It fits best without pulses shorter than this.
    pub deglitch: Option<Time>,
    /// These four are those of its [`Verdict`].
    pub fit: f64,
    pub merit: i64,
    pub is_convincing: bool,
    pub unbonded_bits: usize,
    /// Nothing if the capture does not show it.
    pub mode: Option<String>,
    pub chain: usize,
    /// The usual time from one write of an address to the next.
    pub refresh: Option<Time>,
    pub sample_period: Option<Time>,
    /// The capture does not switch the chip on.
    pub needs_running: bool,
    /// Channels that select frames of their own on the same bus.
    pub other_selects: Vec<usize>,
}

impl Candidate {
    /// A built-in panel with a chain as long, or else the bare chip.
    pub fn panel_name(&self) -> &'static str {
        let model = self.models[0];
        if self.chain == 1 {
            return model.name;
        }
        let has_same_chain = |wiring: Wiring| {
            wiring.circuit.first_model() == Some(model) && wiring.circuit.chain_of(ChipId::FIRST).len() == self.chain
        };
        let mut names = BUILT_IN.iter().map(|panel| panel.name);
        names.find(|name| Wiring::open(name.as_ref()).is_ok_and(has_same_chain)).unwrap_or(model.name)
    }

    /// What to tell a user who chose another chip.
    pub fn advice(&self) -> String {
        let name = self.models[0].name;
        format!("Its frames fit the {name}; choose a panel that has that chip, or the bare `{name}`.")
    }
}

/// The likeliest first, judged by the start of the capture.
pub fn identify(capture: &Capture, deglitch: Option<Time>) -> Result<Vec<Candidate>> {
    let channels = all_distinct(&capture.channels);
    let any_chip = bare(Model::any())?;
    let traffic = Traffic::sample(&any_chip, capture, deglitch, &channels)?;
    let mut best = Reading::of(capture, traffic.on(&any_chip))?;
    if deglitch.is_none()
        && let Some(shortest) = pulses::deglitch_for(&traffic, &channels)
    {
        let clean = Reading::of(capture, Traffic::sample(&any_chip, capture, Some(shortest), &channels)?)?;
        best = best.or_better(Reading { deglitch: Some(shortest), ..clean });
    }
    if !best.verdict().is_some_and(Verdict::is_clear) {
        let inverted = Reading::of(capture, traffic.inverted(&channels))?;
        best = best.or_better(Reading { is_inverted: true, ..inverted });
    }
    Ok(best.ranked.iter().map(|ranked| best.candidate(capture, ranked)).collect())
}

/// The likeliest of `candidates`, if they rule out a `model` that the capture fits by `own_fit`.
pub fn instead_of<'a>(candidates: &'a [Candidate], model: &'static Model, own_fit: f64) -> Option<&'a Candidate> {
    let best = candidates.first()?;
    let is_candidate = candidates.iter().any(|candidate| candidate.models.contains(&model));
    (best.is_convincing && !is_candidate && judge::outclasses(best.fit, own_fit)).then_some(best)
}

/// One way to read a capture, and the chips that fit it then.
struct Reading {
    traffic: Traffic,
    ranked: Vec<Ranked>,
    is_inverted: bool,
    deglitch: Option<Time>,
}

impl Reading {
    fn of(capture: &Capture, traffic: Traffic) -> Result<Reading> {
        let ranked = rank(&traffic, Model::all(), |traffic| find_links(capture, traffic))?;
        Ok(Reading { traffic, ranked, is_inverted: false, deglitch: None })
    }

    fn verdict(&self) -> Option<&Verdict> {
        self.ranked.first().map(|best| &best.verdict)
    }

    fn or_better(self, other: Reading) -> Reading {
        let strength = |reading: &Reading| reading.verdict().map(Verdict::strength);
        if strength(&other) > strength(&self) { other } else { self }
    }

    fn candidate(&self, capture: &Capture, Ranked { models, wiring, links, verdict }: &Ranked) -> Candidate {
        let traffic = self.traffic.on(wiring);
        let rehearsal = traffic.rehearse(links);
        let samples = traffic.rehearsed_samples(links);
        let clocks = mask_of_role(&wiring.circuit, &lines_of(links), Role::Clock);
        Candidate {
            models: models.clone(),
            wiring: Arc::clone(wiring),
            links: links.clone(),
            is_inverted: self.is_inverted,
            deglitch: self.deglitch,
            fit: verdict.fit,
            merit: verdict.merit,
            is_convincing: verdict.is_convincing,
            unbonded_bits: verdict.unbonded_bits,
            mode: facts::mode(&rehearsal),
            chain: facts::chain_length(&rehearsal, &samples, clocks),
            refresh: facts::refresh_period(&rehearsal),
            sample_period: sampling::period(capture.timing, &samples, clocks),
            needs_running: !rehearsal.switches_on(),
            other_selects: other_selects(&traffic, &rehearsal, links, &all_distinct(&capture.channels)),
        }
    }
}

/// The channels that make most sense for a bare chip's pins. Their names only break a tie.
fn find_links(capture: &Capture, traffic: &Traffic) -> Assignment {
    let lines = &traffic.wiring.circuit.lines;
    let choice = |line: LineId| {
        let is_needed = search::is_needed(traffic.role(line));
        let is_wanted = is_needed || traffic.role(line) == Role::ReadClock;
        is_wanted.then_some(Choice { line, preferred: Vec::new(), is_needed })
    };
    let choices: Vec<Choice> = lines.keys().filter_map(choice).collect();
    let is_unnamed = |link: &&Link| {
        let line = &lines[link.line];
        names::fit(&capture.channels[link.source].name, &line.name, line.role).is_none()
    };
    let best = search::best_assignments(traffic, &[], &choices, &all_distinct(&capture.channels));
    best.into_iter().min_by_key(|links| links.iter().filter(is_unnamed).count()).unwrap_or_default()
}
