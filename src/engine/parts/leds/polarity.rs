//! Notices a scan that is for the other polarity: its lines go off in turn, where they should go on.

use super::Stopwatch;
use crate::time::Time;

/// A span ends at one of these. Either holds a whole scan.
const EDGES_PER_LINE: usize = 32;
const LONGEST_SPAN: Time = Time::from_ms(100);
/// The first span may be the program's setting up.
const LASTING_SPANS: u32 = 2;
/// Turns may overlap a little.
const OVERLAP: f32 = 1.5;

/// The anodes or the cathodes. A program may scan either.
#[derive(Clone, Debug, PartialEq)]
struct Side {
    /// Each runs while its line is off.
    offs: Vec<Stopwatch>,
    any_off: Stopwatch,
}

#[derive(PartialEq)]
enum Turns {
    On,
    Off,
    None,
}

impl Side {
    fn new(lines: usize) -> Side {
        let running = Stopwatch { running_since: Some(Time::ZERO), ..Stopwatch::default() };
        Side { offs: vec![running; lines], any_off: running }
    }

    /// What its lines took turns at, in the span that ends now. Two lines that take turns at one do so at both.
    fn close_span(&mut self, span: Time, now: Time) -> Turns {
        let any_off = self.any_off.lap(now).share_of(span);
        let offs: Vec<f32> = self.offs.iter_mut().map(|off| off.lap(now).share_of(span)).collect();
        let all_off: f32 = offs.iter().sum();
        if offs.len() as f32 - all_off < OVERLAP {
            Turns::On
        } else if all_off < OVERLAP * any_off && offs.iter().all(|&share| share > 0.0 && share < 0.5) {
            Turns::Off
        } else {
            Turns::None
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Polarity {
    sides: [Side; 2],
    since: Time,
    edges: usize,
    inverted_spans: u32,
}

impl Polarity {
    pub fn new(lines: [usize; 2]) -> Polarity {
        Polarity { sides: lines.map(Side::new), since: Time::ZERO, edges: 0, inverted_spans: 0 }
    }

    pub fn is_in_doubt(&self) -> bool {
        self.inverted_spans > 0
    }

    /// Takes an edge of one side's line, and says whether the scan has now shown itself inverted.
    pub fn follow(&mut self, side: usize, line: usize, is_on: bool, now: Time) -> bool {
        let Side { offs, any_off } = &mut self.sides[side];
        offs[line].switch(!is_on, now);
        any_off.switch(!is_on || offs.iter().any(|off| off.is_running()), now);
        self.edges += 1;
        let span = now - self.since;
        let lines: usize = self.sides.iter().map(|side| side.offs.len()).sum();
        if self.edges < EDGES_PER_LINE * lines && span < LONGEST_SPAN {
            return false;
        }
        self.since = now;
        self.edges = 0;
        let turns = self.sides.each_mut().map(|side| side.close_span(span, now));
        // Beside a right scan, lines that go off in turn only draw a dark diagonal.
        let is_inverted = turns.contains(&Turns::Off) && !turns.contains(&Turns::On);
        self.inverted_spans = if is_inverted { self.inverted_spans.saturating_add(1) } else { 0 };
        self.inverted_spans >= LASTING_SPANS
    }
}
