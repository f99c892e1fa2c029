//! A capture may begin inside a frame. That frame is used if it is whole, and skipped if its start is missing.

use super::buses;
use super::judge::Grade;
use super::player::Player;
use super::rehearsal::{Graded, Rehearsal};
use super::samples::{Sample, during, edges, gaps};
use crate::capture::Levels;
use crate::engine::Board;
use crate::engine::frame::Frame;
use crate::protocol::Word;
use crate::time::Time;
use crate::wiring::ChipId;

/// How many of the clock's first edges show whether it rests.
const EDGES_COMPARED: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FirstFrame {
    /// The capture begins between frames.
    Ahead,
    Used,
    Skipped,
}

/// Decides about the first frame, and makes the samples and the player ready to use or skip it.
pub fn prepare(board: &Board, player: &mut Player, samples: &mut [Sample]) -> FirstFrame {
    let Some(&first) = samples.first() else { return FirstFrame::Ahead };
    let is_clock_high = first.levels & player.clocks != 0;
    let frame_openers = if is_clock_high { player.selects | player.starters } else { player.selects };
    let open = frame_openers & !first.levels;
    if open == 0 && player.starters == 0 {
        return FirstFrame::Ahead;
    }
    player.mid_frame = open;
    let later = Rehearsal::of(board.clone(), player.clone(), samples).frames;
    let first_end = if player.starters == 0 {
        samples.iter().find(|sample| sample.levels & open == open).map(|sample| sample.time)
    } else {
        later.first().map(|next| next.frame.start)
    };
    let first_end = first_end.unwrap_or(Time::MAX);
    // A lone rise is a pin being set up.
    if rises_until(samples, player.clocks, first_end) < 2 {
        return FirstFrame::Ahead;
    }
    if open == 0 {
        return FirstFrame::Skipped;
    }

    let mut skipping_nothing = player.clone();
    skipping_nothing.mid_frame = 0;
    let frames = Rehearsal::of(board.clone(), skipping_nothing.clone(), samples).frames;
    if let Some(cut) = frames.first().filter(|cut| cut.frame.end <= first_end) {
        let is_bad_for_any_chip =
            frames.iter().any(|other| other.frame.end == cut.frame.end && other.grade == Grade::Bad);
        // A latch finds no fault with a tail that comes out as a no-op.
        let has_whole_words = buses::clocks_per_chained_chip(board.chip(ChipId::FIRST).fitting.model.bus())
            .is_none_or(|clocks| rises_until(samples, player.clocks, cut.frame.end).is_multiple_of(clocks));
        if has_whole_words && !is_bad_for_any_chip && seems_whole(cut, &later, samples, player.clocks) {
            player.mid_frame = 0;
            return FirstFrame::Used;
        }
    }

    // Where all lines start low, the clock may first have to rise to where it rests.
    if first.levels & player.bus == 0 && rests_after_first_rise(samples, player.clocks) {
        let first_fall = edges(samples, player.clocks).find(|edge| !edge.rises).map_or(first.time, |edge| edge.time);
        let mut opened_late = samples.to_vec();
        for sample in opened_late.iter_mut().take_while(|sample| sample.time < first_fall) {
            sample.levels |= open;
        }
        let frames = Rehearsal::of(board.clone(), skipping_nothing, &opened_late).frames;
        if frames.first().is_some_and(|cut| cut.grade == Grade::Sound && !cut.frame.words.contains(&Word::NoOp)) {
            samples.copy_from_slice(&opened_late);
            return FirstFrame::Used;
        }
    }
    FirstFrame::Skipped
}

fn rises_until(samples: &[Sample], clocks: Levels, end: Time) -> usize {
    edges(samples, clocks).filter(|edge| edge.rises && edge.time <= end).count()
}

/// A frame's tail can be a valid frame by chance. But no later frame has its shape, and it has no time before its
/// first clock.
fn seems_whole(cut: &Graded, later: &[Graded], samples: &[Sample], clocks: Levels) -> bool {
    let later_frames = || later.iter().map(|graded| &graded.frame);
    let frame = &cut.frame;
    if cut.grade == Grade::Bad || frame.words.iter().all(|word| matches!(word, Word::Address(_))) {
        return false;
    }
    let shape = |frame: &Frame| (frame.words.first().copied(), frame.words.len(), frame.leftover_bits);
    if later_frames().any(|other| shape(other) == shape(frame)) {
        return true;
    }
    if cut.grade == Grade::Odd {
        return false;
    }

    let clock_edges =
        |frame: &Frame| -> Vec<Time> { edges(during(samples, frame), clocks).map(|edge| edge.time).collect() };
    let lead_in = |frame: &Frame| {
        clock_edges(frame).into_iter().find(|&edge| edge > frame.start).unwrap_or(frame.end) - frame.start
    };
    // Three quarters will do.
    let leads_in_for = |span: Time| lead_in(frame).ns().saturating_mul(4) >= span.ns().saturating_mul(3);
    let first_clock_level = |frame: &Frame| {
        during(samples, frame).iter().find(|sample| sample.time >= frame.start).map(|sample| sample.levels & clocks)
    };
    match later_frames().map(lead_in).min() {
        Some(shortest_lead_in) => {
            leads_in_for(shortest_lead_in)
                && later_frames().any(|other| first_clock_level(other) == first_clock_level(frame))
        }
        None => {
            let shortest_pulse = gaps(&clock_edges(frame)).min();
            frame.words.len() > 2 || shortest_pulse.is_some_and(leads_in_for)
        }
    }
}

/// Whether the clock stays high after its first rise, for far longer than in any of its next few pulses.
fn rests_after_first_rise(samples: &[Sample], clocks: Levels) -> bool {
    let times: Vec<Time> = edges(samples, clocks).take(EDGES_COMPARED).map(|edge| edge.time).collect();
    let widths: Vec<Time> = gaps(&times).collect();
    let Some((rest, pulses)) = widths.split_first() else { return false };
    !pulses.is_empty() && pulses.iter().all(|pulse| pulse.ns() < rest.ns() / 3 * 2)
}
