//! Answers a program's reads of keys, knobs and sliders, and says for how long each answer holds.
//!
//! So a program that polls need not ask each time, and an interrupt gets each edge at its own time.

use super::map::PinLink;
use super::{Action, Harness, PinId};
use crate::engine::session::{Halt, Port, Session};
use crate::engine::{Board, Outlook};
use crate::format::share::Share;
use crate::host::program::request::Reading;
use crate::time::Time;
use crate::wiring::LineId;

/// A line at the program's time.
struct Look {
    is_high: bool,
    level: Share,
    /// By the program's clock.
    outlook: Option<Outlook>,
}

impl Harness {
    pub(super) fn read_direct(
        &mut self,
        session: &mut Session,
        link: PinLink,
        is_aimed: bool,
    ) -> Result<Reading, Halt> {
        let Look { is_high, outlook, .. } = self.look(session, link.line)?;
        // Firmware peeks at a whole port. Other programs do so only for an interrupt, which does see the key.
        if is_aimed || !self.map.naming.reads_whole_ports() {
            self.take(session, Action::Read(link.source, is_aimed.into()))?;
        }
        Ok(outlook.map_or(Reading::Level(is_high), |outlook| Reading::Lasting(is_high, outlook)))
    }

    /// An analogue read, and until when it holds. Nothing for a pin that is not on the panel.
    pub fn measure(&mut self, session: &mut Session, pin: PinId) -> Result<(Option<Share>, Time), Halt> {
        self.join_by_name(session, pin);
        self.map[pin].is_read = true;
        let Some(line) = self.map[pin].line else { return Ok((None, Time::MAX)) };
        let Look { level, outlook, .. } = self.look(session, line)?;
        self.take(session, Action::Read(pin, 1))?;
        Ok((Some(level), outlook.filter(|outlook| !outlook.is_swayed).map_or(self.clock, |outlook| outlook.until)))
    }

    fn look(&mut self, session: &mut Session, line: LineId) -> Result<Look, Halt> {
        if self.held.is_empty() {
            return self.look_in_step(session, line);
        }
        // The program is ahead of the board, so a copy of that catches up with it.
        let mut ahead = session.rig.unobserved();
        ahead.advance_to(ahead.board.now() + (self.clock - self.played));
        for link in self.map.links().into_iter().filter(|link| self.map.is_direct(link.source)) {
            self.map[link.source].latest.put_on(link.line, &mut ahead);
        }
        let next_hand = session.next_hand(ahead.board.now());
        Ok(self.look_at(&ahead.board, line, Time::earliest(ahead.next_scheduled(), next_hand)))
    }

    fn look_in_step(&self, session: &mut Session, line: LineId) -> Result<Look, Halt> {
        let now = session.board().now();
        let Some(next_hand) = session.next_hand(now) else {
            return Ok(self.look_at(session.board(), line, session.rig.next_scheduled()));
        };
        if now >= session.rig.promised_until {
            // The user's hand has waited for the last promise to run out.
            session.stalled()?;
            session.rig.promised_until = next_hand;
        }
        let limit = Time::earliest(session.rig.next_scheduled(), Some(session.rig.promised_until));
        Ok(self.look_at(session.board(), line, limit))
    }

    /// No hand comes before `limit`.
    fn look_at(&self, board: &Board, line: LineId, limit: Option<Time>) -> Look {
        let by_programs_clock = |outlook: Outlook| {
            let until = outlook.until.min(limit.unwrap_or(Time::MAX));
            Outlook { until: self.clock + (until - board.now()), ..outlook }
        };
        Look {
            is_high: board.level(line),
            level: board.analog_level(line),
            outlook: board.outlook(line).map(by_programs_clock),
        }
    }
}
