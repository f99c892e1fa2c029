//! `run`, `replay` and `serve`: a host against a panel with no window, then the report.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Status;
use super::args::ReportArgs;
use super::console::Terminal;
use super::observers::{Changes, Log};
use super::pictures::Pictures;
use super::terminal::{self, Stream};
use super::tester;
use crate::engine::Board;
use crate::engine::diagnostic::Diagnostic;
use crate::engine::key_log::{KeyLog, SCAN_GAP};
use crate::engine::schedule::{Gesture, Motion};
use crate::engine::session::{Halt, Observer, Port, Rig, Session, Supervisor};
use crate::error::{Error, Result};
use crate::host::recorder::Recorder;
use crate::host::{Failure, Host};
use crate::notice::{Level, Notice};
use crate::output::{Inputs, PendingFile, is_same_file, is_stream, with_tag};
use crate::panel::Panel;
use crate::render::gif::Film;
use crate::tester::client;
use crate::time::Time;

/// Where `run` stops a host that would go on for ever.
const USUAL_LIMIT: Time = Time::from_ms(10_000);
/// Ctrl-C is noticed within this much emulated time.
const CHECK_EVERY: Time = Time::from_ms(10);

pub struct Run<'a> {
    pub panel: Panel,
    pub host: Host,
    /// A speaker of the pin protocol that works the keys meanwhile, and says how far time goes.
    pub client: Option<Host>,
    /// Where the user asked the run to end.
    pub until: Option<Time>,
    pub gestures: &'a [Gesture],
    pub report: &'a ReportArgs,
}

struct Deadline {
    at: Time,
    is_stated: bool,
}

impl Supervisor for Deadline {
    fn permit(&mut self, rig: &mut Rig, wanted: Time) -> Result<Time, Halt> {
        self.stalled(rig)?;
        let now = rig.board.now();
        if now < self.at { Ok(wanted.max(now + CHECK_EVERY).min(self.at)) } else { Err(Halt) }
    }

    fn stalled(&mut self, _: &mut Rig) -> Result<(), Halt> {
        if terminal::is_given_up() { Err(Halt) } else { Ok(()) }
    }

    fn outlasts_host(&self) -> bool {
        self.is_stated
    }
}

impl Run<'_> {
    pub fn execute(self) -> Result<Status> {
        let Run { panel, mut host, client, until, gestures, report } = self;
        // Ctrl-C is how a server is meant to end, so it goes on to write its results.
        let peer = client.as_ref().unwrap_or(&host);
        let is_server = matches!(peer, Host::Listen(_));
        terminal::catch_interrupt(move || {
            if !is_server {
                terminal::exit_soon()
            }
        });
        let messages = if report.json || matches!(peer, Host::Stdio) { Stream::Err } else { Stream::Out };
        let console = Terminal::new(messages, host.inputs(&panel));
        console.memory().inputs.add(&report.expect_png, "the expected picture");
        check_outputs(report, &console.memory().inputs)?;
        let board = Board::new(Arc::clone(&panel.wiring), host.start(&report.any_host.options));
        // Files are opened first, so that a wrong path does not cost a whole run.
        let panel = Arc::new(panel);
        let pictures = Pictures::prepare(Arc::clone(&panel), report)?;
        let film = Rc::new(RefCell::new(Film::starting_at(Time::ZERO)));
        let mut observers = observers(report, messages, &board, &film)?;
        let key_log = Rc::new(RefCell::new(KeyLog::new(&board)));
        if report.keys || gestures.iter().any(|gesture| matches!(gesture.motion, Motion::Press(_))) {
            observers.push(Box::new(Rc::clone(&key_log)));
        }
        let mut follower = None;
        if let Some(client) = client {
            let Some(testbed) = tester::prepare(panel, host, &report.any_host.options, &console)? else {
                return Ok(Status::Interrupted);
            };
            host = testbed.host;
            let listener = if let Host::Listen(listener) = client { Some(listener) } else { None };
            let (supervisor, observer) =
                client::start(&board, listener, console.clone(), Arc::new(terminal::is_given_up))?;
            follower = Some(supervisor);
            observers.push(observer);
        }
        let has_client = follower.is_some();
        let mut rig = Rig::new(board, observers);
        for gesture in gestures {
            rig.schedule(gesture).map_err(|cause| Error::new(format_args!("{}: {cause}", gesture.flag())))?;
        }
        let may_never_end = matches!(host, Host::Script(_) | Host::Program(_)) && !has_client;
        let deadline = until.unwrap_or(if may_never_end { USUAL_LIMIT } else { Time::MAX });
        for gesture in gestures.iter().filter(|gesture| gesture.at >= deadline) {
            Stream::Err.tell(&Notice::note(format!("{gesture} comes after the run's end")));
        }
        let session = match follower {
            Some(mut follower) => {
                // A client that has left at once halts the host at its first wait.
                let _ = follower.take_turn(&mut rig);
                Session::shared(rig, follower, console.clone())
            }
            None => Session::shared(rig, Deadline { at: deadline, is_stated: until.is_some() }, console.clone()),
        };

        let progress = progress_bar(report);
        let mut diagnostics = Vec::new();
        let show_progress = |done, total| {
            progress.set_length(total);
            progress.set_position(done);
        };
        let outcome = host.run(&session, &show_progress, &mut diagnostics);
        progress.finish_and_clear();
        let mut session = session.borrow_mut();
        if outcome.is_ok() && until.is_none() {
            let end = session.board().now();
            for gesture in gestures.iter().filter(|gesture| (end..deadline).contains(&gesture.at)) {
                Stream::Err.tell(&Notice::note(format!("{gesture} comes after the host's end, at {end}")));
            }
        }
        let failure = match outcome {
            Err(Failure::Unusable(error)) => return Err(error),
            _ if terminal::interrupted() && !is_server => return Ok(Status::Interrupted),
            _ if terminal::unheard() => return Ok(Status::Success),
            Err(Failure::Failed(error)) => Some(error),
            Err(Failure::Halted) if may_never_end && until.is_none() => {
                Stream::Err.tell(&Notice::note(format!(
                    "the host was still running at {USUAL_LIMIT}, so the run stopped there; choose a time with --for"
                )));
                None
            }
            Ok(()) | Err(Failure::Halted) => {
                let _ = session.wait_until(if has_client { Time::MAX } else { until.unwrap_or_default() });
                None
            }
        };

        check_outputs(report, &console.memory().inputs)?;
        let recorded = session.rig.finish(failure.is_some());
        let board = session.board();
        diagnostics.extend(board.faults(true));
        diagnostics.extend(faults_of_keys(&key_log.borrow(), board, report));
        print_results(board, &key_log.borrow(), &diagnostics, report, messages);
        if let Some(error) = &failure {
            Stream::Err.tell_error(error);
        }
        let as_expected = pictures.save(board, film.replace(Film::starting_at(Time::ZERO)), failure.is_some())?;
        recorded?;
        let too_strict = report.strict && diagnostics.iter().any(|diagnostic| diagnostic.level == Level::Warning);
        Ok(if failure.is_some() || too_strict || !as_expected { Status::Failed } else { Status::Success })
    }
}

/// Unless `--keys` asks for them, they must not fail a run that is `--strict`.
fn faults_of_keys(log: &KeyLog, board: &Board, report: &ReportArgs) -> Vec<Notice> {
    let mut faults = log.faults(board, true);
    if !report.keys {
        faults.retain(|fault| !fault.has_code(SCAN_GAP));
        for fault in &mut faults {
            fault.level = Level::Note;
        }
    }
    faults
}

fn print_results(board: &Board, key_log: &KeyLog, diagnostics: &[Notice], report: &ReportArgs, messages: Stream) {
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

/// No output may replace an input, or another output.
fn check_outputs(report: &ReportArgs, inputs: &Inputs) -> Result<()> {
    let difference = report.expect_png.as_deref().map(|expected| with_tag(expected, "diff"));
    let outputs: Vec<&PathBuf> =
        [&report.png, &report.svg, &report.gif, &report.vcd, &difference].into_iter().flatten().collect();
    for (index, output) in outputs.iter().enumerate() {
        inputs.protect_from(output)?;
        if !is_stream(output) && outputs[..index].iter().any(|other| is_same_file(output, other)) {
            return Err(Error::in_file(output, "two results would go to this one file; choose another name"));
        }
    }
    Ok(())
}

fn observers(
    report: &ReportArgs,
    messages: Stream,
    board: &Board,
    film: &Rc<RefCell<Film>>,
) -> Result<Vec<Box<dyn Observer>>> {
    let mut observers: Vec<Box<dyn Observer>> = Vec::new();
    if report.log {
        observers.push(Box::new(Log::new(messages)));
    }
    if report.changes {
        observers.push(Box::new(Changes::new(messages, report.settle, board)));
    }
    if report.gif.is_some() {
        observers.push(Box::new(Rc::clone(film)));
    }
    if let Some(path) = &report.vcd {
        observers.push(Box::new(Recorder::new(PendingFile::create(path)?, board)?));
    }
    Ok(observers)
}

/// Drawn only on a terminal, and not among the lines of a log.
fn progress_bar(report: &ReportArgs) -> ProgressBar {
    let target = if report.log || report.changes { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
    let style = ProgressStyle::with_template("replaying {wide_bar} {percent}%, {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::with_draw_target(None, target).with_style(style)
}
