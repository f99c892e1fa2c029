//! Three keys that close a fourth, in a matrix without diodes, must do no more than they do with diodes.

use super::compare::OUTCOME_SPAN;
use super::examiner::Examiner;
use super::survey::{Probe, Survey};
use super::{Finding, Stop, Verdict};
use crate::engine::ghosts::ghosts;
use crate::error::counted;
use crate::notice::Notice;
use crate::tester::Trial;
use crate::time::Time;
use crate::wiring::{KeyId, Wiring};

/// How many keys are tried as the ghost.
const MOST_GHOSTS: usize = 8;
/// A control that is so much later shows what depends on the very time of a press.
const SHIFT: Time = Time::from_ms(7);

/// Three keys that close this one.
fn corners_of(ghost: KeyId, wiring: &Wiring) -> Option<[KeyId; 3]> {
    let others = || wiring.keys.keys().filter(move |&key| key != ghost && !wiring.keys[key].is_latching);
    let wire = wiring.keys[ghost].wire;
    let neighbours: Vec<KeyId> = others().filter(|&key| wiring.keys[key].wire.shares_a_line_with(wire)).collect();
    let pairs = neighbours
        .iter()
        .flat_map(|&one| neighbours.iter().filter(move |&&other| other > one).map(move |&other| (one, other)));
    let mut triples = pairs.flat_map(|(one, other)| others().map(move |opposite| [one, other, opposite]));
    triples.find(|triple| ghosts(wiring, |key| triple.contains(&key)).contains(&ghost))
}

/// The keys go down in turn, and come up in the opposite order.
fn try_corners(
    examiner: &Examiner<'_>,
    survey: &Survey,
    ghost: &Probe,
    keys: [KeyId; 3],
) -> Result<Option<Finding>, Stop> {
    let (start, step) = (ghost.at(), survey.tap);
    let rest = start + step.times(5);
    let trial = |count: usize, has_diodes: bool, shift: Time| {
        let press = |(place, &key): (u64, &KeyId)| {
            examiner.press(key, start + step.times(place) + shift, step.times(5 - 2 * place))
        };
        let presses: Vec<_> = (0..).zip(&keys[..count]).map(press).collect();
        Trial { has_diodes, ..ghost.trial(examiner, &presses, rest + OUTCOME_SPAN) }
    };
    let bare = examiner.run(trial(3, false, Time::ZERO))?;
    // A chip's own scan shorts its lines too, but that is no fault of the firmware's.
    let is_hosts_short = |fault: &&Notice| fault.has_code("key-short") && fault.place.chip().is_none();
    if let Some(short) = bare.record.faults.iter().find(is_hosts_short) {
        return Ok(Some(bare.finding(short.clone())));
    }
    let with_diodes = examiner.run(trial(3, true, Time::ZERO))?;
    if examiner.new_outcomes(&bare.record, &[&with_diodes.record], rest).is_empty() {
        return Ok(None);
    }
    let shifted = examiner.run(trial(3, true, SHIFT))?;
    // A host that ignores the third key, since it cannot be told from the ghost, is right.
    let two_keys = examiner.run(trial(2, false, Time::ZERO))?;
    let beyond_two = examiner.new_outcomes(&bare.record, &[&two_keys.record], rest);
    let mut new = examiner.new_outcomes(&bare.record, &[&with_diodes.record, &shifted.record], rest);
    new.retain(|difference| beyond_two.iter().any(|other| other.channel == difference.channel));

    let [first, second, third] = keys.map(|key| examiner.id(key));
    Ok(new.first().map(|difference| {
        let message = format!(
            "With `{first}`, `{second}` and `{third}` held, the matrix closes `{}` too, and the host acts on that: {}, \
             which does not happen with diodes. Ignore a scan that finds more than two keys, or fit diodes.",
            examiner.id(ghost.key),
            difference.words
        );
        bare.finding(Notice::warning(message).diagnosed("ghost-key", 1, start + step.times(2)))
    }))
}

pub fn check(examiner: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let wiring = &examiner.testbed.panel.wiring;
    let with_corners = survey.taps().filter_map(|probe| Some((probe, corners_of(probe.key, wiring)?)));
    let cases: Vec<(&Probe, [KeyId; 3])> = with_corners.take(MOST_GHOSTS).collect();
    if cases.is_empty() {
        return Ok(Verdict::skipped("no three keys can close a fourth that has an effect"));
    }
    let findings = examiner.each(&cases, |&(ghost, keys)| try_corners(examiner, survey, ghost, keys))?;
    Ok(match findings.into_iter().flatten().next() {
        Some(finding) => Verdict::new("the host is not safe from them", [finding]),
        None => Verdict::new(format!("{} had no lasting effect", counted(cases.len(), "ghost key")), []),
    })
}
