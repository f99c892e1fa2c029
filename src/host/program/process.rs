//! A host process: its requests, its printing, and its end.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use crossbeam_channel::Sender;

use super::pins::{Action, Harness};
use super::request::{Reading, Request, forecast_answer};
use super::serial::SerialInput;
use crate::build::tool::{Package, cannot_start};
use crate::engine::session::{Halt, Port, Session};
use crate::error::Error;
use crate::host::Failure;
use crate::host::conversation::{self, Conversation, Incoming, Responder, Step, TICK};
use crate::notice::Notice;

/// A host that neither moves a pin nor lets time pass for this long, by the wall clock, has hung.
const HUNG_AFTER_SECONDS: u32 = 5;
const LONGEST_PRINTED_LINE: u64 = 4096;
/// The exit status with which a shim says that its input cannot be used.
const UNUSABLE: i32 = 86;

/// Killed when dropped. If vpanel itself is killed, the shims notice and exit.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// vpanel's end of the conversation with a shim.
pub struct Shim {
    harness: Harness,
    serial: SerialInput,
    refusal: Option<String>,
    /// What to add if the program crashes.
    advice: &'static str,
}

impl Shim {
    pub fn new(harness: Harness, serial: SerialInput, advice: &'static str) -> Shim {
        Shim { harness, serial, refusal: None, advice }
    }
}

impl Responder for Shim {
    fn respond(&mut self, session: &mut Session, line: &str) -> Result<Option<String>, Halt> {
        let harness = &mut self.harness;
        let action = match Request::parse(line) {
            Some(Request::Wait(span)) => Some(Action::Wait(span)),
            Some(Request::Set(pin, drive)) => harness.hookup.index(pin).map(|pin| Action::Set(pin, drive)),
            Some(Request::Print(text)) => Some(Action::Print(text.to_owned())),
            Some(Request::Note(text)) => Some(Action::Remark(text.to_owned())),
            Some(Request::Read { pin, is_aimed }) => {
                let reading = harness.hookup.index(pin).map(|pin| harness.read(session, pin, is_aimed)).transpose()?;
                return Ok(Some(reading.unwrap_or(Reading::Loose).answer().to_owned()));
            }
            Some(Request::Forecast { clock, pin }) => {
                let pins = harness.hookup.index(clock).zip(harness.hookup.index(pin));
                let forecast = pins.and_then(|(clock, pin)| harness.forecast(session.board(), clock, pin));
                return Ok(Some(forecast.map(forecast_answer).unwrap_or_default()));
            }
            Some(Request::Got(pin)) => {
                harness.hookup.index(pin).map(|pin| harness.read(session, pin, true)).transpose()?;
                None
            }
            Some(Request::Matters(pin)) => {
                let matters = harness.hookup.index(pin).is_some_and(|pin| harness.cares_about(pin));
                return Ok(Some(u8::from(matters).to_string()));
            }
            Some(Request::Input) => return Ok(Some(self.serial.answer(session, harness.clock()))),
            Some(Request::Sync) => return harness.catch_up(session).map(|()| Some(String::new())),
            Some(Request::Uses(path)) => {
                session.console.depends_on(&[path.into()]);
                None
            }
            Some(Request::Refuse(cause)) => {
                self.refusal = Some(cause.to_owned());
                None
            }
            None => None,
        };
        action.map_or(Ok(()), |action| harness.take(session, action)).map(|()| None)
    }
}

/// Runs the program at `path` until it ends or the session halts. `found` gets what is wrong with its pins.
pub fn run(
    mut command: Command,
    shim: Shim,
    path: &Path,
    session: &mut Session,
    found: &mut Vec<Notice>,
) -> Result<(), Failure> {
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut process =
        Process(spawned.map_err(|cause| Failure::Unusable(cannot_start(&command, &cause, Package::PYTHON)))?);
    let (Some(answers), Some(requests), Some(printing)) =
        (process.0.stdin.take(), process.0.stdout.take(), process.0.stderr.take())
    else {
        return Err(Failure::Failed(Error::in_file(path, "the host's pipes cannot be opened")));
    };
    let (sender, incoming) = conversation::channel();
    forward_printing(printing, sender.clone());
    conversation::forward(requests, sender);

    let mut conversation = Conversation::new(incoming, answers, shim);
    let outcome = converse(&mut conversation, &mut process, path, session);
    drop(process);
    // A fault that comes after the run's end is none.
    let outcome = match outcome {
        Err(Failure::Halted) => outcome,
        _ => conversation.peer.harness.catch_up(session).map_err(Failure::from).and(outcome),
    };
    conversation.remaining_output().for_each(|line| session.console.print(&line));
    let Shim { harness, serial, .. } = &mut conversation.peer;
    found.extend(harness.verdict(session, matches!(outcome, Err(Failure::Failed(_) | Failure::Unusable(_)))));
    session.console.diagnose(&[]);
    if let Some(remark) = serial.unread(harness.played()) {
        session.remark(&remark);
    }
    outcome
}

fn converse(
    conversation: &mut Conversation<impl Write, Shim>,
    process: &mut Process,
    path: &Path,
    session: &mut Session,
) -> Result<(), Failure> {
    let failed = |cause: String| Err(Failure::Failed(Error::in_file(path, cause)));
    let (mut silence, mut closed) = (0, false);
    loop {
        match conversation.step(session)? {
            Step::Served => silence = 0,
            Step::Printed(line) => {
                silence = 0;
                conversation.peer.harness.take(session, Action::Print(line))?;
            }
            Step::Silent => silence += 1,
            Step::Closed => {
                std::thread::sleep(TICK);
                (silence, closed) = (silence + 1, true);
            }
        }
        // Its requests may still be queued when it exits, so the end of the pipe comes first.
        match closed.then(|| process.0.try_wait().ok().flatten()).flatten() {
            Some(status) if status.success() => return Ok(()),
            Some(status) if status.code() == Some(UNUSABLE) => {
                let cause = conversation.peer.refusal.as_deref().unwrap_or("the host cannot be started");
                return Err(Failure::Unusable(Error::in_file(path, cause)));
            }
            Some(status) if status.code().is_some_and(|code| code > 1) => {
                return failed(format!("the host ended with a failure ({status})"));
            }
            Some(status) => return failed(format!("the host crashed ({status}){}", conversation.peer.advice)),
            None if (TICK * silence).as_secs() >= HUNG_AFTER_SECONDS.into() => {
                return failed(format!(
                    "the host hung: for {HUNG_AFTER_SECONDS} s it moved no pin and let no time pass, so it was stopped"
                ));
            }
            None => {}
        }
    }
}

fn forward_printing(stream: impl Read + Send + 'static, sender: Sender<Incoming>) {
    std::thread::spawn(move || {
        let (mut reader, mut line) = (BufReader::new(stream), Vec::new());
        while let Ok(1..) = (&mut reader).take(LONGEST_PRINTED_LINE).read_until(b'\n', &mut line) {
            let text = String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n']).to_owned();
            line.clear();
            if sender.send(Incoming::Output(text)).is_err() {
                return;
            }
        }
    });
}
