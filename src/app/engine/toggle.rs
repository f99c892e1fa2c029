//! Flips bits of RAM as a host would: over the wires.

use super::RamBit;
use crate::engine::session::{Port, Rig};
use crate::host::bus;
use crate::protocol::encode::Transaction;
use crate::time::Time;
use crate::wiring::ByLine;

/// How long a toggle waits for the host to leave the bus.
const LONGEST_WAIT: Time = Time::from_ms(100);
/// Longer than any chip's slowest clock pulse.
const SETTLE: Time = Time::from_us(10);

/// The toggles that wait for the bus.
#[derive(Default)]
pub struct Toggles {
    bits: Vec<RamBit>,
    /// When the first has waited long enough.
    deadline: Time,
}

impl Toggles {
    pub fn is_empty(&self) -> bool {
        self.bits.is_empty()
    }

    pub fn push(&mut self, bit: RamBit, now: Time) {
        if self.is_empty() {
            self.deadline = now + LONGEST_WAIT;
        }
        self.bits.push(bit);
    }

    pub fn apply_if_due(&mut self, rig: &mut Rig) {
        if !self.is_empty() && (rig.board.bus_idle() || rig.board.now() >= self.deadline) {
            for bit in self.bits.drain(..) {
                toggle(rig, bit);
            }
        }
    }
}

/// Borrows the bus for one write, and leaves the lines as the host had them.
fn toggle(rig: &mut Rig, RamBit { chip, address, bit }: RamBit) {
    let drives: ByLine<_> = rig.board.wiring().circuit.lines.keys().map(|line| rig.board.drive_of(line)).collect();
    let data = [rig.board.chip(chip).ram.get(address) ^ (1 << bit)];
    // A rig never halts.
    let _ = bus::deselect_all(rig);
    let _ = bus::transfer(rig, chip, Transaction::Write { address, data: &data });
    for (line, drive) in drives.into_iter_enumerated() {
        rig.set(line, drive);
    }
    let _ = rig.wait(SETTLE);
}
