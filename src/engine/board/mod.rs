//! A board: parts on nets, of which the host can reach some.
//!
//! A board changes only by an [`Input`] and by the passing of time. Blinking, the key scan and the watchdog are
//! functions of the time, so the same inputs give the same state however time is stepped.

mod forces;
#[cfg(feature = "app")]
pub mod forecast;
mod hands;
#[cfg(feature = "app")]
mod inspect;
mod nets;
mod oscillator;
#[cfg(feature = "app")]
mod shortcut;
#[cfg(all(test, feature = "app"))]
mod tests;

use std::sync::Arc;

use super::event::{Event, Input};
use super::flaw::{Flaw, Flaws};
use super::netlist::{Builder, NetId, Netlist, PartId};
use super::parts::socket::Socket;
use super::parts::{self, Context, Part};
use super::sight::Sight;
use crate::chips::{Chip, PowerOn};
use crate::format::share::Share;
use crate::protocol::{Bus, Code, Drive, Pull, Role};
use crate::time::Time;
use crate::wiring::{ChipId, KeyId, LineId, Wiring};
use forces::Force;
use nets::State;

/// How a board comes up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Start {
    pub power_on: PowerOn,
    /// The host is a capture, whose data line already carries the chips' answers.
    pub sniffing: bool,
    /// The chips are already set up, on and blank.
    pub running: bool,
    /// Every key bounces for this long, whatever the panel says.
    pub bounce: Option<Time>,
}

#[derive(Clone, Debug)]
pub struct Board {
    wiring: Arc<Wiring>,
    netlist: Arc<Netlist>,
    state: State,
}

impl PartialEq for Board {
    fn eq(&self, other: &Board) -> bool {
        self.state == other.state
    }
}

impl Board {
    pub fn new(wiring: Arc<Wiring>, start: Start) -> Board {
        let mut board = Board::assemble(Arc::clone(&wiring), start);
        if start.running {
            for (index, chip) in wiring.circuit.chips.iter_enumerated() {
                board.assume(index, &chip.fitting.setup_commands());
            }
        }
        board
    }

    fn assemble(wiring: Arc<Wiring>, start: Start) -> Board {
        let mut builder = Builder::new(&wiring);
        parts::fit(&wiring, start, &mut builder);
        let (netlist, parts) = builder.finish();
        let mut state = State::new(&netlist, parts, Context::new(&wiring, start));
        for (index, line) in wiring.circuit.lines.iter_enumerated() {
            // Such a driver counts on its clock starting low, as an output of a microcontroller does.
            let starts_low = line.role == Role::Clock && wiring.circuit.buses_on(index).any(Bus::clock_rests_low);
            if starts_low && !start.sniffing {
                state.preset(NetId::of_line(index), Drive::Low);
            }
        }
        state.power_up(&netlist);
        Board { wiring, netlist: Arc::new(netlist), state }
    }

    pub fn wiring(&self) -> &Arc<Wiring> {
        &self.wiring
    }

    pub fn start(&self) -> Start {
        self.state.context.start
    }

    #[inline]
    pub fn now(&self) -> Time {
        self.state.context.now
    }

    /// Time never runs backwards. What parts make of each other meanwhile goes untold; [`Input::Wait`] tells it.
    #[inline(always)]
    pub fn advance_to(&mut self, time: Time) {
        self.state.advance_to(&self.netlist, time, &mut |_| {});
    }

    #[inline(always)]
    pub fn apply(&mut self, input: Input, emit: &mut impl FnMut(Event)) {
        let (netlist, state) = (&*self.netlist, &mut self.state);
        match input {
            Input::Line(line, drive) => {
                let net = NetId::of_line(line);
                state.drive(netlist, net, drive, netlist.net(net).listeners.iter().copied(), emit);
            }
            Input::Pull(line, pull) => state.pull(netlist, NetId::of_line(line), pull, emit),
            Input::Sample(line, reads) => self.sample(line, reads, emit),
            Input::Key(key, has_finger) => self.touch(key, has_finger, emit),
            Input::Turn(knob, detents) => self.turn(knob, detents, emit),
            Input::Slide(slider, share) => self.slide(slider, share, emit),
            #[cfg(feature = "app")]
            Input::Wait(until) => state.advance_to(netlist, until, emit),
            #[cfg(feature = "app")]
            Input::Tolerate(span) => {
                for socket in state.sockets_mut() {
                    socket.tolerance = span;
                }
            }
            #[cfg(feature = "app")]
            Input::Assume(chip, code) => self.assume(chip, &[code]),
        }
    }

    #[inline(never)]
    fn sample(&mut self, line: LineId, reads: u32, mut emit: &mut dyn FnMut(Event)) {
        let net = NetId::of_line(line);
        let state = &mut self.state;
        for tap in &self.netlist.net(net).drivers {
            let seat = &mut state.seats[tap.part.index()];
            seat.part.sampled(tap.pin, &seat.pins, &mut state.context, &mut emit);
        }
        state.nets[net.index()].reads += u64::from(reads);
        if self.is_floating(line) {
            let context = &mut self.state.context;
            context.flaws.add(Flaw::Floating(line), context.now, reads.max(1).into());
        }
    }

    /// Whether nothing drives or pulls a line.
    pub fn is_floating(&self, line: LineId) -> bool {
        let net = NetId::of_line(line);
        self.state.nets[net.index()].rest == Force::Floating
            && self.state.weigh(&self.netlist, net, self.now(), None).strongest == Force::Floating
    }

    /// Leaves a chip on and blank, as if it had had these commands long ago.
    #[cold]
    fn assume(&mut self, chip: ChipId, commands: &[Code]) {
        for &code in commands {
            self.command_unseen(chip, code);
        }
        if let Some(socket) = self.state.seats[PartId::of_chip(chip).index()].part.socket_mut() {
            socket.chip.assume_blank();
        }
        self.command_unseen(chip, self.chip(chip).fitting.on_command());
    }

    fn command_unseen(&mut self, chip: ChipId, code: Code) {
        let part = PartId::of_chip(chip);
        let Some(socket) = self.state.seats[part.index()].part.socket_mut() else { return };
        let effect = socket.command(code, &mut self.state.context, &mut |_| {});
        self.carry_on(part, effect, &mut |_| {});
    }

    #[inline]
    pub fn drive_of(&self, line: LineId) -> Drive {
        self.state.nets[NetId::of_line(line).index()].bare.host
    }

    /// The host's own.
    pub fn pull_of(&self, line: LineId) -> Pull {
        self.state.nets[NetId::of_line(line).index()].host_pull
    }

    /// How often the host has read a line.
    pub fn reads_of(&self, line: LineId) -> u64 {
        self.state.nets[NetId::of_line(line).index()].reads
    }

    pub fn analog_level(&self, line: LineId) -> Share {
        self.analog_level_at(line, self.now())
    }

    /// At a time to come, if no input comes first.
    pub fn analog_level_at(&self, line: LineId, time: Time) -> Share {
        self.state.analog_level(&self.netlist, NetId::of_line(line), time)
    }

    pub fn flaws(&self) -> &Flaws {
        &self.state.context.flaws
    }

    pub fn level(&self, line: LineId) -> bool {
        self.level_at(line, self.now())
    }

    /// The level at a time to come, if no input comes first.
    pub fn level_at(&self, line: LineId, time: Time) -> bool {
        self.state.level_at(&self.netlist, NetId::of_line(line), time)
    }

    pub fn key_down(&self, key: KeyId) -> bool {
        self.state.context.contacts.is_down(key)
    }

    #[inline]
    pub(super) fn socket(&self, chip: ChipId) -> &Socket {
        self.state.seats[PartId::of_chip(chip).index()].part.socket().expect("the chips are the first parts")
    }

    pub(super) fn sockets(&self) -> impl Iterator<Item = &Socket> {
        self.state.seats.iter().map_while(|seat| seat.part.socket())
    }

    pub fn chip(&self, chip: ChipId) -> &Chip {
        &self.socket(chip).chip
    }

    pub fn chip_ids(&self) -> impl Iterator<Item = ChipId> + use<> {
        (0..self.wiring.circuit.chips.len()).map(ChipId)
    }

    pub fn chips(&self) -> impl Iterator<Item = &Chip> {
        self.sockets().map(|socket| &socket.chip)
    }

    /// Has each part add what it lights or sounds.
    pub(super) fn show(&self, sight: &mut Sight) {
        for seat in &self.state.seats {
            seat.part.show(sight);
        }
    }
}
