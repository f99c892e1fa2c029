//! The checks that need no comparison of taps: faults on the wires, a key that is down at power-on, and faster pins.

use super::examiner::{Examiner, Run};
use super::survey::Survey;
use super::{Finding, Stop, Verdict};
use crate::build::Runtime;
use crate::error::listed;
use crate::host::Host;
use crate::host::program::options::Cpu;
use crate::notice::{Level, Notice, phrase};
use crate::time::Time;

const MOST_STUCK_KEYS: usize = 16;
/// A loop with no delay takes forty times as long to emulate on faster pins, so that run ends soon after its first scans.
const FIRST_SCANS: Time = Time::from_ms(100);

/// The first warning of each code.
fn warnings_of<'a>(runs: impl Iterator<Item = &'a Run>) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    for run in runs {
        for fault in run.record.faults.iter().filter(|fault| fault.level == Level::Warning) {
            if findings.iter().all(|finding| finding.notice.code != fault.code) {
                findings.push(run.finding(fault.clone()));
            }
        }
    }
    findings
}

fn codes_of(findings: &[Finding]) -> String {
    listed(&findings.iter().filter_map(|finding| finding.notice.code).collect::<Vec<_>>(), "and")
}

fn usual_warnings(survey: &Survey) -> Vec<Finding> {
    warnings_of([&survey.idle].into_iter().chain(survey.probes.iter().map(|probe| &probe.run)))
}

pub fn check_wires(_: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let findings = usual_warnings(survey);
    let summary = if findings.is_empty() { "no fault".to_owned() } else { codes_of(&findings) };
    Ok(Verdict::new(summary, findings))
}

/// It is only a note, since such a key may be meant to start a service mode.
pub fn check_stuck_keys(examiner: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let keys = &examiner.testbed.panel.keys;
    let buttons: Vec<_> = survey
        .probes
        .iter()
        .map(|probe| probe.key)
        .filter(|&key| !keys[key].is_latching)
        .take(MOST_STUCK_KEYS)
        .collect();
    if buttons.is_empty() {
        return Ok(Verdict::skipped("no button had an effect"));
    }
    let until = examiner.ready + survey.tap + survey.rest;
    let control = examiner.run(examiner.trial(Vec::new(), until))?;
    let runs = examiner
        .run_all(buttons.iter().map(|&key| examiner.trial(vec![examiner.press(key, Time::ZERO, until)], until)))?;
    let effects = runs.iter().filter_map(|run| Some((run, examiner.lasting_effect(&run.record, &control.record)?)));
    let acting: Vec<_> = effects.map(|(run, effect)| (run.trial.gestures[0].id.as_str(), run, effect)).collect();
    let Some((_, run, first)) = acting.first() else {
        return Ok(Verdict::new("a key that is down at power-on does nothing", []));
    };

    const MOST_TOLD: usize = 6;
    let told: Vec<String> =
        acting.iter().take(MOST_TOLD).map(|(id, _, effect)| format!("with `{id}`, {}", effect.words)).collect();
    let message = format!(
        "A key that is stuck at power-on has an effect: {}. Unless that is meant, ignore a key until it has been seen open.",
        told.join("; ")
    );
    let ids: Vec<&str> = acting.iter().map(|(id, ..)| *id).collect();
    let notice = Notice::note(message).diagnosed("key-stuck", 1, first.at.rounded());
    Ok(Verdict::new(
        format!("being down at power-on has an effect, for {}", examiner.name_keys(&ids)),
        [run.finding(notice)],
    ))
}

/// Its findings are only notes, since the host may never run on a faster processor.
pub fn check_faster_pins(examiner: &Examiner<'_>, survey: &Survey) -> Result<Verdict, Stop> {
    let built = if let Host::Program(program) = &examiner.testbed.host { program.built.as_ref() } else { None };
    if built.is_none_or(|built| matches!(built.runtime, Runtime::Simavr { .. })) {
        return Ok(Verdict::skipped("this host's pins have a speed of their own"));
    }
    if examiner.testbed.options.program.cpu == Cpu::Esp32 {
        return Ok(Verdict::skipped("they are at their fastest already"));
    }
    let first_read = survey.idle.record.keys.scan.first_read.unwrap_or_default();
    let mut trial = examiner.trial(Vec::new(), (first_read + FIRST_SCANS).in_whole_ms());
    trial.options.program.cpu = Cpu::Esp32;
    let mut run = examiner.run(trial)?;
    // The run is too short for what only its end can show.
    run.record.faults = run.record.board.faults(false);
    let usual = usual_warnings(survey);
    let mut findings = warnings_of([&run].into_iter());
    findings.retain(|finding| usual.iter().all(|other| other.notice.code != finding.notice.code));
    for Finding { notice, .. } in &mut findings {
        notice.level = Level::Note;
        notice.message = phrase!("This would come with pins as fast as an ESP32's. {}", &notice.message);
    }
    let broken = if findings.is_empty() {
        "nothing would break".to_owned()
    } else {
        format!("{} would come", codes_of(&findings))
    };
    Ok(Verdict::new(format!("at 100 ns a call, {broken}"), findings))
}
