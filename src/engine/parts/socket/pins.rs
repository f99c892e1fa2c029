//! A driver chip as a part: which nets its pins are on, what it hears on them, and what it drives.

use super::Socket;
use crate::engine::Start;
use crate::engine::event::Event;
use crate::engine::netlist::{Builder, Direction, Link, NetId, Pin};
use crate::engine::parts::{AnyPart, Change, Context, Effect, Part, PinDrive, Pins};
use crate::engine::sight::{Manner, Sight};
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::{KeyId, Wiring};

/// A chip's pins are numbered by their jobs.
pub const fn pin_of(role: Role) -> Pin {
    Pin(role as u16)
}

const SELECT: Pin = pin_of(Role::Select);
const CLOCK: Pin = pin_of(Role::Clock);
const READ_CLOCK: Pin = pin_of(Role::ReadClock);
const DATA: Pin = pin_of(Role::Data);
const IRQ: Pin = pin_of(Role::Irq);
const CHAIN_OUT: Pin = pin_of(Role::ChainOut);

impl Socket {
    pub fn fit_all(wiring: &Wiring, start: Start, builder: &mut Builder) {
        let chips = &wiring.circuit.chips;
        for (index, fitted) in chips.iter_enumerated() {
            let socket = Socket::new(index, wiring, start.power_on);
            let answer_role = socket.answer_role;
            let matrix = socket.matrix.clone();
            let part = builder.add(AnyPart::Socket(Box::new(socket)));
            for &(_, role) in fitted.fitting.model.pins {
                let direction = match role {
                    Role::Irq | Role::ChainOut => Direction::Out,
                    _ if role == answer_role => Direction::Both,
                    _ => Direction::In,
                };
                if let Some(line) = fitted.line(role) {
                    builder.connect(part, pin_of(role), NetId::of_line(line), direction);
                }
            }
            let mut connect_link = |pin: Pin, link: Link, direction: Direction| {
                let net = builder.link(link);
                builder.connect(part, pin, net, direction);
            };
            if let Some(output) = fitted.selector_output {
                connect_link(SELECT, Link::Selector(output), Direction::In);
            }
            if let Some(source) = fitted.chained_to {
                connect_link(DATA, Link::Chain(source), Direction::In);
            }
            if chips.iter().any(|next| next.chained_to == Some(index)) {
                connect_link(CHAIN_OUT, Link::Chain(index), Direction::Out);
            }
            for key in matrix.keys.iter() {
                builder.give_key(part, key.key);
            }
        }
    }

    #[inline(always)]
    fn clock_moved(
        &mut self,
        clock: Role,
        change: &Change,
        pins: &Pins,
        context: &mut Context,
        emit: &mut impl FnMut(Event),
    ) -> Effect {
        if !change.is_edge() || !self.selected() {
            return Effect::None;
        }
        match (&self.latch, change.after.is_high) {
            (Some(_), true) => {
                self.shift_in(pins[DATA].is_high, context.now, emit);
                Effect::None
            }
            (Some(_), false) => self.shift_out(context.now, emit),
            (None, true) => match self.clock_rose(clock, pins, context, emit) {
                Some(word) => self.deliver(word, context, emit),
                None => Effect::None,
            },
            (None, false) => self.clock_fell(clock, context.now, emit),
        }
    }

    #[inline(never)]
    fn select_moved(&mut self, is_selected: bool, context: &mut Context, emit: &mut impl FnMut(Event)) -> Effect {
        match self.latch {
            None => self.set_selected(is_selected, context.now, emit),
            Some(_) if is_selected => self.arm(context.now),
            Some(_) => self.take_latch(context, emit),
        }
        Effect::Drives
    }

    /// In a fight for the data line the host wins, except over a chip that acknowledges: there, real drivers lose.
    #[inline]
    fn answer_drive(&self, time: Time, context: &Context) -> PinDrive {
        if self.answer().is_none_or(|answer| answer.level_at(time)) {
            PinDrive::Released
        } else if self.bus.has_start_and_stop() && !context.start.sniffing {
            PinDrive::Firm { is_high: false }
        } else {
            PinDrive::Yielding { is_high: false }
        }
    }
}

impl Part for Socket {
    #[inline(always)]
    fn hear(&mut self, change: &Change, pins: &Pins, context: &mut Context, emit: &mut impl FnMut(Event)) -> Effect {
        match change.pin {
            CLOCK => self.clock_moved(Role::Clock, change, pins, context, emit),
            DATA if self.bus.has_start_and_stop() && pins[CLOCK].is_high => {
                self.data_moved_under_clock(change, context.now, emit)
            }
            DATA if change.is_hosts_edge() => {
                self.data_changed(context.now, emit);
                Effect::None
            }
            READ_CLOCK => self.clock_moved(Role::ReadClock, change, pins, context, emit),
            SELECT if change.is_edge() => self.select_moved(!change.after.is_high, context, emit),
            _ => Effect::None,
        }
    }

    #[inline]
    fn drive(&self, pin: Pin, time: Time, context: &Context) -> PinDrive {
        match pin {
            CHAIN_OUT => PinDrive::Yielding { is_high: self.chain_output() },
            IRQ if self.chip.core.pulls_irq_low(time) => PinDrive::Yielding { is_high: false },
            IRQ => PinDrive::Released,
            _ => self.answer_drive(time, context),
        }
    }

    #[inline]
    fn next_change(&self, pin: Pin, after: Time, _: &Context) -> Option<Time> {
        match pin {
            CHAIN_OUT => None,
            IRQ => self.chip.core.next_irq_change(after),
            _ => self.answer().map(|answer| answer.arrives).filter(|&arrives| arrives > after),
        }
    }

    fn sampled(&mut self, pin: Pin, _: &Pins, context: &mut Context, emit: &mut impl FnMut(Event)) {
        if pin == pin_of(self.answer_role)
            && let Some(answer) = self.answer()
        {
            let now = context.now;
            self.timed(now, emit, |checker| checker.sample(answer.turn, answer.asked, now));
        }
    }

    fn set_key(&mut self, key: KeyId, down: bool, _: &Pins, context: &mut Context, emit: &mut impl FnMut(Event)) {
        if let Some(&moved) = self.matrix.keys.iter().find(|own| own.key == key) {
            self.move_key(moved, down, context, emit);
        }
    }

    fn show(&self, sight: &mut Sight) {
        sight.lit.chips.push(self.chip.outputs());
        sight.manners.push(Manner::of(&self.chip));
    }
}
