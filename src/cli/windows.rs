//! One program for both a terminal and a double click.
//!
//! It is a console program, so that a shell waits for it and gets its output and its status. From Windows 11 24H2 on,
//! the manifest keeps a double click from opening a console. Earlier versions open one, which is closed at once.

#![expect(unsafe_code, reason = "no kept crate wraps these two calls")]

use std::path::PathBuf;

use crate::error::Error;

#[link(name = "kernel32")]
unsafe extern "system" {
    safe fn FreeConsole() -> i32;
    fn GetConsoleProcessList(processes: *mut u32, room: u32) -> u32;
}

/// Closes the console if no other process, such as a shell, is on it.
pub fn leave_own_console() {
    let mut processes = [0; 2];
    // SAFETY: the call writes at most the two numbers that there is room for.
    if unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) } == 1 {
        FreeConsole();
    }
}

/// After a double click, what is printed is lost.
pub fn show_if_unheard(error: &Error) {
    let is_heard = winapi_util::file::typ(winapi_util::HandleRef::stderr()).is_ok_and(|kind| !kind.is_unknown());
    if !is_heard {
        let dialog = rfd::MessageDialog::new().set_title("vpanel").set_level(rfd::MessageLevel::Error);
        dialog.set_description(error.to_string()).show();
    }
}

/// PowerShell's `>` is a pipe too.
pub fn prints_to_pipe() -> bool {
    winapi_util::file::typ(winapi_util::HandleRef::stdout()).is_ok_and(|kind| kind.is_pipe())
}

/// The files that a name such as `*.ron` means, or else the name itself. Windows' shells leave that to the program.
pub fn matching_files(name: PathBuf) -> Vec<PathBuf> {
    let pattern = name.to_str().filter(|name| name.contains(['*', '?']));
    let found: Vec<PathBuf> =
        pattern.and_then(|pattern| glob::glob(pattern).ok()).into_iter().flatten().flatten().collect();
    if found.is_empty() { vec![name] } else { found }
}
