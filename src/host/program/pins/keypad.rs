//! Finds a keypad's pins from its scan: the same pins are read while one other after another is active.

use std::collections::HashMap;

use super::map::{Found, PinId, PinLink, PinMap};
use crate::notice::{Setting, phrase};
use crate::protocol::{Drive, Pull};
use crate::recognise::traffic::Link;
use crate::wiring::{KeyWire, LineId, Node};

/// Each read of a pin that may be a keypad's is a round trip, so that doubt must end.
const MOST_READS: u32 = 4000;
/// Enough for two scans of eight by eight keys, one key at a time.
const MOST_STEPS: usize = 128;

/// The pins that were read while these others were at the keys' active level.
struct Step {
    active: Vec<PinId>,
    read: Vec<PinId>,
}

/// Both are in the order of their first use.
struct Scan {
    read: Vec<PinId>,
    strobes: Vec<PinId>,
}

#[derive(Default)]
pub struct KeypadFinder {
    /// The panel's lines, in the order of its keys.
    first_lines: Vec<LineId>,
    second_lines: Vec<LineId>,
    is_active_high: bool,
    is_searching: bool,
    reads: HashMap<PinId, u32>,
    steps: Vec<Step>,
    /// The order in which pins first ceased to be active. They may all have been so at the start.
    turns: Vec<PinId>,
}

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl KeypadFinder {
    pub fn new(map: &PinMap) -> KeypadFinder {
        let mut finder = KeypadFinder::default();
        for key in &map.wiring.keys {
            if let KeyWire::Pair(first, Node::Line(second)) = key.wire {
                add_once(&mut finder.first_lines, first);
                add_once(&mut finder.second_lines, second);
                finder.is_active_high = key.is_active_high;
            }
        }
        finder.is_searching = finder.open_lines(map).iter().all(|lines| !lines.is_empty());
        finder
    }

    fn open_lines(&self, map: &PinMap) -> [Vec<LineId>; 2] {
        [&self.first_lines, &self.second_lines]
            .map(|lines| lines.iter().copied().filter(|&line| map.is_open(line)).collect())
    }

    pub fn is_searching(&self) -> bool {
        self.is_searching
    }

    /// Whether a line is one that a scan usually drives.
    pub fn is_strobe(&self, line: LineId) -> bool {
        self.second_lines.contains(&line)
    }

    /// Counts a question about a pin that is on no line.
    pub fn takes_interest_in(&mut self, pin: PinId) -> bool {
        if !self.is_searching {
            return false;
        }
        let reads = self.reads.entry(pin).or_default();
        *reads = reads.saturating_add(1);
        *reads <= MOST_READS
    }

    /// A pin that gets a pull resistor is about to be used.
    pub fn renew_interest(&mut self, pin: PinId) {
        self.reads.remove(&pin);
    }

    /// Gives the keypad's pins once a scan has come round. If they do not fit the panel, it gives only a note.
    pub fn follow_read(&mut self, map: &PinMap, pin: PinId) -> Option<Found> {
        let level = match map[pin].latest.pull {
            Pull::Up => Drive::Low,
            Pull::Down => Drive::High,
            Pull::None => Drive::from(self.is_active_high),
        };
        let active = map.pins_that(|other| other.line.is_none() && other.latest.drive == level);
        if let Some(step) = self.steps.last_mut().filter(|step| step.active == active) {
            add_once(&mut step.read, pin);
            return None;
        }
        let ended = self
            .steps
            .last()
            .iter()
            .flat_map(|step| &step.active)
            .copied()
            .filter(|pin| !active.contains(pin))
            .collect::<Vec<_>>();
        if let [only] = *ended {
            add_once(&mut self.turns, only);
        }
        let start = self.steps.iter().rposition(|step| step.active == active && step.read.contains(&pin));
        let scan = start.and_then(|start| self.scan_since(start, map));
        if self.steps.len() == MOST_STEPS {
            self.steps.remove(0);
        }
        self.steps.push(Step { active, read: vec![pin] });
        Some(self.fit(&scan?, map))
    }

    fn scan_since(&self, start: usize, map: &PinMap) -> Option<Scan> {
        let cycle = &self.steps[start..];
        let mut read = Vec::new();
        for &pin in self.steps.iter().flat_map(|step| &step.read) {
            if cycle.iter().filter(|step| step.read.contains(&pin)).count() > 1 {
                add_once(&mut read, pin);
            }
        }
        let scanning: Vec<&Step> = cycle.iter().filter(|step| step.read.iter().any(|pin| read.contains(pin))).collect();
        let is_always_active = |pin: &PinId| scanning.iter().all(|step| step.active.contains(pin));
        // A step with none or all of them active only asks whether any key is down.
        let only_active =
            |step: &&Step| match *step.active.iter().filter(|pin| !is_always_active(pin)).collect::<Vec<_>>() {
                [&only] => Some(only),
                _ => None,
            };
        let mut strobes = Vec::new();
        for pin in scanning.iter().filter_map(only_active) {
            add_once(&mut strobes, pin);
        }
        strobes.sort_by_key(|pin| self.turns.iter().position(|turn| turn == pin).unwrap_or(usize::MAX));
        // Firmware that reads a whole port also reads pins that it has no use for.
        read.retain(|pin| !strobes.contains(pin));
        if read.iter().any(|&pin| map[pin].latest.pull != Pull::None) {
            read.retain(|&pin| map[pin].latest.pull != Pull::None);
        }
        (strobes.len() > 1 && !read.is_empty()).then_some(Scan { read, strobes })
    }

    fn fit(&mut self, scan: &Scan, map: &PinMap) -> Found {
        let [first, second] = self.open_lines(map);
        let linked = |read_lines: &[LineId], strobe_lines: &[LineId]| {
            let has_room = scan.read.len() <= read_lines.len() && scan.strobes.len() <= strobe_lines.len();
            let pairs = read_lines.iter().zip(&scan.read).chain(strobe_lines.iter().zip(&scan.strobes));
            has_room.then(|| pairs.map(|(&line, &source)| Link { line, source }).collect::<Vec<PinLink>>())
        };
        let straight = linked(&first, &second);
        let swapped = linked(&second, &first);
        let Some(links) = straight.as_ref().or(swapped.as_ref()).cloned() else {
            let note = phrase!(
                "the program scans {} by {} keys, and the panel has {} by {}; choose its pins with {}",
                scan.read.len(),
                scan.strobes.len(),
                first.len(),
                second.len(),
                Setting::Pins
            );
            return Found { links: Vec::new(), note };
        };
        self.is_searching = false;
        let mut note = map.found_note(&links);
        if let (Some(_), Some(swapped)) = (straight, swapped) {
            note.push(phrase!(". If rows and columns come out swapped, use {}", map.cure(&swapped)));
        }
        Found { links, note }
    }
}
