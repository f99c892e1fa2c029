//! Which channel is which line of a panel: as the user says, else by name, else from the traffic.

use std::path::Path;
use std::sync::Arc;

use super::channels::{described, distinct, example, pairs};
use super::identify::{identify, instead_of};
use super::names::{self, Fit};
use super::search::{self, Choice};
use super::traffic::{Assignment, Link, Traffic, sources_of};
use crate::capture::{Capture, Channel, Timing};
use crate::error::{Error, Result, listed, unknown};
use crate::format::same_name;
use crate::notice::{Cure, Notice, Phrase, Setting, phrase};
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::{LineId, Wiring};

/// Of assignments that score alike: how many are compared frame by frame, and how many an error offers.
const MOST_COMPARED: usize = 200;
const MOST_OFFERED: usize = 4;

pub struct Mapping {
    /// Each line that the capture has.
    pub links: Assignment,
    /// What was assumed, if anything was.
    pub note: Option<Notice>,
}

pub struct ChannelFinder<'a> {
    pub wiring: &'a Arc<Wiring>,
    pub capture: &'a Capture,
    /// The capture's, for errors.
    pub path: &'a Path,
    pub deglitch: Option<Time>,
}

/// What the user said of a line: its channel, or that it was not captured.
type Stated = Link<Option<usize>>;

impl ChannelFinder<'_> {
    /// `map` has lines, each with the channel that the user gave it.
    pub fn find(&self, map: &[(String, String)]) -> Result<Mapping> {
        let channels = &self.capture.channels;
        let stated = self.stated(map)?;
        let known: Assignment =
            stated.iter().filter_map(|link| Some(Link { line: link.line, source: link.source? })).collect();
        let is_free =
            |&channel: &usize| known.iter().all(|link| channels[link.source].signal != channels[channel].signal);
        let free: Vec<usize> = (0..channels.len()).filter(is_free).collect();
        let choices = self.choices(&stated, &free);

        if let Some(named) = self.settled_by_names(&choices) {
            let is_inexact = named.iter().any(|link| self.name_fit(link.line, link.source) != Some(Fit::Exact));
            let matched = self.setting(&named).without_label();
            let note = is_inexact.then(|| Notice::note(phrase!("channels matched by name: {}", matched)));
            return Ok(Mapping { links: [known, named].concat(), note });
        }
        let found = self.found_from_traffic(&known, &choices, &free)?;
        let note = Notice::note(phrase!("channels found from the traffic: {}", self.setting(&found).without_label()));
        Ok(Mapping { links: [known, found].concat(), note: Some(note) })
    }

    fn setting(&self, links: &[Link]) -> Cure {
        Setting::Channels.each(pairs(self.wiring, &self.capture.channels, links))
    }

    fn name_fit(&self, line: LineId, channel: usize) -> Option<Fit> {
        let line = &self.wiring.circuit.lines[line];
        // A list of bytes has only a bus, and the names of its channels are vpanel's own.
        if line.role.is_direct() && self.capture.timing == Timing::MadeUp {
            return None;
        }
        names::fit(&self.capture.channels[channel].name, &line.name, line.role)
    }

    fn stated(&self, map: &[(String, String)]) -> Result<Vec<Stated>> {
        let mut stated: Vec<Stated> = Vec::new();
        for (pin, name) in map {
            let wrong =
                |cause: String| Error::new(phrase!("{}: {cause}", Setting::Channels.example(format!("{pin}={name}"))));
            let line = names::stated_line(self.wiring, pin).map_err(wrong)?;
            let source = stated_channel(&self.capture.channels, name).map_err(wrong)?;
            if stated.iter().any(|link| link.line == line) {
                return Err(wrong(format!("{pin} is mapped twice")));
            }
            stated.push(Link { line, source });
        }
        Ok(stated)
    }

    /// Each line that is left open, with the `free` channels whose names fit no other line better.
    fn choices(&self, stated: &[Stated], free: &[usize]) -> Vec<Choice> {
        let channels = &self.capture.channels;
        let lines = &self.wiring.circuit.lines;
        let best_fit = |channel: usize| lines.keys().filter_map(|line| self.name_fit(line, channel)).min();
        let best_fits: Vec<Option<Fit>> = (0..channels.len()).map(best_fit).collect();
        let mut choices = Vec::new();
        for (line, role) in lines.keys().zip(lines.iter().map(|line| line.role)) {
            // These are the chip's to drive, so a capture of them adds nothing.
            let is_output = matches!(role, Role::Irq | Role::ChainOut);
            if is_output || stated.iter().any(|link| link.line == line) {
                continue;
            }
            let fits_best =
                |&channel: &usize| best_fits[channel].is_some() && self.name_fit(line, channel) == best_fits[channel];
            let mut named: Vec<usize> = free.iter().copied().filter(fits_best).collect();
            named.sort_by_key(|&channel| (best_fits[channel], channels[channel].path.len()));
            choices.push(Choice { line, preferred: distinct(channels, named), is_needed: search::is_needed(role) });
        }
        choices
    }

    /// Nothing if the names leave any doubt.
    fn settled_by_names(&self, choices: &[Choice]) -> Option<Assignment> {
        let mut links = Vec::new();
        for choice in choices {
            match *choice.preferred.as_slice() {
                [source] => links.push(Link { line: choice.line, source }),
                // With no chip to try them on, the best name must do.
                [source, ..] if self.wiring.circuit.chips.is_empty() => links.push(Link { line: choice.line, source }),
                [] if !choice.is_needed => {}
                _ => return None,
            }
        }
        let shares_no_signal = distinct(&self.capture.channels, sources_of(&links)).len() == links.len();
        shares_no_signal.then_some(links)
    }

    fn found_from_traffic(&self, known: &[Link], choices: &[Choice], free: &[usize]) -> Result<Assignment> {
        let named: Vec<usize> = choices.iter().flat_map(|choice| choice.preferred.iter().copied()).collect();
        let spare = distinct(&self.capture.channels, free.iter().copied().filter(|channel| !named.contains(channel)));
        let wanted = [sources_of(known), named, spare.clone()].concat();
        let traffic = Traffic::sample(self.wiring, self.capture, self.deglitch, &wanted)?;
        let rehearse = |found: &[Link]| traffic.rehearse(&[known, found].concat());

        let best = search::best_assignments(&traffic, known, choices, &spare);
        let Some((first, others)) = best.split_first() else {
            return Err(self.error(self.nothing_fits(choices), 0.0));
        };
        // A simulator dumps one wire at several places, each with its own delay.
        let frames = |found: &[Link]| -> Vec<_> {
            rehearse(found).frames.into_iter().map(|graded| (graded.frame.chip, graded.frame.words)).collect()
        };
        if others.len() < MOST_COMPARED && others.iter().all(|other| frames(other) == frames(first)) {
            return Ok(first.clone());
        }
        Err(self.error(self.several_fit(&best), rehearse(first).fit()))
    }

    fn nothing_fits(&self, choices: &[Choice]) -> Phrase {
        let unsettled = choices.iter().filter(|choice| choice.is_needed && choice.preferred.len() != 1);
        let pins: Vec<&str> = unsettled.map(|choice| self.wiring.circuit.lines[choice.line].name.as_str()).collect();
        let examples: Vec<String> = pins.iter().map(|pin| format!("{pin}=CHANNEL")).collect();
        let pins = listed(&pins, "and");
        let channels = described(&self.capture.channels);
        phrase!(
            "neither the names nor the traffic show which channel is {pins}.\n{channels}\n\
             Check the panel, then say which with {} (or `none` for a pin that was not captured). \
             `vpanel identify` tells which chips the traffic fits.",
            example(&examples)
        )
    }

    fn several_fit(&self, assignments: &[Assignment]) -> Phrase {
        let channels = described(&self.capture.channels);
        let mut message = phrase!(
            "the traffic fits several assignments of channels to pins, so it is ambiguous.\n{channels}\n\
             Add the right one, such as:"
        );
        for links in assignments.iter().take(MOST_OFFERED) {
            message.push(phrase!("\n  {}", self.setting(links).without_label()));
        }
        message
    }

    /// Channels that cannot be found are often those of another chip. The panel's own fits by `own_fit` at best.
    fn error(&self, mut message: Phrase, own_fit: f64) -> Error {
        // Damage to the file is not what this error is about.
        let candidates = identify(self.capture, self.deglitch).unwrap_or_default();
        if let Some(own) = self.wiring.circuit.first_model()
            && let Some(other) = instead_of(&candidates, own, own_fit)
        {
            message.push(format!("\n{}", other.advice()));
        }
        Error::in_file(self.path, message)
    }
}

/// The channel that the user means by a path or a name, unless that is `none`.
fn stated_channel(channels: &[Channel], name: &str) -> Result<Option<usize>, String> {
    let called = |text_of: fn(&Channel) -> &str| {
        distinct(channels, (0..channels.len()).filter(|&channel| same_name(text_of(&channels[channel]), name.trim())))
    };
    let by_path = called(|channel| &channel.path);
    let found = if by_path.is_empty() { called(|channel| &channel.name) } else { by_path };
    match found.as_slice() {
        [] if name.eq_ignore_ascii_case("none") => Ok(None),
        [] => {
            let cause = unknown("channel", name, channels.iter().map(|channel| &channel.name));
            Err(format!("{cause}\n{}", described(channels)))
        }
        &[channel] => Ok(Some(channel)),
        several => {
            let paths: Vec<&str> = several.iter().map(|&channel| channels[channel].path.as_str()).collect();
            Err(format!("several channels have that name: {}", listed(&paths, "and")))
        }
    }
}
