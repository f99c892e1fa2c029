//! The lines of a board, and what the chips make of them.
//!
//! A board changes only through [`Board::apply`]. All else, from blinking to the watchdog, is a
//! function of the time, so the same inputs give the same state however time is stepped.

#[cfg(feature = "app")]
pub mod forecast;
#[cfg(feature = "app")]
mod inspect;
mod keys;
#[cfg(feature = "app")]
mod shortcut;

use std::sync::Arc;

use super::cause::Cause;
use super::contacts::Contacts;
use super::event::{Event, Input};
use super::socket::Socket;
use crate::chips::{Chip, Clock, ClockNet, NO_OUTPUTS, PowerOn};
use crate::protocol::{Bus, Code, Drive, Role, Word};
use crate::time::Time;
use crate::wiring::{FittedChip, Lit, Wiring};

/// How a board comes up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Start {
    pub power_on: PowerOn,
    /// The host is a capture, whose data line already carries the chips' answers.
    pub sniffing: bool,
    /// The chips are already set up, on and blank.
    pub running: bool,
}

#[derive(Clone, Debug)]
pub struct Board {
    wiring: Arc<Wiring>,
    pub(super) state: State,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct State {
    pub start: Start,
    pub now: Time,
    drives: Vec<Drive>,
    /// A bit for each line whose lamps are lit.
    lamps: u64,
    /// The 74HC164's outputs, Q0 in bit 0.
    selector: u64,
    pub sockets: Vec<Socket>,
    pub contacts: Contacts,
    /// Counts the inputs that may have changed what is lit.
    pub revision: u64,
    /// Counts the commands and data that a chip has found no fault with.
    words_taken: u64,
}

impl PartialEq for Board {
    fn eq(&self, other: &Board) -> bool {
        self.state == other.state
    }
}

impl Board {
    pub fn new(wiring: Arc<Wiring>, start: Start) -> Board {
        // A driver for a latch counts on its clock starting low, as an output of a microcontroller does.
        let is_latch_clock = |line: usize| {
            wiring.circuit.lines[line].role == Role::Clock && wiring.circuit.buses_on(line).any(Bus::is_latched)
        };
        let first_drive =
            |line: usize| if is_latch_clock(line) && !start.sniffing { Drive::Low } else { Drive::Released };
        let socket = |(index, &wired)| Socket::new(index, &wiring.circuit, wired, start.power_on);
        let mut state = State {
            start,
            now: Time::ZERO,
            drives: (0..wiring.circuit.lines.len()).map(first_drive).collect(),
            lamps: 0,
            selector: u64::MAX,
            sockets: wiring.wired.iter().enumerate().map(socket).collect(),
            contacts: Contacts::new(wiring.keys.len()),
            revision: 0,
            words_taken: 0,
        };
        for (index, chip) in wiring.circuit.chips.iter().enumerate().filter(|_| start.running) {
            state.assume(&wiring, index, &chip.fitting.setup_commands());
        }
        Board { wiring, state }
    }

    pub fn wiring(&self) -> &Arc<Wiring> {
        &self.wiring
    }

    pub fn now(&self) -> Time {
        self.state.now
    }

    /// Time never runs backwards.
    #[inline]
    pub fn advance_to(&mut self, time: Time) {
        self.state.now = self.state.now.max(time);
    }

    #[inline(always)]
    pub fn apply(&mut self, input: Input, emit: &mut impl FnMut(Event)) {
        let (wiring, state) = (&*self.wiring, &mut self.state);
        match input {
            Input::Line(line, drive) => state.drive(wiring, line, drive, emit),
            Input::Sample(line) if wiring.circuit.lines[line].role == Role::Button => state.sample_button(wiring, line),
            Input::Sample(line) => {
                for &(chip, role) in &wiring.circuit.lines[line].taps {
                    if role == state.sockets[chip].answer_role {
                        state.sockets[chip].sampled(state.now, emit);
                    }
                }
            }
            Input::Key(key, down) => state.set_key(wiring, key, down, emit),
            #[cfg(feature = "app")]
            Input::Tolerate(span) => state.sockets.iter_mut().for_each(|socket| socket.tolerance = span),
            #[cfg(feature = "app")]
            Input::Assume(chip, code) => state.assume(wiring, chip, &[code]),
        }
    }

    pub fn drive_of(&self, line: usize) -> Drive {
        self.state.drives[line]
    }

    pub fn level(&self, line: usize) -> bool {
        self.level_at(line, self.now())
    }

    /// The level at a time to come, if no input comes first. The host overpowers a chip, except where
    /// drivers fight the chip's ACK and lose.
    pub fn level_at(&self, line: usize, time: Time) -> bool {
        let pulled_low = |&(chip, role): &(usize, Role)| {
            let socket = &self.state.sockets[chip];
            match role {
                Role::ChainOut => !socket.chain_output(),
                Role::Irq => socket.chip.core.pulls_irq_low(time),
                _ => role == socket.answer_role && !socket.answer_at(time),
            }
        };
        match (self.wiring.circuit.lines[line].role, self.state.drives[line]) {
            (Role::Button, drive) => drive != Drive::Low && !self.is_grounded(line, time),
            (Role::Lamp, drive) => drive == Drive::High,
            (_, Drive::Released) => !self.wiring.circuit.lines[line].taps.iter().any(pulled_low),
            (Role::Data, Drive::High) if !self.state.start.sniffing => {
                let wins = |tap: &(usize, Role)| self.state.sockets[tap.0].bus.has_start_and_stop() && pulled_low(tap);
                !self.wiring.circuit.lines[line].taps.iter().any(wins)
            }
            (_, drive) => drive == Drive::High,
        }
    }

    pub fn chip(&self, chip: usize) -> &Chip {
        &self.state.sockets[chip].chip
    }

    pub fn chips(&self) -> impl Iterator<Item = &Chip> {
        self.state.sockets.iter().map(|socket| &socket.chip)
    }

    pub fn lit_at(&self, time: Time) -> Lit {
        let chips = self.chips().map(|chip| if chip.in_dark_half(time) { NO_OUTPUTS } else { chip.outputs() });
        Lit { chips: chips.collect(), lines: self.state.lamps }
    }
}

fn is_high(drives: &[Drive], chip: &FittedChip, pin: Role) -> bool {
    chip.line(pin).is_none_or(|line| drives[line] != Drive::Low)
}

impl State {
    #[inline(always)]
    fn drive(&mut self, wiring: &Wiring, line: usize, drive: Drive, emit: &mut impl FnMut(Event)) {
        if wiring.circuit.lines[line].role.is_direct() {
            return self.drive_direct(wiring, line, drive, emit);
        }
        if !self.replace_drive(line, drive) {
            return;
        }
        let high = drive != Drive::Low;
        for &(chip, role) in &wiring.circuit.lines[line].taps {
            self.pin_moved(wiring, chip, role, high, emit);
        }
        if let Some(selector) = wiring.circuit.selector.filter(|selector| high && selector.clock == line) {
            self.shift_selector(wiring, self.drives[selector.data] != Drive::Low, emit);
        }
    }

    /// Says whether the chips see an edge.
    #[inline(always)]
    fn replace_drive(&mut self, line: usize, drive: Drive) -> bool {
        (std::mem::replace(&mut self.drives[line], drive) == Drive::Low) != (drive == Drive::Low)
    }

    #[inline(always)]
    fn pin_moved(&mut self, wiring: &Wiring, chip: usize, pin: Role, high: bool, emit: &mut impl FnMut(Event)) {
        let (now, socket) = (self.now, &mut self.sockets[chip]);
        match pin {
            Role::Select => self.select(wiring, chip, !high, emit),
            Role::Data
                if socket.bus.has_start_and_stop()
                    && is_high(&self.drives, &wiring.circuit.chips[chip], Role::Clock) =>
            {
                socket.start_or_stop(high, now, emit)
            }
            Role::Data => socket.data_changed(now, emit),
            Role::Clock | Role::ReadClock if !socket.selected() => {}
            Role::Clock | Role::ReadClock if high => self.clock_rose(wiring, chip, pin, emit),
            Role::Clock | Role::ReadClock => socket.clock_fell(pin, now, emit),
            Role::DataOut | Role::Irq | Role::ChainOut | Role::Button | Role::Lamp => {}
        }
    }

    #[inline(never)]
    fn shift_selector(&mut self, wiring: &Wiring, bit: bool, emit: &mut impl FnMut(Event)) {
        let before = self.selector;
        self.selector = before << 1 | u64::from(bit);
        for (index, chip) in wiring.circuit.chips.iter().enumerate() {
            if let Some(output) = chip.selector_output
                && (self.selector ^ before) >> output & 1 == 1
            {
                self.select(wiring, index, self.selector >> output & 1 == 0, emit);
            }
        }
    }

    /// Leaves a chip on and blank, as if it had had these commands long ago.
    #[cold]
    fn assume(&mut self, wiring: &Wiring, index: usize, commands: &[Code]) {
        commands.iter().for_each(|&code| self.deliver_command(wiring, index, code, &mut |_| {}));
        self.sockets[index].chip.assume_blank();
        self.deliver_command(wiring, index, wiring.circuit.chips[index].fitting.on_command(), &mut |_| {});
    }

    #[inline(never)]
    fn select(&mut self, wiring: &Wiring, chip: usize, is_selected: bool, emit: &mut impl FnMut(Event)) {
        let socket = &mut self.sockets[chip];
        match socket.latch {
            None => socket.set_selected(is_selected, self.now, emit),
            Some(_) if is_selected => socket.arm(self.now),
            Some(_) => {
                socket.latched_words().for_each(|word| self.deliver(wiring, chip, word, emit));
                self.sockets[chip].end_latch(self.now, emit);
            }
        }
    }

    #[cold]
    fn drive_direct(&mut self, wiring: &Wiring, line: usize, drive: Drive, emit: &mut impl FnMut(Event)) {
        self.drives[line] = drive;
        if wiring.circuit.lines[line].role == Role::Lamp {
            let lamps = self.lamps & !(1 << line) | u64::from(drive == Drive::High) << line;
            self.revision += u64::from(std::mem::replace(&mut self.lamps, lamps) != lamps);
        } else if self.start.sniffing {
            self.follow_button(wiring, line, drive == Drive::Low, emit);
        }
    }

    #[inline(always)]
    fn clock_rose(&mut self, wiring: &Wiring, chip: usize, clock: Role, emit: &mut impl FnMut(Event)) {
        let fitted = &wiring.circuit.chips[chip];
        if self.sockets[chip].latch.is_some() {
            let from_host = || is_high(&self.drives, fitted, Role::Data);
            let bit = fitted.chained_to.map_or_else(from_host, |source| self.sockets[source].chain_output());
            return self.sockets[chip].shift(bit, self.now, emit);
        }
        let drive = |role: Role| fitted.line(role).map_or(Drive::Released, |line| self.drives[line]);
        if let Some(word) = self.sockets[chip].clock_rose(clock, drive, self.start.sniffing, self.now, emit) {
            self.deliver(wiring, chip, word, emit);
        }
    }

    #[inline(never)]
    fn deliver(&mut self, wiring: &Wiring, index: usize, word: Word, emit: &mut impl FnMut(Event)) {
        emit(Event::Word(index, word));
        match word {
            Word::Command(code) => return self.deliver_command(wiring, index, code, emit),
            Word::Read(byte) if self.start.sniffing => self.follow_key_byte(wiring, index, byte, emit),
            _ => {}
        }
        let chip = &self.sockets[index].chip;
        let (address, written_before) = (chip.pointer(), chip.ram.written());
        let is_in_ram = usize::from(address) < chip.ram_len();
        self.revision += u64::from(matches!(word, Word::Write(value) if is_in_ram && chip.ram.get(address) != value));
        self.hand_over(index, word, emit);
        let socket = &mut self.sockets[index];
        if socket.chip.ram.written() != written_before {
            socket.review(self.now);
        }
    }

    fn deliver_command(&mut self, wiring: &Wiring, index: usize, code: Code, emit: &mut impl FnMut(Event)) {
        let fitted = &wiring.circuit.chips[index];
        if fitted.fitting.model.bus().reads_keys(code) {
            self.scan_keys(wiring, index);
            self.sockets[index].scan_read = self.sockets[index].scanned;
        }
        let socket = &mut self.sockets[index];
        if let Some((time, alarm)) = socket.chip.core.alarm(self.now) {
            socket.findings.add(Cause::Complaint(alarm), time);
        }
        let sight = |chip: &Chip| (chip.core.is_running(), chip.core.is_on(), chip.core.mode(), chip.core.overrides());
        let sight_before = sight(&socket.chip);
        self.hand_over(index, Word::Command(code), emit);
        self.revision += u64::from(sight(&self.sockets[index].chip) != sight_before);
        self.sockets[index].review(self.now);
        if fitted.fitting.model.family.shares_clock {
            self.share_clock(wiring, fitted.clock_net);
        }
    }

    #[inline]
    fn hand_over(&mut self, index: usize, word: Word, emit: &mut impl FnMut(Event)) {
        let socket = &mut self.sockets[index];
        match socket.chip.take(word, self.now) {
            Some(fault) => socket.report_fault(fault, self.now, emit),
            None => self.words_taken += u64::from(!matches!(word, Word::Address(_) | Word::NoOp)),
        }
    }

    /// Passes OSC and SYNC between the chips that share them.
    fn share_clock(&mut self, wiring: &Wiring, net: usize) {
        let on_net = || (0..wiring.circuit.chips.len()).filter(|&index| wiring.circuit.chips[index].clock_net == net);
        let is_external = wiring.circuit.chips[net].fitting.clock == Clock::External;
        let syncs = || on_net().filter_map(|index| self.sockets[index].chip.core.sync_output(is_external));
        // A running chip that is alone on the panel may have a master elsewhere.
        let unseen = (self.start.running && on_net().count() == 1).then_some(Time::ZERO);
        let levels = ClockNet { is_external, sync: syncs().next().or(unseen), masters: syncs().count() };
        for index in on_net() {
            self.sockets[index].chip.core.clock_input(levels);
            self.sockets[index].review(self.now);
        }
    }
}
