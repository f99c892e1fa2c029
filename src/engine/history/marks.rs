//! The moments of a run that are worth going to: changes, faults and keys.

use std::collections::VecDeque;

use crate::engine::sight::refresh::Refresh;
use crate::engine::sight::{Manner, Sight};
use crate::engine::{Board, Event};
use crate::protocol::Word;
use crate::time::Time;
use crate::wiring::{ByKey, ChipId, KeyId};

/// The window cannot wait long to learn that a refresh is over, so it allows only a short pause in one.
const LONGEST_PAUSE: Time = Time::from_ms(2);
/// A refresh that never settles is cut after this long.
const LONGEST_REFRESH: Time = Time::from_ms(20);
/// Of faults that are closer together, the first is marked.
const FAULT_GAP: Time = Time::from_ms(1);

/// A refresh after which the RAM or the picture is another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    pub from: Time,
    pub at: Time,
    pub is_visible: bool,
    /// A bit for each chip whose RAM it changed, and when the first of them was written.
    pub written: Option<(u64, Time)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault {
    pub at: Time,
    pub code: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KeyMove {
    pub at: Time,
    pub key: KeyId,
    pub down: bool,
}

/// All that a refresh can change.
#[derive(PartialEq)]
struct Settled {
    sight: Sight,
    rams: Vec<Vec<Option<u8>>>,
}

impl Settled {
    fn of(board: &Board) -> Settled {
        let rams = board.chips().map(|chip| chip.ram_contents()).collect();
        Settled { sight: Sight::steady(board).on_panel(board.wiring()), rams }
    }
}

fn manners(board: &Board) -> Vec<Manner> {
    board.chips().map(Manner::of).collect()
}

fn keys(board: &Board) -> ByKey<bool> {
    board.wiring().keys.keys().map(|key| board.key_down(key)).collect()
}

/// Each list is in the order of time.
pub struct Marks {
    changes: VecDeque<Change>,
    pub faults: VecDeque<Fault>,
    pub keys: VecDeque<KeyMove>,
    refresh: Refresh,
    /// What the refresh under way has changed so far.
    pending: Option<Change>,
    /// Its latest change came from a frame that has not ended.
    awaits_deselect: bool,
    revision: u64,
    /// How many of the board's flaws are marked. Each is, where it first came.
    flaws: usize,
    manners: Vec<Manner>,
    keys_down: ByKey<bool>,
    /// As the last refresh left them.
    settled: Settled,
}

impl Marks {
    pub(super) fn new(board: &Board) -> Marks {
        Marks {
            changes: VecDeque::new(),
            faults: VecDeque::new(),
            keys: VecDeque::new(),
            refresh: Refresh::new(LONGEST_PAUSE, LONGEST_REFRESH),
            pending: None,
            awaits_deselect: false,
            revision: board.revision(),
            flaws: board.flaws().found.len(),
            manners: manners(board),
            keys_down: keys(board),
            settled: Settled::of(board),
        }
    }

    /// An edited panel may have other keys and other wiring.
    pub(super) fn refit(&mut self, board: &Board) {
        if self.keys_down.len() != board.wiring().keys.len() {
            self.keys.clear();
        }
        self.revision = board.revision();
        self.flaws = board.flaws().found.len();
        self.settled.sight = Settled::of(board).sight;
        self.keys_down.resize(board.wiring().keys.len(), false);
        self.follow_keys(board);
    }

    /// Follows an input, with a bit for each chip whose RAM it changed. Gives the bytes that it took.
    pub(super) fn follow(&mut self, board: &Board, events: &[Event], written: u64) -> usize {
        let now = board.now();
        let mut bytes = 0;
        let mut changed = written != 0;
        let mut has_ended = false;
        if board.revision() != self.revision {
            self.revision = board.revision();
            bytes += self.follow_keys(board);
            changed |= bytes == 0;
        }
        for found in board.flaws().found.iter().skip(self.flaws) {
            self.faults.push_back(Fault { at: found.first, code: found.flaw.code() });
            self.flaws += 1;
            bytes += size_of::<Fault>();
        }
        for event in events {
            match *event {
                Event::Fault(_, cause) if self.faults.back().is_none_or(|last| now - last.at >= FAULT_GAP) => {
                    self.faults.push_back(Fault { at: now, code: cause.code() });
                    bytes += size_of::<Fault>();
                }
                Event::Word(_, Word::Command(_)) => {
                    let manners = manners(board);
                    changed |= manners != self.manners;
                    self.manners = manners;
                }
                Event::Deselected { .. } => {
                    has_ended |= self.awaits_deselect;
                    self.awaits_deselect = false;
                }
                _ => {}
            }
        }
        self.awaits_deselect |= changed && !board.bus_idle();
        if changed || (has_ended && self.pending.is_some()) {
            let change = self.pending.get_or_insert(Change { from: now, at: now, is_visible: true, written: None });
            change.at = now;
            self.refresh.extend(now);
            if written != 0 {
                change.written.get_or_insert((0, now)).0 |= written;
            }
        }
        bytes
    }

    fn follow_keys(&mut self, board: &Board) -> usize {
        let before = self.keys.len();
        for (key, down) in self.keys_down.iter_mut_enumerated().filter(|(key, down)| **down != board.key_down(*key)) {
            *down = !*down;
            self.keys.push_back(KeyMove { at: board.now(), key, down: *down });
        }
        (self.keys.len() - before) * size_of::<KeyMove>()
    }

    pub fn is_refreshing(&self) -> bool {
        self.pending.is_some()
    }

    /// When the refresh under way counts as over, unless a frame is still writing.
    pub(super) fn settles_at(&self) -> Option<Time> {
        self.refresh.ends_at()
    }

    /// The board sits untouched until `until`. Gives the bytes that it took.
    pub(super) fn settle(&mut self, board: &Board, until: Time) -> usize {
        if !self.refresh.is_over(board, until) {
            return 0;
        }
        self.refresh.end();
        let Some(change) = self.pending.take() else { return 0 };
        let before = std::mem::replace(&mut self.settled, Settled::of(board));
        if before == self.settled {
            return 0;
        }
        let rams = before.rams.iter().zip(&self.settled.rams).enumerate();
        let differing = rams.map(|(chip, (old, new))| u64::from(old != new) << chip);
        let written = change.written.map(|(_, first)| (differing.sum(), first));
        self.changes.push_back(Change { is_visible: before.sight != self.settled.sight, written, ..change });
        size_of::<Change>()
    }

    pub(super) fn forget_before(&mut self, time: Time) {
        while self.changes.pop_front_if(|change| change.at < time).is_some() {}
        while self.faults.pop_front_if(|fault| fault.at < time).is_some() {}
        while self.keys.pop_front_if(|moved| moved.at < time).is_some() {}
    }

    /// When the picture next changes after `time`.
    pub fn next_change(&self, time: Time) -> Option<Time> {
        let later = self.changes.range(self.changes.partition_point(|change| change.at <= time)..);
        later.chain(&self.pending).find(|change| change.is_visible && change.at > time).map(|change| change.at)
    }

    /// When the picture last changed before `time`.
    pub fn previous_change(&self, time: Time) -> Option<Time> {
        let earlier = self.changes.range(..self.changes.partition_point(|change| change.at < time));
        earlier.chain(&self.pending).rfind(|change| change.is_visible && change.at < time).map(|change| change.at)
    }

    /// When the last refresh that changed a chip's RAM first wrote, if that was by `time`.
    pub fn last_written(&self, chip: ChipId, time: Time) -> Option<Time> {
        let earlier = self.changes.range(..self.changes.partition_point(|change| change.from <= time));
        let mut writes = earlier.chain(&self.pending).filter_map(|change| change.written);
        writes.rfind(|&(chips, first)| chips & chip.bit() != 0 && first <= time).map(|written| written.1)
    }
}
