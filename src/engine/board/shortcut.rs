//! A quicker way in for the two lines that carry nearly all of a capture's edges.

use super::Board;
use super::nets::State;
use crate::engine::netlist::{NetId, Netlist, Tap};
use crate::engine::parts::socket::pin_of;
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::LineId;

/// A board's clock and data lines, looked up once. Moving one does just what an `Input::Line` does.
pub struct Shortcut<'a> {
    netlist: &'a Netlist,
    state: &'a mut State,
    clock: BusLine<'a>,
    data: BusLine<'a>,
}

/// A line that only chips hear, all on the same pin.
#[derive(Clone, Copy)]
struct BusLine<'a> {
    net: NetId,
    listeners: &'a [Tap],
}

impl Board {
    /// Nothing if either line has another job as well.
    pub fn shortcut(&mut self, clock: LineId, data: LineId) -> Option<Shortcut<'_>> {
        let netlist = &*self.netlist;
        let bus_line = |line: LineId, role: Role| {
            let net = NetId::of_line(line);
            let listeners = netlist.net(net).listeners.as_slice();
            let is_plain = |tap: &Tap| tap.pin == pin_of(role) && self.state.part(tap.part).socket().is_some();
            listeners.iter().all(is_plain).then_some(BusLine { net, listeners })
        };
        let clock = bus_line(clock, Role::Clock)?;
        let data = bus_line(data, Role::Data)?;
        Some(Shortcut { netlist, state: &mut self.state, clock, data })
    }
}

impl Shortcut<'_> {
    #[inline(always)]
    pub fn advance_to(&mut self, time: Time) {
        self.state.advance_to(self.netlist, time, &mut |_| {});
    }

    #[inline(always)]
    pub fn set_clock(&mut self, high: bool) {
        self.set(self.clock, Role::Clock, high);
    }

    #[inline(always)]
    pub fn set_data(&mut self, high: bool) {
        self.set(self.data, Role::Data, high);
    }

    #[inline(always)]
    fn set(&mut self, line: BusLine<'_>, role: Role, high: bool) {
        // With the pin as a constant, the compiler leaves out the code for all others.
        let listeners = line.listeners.iter().map(|&tap| Tap { pin: pin_of(role), ..tap });
        self.state.drive(self.netlist, line.net, high.into(), listeners, &mut |_| {});
    }
}
