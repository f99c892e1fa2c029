//! Standard output and error, and the two ways in which a user cuts a run short.

use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use clap::builder::styling::{AnsiColor, Style};

use crate::error::Error;
use crate::notice::{Audience, Level, Notice};

pub const INTERRUPTED_STATUS: u8 = 130;

const GRACE: std::time::Duration = std::time::Duration::from_secs(3);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);
static READER_LEFT: AtomicBool = AtomicBool::new(false);
static WRITE_FAILED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Out,
    Err,
}

impl Stream {
    pub fn tell(self, notice: &Notice) {
        self.line(&colored(notice));
    }

    /// With an empty line between its notices.
    pub fn tell_error(self, error: &Error) {
        let each: Vec<String> = error.notices().iter().map(colored).collect();
        self.line(&each.join("\n\n"));
    }

    pub fn tell_all(self, notices: &[Notice]) {
        for notice in notices {
            self.tell(notice);
        }
    }

    /// Prints exactly these bytes: a file's content, or JSON.
    pub fn raw(self, text: &str) {
        self.record(match self {
            Stream::Out => std::io::stdout().write_all(text.as_bytes()).and_then(|()| std::io::stdout().flush()),
            Stream::Err => std::io::stderr().write_all(text.as_bytes()),
        });
    }

    /// Prints lines for people. Colour is dropped off a terminal, and under NO_COLOR.
    pub fn line(self, text: &str) {
        let text = format!("{text}\n");
        self.record(match self {
            Stream::Out => anstream::stdout().write_all(text.as_bytes()),
            Stream::Err => anstream::stderr().write_all(text.as_bytes()),
        });
    }

    fn record(self, written: std::io::Result<()>) {
        let Err(cause) = written else { return };
        if cause.kind() == ErrorKind::BrokenPipe {
            READER_LEFT.store(true, Ordering::Relaxed);
        } else if self == Stream::Out {
            let had_failed = WRITE_FAILED.swap(true, Ordering::Relaxed);
            if !had_failed {
                Stream::Err.tell(&Notice::error(format!("standard output cannot be written: {cause}")));
            }
        }
    }
}

/// A notice's words, with its level in colour.
fn colored(notice: &Notice) -> String {
    let words = notice.words(Audience::Terminal);
    let color = match notice.level {
        Level::Error => AnsiColor::Red,
        Level::Warning => AnsiColor::Yellow,
        Level::Note | Level::Status => AnsiColor::Cyan,
    };
    let style = Style::new().bold().fg_color(Some(color.into()));
    match notice.level.word() {
        Some(level) => words.replacen(level, &format!("{style}{level}{style:#}"), 1),
        None => words,
    }
}

fn exit_interrupted() -> ! {
    crate::output::remove_drafts();
    std::process::exit(INTERRUPTED_STATUS.into())
}

/// Makes the first Ctrl-C a request to stop, which `wake` may hurry along. A second one exits at once.
pub fn catch_interrupt(wake: impl Fn() + Send + 'static) {
    // Without a handler, the signal still ends the program.
    let _ =
        ctrlc::set_handler(move || if INTERRUPTED.swap(true, Ordering::Relaxed) { exit_interrupted() } else { wake() });
}

/// Under `nohup` a hang-up is ignored, which [`catch_interrupt`] would undo. So it is blocked, for all threads to come.
#[cfg(unix)]
pub fn heed_nohup() {
    use std::io::IsTerminal;

    use nix::sys::signal::{SigSet, Signal};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    // Without /proc, the sign of `nohup` is that it has taken the terminal away.
    if mask.map_or(!std::io::stderr().is_terminal(), |ignored| ignored >> (Signal::SIGHUP as u32 - 1) & 1 == 1) {
        let _ = SigSet::from(Signal::SIGHUP).thread_block();
    }
}

/// Cuts short work that does not heed the request, such as drawing a huge picture.
pub fn exit_soon() {
    std::thread::spawn(|| {
        std::thread::sleep(GRACE);
        exit_interrupted()
    });
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

pub fn write_failed() -> bool {
    WRITE_FAILED.load(Ordering::Relaxed)
}

/// Whether work should end: the user has asked for that, or nobody would hear of its result.
pub fn is_given_up() -> bool {
    interrupted() || unheard()
}

/// Whether nobody gets what is printed any more, as after `| head`.
pub fn unheard() -> bool {
    READER_LEFT.load(Ordering::Relaxed) || write_failed()
}
