//! What the application asks of a board, beyond its pins.

use std::sync::Arc;

use super::Board;
use crate::chips::Switches;
use crate::engine::event::{Event, Input};
use crate::engine::netlist::{NetId, Tap};
use crate::engine::parts::socket::Socket;
use crate::engine::parts::{AnyPart, button};
use crate::engine::sight::Sight;
use crate::protocol::{Decoder, Role};
use crate::time::Time;
use crate::wiring::{ChipId, KeyId, KeyWire, LineId, Wiring};

impl Board {
    /// A chip's settings in words, as the inspector lists them.
    pub fn settings(&self, index: ChipId) -> Vec<(&'static str, String)> {
        let chip = self.chip(index);
        let display = if chip.core.is_on() { "on" } else { "off" };
        let mode = (chip.fitting.model.family.modes.describe)(chip.core.mode());
        [vec![("Display", display.to_owned()), ("Mode", mode)], chip.core.settings(self.now())].concat()
    }

    /// For each 74HC595, the byte that has been shifted in, and the one on its outputs.
    pub fn register_contents(&self) -> impl Iterator<Item = [u8; 2]> {
        let chains = self.state.seats.iter().filter_map(|seat| match &seat.part {
            AnyPart::Registers(chain) => Some(chain),
            _ => None,
        });
        chains.flat_map(|chain| chain.contents())
    }

    /// Carries the chips' state over to an edited panel, if its chips and lines are the same.
    pub fn refit(&self, wiring: Arc<Wiring>) -> Option<Board> {
        if wiring.circuit != self.wiring.circuit {
            return None;
        }
        let mut board = Board::new(wiring, self.start());
        let (old, new) = (&self.state, &mut board.state);
        new.context.now = old.context.now;
        new.context.revision = old.context.revision + 1;
        new.context.words_taken = old.context.words_taken;
        new.nets.clone_from(&old.nets);
        for (seat, old_seat) in new.seats.iter_mut().zip(&old.seats).filter(|(_, old)| old.part.has_memory()) {
            seat.part.clone_from(&old_seat.part);
            if let Some(socket) = seat.part.socket_mut() {
                socket.rewire(&board.wiring, old.context.now);
            }
        }
        new.power_up(&board.netlist);
        for (slider, share) in self.wiring.sliders.iter().zip(Sight::steady(self).sliders) {
            if let Ok(same) = board.wiring.slider(&slider.id)
                && share != slider.start
            {
                board.slide(same, share, &mut |_| {});
            }
        }
        Some(board)
    }

    /// Takes an input that was recorded at a time.
    #[inline]
    pub fn apply_at(&mut self, time: Time, input: Input, emit: &mut impl FnMut(Event)) {
        self.state.advance_to(&self.netlist, time, emit);
        self.apply(input, emit);
    }

    /// When a part next changes a net by itself, and another hears it.
    #[inline]
    pub fn next_wake(&self) -> Option<Time> {
        self.state.context.next_wake
    }

    /// A board from the past, on the panel as it is now.
    pub fn on_wiring(self, wiring: &Arc<Wiring>) -> Option<Board> {
        if Arc::ptr_eq(&self.wiring, wiring) { Some(self) } else { self.refit(Arc::clone(wiring)) }
    }

    /// When a line next moves by itself.
    pub fn next_line_change(&self, after: Time) -> Option<Time> {
        self.drivers().filter_map(|tap| self.state.next_change(tap, after)).min()
    }

    /// When a chip next moves a line.
    pub fn next_chip_output(&self, after: Time) -> Option<Time> {
        let of_chips = self.drivers().filter(|tap| self.state.part(tap.part).socket().is_some());
        of_chips.filter_map(|tap| self.state.next_change(tap, after)).min()
    }

    pub(super) fn drivers(&self) -> impl Iterator<Item = Tap> {
        self.netlist.nets.iter().flat_map(|net| &net.drivers).copied()
    }

    /// The decoder of the frame that a chip is in.
    pub fn decoder(&self, chip: ChipId) -> Option<&Decoder> {
        self.socket(chip).decoder()
    }

    pub fn in_frame(&self, chip: ChipId) -> bool {
        self.socket(chip).in_frame()
    }

    /// Whether a chip has the data line, or will at the next clock.
    pub fn is_answering(&self, chip: ChipId) -> bool {
        self.socket(chip).is_answering()
    }

    pub fn bus_idle(&self) -> bool {
        !self.sockets().any(Socket::in_frame)
    }

    /// Whether a host that stopped now would be cut off. A selector may rest on a chip after a frame.
    pub fn frame_unfinished(&self) -> bool {
        self.sockets().zip(&self.wiring.circuit.chips).any(|(socket, chip)| {
            // While a latch is not selected, its clocks are likely another chip's.
            let is_selected = || chip.line(Role::Select).is_none_or(|line| !self.level(line));
            socket.clocked()
                && is_selected()
                && (chip.selector_output.is_none()
                    || socket.decoder().is_some_and(|decoder| decoder.leftover_bits() > 0))
        })
    }

    /// Whether a frame has written some RAM and may write more.
    pub fn writing(&self) -> bool {
        self.sockets().any(Socket::writing) && self.frame_unfinished()
    }

    pub fn revision(&self) -> u64 {
        self.state.context.revision
    }

    pub fn words_taken(&self) -> u64 {
        self.state.context.words_taken
    }

    /// How long a blink stays lit or dark. Zero if nothing blinks.
    pub fn blink_half(&self) -> Time {
        self.chips().filter_map(|chip| chip.core.blink()).map(|blink| blink.half).max().unwrap_or_default()
    }

    /// When a key last went down or up.
    pub fn key_moved(&self, key: KeyId) -> Option<Time> {
        self.state.context.contacts.moved(key)
    }

    /// For how long a key chatters after it has moved.
    pub fn key_bounce(&self, key: KeyId) -> Time {
        self.start().bounce.unwrap_or(self.wiring.keys[key].bounce.span)
    }

    /// Whether a read of one of its lines finds a key closed. In a matrix it tells only while the other line is active.
    pub fn key_as_read(&self, index: KeyId, line: LineId) -> Option<bool> {
        let key = &self.wiring.keys[index];
        match key.wire {
            KeyWire::Matrix(..) => None,
            KeyWire::Line(_) => Some(self.level(line) == key.is_active_high),
            KeyWire::Ladder(_, share) => Some(self.analog_level(line) == share),
            KeyWire::Pair(first, _) => {
                let pins = &self.state.seats[self.netlist.key_parts[index]?.index()].pins;
                let other = pins[if line == first { button::SECOND } else { button::FIRST }];
                let rests_high = self.state.nets[NetId::of_line(line).index()].rest.is_high();
                other.is_driven_to(!rests_high).then(|| self.level(line) != rests_high)
            }
        }
    }

    /// What puts the keys and sliders of a new board where they are on this one, as through a power cycle.
    pub fn positions_of_controls(&self) -> Vec<Input> {
        let mut inputs = Vec::new();
        for (index, key) in self.wiring.keys.iter_enumerated().filter(|&(index, _)| self.key_down(index)) {
            inputs.push(Input::Key(index, true));
            if key.is_latching {
                inputs.push(Input::Key(index, false));
            }
        }
        for (index, &share) in Sight::steady(self).sliders.iter_enumerated() {
            if share != self.wiring.sliders[index].start {
                inputs.push(Input::Slide(index, share));
            }
        }
        inputs
    }

    /// A chip's keys that are down.
    pub fn keys_held(&self, chip: ChipId) -> Switches {
        self.socket(chip).matrix.switches(|key| self.key_down(key.key))
    }
}
