//! Puts sampled levels on the lines, in the order that a real bus would have had them.

use crate::capture::{GAP, Levels, MOST_PICKED};
use crate::engine::session::{Halt, Port};
use crate::engine::{Board, Input};
use crate::protocol::{Bus, Role};
use crate::time::Time;
use crate::wiring::Circuit;

/// Where lines change at one instant, the order is select, data, clock, deselect. On a bus where data that moves
/// under a high clock is a START or a STOP, the clock falls first.
pub fn edge_order(circuit: &Circuit, line: usize, high: bool) -> usize {
    match circuit.lines[line].role {
        Role::Clock if !high && circuit.buses_on(line).any(Bus::has_start_and_stop) => 0,
        Role::Select if high => 3,
        Role::Select => 0,
        Role::Data | Role::DataOut | Role::Irq | Role::ChainOut | Role::Button | Role::Lamp => 1,
        Role::Clock | Role::ReadClock => 2,
    }
}

/// The levels of the picked channels, from a time on.
pub type Sample = (Time, Levels);

/// A bit for each of `lines` that passes a test.
pub fn mask_of(lines: &[usize], test: impl Fn(usize) -> bool) -> Levels {
    lines.iter().rev().fold(0, |mask, &line| mask << 1 | Levels::from(test(line)))
}

#[derive(Clone)]
pub struct Player {
    /// The line that each channel drives.
    lines: Vec<usize>,
    /// A bit for each of them.
    driven: Levels,
    /// For each step of [`edge_order`], the channels that take it when they fall and when they rise.
    steps: [[Levels; 2]; 4],
    /// The select, clock and data lines.
    pub bus: Levels,
    pub clocks: Levels,
    pub selects: Levels,
    /// The data lines whose fall is a START.
    pub starters: Levels,
    /// The lines whose frame is skipped. They count as high until they are.
    pub mid_frame: Levels,
    levels: Levels,
    is_in_gap: bool,
    /// When each frame that a gap cut was cut, or came out of the gap.
    pub cut_frames: Tally,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub count: u64,
    pub first: Time,
}

impl Tally {
    pub fn add(&mut self, time: Time) {
        *self = Tally { count: self.count + 1, first: if self.count == 0 { time } else { self.first.min(time) } };
    }
}

impl Player {
    pub fn new(circuit: &Circuit, lines: &[usize]) -> Player {
        let mut steps = [[0; 2]; 4];
        for (channel, &line) in lines.iter().enumerate() {
            for high in [false, true] {
                steps[edge_order(circuit, line, high)][usize::from(high)] |= 1 << channel;
            }
        }
        let with = |role: Role| mask_of(lines, |line| circuit.lines[line].role == role);
        Player {
            lines: lines.to_vec(),
            driven: mask_of(lines, |_| true),
            steps,
            bus: with(Role::Select) | with(Role::Clock) | with(Role::Data),
            clocks: with(Role::Clock),
            selects: with(Role::Select),
            starters: with(Role::Data) & mask_of(lines, |line| circuit.buses_on(line).any(Bus::has_start_and_stop)),
            mid_frame: with(Role::Select),
            // Only a lamp's line is low before anything drives it.
            levels: !with(Role::Lamp) & !GAP,
            is_in_gap: false,
            cut_frames: Tally::default(),
        }
    }

    #[inline(always)]
    pub fn step(&mut self, port: &mut impl Port, time: Time, levels: Levels) -> Result<(), Halt> {
        port.wait_until(time)?;
        if (levels & GAP != 0 || self.is_in_gap) && self.lines.len() < MOST_PICKED {
            self.cross_gap(port, time, levels);
        } else {
            self.mid_frame &= !levels;
            self.set(port, levels | self.mid_frame);
        }
        Ok(())
    }

    /// Plays the first samples, as long as they move only the clock and the data, and gives their number.
    #[inline(never)]
    pub fn hurry(&mut self, board: &mut Board, samples: &[Sample]) -> usize {
        let (clock, data) = (self.clocks, self.bus & !self.clocks & !self.selects);
        if !clock.is_power_of_two() || !data.is_power_of_two() || self.is_in_gap || self.mid_frame != 0 {
            return 0;
        }
        let [clock_line, data_line] = [clock, data].map(|mask| self.lines[mask.trailing_zeros() as usize]);
        let Some(mut board) = board.shortcut(clock_line, data_line) else { return 0 };
        let (falls_first, mut before, mut count) = (self.steps[0][0] & clock, self.levels, 0);
        for &(time, levels) in samples {
            let changed = before ^ levels;
            if changed & !(clock | data) != 0 {
                break;
            }
            board.advance_to(time);
            if changed & data != 0 {
                if changed & falls_first & !levels != 0 {
                    board.set_clock(false);
                }
                board.set_data(levels & data != 0);
            }
            if changed & clock != 0 {
                board.set_clock(levels & clock != 0);
            }
            (before, count) = (levels, count + 1);
        }
        self.levels = before;
        count
    }

    /// Nothing is known of a gap, so the frame before it ends, and the one that comes out of it is skipped.
    #[cold]
    fn cross_gap(&mut self, port: &mut impl Port, time: Time, levels: Levels) {
        self.is_in_gap = levels & GAP != 0;
        if !self.is_in_gap {
            self.mid_frame = (self.selects | self.starters) & !levels;
            if self.mid_frame != 0 || (self.starters != 0 && self.clocks & !levels != 0) {
                self.cut_frames.add(time);
            }
            self.set(port, levels | self.mid_frame);
        } else if !port.board().bus_idle() {
            self.cut_frames.add(time);
            if self.starters != 0 {
                self.set(port, self.levels | self.clocks);
                self.set(port, self.levels & !self.starters);
            }
            self.set(port, self.levels | self.selects | self.starters);
        }
    }

    #[inline(always)]
    fn set(&mut self, port: &mut impl Port, levels: Levels) {
        let mut changed = (std::mem::replace(&mut self.levels, levels) ^ levels) & self.driven;
        while changed != 0 {
            let due = if changed & (changed - 1) == 0 { changed } else { self.first_due(changed, levels) };
            let channel = due.trailing_zeros();
            port.apply(Input::Line(self.lines[channel as usize], (levels >> channel & 1 == 1).into()));
            changed ^= 1 << channel;
        }
    }

    /// Those of the `changed` channels that take the earliest step.
    #[inline(always)]
    fn first_due(&self, changed: Levels, levels: Levels) -> Levels {
        let due = |[falling, rising]: &[Levels; 2]| changed & (falling & !levels | rising & levels);
        self.steps.iter().map(due).find(|&due| due != 0).unwrap_or(changed)
    }
}
