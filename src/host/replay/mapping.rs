//! Which channel is which pin: as the user says, else by name, else from the traffic.

use std::sync::Arc;

use super::Replay;
use super::traffic::{Assignment, Choice, Traffic};
use crate::capture::{Capture, Channel};
use crate::error::{Error, Result, listed, shell_quoted, unknown};
use crate::format::same_name;
use crate::protocol::Role;
use crate::recognise::names::{self, Fit};
use crate::wiring::Wiring;

const MOST_LISTED: usize = 32;
const MOST_COMPARED: usize = 200;

pub struct Mapping {
    /// Each line that the capture has, and its channel.
    pub pairs: Vec<(usize, usize)>,
    /// What was assumed, if anything was.
    pub remark: Option<String>,
}

pub fn find(wiring: &Arc<Wiring>, capture: &Capture, replay: &Replay) -> Result<Mapping> {
    let (lines, channels) = (&wiring.circuit.lines, &capture.channels);
    let stated = stated(wiring, channels, replay)?;
    let signal_taken = |channel: usize| {
        stated.iter().any(|(_, other)| other.is_some_and(|other| channels[other].signal == channels[channel].signal))
    };
    let fit = |line: usize, channel: usize| names::fit(&channels[channel].name, &lines[line].name, lines[line].role);
    let best_fits: Vec<Option<Fit>> =
        (0..channels.len()).map(|channel| (0..lines.len()).filter_map(|line| fit(line, channel)).min()).collect();

    // These are the chip's to drive, so a capture of them adds nothing.
    let is_output = |line: usize| matches!(lines[line].role, Role::Irq | Role::ChainOut);
    let open = (0..lines.len()).filter(|&line| !is_output(line) && stated.iter().all(|pair| pair.0 != line));
    let choices = open.map(|line| {
        let mut named: Vec<usize> =
            (0..channels.len()).filter(|&channel| !signal_taken(channel) && fit(line, channel).is_some()).collect();
        named.retain(|&channel| fit(line, channel) == best_fits[channel]);
        named.sort_by_key(|&channel| (best_fits[channel], channels[channel].path.len()));
        Choice {
            line,
            named: distinct(named, channels),
            needed: matches!(lines[line].role, Role::Select | Role::Clock | Role::Data),
        }
    });
    let choices: Vec<Choice> = choices.collect();
    let mut pairs: Vec<(usize, usize)> = stated.iter().filter_map(|&(line, channel)| Some((line, channel?))).collect();
    let spare =
        |channel: &usize| !signal_taken(*channel) && choices.iter().all(|choice| !choice.named.contains(channel));
    let spare = distinct((0..channels.len()).filter(spare).collect(), channels);

    let by_name: Vec<(usize, usize)> =
        choices.iter().filter_map(|choice| Some((choice.line, *choice.named.first()?))).collect();
    let names_settle =
        choices.iter().all(|choice| choice.named.len() == 1 || (choice.named.is_empty() && !choice.needed))
            && distinct(by_name.iter().map(|pair| pair.1).collect(), channels).len() == by_name.len();
    let describe = |pairs: &[(usize, usize)]| flags(wiring, channels, pairs);
    if names_settle {
        let inexact = by_name.iter().any(|&(line, channel)| fit(line, channel) != Some(Fit::Exact));
        let remark = inexact.then(|| format!("note: channels matched by name: {}", describe(&by_name)));
        pairs.extend(by_name);
        return Ok(Mapping { pairs, remark });
    }

    let named = choices.iter().flat_map(|choice| &choice.named);
    let wanted: Vec<usize> = pairs.iter().map(|pair| &pair.1).chain(named).chain(&spare).copied().collect();
    let traffic = Traffic::sample(wiring, capture, replay.deglitch, &wanted)?;
    let mut best = traffic.best_assignments(&pairs, &choices, &spare);
    // A simulator dumps one wire at several places, each with its own delay.
    let words = |found: &Assignment| {
        let frames = traffic.rehearse(&[pairs.as_slice(), found].concat()).0.frames;
        frames.into_iter().map(|(frame, _)| (frame.chip, frame.words)).collect::<Vec<_>>()
    };
    if let [first, others @ ..] = best.as_slice()
        && (1..MOST_COMPARED).contains(&others.len())
        && others.iter().all(|other| words(other) == words(first))
    {
        best.truncate(1);
    }
    match best.as_slice() {
        [found] => {
            let remark = Some(format!("note: channels found from the traffic: {}", describe(found)));
            Ok(Mapping { pairs: [pairs.as_slice(), found].concat(), remark })
        }
        [] => {
            let unnamed = choices.iter().filter(|choice| choice.needed && choice.named.len() != 1);
            let pins: Vec<&str> = unnamed.map(|choice| lines[choice.line].name.as_str()).collect();
            let flags: Vec<String> = pins.iter().map(|pin| format!("--map {pin}=CHANNEL")).collect();
            let cause = format!("neither the names nor the traffic show which channel is {}", listed(&pins, "and"));
            let advice = format!(
                "Check the panel, then say which with {} (or `none` for a pin that was not captured). \
                 `vpanel identify` tells which chips the traffic fits.",
                flags.join(" ")
            );
            Err(Error::in_file(&replay.path, format_args!("{cause}.\n{}\n{advice}", channel_list(channels))))
        }
        several => {
            let options: Vec<String> = several.iter().take(4).map(|pairs| format!("  {}", describe(pairs))).collect();
            let cause = "the traffic fits several assignments of channels to pins, so it is ambiguous";
            Err(Error::in_file(
                &replay.path,
                format_args!(
                    "{cause}.\n{}\nAdd the right one, such as:\n{}",
                    channel_list(channels),
                    options.join("\n")
                ),
            ))
        }
    }
}

/// As they are typed.
pub fn flags(wiring: &Wiring, channels: &[Channel], pairs: &[(usize, usize)]) -> String {
    let flags = pairs.iter().map(|&(line, channel)| {
        format!("--map {}", shell_quoted(&format!("{}={}", wiring.circuit.lines[line].name, label(channels, channel))))
    });
    flags.collect::<Vec<_>>().join(" ")
}

/// The lines that `--map` names, each with its channel unless that is `none`.
fn stated(wiring: &Wiring, channels: &[Channel], replay: &Replay) -> Result<Vec<(usize, Option<usize>)>> {
    let mut pairs: Vec<(usize, Option<usize>)> = Vec::new();
    for (pin, name) in &replay.map {
        let wrong = |cause: String| Error::new(format_args!("--map {pin}={name}: {cause}"));
        let line = names::stated_line(wiring, pin).map_err(wrong)?;
        let called = |text: fn(&Channel) -> &str| {
            (0..channels.len()).filter(move |&channel| same_name(text(&channels[channel]), name.trim()))
        };
        let by_path: Vec<usize> = called(|channel| &channel.path).collect();
        let found =
            distinct(if by_path.is_empty() { called(|channel| &channel.name).collect() } else { by_path }, channels);
        let channel = match found.as_slice() {
            [] if name.eq_ignore_ascii_case("none") => None,
            [] => {
                return Err(wrong(format!(
                    "{}\n{}",
                    unknown("channel", name, channels.iter().map(|channel| &channel.name)),
                    channel_list(channels)
                )));
            }
            &[channel] => Some(channel),
            several => {
                let paths: Vec<&str> = several.iter().map(|&channel| channels[channel].path.as_str()).collect();
                return Err(wrong(format!("several channels have that name: {}", listed(&paths, "and"))));
            }
        };
        if pairs.iter().any(|pair| pair.0 == line) {
            return Err(wrong(format!("{pin} is mapped twice")));
        }
        pairs.push((line, channel));
    }
    Ok(pairs)
}

/// Without the later aliases of a signal.
pub fn distinct(mut picked: Vec<usize>, channels: &[Channel]) -> Vec<usize> {
    let mut seen = std::collections::HashSet::new();
    picked.retain(|&channel| seen.insert(channels[channel].signal));
    picked
}

/// The shortest name that means this channel alone.
pub fn label(channels: &[Channel], index: usize) -> &str {
    let channel = &channels[index];
    if channels.iter().any(|other| other.name == channel.name && other.signal != channel.signal) {
        &channel.path
    } else {
        &channel.name
    }
}

fn channel_list(channels: &[Channel]) -> String {
    let labels: Vec<&str> = (0..channels.len().min(MOST_LISTED)).map(|channel| label(channels, channel)).collect();
    match channels.len() {
        0 => "The capture has no logic channels.".to_owned(),
        1..=MOST_LISTED => format!("The channels are {}.", listed(&labels, "and")),
        more => format!("The first of {more} channels are {}.", listed(&labels, "and")),
    }
}
