//! A tap at each phase of the scan: the shortest that is always seen, and the slowest answer.

use super::examiner::Examiner;
use super::survey::{Probe, Survey};
use super::{Stop, Verdict};
use crate::engine::key_log::Gap;
use crate::tester::Record;
use crate::time::Time;
use crate::wiring::KeyId;

const PHASES: u64 = 12;
/// A chip's own scan beats against the host's, so the phases cover this long at least.
const SHORTEST_CYCLE: Time = Time::from_ms(20);
/// And more are spread over a second, since a display may be refreshed far less often than the keys are read.
const WIDE_PHASES: u64 = 8;
const WIDE_CYCLE: Time = Time::from_ms(1000);
const STEP: Time = Time::from_ms(1);
/// A longer tap is found to within this share of it.
const STEPS_PER_TAP: u64 = 25;

struct Tapper<'a> {
    examiner: &'a Examiner<'a>,
    probe: &'a Probe,
    control: &'a Record,
    /// From the press. An answer may wait for the tick of a clock, however short the tap.
    patience: Time,
}

impl Tapper<'_> {
    /// How long after the press its effect came, if it had one.
    fn answer_to(&self, at: Time, held: Time) -> Result<Option<Time>, Stop> {
        let press = self.examiner.press(self.probe.key, at, held);
        let run = self.examiner.run(self.probe.trial(self.examiner, &[press], at + self.patience))?;
        if run.record.keys.presses().back().is_none_or(|press| press.seen.is_none()) {
            return Ok(None);
        }
        Ok(self.examiner.effect(&run.record, self.control).map(|effect| effect.at - at))
    }

    /// Between a length that is missed at this time, and the probe's own.
    fn shortest_at(&self, at: Time, mut missed: Time) -> Result<Time, Stop> {
        let mut seen = self.probe.held;
        while seen - missed > STEP.max(Time::from_ns(seen.ns() / STEPS_PER_TAP)) {
            // The answer is most often just above what was missed at another phase.
            let middle = Time::from_ns(missed.ns() + (seen - missed).ns() / 3).in_whole_ms();
            if self.answer_to(at, middle)?.is_some() { seen = middle } else { missed = middle }
        }
        Ok(seen)
    }

    fn shortest_at_all(&self, mut phases: Vec<Time>) -> Result<Time, Stop> {
        let mut shortest = Time::ZERO;
        while !phases.is_empty() {
            shortest = self.shortest_at(phases.remove(0), shortest)?;
            let answers = self.examiner.each(&phases, |&at| self.answer_to(at, shortest))?;
            phases = phases.into_iter().zip(answers).filter(|(_, answer)| answer.is_none()).map(|(at, _)| at).collect();
        }
        Ok(shortest)
    }
}

pub fn check(examiner: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let Some(probe) = survey.buttons(examiner).into_iter().min_by_key(|probe| probe.effect.at) else {
        return Ok(Verdict::skipped("no tap of a button had an effect"));
    };
    let keys = &survey.idle.record.keys;
    let scan = &keys.scan;
    let cycle = scan.period().filter(|_| !keys.has_interrupts()).unwrap_or_default().max(SHORTEST_CYCLE);
    // Whole steps of the golden ratio fall evenly on any period.
    let phase = |index: u64, cycle: Time| {
        probe.at() + Time::from_us(((index as f64 * 0.618_034).fract() * cycle.secs() * 1e6) as u64)
    };
    let wide_phases = (1..=WIDE_PHASES).map(|index| phase(index, WIDE_CYCLE));
    let mut phases: Vec<Time> = (0..PHASES).map(|index| phase(index, cycle)).chain(wide_phases).collect();
    // The worst is just after the read that begins the longest gap.
    let Gap { from, until } = scan.longest_gap;
    if probe.lead.gestures.is_empty() && until >= probe.at() && !keys.has_interrupts() {
        phases.insert(0, if from >= probe.at() { from } else { until } + Time::from_us(1));
    }

    let patience = probe.held.max(probe.effect.at - probe.at()) + survey.rest;
    let last_phase = phases.iter().copied().max().unwrap_or_default();
    let control = examiner.run(probe.trial(examiner, &[], last_phase + patience))?;
    let tapper = Tapper { examiner, probe, control: &control.record, patience };
    let answers = examiner.each(&phases, |&at| tapper.answer_to(at, probe.held))?;

    let (id, count) = (examiner.id(probe.key), phases.len());
    let missed = answers.iter().filter(|answer| answer.is_none()).count();
    let mut summary = if missed == 0 {
        format!("`{id}` always works from {}, at {count} phases of the scan", tapper.shortest_at_all(phases)?)
    } else {
        format!(
            "a tap of `{id}` for {} had no effect within {}, at {missed} of {count} phases of the scan",
            probe.held,
            patience.rounded()
        )
    };
    let mut delays: Vec<(Time, KeyId)> = answers.into_iter().flatten().map(|delay| (delay, probe.key)).collect();
    delays.extend(survey.taps().map(|probe| (probe.effect.at - probe.at(), probe.key)));
    if let Some(&(delay, key)) = delays.iter().max() {
        let id = examiner.id(key);
        summary +=
            &format!("; the slowest of {} answers came {} after the press of `{id}`", delays.len(), delay.rounded());
        if delay > survey.tap {
            summary += &format!(", which was let go after {}", survey.tap);
        }
    }
    Ok(Verdict::new(summary, []))
}
