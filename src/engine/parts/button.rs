//! A key that is in no chip's matrix: a switch from one of the host's lines to a rail, to another line or to a ladder.

use super::{AnyPart, Change, Context, Effect, Part, PinDrive, Pins};
use crate::engine::event::Event;
use crate::engine::flaw::Flaw;
use crate::engine::netlist::{Builder, Direction, NetId, Pin};
use crate::format::share::Share;
use crate::time::Time;
use crate::wiring::{KeyId, KeyWire, Wiring};

pub const FIRST: Pin = Pin(0);
pub const SECOND: Pin = Pin(1);
/// Pins that change together are set one by one, so a short counts only once some time has passed.
const SHORTEST_SHORT: Time = Time::from_ns(1);

#[derive(Clone, Debug, PartialEq)]
pub struct Button {
    key: KeyId,
    is_active_high: bool,
    far_end: FarEnd,
    /// When a short through it will count, or did.
    short_counts_at: Option<Time>,
    /// In a capture, when its first line last moved, and whether it was active until then.
    first_moved: Option<(Time, bool)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum FarEnd {
    Rail,
    Ladder(Share),
    /// With the net at each of its two pins.
    Line {
        nets: [NetId; 2],
        has_diode: bool,
    },
}

impl Button {
    pub fn fit_all(wiring: &Wiring, builder: &mut Builder) {
        for (index, key) in wiring.keys.iter_enumerated() {
            let (first, far_end) = match key.wire {
                KeyWire::Matrix(..) => continue,
                KeyWire::Line(line) => (line, FarEnd::Rail),
                KeyWire::Ladder(line, share) => (line, FarEnd::Ladder(share)),
                KeyWire::Pair(first, second) => {
                    (first, FarEnd::Line { nets: [NetId::of_line(first), builder.node(second)], has_diode: key.diode })
                }
            };
            let is_active_high = key.is_active_high;
            let button = Button { key: index, is_active_high, far_end, short_counts_at: None, first_moved: None };
            let part = builder.add_sleeper(AnyPart::Button(button));
            builder.connect(part, FIRST, NetId::of_line(first), Direction::Both);
            if let FarEnd::Line { nets: [_, second], .. } = far_end {
                builder.connect(part, SECOND, second, Direction::Both);
            }
            builder.give_key(part, index);
        }
    }

    /// In a capture, a key is down if its line is active; in a matrix, if it was as the other line's turn ended.
    fn follow_capture(&mut self, change: &Change, pins: &Pins, context: &mut Context) {
        let is_first_active = pins[FIRST].is_driven_to(self.is_active_high);
        let comes_to_rest = change.is_edge() && change.after.is_high != self.is_active_high;
        // One turn may end and the next begin in one sample, whose changes come in no telling order.
        let was_first_active = self.first_moved.filter(|&(time, _)| time == context.now).map(|(_, was)| was);
        match self.far_end {
            FarEnd::Rail => context.set_key(self.key, is_first_active),
            FarEnd::Line { .. } if change.pin == FIRST && change.is_edge() => {
                self.first_moved = Some((context.now, was_first_active.unwrap_or(!is_first_active)));
            }
            FarEnd::Line { .. } if comes_to_rest => {
                context.set_key(self.key, was_first_active.unwrap_or(is_first_active));
            }
            FarEnd::Line { .. } | FarEnd::Ladder(_) => {}
        }
    }

    /// Each pin hears its line as if this key were open. If those are driven apart, the key shorts them.
    fn watch_for_short(&mut self, pins: &Pins, context: &mut Context) {
        let FarEnd::Line { has_diode, .. } = self.far_end else { return };
        let is_driven_apart = |second_is_high: bool| {
            pins[SECOND].is_driven_to(second_is_high) && pins[FIRST].is_driven_to(!second_is_high)
        };
        let conducts = is_driven_apart(self.is_active_high) || (!has_diode && is_driven_apart(!self.is_active_high));
        if conducts && context.contacts.is_down(self.key) {
            context.wake_at(*self.short_counts_at.get_or_insert(context.now + SHORTEST_SHORT));
        } else {
            self.short_counts_at = None;
        }
    }
}

impl Part for Button {
    fn hear(&mut self, change: &Change, pins: &Pins, context: &mut Context, _: &mut impl FnMut(Event)) -> Effect {
        if context.start.sniffing {
            self.follow_capture(change, pins, context);
            return Effect::None;
        }
        self.watch_for_short(pins, context);
        // The board follows a plain switch both ways by itself.
        let is_one_way = matches!(self.far_end, FarEnd::Line { has_diode: true, .. });
        if is_one_way && change.pin == SECOND && context.contacts.is_closed(self.key, context.now) {
            Effect::Drives
        } else {
            Effect::None
        }
    }

    fn drive(&self, pin: Pin, time: Time, context: &Context) -> PinDrive {
        // A capture has the key's own effect, and its bounce.
        if context.start.sniffing || !context.contacts.is_closed(self.key, time) {
            return PinDrive::Released;
        }
        let is_high = self.is_active_high;
        match self.far_end {
            FarEnd::Rail => PinDrive::Firm { is_high },
            FarEnd::Ladder(share) => PinDrive::Analog(share),
            FarEnd::Line { nets, has_diode: false } => PinDrive::Joined(nets[1 - pin.index()]),
            FarEnd::Line { nets: [_, net], .. } if pin == FIRST => PinDrive::Follows { net, is_high },
            FarEnd::Line { .. } => PinDrive::Released,
        }
    }

    fn next_change(&self, _: Pin, after: Time, context: &Context) -> Option<Time> {
        context.contacts.next_chatter(self.key, after)
    }

    fn wake(&mut self, context: &mut Context) -> Effect {
        match self.short_counts_at {
            Some(time) if time == context.now => context.report(Flaw::Short(self.key)),
            Some(time) => context.wake_at(time),
            None => {}
        }
        Effect::None
    }

    fn set_key(&mut self, key: KeyId, down: bool, pins: &Pins, context: &mut Context, _: &mut impl FnMut(Event)) {
        context.set_key(key, down);
        if !context.start.sniffing {
            self.watch_for_short(pins, context);
        }
    }
}
