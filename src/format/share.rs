//! An analogue level.

use std::fmt;
use std::str::FromStr;

use serde::Deserialize;

use super::field::{Input, Unit, Value};
use crate::error::excerpt;

/// A share of full scale. It is kept in millionths, so that what was typed comes back as it was.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Deserialize)]
#[serde(try_from = "f64")]
pub struct Share(u32);

impl Share {
    pub const ZERO: Share = Share(0);
    pub const HALF: Share = Share(500_000);
    pub const FULL: Share = Share(1_000_000);

    #[cfg(feature = "app")]
    pub fn from_millionths(millionths: u32) -> Share {
        Share(millionths).min(Share::FULL)
    }

    #[cfg(feature = "app")]
    pub fn millionths(self) -> u32 {
        self.0
    }

    pub fn fraction(self) -> f64 {
        f64::from(self.0) / f64::from(Share::FULL.0)
    }

    pub fn of_level(is_high: bool) -> Share {
        if is_high { Share::FULL } else { Share::ZERO }
    }

    /// What a digital input makes of it.
    pub fn is_high(self) -> bool {
        self >= Share::HALF
    }
}

impl TryFrom<f64> for Share {
    type Error = String;

    fn try_from(fraction: f64) -> Result<Share, String> {
        if (0.0..=1.0).contains(&fraction) {
            Ok(Share((fraction * f64::from(Share::FULL.0)).round() as u32))
        } else {
            Err(format!("expected a share of full scale from 0 to 1, not {fraction}"))
        }
    }
}

impl FromStr for Share {
    type Err = String;

    fn from_str(text: &str) -> Result<Share, String> {
        let not_a_number = |_| format!("`{}` is not a share of full scale; write one such as 0.25", excerpt(text));
        text.trim().parse::<f64>().map_err(not_a_number)?.try_into()
    }
}

impl fmt::Display for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fraction().fmt(f)
    }
}

impl Value for Share {
    const INPUT: Input = Input::Number { range: 0.0..=1.0, unit: Unit::Share };
    const TAKES: &'static str = Unit::Share.takes();

    fn written(&self) -> String {
        self.to_string()
    }
}
