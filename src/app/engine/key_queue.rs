//! Stretches clicks, so that even a slow poll sees each press and each release.

use std::collections::VecDeque;

use crate::engine::Input;
use crate::engine::session::{Press, Rig};
use crate::time::Time;
use crate::wiring::{ByKey, KeyId};

/// Long enough for the usual debouncing.
const SHORTEST_HOLD: Time = Time::from_ms(60);
/// A host that has not read the key by now is taken not to read it at all.
const LONGEST_HOLD: Time = Time::from_ms(2500);
const MOST_WAITING: usize = 16;

pub struct KeyQueue {
    /// For each key, the moves that it has yet to make. `true` is a press.
    waiting: ByKey<VecDeque<bool>>,
}

impl KeyQueue {
    pub fn new(keys: usize) -> KeyQueue {
        KeyQueue { waiting: vec![VecDeque::new(); keys].into() }
    }

    pub fn push(&mut self, key: KeyId, down: bool) {
        let Some(waiting) = self.waiting.get_mut(key) else { return };
        if waiting.len() == MOST_WAITING {
            // The oldest click goes whole: its press and its release.
            waiting.drain(..2);
        }
        waiting.push_back(down);
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.iter().all(VecDeque::is_empty)
    }

    /// Whether the key is down only because the host has yet to see it.
    pub fn is_held_for_host(&self, rig: &Rig, key: KeyId) -> bool {
        let is_released = self.waiting[key].back() == Some(&false);
        is_released && rig.board.key_moved(key).is_some_and(|moved| rig.board.now() - moved >= SHORTEST_HOLD)
    }

    /// Makes the moves that are due, and gives the presses that have ended.
    pub fn advance(&mut self, rig: &mut Rig) -> Vec<Press> {
        let mut ended = Vec::new();
        for (key, waiting) in self.waiting.iter_mut_enumerated() {
            while let Some(&down) = waiting.front() {
                let board = &rig.board;
                // A key that has never moved need not wait.
                if down != board.key_down(key)
                    && let Some(moved) = board.key_moved(key)
                {
                    let held = board.now() - moved;
                    let is_due = held >= LONGEST_HOLD || (held >= SHORTEST_HOLD && board.key_seen(key));
                    if !is_due {
                        break;
                    }
                    if !down {
                        ended.push(Press { key: board.wiring().keys[key].id.clone(), at: moved, duration: held });
                    }
                }
                rig.apply(Input::Key(key, down));
                waiting.pop_front();
            }
        }
        ended
    }
}
