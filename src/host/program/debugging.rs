//! A program under a debugger, and where it was when it crashed or hung.

use std::io::IsTerminal;
use std::process::{Child, Command};

use super::ProgramOptions;
use crate::build::{Built, Runtime};
use crate::notice::{Notice, shell_quoted};

/// How many callers a crash names.
const MOST_CALLERS: usize = 3;
/// With nobody at a terminal, it is a script that attaches the debugger, or nothing will.
const UNATTENDED_WAIT_MS: i32 = 3000;
const ENDLESS_WAIT_MS: i32 = -1;

/// Tells the shim what the options ask of it. Says whether a debugger may stop the program.
pub fn prepare(command: &mut Command, built: &Built, options: &ProgramOptions) -> bool {
    if matches!(built.runtime, Runtime::Simavr { .. }) {
        let Some(port) = options.gdb_port else { return false };
        let file = built.symbols.as_ref().map(|symbols| shell_quoted(&symbols.file.display().to_string()));
        command.env("VPANEL_GDB_PORT", port.to_string()).env("VPANEL_GDB_FILE", file.unwrap_or_default());
        return true;
    }
    if options.is_debugged {
        let wait_ms = if std::io::stdin().is_terminal() { ENDLESS_WAIT_MS } else { UNATTENDED_WAIT_MS };
        command.env("VPANEL_DEBUG_WAIT_MS", wait_ms.to_string());
    }
    options.is_debugged
}

pub fn invitation(process: &Child) -> Notice {
    let id = process.id();
    Notice::note(format!("the program is process {id}; attach a debugger to it, as with: gdb -p {id}"))
}

/// Whether a debugger or a signal has stopped it. Only Linux tells.
pub fn is_stopped(process: &Child) -> bool {
    let status = std::fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap_or_default();
    status.lines().filter_map(|line| line.strip_prefix("State:")).any(|state| state.trim().starts_with(['t', 'T']))
}

/// Has a program say where it is, and end. Says whether it could be asked.
pub fn ask_for_place(process: &Child) -> bool {
    #[cfg(unix)]
    return i32::try_from(process.id())
        .is_ok_and(|id| nix::sys::signal::kill(nix::unistd::Pid::from_raw(id), nix::sys::signal::SIGPROF).is_ok());
    #[cfg(not(unix))]
    {
        let _ = process;
        false
    }
}

/// Such as " at keys.ino:3, in scan(), called from keys.ino:9, in loop()". Empty if no line is known.
pub fn place_of(addresses: &[u64], built: &Built) -> String {
    let frames = built.symbols.as_ref().map(|symbols| symbols.frames(addresses)).unwrap_or_default();
    let mut place = String::new();
    for frame in frames.iter().take(1 + MOST_CALLERS) {
        place += &if place.is_empty() { format!(" at {frame}") } else { format!(", called from {frame}") };
    }
    place
}
