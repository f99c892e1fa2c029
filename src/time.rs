//! Emulated time.

use std::fmt;
use std::ops::{Add, Sub};
use std::str::FromStr;

/// An instant since power-on, or a span, in nanoseconds. Arithmetic saturates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Time(u64);

const UNITS: [(&str, u64); 8] = [
    ("ns", 1),
    ("us", 1_000),
    ("µs", 1_000),
    ("μs", 1_000),
    ("ms", 1_000_000),
    ("s", 1_000_000_000),
    ("min", 60_000_000_000),
    ("h", 3_600_000_000_000),
];

impl Time {
    pub const ZERO: Time = Time(0);
    /// About 292 years. Scripts hold times as signed integers.
    pub const MAX: Time = Time(i64::MAX as u64);

    pub const fn from_ns(ns: u64) -> Time {
        if ns > Time::MAX.0 { Time::MAX } else { Time(ns) }
    }

    pub const fn from_us(us: u64) -> Time {
        Time::from_ns(us.saturating_mul(1_000))
    }

    pub const fn from_ms(ms: u64) -> Time {
        Time::from_ns(ms.saturating_mul(1_000_000))
    }

    pub const fn ns(self) -> u64 {
        self.0
    }

    pub fn times(self, count: u64) -> Time {
        Time::from_ns(self.0.saturating_mul(count))
    }

    /// As a share of a span that is not zero.
    pub fn share_of(self, whole: Time) -> f32 {
        self.0 as f32 / whole.0 as f32
    }

    pub fn earliest(one: Option<Time>, other: Option<Time>) -> Option<Time> {
        one.into_iter().chain(other).min()
    }
}

#[cfg(feature = "app")]
impl Time {
    pub fn from_secs(seconds: f64) -> Time {
        Time::from_ns((seconds * 1e9).round() as u64)
    }

    pub fn secs(self) -> f64 {
        self.0 as f64 / 1e9
    }

    /// As a user would type it, in the largest unit that loses nothing.
    pub fn exact(self) -> String {
        let units = [("s", 1_000_000_000), ("ms", 1_000_000), ("us", 1_000)];
        let (unit, scale) = units.into_iter().find(|unit| self.0.is_multiple_of(unit.1)).unwrap_or(("ns", 1));
        format!("{}{unit}", self.0 / scale)
    }

    /// To a thousandth of a second from 1 s on, and else to three figures.
    pub fn rounded(self) -> Time {
        let step = 10u64.pow(self.0.max(1).ilog10().saturating_sub(2)).min(1_000_000);
        Time::from_ns((self.0 + step / 2) / step * step)
    }

    /// Rounded up.
    pub fn in_whole_ms(self) -> Time {
        Time::from_ms(self.0.div_ceil(1_000_000))
    }

    /// Seconds with all nine decimals, so that the rows of a log line up.
    pub fn stamp(self) -> String {
        format!("{}.{:09}", self.0 / 1_000_000_000, self.0 % 1_000_000_000)
    }
}

impl Add for Time {
    type Output = Time;
    fn add(self, other: Time) -> Time {
        Time::from_ns(self.0 + other.0)
    }
}

impl Sub for Time {
    type Output = Time;
    fn sub(self, other: Time) -> Time {
        Time(self.0.saturating_sub(other.0))
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Datasheet limits are all under 10 µs, and read best in nanoseconds.
        let (scale, unit) = match self.0 {
            0..10_000 => return write!(f, "{} ns", self.0),
            10_000..1_000_000 => (1e3, "µs"),
            1_000_000..1_000_000_000 => (1e6, "ms"),
            _ => (1e9, "s"),
        };
        let number = format!("{:.3}", self.0 as f64 / scale);
        write!(f, "{} {unit}", number.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl FromStr for Time {
    type Err = String;

    fn from_str(text: &str) -> Result<Time, String> {
        let wrong =
            || format!("`{text}` is not a time; write a number and a unit (ns, us, ms, s, min, h), such as 1.5s");
        let trimmed = text.trim();
        let split = trimmed.find(|c: char| !c.is_ascii_digit() && c != '.').ok_or_else(wrong)?;
        let (number, unit) = trimmed.split_at(split);
        let &(_, scale) = UNITS.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit.trim())).ok_or_else(wrong)?;
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        if fraction.contains('.') || (whole.is_empty() && fraction.is_empty()) {
            return Err(wrong());
        }
        // Integer arithmetic keeps `0.1s` exact.
        let fraction = &fraction[..fraction.len().min(15)];
        let divisor = 10u128.pow(fraction.len() as u32);
        format!("{whole}{fraction}")
            .parse::<u128>()
            .ok()
            .and_then(|digits| digits.checked_mul(scale.into()))
            .map(|scaled| scaled.saturating_add(divisor / 2) / divisor)
            .filter(|&ns| ns <= Time::MAX.0.into())
            .map(|ns| Time(ns as u64))
            .ok_or_else(|| format!("`{text}` is too long; emulated time ends after 292 years"))
    }
}

#[cfg(all(test, feature = "app"))]
mod tests {
    use super::*;

    #[test]
    fn parses_every_unit_exactly() {
        for (text, ns) in
            [("200ns", 200), ("1.5s", 1_500_000_000), (".1 ms", 100_000), ("3µs", 3000), ("1h", 3_600_000_000_000)]
        {
            assert_eq!(text.parse(), Ok(Time(ns)), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_not_a_time() {
        for text in ["", "5", "ms", "-1s", "1.2.3s", "1e3s", ".s", "5 days", "99999999999999h"] {
            assert!(text.parse::<Time>().is_err(), "{text}");
        }
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn a_mangled_time_is_exact_or_refused(whole in "[0-9]{0,42}", rest in "(\\.[0-9]{0,20})?[ .]?(ns|ms|h|µs|é|)") {
            if let (Ok(time), "ms") = (format!("{whole}{rest}").parse::<Time>(), rest.as_str()) {
                proptest::prop_assert_eq!(time.ns(), whole.parse::<u64>().unwrap() * 1_000_000);
            }
        }
    }

    #[test]
    fn prints_in_the_handiest_unit() {
        let printed = [1670, 20_000, 1_200_000, 10_000_000_000].map(|ns| Time(ns).to_string());
        assert_eq!(printed, ["1670 ns", "20 µs", "1.2 ms", "10 s"]);
    }
}
