//! What is printed at the end of a run: the display, the presses and the diagnostics.

use super::args::ReportArgs;
use super::terminal::Stream;
use crate::engine::Board;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::key_log::{KeyLog, SCAN_GAP};
use crate::notice::{Level, Notice};

/// Unless `--keys` asks for them, they must not fail a run that is `--strict`.
pub fn faults_of_keys(log: &KeyLog, board: &Board, report: &ReportArgs) -> Vec<Notice> {
    let mut faults = log.faults(board, true);
    if !report.keys {
        faults.retain(|fault| !fault.has_code(SCAN_GAP));
        for fault in &mut faults {
            fault.level = Level::Note;
        }
    }
    faults
}

pub fn print(board: &Board, key_log: &KeyLog, diagnostics: &[Notice], report: &ReportArgs, messages: Stream) {
    if report.json {
        let mut state = board.to_json(&Diagnostic::all_of(diagnostics));
        if report.keys {
            key_log.add_json(&mut state, board);
        }
        return Stream::Out.raw(&format!("{state}\n"));
    }
    for line in board.to_text().lines() {
        messages.line(line);
    }
    if report.keys {
        messages.line("");
        for line in key_log.table(0, board) {
            messages.line(&line);
        }
        messages.line(&key_log.summary(board.now()));
    }
    messages.tell_all(diagnostics);
}
