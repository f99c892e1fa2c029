//! A key that repeats while it is held must stop when it is let go, even if another was tapped meanwhile.

use super::examiner::{Examiner, Run};
use super::survey::{Probe, Survey};
use super::{Finding, Stop, Verdict};
use crate::notice::Notice;
use crate::tester::record::Channel;
use crate::time::Time;
use crate::wiring::KeyId;

const MOST_KEYS: usize = 8;
const HELD: Time = Time::from_ms(2000);
/// Changes are counted over this long: before the release, and from a little after it.
const COUNTED: Time = Time::from_ms(1000);
const AFTER_RELEASE: Time = Time::from_ms(300);
/// Fewer changes in that time may be a blink.
const FEWEST_REPEATS: usize = 4;

enum Repeat {
    None,
    Ends,
    RunsAway(Box<Finding>),
}

struct Holder<'a> {
    examiner: &'a Examiner<'a>,
    probe: &'a Probe,
    tap: Time,
}

impl Holder<'_> {
    fn release(&self) -> Time {
        self.probe.at() + HELD
    }

    /// The other key is tapped shortly before the usual time of release.
    fn run(&self, held: Time, other: Option<KeyId>) -> Result<Run, Stop> {
        let mut presses = vec![self.examiner.press(self.probe.key, self.probe.at(), held)];
        presses.extend(other.map(|key| self.examiner.press(key, self.release() - self.tap.times(2), self.tap)));
        self.examiner.run(self.probe.trial(self.examiner, &presses, self.release() + AFTER_RELEASE + COUNTED))
    }

    fn changes_afterwards(&self, run: &Run, channel: &Channel) -> usize {
        run.record.between(channel, self.release() + AFTER_RELEASE, run.record.end()).len()
    }

    fn try_with(&self, other: KeyId) -> Result<Repeat, Stop> {
        let alone = self.run(HELD, None)?;
        let rate_of = |channel: &Channel| alone.record.between(channel, self.release() - COUNTED, self.release()).len();
        let is_quiet = |run: &Run, channel: &Channel| self.changes_afterwards(run, channel) * 3 <= rate_of(channel);
        let mut channels = self.examiner.channels(&[&alone.record]);
        channels.retain(|channel| rate_of(channel) >= FEWEST_REPEATS && is_quiet(&alone, channel));
        if channels.is_empty() {
            return Ok(Repeat::None);
        }
        let together = self.run(HELD, Some(other))?;
        channels.retain(|channel| {
            self.changes_afterwards(&together, channel).abs_diff(rate_of(channel)) * 4 <= rate_of(channel)
        });
        if channels.is_empty() {
            return Ok(Repeat::Ends);
        }
        // The other key may start something of its own.
        let in_turn = self.run(HELD - self.tap.times(3), Some(other))?;
        let Some(channel) = channels.into_iter().find(|channel| is_quiet(&in_turn, channel)) else {
            return Ok(Repeat::Ends);
        };
        let message = format!(
            "If `{}` is tapped while `{}` repeats, the repeat goes on after both are let go: {} still changes {} \
             times a second. End the repeat at every change of the keys.",
            self.examiner.id(other),
            self.examiner.id(self.probe.key),
            channel.name(),
            self.changes_afterwards(&together, channel)
        );
        let notice = Notice::warning(message).diagnosed("key-runaway", 1, self.release());
        Ok(Repeat::RunsAway(Box::new(together.finding(notice))))
    }
}

pub fn check(examiner: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let buttons = survey.buttons(examiner);
    let others_than =
        |own: KeyId| buttons.iter().rev().map(|probe| probe.key).filter(|&key| key != own).take(2).collect();
    let mut cases: Vec<(&Probe, Vec<KeyId>)> =
        buttons.iter().take(MOST_KEYS).map(|&probe| (probe, others_than(probe.key))).collect();
    cases.retain(|(_, others)| !others.is_empty());
    if cases.is_empty() || survey.tap.times(4) > HELD {
        return Ok(Verdict::skipped("it needs two buttons that are read often and have an effect"));
    }
    let results = examiner.each(&cases, |(probe, others)| {
        // If only one of two keys does it, that is a chord which is meant.
        let mut repeat = Repeat::None;
        for &other in others {
            repeat = Holder { examiner, probe, tap: survey.tap }.try_with(other)?;
            if !matches!(repeat, Repeat::RunsAway(_)) {
                break;
            }
        }
        Ok(repeat)
    })?;
    let repeating = cases.iter().zip(&results).filter(|(_, result)| !matches!(result, Repeat::None));
    let ids: Vec<&str> = repeating.map(|((probe, _), _)| examiner.id(probe.key)).collect();
    let finding = results
        .into_iter()
        .find_map(|result| if let Repeat::RunsAway(finding) = result { Some(*finding) } else { None });
    let summary = match &finding {
        _ if ids.is_empty() => "none was seen to repeat".to_owned(),
        Some(_) => "a repeat went on after the release".to_owned(),
        None => format!("the repeat of {} ended with the release", examiner.name_keys(&ids)),
    };
    Ok(Verdict::new(summary, finding))
}
