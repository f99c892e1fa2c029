//! A capture's channels, as the user calls them.

use std::collections::HashSet;

use super::traffic::Link;
use crate::capture::Channel;
use crate::error::listed;
use crate::notice::{Cure, Setting};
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

/// The setting that states these links.
pub fn setting_for(wiring: &Wiring, channels: &[Channel], links: &[Link]) -> Cure {
    let pair = |link: &Link| format!("{}={}", wiring.circuit.lines[link.line].name, label(channels, link.source));
    Setting::Channels.each(links.iter().map(pair))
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
