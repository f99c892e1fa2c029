//! Records every line of a run as VCD, with the chips' answers and IRQ.

use std::io;

use crate::capture::vcd_writer::VcdWriter;
use crate::engine::session::Observer;
use crate::engine::{Board, Event, Input};
use crate::error::{Error, Result};
use crate::output::PendingFile;
use crate::recognise::player::edge_order;
use crate::time::Time;
use crate::wiring::{ByLine, LineId};

/// A long wait with a fast IRQ would otherwise fill the disk.
const MOST_CHANGES_IN_A_WAIT: usize = 10_000_000;

pub struct Recorder {
    writer: VcdWriter<PendingFile>,
    levels: ByLine<bool>,
    /// Where in [`edge_order`] the latest instant has got to.
    order_reached: usize,
    /// A bit for each line that the latest instant has set. The first instant has set them all.
    moved_lines: u64,
    failure: io::Result<()>,
}

impl Recorder {
    pub fn new(file: PendingFile, board: &Board) -> Result<Recorder> {
        let path = file.path().to_owned();
        let lines = board.wiring().circuit.lines.iter_enumerated();
        let lines: Vec<(&str, bool)> = lines.map(|(index, line)| (line.name.as_str(), board.level(index))).collect();
        let writer = VcdWriter::new(file, &lines).map_err(|cause| Error::in_file(&path, cause))?;
        Ok(Recorder {
            writer,
            levels: lines.iter().map(|&(_, high)| high).collect(),
            order_reached: 0,
            moved_lines: u64::MAX,
            failure: Ok(()),
        })
    }

    fn record(&mut self, board: &Board, line: LineId, time: Time) {
        let high = board.level_at(line, time);
        if self.levels[line] == high || self.failure.is_err() {
            return;
        }
        self.levels[line] = high;
        // A file cannot order the changes of one instant. Those that a replay would take in
        // another order, or lose, go a nanosecond later.
        let order = edge_order(&board.wiring().circuit, line, high);
        let latest = self.writer.latest();
        let has_moved = self.moved_lines & line.bit() != 0;
        let fits = order >= self.order_reached && !has_moved;
        let time = time.max(if fits { latest } else { latest + Time::from_ns(1) });
        if time != latest {
            self.moved_lines = 0;
        }
        self.moved_lines |= line.bit();
        self.order_reached = order;
        self.failure = self.writer.change(time, line.0, high);
    }

    fn record_all(&mut self, board: &Board, time: Time) {
        for line in self.levels.keys() {
            self.record(board, line, time);
        }
    }
}

impl Observer for Recorder {
    fn input(&mut self, board: &Board, input: Input, _: &[Event]) {
        if let Input::Line(line, _) = input {
            self.record(board, line, board.now());
        }
        if !matches!(input, Input::Sample(..)) {
            self.record_all(board, board.now());
        }
    }

    fn elapse(&mut self, board: &Board, until: Time) {
        let changes = std::iter::successors(board.next_line_change(board.now()), |&time| board.next_line_change(time));
        for (count, time) in changes.take_while(|&time| time <= until).enumerate() {
            if count == MOST_CHANGES_IN_A_WAIT {
                self.failure = Err(io::Error::other(format!(
                    "IRQ is over the limit of {MOST_CHANGES_IN_A_WAIT} changes in one wait"
                )));
            }
            if self.failure.is_err() {
                return;
            }
            self.record_all(board, time);
        }
    }

    fn finish(self: Box<Self>, board: &Board, failed: bool) -> Result<()> {
        let Recorder { writer, failure, .. } = *self;
        let path = writer.out().path().to_owned();
        let written = failure.and_then(|()| writer.finish(board.now()));
        let file = written.map_err(|cause| Error::in_file(&path, cause))?;
        file.sparing(failed).commit()
    }
}
