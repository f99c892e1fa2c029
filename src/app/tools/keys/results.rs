//! What the examination or the tests have found.

use std::collections::BTreeMap;

use egui::{Color32, Grid, Label, RichText, Ui};

use crate::app::message::Message;
use crate::app::style::report;
use crate::app::style::theme::{KEY_INK, named};
use crate::app::tester::{Request, Results, Tester};
use crate::notice::{Audience, Level};
use crate::tester::Testbed;
use crate::tester::exam::{Check, Finding};
use crate::tester::suite::{Outcome, Suite};

pub fn show(ui: &mut Ui, tester: &Tester, messages: &mut Vec<Message>) {
    if tester.are_results_outdated {
        ui.colored_label(ui.visuals().warn_fg_color, "These results are from before the last edit.");
    }
    ui.add_enabled_ui(tester.job.is_none() && tester.recording.is_none(), |ui| match &tester.results {
        Results::None => {}
        Results::Examination(checks, testbed) => examination(ui, checks, testbed, messages),
        Results::Tests(suite, outcomes) => tests(ui, suite, outcomes, messages),
    });
}

/// Each of `failures` is one that has been tried.
fn heading(ui: &mut Ui, title: &str, failures: &[bool], messages: &mut Vec<Message>) {
    let failed = failures.iter().filter(|&&has_failed| has_failed).count();
    ui.strong(title);
    if !failures.is_empty() {
        ui.label(
            RichText::new(format!("{} passed, {failed} failed", failures.len() - failed)).color(color(ui, failed > 0)),
        );
    }
    if named(ui.small_button("Close"), "Close the results").clicked() {
        messages.push(Message::Tester(Request::Close));
    }
}

fn color(ui: &Ui, has_failed: bool) -> Color32 {
    if has_failed { ui.visuals().warn_fg_color } else { KEY_INK }
}

fn examination(ui: &mut Ui, checks: &[Check], testbed: &Testbed, messages: &mut Vec<Message>) {
    let tried = checks.iter().filter(|check| !check.verdict.is_skipped);
    let failures: Vec<bool> = tried.map(|check| check.verdict.has_failed()).collect();
    ui.horizontal_wrapped(|ui| heading(ui, "Examination", &failures, messages));
    let mut findings: Vec<&Finding> = checks.iter().flat_map(|check| &check.verdict.findings).collect();
    findings.sort_by_key(|finding| finding.notice.level == Level::Note);
    for Finding { notice, trial } in findings {
        let code = notice.code.unwrap_or("error");
        ui.horizontal(|ui| {
            let color = if notice.level == Level::Note { ui.visuals().hyperlink_color } else { color(ui, true) };
            ui.label(RichText::new(code).color(color));
            if named(ui.small_button("Show"), &format!("Show {code}"))
                .on_hover_text("Play the run that shows it")
                .clicked()
            {
                messages.push(Message::Tester(Request::Show(Box::new(trial.clone()))));
            }
            if ui.small_button("Copy the command").clicked() {
                let command = testbed.command_for(trial);
                messages.push(Message::Say(format!("Copied: {command}")));
                ui.copy_text(command);
            }
        });
        ui.add(Label::new(notice.message.words(Audience::Window)).selectable(true).wrap());
        ui.add_space(4.0);
    }
    Grid::new("checks").num_columns(2).striped(true).spacing([10.0, 3.0]).show(ui, |ui| {
        for Check { title, verdict, .. } in checks {
            let color =
                if verdict.is_skipped { ui.visuals().weak_text_color() } else { color(ui, verdict.has_failed()) };
            ui.label(RichText::new(*title).color(color));
            ui.add(Label::new(&verdict.summary).wrap());
            ui.end_row();
        }
    });
}

fn tests(ui: &mut Ui, suite: &Suite, outcomes: &BTreeMap<String, Outcome>, messages: &mut Vec<Message>) {
    let failures: Vec<bool> = outcomes.values().map(|outcome| outcome.fault.is_some()).collect();
    let title = suite.source.path.as_deref().and_then(std::path::Path::file_name).unwrap_or_default();
    ui.horizontal_wrapped(|ui| {
        heading(ui, &title.to_string_lossy(), &failures, messages);
        if ui.small_button("Run all").clicked() {
            messages.push(Message::Tester(Request::RunAll));
        }
    });
    for name in &suite.names {
        let fault = outcomes.get(name).map(|outcome| outcome.fault.as_ref());
        ui.horizontal(|ui| {
            if named(ui.small_button("Play"), &format!("Play {name}")).clicked() {
                messages.push(Message::Tester(Request::Play(name.clone())));
            }
            ui.label(name);
            match fault {
                Some(Some(fault)) => ui.colored_label(color(ui, true), format!("failed at {}", fault.board.now())),
                Some(None) => ui.colored_label(color(ui, false), "passed"),
                None => ui.weak("not run"),
            };
        });
        if let Some(fault) = fault.flatten() {
            report::show(ui, &fault.error.words(Audience::Window), ui.visuals().text_color());
        }
    }
}
