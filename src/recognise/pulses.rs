//! Notices pulses that are too short: for the capture's usual ones, as ringing is, or for its sample rate.

use super::codes;
use super::player::Occurrences;
use super::samples::{Sample, gaps, mask_of_role};
use super::traffic::Traffic;
use crate::capture::{Levels, MOST_PICKED};
use crate::notice::{Notice, Setting, phrase};
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::{Circuit, LineId};

/// A glitch is at least this many octaves shorter than the usual pulse.
const OCTAVES_SHORTER: usize = 3;
const OCTAVES: usize = u64::BITS as usize;
/// No select pulse is meant to be shorter. A longer one may be brief beside the clock and still be right.
const SHORTEST_SELECT: Time = Time::from_ns(250);
/// A capture is undersampled if one clock pulse in so many is a single sample.
const UNDERSAMPLED_ONE_IN: u64 = 20;

/// Pulses of about one width.
#[derive(Clone, Copy, Default)]
struct Bin {
    count: u64,
    first: Time,
    widest: Time,
}

/// The width that a glitch is measured against, from a clock's low and high pulses in order of width.
fn usual_width(lows: &[Bin], highs: &[Bin]) -> Option<Time> {
    // Two thirds are no wider. It is not the median, since ringing can add a glitch to every real pulse.
    let usual = |bins: &[Bin]| {
        let total: u64 = bins.iter().map(|bin| bin.count).sum();
        let mut no_wider = 0;
        for bin in bins {
            no_wider += bin.count;
            if no_wider * 3 > total * 2 {
                return Some(bin.widest);
            }
        }
        None
    };
    // High and low pulses may differ a lot.
    Some(usual(lows)?.min(usual(highs)?))
}

/// Before the lines are known: if the busiest channel has glitches, a width between them and its usual pulses.
pub fn deglitch_for(traffic: &Traffic, channels: &[usize]) -> Option<Time> {
    let clock = channels.iter().map(|&channel| traffic.edges(channel)).max_by_key(|edges| edges.len())?;
    let every_other_pulse = |skipped: usize| {
        let widths = gaps(clock).skip(skipped).step_by(2);
        let mut bins: Vec<Bin> = widths.map(|widest| Bin { count: 1, widest, ..Bin::default() }).collect();
        bins.sort_unstable_by_key(|bin| bin.widest);
        bins
    };
    let usual_ns = usual_width(&every_other_pulse(0), &every_other_pulse(1))?.ns();
    let has_glitch = gaps(clock).any(|width| width.ns() < usual_ns >> OCTAVES_SHORTER);
    has_glitch.then_some(Time::from_ns(usual_ns >> (OCTAVES_SHORTER - 1)))
}

#[inline]
fn octave_of(width: Time) -> usize {
    (width.ns() | 1).ilog2() as usize
}

/// Counts a whole replay's pulses, with a bin for each octave of widths.
pub struct PulseCounter {
    clocks: Levels,
    selects: Levels,
    levels: Option<Levels>,
    last_edges: [Option<Time>; MOST_PICKED],
    /// The low pulses, then the high ones.
    clock_pulses: [[Bin; OCTAVES]; 2],
    short_select_pulses: [Bin; OCTAVES],
    /// Zero if it is not known.
    period: Time,
    /// The shortest width that rounds to two periods.
    two_samples: Time,
    /// The clock pulses that are one sample wide.
    single_samples: Occurrences,
}

impl PulseCounter {
    pub fn new(circuit: &Circuit, lines: &[LineId], period: Option<Time>) -> PulseCounter {
        let period = period.unwrap_or_default();
        PulseCounter {
            clocks: mask_of_role(circuit, lines, Role::Clock) | mask_of_role(circuit, lines, Role::ReadClock),
            selects: mask_of_role(circuit, lines, Role::Select),
            levels: None,
            last_edges: [None; MOST_PICKED],
            clock_pulses: [[Bin::default(); OCTAVES]; 2],
            short_select_pulses: [Bin::default(); OCTAVES],
            period,
            two_samples: Time::from_ns(period.ns().saturating_mul(3) / 2),
            single_samples: Occurrences::default(),
        }
    }

    pub fn follow(&mut self, samples: &[Sample]) {
        let Some(mut before) = self.levels.or(samples.first().map(|first| first.levels)) else { return };
        let watched = self.clocks | self.selects;
        for &Sample { time, levels } in samples {
            let mut changed = (before ^ levels) & watched;
            while changed != 0 {
                let channel = changed.trailing_zeros();
                changed &= changed - 1;
                if let Some(start) = self.last_edges[channel as usize].replace(time) {
                    self.count(channel, before, start, time - start);
                }
            }
            before = levels;
        }
        self.levels = Some(before);
    }

    /// `levels` are those during the pulse.
    #[inline]
    fn count(&mut self, channel: u32, levels: Levels, start: Time, width: Time) {
        let is_clock = self.clocks >> channel & 1 == 1;
        let bins = if is_clock {
            if width < self.two_samples {
                self.single_samples.add(start);
            }
            &mut self.clock_pulses[(levels >> channel & 1) as usize]
        } else if width < SHORTEST_SELECT {
            &mut self.short_select_pulses
        } else {
            return;
        };
        let bin = &mut bins[octave_of(width)];
        if bin.count == 0 {
            bin.first = start;
        }
        if width > bin.widest {
            bin.widest = width;
        }
        bin.count += 1;
    }

    pub fn diagnostic(&self) -> Option<Notice> {
        self.glitches().or_else(|| self.undersampling())
    }

    /// Where many pulses are one sample wide, others fell between two samples.
    fn undersampling(&self) -> Option<Notice> {
        let Occurrences { count: single, first } = self.single_samples;
        let all: u64 = self.clock_pulses.iter().flatten().map(|bin| bin.count).sum();
        if single == 0 || single * UNDERSAMPLED_ONE_IN < all {
            return None;
        }
        let message = format!(
            "{single} of {all} clock pulses are one sample ({}) wide, so others may have been missed, and with them bits. \
             Capture again at four times the rate.",
            self.period
        );
        Some(Notice::warning(message).diagnosed(codes::UNDERSAMPLED, 1, first))
    }

    fn glitches(&self) -> Option<Notice> {
        let [lows, highs] = &self.clock_pulses;
        let usual = usual_width(lows, highs)?;
        let widest_octave = octave_of(usual).checked_sub(OCTAVES_SHORTER)?;
        let short_bins = [lows, highs, &self.short_select_pulses].into_iter().flat_map(|bins| &bins[..=widest_octave]);
        let glitches: Vec<&Bin> = short_bins.filter(|bin| bin.count > 0).collect();
        let widest = glitches.iter().map(|bin| bin.widest).max()?;
        let first = glitches.iter().map(|bin| bin.first).min()?;
        let count = glitches.iter().map(|bin| bin.count).sum();
        let message = phrase!(
            "The capture has pulses of {widest} or less, where its usual ones last about {usual}. If they are noise, add {}.",
            Setting::Deglitch.to(format!("{}ns", widest.ns() * 3 / 2 + 1))
        );
        Some(Notice::note(message).diagnosed(codes::GLITCH, count, first))
    }
}
