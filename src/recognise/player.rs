//! Puts sampled levels on the lines, in the order that a real bus would have had them.

use super::buses::carries_start_and_stop;
use super::samples::{Sample, mask_of, mask_of_role};
use crate::capture::{GAP, Levels, MOST_PICKED};
use crate::engine::session::{Halt, Port};
use crate::engine::{Board, Input};
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::{Circuit, LineId};

const FIRST_STEP: usize = 0;
const DATA_STEP: usize = 1;
const CLOCK_STEP: usize = 2;
const LAST_STEP: usize = 3;

/// Where lines change at one instant, the order is select, data, clock, deselect. On a bus where data that moves
/// under a high clock is a START or a STOP, the clock falls first.
pub fn edge_order(circuit: &Circuit, line: LineId, high: bool) -> usize {
    match circuit.lines[line].role {
        Role::Clock if !high && carries_start_and_stop(circuit, line) => FIRST_STEP,
        Role::Select if high => LAST_STEP,
        Role::Select => FIRST_STEP,
        Role::Data | Role::DataOut | Role::Irq | Role::ChainOut => DATA_STEP,
        Role::Register if circuit.register_chains.iter().any(|chain| chain.clock == line) => CLOCK_STEP,
        Role::Register if circuit.register_chains.iter().any(|chain| chain.latch == line) => LAST_STEP,
        Role::Button | Role::Scan | Role::Analog | Role::Load | Role::Register => DATA_STEP,
        Role::Clock | Role::ReadClock => CLOCK_STEP,
    }
}

/// The channels that take one step of [`edge_order`].
#[derive(Clone, Copy, Default)]
struct Step {
    falling: Levels,
    rising: Levels,
}

#[derive(Clone)]
pub struct Player {
    /// The line that each channel drives.
    lines: Vec<LineId>,
    /// A bit for each of them.
    driven: Levels,
    steps: [Step; LAST_STEP + 1],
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
    pub cut_frames: Occurrences,
}

/// How often something happened, and when it first did.
#[derive(Clone, Copy, Default)]
pub struct Occurrences {
    pub count: u64,
    pub first: Time,
}

impl Occurrences {
    pub fn add(&mut self, time: Time) {
        self.first = if self.count == 0 { time } else { self.first.min(time) };
        self.count += 1;
    }
}

impl Player {
    pub fn new(circuit: &Circuit, lines: &[LineId]) -> Player {
        let mut steps = [Step::default(); LAST_STEP + 1];
        for (channel, &line) in lines.iter().enumerate() {
            steps[edge_order(circuit, line, false)].falling |= 1 << channel;
            steps[edge_order(circuit, line, true)].rising |= 1 << channel;
        }
        let with = |role: Role| mask_of_role(circuit, lines, role);
        Player {
            lines: lines.to_vec(),
            driven: mask_of(lines, |_| true),
            steps,
            bus: with(Role::Select) | with(Role::Clock) | with(Role::Data),
            clocks: with(Role::Clock),
            selects: with(Role::Select),
            starters: with(Role::Data) & mask_of(lines, |line| carries_start_and_stop(circuit, line)),
            mid_frame: with(Role::Select),
            levels: !GAP,
            is_in_gap: false,
            cut_frames: Occurrences::default(),
        }
    }

    /// Drives the lines that no chip is on as the capture begins. An LED's must be driven even if it never moves.
    pub fn begin_direct_lines(&mut self, port: &mut impl Port, levels: Levels) {
        let direct = mask_of(&self.lines, |line| port.board().wiring().circuit.lines[line].role.is_direct());
        self.levels ^= (self.levels ^ !levels) & direct;
        self.set(port, self.levels ^ direct);
    }

    #[inline(always)]
    pub fn step(&mut self, port: &mut impl Port, Sample { time, levels }: Sample) -> Result<(), Halt> {
        port.wait_until(time)?;
        // With as many channels as can be picked, the gap's bit is a channel's.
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
    pub fn play_by_shortcut(&mut self, board: &mut Board, samples: &[Sample]) -> usize {
        let clock = self.clocks;
        let data = self.bus & !self.clocks & !self.selects;
        if !clock.is_power_of_two() || !data.is_power_of_two() || self.is_in_gap || self.mid_frame != 0 {
            return 0;
        }
        let [clock_line, data_line] = [clock, data].map(|mask| self.lines[mask.trailing_zeros() as usize]);
        let Some(mut board) = board.shortcut(clock_line, data_line) else { return 0 };
        let falls_first = self.steps[FIRST_STEP].falling & clock;
        let mut before = self.levels;
        let mut count = 0;
        for &Sample { time, levels } in samples {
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
            before = levels;
            count += 1;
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
            // Where a START opens a frame, the clock is low only inside one.
            let is_clocking = self.starters != 0 && self.clocks & !levels != 0;
            if self.mid_frame != 0 || is_clocking {
                self.cut_frames.add(time);
            }
            self.set(port, levels | self.mid_frame);
        } else if !port.board().bus_idle() {
            self.cut_frames.add(time);
            if self.starters != 0 {
                // Gets ready for a STOP.
                self.set(port, self.levels | self.clocks);
                self.set(port, self.levels & !self.starters);
            }
            self.set(port, self.levels | self.selects | self.starters);
        }
    }

    #[inline(always)]
    fn set(&mut self, port: &mut impl Port, levels: Levels) {
        let mut changed = (self.levels ^ levels) & self.driven;
        self.levels = levels;
        while changed != 0 {
            let is_one_channel = changed & (changed - 1) == 0;
            let due = if is_one_channel { changed } else { self.first_due(changed, levels) };
            let channel = due.trailing_zeros();
            port.apply(Input::Line(self.lines[channel as usize], (levels >> channel & 1 == 1).into()));
            changed ^= 1 << channel;
        }
    }

    /// Those of the `changed` channels that take the earliest step.
    #[inline(always)]
    fn first_due(&self, changed: Levels, levels: Levels) -> Levels {
        let due = |step: &Step| changed & (step.falling & !levels | step.rising & levels);
        self.steps.iter().map(due).find(|&due| due != 0).unwrap_or(changed)
    }
}
