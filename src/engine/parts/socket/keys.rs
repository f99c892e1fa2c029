//! A chip's key matrix: from a finger to the key bytes, by way of the scan.

use std::sync::Arc;

use super::Socket;
use crate::chips::{Switch, Switches};
use crate::engine::cause::Cause;
use crate::engine::event::Event;
use crate::engine::ghosts::Path;
use crate::engine::parts::Context;
use crate::time::Time;
use crate::wiring::{ChipId, KeyId, Wiring};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MatrixKey {
    pub key: KeyId,
    switch: Switch,
    has_diode: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct KeyMatrix {
    chip: ChipId,
    pub keys: Arc<[MatrixKey]>,
    /// The scan whose result the chip holds.
    scanned: Option<Time>,
}

impl KeyMatrix {
    pub fn of(wiring: &Wiring, chip: ChipId) -> KeyMatrix {
        let keys = wiring.keys.iter_enumerated().filter_map(|(index, key)| {
            Some(MatrixKey { key: index, switch: key.switch_on(chip)?, has_diode: key.diode })
        });
        KeyMatrix { chip, keys: keys.collect(), scanned: None }
    }

    /// The places of the keys that count.
    pub fn switches(&self, counts: impl Fn(&MatrixKey) -> bool) -> Switches {
        self.keys.iter().filter(|key| counts(key)).map(|key| key.switch).collect()
    }

    /// The places that a scan finds closed, which may be more than those of the keys that are.
    fn with_ghosts(&self, is_closed: impl Fn(&MatrixKey) -> bool) -> Switches {
        let closed: Vec<&MatrixKey> = self.keys.iter().filter(|key| is_closed(key)).collect();
        let paths: Vec<Path> = closed.iter().map(|key| Path::in_matrix(self.chip, key.switch, key.has_diode)).collect();
        let inputs = closed.iter().map(|key| key.switch.input);
        let places = inputs.flat_map(|input| closed.iter().map(move |key| Switch { input, ..key.switch }));
        places.filter(|&switch| Path::in_matrix(self.chip, switch, false).is_closed_by(&paths)).collect()
    }
}

impl Socket {
    /// Brings the chip up to its latest scan.
    ///
    /// This runs before any of its keys moves, so they still stand as they did at that scan.
    pub(super) fn scan_keys(&mut self, context: &Context) {
        let Some(keypad) = &self.chip.fitting.model.family.keypad else { return };
        let scan = Time::from_ns(context.now.ns() - context.now.ns() % keypad.scan_period.ns());
        if self.matrix.scanned != Some(scan) {
            self.matrix.scanned = Some(scan);
            self.chip.scanned = self.matrix.with_ghosts(|key| context.contacts.is_closed(key.key, scan));
        }
    }

    pub(super) fn move_key(
        &mut self,
        moved: MatrixKey,
        down: bool,
        context: &mut Context,
        emit: &mut impl FnMut(Event),
    ) {
        if context.contacts.is_down(moved.key) == down {
            return;
        }
        self.scan_keys(context);
        context.set_key(moved.key, down);
        self.chip.shorting = self.matrix.switches(|key| context.contacts.is_down(key.key) && !key.has_diode);
        let on_its_line = self.chip.shorting.on_input(moved.switch.input);
        if down && !moved.has_diode && on_its_line.iter().count() > 1 {
            self.report(Cause::KeyShort(on_its_line), context.now, emit);
        }
    }

    /// In a capture, the keys are whatever the real chip said they were.
    pub(super) fn follow_key_byte(&mut self, byte: u8, context: &mut Context, emit: &mut impl FnMut(Event)) {
        let Some(keypad) = &self.chip.fitting.model.family.keypad else { return };
        let keys = Arc::clone(&self.matrix.keys);
        // Releases come first, or a finger that moves from one key to the next would seem to short them.
        for down in [false, true] {
            for &key in keys.iter() {
                if keypad.tells(key.switch, self.chip.pointer(), byte) == Some(down) {
                    self.move_key(key, down, context, emit);
                }
            }
        }
    }
}
