//! Turns voltages into logic levels, as an input with hysteresis does.

use super::options::Volts;
use crate::notice::{Phrase, Setting, phrase};

/// With this many logic channels, a file's analogue ones are passed over, unless a threshold is given.
pub const ENOUGH_LOGIC: usize = 3;
/// A level changes this share of the swing beyond the threshold.
const HYSTERESIS: f64 = 0.1;
/// The share of the swing that each sample may move the estimate by, so that a spike does not set it.
const SLEW: f64 = 0.5;

/// The lowest and the highest that a channel rests at.
#[derive(Clone, Copy, Default)]
pub struct Swing {
    range: Option<(f64, f64)>,
    smoothed: f64,
}

impl Swing {
    pub fn take(&mut self, volts: f64) {
        self.smoothed = if self.range.is_some() { self.smoothed + (volts - self.smoothed) * SLEW } else { volts };
        let (low, high) = self.range.unwrap_or((volts, volts));
        self.range = Some((low.min(self.smoothed), high.max(self.smoothed)));
    }

    fn size(&self) -> f64 {
        self.range.map_or(0.0, |(low, high)| high - low)
    }

    fn middle(&self) -> f64 {
        self.range.map_or(0.0, |(low, high)| low.midpoint(high))
    }
}

#[derive(Clone, Copy)]
pub struct Comparator {
    threshold: f64,
    margin: f64,
    level: Option<bool>,
}

impl Comparator {
    pub fn level(&mut self, volts: f64) -> bool {
        let shift = self.level.map_or(0.0, |is_high| if is_high { -self.margin } else { self.margin });
        *self.level.insert(volts > self.threshold + shift)
    }
}

/// One for each channel, and a remark unless the user has `stated` the threshold.
///
/// A channel that barely moves has only noise, so it goes by the threshold of the one that moves most.
pub fn comparators(channels: &[(&str, Swing)], stated: Option<Volts>) -> (Vec<Comparator>, Option<Phrase>) {
    let widest =
        channels.iter().map(|channel| channel.1).max_by(|a, b| a.size().total_cmp(&b.size())).unwrap_or_default();
    let comparator = |(_, own): &(&str, Swing)| {
        let swing = if own.size() < widest.size() / 4.0 { &widest } else { own };
        Comparator {
            threshold: stated.map_or(swing.middle(), |volts| volts.0),
            margin: swing.size() * HYSTERESIS,
            level: None,
        }
    };
    let all: Vec<Comparator> = channels.iter().map(comparator).collect();
    if stated.is_some() || channels.is_empty() {
        return (all, None);
    }
    let thresholds: Vec<String> =
        channels.iter().zip(&all).map(|((name, _), own)| format!("{:.2} V on {name}", own.threshold)).collect();
    let remark = phrase!(
        "a voltage is high above the middle of its swing: {}; {} sets another",
        thresholds.join(", "),
        Setting::Threshold
    );
    (all, Some(remark))
}
