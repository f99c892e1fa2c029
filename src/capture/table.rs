//! CSV from sigrok and from Saleae Logic, also after a trip through a spreadsheet.

use std::io::{BufRead, BufReader, Read};
use std::ops::RangeInclusive;
use std::path::Path;

use csv::{ByteRecord, ReaderBuilder};

use super::{Channel, End, Levels, Sink, sample_rate, sample_time};
use crate::error::{Error, Result, excerpt};
use crate::time::Time;

const MAX_ROW_BYTES: usize = 1 << 20;

pub struct Layout {
    separator: u8,
    /// The lines above the first row of data.
    skipped_lines: usize,
    /// How many cells a row may have.
    columns: RangeInclusive<usize>,
    clock: Clock,
}

#[derive(Clone, Copy)]
enum Clock {
    /// No time column: each row is a sample.
    Rows {
        hertz: u64,
    },
    Column {
        index: usize,
        unit_ns: f64,
    },
}

fn csv_reader<R: Read>(reader: R, separator: u8) -> csv::Reader<R> {
    ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(reader)
}

/// Without the empty cells that a spreadsheet leaves at the end.
fn cells(line: &str, separator: u8) -> Vec<String> {
    let record = csv_reader(line.as_bytes(), separator).into_records().next().and_then(Result::ok).unwrap_or_default();
    let mut cells: Vec<String> = record.iter().map(|cell| cell.trim().trim_matches('"').to_owned()).collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

fn number(cell: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(cell).ok()?;
    let tidied = || text.trim().replace(',', ".").replace('−', "-").parse().ok();
    text.parse().ok().or_else(tidied).filter(|number: &f64| number.is_finite())
}

/// Logic 2 can write the time of day, as in `2024-05-01T09:30:00.000125+00:00`.
fn time_of_day(cell: &[u8]) -> Option<f64> {
    let clock = std::str::from_utf8(cell).ok()?.split_once('T')?.1.split(['+', '-', 'Z']).next()?;
    let parts: Vec<f64> = clock.split(':').map(|part| number(part.as_bytes())).collect::<Option<_>>()?;
    (parts.len() == 3).then(|| parts[0] * 3600.0 + parts[1] * 60.0 + parts[2])
}

fn level(cell: &[u8]) -> Option<bool> {
    match cell {
        b"0" => Some(false),
        b"1" | b"X" | b"x" | b"Z" | b"z" => Some(true),
        _ => number(cell).filter(|&number| number == 0.0 || number == 1.0).map(|number| number == 1.0),
    }
}

/// A column of remarks beside the levels does not spoil a row.
fn is_data(cells: &[String]) -> bool {
    let filled = || cells.iter().map(String::as_bytes).filter(|cell| !cell.is_empty());
    let numeric = filled().filter(|cell| level(cell).is_some() || number(cell).or_else(|| time_of_day(cell)).is_some());
    let numeric = numeric.count();
    numeric >= 2 && numeric * 2 > filled().count() && !names_columns(cells)
}

fn is_remark(cells: &[String]) -> bool {
    cells.len() < 2 || cells.iter().any(|cell| cell.starts_with([';', '#']) || cell.contains("amplerate"))
}

fn names_columns(cells: &[String]) -> bool {
    !is_remark(cells) && cells.iter().any(|cell| time_unit(cell).is_some() || cell.eq_ignore_ascii_case("logic"))
}

/// The unit of a time column, if this heading is one's. `Some(None)` is a heading that states none.
fn time_unit(heading: &str) -> Option<Option<f64>> {
    let heading = heading.to_lowercase();
    let words: Vec<&str> = heading.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).collect();
    let unit_ns = |word: &&str| match *word {
        "s" | "sec" | "seconds" => Some(1e9),
        "ms" | "milliseconds" => Some(1e6),
        "us" | "µs" | "μs" | "microseconds" => Some(1e3),
        "ns" | "nanoseconds" => Some(1.0),
        "ps" | "picoseconds" => Some(1e-3),
        _ => None,
    };
    let first = words.first()?;
    (first.starts_with("time")
        || ["sample", "samples"].contains(first)
        || first.ends_with("seconds")
        || (*first == "t" && words.len() == 2))
        .then(|| words.iter().find_map(unit_ns))
}

pub fn open(path: &Path, head: &[u8]) -> Result<(Layout, Vec<Channel>)> {
    let head = String::from_utf8_lossy(head).replace("\r\n", "\n");
    let lines: Vec<&str> = head.split(['\n', '\r']).collect();
    let remark = |label: &str| {
        lines.iter().find_map(|line| line.to_ascii_lowercase().find(label).map(|at| &line[at + label.len()..]))
    };
    let hertz = remark("samplerate:").or_else(|| remark("sample rate:")).and_then(sample_rate);
    let listed = remark("channels (").and_then(|rest| rest.split_once(':')).map(|(_, names)| {
        let names = names.split([',', ';', '\t']).map(|name| name.trim().trim_matches('"').trim());
        names.filter(|name| !name.is_empty()).map(str::to_owned).collect::<Vec<_>>()
    });

    let first_row = lines.iter().enumerate().find_map(|(index, line)| {
        let split = [b'\t', b';', b'|', b','].into_iter().map(|separator| (separator, cells(line, separator)));
        split
            .into_iter()
            .find(|(_, cells)| is_data(cells) && Some(cells) != listed.as_ref())
            .map(|(separator, cells)| (index, separator, cells))
    });
    let no_rows =
        "this is not a capture that vpanel reads: expected VCD, sigrok's .sr, or CSV with rows of times and levels";
    let (row_line, separator, row) = first_row.ok_or_else(|| Error::in_file(path, no_rows))?;
    // Rows between the headings and the first sound one are damaged, and reading will say where.
    let above = || (0..row_line).rev().map(|index| (index + 1, cells(lines[index], separator)));
    let nearest = || above().find(|(_, cells)| !cells.is_empty()).filter(|(_, cells)| !is_remark(cells));
    let headings = above().find(|(_, cells)| names_columns(cells)).or_else(nearest);
    let (skipped_lines, headings) = headings.unwrap_or_else(|| (row_line, vec![String::new(); row.len()]));
    let at_headings = |cause: &str| Error::new(format_args!("{}:{}:1: {cause}", path.display(), skipped_lines.max(1)));

    let times: Vec<_> =
        headings.iter().enumerate().filter_map(|(index, heading)| Some((index, time_unit(heading)?))).collect();
    let clock = match (times.as_slice(), hertz) {
        // Converting from another file, sigrok writes 0 for every time.
        (&[(index, _)], Some(hertz))
            if lines[row_line..]
                .iter()
                .take(2)
                .all(|line| cells(line, separator).get(index).is_some_and(|time| time == "0")) =>
        {
            Clock::Rows { hertz }
        }
        (&[(index, None)], _) if headings[index].to_lowercase().starts_with("sample") => {
            let no_rate = || {
                at_headings(
                    "the rows are numbered by sample, and there is no sample rate; export the capture with timestamps",
                )
            };
            Clock::Column { index, unit_ns: 1e9 / hertz.ok_or_else(no_rate)? as f64 }
        }
        // sigrok counts in whole units of a power of 1000, and rounds the sample period down to them.
        (&[(index, _)], Some(hertz)) if listed.is_some() && !headings[index].contains(['[', '(']) => {
            let units_per_second =
                (0..7).map(|power| 1000u64.pow(power)).find(|&units| units >= hertz).unwrap_or(hertz);
            Clock::Column { index, unit_ns: 1e9 / hertz as f64 / (units_per_second / hertz) as f64 }
        }
        (&[(index, unit_ns)], _) => Clock::Column { index, unit_ns: unit_ns.unwrap_or(1e9) },
        ([], Some(hertz)) => Clock::Rows { hertz },
        ([], None) => {
            return Err(at_headings(
                "there is no column headed `Time` and no sample rate; export the capture with timestamps",
            ));
        }
        _ => {
            return Err(at_headings(
                "each channel has its own time column; export the capture with one row for each change",
            ));
        }
    };
    let is_channel = |column: &usize| {
        row.get(*column).is_some_and(|cell| !cell.is_empty()) && times.iter().all(|time| time.0 != *column)
    };
    let channels = (0..headings.len()).filter(is_channel).enumerate().map(|(number, column)| {
        let own = Some(&headings[column]).filter(|name| !name.is_empty() && !name.eq_ignore_ascii_case("logic"));
        let name = own.or(listed.as_ref().and_then(|names| names.get(number)));
        Channel::plain(column, name.unwrap_or(&format!("Column {}", column + 1)))
    });
    // Analogue channels and remarks are no candidates for a pin.
    let channels: Vec<Channel> = channels.filter(|channel| level(row[channel.signal].as_bytes()).is_some()).collect();
    let needed =
        channels.iter().map(|channel| channel.signal).chain(times.iter().map(|time| time.0)).max().unwrap_or(0);
    Ok((Layout { separator, skipped_lines, columns: needed + 1..=headings.len(), clock }, channels))
}

/// The lines of a stream, however they end, each within a limit.
struct Lines<R> {
    reader: BufReader<R>,
    line: Vec<u8>,
    number: usize,
    after_return: bool,
}

impl<R: Read> Lines<R> {
    /// Moves to the next line, and says whether a line break closed it.
    fn advance(&mut self) -> std::io::Result<Option<bool>> {
        self.line.clear();
        self.number += 1;
        loop {
            let bytes = self.reader.fill_buf()?;
            if bytes.is_empty() {
                return Ok((!self.line.is_empty()).then_some(false));
            }
            let start = usize::from(std::mem::take(&mut self.after_return) && bytes[0] == b'\n');
            let end = bytes[start..].iter().position(|byte| matches!(byte, b'\n' | b'\r')).map(|length| start + length);
            self.line.extend(&bytes[start..end.unwrap_or(bytes.len())]);
            self.after_return = end.is_some_and(|end| bytes[end] == b'\r');
            let used = end.map_or(bytes.len(), |end| end + 1);
            self.reader.consume(used);
            if self.line.len() > MAX_ROW_BYTES {
                return Err(std::io::Error::other(format!("a row is over the limit of {MAX_ROW_BYTES} bytes")));
            }
            if end.is_some() {
                return Ok(Some(true));
            }
        }
    }
}

/// Splits a row. Cells hold only numbers, so a quote merely guards a decimal comma.
fn split(line: &[u8], separator: u8, row: &mut ByteRecord) {
    row.clear();
    let mut quoted = false;
    for cell in line.split(|&byte| {
        quoted ^= byte == b'"';
        byte == separator && !quoted
    }) {
        let cell = cell.trim_ascii();
        row.push_field(cell.strip_prefix(b"\"").and_then(|cell| cell.strip_suffix(b"\"")).unwrap_or(cell).trim_ascii());
    }
}

/// The time of each row, counted from the first row if that is negative or a time of day.
struct Timeline {
    clock: Clock,
    rows: u64,
    origin_ns: Option<f64>,
    latest: Time,
}

impl Timeline {
    fn step(&mut self, row: &ByteRecord) -> Result<(), (usize, String)> {
        match self.clock {
            Clock::Rows { hertz } => self.latest = sample_time(self.rows, hertz),
            Clock::Column { index, unit_ns } => {
                let cell = &row[index];
                let quote = || excerpt(&String::from_utf8_lossy(cell));
                let relative = number(cell).map(|number| number * unit_ns);
                let ns = relative
                    .or_else(|| Some(time_of_day(cell)? * 1e9))
                    .ok_or_else(|| (index, format!("`{}` is not a time", quote())))?;
                let since =
                    (ns - *self.origin_ns.get_or_insert(if relative.is_some() { ns.min(0.0) } else { ns })).round();
                if since < self.latest.ns() as f64 {
                    return Err((index, format!("time runs backwards, to {}", quote())));
                }
                self.latest = Time::from_ns(since as u64);
            }
        }
        self.rows += 1;
        Ok(())
    }
}

pub fn read(path: &Path, reader: impl Read, layout: &Layout, signals: &[usize], mut sink: impl Sink) -> Result<End> {
    let mut lines =
        Lines { reader: BufReader::with_capacity(1 << 16, reader), line: Vec::new(), number: 0, after_return: false };
    let mut timeline = Timeline { clock: layout.clock, rows: 0, origin_ns: None, latest: Time::ZERO };
    let (mut row, mut sent, mut end) = (ByteRecord::new(), None, End::Whole);
    while let Some(closed) =
        lines.advance().map_err(|cause| Error::new(format_args!("{}:{}:1: {cause}", path.display(), lines.number)))?
    {
        split(&lines.line, layout.separator, &mut row);
        if lines.number <= layout.skipped_lines || row.iter().all(<[u8]>::is_empty) {
            continue;
        }
        let levels = row_levels(&row, &layout.columns, signals).and_then(|levels| timeline.step(&row).map(|()| levels));
        let place = |cell: usize| {
            let column =
                lines.line.split_inclusive(|&byte| byte == layout.separator).take(cell).map(<[u8]>::len).sum::<usize>()
                    + 1;
            format!("{}:{}:{column}", path.display(), lines.number)
        };
        match levels {
            Ok(levels) if sent.replace(levels) != Some(levels) && sink(timeline.latest, levels).is_break() => {
                return Ok(End::Stopped);
            }
            Ok(_) => {}
            Err((cell, cause)) if closed => return Err(Error::new(format_args!("{}: {cause}", place(cell)))),
            Err((cell, _)) => end = End::Early(place(cell)),
        }
    }
    Ok(if sent.is_some_and(|levels| sink(timeline.latest, levels).is_break()) { End::Stopped } else { end })
}

/// The picked levels, or the cell at fault and why.
fn row_levels(row: &ByteRecord, columns: &RangeInclusive<usize>, signals: &[usize]) -> Result<Levels, (usize, String)> {
    let (fewest, most) = (*columns.start(), *columns.end());
    if row.len() < fewest || row.iter().skip(most).any(|cell| !cell.is_empty()) {
        return Err((row.len().min(most), format!("expected {most} cells, not {}", row.len())));
    }
    signals.iter().rev().try_fold(0, |levels, &column| {
        let wrong = || {
            (
                column,
                format!(
                    "`{}` is not a logic level; expected 0, 1 or X",
                    excerpt(&String::from_utf8_lossy(&row[column]))
                ),
            )
        };
        Ok(levels << 1 | Levels::from(level(&row[column]).ok_or_else(wrong)?))
    })
}
