//! Finds a table by the columns that its segments stand in, whatever is written around and between them.

use std::ops::Range;

use super::Grid;
use super::aligned::Gaps;
use super::cell::{Cell, Label};
use super::line::Line;

const MOST_HEADING_LINES: usize = 3;
const MOST_WORDS: usize = 256;
const MOST_ROWS: usize = 256;

struct Row<'a> {
    line: &'a Line,
    words: Vec<Range<usize>>,
    cells: Vec<Cell>,
}

impl Row<'_> {
    fn count(&self, counts: impl Fn(&Cell) -> bool) -> usize {
        self.cells.iter().filter(|cell| counts(cell)).count()
    }

    fn has_segments(&self) -> bool {
        self.count(Cell::looks_like_segment) >= 2
    }

    fn is_in_body(&self) -> bool {
        let starts_with_label = self.cells.first().is_some_and(|cell| cell.label.is_some());
        self.has_segments() || (starts_with_label && self.count(|cell| cell.label.is_none()) > 0)
    }

    /// Its longest run of headings such as COM1, COM2 or SEG4, SEG5.
    fn series(&self) -> &[Cell] {
        let stem = |cell: &Cell| {
            cell.label.clone().filter(|label| label.is_common() || label.is_chips_pin()).map(|label: Label| label.stem)
        };
        let runs = self.cells.chunk_by(|a, b| stem(a).is_some() && stem(a) == stem(b));
        runs.filter(|run| run.len() > 1).max_by_key(|run| run.len()).unwrap_or_default()
    }
}

pub fn grids<'a>(lines: &'a [Line]) -> Vec<Option<Grid>> {
    let row = |line: &'a Line| {
        let words: Vec<Range<usize>> = Gaps::Punctuation.words(line).into_iter().take(MOST_WORDS).collect();
        Row { line, cells: words.iter().map(|word| line.cell(word.start, word.end)).collect(), words }
    };
    let rows: Vec<Row<'_>> =
        lines.iter().filter(|line| !line.is_rule()).map(row).filter(|row| !row.cells.is_empty()).collect();
    let mut grids = Vec::new();
    let mut start = 0usize;
    for body in rows.chunk_by(|a, b| a.is_in_body() && b.is_in_body() && b.line.number - a.line.number <= 2) {
        if body.iter().filter(|row| row.has_segments()).count() > 1 && body.len() <= MOST_ROWS {
            let above = rows[start.saturating_sub(MOST_HEADING_LINES)..start].iter().rev();
            let headings =
                above.take_while(|row| !row.has_segments() && row.count(|cell| cell.label.is_some()) > 1).count();
            grids.push(
                [8, 4]
                    .map(|tab| grid(&rows[start - headings..start], body, tab))
                    .into_iter()
                    .min_by_key(|grid| grid.0)
                    .map(|best| best.1),
            );
        }
        start += body.len();
    }
    grids
}

/// With how many words had to share a cell.
fn grid(headings: &[Row<'_>], body: &[Row<'_>], tab: usize) -> (usize, Grid) {
    let spans = |row: &Row<'_>| row.line.spans(&row.words, tab);
    let mut columns = merged(body.iter().flat_map(spans).collect());
    let touches = |a: &Range<usize>, b: &Range<usize>| a.start < b.end && b.start < a.end;
    let has_segments = |column: &&Range<usize>| {
        body.iter().any(|row| {
            spans(row).iter().zip(&row.cells).any(|(span, cell)| touches(span, column) && cell.looks_like_segment())
        })
    };
    let of_segments: Vec<Range<usize>> = columns.iter().filter(has_segments).cloned().collect();
    // As many headings as there are columns of segments are theirs, even where they are out of line.
    let placed = |row: &Row<'_>| -> Vec<(Range<usize>, Cell)> {
        match row.series() {
            series if series.len() == of_segments.len() && !row.has_segments() => {
                of_segments.iter().cloned().zip(series.to_vec()).collect()
            }
            _ => spans(row).into_iter().zip(row.cells.clone()).collect(),
        }
    };
    let own_columns = headings
        .iter()
        .flat_map(placed)
        .filter(|(span, cell)| cell.label.is_some() && !columns.iter().any(|column| touches(span, column)));
    columns = merged(own_columns.map(|own| own.0).chain(columns.clone()).collect());

    let mut shared = 0;
    let mut cells_of = |row: &Row<'_>| {
        let mut cells = vec![Cell::default(); columns.len()];
        for (span, cell) in placed(row) {
            let overlap = |column: &Range<usize>| span.end.min(column.end).saturating_sub(span.start.max(column.start));
            let Some(column) =
                (0..columns.len()).filter(|&at| overlap(&columns[at]) > 0).max_by_key(|&at| overlap(&columns[at]))
            else {
                continue;
            };
            shared += usize::from(!cells[column].text.is_empty());
            cells[column] = match &cells[column] {
                first if first.text.is_empty() => cell,
                first => {
                    Cell::new(&format!("{} {}", first.text, cell.text), first.place.clone(), first.line, first.offset)
                }
            };
        }
        cells
    };
    let rows = headings.iter().chain(body).map(&mut cells_of).collect();
    let short_rows = body.iter().filter(|row| row.cells.len() < columns.len()).count();
    (shared, Grid { rows, short_rows, ..Grid::default() })
}

/// Spans that overlap become one.
fn merged(mut spans: Vec<Range<usize>>) -> Vec<Range<usize>> {
    spans.sort_by_key(|span| span.start);
    let mut columns: Vec<Range<usize>> = Vec::new();
    for span in spans {
        match columns.last_mut() {
            Some(last) if span.start < last.end => last.end = last.end.max(span.end),
            _ => columns.push(span),
        }
    }
    columns
}
