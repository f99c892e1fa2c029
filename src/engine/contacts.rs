//! The keys as switches, with their bounce.

use crate::chips::scramble;
use crate::time::Time;
use crate::wiring::{ByKey, Key, KeyId};

/// A bouncing contact stays open or closed for about this long at a time.
const CHATTER: Time = Time::from_us(250);

#[derive(Clone, Copy, Debug, PartialEq)]
struct Contact {
    bounce: Time,
    /// Makes its bounce its own, and the same in every run.
    seed: u64,
    is_down: bool,
    moved: Option<Time>,
    /// When the host last read the line that it is on, if it is on one.
    read: Option<Time>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Contacts(ByKey<Contact>);

impl Contacts {
    pub fn new(keys: &ByKey<Key>) -> Contacts {
        let contact = |(index, key): (KeyId, &Key)| Contact {
            bounce: key.bounce,
            seed: scramble(key.seed ^ (index.0 as u64) << 32),
            is_down: false,
            moved: None,
            read: None,
        };
        Contacts(keys.iter_enumerated().map(contact).collect())
    }

    /// Says whether the key moved.
    pub fn set(&mut self, key: KeyId, down: bool, now: Time) -> bool {
        let contact = &mut self.0[key];
        if contact.is_down == down {
            return false;
        }
        *contact = Contact { is_down: down, moved: Some(now), read: None, ..*contact };
        true
    }

    pub fn note_read(&mut self, key: KeyId, now: Time) {
        self.0[key].read = Some(now);
    }

    pub fn is_down(&self, key: KeyId) -> bool {
        self.0[key].is_down
    }

    pub fn is_closed(&self, key: KeyId, time: Time) -> bool {
        let Contact { bounce, seed, is_down, moved, .. } = self.0[key];
        match moved {
            Some(moved) if time - moved < bounce => scramble(seed ^ (time.ns() / CHATTER.ns())) & 1 == 1,
            _ => is_down,
        }
    }

    /// When a bouncing contact may next open or close.
    pub fn next_chatter(&self, key: KeyId, after: Time) -> Option<Time> {
        let rest = self.0[key].moved? + self.0[key].bounce;
        let next_step = Time::from_ns(after.ns() / CHATTER.ns() * CHATTER.ns()) + CHATTER;
        (rest > after).then_some(rest.min(next_step))
    }

    #[cfg(feature = "app")]
    pub fn moved(&self, key: KeyId) -> Option<Time> {
        self.0[key].moved
    }

    #[cfg(feature = "app")]
    pub fn read(&self, key: KeyId) -> Option<Time> {
        self.0[key].read
    }
}
