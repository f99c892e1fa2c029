//! What the user may have to say about a capture, since its file cannot.

use std::fmt;
use std::str::FromStr;

use super::tick::Tick;
use crate::time::Time;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    pub rate: Option<Rate>,
    pub time_unit: Option<TimeUnit>,
    pub threshold: Option<Volts>,
    /// Channels' names, or `all`.
    pub invert: Vec<String>,
}

/// A positive number, which may have a decimal comma or an exponent, and the unit after it in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let text = text.trim().to_lowercase().replace(',', ".");
    let ends = (1..=text.len().min(32)).rev().filter(|&end| text.is_char_boundary(end));
    let (number, end) = ends.filter_map(|end| Some((text[..end].parse::<f64>().ok()?, end))).next()?;
    (number.is_finite() && number > 0.0).then(|| (number, text[end..].trim().to_owned()))
}

/// Samples a second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rate(pub u64);

impl Rate {
    /// The time from one sample to the next, exactly.
    pub(super) fn tick(self) -> Tick {
        Tick::new(1_000_000_000, self.0)
    }

    pub fn period(self) -> Time {
        Time::from_ns(1_000_000_000u64.div_ceil(self.0))
    }
}

impl FromStr for Rate {
    type Err = String;

    /// Such as "24 MHz", "1e+07Hz", "500 kS/s" or "500000".
    fn from_str(text: &str) -> Result<Rate, String> {
        let scale = |unit: &str| match unit.chars().next() {
            Some('k') => Some(1e3),
            Some('m') => Some(1e6),
            Some('g') => Some(1e9),
            Some(other) if other.is_alphabetic() && !"hs".contains(other) => None,
            _ => Some(1.0),
        };
        let hertz = quantity(text).and_then(|(number, unit)| Some((number * scale(&unit)?).round() as u64));
        hertz.filter(|&hertz| hertz > 0).map(Rate).ok_or_else(|| "expected a sample rate, such as 1MHz".to_owned())
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = [("MHz", 1_000_000), ("kHz", 1_000)];
        let (unit, scale) = units.into_iter().find(|unit| self.0.is_multiple_of(unit.1)).unwrap_or(("Hz", 1));
        write!(f, "{}{unit}", self.0 / scale)
    }
}

/// What 1 means in a file's times, in nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeUnit(pub f64);

impl TimeUnit {
    const SHORT_NAMES: [(&str, f64); 5] = [("s", 1e9), ("ms", 1e6), ("us", 1e3), ("ns", 1.0), ("ps", 1e-3)];

    /// `word` is in lower case.
    pub fn named(word: &str) -> Option<TimeUnit> {
        let short = match word.strip_suffix('s').filter(|word| word.ends_with("second")).unwrap_or(word) {
            "sec" | "second" => "s",
            "millisecond" => "ms",
            "µs" | "μs" | "microsecond" => "us",
            "nanosecond" => "ns",
            "picosecond" => "ps",
            other => other,
        };
        TimeUnit::SHORT_NAMES.iter().find(|unit| unit.0 == short).map(|unit| TimeUnit(unit.1))
    }
}

impl FromStr for TimeUnit {
    type Err = String;

    fn from_str(text: &str) -> Result<TimeUnit, String> {
        let (count, unit) = quantity(text).unwrap_or((1.0, text.trim().to_lowercase()));
        let unit = TimeUnit::named(&unit).ok_or("expected s, ms, us, ns or ps, or a multiple such as 10ns")?;
        Ok(TimeUnit(count * unit.0))
    }
}

impl fmt::Display for TimeUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match TimeUnit::SHORT_NAMES.iter().find(|unit| unit.1 == self.0) {
            Some(unit) => f.write_str(unit.0),
            None => write!(f, "{}ns", self.0),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Volts(pub f64);

impl FromStr for Volts {
    type Err = String;

    fn from_str(text: &str) -> Result<Volts, String> {
        let (sign, size) = text.trim().strip_prefix('-').map_or((1.0, text), |size| (-1.0, size));
        match quantity(size) {
            Some((volts, unit)) if unit.is_empty() || unit == "v" => Ok(Volts(sign * volts)),
            Some((millivolts, unit)) if unit == "mv" => Ok(Volts(sign * millivolts / 1e3)),
            _ => Err("expected a voltage other than 0, such as 1.65V".to_owned()),
        }
    }
}

impl fmt::Display for Volts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}V", (self.0 * 1e3).round() / 1e3)
    }
}
