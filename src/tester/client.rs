//! A speaker of the pin protocol as the tester, while another host moves the pins.

use super::lockstep::{self, Follower, SharedLeader};
use super::record::{PrintedLines, Recorder};
use crate::engine::Board;
use crate::engine::console::Console;
use crate::engine::session::{Cancel, Halt, Observer, Port, Session};
use crate::error::{Error, Result};
use crate::host::conversation::{self, Responder};
use crate::host::listen::Listener;
use crate::host::protocol::{self, ERROR_PREFIX};
use crate::time::Time;

struct Client {
    leader: SharedLeader,
    recorder: Recorder,
    printed: PrintedLines,
}

impl Responder for Client {
    fn respond(&mut self, session: &mut Session, request: &str) -> Result<Option<String>, Halt> {
        match protocol::split_verb(request) {
            (verb @ ("set" | "pull"), _) => {
                Ok(Some(format!("{ERROR_PREFIX}`{verb}` is refused: the host has the pins")))
            }
            ("send", text) => {
                self.leader.borrow_mut().send_line(text, session.board().now());
                Ok(None)
            }
            ("printed", "") => {
                let record = self.recorder.lock();
                let lines: serde_json::Value = std::iter::from_fn(|| self.printed.next(&record)).collect();
                Ok(Some(lines.to_string()))
            }
            _ => protocol::respond(session, request),
        }
    }
}

/// Serves a port, or else standard input, on a new thread. Gives what the host's session needs to follow that.
pub fn start(
    board: &Board,
    listener: Option<Listener>,
    console: impl Console + Send + 'static,
    is_cancelled: Cancel,
) -> Result<(Follower, Box<dyn Observer>)> {
    let (leader, follower) = lockstep::pair(&is_cancelled);
    let recorder = Recorder::new(board, Time::ZERO);
    let observer = Box::new(recorder.clone());
    let board = board.clone();
    let serve = move || {
        let (leader, session) = leader.into_session(board, console);
        let mut client = Client { leader, recorder, printed: PrintedLines::default() };
        // A halt only says that the host has ended, which is for its own thread to tell.
        let _ = match listener {
            Some(listener) => listener.serve(&mut session.borrow_mut(), &mut client),
            None => conversation::serve_stdio(&mut session.borrow_mut(), &mut client),
        };
        client.leader.borrow_mut().leave();
    };
    std::thread::Builder::new().spawn(serve).map_err(Error::new)?;
    Ok((follower, observer))
}
