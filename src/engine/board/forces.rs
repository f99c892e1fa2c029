//! A net's level, from all that acts on it: its drivers, its closed switches and its resistors.

use super::nets::State;
use crate::engine::netlist::{NetId, Netlist, PartId};
use crate::engine::parts::{Part, PinDrive, Signal};
use crate::format::share::Share;
use crate::protocol::{Drive, Pull};
use crate::time::Time;

/// What can set a net's level, the weakest first. Of two equals, the low one wins. The odd ones are high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Force {
    /// A real pin would pick up noise. Here it reads high.
    Floating = 1,
    /// A microcontroller's own resistors are several times weaker than a board's.
    HostPullUp = 3,
    HostPullDown,
    PullUp,
    PullDown,
    PartHigh,
    PartLow,
    HostHigh,
    HostLow,
    FirmHigh,
    FirmLow,
}

impl Force {
    pub fn at_rest(board: Pull, host: Pull) -> Force {
        match (board, host) {
            (Pull::Up, _) => Force::PullUp,
            (Pull::Down, _) => Force::PullDown,
            (Pull::None, Pull::Up) => Force::HostPullUp,
            (Pull::None, Pull::Down) => Force::HostPullDown,
            (Pull::None, Pull::None) => Force::Floating,
        }
    }

    #[inline(always)]
    fn of_host(drive: Drive, rest: Force) -> Force {
        match drive {
            Drive::Low => Force::HostLow,
            Drive::High => Force::HostHigh,
            Drive::Released => rest,
        }
    }

    #[inline(always)]
    fn of_part(drive: PinDrive) -> Force {
        let yielding = |is_high: bool| if is_high { Force::PartHigh } else { Force::PartLow };
        match drive {
            PinDrive::Yielding { is_high } => yielding(is_high),
            PinDrive::Analog(share) => yielding(share.is_high()),
            PinDrive::Firm { is_high: true } => Force::FirmHigh,
            PinDrive::Firm { is_high: false } => Force::FirmLow,
            PinDrive::Released | PinDrive::Joined(_) | PinDrive::Follows { .. } => Force::Floating,
        }
    }

    #[inline(always)]
    pub fn is_high(self) -> bool {
        self as u8 & 1 == 1
    }

    #[inline(always)]
    pub fn signal(self, host: Drive) -> Signal {
        Signal { is_high: self.is_high(), is_driven: self >= Force::PartHigh, host }
    }
}

/// What decides a net's level at one time.
pub struct Weighed {
    pub strongest: Force,
    pub holders: Holders,
    /// The other nets that closed switches join it to.
    pub joined: Vec<Join>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Join {
    pub net: NetId,
    /// With a diode on the way, the one level that comes through.
    pub only_level: Option<bool>,
}

/// The parts that drive a net.
#[derive(Clone, Copy, PartialEq)]
pub enum Holders {
    None,
    One(PartId),
    Several,
}

impl Holders {
    pub fn may_include(self, part: PartId) -> bool {
        self == Holders::Several || self == Holders::One(part)
    }
}

impl State {
    /// Weighs all that acts on a net and on those that are joined to it, leaving out one part.
    #[inline(always)]
    pub(super) fn weigh(&self, netlist: &Netlist, first: NetId, time: Time, without: Option<PartId>) -> Weighed {
        let mut weighed = Weighed { strongest: Force::Floating, holders: Holders::None, joined: Vec::new() };
        let mut visited = 0;
        let mut here = Join { net: first, only_level: None };
        loop {
            let state = &self.nets[here.net.index()];
            let mut force = Force::of_host(state.bare.host, state.rest);
            for tap in netlist.net(here.net).drivers.iter().filter(|tap| Some(tap.part) != without) {
                let drive = self.part(tap.part).drive(tap.pin, time, &self.context);
                match drive {
                    PinDrive::Released => continue,
                    PinDrive::Joined(net) => weighed.join(first, Join { net, ..here }),
                    PinDrive::Follows { net, is_high } => weighed.join(first, Join { net, only_level: Some(is_high) }),
                    _ => force = force.max(Force::of_part(drive)),
                }
                weighed.holders =
                    if weighed.holders == Holders::None { Holders::One(tap.part) } else { Holders::Several };
            }
            if here.only_level.is_none_or(|level| level == force.is_high()) {
                weighed.strongest = weighed.strongest.max(force);
            }
            let Some(&next) = weighed.joined.get(visited) else { return weighed };
            here = next;
            visited += 1;
        }
    }

    /// Of two keys of a ladder, the one farther from its rest shorts out the other's resistors.
    pub(super) fn analog_level(&self, netlist: &Netlist, net: NetId, time: Time) -> Share {
        let strongest = self.weigh(netlist, net, time, None).strongest;
        let tapped = netlist.net(net).drivers.iter().filter_map(|tap| {
            let drive = self.part(tap.part).drive(tap.pin, time, &self.context);
            if let PinDrive::Analog(share) = drive { Some(share) } else { None }
        });
        match if netlist.net(net).pull == Pull::Down { tapped.max() } else { tapped.min() } {
            Some(share) if strongest <= Force::PartLow => share,
            _ => Share::of_level(strongest.is_high()),
        }
    }
}

impl Weighed {
    #[cold]
    fn join(&mut self, first: NetId, join: Join) {
        if join.net != first && !self.joined.contains(&join) {
            self.joined.push(join);
        }
    }
}
