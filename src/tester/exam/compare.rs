//! How two runs differ, beyond the shifts in time that any press causes.

use std::collections::{BTreeSet, HashMap};

use super::Examiner;
use crate::tester::Record;
use crate::tester::record::{Channel, Entry};
use crate::time::Time;

/// What one run has done just before its end, the other may have been about to do. A flicker is not told apart there.
const LAST_MOMENTS: Time = Time::from_ms(150);
/// The host may still be answering a key that has come to rest.
const ANSWERING: Time = Time::from_ms(60);
/// A timer or a blink that a key starts may be this much earlier or later, and the outcome is still the same.
const LONGEST_SHIFT: Time = Time::from_ms(250);
/// Outcomes are compared over this long after the last key has come to rest. That holds a blink's lit half.
pub const OUTCOME_SPAN: Time = Time::from_ms(1200);

#[derive(Clone, Debug)]
pub struct Difference {
    pub channel: Channel,
    pub at: Time,
    /// A clause on what the one run does, and the other does not.
    pub words: String,
}

impl Examiner<'_> {
    pub fn channels<'r>(&self, records: &[&'r Record]) -> BTreeSet<&'r Channel> {
        let mut channels: BTreeSet<&Channel> = records.iter().flat_map(|record| record.channels()).collect();
        channels.retain(|channel| {
            !self.unsteady.contains(channel) && !records.iter().any(|record| record.is_too_busy(channel))
        });
        channels
    }

    /// For each channel, where its values first differ from the control's. The earliest comes first.
    pub fn effects(&self, subject: &Record, control: &Record) -> Vec<Difference> {
        let end = subject.end().min(control.end()) - LAST_MOMENTS;
        let mut effects = Vec::new();
        for channel in self.channels(&[subject, control]) {
            let (own, other) = (subject.entries(channel), control.entries(channel));
            let same = own.iter().zip(other).take_while(|(own, other)| own.value == other.value).count();
            let (at, words) = match (own.get(same), other.get(same)) {
                (Some(own), _) if own.at < end => (own.at, channel.describe(&own.value)),
                (_, Some(other)) if other.at < end => {
                    (other.at, format!("it does not come about that {}", channel.describe(&other.value)))
                }
                _ => continue,
            };
            effects.push(Difference { channel: channel.clone(), at, words });
        }
        effects.sort_by_key(|effect| effect.at);
        effects
    }

    /// The one that a person would name: the first on the display, if there is any.
    pub fn effect(&self, subject: &Record, control: &Record) -> Option<Difference> {
        let effects = self.effects(subject, control);
        effects.iter().find(|effect| effect.channel.is_on_display()).or(effects.first()).cloned()
    }

    /// How the display differs for good, or else the first effect. What the host does as it starts would tell little.
    pub fn lasting_effect(&self, subject: &Record, control: &Record) -> Option<Difference> {
        let effects = self.effects(subject, control);
        let lasting = effects.iter().filter(|effect| effect.channel.is_on_display()).find_map(|effect| {
            let (own, other) = (subject.entries(&effect.channel).last()?, control.entries(&effect.channel).last()?);
            (own.value != other.value)
                .then(|| Difference { words: effect.channel.describe(&own.value), ..effect.clone() })
        });
        lasting.or(effects.into_iter().next())
    }

    /// What comes of the subject and of none of the controls, where those all agree. The keys are at rest from `rest`.
    pub fn new_outcomes(&self, subject: &Record, controls: &[&Record], rest: Time) -> Vec<Difference> {
        let mut found = Vec::new();
        for channel in self.channels(&[&[subject], controls].concat()) {
            // Lines that hold a time or a count differ from run to run, but how many there are may not.
            let ways: &[Novelty] =
                if *channel == Channel::Printed { &[extra_line, extra_line_but_for_digits] } else { &[new_value] };
            for novelty in ways {
                let differs = |one: &Record, other: &Record| novelty(one, other, channel, rest);
                let is_steady = controls.iter().all(|one| controls.iter().all(|other| differs(one, other).is_none()));
                let each: Option<Vec<Difference>> = controls.iter().map(|control| differs(subject, control)).collect();
                if let Some(first) = each.filter(|_| is_steady).and_then(|each| each.into_iter().next()) {
                    found.push(first);
                    break;
                }
            }
        }
        found
    }
}

/// Takes the subject, the control, the channel, and the time from which the keys are at rest.
type Novelty = fn(&Record, &Record, &Channel, Time) -> Option<Difference>;

/// A value that the subject has a while after the keys' rest, and the control never has around then.
fn new_value(subject: &Record, control: &Record, channel: &Channel, rest: Time) -> Option<Difference> {
    let end = subject.end().min(control.end());
    let usual = control.during(channel, rest + ANSWERING, end);
    let own = subject.during(channel, rest + ANSWERING + LONGEST_SHIFT, end - LONGEST_SHIFT);
    let new = own.iter().find(|entry| usual.iter().all(|other| other.value != entry.value))?;
    Some(Difference { channel: channel.clone(), at: new.at, words: channel.describe(&new.value) })
}

fn extra_line(subject: &Record, control: &Record, _: &Channel, _: Time) -> Option<Difference> {
    surplus(subject, control, str::to_owned)
}

fn extra_line_but_for_digits(subject: &Record, control: &Record, _: &Channel, _: Time) -> Option<Difference> {
    surplus(subject, control, |line| line.replace(|c: char| c.is_ascii_digit(), ""))
}

/// The first line that the subject prints more often than the control, where lines are told apart by `kind`.
fn surplus(subject: &Record, control: &Record, kind: fn(&str) -> String) -> Option<Difference> {
    let kind_of = |entry: &Entry| kind(entry.value.text().unwrap_or_default());
    let end = subject.end().min(control.end());
    let mut unmatched: HashMap<String, usize> = HashMap::new();
    for entry in control.between(&Channel::Printed, Time::ZERO, end) {
        *unmatched.entry(kind_of(entry)).or_default() += 1;
    }
    for entry in subject.between(&Channel::Printed, Time::ZERO, end - LONGEST_SHIFT) {
        let described = Channel::Printed.describe(&entry.value);
        let words = match unmatched.get_mut(&kind_of(entry)) {
            None => described,
            Some(0) => format!("{described} once more"),
            Some(count) => {
                *count -= 1;
                continue;
            }
        };
        return Some(Difference { channel: Channel::Printed, at: entry.at, words });
    }
    None
}
