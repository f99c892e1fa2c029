//! Finds the pins of a display that has no driver chip: of its 74HC595s, or of digits that are multiplexed directly.

use super::map::{Found, PinId, PinLink, PinMap};
use crate::engine::flaw::Flaw;
use crate::engine::port::Port;
use crate::engine::sight::Sight;
use crate::engine::state::Reading;
use crate::engine::{Board, Start};
use crate::protocol::Drive;
use crate::recognise::traffic::Link;
use crate::time::Time;
use crate::wiring::registers::{BITS, RegisterChain};
use crate::wiring::{Element, Kind, Led, LineId, Node};

/// Many refreshes, and few enough to play several times.
const MOST_EDGES: usize = 4000;
/// From the program's first edge. After it, nothing more is held back for a display's sake.
const PATIENCE: Time = Time::from_ms(3000);
/// A digit that is on for longer takes no turns with others.
const LONGEST_TURN: f64 = 0.6;
/// How much longer than an even share a turn may be.
const TURN_SLACK: f32 = 1.2;

#[derive(Clone, Copy)]
struct Edge {
    at: Time,
    pin: PinId,
    drive: Drive,
}

#[derive(Default)]
pub struct DisplayFinder {
    is_searching: bool,
    first_edge: Option<Time>,
    edges: Vec<Edge>,
    /// In the order in which the program set them up.
    outputs: Vec<PinId>,
}

/// How well some pins suit the digits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// Where it is the segments that take turns, any four of them would pass for the digits.
    scanned_segments: usize,
    score: usize,
    /// Otherwise they only suit digits of the other polarity, and the run will say so.
    has_panels_polarity: bool,
}

/// The lines of digits that are wired as a grid.
struct Grid<'a> {
    element: &'a Element,
    segments: Vec<LineId>,
    commons: Vec<LineId>,
}

impl<'a> Grid<'a> {
    /// Nothing unless all its lines are the host's, and have no pin.
    fn of(element: &'a Element, map: &PinMap) -> Option<Grid<'a>> {
        let lines_of = |slot: usize| match map.wiring.leds[element.led(slot)?] {
            Led::Pair { anode, cathode } => match (anode.node, cathode.node) {
                (Node::Line(anode), Node::Line(cathode)) => Some([anode, cathode]),
                _ => None,
            },
            Led::Single(_) => None,
        };
        if !matches!(element.kind, Kind::Digits(_)) || element.positions() < 2 {
            return None;
        }
        // The first two segments share their common.
        let common_side = usize::from(lines_of(0)?[1] == lines_of(1)?[1]);
        let segments: Vec<LineId> =
            (0..element.parts()).map_while(lines_of).map(|ends| ends[1 - common_side]).collect();
        let common_of = |digit: usize| Some(lines_of(digit * element.parts())?[common_side]);
        let commons = (0..element.positions()).map(common_of).collect::<Option<Vec<LineId>>>()?;
        let is_open = segments.iter().chain(&commons).all(|&line| map.is_open(line));
        is_open.then_some(Grid { element, segments, commons })
    }

    /// A program sets the segments up from `a` on and the digits from the left, in either order, and may skip the point.
    fn likely_links(&self, outputs: &[PinId]) -> Vec<Vec<PinLink>> {
        let mut all = Vec::new();
        let without_point = &self.segments[..self.segments.len().min(self.element.parts() - 1)];
        for segments in [&self.segments[..], without_point] {
            for lines in [[segments, &self.commons].concat(), [&self.commons, segments].concat()] {
                let linked =
                    |pins: &[PinId]| lines.iter().zip(pins).map(|(&line, &source)| Link { line, source }).collect();
                all.extend(outputs.windows(lines.len()).map(linked));
            }
        }
        all
    }
}

fn open_chain(map: &PinMap) -> Option<&RegisterChain> {
    let is_open = |chain: &&RegisterChain| [chain.data, chain.clock, chain.latch].iter().all(|&line| map.is_open(line));
    map.wiring.circuit.register_chains.iter().find(is_open)
}

fn open_grid(map: &PinMap) -> Option<Grid<'_>> {
    map.wiring.elements.iter().find_map(|element| Grid::of(element, map))
}

impl DisplayFinder {
    pub fn new(map: &PinMap) -> DisplayFinder {
        DisplayFinder {
            is_searching: open_chain(map).is_some() || open_grid(map).is_some(),
            ..DisplayFinder::default()
        }
    }

    pub fn is_searching(&self) -> bool {
        self.is_searching
    }

    /// For a pin that is on no line.
    pub fn record(&mut self, pin: PinId, drive: Drive, at: Time) {
        if !self.is_searching || self.edges.len() == MOST_EDGES {
            return;
        }
        self.first_edge.get_or_insert(at);
        self.edges.push(Edge { at, pin, drive });
        if !self.outputs.contains(&pin) {
            self.outputs.push(pin);
        }
    }

    /// Tries the edges so far.
    pub fn review(&mut self, map: &PinMap, now: Time) -> Option<Found> {
        if !self.is_searching {
            return None;
        }
        self.outputs.retain(|&pin| map[pin].line.is_none());
        let found = self.find_registers(map).or_else(|| self.find_digits(map));
        self.is_searching = found.is_none() && self.first_edge.is_none_or(|first| now - first < PATIENCE);
        if self.edges.len() == MOST_EDGES {
            self.edges.clear();
        }
        found
    }

    fn rises(&self, pin: PinId) -> Vec<Time> {
        self.edges.iter().filter(|edge| edge.pin == pin && edge.drive == Drive::High).map(|edge| edge.at).collect()
    }

    /// The clock is the busiest pin, the latch rises after whole bytes of its pulses, and the data moves among those.
    fn find_registers(&self, map: &PinMap) -> Option<Found> {
        let chain = open_chain(map)?;
        let others_than = |taken: Vec<PinId>| self.outputs.iter().copied().filter(move |pin| !taken.contains(pin));
        let clock = others_than(vec![]).max_by_key(|&pin| self.rises(pin).len())?;
        let clocks = self.rises(clock);
        let clocks_by = |time: Time| clocks.partition_point(|&rise| rise <= time);
        let latches = |pin: PinId| {
            let counts: Vec<usize> = self.rises(pin).into_iter().map(clocks_by).filter(|&count| count > 0).collect();
            counts.iter().all(|count| count.is_multiple_of(BITS)).then_some(counts.len()).filter(|&count| count > 0)
        };
        let (_, latch) = others_than(vec![clock]).filter_map(|pin| Some((latches(pin)?, pin))).max()?;
        let moves_within_bytes = |pin: PinId| {
            self.edges.iter().filter(|edge| edge.pin == pin && !clocks_by(edge.at).is_multiple_of(BITS)).count()
        };
        let data = others_than(vec![clock, latch]).max_by_key(|&pin| moves_within_bytes(pin))?;
        let pairs = [(chain.data, data), (chain.clock, clock), (chain.latch, latch)];
        let links = pairs.map(|(line, source)| Link { line, source }).to_vec();
        (moves_within_bytes(data) > 0).then(|| Found { note: map.found_note(&links), links })
    }

    fn find_digits(&self, map: &PinMap) -> Option<Found> {
        let grid = open_grid(map)?;
        let tried = grid.likely_links(&self.outputs).into_iter().map(|links| (self.fit(map, &grid, &links), links));
        // Of equals, one that has the point.
        let (_, links) = tried.rev().filter(|(fit, _)| fit.score > 0).max_by_key(|(fit, _)| *fit)?;
        let mut note = map.found_note(&links);
        note.push(" (segments and digits in the order in which the program sets them up)");
        Some(Found { links, note })
    }

    fn fit(&self, map: &PinMap, grid: &Grid<'_>, links: &[PinLink]) -> Fit {
        let segments: Vec<PinId> =
            links.iter().filter(|link| grid.segments.contains(&link.line)).map(|link| link.source).collect();
        let scanned_segments = if self.take_even_turns(&segments) { segments.len() } else { 0 };
        let board = self.played(map, links, &[]);
        if !board.flaws().found.iter().any(|found| matches!(found.flaw, Flaw::Polarity(_))) {
            return Fit { scanned_segments, score: score(&board, grid.element), has_panels_polarity: true };
        }
        let score_with = |inverted: &[LineId]| score(&self.played(map, links, inverted), grid.element);
        let all = [&grid.commons[..], &grid.segments].concat();
        Fit { scanned_segments, score: score_with(&all).max(score_with(&grid.commons)), has_panels_polarity: false }
    }

    /// Whether each pin pulses as often as the others, and for no more than its part of the time.
    fn take_even_turns(&self, pins: &[PinId]) -> bool {
        let pulses = |pin: PinId| {
            let mut edges: Vec<&Edge> = self.edges.iter().filter(|edge| edge.pin == pin).collect();
            edges.dedup_by_key(|edge| edge.drive);
            let span = edges.last()?.at - edges.first()?.at;
            let highs = edges.windows(2).filter(|pair| pair[0].drive == Drive::High);
            let high = highs.map(|pair| (pair[1].at - pair[0].at).share_of(span)).sum::<f32>();
            (high.min(1.0 - high) * (pins.len() as f32) < TURN_SLACK).then_some(edges.len() / 2)
        };
        let counts: Option<Vec<usize>> = pins.iter().map(|&pin| pulses(pin)).collect();
        counts.is_some_and(|counts| counts.iter().all(|&count| count > 2 && count.abs_diff(counts[0]) <= 1))
    }

    fn played(&self, map: &PinMap, links: &[PinLink], inverted: &[LineId]) -> Board {
        let mut board = Board::new(map.wiring.clone(), Start::default());
        for edge in &self.edges {
            let Some(link) = links.iter().find(|link| link.source == edge.pin) else { continue };
            let drive = match (edge.drive, inverted.contains(&link.line)) {
                (Drive::High, true) => Drive::Low,
                (Drive::Low, true) => Drive::High,
                (drive, _) => drive,
            };
            board.advance_to(edge.at);
            board.set(link.line, drive);
        }
        board
    }
}

/// Zero unless the digits take turns, and read as text. A figure counts double, since wrong pins easily make letters.
fn score(board: &Board, element: &Element) -> usize {
    let sight = Sight::steady(board);
    let takes_turns = sight.duties_of(element).iter().all(|&duty| duty <= LONGEST_TURN);
    let worth = |character: char| match character {
        '0'..='9' => Some(2),
        'A'..='Z' | 'a'..='z' => Some(1),
        ' ' | '.' | '-' | '_' | '=' | '°' => Some(0),
        _ => None,
    };
    match Reading::of(element, &sight.lit) {
        Reading::Digits { text, .. } if takes_turns => text.chars().map(worth).sum::<Option<usize>>().unwrap_or(0),
        _ => 0,
    }
}
