//! OSC and SYNC, which chips share so that they blink together. They are no nets, since no edge of them is modelled.

use super::nets::State;
use crate::chips::ClockNet;
use crate::engine::netlist::PartId;
use crate::time::Time;

impl State {
    /// Tells every chip that shares its oscillator with one how that now runs.
    #[inline(never)]
    pub(super) fn share_oscillator(&mut self, with: PartId) {
        let Some(oscillator) = self.part(with).socket().map(|socket| socket.oscillator) else { return };
        let is_external = oscillator.is_external;
        let sharers =
            self.seats.iter().filter_map(|seat| seat.part.socket()).filter(|socket| socket.oscillator == oscillator);
        let syncs: Vec<Option<Time>> = sharers.map(|socket| socket.chip.core.sync_output(is_external)).collect();
        // A running chip that is alone on the panel may have a master elsewhere.
        let unseen_sync = (self.context.start.running && syncs.len() == 1).then_some(Time::ZERO);
        let sync = syncs.iter().flatten().copied().next().or(unseen_sync);
        let levels = ClockNet { is_external, sync, masters: syncs.iter().flatten().count() };
        let now = self.context.now;
        for socket in self.sockets_mut() {
            if socket.oscillator == oscillator {
                socket.chip.core.clock_input(levels);
                socket.review(now);
            }
        }
    }
}
