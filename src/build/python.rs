//! Starts a Python program on the shim in `assets/hosts/python`.

use std::path::Path;

use super::built::{Built, Runtime};
use super::options::Options;
use super::toolchain::shims;
use super::toolchain::tool::{self, Package, as_argument};
use crate::error::{Error, Result};

pub fn prepare(path: &Path, options: &Options) -> Result<Built> {
    let mut command = tool::command(interpreter()?);
    command.arg("-B").arg(shims::unpack()?.join("python").join("vpanel_main.py"));
    command.args(options.libraries.iter().map(|library| as_argument(library)));
    command.arg("--").arg(as_argument(path)).args(&options.arguments);
    command.env("PYTHONIOENCODING", "utf-8:replace");
    // The order of a set of names would otherwise differ from run to run.
    command.env("PYTHONHASHSEED", "0");
    if cfg!(windows) {
        // A program for a board takes its files to be in UTF-8.
        command.env("PYTHONUTF8", "1");
    }
    Ok(Built { has_wrapping_clock: true, ..Built::new(command, Runtime::Native) })
}

/// The name by which Python 3 starts.
fn interpreter() -> Result<&'static str> {
    if cfg!(unix) && tool::locate("python3").is_some() {
        return Ok("python3");
    }
    let names: &[&str] = if cfg!(windows) { &["python", "py", "python3"] } else { &["python3", "python"] };
    let missing = || Error::new(format_args!("`{}` was not found. {}", names[0], Package::PYTHON.advice()));
    names.iter().copied().find(|name| is_python_3(name)).ok_or_else(missing)
}

/// Windows has a `python` that only points to its store, and elsewhere that may be Python 2.
fn is_python_3(name: &str) -> bool {
    let probe = tool::command(name).args(["-c", "import sys; sys.exit(sys.version_info < (3,))"]).output();
    probe.is_ok_and(|output| output.status.success())
}
