//! A clean tap and a bouncing one must come to the same.

use super::compare::{Difference, OUTCOME_SPAN};
use super::examiner::{Examiner, Run};
use super::survey::{Probe, Survey};
use super::{Stop, Verdict};
use crate::error::counted;
use crate::notice::Notice;
use crate::tester::Record;
use crate::time::Time;

/// For a key whose bounce is not stated. Few switches are worse.
const USUAL_BOUNCE: Time = Time::from_ms(10);
/// The bouncing taps are shared among the keys, each of which gets between 4 and 24.
const TAPS: usize = 36;
/// Each tap is so much later and longer than the one before, and so meets the scan and the chatter otherwise.
const LATER: Time = Time::from_us(1700);
const LONGER: Time = Time::from_us(700);
/// A host that rests after a press may be fooled only by the release of a longer one.
const SLOW_TAP: Time = Time::from_ms(450);
/// In halves of the bounce, how much later a clean tap may begin and end. Any debouncing makes one of them of it.
const CLEAN_SHIFTS: [(u64, u64); 7] = [(2, 0), (0, 2), (2, 2), (1, 1), (4, 0), (0, 4), (4, 4)];

struct Trials<'a> {
    examiner: &'a Examiner<'a>,
    probe: &'a Probe,
    bounce: Time,
}

impl Trials<'_> {
    fn run(&self, down: Time, up: Time, until: Time, bounces: bool, lead_shift: Time) -> Result<Run, Stop> {
        let mut trial = self.probe.trial(self.examiner, &[], until);
        // The presses that lead up to it bounce too.
        for press in &mut trial.gestures {
            press.at = press.at + lead_shift;
        }
        trial.gestures.push(self.examiner.press(self.probe.key, down, up - down));
        if bounces {
            trial.options.bounce = Some(self.bounce);
        }
        self.examiner.run(trial)
    }

    /// What a bouncing tap does that no clean one does.
    fn try_tap(&self, down: Time, up: Time) -> Result<Option<(Run, Difference)>, Stop> {
        let rest = up + self.bounce.times(2);
        let until = (rest + OUTCOME_SPAN).in_whole_ms();
        let bouncing = self.run(down, up, until, true, Time::ZERO)?;
        // If the host has not seen the bounce, the run is that of some clean tap.
        if bouncing.record.keys.presses().back().is_none_or(|press| press.closings <= 1) {
            return Ok(None);
        }
        let mut clean = vec![self.run(down, up, until, false, Time::ZERO)?];
        let half = Time::from_ns(self.bounce.ns() / 2);
        let mut shifts = CLEAN_SHIFTS.into_iter();
        loop {
            let controls: Vec<&Record> = clean.iter().map(|run| &run.record).collect();
            let new = self.examiner.new_outcomes(&bouncing.record, &controls, rest);
            let Some(difference) = new.into_iter().next() else { return Ok(None) };
            let Some((later_down, later_up)) = shifts.next() else { return Ok(Some((bouncing, difference))) };
            // No two shifts are alike, so that a die which is seeded by the time falls otherwise in each.
            let [later_down, later_up] =
                [later_down, later_up].map(|halves| half.times(halves) + LONGER.times(clean.len() as u64));
            clean.push(self.run(down + later_down, up + later_up, until, false, later_down)?);
        }
    }

    fn first_fault(&self, taps: u64) -> Result<Option<(Run, Difference)>, Stop> {
        for index in 0..taps {
            let down = self.probe.at() + LATER.times(index);
            let held = if index % 3 == 2 { self.probe.held.max(SLOW_TAP) } else { self.probe.held };
            if let Some(fault) = self.try_tap(down, down + held + LONGER.times(index))? {
                return Ok(Some(fault));
            }
        }
        Ok(None)
    }
}

fn bounce_of(examiner: &Examiner<'_>, probe: &Probe) -> Time {
    let stated = examiner.testbed.options.bounce.unwrap_or(examiner.testbed.panel.keys[probe.key].bounce.span);
    if stated > Time::ZERO { stated } else { USUAL_BOUNCE }
}

pub fn check(examiner: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let probes: Vec<&Probe> = survey.taps().collect();
    let Some(longest) = probes.iter().map(|probe| bounce_of(examiner, probe)).max() else {
        return Ok(Verdict::skipped("no tap had an effect"));
    };
    let taps = (TAPS / probes.len()).clamp(4, 24);
    let results = examiner.each(&probes, |probe| {
        Trials { examiner, probe, bounce: bounce_of(examiner, probe) }.first_fault(taps as u64)
    })?;
    let mut faults: Vec<_> = probes.iter().zip(results).filter_map(|(probe, fault)| Some((*probe, fault?))).collect();
    let bouncing: Vec<&str> = faults.iter().map(|(probe, _)| examiner.id(probe.key)).collect();
    // It may be the key before that is at fault.
    faults.retain(|(probe, _)| probe.lead.gestures.iter().all(|press| !bouncing.contains(&press.id.as_str())));
    let plainest =
        faults.iter().min_by_key(|(probe, (_, difference))| (probe.at(), !difference.channel.is_on_display()));
    let Some((probe, (run, difference))) = plainest else {
        let summary = format!("{} with {longest} of bounce did as clean ones do", counted(taps * probes.len(), "tap"));
        return Ok(Verdict::new(summary, []));
    };

    let ids: Vec<&str> = faults.iter().map(|(probe, _)| examiner.id(probe.key)).collect();
    let message = format!(
        "When `{}` bounces for {}, {}, which does not happen after a clean tap. The host takes the bounce for more presses. \
         Believe a change of a key, down or up, only once it has lasted for about 20 ms.",
        examiner.id(probe.key),
        bounce_of(examiner, probe),
        difference.words
    );
    let notice = Notice::warning(message).diagnosed("no-debounce", 1, difference.at.rounded());
    Ok(Verdict::new(
        format!("a bouncing tap did more than a clean one, on {}", examiner.name_keys(&ids)),
        [run.finding(notice)],
    ))
}
