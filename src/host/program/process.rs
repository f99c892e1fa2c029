//! A host process: its requests, its printing, and its end.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use crossbeam_channel::Sender;

use super::{Program, cannot_start};
use crate::engine::session::Session;
use crate::error::Error;
use crate::host::Failure;
use crate::host::conversation::{self, Conversation, Incoming, Peer, Step, TICK};

/// A host that neither moves a pin nor lets time pass for this long, by the wall clock, has hung.
const HUNG_AFTER_SECONDS: u32 = 5;
const LONGEST_PRINTED_LINE: u64 = 4096;

/// Killed when dropped. If vpanel itself is killed, the shims notice and exit.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub fn run(mut command: Command, program: &Program, session: &mut Session) -> Result<(), Failure> {
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut process = Process(spawned.map_err(|cause| Failure::Unusable(cannot_start(&command, &cause, "python3")))?);
    let failed = |cause: &str| Failure::Failed(Error::in_file(&program.path, cause));
    let (Some(answers), Some(requests), Some(printing)) =
        (process.0.stdin.take(), process.0.stdout.take(), process.0.stderr.take())
    else {
        return Err(failed("the host's pipes cannot be opened"));
    };
    let (sender, incoming) = conversation::channel();
    forward_printing(printing, sender.clone());
    conversation::forward(requests, sender);

    let mut conversation = Conversation::new(incoming, answers, Peer::Shim);
    let (mut silence, mut closed) = (0, false);
    let result = loop {
        match conversation.step(session) {
            Err(halt) => break Err(halt.into()),
            Ok(Step::Served) => silence = 0,
            Ok(Step::Silent) => silence += 1,
            Ok(Step::Closed) => {
                std::thread::sleep(TICK);
                (silence, closed) = (silence + 1, true);
            }
        }
        // Its requests may still be queued when it exits, so the end of the pipe comes first.
        match closed.then(|| process.0.try_wait().ok().flatten()).flatten() {
            Some(status) if status.success() => break Ok(()),
            Some(status) if status.code() == Some(UNUSABLE) => {
                break Err(Failure::Unusable(Error::in_file(&program.path, "the host cannot be started")));
            }
            Some(status) => break Err(failed(&format!("the host crashed ({status})"))),
            None if (TICK * silence).as_secs() >= HUNG_AFTER_SECONDS.into() => {
                break Err(failed(&format!(
                    "the host hung: for {HUNG_AFTER_SECONDS} s it moved no pin and let no time pass, so it was stopped"
                )));
            }
            None => {}
        }
    };
    drop(process);
    conversation.remaining_output().for_each(|line| session.print(&line));
    result
}

/// The exit status with which a shim says that its input cannot be used.
const UNUSABLE: i32 = 86;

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
