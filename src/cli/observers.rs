//! What a run without a window prints or films as it goes.

use std::cell::RefCell;
use std::rc::Rc;

use super::terminal::Stream;
use crate::chips::Duty;
use crate::engine::frame::{Assembler, Frame};
use crate::engine::session::Observer;
use crate::engine::sight::Sight;
use crate::engine::sight::change_log::{ChangeLog, Shown};
use crate::engine::{Board, Event, Input, Start};
use crate::error::Result;
use crate::render::gif::Film;
use crate::time::Time;
use crate::wiring::{Lit, Output, Wiring};

/// `--log`
pub struct Log {
    stream: Stream,
    assembler: Assembler,
}

impl Log {
    pub fn new(stream: Stream) -> Log {
        Log { stream, assembler: Assembler::default() }
    }

    fn print(&self, frame: &Frame, board: &Board) {
        for line in frame.lines(board.wiring()) {
            self.stream.line(&format!("{} s  {line}", frame.start.stamp()));
        }
    }
}

impl Observer for Log {
    fn input(&mut self, board: &Board, _: Input, events: &[Event]) {
        for &event in events {
            if let Some(frame) = self.assembler.feed(event, board.now()) {
                self.print(&frame, board);
            }
        }
    }

    fn finish(mut self: Box<Self>, board: &Board, _: bool) -> Result<()> {
        self.assembler.finish(board.now()).iter().for_each(|frame| self.print(frame, board));
        Ok(())
    }
}

/// `--changes`
pub struct Changes {
    stream: Stream,
    log: ChangeLog,
    printed: Printed,
    full_duties: Vec<Duty>,
}

/// What the last line said.
struct Printed {
    readings: String,
    lit: Lit,
    /// The brightness, if it was less than full.
    dimmed: Option<String>,
}

impl Changes {
    pub fn new(stream: Stream, settle: Time, board: &Board) -> Changes {
        let running = Board::new(board.wiring().clone(), Start { running: true, ..Start::default() });
        let sight = Sight::steady(board);
        Changes {
            stream,
            log: ChangeLog::new(board, settle),
            printed: Printed { readings: readings(board.wiring(), &sight), lit: sight.lit, dimmed: None },
            full_duties: Sight::steady(&running).duties().collect(),
        }
    }

    fn print(&mut self, wiring: &Wiring, changes: Vec<Shown>) {
        for Shown { since, sight } in changes {
            let Printed { readings: before, lit: lit_before, dimmed: dimmed_before } = &self.printed;
            let mut duties: Vec<String> = sight.duties().map(|duty| duty.to_string()).collect();
            if duties.iter().all(|duty| *duty == duties[0]) {
                duties.truncate(1);
            }
            let brightness = duties.join(",");
            let dimmed = if sight.are_chips_dark() {
                dimmed_before.clone()
            } else {
                (!sight.duties().eq(self.full_duties.iter().copied())).then(|| brightness.clone())
            };
            let readings = readings(wiring, &sight);
            if readings == *before && dimmed == *dimmed_before {
                continue;
            }
            let mut line = format!("{} s  {readings}", since.stamp());
            if !sight.are_chips_dark() && (dimmed.is_some() || dimmed_before.is_some()) {
                line += &format!("  brightness={brightness}");
            }
            line += &newly_lit("set", wiring, lit_before, &sight.lit);
            line += &newly_lit("cleared", wiring, &sight.lit, lit_before);
            self.stream.line(&line);
            self.printed = Printed { readings, lit: sight.lit, dimmed };
        }
    }
}

fn readings(wiring: &Wiring, sight: &Sight) -> String {
    let fields = sight.readings(wiring).into_iter().map(|(id, reading)| format!("{id}={}", reading.lines().join("/")));
    fields.collect::<Vec<_>>().join("  ")
}

/// A field that names the outputs that are lit `now` and not `before`, on a bare chip.
fn newly_lit(field: &str, wiring: &Wiring, before: &Lit, now: &Lit) -> String {
    let is_bare = |output: &&Output| wiring.circuit.chips[output.chip].fitting.any_mode;
    let outputs = wiring.elements.iter().flat_map(|element| element.wires.iter().flatten()).filter(is_bare);
    let new = outputs.filter(|output| output.is_set(&now.chips) && !output.is_set(&before.chips));
    let names: Vec<String> = new.map(|&output| wiring.circuit.output_name(output)).collect();
    if names.is_empty() { String::new() } else { format!("  {field}={}", names.join(",")) }
}

impl Observer for Changes {
    fn input(&mut self, board: &Board, _: Input, events: &[Event]) {
        self.log.input(board, events);
    }

    fn elapse(&mut self, board: &Board, until: Time) {
        let changes = self.log.elapse(board, until);
        self.print(board.wiring(), changes);
    }

    fn finish(mut self: Box<Self>, board: &Board, _: bool) -> Result<()> {
        let changes = self.log.finish(board);
        self.print(board.wiring(), changes);
        Ok(())
    }
}

/// `--gif`
impl Observer for Rc<RefCell<Film>> {
    fn elapse(&mut self, board: &Board, until: Time) {
        self.borrow_mut().expose(board, until);
    }
}
