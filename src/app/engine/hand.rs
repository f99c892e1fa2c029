//! The user's hand on the board. It stretches clicks, so that even a slow poll sees each press and each release.

use std::collections::{BTreeMap, VecDeque};

use crate::engine::history::SharedHistory;
use crate::engine::key_log::KeyLog;
use crate::engine::schedule::{Gesture, Motion};
use crate::engine::session::Rig;
use crate::engine::{Board, Input};
use crate::format::share::Share;
use crate::time::Time;
use crate::wiring::{ByKey, KeyId, KnobId, SliderId};

/// Long enough for the usual debouncing.
const SHORTEST_HOLD: Time = Time::from_ms(60);
/// A host that has not read the key by now is taken not to read it at all.
const LONGEST_HOLD: Time = Time::from_ms(2500);
/// How long a press that flips a latching key is recorded as.
const FLIP: Time = Time::from_ms(1);
const MOST_WAITING: usize = 16;

pub struct Hand {
    /// For each key, the moves that it has yet to make. `true` is a press.
    waiting: ByKey<VecDeque<bool>>,
    turns: BTreeMap<KnobId, i32>,
    slides: BTreeMap<SliderId, Share>,
}

/// Whether the host has had its chance to see a key as it is. One that has never moved need not wait.
fn may_move(board: &Board, log: &KeyLog, key: KeyId) -> bool {
    board.key_moved(key).is_none_or(|moved| {
        let held = board.now() - moved;
        held >= LONGEST_HOLD || (held >= SHORTEST_HOLD && log.has_seen(board, key))
    })
}

impl Hand {
    pub fn new(keys: usize) -> Hand {
        Hand { waiting: vec![VecDeque::new(); keys].into(), turns: BTreeMap::new(), slides: BTreeMap::new() }
    }

    pub fn push(&mut self, key: KeyId, down: bool) {
        let Some(waiting) = self.waiting.get_mut(key) else { return };
        if waiting.len() == MOST_WAITING {
            // The oldest click goes whole: its press and its release.
            waiting.drain(..2);
        }
        waiting.push_back(down);
    }

    pub fn turn(&mut self, knob: KnobId, detents: i32) {
        let waiting = self.turns.entry(knob).or_default();
        *waiting = waiting.saturating_add(detents);
    }

    pub fn slide(&mut self, slider: SliderId, share: Share) {
        self.slides.insert(slider, share);
    }

    pub fn is_still(&self) -> bool {
        self.waiting.iter().all(VecDeque::is_empty) && self.turns.is_empty() && self.slides.is_empty()
    }

    /// Whether the key is down only because the host has yet to see it.
    pub fn is_held_for_host(&self, board: &Board, key: KeyId) -> bool {
        let is_released = self.waiting[key].back() == Some(&false) && !board.wiring().keys[key].is_latching;
        is_released && board.key_moved(key).is_some_and(|moved| board.now() - moved >= SHORTEST_HOLD)
    }

    /// Makes the moves that are due, and gives the gestures that have ended.
    pub fn advance(&mut self, rig: &mut Rig, history: &SharedHistory) -> Vec<Gesture> {
        let now = rig.board.now();
        if self.is_still() || now < rig.promised_until {
            return Vec::new();
        }
        let wiring = rig.board.wiring().clone();
        let mut ended = self.advance_keys(rig, history);
        // One that came just before an edit may be for a part that is gone.
        for (index, detents) in std::mem::take(&mut self.turns) {
            let Some(knob) = wiring.knobs.get(index) else { continue };
            rig.apply(Input::Turn(index, detents));
            ended.push(Gesture { id: knob.id.clone(), at: now, motion: Motion::Turn(detents) });
        }
        for (index, share) in std::mem::take(&mut self.slides) {
            let Some(slider) = wiring.sliders.get(index) else { continue };
            rig.apply(Input::Slide(index, share));
            ended.push(Gesture { id: slider.id.clone(), at: now, motion: Motion::Slide(share) });
        }
        ended
    }

    fn advance_keys(&mut self, rig: &mut Rig, history: &SharedHistory) -> Vec<Gesture> {
        let wiring = rig.board.wiring().clone();
        let now = rig.board.now();
        let mut ended = Vec::new();
        for ((index, waiting), key) in self.waiting.iter_mut_enumerated().zip(&wiring.keys) {
            while let Some(&down) = waiting.front() {
                let moves = down != rig.board.key_down(index) && !key.is_latching;
                if moves && !may_move(&rig.board, &history.lock().keys, index) {
                    break;
                }
                let press = match rig.board.key_moved(index) {
                    _ if key.is_latching && down => Some((now, FLIP)),
                    Some(moved) if moves && !down => Some((moved, now - moved)),
                    _ => None,
                };
                ended.extend(press.map(|(at, held)| Gesture { id: key.id.clone(), at, motion: Motion::Press(held) }));
                rig.apply(Input::Key(index, down));
                waiting.pop_front();
            }
        }
        ended
    }
}
