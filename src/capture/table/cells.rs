//! What a cell of a capture's table can hold: a number, a level, a time of day, or a heading.

use csv::{ByteRecord, ReaderBuilder};
use jiff::{Timestamp, civil};

use crate::capture::TimeUnit;

/// Without the empty cells that a spreadsheet leaves at the end.
pub fn of_line(line: &str, separator: u8) -> Vec<String> {
    let tidied = |cell: &str| cell.trim().trim_matches('"').to_owned();
    // Making a reader takes long, and only quotes need one.
    let mut cells: Vec<String> = if line.contains(['"', '\u{feff}']) {
        let reader =
            ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(line.as_bytes());
        reader.into_records().next().and_then(Result::ok).unwrap_or_default().iter().map(tidied).collect()
    } else {
        line.split(char::from(separator)).map(tidied).collect()
    };
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// Splits a row. Cells hold only numbers, so a quote merely guards a decimal comma.
pub fn split(line: &[u8], separator: u8, row: &mut ByteRecord) {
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

pub fn number(cell: &[u8]) -> Option<f64> {
    let text = std::str::from_utf8(cell).ok()?;
    let tidied = || text.trim().replace(',', ".").replace('−', "-").parse().ok();
    text.parse().ok().or_else(tidied).filter(|number: &f64| number.is_finite())
}

pub fn level(cell: &[u8]) -> Option<bool> {
    match cell {
        b"0" => Some(false),
        b"1" | b"X" | b"x" | b"Z" | b"z" => Some(true),
        _ => number(cell).filter(|&number| number == 0.0 || number == 1.0).map(|number| number == 1.0),
    }
}

/// A whole number in this radix, or in the one that `0x` or `0b` says.
pub fn packed(cell: &[u8], radix: u32) -> Option<u32> {
    let text = std::str::from_utf8(cell).ok()?.replace(' ', "");
    match text.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => u32::from_str_radix(digits, 16).ok(),
        Some(("0b", digits)) if radix != 16 => u32::from_str_radix(digits, 2).ok(),
        _ => u32::from_str_radix(&text, radix).ok(),
    }
}

/// A date and a time, as in `2024-05-01T09:30:00.000125+00:00`, or only a time of day. In nanoseconds.
pub fn moment(cell: &[u8]) -> Option<i128> {
    let text = std::str::from_utf8(cell).ok().filter(|text| text.contains(':'))?;
    let local = || Some(text.parse::<civil::DateTime>().ok()?.duration_since(civil::DateTime::ZERO).as_nanos());
    let of_day = || Some(text.parse::<civil::Time>().ok()?.duration_since(civil::Time::MIN).as_nanos());
    text.parse().ok().map(Timestamp::as_nanosecond).or_else(local).or_else(of_day)
}

/// In lower case.
pub fn words(heading: &str) -> Vec<String> {
    heading
        .to_lowercase()
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

/// Whether a heading could be that of times or of sample numbers. Only the cells below it can say that it is.
pub fn may_head_times(heading: &str) -> bool {
    let words = words(heading);
    words.first().is_some_and(|first| {
        first.starts_with("time")
            || first.starts_with("sample")
            || first.ends_with("seconds")
            || (first == "t" && words.len() == 2 && TimeUnit::named(&words[1]).is_some())
    })
}

pub fn time_unit(heading: &str) -> Option<TimeUnit> {
    words(heading).iter().find_map(|word| TimeUnit::named(word))
}

/// What 1 means in a column with this heading or unit, in volts.
pub fn volt_unit(heading: &str) -> Option<f64> {
    match words(heading).last()?.as_str() {
        "v" | "volt" | "volts" => Some(1.0),
        "mv" => Some(1e-3),
        _ => None,
    }
}
