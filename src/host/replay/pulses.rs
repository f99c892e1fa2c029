//! Notices pulses that are too short: for the capture's usual ones, as ringing is, or for its sample rate.

use super::player::{Sample, Tally, mask_of};
use crate::capture::{Levels, MOST_PICKED};
use crate::notice::Notice;
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::Circuit;

/// A glitch is at least this many octaves shorter than the usual pulse.
const OCTAVES_SHORTER: usize = 3;
/// No select pulse is meant to be shorter. A longer one may be brief beside the clock and still be right.
const SHORTEST_SELECT: Time = Time::from_ns(250);

/// The pulses whose widths lie in one octave.
#[derive(Clone, Copy, Default)]
struct Octave {
    count: u64,
    first: Time,
    widest: Time,
}

pub struct Watch {
    clocks: Levels,
    selects: Levels,
    levels: Option<Levels>,
    edges: [Option<Time>; MOST_PICKED],
    /// Low clock pulses, high clock pulses, and very short select pulses.
    octaves: [[Octave; 64]; 3],
    /// Zero if it is not known.
    period: Time,
    /// The shortest width that rounds to two periods.
    two_samples: Time,
    /// The clock pulses that are one sample wide.
    single: Tally,
}

impl Watch {
    pub fn new(circuit: &Circuit, lines: &[usize], period: Option<Time>) -> Watch {
        let with = |roles: &[Role]| mask_of(lines, |line| roles.contains(&circuit.lines[line].role));
        Watch {
            clocks: with(&[Role::Clock, Role::ReadClock]),
            selects: with(&[Role::Select]),
            levels: None,
            edges: [None; MOST_PICKED],
            octaves: [[Octave::default(); 64]; 3],
            period: period.unwrap_or_default(),
            two_samples: Time::from_ns(period.map_or(0, |period| period.ns().saturating_mul(3) / 2)),
            single: Tally::default(),
        }
    }

    pub fn follow(&mut self, samples: &[Sample]) {
        let Some(mut before) = self.levels.or(samples.first().map(|first| first.1)) else { return };
        let watched = self.clocks | self.selects;
        for &(time, levels) in samples {
            let mut changed = (before ^ levels) & watched;
            while changed != 0 {
                let channel = changed.trailing_zeros();
                changed &= changed - 1;
                if let Some(start) = self.edges[channel as usize].replace(time) {
                    self.count(channel, before >> channel & 1 == 1, start, time - start);
                }
            }
            before = levels;
        }
        self.levels = Some(before);
    }

    #[inline]
    fn count(&mut self, channel: u32, was_high: bool, start: Time, width: Time) {
        let is_clock = self.clocks >> channel & 1 == 1;
        if is_clock && width < self.two_samples {
            self.single.add(start);
        }
        if is_clock || width < SHORTEST_SELECT {
            let kind = if is_clock { usize::from(was_high) } else { 2 };
            let octave = &mut self.octaves[kind][(width.ns() | 1).ilog2() as usize];
            if width > octave.widest || octave.count == 0 {
                (octave.widest, octave.first) = (width, if octave.count == 0 { start } else { octave.first });
            }
            octave.count += 1;
        }
    }

    pub fn verdict(&self) -> Option<Notice> {
        self.glitches().or_else(|| self.undersampling())
    }

    /// Where many pulses are one sample wide, others fell between two samples.
    fn undersampling(&self) -> Option<Notice> {
        let (single, period) = (self.single.count, self.period);
        let all: u64 = self.octaves[..2].iter().flatten().map(|octave| octave.count).sum();
        let message = format!(
            "{single} of {all} clock pulses are one sample ({period}) wide, so others may have been missed, and with them bits. \
             Capture again at four times the rate."
        );
        let diagnostic = Notice::warning(message).diagnosed("undersampled", 1, self.single.first);
        (single > 0 && single * 20 >= all).then_some(diagnostic)
    }

    fn glitches(&self) -> Option<Notice> {
        // Not the median: ringing can add a glitch to every real pulse.
        let usual_octave = |octaves: &[Octave; 64]| {
            let total: u64 = octaves.iter().map(|octave| octave.count).sum();
            let mut shorter = 0;
            let index = octaves.iter().position(|octave| {
                shorter += octave.count;
                shorter * 3 > total * 2
            })?;
            Some((index, octaves[index].widest))
        };
        let (usual, usual_width) = usual_octave(&self.octaves[0])?.min(usual_octave(&self.octaves[1])?);
        let short = || {
            self.octaves
                .iter()
                .flat_map(|octaves| &octaves[..(usual + 1).saturating_sub(OCTAVES_SHORTER)])
                .filter(|octave| octave.count > 0)
        };
        let widest = short().map(|octave| octave.widest).max()?;
        let count = short().map(|octave| octave.count).sum();
        let first = short().map(|octave| octave.first).min()?;
        let message = format!(
            "The capture has pulses of {widest} or less, where its usual ones last about {usual_width}. If they are noise, add --deglitch {}ns.",
            (widest.ns() * 3 / 2 + 1)
        );
        Some(Notice::note(message).diagnosed("glitch", count, first))
    }
}
