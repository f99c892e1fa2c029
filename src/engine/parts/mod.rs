//! What a board is made of. A part knows only its own pins; the board carries levels between them.
//!
//! A new kind of part is a file here, a variant of [`AnyPart`], and a line in [`fit`].

pub mod button;
mod buzzer;
mod knob;
mod leds;
mod register;
mod selector;
mod slider;
pub mod socket;

use super::Start;
use super::contacts::Contacts;
use super::event::Event;
use super::flaw::{Flaw, Flaws};
use super::netlist::{Builder, NetId, Pin};
use super::sight::Sight;
use crate::format::share::Share;
use crate::protocol::Drive;
use crate::time::Time;
use crate::wiring::{KeyId, Wiring};
use button::Button;
use buzzer::Buzzer;
#[cfg(feature = "app")]
pub use knob::DETENT_TIME;
use knob::Knob;
pub use knob::{STEPS_PER_DETENT, parse_detents};
use leds::Leds;
use register::Registers;
use selector::Selector;
use slider::Slider;
use socket::Socket;

/// What a pin hears of its net.
#[derive(Clone, Copy, Debug, PartialEq)]
// Three bytes would take two moves to copy.
#[repr(align(4))]
pub struct Signal {
    /// As all but the part itself leave the net.
    pub is_high: bool,
    /// By more than a resistor, so that it can light an LED.
    pub is_driven: bool,
    /// The host's share in that. No real part could tell, but diagnostics are about the host.
    pub host: Drive,
}

impl Signal {
    pub const UNCONNECTED: Signal = Signal { is_high: true, is_driven: false, host: Drive::Released };

    pub fn is_driven_to(self, is_high: bool) -> bool {
        self.is_driven && self.is_high == is_high
    }
}

/// What each of a part's listening pins hears now.
#[derive(Clone, Debug, PartialEq)]
pub struct Pins([Signal; Pins::MOST]);

impl Pins {
    /// A fixed size spares each edge a check of bounds. It may grow to any power of two.
    ///
    /// A part that needs more numbers all its pins from here on, and keeps their levels itself.
    pub const MOST: usize = 16;
    pub const UNCONNECTED: Pins = Pins([Signal::UNCONNECTED; Pins::MOST]);

    #[inline(always)]
    pub fn set(&mut self, pin: Pin, signal: Signal) {
        self.0[pin.index() % Pins::MOST] = signal;
    }
}

impl std::ops::Index<Pin> for Pins {
    type Output = Signal;

    #[inline(always)]
    fn index(&self, pin: Pin) -> &Signal {
        &self.0[pin.index() % Pins::MOST]
    }
}

/// What one pin heard, and what it hears now. The two may be the same.
#[derive(Clone, Copy)]
pub struct Change {
    pub pin: Pin,
    pub before: Signal,
    pub after: Signal,
}

impl Change {
    #[inline(always)]
    pub fn is_edge(self) -> bool {
        self.before.is_high != self.after.is_high
    }

    /// Whether the host began or ceased to pull the net low.
    #[inline(always)]
    pub fn is_hosts_edge(self) -> bool {
        (self.before.host == Drive::Low) != (self.after.host == Drive::Low)
    }
}

/// What a pin does to its net.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PinDrive {
    Released,
    /// A level that the host can overpower.
    Yielding {
        is_high: bool,
    },
    /// A level that overpowers the host.
    Firm {
        is_high: bool,
    },
    /// The tap of a voltage divider.
    Analog(Share),
    /// A closed switch to another net.
    Joined(NetId),
    /// The same with a diode, which passes only one level from there.
    Follows {
        net: NetId,
        is_high: bool,
    },
}

/// What the board must follow up after a part has heard something.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub enum Effect {
    None,
    /// Its drives may have changed, or when they next will.
    Drives,
    /// As `Drives`, if all that changed is the level on its way to the next of its chain, which reads it only later.
    PassesOn {
        is_high: bool,
    },
    /// It may have changed the oscillator that it shares with other chips.
    Oscillator,
}

/// What all parts of a board share.
#[derive(Clone, Debug, PartialEq)]
pub struct Context {
    pub start: Start,
    pub now: Time,
    pub contacts: Contacts,
    /// Counts the inputs that may have changed what is seen.
    pub revision: u64,
    /// Counts the commands and data that a chip has found no fault with.
    pub words_taken: u64,
    pub flaws: Flaws,
    /// The first time that a part has asked to be woken at.
    pub alarm: Option<Time>,
    /// That, or when a drive that another part hears next changes by itself.
    pub next_wake: Option<Time>,
}

impl Context {
    pub fn new(wiring: &Wiring, start: Start) -> Context {
        Context {
            start,
            now: Time::ZERO,
            contacts: Contacts::new(&wiring.keys, start.bounce),
            revision: 0,
            words_taken: 0,
            flaws: Flaws::default(),
            alarm: None,
            next_wake: None,
        }
    }

    /// Has [`Part::wake`] called at a time to come, or earlier for another part's sake. Then it must ask again.
    pub fn wake_at(&mut self, time: Time) {
        if time > self.now {
            self.alarm = Time::earliest(self.alarm, Some(time));
            self.next_wake = Time::earliest(self.next_wake, self.alarm);
        }
    }

    pub fn report(&mut self, flaw: Flaw) {
        self.flaws.add(flaw, self.now, 1);
    }

    pub fn set_key(&mut self, key: KeyId, down: bool) {
        if self.contacts.set(key, down, self.now) {
            self.revision += 1;
        }
    }
}

pub trait Part {
    fn hear(
        &mut self,
        _change: &Change,
        _pins: &Pins,
        _context: &mut Context,
        _emit: &mut impl FnMut(Event),
    ) -> Effect {
        Effect::None
    }

    /// At a time to come, if it hears nothing first.
    fn drive(&self, _pin: Pin, _time: Time, _context: &Context) -> PinDrive {
        PinDrive::Released
    }

    /// When a pin's drive may next change by itself.
    fn next_change(&self, _pin: Pin, _after: Time, _context: &Context) -> Option<Time> {
        None
    }

    /// A time that it or another part has asked for has come.
    fn wake(&mut self, _context: &mut Context) -> Effect {
        Effect::None
    }

    /// The host looks at the net that a pin drives.
    fn sampled(&mut self, _pin: Pin, _pins: &Pins, _context: &mut Context, _emit: &mut impl FnMut(Event)) {}

    /// One of its keys goes down or up.
    fn set_key(&mut self, key: KeyId, down: bool, _pins: &Pins, context: &mut Context, _emit: &mut impl FnMut(Event)) {
        context.set_key(key, down);
    }

    /// Adds what it lights or sounds, or where it stands.
    fn show(&self, _sight: &mut Sight) {}
}

/// An enum, since a call through `dyn Part` would keep the work on each edge from being inlined.
#[derive(Clone, Debug, PartialEq)]
pub enum AnyPart {
    Socket(Box<Socket>),
    Selector(Selector),
    Registers(Registers),
    Button(Button),
    Knob(Box<Knob>),
    Slider(Slider),
    Leds(Box<Leds>),
    Buzzer(Box<Buzzer>),
}

/// Puts a panel's parts on their nets. The chips come first, so that a chip's number is also its part's.
pub fn fit(wiring: &Wiring, start: Start, builder: &mut Builder) {
    Socket::fit_all(wiring, start, builder);
    Selector::fit_all(wiring, builder);
    Registers::fit_all(wiring, builder);
    Button::fit_all(wiring, builder);
    Knob::fit_all(wiring, builder);
    Slider::fit_all(wiring, builder);
    Leds::fit_all(wiring, builder);
    Buzzer::fit_all(wiring, builder);
}

macro_rules! for_any {
    ($any:expr, $part:ident => $call:expr) => {
        match $any {
            AnyPart::Socket($part) => $call,
            AnyPart::Selector($part) => $call,
            AnyPart::Button($part) => $call,
            AnyPart::Registers($part) => $call,
            AnyPart::Knob($part) => $call,
            AnyPart::Slider($part) => $call,
            AnyPart::Leds($part) => $call,
            AnyPart::Buzzer($part) => $call,
        }
    };
}

impl Part for AnyPart {
    #[inline(always)]
    fn hear(&mut self, change: &Change, pins: &Pins, context: &mut Context, emit: &mut impl FnMut(Event)) -> Effect {
        match self {
            // Nearly every edge goes to a chip.
            AnyPart::Socket(socket) => socket.hear(change, pins, context, emit),
            other => other.hear_out_of_line(change, pins, context, emit),
        }
    }

    #[inline]
    fn drive(&self, pin: Pin, time: Time, context: &Context) -> PinDrive {
        for_any!(self, part => part.drive(pin, time, context))
    }

    #[inline]
    fn next_change(&self, pin: Pin, after: Time, context: &Context) -> Option<Time> {
        for_any!(self, part => part.next_change(pin, after, context))
    }

    fn wake(&mut self, context: &mut Context) -> Effect {
        for_any!(self, part => part.wake(context))
    }

    fn sampled(&mut self, pin: Pin, pins: &Pins, context: &mut Context, emit: &mut impl FnMut(Event)) {
        for_any!(self, part => part.sampled(pin, pins, context, emit))
    }

    fn set_key(&mut self, key: KeyId, down: bool, pins: &Pins, context: &mut Context, emit: &mut impl FnMut(Event)) {
        for_any!(self, part => part.set_key(key, down, pins, context, emit))
    }

    fn show(&self, sight: &mut Sight) {
        for_any!(self, part => part.show(sight))
    }
}

impl AnyPart {
    #[inline(never)]
    fn hear_out_of_line(
        &mut self,
        change: &Change,
        pins: &Pins,
        context: &mut Context,
        mut emit: &mut dyn FnMut(Event),
    ) -> Effect {
        for_any!(self, part => part.hear(change, pins, context, &mut emit))
    }

    #[inline]
    pub fn socket(&self) -> Option<&Socket> {
        if let AnyPart::Socket(socket) = self { Some(socket) } else { None }
    }

    pub fn socket_mut(&mut self) -> Option<&mut Socket> {
        if let AnyPart::Socket(socket) = self { Some(socket) } else { None }
    }

    /// Whether it has a state that must outlast an edit of the panel. Such parts are fitted first.
    #[cfg(feature = "app")]
    pub fn has_memory(&self) -> bool {
        matches!(self, AnyPart::Socket(_) | AnyPart::Selector(_) | AnyPart::Registers(_))
    }
}
