//! Removes short pulses from a stream of levels, and leaves every other edge where it was.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::{Levels, Sink};
use crate::time::Time;

pub struct Filter {
    shortest: Time,
    /// The levels that came in last, and when.
    latest: Option<(Time, Levels)>,
    passed: Levels,
    /// Edges too young to trust, each with the channels that moved. A channel is in one at most.
    waiting: VecDeque<(Time, Levels)>,
}

impl Filter {
    pub fn new(shortest: Time) -> Filter {
        Filter { shortest, latest: None, passed: 0, waiting: VecDeque::new() }
    }

    pub fn feed(&mut self, time: Time, levels: Levels, sink: &mut impl Sink) -> ControlFlow<()> {
        let Some((_, before)) = self.latest.replace((time, levels)) else {
            self.passed = levels;
            return sink(time, levels);
        };
        while let Some((then, moved)) = self.waiting.pop_front_if(|(then, _)| time - *then >= self.shortest) {
            self.passed ^= moved;
            sink(then, self.passed)?;
        }
        let mut moved = before ^ levels;
        self.waiting.retain_mut(|(_, young)| {
            let undone = *young & moved;
            *young ^= undone;
            moved ^= undone;
            *young != 0
        });
        if moved != 0 {
            self.waiting.push_back((time, moved));
        }
        ControlFlow::Continue(())
    }

    pub fn finish(mut self, sink: &mut impl Sink) -> ControlFlow<()> {
        for (then, moved) in self.waiting {
            self.passed ^= moved;
            sink(then, self.passed)?;
        }
        self.latest.map_or(ControlFlow::Continue(()), |(time, _)| sink(time, self.passed))
    }
}
