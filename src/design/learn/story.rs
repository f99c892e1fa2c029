//! All that a capture's chip showed, output by output.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use crate::chips::{Cell, Core, DriveMode, Model, Outputs};
use crate::engine::session::Observer;
use crate::engine::sight::change_log::{ChangeLog, Shown, USUAL_SETTLE};
use crate::engine::{Board, Event, Input};
use crate::error::{Error, Result};
use crate::host::replay::{Outcome, Replay};
use crate::notice::{Notice, phrase};
use crate::protocol::Word;
use crate::time::Time;
use crate::wiring::{ChipId, Wiring};

/// About 70 MB.
const MOST_CHANGES: usize = 1_000_000;
/// How many different states are consulted, beside those that were read.
const MOST_STATES: usize = 1000;

pub struct Story {
    pub model: &'static Model,
    pub mode: DriveMode,
    /// What was lit from each time on.
    changes: Vec<(Time, Outputs)>,
    end: Time,
    /// Each different state, with the middle of its longest stay.
    pub(super) states: Vec<(Time, Outputs)>,
    /// The capture begins after the chip was switched on.
    pub(super) needs_running: bool,
    /// What was wrong with the capture.
    pub diagnostics: Vec<Notice>,
    /// A warning, if the file ends early.
    pub cut_short: Option<Notice>,
}

struct Witness {
    log: ChangeLog,
    /// A chip that has had only the capture's commands.
    unassumed: Box<dyn Core>,
    was_switched_on: Rc<std::cell::Cell<bool>>,
    changes: Rc<RefCell<Vec<(Time, Outputs)>>>,
}

impl Witness {
    fn keep(&self, shown: Vec<Shown>) {
        let mut changes = self.changes.borrow_mut();
        let room = MOST_CHANGES - changes.len();
        changes
            .extend(shown.into_iter().take(room).map(|Shown { since, sight }| (since, sight.lit.chips[ChipId::FIRST])));
    }
}

impl Observer for Witness {
    fn input(&mut self, board: &Board, _: Input, events: &[Event]) {
        self.log.input(board, events);
        for event in events {
            if let Event::Word(_, Word::Command(code)) = *event {
                self.unassumed.command(code, board.now());
                self.was_switched_on.update(|was| was || self.unassumed.is_on());
            }
        }
    }

    fn elapse(&mut self, board: &Board, until: Time) {
        let sights = self.log.elapse(board, until);
        self.keep(sights);
    }

    fn finish(mut self: Box<Self>, board: &Board, _: bool) -> Result<()> {
        let sights = self.log.finish(board);
        self.keep(sights);
        Ok(())
    }
}

pub(super) fn lit_cells(outputs: &Outputs) -> impl Iterator<Item = Cell> {
    (0..32).flat_map(|row| (0..16).map(move |common| Cell { row, common })).filter(|&cell| cell.is_in(outputs))
}

impl Story {
    /// The chip starts running, so a capture need not hold its set-up.
    pub fn of(replay: &Replay, model: &'static Model) -> Result<Story> {
        let (wiring, changes) = (Arc::new(Wiring::open(model.name.as_ref())?), Rc::default());
        let was_switched_on = Rc::default();
        let witness = |board: &Board| Witness {
            log: ChangeLog::new(board, USUAL_SETTLE),
            unassumed: model.specimen(),
            was_switched_on: Rc::clone(&was_switched_on),
            changes: Rc::clone(&changes),
        };
        let Outcome { board, mut diagnostics, cut_short } =
            Replay { running: true, ..replay.clone() }.run_silently(&wiring, witness)?;
        diagnostics.extend(board.faults(false));
        let changes: Vec<(Time, Outputs)> = changes.take();
        if changes.is_empty() {
            let advice = "`vpanel identify` tells which chips the traffic fits";
            let mut message = phrase!("nothing is ever lit on the {}; {advice}", model.name);
            for cause in diagnostics.iter().chain(&cut_short) {
                message.push(cause.as_next_line());
            }
            return Err(Error::in_file(&replay.path, message));
        }
        let end = changes.get(MOST_CHANGES - 1).map_or(board.now(), |last| last.0);
        Ok(Story {
            diagnostics,
            cut_short,
            needs_running: !was_switched_on.get(),
            ..Story::new(model, board.chip(ChipId::FIRST).core.mode(), changes, end)
        })
    }

    pub(super) fn new(model: &'static Model, mode: DriveMode, changes: Vec<(Time, Outputs)>, end: Time) -> Story {
        let mut stays: HashMap<Outputs, (Time, Time)> = HashMap::new();
        for (index, &(since, outputs)) in changes.iter().enumerate() {
            let span = changes.get(index + 1).map_or(end, |next| next.0) - since;
            let longest = stays.entry(outputs).or_insert((span, since));
            *longest = if span > longest.0 { (span, since) } else { *longest };
        }
        let mut stays: Vec<_> = stays.into_iter().collect();
        stays.sort_by_key(|&(_, (span, since))| (std::cmp::Reverse(span), since));
        let states =
            stays.into_iter().take(MOST_STATES).map(|(outputs, (span, since))| (round_middle(since, span), outputs));
        Story {
            model,
            mode,
            states: states.collect(),
            changes,
            end,
            needs_running: false,
            diagnostics: Vec::new(),
            cut_short: None,
        }
    }

    pub(super) fn lit_at(&self, time: Time) -> Result<Outputs, String> {
        // The last frame's result stays on show, but not for ever.
        if time > self.end + Time::from_ms(1000) {
            return Err(format!("comes after the capture's end, at {}", self.end));
        }
        match self.changes.partition_point(|change| change.0 <= time).checked_sub(1) {
            Some(index) => Ok(self.changes[index].1),
            None => Err(format!("comes before anything is lit, at {}", self.changes[0].0)),
        }
    }

    /// Of the state that gains most, if any gains.
    pub(super) fn best_moment(&self, gain: impl Fn(&Outputs) -> usize) -> Option<Time> {
        let best =
            self.states.iter().map(|(time, lit)| (gain(lit), *time)).min_by_key(|state| std::cmp::Reverse(state.0));
        best.filter(|best| best.0 > 0).map(|best| best.1)
    }

    /// Those that are ever lit. A test of all segments does not count, since it lights outputs that lead nowhere too.
    pub(super) fn cells_in_use(&self) -> BTreeSet<Cell> {
        let all = self.model.usable_rows(self.mode.commons).count() * usize::from(self.mode.commons);
        let mut ever = [0; 32];
        for (_, outputs) in &self.changes {
            if outputs.iter().map(|row| row.count_ones() as usize).sum::<usize>() < all {
                ever = std::array::from_fn(|row| ever[row] | outputs[row]);
            }
        }
        lit_cells(&ever).collect()
    }
}

/// A time near the middle of a span that is easy to type.
fn round_middle(since: Time, span: Time) -> Time {
    let step = 10u64.pow((span.ns() / 2).max(1).ilog10());
    Time::from_ns((since.ns() + span.ns() / 2 + step / 2) / step * step)
}
