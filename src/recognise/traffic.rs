//! A stretch of a capture or of a program's run, which can be tried on any chip and any lines.

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::sync::Arc;

use super::opening;
use super::player::Player;
use super::rehearsal::Rehearsal;
use super::samples::Sample;
use crate::capture::{Capture, Levels, MOST_PICKED};
use crate::engine::{Board, Start};
use crate::error::Result;
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::{LineId, Wiring};

pub const MOST_CHANNELS: usize = 4 * MOST_PICKED;
const CHANGES_SAMPLED: usize = 400_000;
/// How many edges of each source a trial plays, and how many a full rehearsal does.
const EDGES_TRIED: usize = 4_000;
const EDGES_REHEARSED: usize = 40_000;

/// What names a source of edges: the index of a capture's channel, or the id of a program's pin.
pub trait SourceId: Copy + Eq + Hash {}
impl<S: Copy + Eq + Hash> SourceId for S {}

/// A panel's line, and the channel or pin that moves it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link<S = usize> {
    pub line: LineId,
    pub source: S,
}

pub type Assignment<S = usize> = Vec<Link<S>>;

pub fn lines_of<S>(links: &[Link<S>]) -> Vec<LineId> {
    links.iter().map(|link| link.line).collect()
}

pub fn sources_of<S: Copy>(links: &[Link<S>]) -> Vec<S> {
    links.iter().map(|link| link.source).collect()
}

/// The same links, with another source on one line.
pub fn relinked<S: Copy>(links: &[Link<S>], line: LineId, source: S) -> Assignment<S> {
    links.iter().map(|&link| if link.line == line { Link { line, source } } else { link }).collect()
}

/// How one channel or pin moved.
#[derive(Clone, Default, PartialEq)]
pub struct Trace {
    pub starts_high: bool,
    pub edges: Vec<Time>,
}

impl Trace {
    pub fn is_high_after(&self, edge_count: usize) -> bool {
        self.starts_high ^ (edge_count % 2 == 1)
    }
}

/// Traces, and the board on which they are tried.
pub struct Traffic<S = usize> {
    pub wiring: Arc<Wiring>,
    traces: Rc<HashMap<S, Trace>>,
}

impl Traffic {
    /// Reads the start of a capture.
    pub fn sample(
        wiring: &Arc<Wiring>,
        capture: &Capture,
        deglitch: Option<Time>,
        wanted: &[usize],
    ) -> Result<Traffic> {
        let wanted = &wanted[..wanted.len().min(MOST_CHANNELS)];
        let mut traces = HashMap::new();
        for channels in wanted.chunks(MOST_PICKED) {
            traces.extend(channels.iter().copied().zip(read_traces(capture, deglitch, channels)?));
        }
        Ok(Traffic::new(wiring, traces))
    }
}

fn read_traces(capture: &Capture, deglitch: Option<Time>, channels: &[usize]) -> Result<Vec<Trace>> {
    let mut traces = vec![Trace::default(); channels.len()];
    let mut before: Option<Levels> = None;
    let mut changes = 0;
    capture.read(channels, deglitch, |time, levels| {
        for (bit, trace) in traces.iter_mut().enumerate() {
            match before {
                None => trace.starts_high = levels >> bit & 1 == 1,
                Some(before) if (before ^ levels) >> bit & 1 == 1 => {
                    trace.edges.push(time);
                    changes += 1;
                }
                Some(_) => {}
            }
        }
        before = Some(levels);
        if changes < CHANGES_SAMPLED { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(traces)
}

impl<S: SourceId> Traffic<S> {
    pub fn new(wiring: &Arc<Wiring>, traces: HashMap<S, Trace>) -> Traffic<S> {
        Traffic { wiring: Arc::clone(wiring), traces: Rc::new(traces) }
    }

    /// The same traces, for another board.
    pub fn on(&self, wiring: &Arc<Wiring>) -> Traffic<S> {
        Traffic { wiring: Arc::clone(wiring), traces: Rc::clone(&self.traces) }
    }

    pub fn inverted(&self, sources: &[S]) -> Traffic<S> {
        let mut traces = HashMap::clone(&self.traces);
        for (source, trace) in &mut traces {
            trace.starts_high ^= sources.contains(source);
        }
        Traffic::new(&self.wiring, traces)
    }

    pub fn trace(&self, source: S) -> Option<&Trace> {
        self.traces.get(&source)
    }

    pub fn edges(&self, source: S) -> &[Time] {
        self.trace(source).map_or(&[], |trace| &trace.edges)
    }

    pub fn role(&self, line: LineId) -> Role {
        self.wiring.circuit.lines[line].role
    }

    /// A short rehearsal, for a search that must try many assignments.
    pub fn trial(&self, links: &[Link<S>]) -> Rehearsal {
        let selects: Vec<S> =
            links.iter().filter(|link| self.role(link.line) == Role::Select).map(|link| link.source).collect();
        let only_rises = |trace: &Trace| trace.edges.len() == 1 && !trace.starts_high;
        // A trigger on the select line may have caught one frame and no more.
        let has_one_frame = selects.iter().all(|&select| self.trace(select).is_some_and(only_rises));
        let mut player = Player::new(&self.wiring.circuit, &lines_of(links));
        let from = if has_one_frame {
            player.mid_frame = 0;
            Time::ZERO
        } else {
            selects.iter().filter_map(|&select| self.edges(select).first().copied()).min().unwrap_or_default()
        };
        Rehearsal::of(self.board(), player, &self.samples(links, from, EDGES_TRIED))
    }

    /// Above 0 if the chips make any sense of it.
    pub fn score(&self, links: &[Link<S>]) -> i64 {
        self.trial(links).score()
    }

    /// A full rehearsal, from the start.
    pub fn rehearse(&self, links: &[Link<S>]) -> Rehearsal {
        let board = self.board();
        let mut player = Player::new(&self.wiring.circuit, &lines_of(links));
        let mut samples = self.rehearsed_samples(links);
        opening::prepare(&board, &mut player, &mut samples);
        Rehearsal::of(board, player, &samples)
    }

    /// What [`Traffic::rehearse`] plays, with a bit for each link.
    pub fn rehearsed_samples(&self, links: &[Link<S>]) -> Vec<Sample> {
        self.samples(links, Time::ZERO, EDGES_REHEARSED)
    }

    /// The links' levels from a time on, for as long as none has had more than `most_edges`.
    fn samples(&self, links: &[Link<S>], from: Time, most_edges: usize) -> Vec<Sample> {
        let mut levels: Levels = 0;
        let mut changes: Vec<(Time, Levels)> = Vec::new();
        let mut until = Time::MAX;
        for (bit, link) in links.iter().enumerate() {
            let edges = self.edges(link.source);
            let skipped = edges.partition_point(|&edge| edge < from);
            let is_high = self.trace(link.source).is_none_or(|trace| trace.is_high_after(skipped));
            levels |= Levels::from(is_high) << bit;
            changes.extend(edges[skipped..].iter().take(most_edges).map(|&edge| (edge, 1 << bit)));
            if let Some(&first_left_out) = edges.get(skipped + most_edges) {
                until = until.min(first_left_out);
            }
        }
        changes.retain(|&(time, _)| time < until);
        changes.sort();

        let mut samples = vec![Sample { time: Time::ZERO, levels }];
        for (index, &(time, flipped)) in changes.iter().enumerate() {
            levels ^= flipped;
            let ends_instant = changes.get(index + 1).is_none_or(|&(next, _)| next != time);
            if ends_instant {
                samples.push(Sample { time, levels });
            }
        }
        samples
    }

    fn board(&self) -> Board {
        Board::new(Arc::clone(&self.wiring), Start { sniffing: true, ..Start::default() })
    }
}
