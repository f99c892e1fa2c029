//! Frames that have no select line: the data line begins and ends them, by moving while the clock is high.

use super::{OpenFrame, Socket};
use crate::engine::cause::Cause;
use crate::engine::event::Event;
use crate::engine::parts::{Change, Effect};
use crate::protocol::{Bus, Drive, Role, Turn};
use crate::time::Time;

impl Socket {
    /// The data line has changed while the clock is high. A rise is a STOP, and a fall a START.
    #[inline(never)]
    pub(super) fn data_moved_under_clock(
        &mut self,
        change: &Change,
        now: Time,
        emit: &mut impl FnMut(Event),
    ) -> Effect {
        // The chip holds the line low through its ACK, so it sees nothing of what the host does.
        let is_held_low = |frame: &&mut OpenFrame| frame.answer.is_some_and(|answer| answer.turn == Turn::Ack);
        if let Some(frame) = self.frame.as_mut().filter(is_held_low) {
            frame.has_tried_stop |= change.is_hosts_edge() && change.before.host == Drive::Low;
            return Effect::None;
        }
        if !change.is_edge() {
            return Effect::None;
        }
        self.start_or_stop(change.after.is_high, now, emit);
        Effect::Drives
    }

    fn start_or_stop(&mut self, is_stop: bool, now: Time, emit: &mut impl FnMut(Event)) {
        if let Some(frame) = self.frame.take() {
            // A STOP or a START takes a clock of its own, which is no stray bit.
            let leftover = Some(frame.decoder.leftover_bits()).filter(|&bits| bits > 1).unwrap_or(0);
            let lacks_acks = self.bus == Bus::StartStop { is_answered: true } && leftover > 0 && frame.clocks % 8 == 1;
            let ends_unacknowledged = frame.decoder.turn(Role::Clock) == Turn::Ack;
            if lacks_acks || ends_unacknowledged {
                self.report(Cause::NoAck, now, emit);
            }
            let has_acks = self.bus == Bus::StartStop { is_answered: false }
                && leftover > 0
                && frame.clocks > 18
                && frame.clocks % 9 == 1;
            if has_acks {
                self.report(Cause::NinthClocks, now, emit);
            }
            self.close(&frame, if lacks_acks || has_acks { 0 } else { leftover }, now, emit);
        }
        self.set_selected(!is_stop, now, emit);
    }
}
