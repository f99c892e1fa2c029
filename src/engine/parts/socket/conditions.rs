//! Faults that are states, not events. Every set-up passes through them, so they count only if
//! they last, or still hold when the run ends.

use crate::chips::{Chip, Complaint, DriveMode, Outputs, Weight};
use crate::engine::cause::{Cause, Findings};
use crate::time::Time;

const PATIENCE: Time = Time::from_ms(100);
/// For a state that is fine for a while, such as a lamp test.
const LONG_PATIENCE: Time = Time::from_ms(3000);

fn is_fine_for_a_while(cause: Cause) -> bool {
    matches!(cause, Cause::Complaint(Complaint { weight: Weight::IfLeft, .. }))
}

#[derive(Clone, Debug, PartialEq)]
pub struct Conditions {
    wired: Outputs,
    /// The addresses that show on the panel, and the mode in which they do.
    shown: (u128, DriveMode),
    /// Since when each of the three lasting faults has held.
    holding: [Option<(Time, Cause)>; 3],
    ever_on: bool,
    first_write: Option<Time>,
}

impl Conditions {
    pub fn new(chip: &Chip, wired: Outputs) -> Conditions {
        Conditions { wired, shown: shown(chip, &wired), holding: [None; 3], ever_on: false, first_write: None }
    }

    #[cfg(feature = "app")]
    pub fn rewire(&mut self, chip: &Chip, wired: Outputs) {
        (self.wired, self.shown) = (wired, shown(chip, &wired));
    }

    /// Follows a command, or the first write to an address.
    pub fn review(&mut self, chip: &Chip, now: Time, findings: &mut Findings) {
        if self.shown.1 != chip.core.mode() {
            self.shown = shown(chip, &self.wired);
        }
        let on = chip.core.is_on() && !chip.core.overrides().lights_all;
        self.ever_on |= on;
        self.first_write = self.first_write.or((chip.ram.written() != 0).then_some(now));
        let unwritten = if chip.fitting.model.family.ram.starts_blank { 0 } else { self.shown.0 & !chip.ram.written() };
        let faults = [
            (on && unwritten != 0).then(|| Cause::Uninitialised {
                first: unwritten.trailing_zeros() as u8,
                count: unwritten.count_ones() as u8,
            }),
            chip.core.complaint().map(Cause::Complaint),
            (on && chip.wrong_mode(&self.wired)).then(|| Cause::WrongMode(chip.core.mode())),
        ];
        for (holding, fault) in self.holding.iter_mut().zip(faults) {
            match (*holding, fault) {
                (Some((_, cause)), None) if is_fine_for_a_while(cause) => {}
                (Some((since, cause)), None) if now - since >= PATIENCE => findings.add(cause, since),
                // What is reported is the fault as it stood when patience ran out.
                (Some((since, _)), Some(_)) if now - since >= PATIENCE => continue,
                _ => {}
            }
            *holding = fault.map(|cause| (holding.map_or(now, |(since, _)| since), cause));
        }
    }

    /// Adds the faults that hold now and deserve a report.
    pub fn conclude(&self, chip: &Chip, now: Time, at_end: bool, findings: &mut Findings) {
        for &(since, cause) in self.holding.iter().flatten() {
            if at_end || now - since >= if is_fine_for_a_while(cause) { LONG_PATIENCE } else { PATIENCE } {
                findings.add(cause, since);
            }
        }
        if let Some((time, alarm)) = chip.core.alarm(now) {
            findings.add(Cause::Complaint(alarm), time);
        }
        if !at_end {
            return;
        }
        let was_never_on = !self.ever_on && !chip.core.is_on();
        if was_never_on && let Some(written) = self.first_write {
            findings.add(Cause::Dark, written);
        }
        if self.shown.0 & chip.ram.assumed() != 0 {
            findings.add(Cause::UnknownRam, Time::ZERO);
        }
        let mut visible = [0u8; crate::chips::MOST_ADDRESSES];
        for (address, bit) in wired_bits(chip, &self.wired) {
            visible[usize::from(address)] |= 1 << bit;
        }
        // What too few commons hide is wired all the same.
        if chip.fitting.model.family.modes.is_lenient {
            for (_, address, bit) in chip.fitting.cells().filter(|(cell, ..)| cell.is_in(&self.wired)) {
                visible[usize::from(address)] |= 1 << bit;
            }
        }
        let stray = |address: u8| chip.ram.known(address).unwrap_or(0) & !visible[usize::from(address)];
        let addresses = (0..chip.ram_len() as u8).filter(|address| chip.ram.assumed() >> address & 1 == 0);
        if let Some(address) = addresses.clone().find(|&address| stray(address) != 0) {
            let count = addresses.map(|address| stray(address).count_ones() as u16).sum();
            let cause = Cause::Unwired { address, bit: stray(address).trailing_zeros() as u8, count };
            findings.add(cause, chip.ram.written_at(address).unwrap_or(now));
        }
    }
}

fn wired_bits(chip: &Chip, wired: &Outputs) -> impl Iterator<Item = (u8, u8)> {
    chip.cells().filter(|(cell, ..)| cell.is_in(wired)).map(|(_, address, bit)| (address, bit))
}

fn shown(chip: &Chip, wired: &Outputs) -> (u128, DriveMode) {
    (wired_bits(chip, wired).fold(0, |shown, (address, _)| shown | 1 << address), chip.core.mode())
}
