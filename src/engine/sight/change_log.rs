//! What a person would have read: the display without half-finished refreshes, flicker, or states too brief to see.

use std::collections::VecDeque;

use super::Sight;
use super::refresh::Refresh;
use crate::chips::{NO_OUTPUTS, Outputs};
use crate::engine::{Board, Event};
use crate::protocol::Word;
use crate::time::Time;
use crate::wiring::Lit;

pub const USUAL_SETTLE: Time = Time::from_ms(5);
/// In settling times: the longest pause inside a refresh, and the longest period of a flicker.
const LONGEST_PAUSE: u64 = 10;
const LONGEST_FLICKER: u64 = 4;
/// A flicker is known by this many states: two periods.
const FLICKER_STATES: usize = 4;

/// What the display showed from a time on.
#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub since: Time,
    pub sight: Sight,
}

impl Shown {
    fn of(board: &Board, since: Time) -> Shown {
        Shown { since, sight: Sight::steady(board) }
    }

    fn looks_like(&self, other: &Shown) -> bool {
        let (own, other) = (&self.sight, &other.sight);
        own.lit == other.lit
            && own.line_tones == other.line_tones
            && (own.duties().eq(other.duties()) || own.are_chips_dark())
    }
}

/// A state that a later one may still seem to blend with.
struct Recent {
    shown: Shown,
    /// What seemed lit meanwhile.
    seemed: Lit,
}

impl Recent {
    fn new(shown: Shown) -> Recent {
        Recent { seemed: shown.sight.lit.clone(), shown }
    }
}

/// Applies `join` to each pair of like words of two.
fn combined(a: &Lit, b: &Lit, join: fn(u64, u64) -> u64) -> Lit {
    let chip = |(a, b): (&Outputs, &Outputs)| std::array::from_fn(|row| join(a[row].into(), b[row].into()) as u16);
    let led = |(&a, &b): (&bool, &bool)| join(a.into(), b.into()) != 0;
    Lit { chips: a.chips.iter().zip(&b.chips).map(chip).collect(), leds: a.leds.iter().zip(&b.leds).map(led).collect() }
}

fn either(a: &Lit, b: &Lit) -> Lit {
    combined(a, b, |a, b| a | b)
}

pub struct ChangeLog {
    settle: Time,
    revision: u64,
    /// When the display changed, if that has not been looked at yet.
    changed: Option<Time>,
    refresh: Refresh,
    /// As the refresh under way has left it so far.
    unfinished: Option<Shown>,
    recent: VecDeque<Recent>,
    /// How many of those have been passed on.
    passed: usize,
    /// The latest state, which may yet prove too brief.
    standing: Shown,
    read: Shown,
    ready: Vec<Shown>,
}

impl ChangeLog {
    /// `settle` is the least time that a reading takes.
    pub fn new(board: &Board, settle: Time) -> ChangeLog {
        let first = Shown::of(board, board.now());
        ChangeLog {
            settle,
            revision: board.revision(),
            changed: None,
            refresh: Refresh::new(settle.times(LONGEST_PAUSE) + Time::from_ns(1), Time::MAX),
            unfinished: None,
            recent: VecDeque::from([Recent::new(first.clone())]),
            passed: 1,
            standing: first.clone(),
            read: first,
            ready: Vec::new(),
        }
    }

    pub fn input(&mut self, board: &Board, events: &[Event]) {
        let mut may_differ = board.revision() != self.revision;
        self.revision = board.revision();
        let mut is_write = false;
        for &event in events {
            if self.refresh.follow(event, board.now()) {
                self.take_in_unfinished();
            }
            match event {
                Event::Word(_, Word::Write(_)) => is_write = true,
                Event::Word(_, Word::Command(_)) => may_differ |= self.has_other_duties(board),
                _ => {}
            }
        }
        if may_differ && !is_write {
            self.end_refresh();
        }
        if may_differ {
            self.changed = Some(board.now());
        }
    }

    fn has_other_duties(&self, board: &Board) -> bool {
        let latest = self.unfinished.as_ref().or(self.recent.back().map(|recent| &recent.shown));
        let duties = board.chips().filter_map(|chip| chip.core.duty());
        latest.is_some_and(|latest| !duties.eq(latest.sight.duties()))
    }

    fn end_refresh(&mut self) {
        self.refresh.end();
        self.take_in_unfinished();
    }

    fn take_in_unfinished(&mut self) {
        if let Some(shown) = self.unfinished.take() {
            self.take_in(shown);
        }
    }

    /// Whether it has given all that it has taken in.
    pub fn is_at_rest(&self) -> bool {
        let is_quiet = self.changed.is_none() && self.unfinished.is_none() && self.passed == self.recent.len();
        is_quiet && self.standing.since == self.read.since
    }

    /// The board is about to rest until a time. Gives the readings that are now certain.
    pub fn elapse(&mut self, board: &Board, until: Time) -> Vec<Shown> {
        let is_paused = self.refresh.is_over(board, until);
        if (self.is_at_rest() && !is_paused) || board.writing() {
            return Vec::new();
        }
        if let Some(changed) = self.changed.take() {
            self.unfinished = Some(Shown::of(board, changed));
        }
        if is_paused || !self.refresh.is_sweeping() {
            self.end_refresh();
        }
        let known_until = self.unfinished.as_ref().map_or(until, |shown| shown.since);
        self.pass_on(known_until - self.settle.times(2 * LONGEST_FLICKER));
        let next = self.recent.get(self.passed).map_or(known_until, |recent| recent.shown.since);
        self.read_if_it_stood(next);
        std::mem::take(&mut self.ready)
    }

    /// Gives the rest. The last counts however brief it was.
    pub fn finish(&mut self, board: &Board) -> Vec<Shown> {
        self.elapse(board, board.now());
        self.end_refresh();
        self.pass_on(Time::MAX);
        self.read_if_it_stood(Time::MAX);
        std::mem::take(&mut self.ready)
    }

    /// Whether a state and a dimmer one have taken turns twice, too fast to follow.
    fn ends_a_flicker(&self, shown: &Shown) -> bool {
        let Some(first) = self.recent.len().checked_sub(FLICKER_STATES) else { return false };
        let [bright, dim, bright_again, dim_again] = std::array::from_fn(|index| &self.recent[first + index].shown);
        let lit = &shown.sight.lit;
        let repeats =
            bright.sight.lit == *lit && bright_again.sight.lit == *lit && dim.sight.lit == dim_again.sight.lit;
        let period = (shown.since - bright_again.since).max(bright_again.since - bright.since);
        repeats && either(&dim.sight.lit, lit) == *lit && period <= self.settle.times(LONGEST_FLICKER)
    }

    /// Adds a state. An output that it lights, and that was lit a moment ago, counts as lit in between too.
    fn take_in(&mut self, shown: Shown) {
        if self.recent.back().is_some_and(|last| last.shown.looks_like(&shown)) {
            return;
        }
        let first = self.first_blended_with(&shown);
        let mut lately = self.recent[first - 1].shown.sight.lit.clone();
        for recent in self.recent.range_mut(first..) {
            let lit_before_and_after = combined(&lately, &shown.sight.lit, |a, b| a & b);
            recent.seemed = either(&recent.seemed, &lit_before_and_after);
            lately = either(&lately, &recent.shown.sight.lit);
        }
        self.recent.push_back(Recent::new(shown));
    }

    /// The place in `recent` of the first state that is too near a new one to be seen apart from it.
    fn first_blended_with(&self, shown: &Shown) -> usize {
        let count = self.recent.len();
        let is_flicker = self.ends_a_flicker(shown);
        let is_near = |&index: &usize| {
            shown.since - self.recent[index].shown.since < self.settle || (is_flicker && index + FLICKER_STATES > count)
        };
        let mut first = count;
        let mut unfound = shown.sight.lit.clone();
        for index in (1..count).rev().take_while(is_near) {
            // The search ends once all that is lit has been found, or a host that toggles flat out would make it long.
            unfound = combined(&unfound, &self.recent[index].shown.sight.lit, |a, b| a & !b);
            if !is_flicker
                && !unfound.leds.contains(&true)
                && unfound.chips.iter().all(|outputs| *outputs == NO_OUTPUTS)
            {
                break;
            }
            first = index;
        }
        first
    }

    /// Passes on the states that began by a time, which nothing to come can change.
    fn pass_on(&mut self, time: Time) {
        while let Some(recent) = self.recent.get(self.passed).filter(|recent| recent.shown.since <= time) {
            let mut shown = recent.shown.clone();
            shown.sight.lit.clone_from(&recent.seemed);
            self.passed += 1;
            if !shown.looks_like(&self.standing) {
                self.read_if_it_stood(shown.since);
                self.standing = shown;
            }
        }
        let spare = self.passed.saturating_sub(FLICKER_STATES);
        self.recent.drain(..spare);
        self.passed -= spare;
    }

    fn read_if_it_stood(&mut self, until: Time) {
        let span = until - self.standing.since;
        if span >= self.settle && span > Time::ZERO {
            if !self.standing.looks_like(&self.read) {
                self.ready.push(self.standing.clone());
            }
            self.read.clone_from(&self.standing);
        }
    }
}
