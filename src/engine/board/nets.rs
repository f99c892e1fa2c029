//! A net's level, from all its drivers, its closed switches and its pull; and carrying that to the pins that listen.

use std::collections::VecDeque;

use crate::engine::event::Event;
use crate::engine::netlist::{Net, NetId, Netlist, PartId, Pull, Tap};
use crate::engine::parts::socket::Socket;
use crate::engine::parts::{AnyPart, Change, Context, Effect, Part, PinDrive, Pins, Signal};
use crate::protocol::Drive;
use crate::time::Time;

/// Parts that are wired in a ring could answer each other for ever within one instant.
const MOST_REACTIONS: usize = 10_000;

/// All that changes while a board runs.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub context: Context,
    pub seats: Vec<Seat>,
    pub nets: Vec<NetState>,
    /// When a drive that another part hears next changes by itself.
    pub next_wake: Option<Time>,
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
}

/// What can set a net's level, the weakest first. Of two equals, the low one wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Force {
    PullUp,
    PullDown,
    PartHigh,
    PartLow,
    HostHigh,
    HostLow,
    FirmLow,
}

impl Force {
    #[inline(always)]
    fn of(host: Drive, pull: Pull) -> Force {
        match (host, pull) {
            (Drive::Low, _) => Force::HostLow,
            (Drive::High, _) => Force::HostHigh,
            (Drive::Released, Pull::Up) => Force::PullUp,
            (Drive::Released, Pull::Down) => Force::PullDown,
            (Drive::Released, Pull::Ground) => Force::FirmLow,
        }
    }

    #[inline(always)]
    fn is_high(self) -> bool {
        matches!(self, Force::PullUp | Force::PartHigh | Force::HostHigh)
    }
}

/// What decides a net's level at one time.
struct Weighed {
    strongest: Force,
    holders: Holders,
    /// The other nets that closed switches join it to.
    joined: Vec<NetId>,
}

/// The parts that drive a net.
#[derive(Clone, Copy, PartialEq)]
enum Holders {
    None,
    One(PartId),
    Several,
}

impl Holders {
    fn may_include(self, part: PartId) -> bool {
        self == Holders::Several || self == Holders::One(part)
    }
}

/// As [`Force::of`] would have it, but with no branch for random data to mislead.
#[inline(always)]
fn bare_signal(host: Drive, pull: Pull) -> Signal {
    let is_pulled_high = (host == Drive::Released) & (pull == Pull::Up);
    Signal { is_high: (host == Drive::High) | is_pulled_high, host }
}

impl State {
    /// The host drives no net, and no pin has heard its net yet.
    pub fn new(netlist: &Netlist, parts: Vec<AnyPart>, context: Context) -> State {
        let released = |net: &Net| NetState { bare: bare_signal(Drive::Released, net.pull), is_held: false };
        State {
            context,
            seats: parts.into_iter().map(|part| Seat { part, pins: Pins::UNCONNECTED }).collect(),
            nets: netlist.nets.iter().map(released).collect(),
            next_wake: None,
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
    pub fn preset(&mut self, netlist: &Netlist, net: NetId, host: Drive) {
        self.nets[net.index()].bare = bare_signal(host, netlist.net(net).pull);
    }

    /// Gives each pin the level of its net as if it had always had it, with no edge.
    pub fn power_up(&mut self, netlist: &Netlist) {
        for net in netlist.net_ids() {
            self.nets[net.index()].is_held = self.weigh(netlist, net, self.context.now, None).holders != Holders::None;
            for tap in &netlist.net(net).listeners {
                let is_high = self.level_without(netlist, net, tap.part);
                self.seats[tap.part.index()].pins.set(tap.pin, Signal { is_high, ..self.nets[net.index()].bare });
            }
        }
        self.plan_wake(netlist);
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
    fn level_without(&self, netlist: &Netlist, net: NetId, part: PartId) -> bool {
        self.weigh(netlist, net, self.context.now, Some(part)).strongest.is_high()
    }

    /// Weighs all that acts on a net and on those that are joined to it, leaving out one part.
    #[inline(always)]
    fn weigh(&self, netlist: &Netlist, first: NetId, time: Time, without: Option<PartId>) -> Weighed {
        let mut strongest = Force::PullUp;
        let mut holders = Holders::None;
        let mut joined: Vec<NetId> = Vec::new();
        let mut visited = 0;
        let mut net = first;
        loop {
            strongest = strongest.max(Force::of(self.nets[net.index()].bare.host, netlist.net(net).pull));
            for tap in netlist.net(net).drivers.iter().filter(|tap| Some(tap.part) != without) {
                match self.part(tap.part).drive(tap.pin, time, &self.context) {
                    PinDrive::Released => continue,
                    PinDrive::Yielding { is_high } => {
                        strongest = strongest.max(if is_high { Force::PartHigh } else { Force::PartLow });
                    }
                    PinDrive::FirmLow => strongest = Force::FirmLow,
                    PinDrive::Joined(other) if other == first || joined.contains(&other) => {}
                    PinDrive::Joined(other) => joined.push(other),
                }
                holders = if holders == Holders::None { Holders::One(tap.part) } else { Holders::Several };
            }
            let Some(&next) = joined.get(visited) else { return Weighed { strongest, holders, joined } };
            net = next;
            visited += 1;
        }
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
        let after = bare_signal(drive, netlist.net(net).pull);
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
        for &net in std::iter::once(&first).chain(&joined) {
            let state = &mut self.nets[net.index()];
            state.is_held = holders != Holders::None;
            let host = state.bare.host;
            for tap in &netlist.net(net).listeners {
                let is_high = if holders.may_include(tap.part) {
                    self.level_without(netlist, net, tap.part)
                } else {
                    strongest.is_high()
                };
                let before = self.seats[tap.part.index()].pins[tap.pin];
                let after = Signal { is_high, host };
                if after != before {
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
                self.seats[next.part.index()].pins.set(next.pin, Signal { is_high, host: Drive::Released });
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
        if self.next_wake.is_some() {
            self.wake_until(netlist, time, emit);
        }
        self.context.now = self.context.now.max(time);
    }

    #[cold]
    fn wake_until(&mut self, netlist: &Netlist, time: Time, emit: &mut dyn FnMut(Event)) {
        while let Some(wake) = self.next_wake.filter(|&wake| wake <= time) {
            for &tap in &netlist.heard_drivers {
                if self.next_change(tap, self.context.now) == Some(wake) {
                    self.stirred.push_back(tap.part);
                }
            }
            self.context.now = wake;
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
        self.next_wake = changes.filter(|&time| time > now).min();
    }
}
