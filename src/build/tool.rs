//! Running the user's own tools. No shell is involved, so any path is safe.

use std::ffi::{OsStr, OsString};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::engine::session::Session;
use crate::error::Error;
use crate::host::Failure;
use crate::host::conversation::TICK;

#[cfg(windows)]
const CREATE_NO_WINDOW: u32 = 0x0800_0000;

/// A path that no program can take for an option or a response file.
pub fn as_argument(path: &Path) -> OsString {
    if path.to_string_lossy().starts_with(['-', '@']) { Path::new(".").join(path).into() } else { path.into() }
}

/// Where a tool is on the `PATH`.
pub fn locate(name: &str) -> Option<PathBuf> {
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    std::env::split_paths(&std::env::var_os("PATH")?).map(|folder| folder.join(&file)).find(|path| path.is_file())
}

/// Every process is started by way of this.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    #[cfg_attr(not(windows), expect(unused_mut))]
    let mut command = Command::new(program);
    // After a double click vpanel has no console, and each tool would open one.
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(&mut command, CREATE_NO_WINDOW);
    command
}

/// What a host needs, and how to get it on each system.
#[derive(Clone, Copy)]
pub struct Package {
    debian: &'static str,
    windows: &'static str,
}

impl Package {
    pub const COMPILER: Package = Package {
        debian: "g++",
        windows: "Install MinGW-w64's g++, as MSYS2 has it, and put its `bin` folder on the PATH",
    };
    pub const PYTHON: Package =
        Package { debian: "python3", windows: "Install Python 3 from python.org, so that `py` or `python` starts it" };
    pub const AVR_COMPILER: Package =
        Package { debian: "gcc-avr avr-libc", windows: "Install avr-gcc, and put its `bin` folder on the PATH" };
    pub const SIMAVR: Package = Package {
        debian: "gcc libsimavr-dev",
        windows: "Install MinGW-w64's gcc with a simavr library that was built for it, and put its `bin` folder on the PATH",
    };

    pub fn advice(self) -> String {
        match cfg!(windows) {
            true => self.windows.to_owned(),
            false => format!("On Debian or Ubuntu, install it with: sudo apt install {}", self.debian),
        }
    }
}

/// Why a tool did not start, with how to install it.
pub fn cannot_start(command: &Command, cause: &std::io::Error, package: Package) -> Error {
    let name = command.get_program().to_string_lossy();
    match cause.kind() {
        std::io::ErrorKind::NotFound => Error::new(format_args!("`{name}` was not found. {}", package.advice())),
        _ => Error::new(format_args!("`{name}` cannot be started: {cause}")),
    }
}

/// The name by which Python 3 starts.
pub fn python() -> Result<&'static str, Error> {
    let names: &[&str] = if cfg!(windows) { &["python", "py", "python3"] } else { &["python3", "python"] };
    // Windows has a `python` that only points to its store, and elsewhere that may be Python 2.
    let works = |name: &str| {
        let probe = command(name).args(["-c", "import sys; sys.exit(sys.version_info < (3,))"]).output();
        probe.is_ok_and(|output| output.status.success())
    };
    let is_usable = |name: &&str| (cfg!(unix) && *name == "python3" && locate(name).is_some()) || works(name);
    let missing = || Error::new(format_args!("`{}` was not found. {}", names[0], Package::PYTHON.advice()));
    names.iter().copied().find(is_usable).ok_or_else(missing)
}

/// Runs a slow tool while the session stays responsive. If it fails, gives all that it said.
pub fn run(command: &mut Command, session: &mut Session) -> Result<Result<(), String>, Failure> {
    let name = command.get_program().to_string_lossy().into_owned();
    let broken = |cause: std::io::Error| Error::new(format_args!("`{name}` cannot be run: {cause}"));
    let mut log = tempfile::tempfile().map_err(broken)?;
    command.stdin(Stdio::null()).stdout(log.try_clone().map_err(broken)?).stderr(log.try_clone().map_err(broken)?);
    let mut child = command.env("LC_ALL", "C").spawn().map_err(broken)?;
    let status = loop {
        if let Some(status) = child.try_wait().map_err(broken)? {
            break status;
        }
        if let Err(halt) = session.stalled() {
            let _ = child.kill().and_then(|()| child.wait());
            return Err(halt.into());
        }
        std::thread::sleep(TICK);
    };
    let mut said = Vec::new();
    log.rewind().and_then(|()| log.read_to_end(&mut said)).map_err(broken)?;
    Ok(if status.success() { Ok(()) } else { Err(String::from_utf8_lossy(&said).into_owned()) })
}
