//! Carries each net's level to the pins that listen, and lets parts hear each other as time passes.

use std::collections::VecDeque;

use super::forces::{Force, Holders, Weighed};
use crate::engine::event::Event;
use crate::engine::netlist::{Net, NetId, Netlist, PartId, Tap};
use crate::engine::parts::socket::Socket;
use crate::engine::parts::{AnyPart, Change, Context, Effect, Part, Pins, Signal};
use crate::protocol::{Drive, Pull};
use crate::time::Time;

/// Parts that are wired in a ring could answer each other for ever within one instant.
const MOST_REACTIONS: usize = 10_000;

/// All that changes while a board runs.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub context: Context,
    pub seats: Vec<Seat>,
    pub nets: Vec<NetState>,
    /// The parts whose drives have yet to be heard. It is empty between inputs.
    stirred: VecDeque<PartId>,
}

/// A part, with what its pins have last heard.
#[derive(Clone, Debug, PartialEq)]
pub struct Seat {
    pub part: AnyPart,
    pub pins: Pins,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NetState {
    /// As the host and the pull alone would leave it.
    pub bare: Signal,
    /// Whether a part drives it. If not, every listener hears just `bare`.
    is_held: bool,
    pub host_pull: Pull,
    /// What holds it while nothing drives it.
    pub rest: Force,
    /// How often the host has read it.
    pub reads: u64,
}

/// As weighing would have it, but with no branch for random data to mislead.
#[inline(always)]
fn bare_signal(host: Drive, rest: Force) -> Signal {
    let is_released = host == Drive::Released;
    Signal { is_high: (host == Drive::High) | (is_released & rest.is_high()), is_driven: !is_released, host }
}

impl State {
    /// The host drives no net, and no pin has heard its net yet.
    pub fn new(netlist: &Netlist, parts: Vec<AnyPart>, context: Context) -> State {
        let released = |net: &Net| {
            let rest = Force::at_rest(net.pull, Pull::None);
            NetState { bare: bare_signal(Drive::Released, rest), is_held: false, host_pull: Pull::None, rest, reads: 0 }
        };
        State {
            context,
            seats: parts.into_iter().map(|part| Seat { part, pins: Pins::UNCONNECTED }).collect(),
            nets: netlist.nets.iter().map(released).collect(),
            stirred: VecDeque::new(),
        }
    }

    #[inline(always)]
    pub fn part(&self, part: PartId) -> &AnyPart {
        &self.seats[part.index()].part
    }

    pub fn sockets_mut(&mut self) -> impl Iterator<Item = &mut Socket> {
        self.seats.iter_mut().filter_map(|seat| seat.part.socket_mut())
    }

    /// [`State::power_up`] must come after it.
    pub fn preset(&mut self, net: NetId, host: Drive) {
        let state = &mut self.nets[net.index()];
        state.bare = bare_signal(host, state.rest);
    }

    /// Gives each pin the level of its net as if it had always had it, with no edge.
    pub fn power_up(&mut self, netlist: &Netlist) {
        for net in netlist.net_ids() {
            self.nets[net.index()].is_held = self.weigh(netlist, net, self.context.now, None).holders != Holders::None;
            for tap in &netlist.net(net).listeners {
                let signal = self.strongest_without(netlist, net, tap.part).signal(self.nets[net.index()].bare.host);
                self.tell(netlist, tap.part, Change { pin: tap.pin, before: signal, after: signal }, &mut |_| {});
            }
        }
        self.settle(netlist, &mut |_| {});
    }

    /// The host switches its own resistor on a net.
    pub fn pull(&mut self, netlist: &Netlist, net: NetId, pull: Pull, emit: &mut dyn FnMut(Event)) {
        let state = &mut self.nets[net.index()];
        state.host_pull = pull;
        state.rest = Force::at_rest(netlist.net(net).pull, pull);
        state.bare = bare_signal(state.bare.host, state.rest);
        self.retell(netlist, net, emit);
        self.settle(netlist, emit);
    }

    /// The level at a time to come, if no input comes first.
    #[inline]
    pub fn level_at(&self, netlist: &Netlist, net: NetId, time: Time) -> bool {
        if netlist.net(net).drivers.is_empty() {
            return self.nets[net.index()].bare.is_high;
        }
        self.weigh(netlist, net, time, None).strongest.is_high()
    }

    #[inline(never)]
    fn strongest_without(&self, netlist: &Netlist, net: NetId, part: PartId) -> Force {
        self.weigh(netlist, net, self.context.now, Some(part)).strongest
    }

    /// The host drives a net, whose listeners these are.
    #[inline(always)]
    pub fn drive(
        &mut self,
        netlist: &Netlist,
        net: NetId,
        drive: Drive,
        listeners: impl Iterator<Item = Tap>,
        emit: &mut impl FnMut(Event),
    ) {
        let state = &mut self.nets[net.index()];
        let after = bare_signal(drive, state.rest);
        let before = std::mem::replace(&mut state.bare, after);
        if state.is_held {
            self.retell(netlist, net, emit);
        } else {
            for tap in listeners {
                self.tell(netlist, tap.part, Change { pin: tap.pin, before, after }, emit);
            }
        }
        if !self.stirred.is_empty() {
            self.settle(netlist, emit);
        }
    }

    #[inline(always)]
    fn tell(&mut self, netlist: &Netlist, part: PartId, change: Change, emit: &mut impl FnMut(Event)) {
        let seat = &mut self.seats[part.index()];
        seat.pins.set(change.pin, change.after);
        let effect = seat.part.hear(&change, &seat.pins, &mut self.context, emit);
        if !matches!(effect, Effect::None) {
            self.follow_up(netlist, part, effect);
        }
    }

    /// Tells the level to the listeners of a net and of those that are joined to it, whoever has changed it.
    #[inline(never)]
    fn retell(&mut self, netlist: &Netlist, first: NetId, mut emit: &mut dyn FnMut(Event)) {
        let Weighed { strongest, holders, joined } = self.weigh(netlist, first, self.context.now, None);
        // What lies behind a diode is not pulled by this net.
        let same_level = joined.iter().filter(|join| join.only_level.is_none()).map(|join| join.net);
        for net in std::iter::once(first).chain(same_level) {
            let state = &mut self.nets[net.index()];
            state.is_held = holders != Holders::None;
            let host = state.bare.host;
            for tap in &netlist.net(net).listeners {
                let is_own = holders.may_include(tap.part);
                let force = if is_own { self.strongest_without(netlist, net, tap.part) } else { strongest };
                let before = self.seats[tap.part.index()].pins[tap.pin];
                let after = force.signal(host);
                if after != before || tap.pin.index() >= Pins::MOST {
                    self.tell(netlist, tap.part, Change { pin: tap.pin, before, after }, &mut emit);
                }
            }
        }
    }

    /// [`State::settle`] must come after it.
    #[inline(always)]
    pub fn follow_up(&mut self, netlist: &Netlist, part: PartId, effect: Effect) {
        match effect {
            Effect::None => {}
            // Weighing its net would give the same, and take a chain twice as long.
            Effect::PassesOn { is_high } if let Some(next) = netlist.next_in_chain[part.index()] => {
                self.seats[next.part.index()]
                    .pins
                    .set(next.pin, Signal { is_high, is_driven: true, host: Drive::Released });
            }
            Effect::Drives | Effect::PassesOn { .. } => {
                if !netlist.heard_on[part.index()].is_empty() {
                    self.stirred.push_back(part);
                }
            }
            Effect::Oscillator => self.share_oscillator(part),
        }
    }

    /// Lets parts hear each other until all are at rest. That comes only once all have heard the same edge, so that a
    /// chain of shift registers moves by one bit.
    #[inline(never)]
    pub fn settle(&mut self, netlist: &Netlist, emit: &mut dyn FnMut(Event)) {
        for _ in 0..MOST_REACTIONS {
            let Some(part) = self.stirred.pop_front() else { break };
            for &net in &netlist.heard_on[part.index()] {
                self.retell(netlist, net, emit);
            }
        }
        self.stirred.clear();
        self.plan_wake(netlist);
    }

    /// Time passes, and parts hear each change that another makes by itself, at its own time.
    #[inline(always)]
    pub fn advance_to(&mut self, netlist: &Netlist, time: Time, emit: &mut impl FnMut(Event)) {
        if self.context.next_wake.is_some_and(|wake| wake <= time) {
            self.wake_until(netlist, time, emit);
        }
        self.context.now = self.context.now.max(time);
    }

    #[cold]
    fn wake_until(&mut self, netlist: &Netlist, time: Time, emit: &mut dyn FnMut(Event)) {
        while let Some(wake) = self.context.next_wake.filter(|&wake| wake <= time) {
            for &tap in &netlist.heard_drivers {
                if self.next_change(tap, self.context.now) == Some(wake) {
                    self.stirred.push_back(tap.part);
                }
            }
            self.context.now = wake;
            if self.context.alarm.take_if(|alarm| *alarm == wake).is_some() {
                for &part in &netlist.sleepers {
                    let effect = self.seats[part.index()].part.wake(&mut self.context);
                    self.follow_up(netlist, part, effect);
                }
            }
            self.settle(netlist, emit);
        }
    }

    #[inline]
    pub fn next_change(&self, driver: Tap, after: Time) -> Option<Time> {
        self.part(driver.part).next_change(driver.pin, after, &self.context)
    }

    fn plan_wake(&mut self, netlist: &Netlist) {
        let now = self.context.now;
        let changes = netlist.heard_drivers.iter().filter_map(|&tap| self.next_change(tap, now));
        // At the very end of time, nothing lies ahead.
        self.context.next_wake = changes.filter(|&time| time > now).chain(self.context.alarm).min();
    }
}
