//! A clock that starts at zero, and one that is about to wrap.
//!
//! Right code, too, may start otherwise with a clock that is not at zero. So the second control has a clock that is as
//! late and does not wrap, and only what is there in both controls can be missed.

use super::examiner::{Examiner, Run};
use super::survey::{Probe, Survey};
use super::{Finding, Stop, Verdict};
use crate::engine::key_log::SCAN_STOPPED;
use crate::host::Host;
use crate::host::program::NO_WRAPPING_CLOCK;
use crate::notice::Notice;
use crate::tester::record::Channel;
use crate::time::Time;

const CODE: &str = "clock-wrap";
const CURE: &str = "Compare spans of time, as in `now - before >= 50`, in unsigned numbers, and never `now > before + 50`. \
    In MicroPython, use `ticks_diff`.";
const MOST_KEYS: usize = 4;
const HOUR: Time = Time::from_ms(3_600_000);
/// Long enough to tell a stopped scan from a pause, and for a clock to tick.
const WATCHED: Time = Time::from_ms(3000);

/// A tap before the wrap, and perhaps another after it.
struct Trials<'a> {
    examiner: &'a Examiner<'a>,
    survey: &'a Survey,
    probe: &'a Probe,
    wrap: Time,
}

impl<'a> Trials<'a> {
    fn new(examiner: &'a Examiner<'a>, survey: &'a Survey, probe: &'a Probe) -> Trials<'a> {
        Trials { examiner, survey, probe, wrap: probe.as_lead(survey.rest).until }
    }

    fn controls(&self) -> [Option<Time>; 2] {
        [None, Some(self.wrap + HOUR)]
    }

    fn second_tap(&self) -> Time {
        self.wrap + self.survey.rest
    }

    fn run(&self, wrap: Option<Time>, taps: &[Time], until: Time) -> Result<Run, Stop> {
        let presses: Vec<_> = taps.iter().map(|&at| self.examiner.press(self.probe.key, at, self.probe.held)).collect();
        let mut trial = self.probe.trial(self.examiner, &presses, until);
        trial.options.program.wrap = wrap;
        self.examiner.run(trial)
    }

    /// The run with both taps, if the second does nothing in it.
    fn if_deaf(&self, wrap: Option<Time>) -> Result<Option<Run>, Stop> {
        let until = self.second_tap() + self.probe.held + self.survey.rest;
        let once = self.run(wrap, &[self.probe.at()], until)?;
        let twice = self.run(wrap, &[self.probe.at(), self.second_tap()], until)?;
        Ok(self.examiner.effect(&twice.record, &once.record).is_none().then_some(twice))
    }

    fn dead_key(&self) -> Result<Option<Finding>, Stop> {
        let Some(run) = self.if_deaf(Some(self.wrap))? else { return Ok(None) };
        for control in self.controls() {
            if self.if_deaf(control)?.is_some() {
                return Ok(None);
            }
        }
        let id = self.examiner.id(self.probe.key);
        let message = format!(
            "After the millisecond clock has wrapped, as it does in 49.7 days, a tap of `{id}` does nothing. {CURE}"
        );
        Ok(Some(run.finding(Notice::warning(message).diagnosed(CODE, 1, self.second_tap()))))
    }

    fn standstill(&self) -> Result<Option<Finding>, Stop> {
        let until = self.wrap + WATCHED + self.survey.rest;
        let [zero, late] = self.controls();
        let runs =
            self.examiner.each(&[Some(self.wrap), zero, late], |&wrap| self.run(wrap, &[self.probe.at()], until))?;
        let (wrapped, controls) = (&runs[0], &runs[1..]);
        let only_wrapped = |is_still: &dyn Fn(&Run) -> bool| is_still(wrapped) && !controls.iter().any(is_still);
        let when = "When the millisecond clock wraps, as it does in 49.7 days,";

        if only_wrapped(&|run| !run.record.keys.has_interrupts() && run.record.keys.scan.stop(until).is_some()) {
            let notice =
                Notice::warning(format!("{when} the host stops reading the keys, for seconds or for good. {CURE}"));
            return Ok(Some(wrapped.finding(notice.diagnosed(SCAN_STOPPED, 1, self.wrap))));
        }
        let changes = |run: &Run, channel: &Channel| run.record.between(channel, self.second_tap(), until).len();
        let is_frozen = |channel: &&Channel| {
            changes(wrapped, channel) == 0 && controls.iter().all(|run| changes(run, channel) >= 2)
        };
        let frozen = self
            .examiner
            .channels(&[&wrapped.record])
            .into_iter()
            .filter(|channel| channel.is_on_display())
            .find(is_frozen);
        Ok(frozen.map(|channel| {
            let message = format!("{when} {} stops changing. {CURE}", channel.name());
            wrapped.finding(Notice::warning(message).diagnosed(CODE, 1, self.wrap))
        }))
    }
}

pub fn check(examiner: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let built = if let Host::Program(program) = &examiner.testbed.host { program.built.as_ref() } else { None };
    if !built.is_some_and(|built| built.has_wrapping_clock) {
        return Ok(Verdict::skipped(NO_WRAPPING_CLOCK));
    }
    let all: Vec<Trials<'_>> =
        survey.taps().take(MOST_KEYS).map(|probe| Trials::new(examiner, survey, probe)).collect();
    let Some(first) = all.first() else { return Ok(Verdict::skipped("no tap had an effect")) };
    let mut finding = first.standstill()?;
    if finding.is_none() {
        finding = examiner.each(&all, Trials::dead_key)?.into_iter().flatten().next();
    }
    let summary =
        if finding.is_some() { "the host failed after the wrap" } else { "the keys and the display worked on" };
    Ok(Verdict::new(summary, finding))
}
