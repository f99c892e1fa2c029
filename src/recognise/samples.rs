//! The levels of several channels over time, a bit for each.

use crate::capture::Levels;
use crate::engine::frame::Frame;
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::{Circuit, LineId};

/// The levels of the picked channels, from a time on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sample {
    pub time: Time,
    pub levels: Levels,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub time: Time,
    pub rises: bool,
}

/// A bit for each of `lines` that passes a test.
pub fn mask_of(lines: &[LineId], test: impl Fn(LineId) -> bool) -> Levels {
    lines.iter().rev().fold(0, |mask, &line| mask << 1 | Levels::from(test(line)))
}

/// A bit for each of `lines` that has a role.
pub fn mask_of_role(circuit: &Circuit, lines: &[LineId], role: Role) -> Levels {
    mask_of(lines, |line| circuit.lines[line].role == role)
}

/// Each change of any of some channels.
pub fn edges(samples: &[Sample], channels: Levels) -> impl Iterator<Item = Edge> {
    samples.iter().zip(samples.iter().skip(1)).filter_map(move |(before, after)| {
        let changed = (before.levels ^ after.levels) & channels;
        (changed != 0).then_some(Edge { time: after.time, rises: changed & after.levels != 0 })
    })
}

/// The samples of a frame, and the one before.
pub fn during<'a>(samples: &'a [Sample], frame: &Frame) -> &'a [Sample] {
    let first = samples.partition_point(|sample| sample.time < frame.start).saturating_sub(1);
    &samples[first..samples.partition_point(|sample| sample.time <= frame.end)]
}

/// The spans from each time to the next.
pub fn gaps(times: &[Time]) -> impl Iterator<Item = Time> {
    times.windows(2).map(|pair| pair[1] - pair[0])
}
