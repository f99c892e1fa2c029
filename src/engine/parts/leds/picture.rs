//! The steady picture that the eye makes of frames.

use super::frames::Frame;
use super::{Exposure, FUSION};
use crate::engine::sight::Shine;
use crate::time::Time;

/// A change of brightness by less than this is a loop's jitter, and not worth a repaint.
const LEAST_CHANGE: f32 = 0.04;
/// Fainter light cannot be seen, even in the dark.
const FAINTEST_SHARE: f32 = 1e-4;
/// A picture fades after this long without a frame, even while the LEDs go on changing.
const LONGEST_GAP: Time = Time::from_ms(250);
/// Flicker is at its deepest in frames that are this much longer than the eye fuses.
const DEEPEST_FLICKER: Time = Time::from_ms(40);

#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// The latest.
    pub frame: Frame,
    frame_end: Time,
    pub lit: Vec<bool>,
    lit_since: Time,
    /// For each LED, the share of the time that it is on.
    shares: Vec<f32>,
    /// The whole frames since those were worked out.
    summed_span: Time,
    summed_on_times: Vec<Time>,
}

fn shares(on_times: &[Time], span: Time) -> Vec<f32> {
    let visible = |share: f32| if share < FAINTEST_SHARE { 0.0 } else { share };
    on_times.iter().map(|on_time| visible(on_time.share_of(span))).collect()
}

impl Picture {
    pub fn of(exposure: &Exposure, now: Time) -> Picture {
        Picture {
            frame: exposure.frame,
            frame_end: now,
            lit: exposure.lit.clone(),
            lit_since: now,
            shares: shares(&exposure.on_times, exposure.frame.span),
            summed_span: Time::ZERO,
            summed_on_times: vec![Time::ZERO; exposure.lit.len()],
        }
    }

    /// Says whether it now looks different.
    pub fn add(&mut self, exposure: &Exposure, now: Time) -> bool {
        let is_other = exposure.lit != self.lit;
        // A new reading shows at once. Those that come faster than the eye follows blend.
        if is_other && now - self.lit_since >= FUSION {
            *self = Picture::of(exposure, now);
            return true;
        }
        if is_other {
            self.lit.clone_from(&exposure.lit);
            self.lit_since = now;
        }
        self.frame = exposure.frame;
        self.frame_end = now;
        self.summed_span = self.summed_span + exposure.frame.span;
        for (sum, &on_time) in self.summed_on_times.iter_mut().zip(&exposure.on_times) {
            *sum = *sum + on_time;
        }
        let has_new_shares = self.summed_span >= FUSION && self.take_sums();
        is_other || has_new_shares
    }

    /// Says whether the brightness has changed.
    fn take_sums(&mut self) -> bool {
        let shares = shares(&self.summed_on_times, self.summed_span);
        self.summed_span = Time::ZERO;
        self.summed_on_times.fill(Time::ZERO);
        let differs = |(new, old): (&f32, &f32)| (new - old).abs() > LEAST_CHANGE * new.max(*old);
        let has_changed = shares.iter().zip(&self.shares).any(differs);
        if has_changed {
            self.shares = shares;
        }
        has_changed
    }

    /// When the LEDs show as they are again, if they do not change after `last_edge`.
    pub fn fades_at(&self, last_edge: Time) -> Time {
        let afterglow = if self.frame.is_in_turn { self.frame.span.max(FUSION) } else { self.frame.period.times(2) };
        (last_edge + afterglow).min(self.frame_end + LONGEST_GAP)
    }

    /// A display of so many `turns` is driven that much harder, so an even share of them is its full brightness.
    pub fn shine(&self, led: usize, is_on: bool, turns: f32) -> Shine {
        let share = self.shares[led];
        let mut level = (share * turns).min(1.0);
        if self.frame.is_in_turn && !is_on {
            level *= 1.0 - (self.frame.span - FUSION).share_of(DEEPEST_FLICKER).min(0.9);
        }
        Shine { share, level }
    }
}
