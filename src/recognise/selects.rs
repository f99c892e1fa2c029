//! Finds further chips on a capture's bus.

use super::buses;
use super::judge::Grade;
use super::rehearsal::{Graded, Rehearsal};
use super::traffic::{Link, Traffic, relinked};
use crate::engine::frame::Frame;

/// Those of `channels` that give sound frames in place of a select line, at times when the `links` give none.
/// `in_use` is the rehearsal of those links. On a bus without a select line, a data line does the selecting.
pub fn other_selects(traffic: &Traffic, in_use: &Rehearsal, links: &[Link], channels: &[usize]) -> Vec<usize> {
    let circuit = &traffic.wiring.circuit;
    let Some(model) = circuit.first_model() else { return Vec::new() };
    let role = buses::selecting_role(model.bus());
    let Some(select) = links.iter().find(|link| traffic.role(link.line) == role) else { return Vec::new() };
    let is_on_select = |frame: &Frame| circuit.lines[select.line].chip_pins.iter().any(|pin| pin.chip == frame.chip);
    let is_between_used_frames = |frame: &Frame| {
        let next = in_use.frames.partition_point(|used| used.frame.end <= frame.start);
        in_use.frames.get(next).is_none_or(|used| used.frame.start >= frame.end)
    };
    let selects_frames = |&channel: &usize| {
        let rehearsal = traffic.rehearse(&relinked(links, select.line, channel));
        let all: Vec<&Graded> = rehearsal.significant_frames().filter(|graded| is_on_select(&graded.frame)).collect();
        let own = all.iter().filter(|graded| graded.grade != Grade::Bad && is_between_used_frames(&graded.frame));
        own.count() * 2 > all.len()
    };
    let is_spare =
        |&channel: &usize| traffic.edges(channel).len() > 1 && links.iter().all(|link| link.source != channel);
    channels.iter().copied().filter(is_spare).filter(selects_frames).collect()
}
