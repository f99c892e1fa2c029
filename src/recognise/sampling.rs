//! How finely a capture was sampled, where its file does not say.

use super::samples::{Edge, Sample, edges};
use crate::capture::{Levels, Timing};
use crate::time::Time;

/// Times are rounded to nanoseconds, so a finer grid cannot be told from none.
const FINEST_NS: f64 = 8.0;
/// How far rounding can put a width out.
const ROUNDING_NS: u64 = 2;
const LEAST_PULSES: usize = 32;
/// Over more periods than this, the error in one adds up to too much to check.
const MOST_PERIODS_CHECKED: f64 = 20.0;

/// The sample period, as stated or as the clock's edges show it.
pub fn period(timing: Timing, samples: &[Sample], clocks: Levels) -> Option<Time> {
    match timing {
        Timing::Sampled(period) => Some(period),
        Timing::Unstated => period_from_jitter(samples, clocks),
        Timing::Exact | Timing::MadeUp => None,
    }
}

/// Sampling makes like pulses differ by one period. That step is the period if all edges lie on its grid.
fn period_from_jitter(samples: &[Sample], clocks: Levels) -> Option<Time> {
    let edges: Vec<Edge> = edges(samples, clocks).collect();
    let mut lows_ns: Vec<u64> =
        edges.windows(2).filter(|pair| pair[1].rises).map(|pair| (pair[1].time - pair[0].time).ns()).collect();
    lows_ns.sort_unstable();
    // The longest quarter may be pauses.
    lows_ns.truncate(lows_ns.len() * 3 / 4);
    if lows_ns.len() < LEAST_PULSES {
        return None;
    }
    let step_ns = lows_ns.windows(2).map(|pair| pair[1] - pair[0]).filter(|&step| step > ROUNDING_NS).min()? as f64;
    let is_on_grid = |pair: &[Sample]| {
        let periods = (pair[1].time - pair[0].time).ns() as f64 / step_ns;
        let off_grid_ns = (periods - periods.round()).abs() * step_ns;
        periods > MOST_PERIODS_CHECKED || off_grid_ns <= ROUNDING_NS as f64 + periods
    };
    (step_ns >= FINEST_NS && samples.windows(2).skip(1).all(is_on_grid)).then(|| Time::from_ns(step_ns as u64))
}
