//! One analogue line's levels over time.

use std::collections::VecDeque;

use crate::format::share::Share;
use crate::time::Time;

/// Each level with when it began. The first holds from the start of the history.
pub struct AnalogTrace(VecDeque<(Time, Share)>);

impl AnalogTrace {
    pub(super) fn new(level: Share) -> AnalogTrace {
        AnalogTrace(VecDeque::from([(Time::ZERO, level)]))
    }

    /// Adds a step if this level is a new one. Gives the bytes that it took.
    pub(super) fn follow(&mut self, time: Time, level: Share) -> usize {
        if self.0.back().is_some_and(|&(_, last)| last == level) {
            return 0;
        }
        self.0.push_back((time, level));
        size_of::<(Time, Share)>()
    }

    pub(super) fn forget_before(&mut self, time: Time) {
        while self.0.get(1).is_some_and(|&(next, _)| next < time) {
            self.0.pop_front();
        }
    }

    /// The level at a time, and until when it holds.
    pub fn step_at(&self, time: Time) -> (Share, Time) {
        let next = self.0.partition_point(|&(since, _)| since <= time).max(1);
        (self.0[next - 1].1, self.0.get(next).map_or(Time::MAX, |&(since, _)| since))
    }
}
