//! From a finger to the key bytes: contacts, bounce, the 4 ms scan and shorts.

use super::board::{Board, Event, State};
use super::diagnostic::Cause;
use crate::chips::htm::SCAN_PERIOD;
use crate::chips::{Core, scramble};
use crate::panel::{Key, Panel};
use crate::time::Time;

/// A bouncing contact stays open or closed for about this long at a time.
const CHATTER: Time = Time::from_us(250);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Contact {
    down: bool,
    moved: Option<Time>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Contacts {
    keys: Vec<Contact>,
    /// The scan whose result the chips hold.
    scanned: Option<Time>,
}

impl Contacts {
    pub fn new(keys: usize) -> Contacts {
        Contacts { keys: vec![Contact::default(); keys], scanned: None }
    }

    fn closed(&self, index: usize, key: &Key, time: Time) -> bool {
        let Contact { down, moved } = self.keys[index];
        match moved {
            Some(moved) if time - moved < key.bounce => {
                scramble(scramble(key.seed ^ (index as u64) << 32) ^ (time.ns() / CHATTER.ns())) & 1 == 1
            }
            _ => down,
        }
    }
}

impl State {
    /// Brings the chips up to the latest scan, and gives its time.
    ///
    /// This runs before any key moves, so the keys still stand as they did at that scan.
    pub(super) fn scan_keys(&mut self, panel: &Panel) -> Time {
        let scan = Time::from_ns(self.now.ns() / SCAN_PERIOD.ns() * SCAN_PERIOD.ns());
        if self.contacts.scanned.replace(scan) != Some(scan) {
            for (chip, socket) in self.sockets.iter_mut().enumerate() {
                if let Core::Htm(core) = &mut socket.chip.core {
                    core.scanned = key_bits(panel, chip, |index, key| self.contacts.closed(index, key, scan));
                }
            }
        }
        scan
    }

    pub(super) fn set_key(&mut self, panel: &Panel, index: usize, down: bool, emit: &mut impl FnMut(Event)) {
        if self.contacts.keys[index].down == down {
            return;
        }
        self.scan_keys(panel);
        self.contacts.keys[index] = Contact { down, moved: Some(self.now) };
        self.revision += 1;

        let moved = &panel.keys[index];
        let shorting = key_bits(panel, moved.chip, |index, key| self.contacts.keys[index].down && !key.diode);
        let socket = &mut self.sockets[moved.chip];
        if let Core::Htm(core) = &mut socket.chip.core {
            core.shorting = shorting;
        }
        let on_its_line = shorting & 0x1111_1111 << (moved.switch.bit() % 4);
        if down && !moved.diode && on_its_line.count_ones() > 1 {
            socket.report(Cause::KeyShort(on_its_line), self.now, emit);
        }
    }

    /// In a capture, the keys are whatever the real chip said they were.
    pub(super) fn follow_key_byte(&mut self, panel: &Panel, chip: usize, byte: u8, emit: &mut impl FnMut(Event)) {
        // With no chip to pull it low, the line reads all ones.
        if byte == 0xFF {
            return;
        }
        let position = self.sockets[chip].chip.pointer();
        let in_byte =
            || panel.keys.iter().enumerate().filter(|(_, key)| key.chip == chip && key.switch.bit() / 8 == position);
        for down in [false, true] {
            for (index, _) in in_byte().filter(|(_, key)| (byte >> (key.switch.bit() % 8) & 1 == 1) == down) {
                self.set_key(panel, index, down, emit);
            }
        }
    }
}

fn key_bits(panel: &Panel, chip: usize, counts: impl Fn(usize, &Key) -> bool) -> u32 {
    let keys = panel.keys.iter().enumerate().filter(|&(index, key)| key.chip == chip && counts(index, key));
    keys.fold(0, |bits, (_, key)| bits | 1 << key.switch.bit())
}

impl Board {
    pub fn key_down(&self, key: usize) -> bool {
        self.state.contacts.keys[key].down
    }

    /// When a key last went down or up.
    pub fn key_moved(&self, key: usize) -> Option<Time> {
        self.state.contacts.keys[key].moved
    }

    /// Whether the host has read a scan that was made after the key came to rest.
    pub fn key_seen(&self, index: usize) -> bool {
        let key = &self.panel().keys[index];
        self.key_moved(index)
            .is_none_or(|moved| self.state.sockets[key.chip].scan_read.is_some_and(|scan| scan > moved + key.bounce))
    }

    /// A chip's key bytes, as they would be with every contact at rest.
    pub fn keys_held(&self, chip: usize) -> u32 {
        key_bits(self.panel(), chip, |index, _| self.key_down(index))
    }
}
