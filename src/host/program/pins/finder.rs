//! Works out which pins are the panel's lines, from how they have moved of late.

use std::sync::Arc;

use super::map::{PinId, PinLink};
use crate::chips::Model;
use crate::protocol::{Bus, Role};
use crate::recognise::buses;
use crate::recognise::judge::{FRAME_POINTS, STRONG_SCORE};
use crate::recognise::ranking::{bare, best_known_name, rank};
use crate::recognise::search::{self, Choice};
use crate::recognise::traffic::{Link, Trace, Traffic, relinked};
use crate::time::Time;
use crate::wiring::{ChipPin, LineId, Wiring};

/// No frame has fewer clock edges: a byte's, up to its last rise.
pub const FRAME_EDGES: usize = 15;

/// A pin is high until it is driven low, as a line is.
static NEVER_DRIVEN: Trace = Trace { starts_high: true, edges: Vec::new() };

pub struct PinFinder {
    wiring: Arc<Wiring>,
    /// By [`PinId`].
    traces: Vec<Trace>,
}

/// The lines that frames need, with the pins that make most sense as them.
pub struct Guess {
    /// With one select line at most.
    pub bus: Vec<PinLink>,
    pub score: i64,
    /// Every pin that selects frames on this bus, in the order of first use.
    pub selects: Vec<PinId>,
    /// A chip is sending, so the program must be about to read.
    pub is_answering: bool,
}

impl Guess {
    pub fn has_whole_frame(&self) -> bool {
        self.score >= FRAME_POINTS
    }

    pub fn is_strong(&self) -> bool {
        self.score >= STRONG_SCORE
    }
}

/// Tells one frame that may be under way from another, and from itself with fewer clocks.
#[derive(Clone, Copy, PartialEq)]
pub struct OpenFrame {
    at: Time,
    clock_edges: usize,
}

/// A time for which a pin is low. One that is under way lasts for ever.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Low {
    fall: Time,
    rise: Time,
}

impl Low {
    fn since(fall: Time) -> Low {
        Low { fall, rise: Time::MAX }
    }
}

fn ends_high(trace: &Trace) -> bool {
    trace.is_high_after(trace.edges.len())
}

impl PinFinder {
    pub fn new(wiring: Arc<Wiring>) -> PinFinder {
        PinFinder { wiring, traces: Vec::new() }
    }

    pub fn record(&mut self, PinId(index): PinId, high: bool, time: Time) {
        if self.traces.len() <= index {
            self.traces.resize(index + 1, NEVER_DRIVEN.clone());
        }
        if ends_high(&self.traces[index]) != high {
            self.traces[index].edges.push(time);
        }
    }

    /// For a pin that has turned out to be no chip's.
    pub fn forget(&mut self, PinId(index): PinId) {
        if let Some(trace) = self.traces.get_mut(index) {
            trace.clone_from(&NEVER_DRIVEN);
        }
    }

    pub fn edge_count(&self) -> usize {
        self.traces.iter().map(|trace| trace.edges.len()).sum()
    }

    pub fn forget_before(&mut self, time: Time) {
        for trace in &mut self.traces {
            let forgotten = trace.edges.partition_point(|&edge| edge < time);
            trace.starts_high = trace.is_high_after(forgotten);
            trace.edges.drain(..forgotten);
        }
    }

    fn pins(&self) -> impl Iterator<Item = PinId> {
        (0..self.traces.len()).map(PinId)
    }

    fn trace(&self, PinId(index): PinId) -> &Trace {
        self.traces.get(index).unwrap_or(&NEVER_DRIVEN)
    }

    fn edges(&self, pin: PinId) -> &[Time] {
        &self.trace(pin).edges
    }

    fn lows(&self, pin: PinId) -> impl Iterator<Item = Low> {
        let first_fall = if self.trace(pin).starts_high { 0 } else { 1 };
        let edges = self.edges(pin).get(first_fall..).unwrap_or_default();
        edges.chunks(2).map(|pair| Low { fall: pair[0], rise: pair.get(1).copied().unwrap_or(Time::MAX) })
    }

    fn edges_within(&self, pin: PinId, low: Low) -> usize {
        let edges = self.edges(pin);
        edges.partition_point(|&edge| edge <= low.rise) - edges.partition_point(|&edge| edge < low.fall)
    }

    /// Whether another pin has a frame's clocks during a pin's low.
    fn holds_clocks(&self, pin: PinId, low: Low) -> bool {
        self.pins().any(|other| other != pin && self.edges_within(other, low) >= FRAME_EDGES)
    }

    fn busiest(&self, pins: impl Iterator<Item = PinId>) -> Option<PinId> {
        pins.max_by_key(|&pin| self.edges(pin).len())
    }

    pub fn open_frame(&self) -> Option<OpenFrame> {
        if self.first_line(Role::Select).is_none() && self.wiring.circuit.selector.is_none() {
            // With no select line, any clock may be the one that a chip answers.
            let clocks = self.edges(self.busiest(self.pins())?);
            let frame = OpenFrame { at: *clocks.last()?, clock_edges: clocks.len() };
            return (frame.clock_edges >= FRAME_EDGES).then_some(frame);
        }
        let frame_start = |pin: PinId| {
            let &fall = self.edges(pin).last()?;
            (!ends_high(self.trace(pin)) && self.holds_clocks(pin, Low::since(fall))).then_some(fall)
        };
        let began = self.pins().filter_map(frame_start).max()?;
        let clock_edges = self.pins().map(|pin| self.edges_within(pin, Low::since(began))).max()?;
        // A chip that has not answered after two bytes is not going to.
        Some(OpenFrame { at: began, clock_edges: clock_edges.min(2 * FRAME_EDGES) })
    }

    /// The pins that move as a select line, a clock and data do, whatever the bits mean.
    pub fn likely_bus(&self) -> Option<Vec<PinLink>> {
        let link = |role: Role, source: PinId| Some(Link { line: self.first_line(role)?, source });
        let clock = link(Role::Clock, self.busiest(self.pins())?)?;
        let other_pins = || self.pins().filter(|&pin| pin != clock.source);
        if buses::is_framed_by_data(self.bus()?) {
            let data = link(Role::Data, self.busiest(other_pins())?)?;
            let is_likely = self.may_be(clock) && self.edges(data.source).len() > 2;
            return is_likely.then_some(vec![clock, data]);
        }
        let edges_framed_by = |select: PinId, pin: PinId| -> usize {
            self.lows(select).filter(|low| low.rise < Time::MAX).map(|low| self.edges_within(pin, low)).sum()
        };
        let select = link(Role::Select, other_pins().max_by_key(|&pin| edges_framed_by(pin, clock.source))?)?;
        let data_pins = other_pins().filter(|&pin| pin != select.source);
        let data = link(Role::Data, data_pins.max_by_key(|&pin| edges_framed_by(select.source, pin))?)?;
        let is_likely = self.may_be(select) && edges_framed_by(select.source, data.source) > 0;
        is_likely.then_some(vec![select, clock, data])
    }

    /// A chip on another bus that the traffic fits. So short a stretch seldom shows the model, so a well-known chip
    /// is named if any will do.
    pub fn other_chip(&self) -> Option<&'static Model> {
        let own_bus = self.bus()?;
        let all = || Model::all().filter(move |model| model.bus() != own_bus);
        let best_known = || all().filter(|model| best_known_name(model).is_some());
        let strong_bus = |wiring: Arc<Wiring>| {
            let finder = PinFinder { wiring, traces: self.traces.clone() };
            finder.guess(&[]).filter(Guess::is_strong).map(|guess| guess.bus)
        };
        // Trying every chip is slow, and the best known cover every bus.
        if best_known().all(|model| bare(model).ok().and_then(strong_bus).is_none()) {
            return None;
        }
        let find_links = |traffic: &Traffic<PinId>| strong_bus(Arc::clone(&traffic.wiring)).unwrap_or_default();
        let traffic = self.traffic();
        let mut ranked = rank(&traffic, best_known(), find_links).ok()?;
        if ranked.is_empty() {
            ranked = rank(&traffic, all(), find_links).ok()?;
        }
        Some(ranked.first()?.models[0])
    }

    /// Saves trying pins that plainly cannot have a role.
    fn may_be(&self, Link { line, source: pin }: PinLink) -> bool {
        let circuit = &self.wiring.circuit;
        let edge_count = self.edges(pin).len();
        match self.role(line) {
            Role::Select if buses::may_select_after_clocks(circuit, line) => edge_count > 1,
            Role::Select => self.lows(pin).any(|low| self.holds_clocks(pin, low)),
            // A selector's clock has no chip on it, and may be slow.
            Role::Clock if !circuit.lines[line].chip_pins.is_empty() => edge_count >= FRAME_EDGES,
            _ => edge_count > 0,
        }
    }

    fn traffic(&self) -> Traffic<PinId> {
        Traffic::new(&self.wiring, self.pins().zip(self.traces.iter().cloned()).collect())
    }

    fn bus(&self) -> Option<Bus> {
        self.wiring.circuit.first_model().map(Model::bus)
    }

    fn first_line(&self, role: Role) -> Option<LineId> {
        self.wiring.circuit.lines.position(|line| line.role == role)
    }

    fn role(&self, line: LineId) -> Role {
        self.wiring.circuit.lines[line].role
    }

    pub fn score(&self, links: &[PinLink]) -> i64 {
        self.traffic().score(links)
    }

    /// The best way to complete the `known` links, if any makes sense.
    pub fn guess(&self, known: &[PinLink]) -> Option<Guess> {
        if self.pins().all(|pin| self.edges(pin).len() < FRAME_EDGES) {
            return None;
        }
        let free_pins_for = |line: LineId| -> Vec<PinId> {
            let free = self.pins().filter(|&pin| known.iter().all(|link| link.source != pin));
            free.filter(|&source| self.may_be(Link { line, source })).collect()
        };
        let known_select_line = known.iter().map(|link| link.line).find(|&line| self.role(line) == Role::Select);
        let select_line = known_select_line.or_else(|| self.first_line(Role::Select));
        let is_needed = |line: LineId| Some(line) == select_line || matches!(self.role(line), Role::Clock | Role::Data);
        let is_open = |line: LineId| known.iter().all(|link| link.line != line);
        let choices: Vec<Choice<PinId>> = self
            .wiring
            .circuit
            .lines
            .keys()
            .filter(|&line| is_needed(line) && is_open(line))
            .map(|line| Choice { line, preferred: free_pins_for(line), is_needed: true })
            .collect();
        let mut bus: Vec<PinLink> = known.iter().copied().filter(|link| is_needed(link.line)).collect();

        let traffic = self.traffic();
        let found = search::best_assignments(&traffic, &bus, &choices, &[]).into_iter().next()?;
        bus.extend(found);
        let trial = traffic.trial(&bus);
        let selects = match bus.iter().find(|link| Some(link.line) == select_line) {
            Some(&select) => self.selects(&traffic, &bus, select, free_pins_for(select.line)),
            None => Vec::new(),
        };
        let is_answering = self.wiring.circuit.chips.keys().any(|chip| trial.board.is_answering(chip));
        Some(Guess { score: trial.score(), bus, selects, is_answering })
    }

    /// Which of `pins` select frames on a bus, together with the pin of its own `select`.
    fn selects(&self, traffic: &Traffic<PinId>, bus: &[PinLink], select: PinLink, mut pins: Vec<PinId>) -> Vec<PinId> {
        let trial_with = |pin: PinId| traffic.trial(&relinked(bus, select.line, pin));
        // Any pin that happens to be low for a while has frames inside its low, too.
        let spans_frames = |pin: PinId| {
            self.lows(pin).any(|low| self.holds_clocks(pin, low) && self.edges_within(select.source, low) > 2)
        };
        let is_on_bus = |pin: PinId| bus.iter().any(|link| link.source == pin);
        pins.retain(|&pin| !is_on_bus(pin) && !spans_frames(pin) && trial_with(pin).score() >= FRAME_POINTS);
        pins.push(select.source);
        // A slave alone would stay dark, so a chip that is set up as this line's goes first.
        let is_as_fitted = |pin: PinId| {
            let board = trial_with(pin).board;
            let chip_pins = &self.wiring.circuit.lines[select.line].chip_pins;
            chip_pins
                .iter()
                .all(|&ChipPin { chip, .. }| board.chip(chip).core.clock() == board.chip(chip).fitting.clock)
        };
        let first_use = |pin: PinId| self.lows(pin).find(|&low| self.holds_clocks(pin, low));
        if pins.len() > 1 {
            pins.sort_by_cached_key(|&pin| (!is_as_fitted(pin), first_use(pin)));
        }
        pins
    }
}
