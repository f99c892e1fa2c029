//! Switches, with their bounce.

use crate::chips::scramble;
use crate::time::Time;
use crate::wiring::{Bounce, ByKey, Key, KeyId};

/// A bouncing contact stays open or closed for about this long at a time.
const CHATTER: Time = Time::from_us(250);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Contact {
    bounce: Time,
    /// Makes its bounce its own, and the same in every run.
    seed: u64,
    is_down: bool,
    moved: Option<Time>,
}

impl Contact {
    /// `number` sets it apart from others that have the same seed.
    pub fn new(bounce: Bounce, number: usize) -> Contact {
        Contact {
            bounce: bounce.span,
            seed: scramble(bounce.seed ^ (number as u64) << 32),
            is_down: false,
            moved: None,
        }
    }

    /// Says whether it moved.
    pub fn set(&mut self, down: bool, now: Time) -> bool {
        let moves = self.is_down != down;
        if moves {
            self.is_down = down;
            self.moved = Some(now);
        }
        moves
    }

    pub fn is_closed(&self, time: Time) -> bool {
        match self.moved {
            Some(moved) if time - moved < self.bounce => scramble(self.seed ^ (time.ns() / CHATTER.ns())) & 1 == 1,
            _ => self.is_down,
        }
    }

    /// When it may next open or close, if it is bouncing.
    pub fn next_chatter(&self, after: Time) -> Option<Time> {
        let rest = self.moved? + self.bounce;
        let next_step = Time::from_ns(after.ns() / CHATTER.ns() * CHATTER.ns()) + CHATTER;
        (rest > after).then_some(rest.min(next_step))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct KeyState {
    contact: Contact,
    is_latching: bool,
    has_finger: bool,
}

/// Those of a panel's keys.
#[derive(Clone, Debug, PartialEq)]
pub struct Contacts(ByKey<KeyState>);

impl Contacts {
    /// `bounce` takes the place of each key's own.
    pub fn new(keys: &ByKey<Key>, bounce: Option<Time>) -> Contacts {
        let state = |(index, key): (KeyId, &Key)| KeyState {
            contact: Contact::new(Bounce { span: bounce.unwrap_or(key.bounce.span), ..key.bounce }, index.0),
            is_latching: key.is_latching,
            has_finger: false,
        };
        Contacts(keys.iter_enumerated().map(state).collect())
    }

    /// A finger arrives or leaves. Gives whether the key is then down: each press flips a latching one.
    pub fn touch(&mut self, key: KeyId, has_finger: bool) -> bool {
        let state = &mut self.0[key];
        let is_new_press = has_finger && !state.has_finger;
        state.has_finger = has_finger;
        if state.is_latching { state.contact.is_down != is_new_press } else { has_finger }
    }

    /// Says whether the key moved.
    pub fn set(&mut self, key: KeyId, down: bool, now: Time) -> bool {
        self.0[key].contact.set(down, now)
    }

    pub fn is_down(&self, key: KeyId) -> bool {
        self.0[key].contact.is_down
    }

    pub fn is_closed(&self, key: KeyId, time: Time) -> bool {
        self.0[key].contact.is_closed(time)
    }

    pub fn next_chatter(&self, key: KeyId, after: Time) -> Option<Time> {
        self.0[key].contact.next_chatter(after)
    }

    #[cfg(feature = "app")]
    pub fn moved(&self, key: KeyId) -> Option<Time> {
        self.0[key].contact.moved
    }
}
