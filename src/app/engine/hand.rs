//! The user's hand on the board. A click lasts as long as it was held, or else is stretched until the host has seen it.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use crate::engine::history::SharedHistory;
use crate::engine::key_log::KeyLog;
use crate::engine::session::Rig;
use crate::engine::{Board, Input};
use crate::format::share::Share;
use crate::time::Time;
use crate::wiring::{KeyId, KnobId, SliderId};

/// A timed press comes this much later, so that its release is still in time if a repaint holds that up.
const HEAD_START: Time = Time::from_ms(40);
/// A longer pause between two clicks need not be kept, as it would be by a run that is slower than the user.
const LONGEST_PAUSE: Time = Time::from_ms(500);
/// Of a stretched click. It is long enough for the usual debouncing.
const SHORTEST_HOLD: Time = Time::from_ms(60);
/// A host that has not read the key by now is taken not to read it at all.
const LONGEST_HOLD: Time = Time::from_ms(2500);
const MOST_WAITING: usize = 64;

/// When a key is to move.
#[derive(Clone, Copy, Debug)]
pub enum Timing {
    /// As long after the move before as it was by the user's clock, on which this is its time.
    At(Time),
    /// Once the host has seen the key as it is.
    Stretched,
}

struct Move {
    key: KeyId,
    is_press: bool,
    has_waited: bool,
}

/// The last timed move, by the user's clock and by the board's.
#[derive(Clone, Copy)]
struct Pace {
    user: Time,
    board: Time,
}

#[derive(Default)]
pub struct Hand {
    pace: Option<Pace>,
    /// The keys that timed moves have left down.
    held: BTreeSet<KeyId>,
    /// The stretched moves that are yet to be made, in their order.
    waiting: VecDeque<Move>,
    turns: BTreeMap<KnobId, i32>,
    slides: BTreeMap<SliderId, Share>,
    /// What it has done or scheduled, and not told yet.
    done: Vec<(Time, Input)>,
}

/// Whether the host has had its chance to see a key as it is. One that has never moved need not wait.
fn may_move(board: &Board, log: &KeyLog, key: KeyId) -> bool {
    board.key_moved(key).is_none_or(|moved| {
        let held = board.now() - moved;
        held >= LONGEST_HOLD || (held >= SHORTEST_HOLD && log.has_seen(board, key))
    })
}

impl Hand {
    /// Emulated time runs at `speed` times the user's.
    pub fn push(&mut self, rig: &mut Rig, key: KeyId, is_press: bool, timing: Timing, speed: f64) {
        // One that came just before an edit may be for a key that is gone.
        if rig.board.wiring().keys.get(key).is_none() {
            return;
        }
        match timing {
            Timing::At(time) => self.schedule(rig, key, is_press, time, speed),
            Timing::Stretched if is_press && self.waiting.len() >= MOST_WAITING => {}
            Timing::Stretched => self.waiting.push_back(Move { key, is_press, has_waited: false }),
        }
    }

    fn schedule(&mut self, rig: &mut Rig, key: KeyId, is_press: bool, time: Time, speed: f64) {
        let emulated = |span: Time| Time::from_secs(span.secs() * speed);
        let earliest = rig.board.now().max(rig.promised_until);
        let in_pace = self.pace.map(|pace| {
            let span = if self.held.is_empty() { (time - pace.user).min(LONGEST_PAUSE) } else { time - pace.user };
            pace.board + emulated(span)
        });
        let due = match in_pace {
            Some(due) if due >= earliest => due,
            _ if self.held.is_empty() => earliest + emulated(HEAD_START),
            _ => earliest,
        };
        self.pace = Some(Pace { user: time, board: due });
        if is_press {
            self.held.insert(key);
        } else {
            self.held.remove(&key);
        }
        rig.schedule_input(due, Input::Key(key, is_press));
        self.done.push((due, Input::Key(key, is_press)));
    }

    pub fn turn(&mut self, knob: KnobId, detents: i32) {
        let waiting = self.turns.entry(knob).or_default();
        *waiting = waiting.saturating_add(detents);
    }

    pub fn slide(&mut self, slider: SliderId, share: Share) {
        self.slides.insert(slider, share);
    }

    /// At once.
    pub fn apply(&mut self, rig: &mut Rig, input: Input) {
        rig.apply(input);
        self.done.push((rig.board.now(), input));
    }

    pub fn is_still(&self) -> bool {
        self.waiting.is_empty() && self.turns.is_empty() && self.slides.is_empty()
    }

    /// Whether the key is down only because the host has yet to see it.
    pub fn is_held_for_host(&self, board: &Board, key: KeyId) -> bool {
        let last_move = self.waiting.iter().rfind(|waiting| waiting.key == key);
        let is_released = last_move.is_some_and(|last| !last.is_press) && !board.wiring().keys[key].is_latching;
        is_released && board.key_moved(key).is_some_and(|moved| board.now() - moved >= SHORTEST_HOLD)
    }

    /// Makes the moves that are due. Gives all that it has done since it was last asked, with the times.
    pub fn advance(&mut self, rig: &mut Rig, history: &SharedHistory) -> Vec<(Time, Input)> {
        if !self.is_still() && rig.board.now() >= rig.promised_until {
            self.advance_keys(rig, history);
            // One that came just before an edit may be for a part that is gone.
            for (knob, detents) in std::mem::take(&mut self.turns) {
                if rig.board.wiring().knobs.get(knob).is_some() {
                    self.apply(rig, Input::Turn(knob, detents));
                }
            }
            for (slider, share) in std::mem::take(&mut self.slides) {
                if rig.board.wiring().sliders.get(slider).is_some() {
                    self.apply(rig, Input::Slide(slider, share));
                }
            }
        }
        std::mem::take(&mut self.done)
    }

    fn advance_keys(&mut self, rig: &mut Rig, history: &SharedHistory) {
        while let Some(&Move { key, is_press, has_waited }) = self.waiting.front() {
            let moves = is_press != rig.board.key_down(key) && !rig.board.wiring().keys[key].is_latching;
            if moves && !may_move(&rig.board, &history.lock().keys, key) {
                self.waiting[0].has_waited = true;
                return;
            }
            if has_waited && !is_press {
                history.lock().keys.mark_stretched(key);
            }
            self.waiting.pop_front();
            self.apply(rig, Input::Key(key, is_press));
        }
    }
}
