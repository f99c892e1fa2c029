//! When the host is ready, how long a tap must be for it, and a state in which each key does something.

use super::compare::Difference;
use super::examiner::{Examiner, Run};
use super::{Stop, Verdict};
use crate::engine::key_log::{LONGEST_GOOD_GAP, MISSED};
use crate::engine::schedule::Gesture;
use crate::error::{counted, listed};
use crate::notice::{Notice, phrase};
use crate::tester::{Record, Trial};
use crate::time::Time;
use crate::wiring::KeyId;

/// How long the host is left alone: at first, and if it is still starting then.
const IDLE_RUNS: [Time; 2] = [Time::from_ms(12_000), Time::from_ms(40_000)];
const AFTER_START: Time = Time::from_ms(300);
/// Longer than any debouncing, and shorter than any long press.
const USUAL_TAP: Time = Time::from_ms(150);
/// Longer than the wait for a double click.
const USUAL_REST: Time = Time::from_ms(800);
/// For each press and the pause of a double click.
const QUICK: Time = Time::from_ms(90);
const LONG_PRESS: Time = Time::from_ms(3200);
/// How long a scan that a tap has stopped is given to come back.
const LONGEST_PAUSE: Time = Time::from_ms(12_000);
/// How many other keys are tried before one that does nothing by itself.
const MOST_OPENERS: usize = 8;
/// And how many after it, and together with it.
const MOST_PARTNERS: usize = 2;

/// The presses that bring the host into a state, and when it is there.
#[derive(Clone)]
pub struct Lead {
    pub gestures: Vec<Gesture>,
    pub until: Time,
}

/// A press that has an effect.
pub struct Probe {
    pub key: KeyId,
    pub lead: Lead,
    pub held: Time,
    pub run: Run,
    pub effect: Difference,
}

impl Probe {
    /// When the key goes down.
    pub fn at(&self) -> Time {
        self.lead.until
    }

    /// With other presses in place of its own.
    pub fn trial(&self, examiner: &Examiner<'_>, presses: &[Gesture], until: Time) -> Trial {
        examiner.trial([&self.lead.gestures, presses].concat(), until)
    }

    /// The state after it, once the keys are read again.
    pub fn as_lead(&self, rest: Time) -> Lead {
        let pauses = self.run.record.keys.scan.long_gaps.iter().filter(|gap| gap.from < self.at() + self.held + rest);
        let resumed = pauses.map(|gap| gap.until + AFTER_START).max().unwrap_or_default();
        Lead {
            gestures: self.run.trial.gestures.clone(),
            until: resumed.max(self.at() + self.held + rest).in_whole_ms(),
        }
    }
}

pub struct Survey {
    /// With no press.
    pub idle: Run,
    /// How long a tap is held, and how long it is given to have its effect.
    pub tap: Time,
    pub rest: Time,
    /// In the order of the keys.
    pub probes: Vec<Probe>,
    /// For each key that had no effect, its tap from the start.
    unused: Vec<(KeyId, Run)>,
}

impl Survey {
    pub fn take(examiner: &mut Examiner<'_>) -> Result<Survey, Stop> {
        let mut first = examiner.run(examiner.trial(Vec::new(), IDLE_RUNS[0]))?;
        if started_at(&first.record).is_none_or(|started| started > Time::from_ns(IDLE_RUNS[0].ns() / 2)) {
            first = examiner.run(examiner.trial(Vec::new(), IDLE_RUNS[1]))?;
        }
        examiner.ready = (started_at(&first.record).unwrap_or_default() + AFTER_START).in_whole_ms();
        let idle = examiner.run(first.trial.clone())?;
        examiner.unsteady =
            examiner.effects(&idle.record, &first.record).into_iter().map(|effect| effect.channel).collect();

        let keys = &idle.record.keys;
        let early_gaps = keys.scan.long_gaps.iter().filter(|gap| gap.from < examiner.ready + LONG_PRESS);
        let gap = early_gaps.map(|gap| gap.length()).chain(keys.scan.period()).max();
        let gap = if keys.has_interrupts() { Time::ZERO } else { gap.unwrap_or_default() };
        let slack = if gap.times(3) > USUAL_TAP { gap.in_whole_ms() } else { Time::ZERO };
        let (tap, rest) = (USUAL_TAP + slack.times(2), USUAL_REST + slack.times(2));
        let mut survey = Survey { idle, tap, rest, probes: Vec::new(), unused: Vec::new() };
        survey.find_probes(examiner)?;
        survey.probes.sort_by_key(|probe| probe.key);
        Ok(survey)
    }

    /// Those that a tap is enough for.
    pub fn taps(&self) -> impl Iterator<Item = &Probe> {
        self.probes.iter().filter(|probe| probe.held == self.tap)
    }

    /// Those of them that do not latch.
    pub fn buttons(&self, examiner: &Examiner<'_>) -> Vec<&Probe> {
        self.taps().filter(|probe| !examiner.testbed.panel.keys[probe.key].is_latching).collect()
    }

    fn find_probes(&mut self, examiner: &Examiner<'_>) -> Result<(), Stop> {
        let start = Lead { gestures: Vec::new(), until: examiner.ready };
        let keys: Vec<KeyId> = examiner.testbed.panel.keys.keys().collect();
        self.unused = self.try_keys(examiner, &keys, &start, self.tap)?;
        if self.idle.record.keys.scan.first_read.is_none() && self.probes.is_empty() {
            return Ok(());
        }
        for index in 0..MOST_OPENERS {
            let Some(lead) = self.probes.get(index).map(|opener| opener.as_lead(self.rest)) else { break };
            self.try_unused(examiner, &lead, self.tap)?;
        }
        self.try_unused(examiner, &start, LONG_PRESS)?;
        // A long press often opens a menu.
        let openers: Vec<KeyId> = self.probes.iter().map(|probe| probe.key).take(MOST_OPENERS).collect();
        for opener in openers {
            let press = examiner.press(opener, start.until, LONG_PRESS);
            self.try_unused(examiner, &Lead { until: press.end() + self.rest, gestures: vec![press] }, self.tap)?;
        }
        self.find_silent_keys(examiner)
    }

    /// A key may work only as a double click, in a chord, or by changing what the next one does. It then gets no probe.
    fn find_silent_keys(&mut self, examiner: &Examiner<'_>) -> Result<(), Stop> {
        let (start, tap) = (examiner.ready, self.tap);
        let later = start + tap + self.rest;
        self.try_pattern(examiner, &[], &[(start, QUICK), (start + QUICK.times(2), QUICK)])?;
        let partners: Vec<KeyId> = self.taps().map(|probe| probe.key).take(MOST_PARTNERS).collect();
        for partner in partners {
            self.try_pattern(examiner, &[examiner.press(partner, later, tap)], &[(start, tap)])?;
            self.try_pattern(examiner, &[examiner.press(partner, start, tap.times(3))], &[(start + tap, tap)])?;
        }
        Ok(())
    }

    /// Presses each unused key from these times and for so long, beside the presses of `others`.
    fn try_pattern(&mut self, examiner: &Examiner<'_>, others: &[Gesture], own: &[(Time, Time)]) -> Result<(), Stop> {
        if self.unused.is_empty() {
            return Ok(());
        }
        let until = examiner.ready + (self.tap + self.rest).times(2);
        let control = examiner.run(examiner.trial(others.to_vec(), until))?;
        let presses_of = |key: KeyId| own.iter().map(move |&(at, held)| examiner.press(key, at, held));
        let trials =
            self.unused.iter().map(|&(key, _)| examiner.trial(presses_of(key).chain(others.to_vec()).collect(), until));
        let mut runs = examiner.run_all(trials)?.into_iter();
        self.unused.retain(|_| runs.next().is_some_and(|run| examiner.effect(&run.record, &control.record).is_none()));
        Ok(())
    }

    /// All of them in one run first, since most often none does anything.
    fn try_unused(&mut self, examiner: &Examiner<'_>, lead: &Lead, held: Time) -> Result<(), Stop> {
        let keys: Vec<KeyId> = self.unused.iter().map(|&(key, _)| key).collect();
        if keys.len() > 2 {
            let time_of = |place: usize| lead.until + (held + self.rest).times(place as u64);
            let presses = keys.iter().enumerate().map(|(place, &key)| examiner.press(key, time_of(place), held));
            let all = lead.gestures.iter().cloned().chain(presses).collect();
            let runs = examiner
                .run_all([all, lead.gestures.clone()].map(|gestures| examiner.trial(gestures, time_of(keys.len()))))?;
            if examiner.effect(&runs[0].record, &runs[1].record).is_none() {
                return Ok(());
            }
        }
        let still_unused = self.try_keys(examiner, &keys, lead, held)?;
        self.unused.retain(|(key, _)| still_unused.iter().any(|(other, _)| other == key));
        Ok(())
    }

    /// Adds a probe for each key that has an effect, and gives the others.
    fn try_keys(
        &mut self,
        examiner: &Examiner<'_>,
        keys: &[KeyId],
        lead: &Lead,
        held: Time,
    ) -> Result<Vec<(KeyId, Run)>, Stop> {
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        let until = lead.until + held + self.rest;
        let control = examiner.run(examiner.trial(lead.gestures.clone(), until))?;
        let results = examiner.each(keys, |&key| {
            let gestures = [lead.gestures.clone(), vec![examiner.press(key, lead.until, held)]].concat();
            let mut run = examiner.run(examiner.trial(gestures.clone(), until))?;
            let mut effect = examiner.effect(&run.record, &control.record);
            let open_gap = run.record.keys.scan.open_gap(until).unwrap_or_default();
            if open_gap.length() > LONGEST_GOOD_GAP.max(self.idle.record.keys.scan.longest_gap.length())
                && !run.record.keys.has_interrupts()
            {
                let run_longer = |gestures| examiner.run(examiner.trial(gestures, until + LONGEST_PAUSE));
                run = run_longer(gestures)?;
                if effect.is_none() {
                    effect = examiner.effect(&run.record, &run_longer(lead.gestures.clone())?.record);
                }
            }
            Ok((key, run, effect))
        })?;
        let mut unused = Vec::new();
        for (key, run, effect) in results {
            match effect {
                Some(effect) => self.probes.push(Probe { key, lead: lead.clone(), held, run, effect }),
                None => unused.push((key, run)),
            }
        }
        Ok(unused)
    }
}

/// When the keys begin to be read regularly, and any greeting on the display is over. Nothing if no key is read.
fn started_at(idle: &Record) -> Option<Time> {
    let middle = Time::from_ns(idle.end().ns() / 2);
    let scan = &idle.keys.scan;
    let first_read = scan.first_read.or(idle.keys.has_interrupts().then_some(Time::ZERO))?;
    // A host that has read a key only as it starts may be starting still.
    if !idle.keys.has_interrupts() && scan.last_read.is_some_and(|last| last < middle) && idle.end() < IDLE_RUNS[1] {
        return None;
    }
    let usual_gap =
        scan.long_gaps.iter().filter(|gap| gap.from >= middle).map(|gap| gap.length()).max().unwrap_or_default();
    let pauses = scan.long_gaps.iter().filter(|gap| gap.from < middle && gap.length() > usual_gap.times(2));
    let displays = idle.channels().filter(|channel| channel.is_on_display());
    let last_change = displays.filter_map(|channel| idle.entries(channel).last()).map(|entry| entry.at).max();
    pauses.map(|gap| gap.until).chain([first_read]).chain(last_change.filter(|&last| last < middle)).max()
}

pub fn check(examiner: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let count = examiner.testbed.panel.keys.len();
    let mut summary = format!(
        "{} of {} had an effect, from {} on",
        count - survey.unused.len(),
        counted(count, "key"),
        examiner.ready
    );
    if !examiner.unsteady.is_empty() {
        let names: Vec<String> = examiner.unsteady.iter().map(|channel| channel.name()).collect();
        summary += &format!("; what differs from run to run was left out: {}", names.join(", "));
    }
    let Some((_, run)) = survey.unused.first() else { return Ok(Verdict::new(summary, [])) };

    let miss = run.key_fault(MISSED);
    if survey.probes.is_empty() && survey.unused.iter().all(|(_, run)| run.key_fault(MISSED).is_some()) {
        return Ok(Verdict::new(summary, miss.map(|miss| run.finding(miss))));
    }
    let ids: Vec<&str> = survey.unused.iter().map(|&(key, _)| examiner.id(key)).collect();
    let cause = miss.map_or_else(
        || "If that is not meant, check which bit or pin the host takes for it.".into(),
        |miss| miss.message,
    );
    let after_others = match survey.probes.len().min(MOST_OPENERS) {
        0 => String::new(),
        count => format!("; nor beside a press of one other key, of which {count} were tried"),
    };
    let message = phrase!(
        "{} changed nothing on the display, the pins or the printed output: not when tapped once or twice, \
         and not when held for {LONG_PRESS}{after_others}. {}",
        listed(&ids, "and"),
        cause
    );
    Ok(Verdict::new(summary, [run.finding(Notice::note(message).diagnosed("key-unused", 1, examiner.ready))]))
}
