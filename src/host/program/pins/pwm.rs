//! Makes the edges of a program's hardware PWM, so that no shim has to.

use super::{PinId, PinMap};
use crate::protocol::Drive;
use crate::time::Time;
use crate::wiring::LineId;

/// Faster pulses are slowed to this, at the same duty. Neither the eye nor the ear could tell.
const SHORTEST_PERIOD: Time = Time::from_us(20);

struct Train {
    pin: PinId,
    /// From the next period on.
    high: Time,
    low: Time,
    next_fall: Option<Time>,
    next_rise: Time,
}

pub struct Edge {
    pub at: Time,
    pub line: LineId,
    pub drive: Drive,
}

#[derive(Default)]
pub struct Pwm {
    trains: Vec<Train>,
}

impl Pwm {
    pub fn start(&mut self, pin: PinId, period: Time, high: Time, now: Time) {
        let stretch = SHORTEST_PERIOD.ns().div_ceil(period.ns().max(1));
        let period = period.max(Time::from_ns(1)).times(stretch);
        let high = high.times(stretch).min(period);
        let low = period - high;
        match self.trains.iter_mut().find(|train| train.pin == pin) {
            Some(train) => *train = Train { high, low, ..*train },
            None => self.trains.push(Train { pin, high, low, next_fall: None, next_rise: now }),
        }
    }

    pub fn is_on_panel(&self, map: &PinMap) -> bool {
        self.trains.iter().any(|train| map[train.pin].line.is_some())
    }

    pub fn stop(&mut self, pin: PinId) {
        self.trains.retain(|train| train.pin != pin);
    }

    /// The first that comes before `until`, on a pin that is on the panel.
    pub fn take_edge(&mut self, map: &PinMap, now: Time, until: Time) -> Option<Edge> {
        let due = |train: &Train| train.next_fall.unwrap_or(train.next_rise).max(now);
        let on_panel = self.trains.iter_mut().filter_map(|train| Some((map[train.pin].line?, train)));
        let (line, train) = on_panel.min_by_key(|(_, train)| due(train)).filter(|(_, train)| due(train) < until)?;
        let at = due(train);
        if train.next_fall.take().is_some() {
            return Some(Edge { at, line, drive: Drive::Low });
        }
        train.next_fall = Some(at + train.high);
        train.next_rise = at + train.high + train.low;
        Some(Edge { at, line, drive: Drive::High })
    }
}
