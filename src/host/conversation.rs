//! Requests over a stream: lines in, answers out, without ever blocking the engine.

use std::borrow::Cow;
use std::io::{Read, Write};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use super::protocol::{ERROR_PREFIX, respond};
use crate::engine::session::{Halt, Port, Session};
use crate::protocol::Drive;

pub const MAX_LINE_BYTES: usize = 4096;
/// How often a silent peer lets the session attend to other things.
pub const TICK: Duration = Duration::from_millis(10);
const READ_BYTES: usize = 8192;
/// A peer that is this many reads ahead of the session has to wait.
const READS_AHEAD: usize = 16;
/// How long the last words of a stopped process are waited for.
const LAST_OUTPUT_WAIT: Duration = Duration::from_millis(500);

/// What comes from a peer, by way of a thread that may block.
pub enum Incoming {
    Bytes(Vec<u8>),
    /// A line that a host process wrote to standard error.
    Output(String),
    Closed,
}

pub fn channel() -> (Sender<Incoming>, Receiver<Incoming>) {
    crossbeam_channel::bounded(READS_AHEAD)
}

/// Forwards a stream until it, or the receiver, ends.
pub fn forward(mut stream: impl Read + Send + 'static, sender: Sender<Incoming>) {
    std::thread::spawn(move || {
        let mut buffer = [0; READ_BYTES];
        while let Ok(length @ 1..) = stream.read(&mut buffer) {
            if sender.send(Incoming::Bytes(buffer[..length].to_vec())).is_err() {
                return;
            }
        }
        let _ = sender.send(Incoming::Closed);
    });
}

/// What happened while [`Conversation::step`] waited.
#[derive(PartialEq)]
pub enum Step {
    Served,
    /// A host process wrote this to standard error.
    Printed(String),
    Silent,
    Closed,
}

/// Gives a peer's lines their meaning.
pub trait Responder {
    /// Carries out one request, and gives its answer if it has one.
    fn respond(&mut self, session: &mut Session, request: &str) -> Result<Option<String>, Halt>;

    /// The peer has left a port, and another may come.
    fn tidy_up(&mut self, _session: &mut Session) {}
}

/// A speaker of the pin protocol that is the host.
pub struct PinHost;

impl Responder for PinHost {
    fn respond(&mut self, session: &mut Session, request: &str) -> Result<Option<String>, Halt> {
        respond(session, request)
    }

    /// Lets every line float, the select lines first, so that the next host finds the bus idle.
    fn tidy_up(&mut self, session: &mut Session) {
        let _ = super::bus::deselect_all(&mut session.rig);
        for line in session.board().wiring().circuit.lines.keys() {
            session.set(line, Drive::Released);
        }
    }
}

/// One peer's requests and their answers.
pub struct Conversation<'a, W, R> {
    incoming: Receiver<Incoming>,
    out: W,
    /// The line so far, cut off one byte past the limit.
    line: Vec<u8>,
    answers: String,
    pub peer: &'a mut R,
    /// A web page can make a browser post lines to a port.
    pub hangs_up_on_http: bool,
}

impl<'a, W: Write, R: Responder> Conversation<'a, W, R> {
    pub fn new(incoming: Receiver<Incoming>, out: W, peer: &'a mut R) -> Conversation<'a, W, R> {
        Conversation { incoming, out, line: Vec::new(), answers: String::new(), peer, hangs_up_on_http: false }
    }

    /// Serves what the peer has sent, waiting a [`TICK`] at most.
    pub fn step(&mut self, session: &mut Session) -> Result<Step, Halt> {
        let step = match self.incoming.recv_timeout(TICK) {
            Ok(Incoming::Bytes(bytes)) => self.serve(session, &bytes),
            Ok(Incoming::Output(line)) => Ok(Step::Printed(line)),
            Err(RecvTimeoutError::Timeout) => Ok(Step::Silent),
            Ok(Incoming::Closed) | Err(RecvTimeoutError::Disconnected) => {
                self.serve(session, b"\n").map(|_| Step::Closed)
            }
        };
        if self.send_answers().is_err() {
            return step.map(|_| Step::Closed);
        }
        session.stalled()?;
        step
    }

    fn send_answers(&mut self) -> std::io::Result<()> {
        let answers = std::mem::take(&mut self.answers);
        if answers.is_empty() {
            return Ok(());
        }
        self.out.write_all(answers.as_bytes())?;
        self.out.flush()
    }

    fn serve(&mut self, session: &mut Session, bytes: &[u8]) -> Result<Step, Halt> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            let complete = piece.ends_with(b"\n");
            let piece = piece.strip_suffix(b"\n").unwrap_or(piece);
            let was_over = self.line.len() > MAX_LINE_BYTES;
            self.line.extend(piece.iter().take(MAX_LINE_BYTES + 1 - self.line.len()));
            let over = self.line.len() > MAX_LINE_BYTES;
            if (complete || over) && self.hangs_up_on_http && looks_like_http(&self.line) {
                return Ok(Step::Closed);
            }
            if over && !was_over {
                self.answers += &format!("{ERROR_PREFIX}the line is over the limit of {MAX_LINE_BYTES} bytes\n");
            } else if complete && !over {
                // The strict check is much the quicker.
                let line = match std::str::from_utf8(&self.line) {
                    Ok(line) => Cow::Borrowed(line),
                    Err(_) => String::from_utf8_lossy(&self.line),
                };
                if let Some(answer) = self.peer.respond(session, &line)? {
                    self.answers.push_str(&answer);
                    self.answers.push('\n');
                }
            }
            if complete {
                self.line.clear();
            }
        }
        Ok(Step::Served)
    }

    /// What a host process printed before it was stopped.
    pub fn remaining_output(&self) -> impl Iterator<Item = String> {
        let deadline = Instant::now() + LAST_OUTPUT_WAIT;
        std::iter::from_fn(move || {
            // What is already waiting would be received even after the deadline.
            while Instant::now() < deadline {
                if let Incoming::Output(line) = self.incoming.recv_deadline(deadline).ok()? {
                    return Some(line);
                }
            }
            None
        })
    }
}

fn looks_like_http(line: &[u8]) -> bool {
    let mut words = line.trim_ascii().split(|&byte| byte == b' ');
    let method = words.next().unwrap_or_default();
    let target = words.next().unwrap_or_default();
    let upper_case = !method.is_empty() && method.iter().all(u8::is_ascii_uppercase);
    (upper_case && target.starts_with(b"/"))
        || words.any(|word| word.starts_with(b"HTTP/"))
        || method.eq_ignore_ascii_case(b"host:")
}

/// Serves standard input until it ends.
pub fn serve_stdio(session: &mut Session, peer: &mut impl Responder) -> Result<(), Halt> {
    let (sender, incoming) = channel();
    forward(std::io::stdin(), sender);
    let mut conversation = Conversation::new(incoming, std::io::stdout(), peer);
    while conversation.step(session)? != Step::Closed {}
    Ok(())
}
