//! After a replay: whether the capture was for these chips, on these channels, and for no others.

use std::cmp::Reverse;

use crate::capture::Capture;
use crate::chips::{CommandFault, Fault, Model};
use crate::engine::Board;
use crate::engine::cause::Cause;
use crate::error::{Result, listed};
use crate::notice::{Notice, Phrase, Setting, phrase};
use crate::protocol::Role;
use crate::recognise::channels::{
    all_distinct, all_inverted_after, example, has_inverted, inverted_after, label, pairs,
};
use crate::recognise::identify::{Candidate, identify, instead_of};
use crate::recognise::rehearsal::Rehearsal;
use crate::recognise::selects::other_selects;
use crate::recognise::traffic::{Link, Traffic, sources_of};
use crate::recognise::{buses, codes, judge};
use crate::time::Time;
use crate::wiring::ChipId;

/// A cause for each code that garbled frames get.
const SIGNS_OF_GARBLING: [Cause; 7] = [
    Cause::Chip(Fault::Command(CommandFault::Unknown, 0)),
    Cause::Chip(Fault::Command(CommandFault::TestMode, 0)),
    Cause::Chip(Fault::Stray(0)),
    Cause::Chip(Fault::OutOfRange(0)),
    Cause::Truncated { leftover: 0, clocks: 0, wasted: false },
    Cause::NoAck,
    Cause::NinthClocks,
];
const UNWIRED_WRITE: Cause = Cause::Unwired { address: 0, bit: 0, count: 0 };

const ALL_BUS_LINES: &[Role] = &[Role::Select, Role::Clock, Role::Data];
/// The lines that may be inverted together. An earlier set wins a tie, since a clock inverted alone often fits too.
const INVERSIONS: [&[Role]; 7] = [
    ALL_BUS_LINES,
    &[Role::Select],
    &[Role::Clock],
    &[Role::Data],
    &[Role::Select, Role::Clock],
    &[Role::Select, Role::Data],
    &[Role::Clock, Role::Data],
];

/// Whether a board has had a fault with the code of any of `causes`.
pub fn has_fault_like(board: &Board, causes: &[Cause]) -> bool {
    board.faults(false).iter().any(|fault| causes.iter().any(|cause| fault.has_code(cause.code())))
}

pub struct Audit<'a> {
    pub capture: &'a Capture,
    pub deglitch: Option<Time>,
    pub links: &'a [Link],
    pub board: &'a Board,
    pub has_taken_words: bool,
}

/// Why the frames make little or no sense.
struct Misfit {
    code: &'static str,
    message: Phrase,
}

struct Inversion {
    fit: f64,
    merit: i64,
    /// The whole Invert setting.
    channels: Vec<String>,
}

impl Audit<'_> {
    pub fn diagnostics(&self) -> Result<Vec<Notice>> {
        if self.board.wiring().circuit.chips.is_empty() {
            return Ok(Vec::new());
        }
        let is_garbled = !self.has_taken_words || has_fault_like(self.board, &SIGNS_OF_GARBLING);
        let has_unwired_bits = self.first_time_of(&[UNWIRED_WRITE]).is_some();
        let channels = &self.capture.channels;
        let distinct = all_distinct(channels);
        if !is_garbled && !has_unwired_bits && distinct.len() <= self.links.len() {
            return Ok(Vec::new());
        }
        let is_spare =
            |&channel: &usize| self.links.iter().all(|link| channels[link.source].signal != channels[channel].signal);
        let spare: Vec<usize> = distinct.into_iter().filter(is_spare).collect();
        let wanted = [sources_of(self.links), spare.clone()].concat();
        let traffic = Traffic::sample(self.board.wiring(), self.capture, self.deglitch, &wanted)?;
        let Some(first_edge) = wanted.iter().filter_map(|&channel| traffic.edges(channel).first().copied()).min()
        else {
            let message = "No channel of the capture ever changes. Check the probes and their ground, and the trigger.";
            return Ok(vec![Notice::warning(message).diagnosed(codes::NO_TRAFFIC, 1, Time::ZERO)]);
        };

        let in_use = traffic.rehearse(self.links);
        let has_faulty_frames = is_garbled && in_use.fit() < 1.0;
        let lacks_pins = has_unwired_bits && in_use.unbonded_bits() > 0;
        // Identifying is slow, so it is done only if another chip could be any better.
        let candidates =
            if has_faulty_frames || lacks_pins { identify(self.capture, self.deglitch)? } else { Vec::new() };
        let mut diagnostics = Vec::new();
        if has_faulty_frames && let Some(Misfit { code, message }) = self.misfit(&traffic, &candidates, in_use.fit()) {
            diagnostics.push(Notice::warning(message).diagnosed(code, 1, first_edge));
        } else if let Some(best) = candidates.first() {
            diagnostics.extend(self.close_relative(best, &in_use));
        }
        diagnostics.extend(self.other_chips(&other_selects(&traffic, &in_use, self.links, &spare), &traffic));
        Ok(diagnostics)
    }

    fn model(&self) -> &'static Model {
        self.board.chip(ChipId::FIRST).fitting.model
    }

    fn other_chips(&self, selects: &[usize], traffic: &Traffic) -> Option<Notice> {
        let &first = selects.first()?;
        let pin = self.model().pin_name(buses::selecting_role(self.model().bus()));
        let lines = &self.board.wiring().circuit.lines;
        let line = lines.iter().find(|line| line.name.starts_with(pin)).map_or(pin, |line| &line.name);
        let cure = Setting::Channels.each([format!("{line}={}", label(&self.capture.channels, first))]);
        let names: Vec<&str> = selects.iter().map(|&channel| label(&self.capture.channels, channel)).collect();
        let names = listed(&names, "and");
        let verb = if selects.len() == 1 { "selects" } else { "select" };
        let message = phrase!("{names} {verb} valid frames too, which are not shown. To see that chip, add {}.", cure);
        Some(Notice::note(message).diagnosed(codes::OTHER_CHIP, 1, traffic.edges(first)[0]))
    }

    fn shares_a_channel(&self, other: &Candidate) -> bool {
        other.links.iter().any(|link| sources_of(self.links).contains(&link.source))
    }

    /// Names a chip that fits only a little better. That proves nothing, since a host may be careless.
    fn close_relative(&self, best: &Candidate, in_use: &Rehearsal) -> Option<Notice> {
        let is_other_chip = best.is_convincing && !best.models.contains(&self.model());
        if !is_other_chip || best.is_inverted || !self.shares_a_channel(best) {
            return None;
        }
        let chip = self.model().name;
        let (sign, first) = if best.fit > in_use.fit()
            && let Some(first) = self.first_time_of(&SIGNS_OF_GARBLING)
        {
            (format!("has frames that the {chip} finds fault with"), first)
        } else if best.unbonded_bits < in_use.unbonded_bits() {
            let first = self.first_time_of(&[UNWIRED_WRITE])?;
            (format!("sets bits for which the {chip} has no pins, as a lamp test may"), first)
        } else {
            return None;
        };
        let relative = best.models[0].name;
        let message = format!(
            "The capture {sign}. Its frames fit the {relative}; if the display looks wrong, choose a panel that has \
             that chip."
        );
        Some(Notice::note(message).diagnosed(codes::CLOSE_RELATIVE, 1, first))
    }

    /// When the board first had a fault with the code of any of `causes`.
    fn first_time_of(&self, causes: &[Cause]) -> Option<Time> {
        let faults = self.board.faults(true);
        let fault = faults.iter().find(|fault| causes.iter().any(|cause| fault.has_code(cause.code())))?;
        Some(fault.tally?.first)
    }

    /// `fit` is that of the chips and the channels in use.
    fn misfit(&self, traffic: &Traffic, candidates: &[Candidate], fit: f64) -> Option<Misfit> {
        if !judge::outclasses(1.0, fit) {
            return None;
        }
        // A capture may hold a second device, which is no reason to doubt a chip that fits tolerably.
        let is_in_its_place = |other: &&Candidate| {
            self.shares_a_channel(other) || !self.has_taken_words || judge::is_worth_advising(other.fit, fit)
        };
        let other_chip = instead_of(candidates, self.model(), fit).filter(is_in_its_place);
        if let Some(other) = other_chip.filter(|other| !other.is_inverted) {
            return Some(self.wrong_chip(other, fit));
        }

        let is_better = |best: &&Candidate| {
            best.is_convincing && (judge::is_worth_advising(best.fit, fit) || !self.has_taken_words)
        };
        let best = other_chip.or(candidates.first().filter(is_better));
        let only_rings = best.is_some_and(|best| best.deglitch.is_some() && best.models.contains(&self.model()));
        if self.has_taken_words && only_rings {
            // Ringing has a note of its own.
            return None;
        }
        let inversion = self.best_inversion(traffic).filter(|inversion| judge::is_worth_advising(inversion.fit, fit));
        let advice = if let Some(inversion) = inversion {
            self.advice_on_inverting(inversion.channels)
        } else if let Some(best) = best {
            self.advice_on_channels(best)
        } else if self.has_taken_words {
            return None;
        } else {
            phrase!(
                "No chip that vpanel models fits it either. Check the probes, {} and {}.",
                Setting::Channels,
                Setting::Invert
            )
        };
        Some(self.no_traffic(advice))
    }

    fn wrong_chip(&self, other: &Candidate, fit: f64) -> Misfit {
        if !self.has_taken_words {
            return self.no_traffic(other.advice().into());
        }
        let percent = (fit * 100.0).round();
        let message = format!("The capture fits the {} by only {percent}%. {}", self.model().name, other.advice());
        Misfit { code: codes::WRONG_CHIP, message: message.into() }
    }

    fn no_traffic(&self, advice: Phrase) -> Misfit {
        let chip = self.model().name;
        let taken = if self.has_taken_words { "little that makes sense" } else { "no command or data" };
        let message = phrase!("The capture's lines move, but the {chip} took {taken}. {}", advice);
        Misfit { code: codes::NO_TRAFFIC, message }
    }

    fn advice_on_inverting(&self, channels: Vec<String>) -> Phrase {
        if channels.is_empty() {
            return phrase!("The frames make sense as they were captured: leave out {}.", Setting::Invert.off());
        }
        let cure = Setting::Invert.each(channels);
        if has_inverted(self.capture) {
            phrase!("The frames make sense with other lines inverted: use {} instead.", cure)
        } else {
            phrase!("The frames make sense with lines inverted, as behind a transistor: add {}.", cure)
        }
    }

    fn advice_on_channels(&self, best: &Candidate) -> Phrase {
        let pairs = pairs(&best.wiring, &self.capture.channels, &best.links);
        // They name a bare chip's pins, which this panel may not have.
        let is_on_panel = |link: &Link| self.board.wiring().line(&best.wiring.circuit.lines[link.line].name).is_ok();
        let is_cure = best.models.contains(&self.model()) && best.links.iter().all(is_on_panel);
        let mut settings = if is_cure { Setting::Channels.each(pairs).into() } else { example(&pairs) };
        if best.is_inverted {
            let inverted = all_inverted_after(self.capture, &sources_of(&best.links));
            settings.push(if inverted.is_empty() {
                phrase!(" without {}", Setting::Invert.off())
            } else {
                phrase!("{}{}", Phrase::either(" ", " with "), Setting::Invert.each(inverted))
            });
        }
        let chip = best.models[0].name;
        phrase!("Its frames fit the {chip} on {}.", settings)
    }

    fn best_inversion(&self, traffic: &Traffic) -> Option<Inversion> {
        let in_use = sources_of(self.links);
        let try_inverting = |roles: &[Role]| {
            // The traffic has the user's own inversions in it.
            let needs_swap = |link: &&Link| {
                let role = traffic.role(link.line);
                !role.is_direct() && roles.contains(&role) != self.capture.is_inverted(link.source)
            };
            let swapped: Vec<usize> = self.links.iter().filter(needs_swap).map(|link| link.source).collect();
            let channels = if roles == ALL_BUS_LINES && !has_inverted(self.capture) {
                all_inverted_after(self.capture, &in_use)
            } else {
                inverted_after(self.capture, &in_use, &swapped)
            };
            let rehearsal = traffic.inverted(&swapped).rehearse(self.links);
            Inversion { fit: rehearsal.fit(), merit: rehearsal.merit(), channels }
        };
        let mut choices = INVERSIONS.to_vec();
        if has_inverted(self.capture) {
            choices.insert(0, &[]);
        }
        choices.into_iter().map(try_inverting).min_by_key(|inversion| Reverse(inversion.merit))
    }
}
