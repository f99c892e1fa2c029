//! Writes what a user did as a test, with what the panel then showed as its expectations.

use std::collections::BTreeMap;

use rhai::Dynamic;

use super::record::{Channel, Entry, Value};
use super::suite::{REST_AFTER_TAP, USUAL_TAP};
use super::{Record, Testbed, Trial};
use crate::engine::schedule::{Gesture, Motion};
use crate::engine::state::Reading;
use crate::host::program::options::SentLine;
use crate::host::{Failure, script};
use crate::time::Time;

pub const NAME: &str = "test_recorded";
/// After a shorter pause, the host may not have answered yet.
const SHORTEST_LOOK: Time = Time::from_ms(100);
/// More lines than this after one step are chatter, and no answer to it.
const MOST_LINES: usize = 3;

/// A line of the test, and the time that it takes.
struct Call {
    at: Time,
    text: String,
    length: Time,
}

impl Call {
    fn new(at: Time, text: String) -> Call {
        Call { at, text, length: Time::ZERO }
    }
}

fn whole_ms(time: Time) -> u64 {
    time.ns().div_ceil(Time::from_ms(1).ns())
}

fn quoted(text: &str) -> String {
    literal(&text.into())
}

fn literal(value: &Dynamic) -> String {
    if let Ok(items) = value.as_array_ref() {
        return format!("[{}]", items.iter().map(literal).collect::<Vec<_>>().join(", "));
    }
    // Rhai reads JSON's escapes, but for those of a few control characters that no reading has.
    if value.is_string() { serde_json::Value::from(value.to_string()).to_string() } else { value.to_string() }
}

/// Each trial is one time that the panel was powered on. Of its options, only the lines that were sent count.
pub fn write(testbed: &Testbed, trials: &[Trial]) -> Result<String, Failure> {
    let command = testbed.command("vpanel test", &testbed.options, vec!["THIS-FILE".to_owned()]);
    let mut text = format!("// It was recorded for: {command}\n\nfn {NAME}() {{\n");
    for (index, trial) in trials.iter().enumerate() {
        if index > 0 {
            text += "\n    power_cycle();\n";
        }
        // It is run again as the test will do it, so that the expectations hold.
        let trial = in_whole_ms(trial);
        let mut options = testbed.options.clone();
        options.program.sends.extend_from_slice(&trial.options.program.sends);
        let record = testbed.run(&Trial { options, ..trial.clone() }, Time::ZERO)?;
        let mut calls = actions(&trial, &record, index > 0);
        calls.splice(0..0, expectations(&calls, &record));
        calls.sort_by_key(|call| call.at);
        let mut now = Time::ZERO;
        for call in calls {
            if call.at > now {
                text += &format!("    sleep_ms({});\n", whole_ms(call.at - now));
            }
            text += &format!("    {};\n", call.text);
            now = call.at + call.length;
        }
    }
    Ok(text + "}\n")
}

fn in_whole_ms(trial: &Trial) -> Trial {
    let round = Time::in_whole_ms;
    let mut trial = Trial { until: round(trial.until), ..trial.clone() };
    for Gesture { at, motion, .. } in &mut trial.gestures {
        *at = round(*at);
        if let Motion::Press(held) = motion {
            *held = round(*held);
        }
    }
    for line in &mut trial.options.program.sends {
        line.at = round(line.at);
    }
    trial
}

fn actions(trial: &Trial, record: &Record, follows_power_cycle: bool) -> Vec<Call> {
    // An earlier `tap` would wait for the first read.
    let first_tap = record.keys.scan.first_read.unwrap_or_default() + SHORTEST_LOOK;
    let sends = &trial.options.program.sends;
    let mut calls: Vec<Call> = sends.iter().map(|line| Call::new(line.at, send_call(line))).collect();
    for gesture in &trial.gestures {
        let (at, id, end) = (gesture.at, quoted(&gesture.id), gesture.end());
        let overlaps = |from: Time, until: Time| from < end + REST_AFTER_TAP && until > at;
        let is_alone = trial.gestures.iter().filter(|other| overlaps(other.at, other.end() + Time::from_ns(1))).count()
            == 1
            && !sends.iter().any(|line| overlaps(line.at, line.at))
            && end + REST_AFTER_TAP <= trial.until;
        // The controls stay as they are through a power cycle.
        let is_kept = follows_power_cycle && at == Time::ZERO;
        match gesture.motion {
            Motion::Slide(_) if is_kept => {}
            Motion::Press(held) if is_alone && at >= first_tap => {
                let text =
                    if held == USUAL_TAP { format!("tap({id})") } else { format!("tap({id}, {})", whole_ms(held)) };
                calls.push(Call { at, text, length: held + REST_AFTER_TAP });
            }
            Motion::Press(_) => {
                calls.extend((!is_kept).then(|| Call::new(at, format!("press({id})"))));
                calls.extend((end <= trial.until).then(|| Call::new(end, format!("release({id})"))));
            }
            Motion::Turn(detents) => calls.push(Call::new(at, format!("turn({id}, {detents})"))),
            Motion::Slide(share) => calls.push(Call::new(at, format!("set({id}, {share})"))),
        }
    }
    calls.sort_by_key(|call| call.at);
    calls
}

fn send_call(line: &SentLine) -> String {
    format!("send({})", quoted(&line.text()))
}

/// Just before each action, for all that has changed. At the end, for all.
fn expectations(actions: &[Call], record: &Record) -> Vec<Call> {
    let mut calls = Vec::new();
    let mut expected: BTreeMap<&Channel, &Value> = BTreeMap::new();
    let mut last_look = Time::ZERO;
    let mut previous = &Call::new(Time::ZERO, String::new());
    for next in actions.iter().map(Some).chain([None]) {
        let now = next.map_or(record.end(), |next| next.at);
        let free_from = previous.at + previous.length;
        let has_had_time = now - previous.at >= SHORTEST_LOOK;
        previous = next.unwrap_or(previous);
        if !has_had_time {
            continue;
        }
        let printed = record.between(&Channel::Printed, last_look, now);
        for entry in printed.iter().filter(|_| printed.len() <= MOST_LINES) {
            if let Some(line) = entry.value.text()
                && !line.trim().is_empty()
                && !line.contains(char::is_control)
            {
                calls.push(Call::new(now, format!("expect_output({})", quoted(line))));
            }
        }
        last_look = now;
        let mut changed = Vec::new();
        let mut unchanged = Vec::new();
        for channel in record.channels() {
            let Channel::Element(id) = channel else { continue };
            let Some((at, value)) = telling_value(record.during(channel, free_from, now), free_from, now) else {
                continue;
            };
            let Value::Reading(reading) = value else { continue };
            let before = expected.insert(channel, value).unwrap_or(&record.entries(channel)[0].value);
            let call = Call::new(at, format!("expect({}, {})", quoted(id), literal(&script::shown(reading.clone()))));
            match reading {
                Reading::Buzzer { .. } => {}
                _ if before != value || next.is_none() => changed.push(call),
                Reading::Digits { .. } => unchanged.push(call),
                _ => {}
            }
        }
        // That a step has changed nothing is to be expected too.
        calls.extend(if changed.is_empty() { unchanged } else { changed });
    }
    calls
}

/// The last value of a while, and a time within it. Digits that blink count as they were when they were last lit.
fn telling_value(entries: &[Entry], from: Time, until: Time) -> Option<(Time, &Value)> {
    const MARGIN: Time = Time::from_ms(20);
    if let [.., lit, dark] = entries
        && is_blanked(&lit.value, &dark.value)
        && dark.at - MARGIN > lit.at.max(from)
    {
        return Some(((dark.at - MARGIN).in_whole_ms(), &lit.value));
    }
    entries.last().map(|last| (until, &last.value))
}

fn is_blanked(before: &Value, after: &Value) -> bool {
    let (Value::Reading(Reading::Digits { masks: old, .. }), Value::Reading(Reading::Digits { masks: new, .. })) =
        (before, after)
    else {
        return false;
    };
    old.iter().zip(new).all(|(old, new)| new == old || *new == 0)
}
