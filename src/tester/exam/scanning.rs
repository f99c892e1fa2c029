//! How often the keys are read: while nothing happens, and after each key.

use super::examiner::{Examiner, Run};
use super::survey::Survey;
use super::{Finding, Stop, Verdict};
use crate::engine::key_log::{Gap, LONGEST_GOOD_GAP, SCAN_GAP, SCAN_STOPPED};
use crate::notice::{Notice, phrase};
use crate::time::Time;

/// A tap that is lost in any gap that counts, and where it lies in that.
const LOST_TAP: Time = Time::from_ms(80);
const INTO_GAP: Time = Time::from_ms(10);

pub fn check(examiner: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let idle = &survey.idle.record.keys;
    if idle.has_interrupts() {
        return Ok(Verdict::new("interrupts watch the keys", []));
    }
    if idle.scan.first_read.is_none() {
        return Ok(Verdict::skipped("no key is read"));
    }
    let after_keys =
        survey.probes.iter().map(|probe| (&probe.run, format!("After a press of `{}`", examiner.id(probe.key))));
    let runs: Vec<(&Run, String)> =
        [(&survey.idle, "With no key pressed".to_owned())].into_iter().chain(after_keys).collect();
    let gap_in =
        |run: &Run| if run.record.keys.has_interrupts() { Gap::default() } else { run.record.keys.scan.longest_gap };

    let mut findings = Vec::new();
    let mut longest = Gap::default();
    // Of gaps that are about as long, the first is the plainest.
    let is_much_longer = |gap: Gap, than: Gap| gap.length().ns() > than.length().ns() * 5 / 4;
    let worst =
        runs.iter().reduce(|worst, next| if is_much_longer(gap_in(next.0), gap_in(worst.0)) { next } else { worst });
    if let Some((run, when)) = worst {
        longest = gap_in(run);
        findings.extend(longest.is_too_long().then(|| gap_finding(examiner, run, when, longest)));
    }
    let stop = runs.iter().find_map(|(run, when)| {
        let stop = run.key_fault(SCAN_STOPPED)?;
        let message =
            phrase!("{when}, the scan ended, or paused for over {}. {}", open_gap(run).rounded(), &stop.message);
        Some(run.finding(Notice { message, ..stop }))
    });
    findings.extend(stop);

    let watched = survey.idle.record.end();
    let summary = match idle.scan.period() {
        Some(period) => {
            format!(
                "every {}; the longest gap in {watched} at rest, or after a press, was {}",
                period.rounded(),
                idle.scan.length_in_words(longest)
            )
        }
        None => "the keys are read only at the start".to_owned(),
    };
    Ok(Verdict::new(summary, findings))
}

fn open_gap(run: &Run) -> Time {
    run.record.keys.scan.open_gap(run.record.end()).unwrap_or_default().length()
}

/// Its trial has one more tap, which is lost.
fn gap_finding(examiner: &Examiner<'_>, run: &Run, when: &str, gap: Gap) -> Finding {
    let notice = Notice::warning(format!("{when}, {}", gap.advice("no"))).diagnosed(SCAN_GAP, 1, gap.from.rounded());
    let mut finding = run.finding(notice);
    let trial = &mut finding.trial;
    let at = (gap.from + INTO_GAP).in_whole_ms();
    let is_free = |id: &str| trial.gestures.iter().all(|gesture| gesture.id != id || gesture.end() < at);
    let free_key = examiner.testbed.panel.keys.keys().find(|&key| is_free(examiner.id(key)));
    trial.gestures.extend(free_key.map(|key| examiner.press(key, at, LOST_TAP)));
    trial.until = (gap.until + LONGEST_GOOD_GAP).in_whole_ms();
    finding
}
