//! The rows of a table, each with its time.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use csv::ByteRecord;

use super::clock::Timeline;
use super::shape::Shape;
use super::{Damage, Layout, cells};
use crate::capture::input::Lines;
use crate::capture::{End, Sink};
use crate::error::{Error, Result};
use crate::notice::phrase;
use crate::time::Time;

/// After an attempt on plain rows that gained little, this many are taken the long way.
const ROWS_BEFORE_RETRY: usize = 16;

pub struct Rows<'a, R> {
    path: &'a Path,
    layout: &'a Layout,
    lines: Lines<R>,
    timeline: Timeline,
    row: ByteRecord,
    /// The line after which plain rows are looked for again.
    retry_line: usize,
}

impl<'a, R: Read> Rows<'a, R> {
    pub fn new(path: &'a Path, reader: R, layout: &'a Layout) -> Rows<'a, R> {
        let (lines, timeline) = (Lines::new(reader), Timeline::new(layout.clock));
        Rows { path, layout, lines, timeline, row: ByteRecord::new(), retry_line: 0 }
    }

    /// Shows `visit` the next row, if it has the right number of cells.
    pub fn visit_next(
        &mut self,
        visit: impl FnOnce(&ByteRecord, Result<Time, Damage>) -> Result<ControlFlow<()>, Damage>,
    ) -> Result<ControlFlow<End>> {
        let Rows { path, layout, lines, timeline, row, .. } = self;
        let is_closed = loop {
            let Some(is_closed) = lines.next_in(path)? else { return Ok(ControlFlow::Break(End::Whole)) };
            cells::split(&lines.line, layout.separator, row);
            if lines.number > layout.skipped_lines && !row.iter().all(<[u8]>::is_empty) {
                break is_closed;
            }
        };
        let (fewest, most) = (*layout.columns.start(), *layout.columns.end());
        let outcome = if row.len() < fewest || row.iter().skip(most).any(|cell| !cell.is_empty()) {
            Err((row.len().min(most), phrase!("expected {most} cells, not {}", row.len())))
        } else {
            visit(row, timeline.step(row).map(|()| timeline.latest))
        };
        let place = |cell: usize| {
            let before = lines.line.split_inclusive(|&byte| byte == layout.separator).take(cell);
            format!("{}:{}:{}", path.display(), lines.number, before.map(<[u8]>::len).sum::<usize>() + 1)
        };
        match outcome {
            Ok(flow) => Ok(flow.map_break(|()| End::Stopped)),
            Err((cell, cause)) if is_closed => Err(Error::new(phrase!("{}: {}", place(cell), cause))),
            Err((cell, _)) => Ok(ControlFlow::Break(End::Early(place(cell)))),
        }
    }

    /// Sends the levels in these columns, for as long as the rows have one plain shape.
    #[inline(never)]
    pub fn send_plain(&mut self, columns: &[usize], sink: &mut impl Sink) -> ControlFlow<()> {
        if self.lines.number < self.retry_line {
            return ControlFlow::Continue(());
        }
        let (mut rest, mut count) = (self.lines.unread(), 0);
        if let Some(shape) = Shape::of(rest, self.layout, columns.iter().copied()) {
            while let Some((number, levels)) = shape.read(rest)
                && let Some(time) = self.timeline.step_plainly(number)
            {
                sink(time, levels)?;
                (rest, count) = (&rest[shape.length..], count + 1);
            }
            self.lines.skip(count, shape.length);
        }
        self.retry_line = self.lines.number + if count < ROWS_BEFORE_RETRY { ROWS_BEFORE_RETRY } else { 0 };
        ControlFlow::Continue(())
    }
}
