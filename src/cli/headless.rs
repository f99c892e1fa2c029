//! `run`, `replay` and `serve`: a host against a panel with no window, then the report.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::args::ReportArgs;
use super::console::Terminal;
use super::observers::{Changes, Log};
use super::pictures::Pictures;
use super::terminal::{self, Stream};
use super::tester;
use super::{Status, results};
use crate::engine::Board;
use crate::engine::key_log::KeyLog;
use crate::engine::schedule::{Gesture, Motion};
use crate::engine::session::{Deadline, Observer, Port, Rig, Session, SharedSession};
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

pub struct Run<'a> {
    pub panel: Arc<Panel>,
    pub host: Host,
    /// A speaker of the pin protocol that works the keys meanwhile, and says how far time goes.
    pub client: Option<Host>,
    /// Where the user asked the run to end.
    pub until: Option<Time>,
    pub gestures: &'a [Gesture],
    pub report: &'a ReportArgs,
}

impl Run<'_> {
    pub fn execute(mut self) -> Result<Status> {
        let report = self.report;
        let peer = self.client.as_ref().unwrap_or(&self.host);
        let messages = if report.json || matches!(peer, Host::Stdio) { Stream::Err } else { Stream::Out };
        // Ctrl-C is how a server is meant to end, so it goes on to write its results.
        let is_server = matches!(peer, Host::Listen(_));
        terminal::catch_interrupt(move || {
            if !is_server {
                terminal::exit_soon()
            }
        });
        let console = Terminal::new(messages, self.host.inputs(&self.panel));
        console.memory().inputs.add(&report.expect_png, "the expected picture");
        check_outputs(report, &console.memory().inputs)?;

        let board = Board::new(Arc::clone(&self.panel.wiring), self.host.start(&report.any_host.options));
        // Files are opened first, so that a wrong path does not cost a whole run.
        let pictures = Pictures::prepare(Arc::clone(&self.panel), report)?;
        let film = Rc::new(RefCell::new(Film::starting_at(Time::ZERO)));
        let mut observers = observers(report, messages, &board, &film)?;
        let key_log = Rc::new(RefCell::new(KeyLog::new(&board)));
        if report.keys || self.gestures.iter().any(|gesture| matches!(gesture.motion, Motion::Press(_))) {
            observers.push(Box::new(Rc::clone(&key_log)));
        }
        let session = if self.client.is_some() {
            self.session_with_client(board, observers, &console)?
        } else {
            Some(self.session_with_deadline(Rig::new(board, observers), &console)?)
        };
        let Some(session) = session else { return Ok(Status::Interrupted) };

        let mut diagnostics = Vec::new();
        let outcome = self.run_host(&session, &mut diagnostics);
        let mut session = session.borrow_mut();
        let failure = match outcome {
            Err(Failure::Unusable(error)) => return Err(error),
            _ if terminal::interrupted() && !is_server => return Ok(Status::Interrupted),
            _ if terminal::unheard() => return Ok(Status::Success),
            Err(Failure::Failed(error)) => Some(error),
            Ok(()) | Err(Failure::Halted) => {
                self.run_on(&mut session, outcome.is_ok());
                None
            }
        };

        check_outputs(report, &console.memory().inputs)?;
        let recorded = session.rig.finish(failure.is_some());
        let board = session.board();
        diagnostics.extend(board.faults(true));
        diagnostics.extend(results::faults_of_keys(&key_log.borrow(), board, report));
        results::print(board, &key_log.borrow(), &diagnostics, report, messages);
        if let Some(error) = &failure {
            Stream::Err.tell_error(error);
        }
        let as_expected = pictures.save(board, film.replace(Film::starting_at(Time::ZERO)), failure.is_some())?;
        recorded?;
        let too_strict = report.strict && diagnostics.iter().any(|diagnostic| diagnostic.level == Level::Warning);
        Ok(if failure.is_some() || too_strict || !as_expected { Status::Failed } else { Status::Success })
    }

    fn may_never_end(&self) -> bool {
        matches!(self.host, Host::Script(_) | Host::Program(_))
    }

    fn deadline(&self) -> Time {
        self.until.unwrap_or(if self.may_never_end() { USUAL_LIMIT } else { Time::MAX })
    }

    fn session_with_deadline(&self, mut rig: Rig, console: &Terminal) -> Result<SharedSession> {
        for gesture in self.gestures {
            rig.schedule(gesture).map_err(|cause| Error::new(format_args!("{}: {cause}", gesture.flag())))?;
        }
        for gesture in self.gestures.iter().filter(|gesture| gesture.at >= self.deadline()) {
            Stream::Err.tell(&Notice::note(format!("{gesture} comes after the run's end")));
        }
        let is_cancelled = Arc::new(terminal::is_given_up);
        let deadline = Deadline { at: self.deadline(), is_cancelled, outlasts_host: self.until.is_some() };
        Ok(Session::shared(rig, deadline, console.clone()))
    }

    /// Nothing if the user has given up.
    fn session_with_client(
        &mut self,
        board: Board,
        mut observers: Vec<Box<dyn Observer>>,
        console: &Terminal,
    ) -> Result<Option<SharedSession>> {
        let testbed =
            tester::prepare(Arc::clone(&self.panel), self.host.clone(), &self.report.any_host.options, console)?;
        let Some(testbed) = testbed else { return Ok(None) };
        self.host = testbed.host;
        let listener = if let Some(Host::Listen(listener)) = &self.client { Some(listener.clone()) } else { None };
        let (mut follower, observer) =
            client::start(&board, listener, console.clone(), Arc::new(terminal::is_given_up))?;
        observers.push(observer);
        let mut rig = Rig::new(board, observers);
        // A client that has left at once halts the host at its first wait.
        let _ = follower.take_turn(&mut rig);
        Ok(Some(Session::shared(rig, follower, console.clone())))
    }

    fn run_host(&self, session: &SharedSession, diagnostics: &mut Vec<Notice>) -> Result<(), Failure> {
        let progress = progress_bar(self.report);
        let show_progress = |done, total| {
            progress.set_length(total);
            progress.set_position(done);
        };
        let outcome = self.host.run(session, &show_progress, diagnostics);
        progress.finish_and_clear();
        outcome
    }

    /// Lets time go on for as long as was asked for, or else says what the run's end has cut off.
    fn run_on(&self, session: &mut Session, has_host_ended: bool) {
        if let Some(until) = self.until.or(self.client.as_ref().map(|_| Time::MAX)) {
            let _ = session.wait_until(until);
        } else if has_host_ended {
            let end = session.board().now();
            for gesture in self.gestures.iter().filter(|gesture| (end..self.deadline()).contains(&gesture.at)) {
                Stream::Err.tell(&Notice::note(format!("{gesture} comes after the host's end, at {end}")));
            }
        } else if self.may_never_end() {
            Stream::Err.tell(&Notice::note(format!(
                "the host was still running at {USUAL_LIMIT}, so the run stopped there; choose a time with --for"
            )));
        }
    }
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
