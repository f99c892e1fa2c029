//! Which chips a capture's traffic fits, on which channels. It needs no panel.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::mapping::{distinct, label};
use super::player::{Sample, mask_of};
use super::rehearsal::{Grade, Rehearsal, during, edges};
use super::traffic::{Assignment, Choice, Traffic};
use super::{Replay, running, sampling};
use crate::capture::{Capture, Levels};
use crate::chips::{BEST_KNOWN, Model};
use crate::engine::frame::Frame;
use crate::error::Result;
use crate::format::builtin::BUILT_IN;
use crate::protocol::latch::WORD_BITS;
use crate::protocol::{Bus, Role, Word};
use crate::recognise::names;
use crate::time::Time;
use crate::wiring::Wiring;

/// Less than half, since a host may pad every frame.
const LEAST_FIT: f64 = 0.45;
const MOST_CANDIDATES: usize = 4;

/// Chips that fit equally well, on the same channels. The facts are those of the first.
pub struct Candidate {
    pub models: Vec<&'static Model>,
    pub wiring: Arc<Wiring>,
    pub pairs: Assignment,
    /// It fits only with every line inverted.
    pub is_inverted: bool,
    /// It fits best without pulses shorter than this.
    pub deglitch: Option<Time>,
    /// The share of the frames that fit.
    pub fit: f64,
    pub merit: i64,
    /// The frames do what a display's do. Those of other devices can be valid by chance.
    pub is_convincing: bool,
    /// How many bits were set that its package has no pins for.
    unbonded: usize,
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
        let has_its_chain = |name: &&str| {
            Wiring::open(name.as_ref()).is_ok_and(|wiring| {
                wiring.circuit.chips[0].fitting.model == self.models[0]
                    && wiring.circuit.chain_of(0).len() == self.chain
            })
        };
        BUILT_IN
            .iter()
            .map(|panel| panel.name)
            .filter(|_| self.chain > 1)
            .find(has_its_chain)
            .unwrap_or(self.models[0].name)
    }

    /// `base`, with what this chip needs.
    pub fn replay(&self, base: &Replay, capture: &Capture) -> Replay {
        let pair = |&(line, channel): &(usize, usize)| {
            (self.wiring.circuit.lines[line].name.clone(), label(&capture.channels, channel).to_owned())
        };
        let mut replay =
            Replay { map: self.pairs.iter().map(pair).collect(), running: self.needs_running, ..base.clone() };
        replay.deglitch = self.deglitch.or(base.deglitch);
        if self.is_inverted {
            // Those that the user inverted fit as they were.
            let is_plain = |name: &&String| {
                !base
                    .reading
                    .invert
                    .iter()
                    .any(|given| [name, "all"].iter().any(|name| name.eq_ignore_ascii_case(given)))
            };
            let channels = replay.map.iter().map(|pair| &pair.1).filter(is_plain).cloned().collect();
            replay.reading.invert = if base.reading.invert.is_empty() { vec!["all".to_owned()] } else { channels };
        }
        replay
    }
}

fn bare(model: &Model) -> Result<Arc<Wiring>> {
    Wiring::open(model.name.as_ref()).map(Arc::new)
}

/// One for each signal.
pub fn all_channels(capture: &Capture) -> Vec<usize> {
    distinct((0..capture.channels.len()).collect(), &capture.channels)
}

/// The likeliest first, judged by the start of the capture.
pub fn identify(capture: &Capture, deglitch: Option<Time>) -> Result<Vec<Candidate>> {
    let (channels, any) = (all_channels(capture), bare(Model::any())?);
    let traffic = Traffic::sample(&any, capture, deglitch, &channels)?;
    let is_clear =
        |found: &[Candidate]| found.first().is_some_and(|best| best.is_convincing && best.fit > 0.95 && best.merit > 6);
    let merit = |found: &[Candidate]| found.first().map(|best| (best.is_convincing, best.merit));
    let mut found = candidates(capture, &traffic)?;
    if let Some(shortest) = ringing(&traffic, &channels).filter(|_| deglitch.is_none()) {
        let mut clean = candidates(capture, &Traffic::sample(&any, capture, Some(shortest), &channels)?)?;
        clean.iter_mut().for_each(|candidate| candidate.deglitch = Some(shortest));
        found = if merit(&clean) > merit(&found) { clean } else { found };
    }
    if !is_clear(&found) {
        let mut inverted = candidates(capture, &traffic.inverted(&channels))?;
        inverted.iter_mut().for_each(|candidate| candidate.is_inverted = true);
        found = if merit(&inverted) > merit(&found) { inverted } else { found };
    }
    Ok(found)
}

/// If the busiest channel has pulses far shorter than its usual ones, a width between the two.
fn ringing(traffic: &Traffic, channels: &[usize]) -> Option<Time> {
    let busiest = channels.iter().map(|&channel| traffic.edges(channel)).max_by_key(|edges| edges.len())?;
    // High and low pulses may differ a lot. Ringing can add a glitch to each, so the usual one is not the median.
    let usual = |skipped: usize| {
        let mut widths: Vec<u64> =
            busiest.windows(2).skip(skipped).step_by(2).map(|pair| (pair[1] - pair[0]).ns()).collect();
        widths.sort_unstable();
        Some((*widths.first()?, widths[widths.len() * 2 / 3]))
    };
    let [(low_least, low), (high_least, high)] = [usual(0)?, usual(1)?];
    let bound = low.min(high) / 4;
    (low_least.min(high_least) < bound / 2).then(|| Time::from_ns(bound))
}

fn candidates(capture: &Capture, traffic: &Traffic) -> Result<Vec<Candidate>> {
    let mut models: Vec<&'static Model> = Model::all().collect();
    let is_best_known = |model: &Model| model.names().any(|name| BEST_KNOWN.contains(&name));
    models.sort_by_key(|model| !is_best_known(model));
    // The search is slow, so like chips share one.
    let mut searches: Vec<(_, Vec<(Role, usize)>)> = Vec::new();
    let mut all: Vec<Candidate> = Vec::new();
    for model in models {
        let (wiring, kind) = (bare(model)?, (model.bus(), model.most_addresses()));
        let traffic = traffic.on(&wiring);
        if searches.iter().all(|search| search.0 != kind) {
            searches.push((kind, search(capture, &traffic, &wiring)));
        }
        let roles = searches.iter().filter(|search| search.0 == kind).flat_map(|search| &search.1);
        let pairs = roles.filter_map(|&(role, channel)| Some((wiring.circuit.chips[0].line(role)?, channel))).collect();
        let candidate = assess(capture, &traffic, wiring, pairs);
        all.extend(candidate.filter(|candidate| candidate.merit > 0 && candidate.fit >= LEAST_FIT));
    }
    all.sort_by_key(|candidate| (!candidate.is_convincing, -candidate.merit, candidate.unbonded));
    let mut groups: Vec<Candidate> = Vec::new();
    for candidate in all {
        let likeness = |of: &Candidate| (of.merit, of.pairs.iter().map(|pair| pair.1).collect::<Vec<_>>());
        match groups.iter_mut().find(|group| likeness(group) == likeness(&candidate)) {
            Some(group) if group.unbonded == candidate.unbonded => group.models.extend(candidate.models),
            Some(_) => {}
            None => groups.push(candidate),
        }
    }
    let (merit, fit) = groups.first().map_or((0, 0.0), |best| (best.merit, best.fit));
    let is_any_convincing = groups.iter().any(|group| group.is_convincing);
    groups
        .retain(|group| group.is_convincing == is_any_convincing && group.merit * 3 >= merit && group.fit >= fit - 0.1);
    groups.truncate(MOST_CANDIDATES);
    Ok(groups)
}

/// The channels that make most sense for a bare chip's pins. Their names only break a tie.
fn search(capture: &Capture, traffic: &Traffic, wiring: &Wiring) -> Vec<(Role, usize)> {
    let lines = &wiring.circuit.lines;
    let choice = |line: usize| match lines[line].role {
        Role::Select | Role::Clock | Role::Data => Some(Choice { line, named: Vec::new(), needed: true }),
        Role::ReadClock => Some(Choice { line, named: Vec::new(), needed: false }),
        _ => None,
    };
    let choices: Vec<Choice> = (0..lines.len()).filter_map(choice).collect();
    let is_unnamed = |&&(line, channel): &&(usize, usize)| {
        names::fit(&capture.channels[channel].name, &lines[line].name, lines[line].role).is_none()
    };
    let best = traffic.best_assignments(&[], &choices, &all_channels(capture));
    let found = best.into_iter().min_by_key(|pairs| pairs.iter().filter(is_unnamed).count()).unwrap_or_default();
    found.into_iter().map(|(line, channel)| (lines[line].role, channel)).collect()
}

fn assess(capture: &Capture, traffic: &Traffic, wiring: Arc<Wiring>, pairs: Assignment) -> Option<Candidate> {
    let (rehearsal, samples) = (!pairs.is_empty()).then(|| traffic.rehearse(&pairs))?;
    let chip = rehearsal.board.chip(0);
    let (model, lines) = (chip.fitting.model, pairs.iter().map(|pair| pair.0).collect::<Vec<_>>());
    let clocks = mask_of(&lines, |line| wiring.circuit.lines[line].role == Role::Clock);
    let is_bonded = |address: usize, bit: u8| {
        let place = |commons: u8| model.locate(model.cell_at(address as u8, bit, commons), commons);
        address >= model.most_addresses() || model.commons_choices().any(|commons| place(commons).is_some())
    };
    let mut set: BTreeMap<usize, u8> = BTreeMap::new();
    rehearsal.writes(0).into_iter().for_each(|(address, value)| *set.entry(address).or_default() |= value);
    let bits = set
        .iter()
        .flat_map(|(&address, &value)| (0..8).filter(move |bit| value >> bit & 1 == 1).map(move |bit| (address, bit)));
    Some(Candidate {
        models: vec![model],
        is_inverted: false,
        deglitch: None,
        fit: rehearsal.fit(),
        merit: rehearsal.merit(),
        is_convincing: is_convincing(&rehearsal),
        unbonded: bits.filter(|&(address, bit)| !is_bonded(address, bit)).count(),
        mode: mode(&rehearsal),
        chain: if model.bus().is_latched() { chain(&rehearsal, &samples, clocks) } else { 1 },
        refresh: refresh(&rehearsal),
        sample_period: sampling::period(capture.timing, &samples, clocks),
        needs_running: !switches_on(&rehearsal),
        other_selects: other_selects(traffic, &rehearsal, &pairs, &all_channels(capture)),
        wiring,
        pairs,
    })
}

fn is_convincing(rehearsal: &Rehearsal) -> bool {
    let chip = rehearsal.board.chip(0);
    let (model, bus) = (chip.fitting.model, chip.fitting.model.bus());
    let good = || rehearsal.frames.iter().filter(|graded| graded.1 != Grade::Bad).map(|graded| &*graded.0.words);
    let is_meant =
        |word: &&Word| matches!(word, Word::Command(code) if !bus.reads_keys(*code) && !chip.core.ignores(*code));
    let commands = good().flatten().filter(is_meant).collect::<HashSet<_>>().len();
    let mut writes: BTreeMap<usize, usize> = BTreeMap::new();
    for words in good() {
        if let [Word::Address(first), data @ ..] = words {
            let written = data.iter().filter(|word| matches!(word, Word::Write(_))).count();
            let addresses = (usize::from(*first)..model.most_addresses()).take(written);
            addresses.for_each(|address| *writes.entry(address).or_default() += 1);
        }
    }
    let is_set_up = switches_on(rehearsal) && commands > 1;
    match bus {
        // Half of all words are valid, so it takes a set-up, or every digit being written alike.
        Bus::Latched { .. } => {
            let busiest = writes.values().copied().max().unwrap_or(0);
            let refreshed = writes.values().filter(|&&count| count * 2 > busiest).count();
            rehearsal.fit() > 0.8
                && ((is_set_up && commands > 2 && writes.len() > 1) || (refreshed >= 4 && rehearsal.fit() > 0.98))
        }
        // Few other frames have these IDs and these odd lengths.
        Bus::Holtek { .. } => {
            is_set_up
                || (writes.len() > 1 && good().count() > 1 && rehearsal.fit() > 0.9)
                || (commands > 0 && writes.len() > 3)
        }
        _ => {
            rehearsal.fit() > 0.7
                && !writes.is_empty()
                && (commands > 0 || rehearsal.fit() > 0.98)
                && commands + writes.len() > 2
        }
    }
}

/// Whether the commands alone make a whole set-up.
fn switches_on(rehearsal: &Rehearsal) -> bool {
    let mut core = rehearsal.board.chip(0).fitting.model.specimen();
    let is_on_after = |code| {
        core.command(code, Time::ZERO);
        core.is_on()
    };
    rehearsal.commands(0).into_iter().any(is_on_after)
}

fn mode(rehearsal: &Rehearsal) -> Option<String> {
    let chip = rehearsal.board.chip(0);
    let (model, modes) = (chip.fitting.model, &chip.fitting.model.family.modes);
    let mut core = model.specimen();
    let is_stated = chip.core.mode() != core.mode() || rehearsal.commands(0).contains(&(modes.command)(core.mode()));
    if is_stated || modes.commons.len() == 1 {
        return Some((modes.describe)(chip.core.mode()));
    }
    let before = core.mode();
    running::implied(rehearsal, 0).into_iter().for_each(|code| _ = core.command(code, Time::ZERO));
    (core.mode() != before).then(|| format!("{} commons, judging by the addresses", core.mode().commons))
}

fn median<T: Ord + Copy>(mut values: Vec<T>) -> Option<T> {
    values.sort_unstable();
    values.get(values.len() / 2).copied()
}

/// The words in a usual frame.
fn chain(rehearsal: &Rehearsal, samples: &[Sample], clocks: Levels) -> usize {
    let rises = |(frame, _): &(Frame, Grade)| edges(during(samples, frame), clocks).filter(|edge| edge.1).count();
    (median(rehearsal.frames.iter().map(rises).collect()).unwrap_or(0) / usize::from(WORD_BITS)).max(1)
}

fn refresh(rehearsal: &Rehearsal) -> Option<Time> {
    let mut starts: BTreeMap<u8, Vec<Time>> = BTreeMap::new();
    for (frame, _) in &rehearsal.frames {
        if let [Word::Address(address), Word::Write(_), ..] = *frame.words {
            starts.entry(address).or_default().push(frame.start);
        }
    }
    let busiest = starts.into_values().max_by_key(Vec::len).filter(|starts| starts.len() > 2)?;
    median(busiest.windows(2).map(|pair| pair[1] - pair[0]).collect()).filter(|&gap| gap > Time::ZERO)
}

/// The channels that give sound frames in place of a select line, at times when those in use give none.
/// On a bus without one, a data line does the selecting.
pub fn other_selects(traffic: &Traffic, in_use: &Rehearsal, pairs: &Assignment, channels: &[usize]) -> Vec<usize> {
    let circuit = &in_use.board.wiring().circuit;
    let role = circuit.chips[0].fitting.model.bus().selecting_role();
    let Some(place) = pairs.iter().position(|pair| circuit.lines[pair.0].role == role) else { return Vec::new() };
    let is_apart = |frame: &Frame| {
        let next = in_use.frames.partition_point(|used| used.0.end <= frame.start);
        in_use.frames.get(next).is_none_or(|used| used.0.start >= frame.end)
    };
    let selects_frames = |channel: &usize| {
        let mut trial = pairs.clone();
        trial[place].1 = *channel;
        let mut rehearsal = traffic.rehearse(&trial).0;
        let taps = &circuit.lines[trial[place].0].taps;
        rehearsal.frames.retain(|(frame, _)| taps.iter().any(|tap| tap.0 == usize::from(frame.chip)));
        let own = rehearsal.telling().filter(|(frame, grade)| *grade != Grade::Bad && is_apart(frame)).count();
        own * 2 > rehearsal.telling().count()
    };
    let is_spare = |channel: &usize| traffic.edges(*channel).len() > 1 && pairs.iter().all(|pair| pair.1 != *channel);
    channels.iter().copied().filter(is_spare).filter(selects_frames).collect()
}
