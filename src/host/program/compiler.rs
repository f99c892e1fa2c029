//! The system's C or C++ compiler, with a cache. No shell is involved, so any path is safe.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::shims::{cache, digest, prune};
use super::{as_argument, cannot_start};
use crate::engine::session::Session;
use crate::error::{Error, Result};
use crate::host::Failure;
use crate::host::conversation::TICK;

const MOST_MESSAGE_LINES: usize = 60;

pub struct Compiler {
    program: OsString,
    debian_package: &'static str,
    pub flags: Vec<OsString>,
    builds: PathBuf,
}

/// A built file, or what the compiler said.
pub type Built = std::result::Result<PathBuf, String>;

impl Compiler {
    /// The compiler that `variable` names, else `usual`.
    pub fn find(variable: &str, usual: &str, debian_package: &'static str) -> Result<Compiler> {
        let program = std::env::var_os(variable).filter(|name| !name.is_empty()).unwrap_or_else(|| usual.into());
        let compiler = Compiler { program, debian_package, flags: Vec::new(), builds: cache("builds")? };
        prune(&compiler.builds);
        let mut probe = compiler.command();
        probe.arg("--version").output().map_err(|cause| cannot_start(&probe, &cause, compiler.debian_package))?;
        Ok(compiler)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.stdin(Stdio::null());
        command
    }

    pub fn accepts(&self, flag: &str) -> bool {
        self.command()
            .args([flag, "-Werror", "-E", "-x", "c++", "-"])
            .output()
            .is_ok_and(|output| output.status.success())
    }

    /// Stores generated source where its content names it.
    pub fn store(&self, text: &str, extension: &str) -> Result<PathBuf> {
        let path = self.builds.join(format!("{}.{extension}", digest(text)));
        if !path.is_file() {
            crate::output::write_file(&path, text.as_bytes())?;
        }
        Ok(path)
    }

    /// Runs the compiler to make a file, which takes its name only when it is whole.
    fn make(
        &self,
        arguments: impl FnOnce(&mut Command, &Path),
        name: impl FnOnce(&Path) -> std::io::Result<PathBuf>,
    ) -> Built {
        let scratch = tempfile::tempdir_in(&self.builds).map_err(|cause| cause.to_string())?;
        let draft = scratch.path().join(format!("draft{}", std::env::consts::EXE_SUFFIX));
        let mut command = self.command();
        arguments(&mut command, &draft);
        let output = command.arg("-o").arg(&draft).output().map_err(|cause| cause.to_string())?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr)
                .lines()
                .take(MOST_MESSAGE_LINES)
                .collect::<Vec<_>>()
                .join("\n"));
        }
        name(&draft).and_then(|path| fs::rename(&draft, &path).map(|()| path)).map_err(|cause| cause.to_string())
    }

    /// An object is named after the flags and every file that went into it.
    fn compile(&self, source: &Path) -> Built {
        let key = digest((
            &self.program,
            &self.flags,
            std::env::current_dir().ok().filter(|_| self.is_relative(source)),
            source,
        ));
        let inputs_list = self.builds.join(format!("{key}.inputs"));
        let object = |rule: &str| {
            let contents: Vec<_> = prerequisites(rule).iter().map(|input| fs::read(input).ok()).collect();
            self.builds.join(format!("{key}-{}.o", digest(contents)))
        };
        if let Some(cached) =
            fs::read_to_string(&inputs_list).ok().map(|rule| object(&rule)).filter(|cached| cached.is_file())
        {
            return Ok(cached);
        }
        let is_c = crate::source::extension(source) == "c";
        self.make(
            |command, draft| {
                command
                    .args(self.flags.iter().filter(|flag| !is_c || !flag.to_string_lossy().starts_with("-std=gnu++")));
                command.args(["-MMD", "-MT", "object", "-MF"]).arg(draft.with_extension("d"));
                command.args(["-x", if is_c { "c" } else { "c++" }, "-c"]).arg(as_argument(source));
            },
            |draft| {
                let rule = String::from_utf8_lossy(&fs::read(draft.with_extension("d"))?).into_owned();
                fs::rename(draft.with_extension("d"), &inputs_list)?;
                Ok(object(&rule))
            },
        )
    }

    /// Whether the working folder matters to this build.
    fn is_relative(&self, source: &Path) -> bool {
        source.is_relative()
            || self.flags.iter().any(|flag| !flag.to_string_lossy().starts_with('-') && Path::new(flag).is_relative())
    }

    /// Compiles on every core, while the session stays responsive.
    pub fn compile_all(&self, sources: &[PathBuf], session: &mut Session) -> Result<Vec<Built>, Failure> {
        let (next, halted) = (AtomicUsize::new(0), AtomicBool::new(false));
        let (sender, results) = crossbeam_channel::bounded(sources.len());
        let mut built = Vec::new();
        std::thread::scope(|scope| {
            for sender in vec![sender; std::thread::available_parallelism().map_or(2, usize::from)] {
                let (next, halted) = (&next, &halted);
                scope.spawn(move || {
                    let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                    for index in indices.take_while(|&index| index < sources.len() && !halted.load(Ordering::Relaxed)) {
                        let _ = sender.send((index, self.compile(&sources[index])));
                    }
                });
            }
            while built.len() < sources.len() {
                built.extend(results.recv_timeout(TICK));
                session.stalled().inspect_err(|_| halted.store(true, Ordering::Relaxed))?;
            }
            built.sort_by_key(|result: &(usize, Built)| result.0);
            Ok(built.into_iter().map(|result| result.1).collect())
        })
    }

    pub fn link(&self, objects: &[&PathBuf], flags: &[OsString]) -> Built {
        let program = self.builds.join(format!("{}{}", digest((objects, flags)), std::env::consts::EXE_SUFFIX));
        if program.is_file() {
            return Ok(program);
        }
        self.make(
            |command, _| {
                command.args(objects).args(flags);
            },
            |_| Ok(program),
        )
    }
}

pub fn does_not_compile(path: &Path, messages: &str) -> Failure {
    Failure::Unusable(Error::in_file(path, format_args!("it does not compile:\n{messages}")))
}

/// The files on the right of a make rule.
fn prerequisites(rule: &str) -> Vec<String> {
    let listed = rule.split_once(": ").map_or("", |(_, listed)| listed);
    let plain =
        listed.replace("\\\r\n", " ").replace("\\\n", " ").replace("\\#", "#").replace("$$", "$").replace("\\ ", "\0");
    plain.split_ascii_whitespace().map(|name| name.replace('\0', " ")).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_the_escapes_of_a_make_rule() {
        let rule = "object: /a\\ b/main.cpp \\\n /lib/$$x\\#.h\n";
        assert_eq!(super::prerequisites(rule), ["/a b/main.cpp", "/lib/$x#.h"]);
    }
}
