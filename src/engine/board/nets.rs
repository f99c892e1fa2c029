//! A net's level, from all its drivers, its closed switches and its pull; and carrying that to the pins that listen.

use std::collections::VecDeque;

use crate::engine::event::Event;
use crate::engine::netlist::{NetId, Netlist, PartId, Pull, Tap};
use crate::engine::parts::{AnyPart, Change, Context, Effect, Part, PinDrive, Signal};
use crate::protocol::Drive;
use crate::time::Time;

/// Parts that are wired in a ring could answer each other for ever within one instant.
const MOST_REACTIONS: usize = 10_000;

/// All that changes while a board runs.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub context: Context,
    pub parts: Vec<AnyPart>,
    pub nets: Vec<NetState>,
    /// What each listening pin has last heard.
    pub signals: Vec<Signal>,
    /// When a drive that another part hears next changes by itself.
    pub next_wake: Option<Time>,
    /// The parts whose drives have yet to be heard. It is empty between inputs.
    stirred: VecDeque<PartId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NetState {
    pub host: Drive,
    /// Whether a part drives it, and another listens. If not, its listeners hear just the host and the pull.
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
    /// The other nets that closed switches join it to.
    joined: Vec<NetId>,
}

impl State {
    /// Every net is released, and no pin has heard it yet.
    pub fn new(netlist: &Netlist, parts: Vec<AnyPart>, context: Context) -> State {
        State {
            context,
            parts,
            nets: vec![NetState { host: Drive::Released, is_held: false }; netlist.nets.len()],
            signals: vec![Signal::UNCONNECTED; netlist.signal_count],
            next_wake: None,
            stirred: VecDeque::new(),
        }
    }

    /// Gives each pin the level of its net as if it had always had it, with no edge.
    pub fn power_up(&mut self, netlist: &Netlist) {
        for net in netlist.net_ids() {
            self.review_hold(netlist, net);
            for tap in &netlist.net(net).listeners {
                self.signals[tap.first_signal + tap.pin.index()] = self.signal_for(netlist, net, tap.part);
            }
        }
        self.plan_wake(netlist);
    }

    /// The level at a time to come, if no input comes first.
    #[inline]
    pub fn level_at(&self, netlist: &Netlist, net: NetId, time: Time) -> bool {
        self.weigh(netlist, net, time, None).strongest.is_high()
    }

    /// Weighs all that acts on a net and on those that are joined to it, leaving out one part.
    #[inline]
    fn weigh(&self, netlist: &Netlist, first: NetId, time: Time, without: Option<PartId>) -> Weighed {
        let mut strongest = Force::PullUp;
        let mut joined: Vec<NetId> = Vec::new();
        let mut visited = 0;
        let mut net = first;
        loop {
            strongest = strongest.max(Force::of(self.nets[net.index()].host, netlist.net(net).pull));
            for tap in netlist.net(net).drivers.iter().filter(|tap| Some(tap.part) != without) {
                match self.parts[tap.part.index()].drive(tap.pin, time, &self.context) {
                    PinDrive::Released => {}
                    PinDrive::Yielding { is_high: true } => strongest = strongest.max(Force::PartHigh),
                    PinDrive::Yielding { is_high: false } => strongest = strongest.max(Force::PartLow),
                    PinDrive::FirmLow => strongest = Force::FirmLow,
                    PinDrive::Joined(other) if other == first || joined.contains(&other) => {}
                    PinDrive::Joined(other) => joined.push(other),
                }
            }
            let Some(&next) = joined.get(visited) else { return Weighed { strongest, joined } };
            net = next;
            visited += 1;
        }
    }

    #[inline(never)]
    fn signal_for(&self, netlist: &Netlist, net: NetId, listener: PartId) -> Signal {
        let is_high = self.weigh(netlist, net, self.context.now, Some(listener)).strongest.is_high();
        Signal { is_high, host: self.nets[net.index()].host }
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
        state.host = drive;
        if state.is_held {
            self.retell(netlist, net, emit);
        } else {
            let signal = Signal { is_high: Force::of(drive, netlist.net(net).pull).is_high(), host: drive };
            for tap in listeners {
                self.tell(netlist, tap, signal, emit);
            }
        }
        if !self.stirred.is_empty() {
            self.settle(netlist, emit);
        }
    }

    #[inline(always)]
    fn tell(&mut self, netlist: &Netlist, tap: Tap, after: Signal, emit: &mut impl FnMut(Event)) {
        let pins = &mut self.signals[tap.first_signal..];
        let before = std::mem::replace(&mut pins[tap.pin.index()], after);
        if before == after {
            return;
        }
        let change = Change { pin: tap.pin, before, after };
        let effect = self.parts[tap.part.index()].hear(change, pins, &mut self.context, emit);
        if effect != Effect::None {
            self.follow_up(netlist, tap.part, effect);
        }
    }

    /// Tells the level to the listeners of a net and of those that are joined to it, whoever has changed it.
    #[inline(never)]
    fn retell(&mut self, netlist: &Netlist, net: NetId, mut emit: &mut dyn FnMut(Event)) {
        let joined = self.weigh(netlist, net, self.context.now, None).joined;
        for net in std::iter::once(net).chain(joined) {
            for &tap in &netlist.net(net).listeners {
                self.tell(netlist, tap, self.signal_for(netlist, net, tap.part), &mut emit);
            }
        }
    }

    /// [`State::settle`] must come after it.
    #[inline(never)]
    pub fn follow_up(&mut self, netlist: &Netlist, part: PartId, effect: Effect) {
        match effect {
            Effect::Drives if !netlist.heard_on[part.index()].is_empty() => self.stirred.push_back(part),
            Effect::Oscillator => self.share_oscillator(part),
            Effect::Drives | Effect::None => {}
        }
    }

    /// Lets parts hear each other until all are at rest. That comes only once all have heard the same edge, so that a
    /// chain of shift registers moves by one bit.
    #[inline(never)]
    pub fn settle(&mut self, netlist: &Netlist, emit: &mut dyn FnMut(Event)) {
        for _ in 0..MOST_REACTIONS {
            let Some(part) = self.stirred.pop_front() else { break };
            for &net in &netlist.heard_on[part.index()] {
                self.review_hold(netlist, net);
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
        self.parts[driver.part.index()].next_change(driver.pin, after, &self.context)
    }

    fn plan_wake(&mut self, netlist: &Netlist) {
        let now = self.context.now;
        let changes = netlist.heard_drivers.iter().filter_map(|&tap| self.next_change(tap, now));
        // At the very end of time, nothing lies ahead.
        self.next_wake = changes.filter(|&time| time > now).min();
    }

    fn review_hold(&mut self, netlist: &Netlist, net: NetId) {
        let holds = |tap: &Tap| {
            let drive = self.parts[tap.part.index()].drive(tap.pin, self.context.now, &self.context);
            drive != PinDrive::Released && netlist.heard_on[tap.part.index()].contains(&net)
        };
        self.nets[net.index()].is_held = netlist.net(net).drivers.iter().any(holds);
    }
}
