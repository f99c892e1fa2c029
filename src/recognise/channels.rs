//! A capture's channels, as the user calls them.

use std::collections::HashSet;

use super::traffic::Link;
use crate::capture::Channel;
use crate::error::listed;
use crate::notice::{Phrase, Setting, shell_quoted};
use crate::wiring::Wiring;

const MOST_LISTED: usize = 32;

/// Without the later aliases of a signal.
pub fn distinct(channels: &[Channel], picked: impl IntoIterator<Item = usize>) -> Vec<usize> {
    let mut seen = HashSet::new();
    picked.into_iter().filter(|&channel| seen.insert(channels[channel].signal)).collect()
}

/// One for each signal.
pub fn all_distinct(channels: &[Channel]) -> Vec<usize> {
    distinct(channels, 0..channels.len())
}

/// The shortest name that means this channel alone.
pub fn label(channels: &[Channel], index: usize) -> &str {
    let channel = &channels[index];
    let is_shared = channels.iter().any(|other| other.name == channel.name && other.signal != channel.signal);
    if is_shared { &channel.path } else { &channel.name }
}

/// Such as `STB=D0`, for each link.
pub fn pairs(wiring: &Wiring, channels: &[Channel], links: &[Link]) -> Vec<String> {
    let pair = |link: &Link| format!("{}={}", wiring.circuit.lines[link.line].name, label(channels, link.source));
    links.iter().map(pair).collect()
}

/// The setting with these pairs, where they cannot be applied as they are.
pub fn example(pairs: &[String]) -> Phrase {
    let flag = |pair: &String| format!("{} {}", Setting::Channels.flag(), shell_quoted(pair));
    let flags: Vec<String> = pairs.iter().map(flag).collect();
    Phrase::either(flags.join(" "), Setting::Channels.example(pairs.join(", ")))
}

/// A sentence that names them.
pub fn described(channels: &[Channel]) -> String {
    let labels: Vec<&str> = (0..channels.len().min(MOST_LISTED)).map(|channel| label(channels, channel)).collect();
    match channels.len() {
        0 => "The capture has no logic channels.".to_owned(),
        1..=MOST_LISTED => format!("The channels are {}.", listed(&labels, "and")),
        more => format!("The first of {more} channels are {}.", listed(&labels, "and")),
    }
}
