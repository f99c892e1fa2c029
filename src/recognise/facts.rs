//! What a rehearsal on a bare chip shows of the device: its mode, its chain and its refresh.

use std::collections::BTreeMap;

use super::rehearsal::{Graded, Rehearsal};
use super::samples::{Sample, during, edges, gaps};
use super::{buses, running};
use crate::capture::Levels;
use crate::protocol::Word;
use crate::time::Time;
use crate::wiring::ChipId;

/// Nothing if the traffic does not show it.
pub fn mode(rehearsal: &Rehearsal) -> Option<String> {
    let chip = rehearsal.board.chip(ChipId::FIRST);
    let model = chip.fitting.model;
    let modes = &model.family.modes;
    let mut core = model.specimen();
    let at_power_on = core.mode();
    let is_stated =
        chip.core.mode() != at_power_on || rehearsal.commands(ChipId::FIRST).contains(&(modes.command)(at_power_on));
    if is_stated || modes.commons.len() == 1 {
        return Some((modes.describe)(chip.core.mode()));
    }
    for code in running::implied_commands(rehearsal, ChipId::FIRST) {
        core.command(code, Time::ZERO);
    }
    (core.mode() != at_power_on).then(|| format!("{} commons, judging by the addresses", core.mode().commons))
}

/// How many chips a usual frame has words for.
pub fn chain_length(rehearsal: &Rehearsal, samples: &[Sample], clocks: Levels) -> usize {
    let bus = rehearsal.board.chip(ChipId::FIRST).fitting.model.bus();
    let Some(clocks_per_chip) = buses::clocks_per_chained_chip(bus) else { return 1 };
    let rises = |graded: &Graded| edges(during(samples, &graded.frame), clocks).filter(|edge| edge.rises).count();
    let usual_clocks = median(rehearsal.frames.iter().map(rises).collect()).unwrap_or(0);
    (usual_clocks / clocks_per_chip).max(1)
}

/// The usual time from one write of an address to the next.
pub fn refresh_period(rehearsal: &Rehearsal) -> Option<Time> {
    let mut starts_by_address: BTreeMap<u8, Vec<Time>> = BTreeMap::new();
    for Graded { frame, .. } in &rehearsal.frames {
        if let [Word::Address(address), Word::Write(_), ..] = *frame.words {
            starts_by_address.entry(address).or_default().push(frame.start);
        }
    }
    let busiest = starts_by_address.into_values().max_by_key(Vec::len).filter(|starts| starts.len() > 2)?;
    median(gaps(&busiest).collect()).filter(|&gap| gap > Time::ZERO)
}

fn median<T: Ord + Copy>(mut values: Vec<T>) -> Option<T> {
    values.sort_unstable();
    values.get(values.len() / 2).copied()
}
