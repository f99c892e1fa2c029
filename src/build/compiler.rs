//! A C or C++ compiler, with a cache.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::SystemTime;

use super::cache::{self, digest};
use super::complaint::Complaint;
use super::files::is_assembly;
use super::tool::{self, Package, as_argument, cannot_start};
use crate::engine::session::{Halt, Session};
use crate::error::Result;
use crate::host::conversation::TICK;
use crate::source::extension;

/// What `link.c` needs.
pub const LINK_LIBRARIES: &[&str] = if cfg!(windows) { &["-pthread"] } else { &["-pthread", "-ldl"] };

pub struct Compiler {
    program: OsString,
    pub builds: PathBuf,
}

/// A source file, and how to compile it.
#[derive(Clone, Hash)]
pub struct Unit {
    pub source: PathBuf,
    pub flags: Vec<OsString>,
}

impl Unit {
    pub fn new(source: PathBuf, flags: &[OsString]) -> Unit {
        Unit { source, flags: flags.to_vec() }
    }
}

#[derive(Clone)]
pub struct Object {
    pub path: PathBuf,
    /// The source, and the headers that it really included.
    pub inputs: Vec<PathBuf>,
}

pub fn include_flags<'a>(folders: impl IntoIterator<Item = &'a PathBuf>) -> Vec<OsString> {
    folders.into_iter().flat_map(|folder| ["-I".into(), as_argument(folder)]).collect()
}

/// Changes with the content of any of these files. If one cannot be read, it may have changed, so this always does.
pub fn digest_of_files(files: &[PathBuf]) -> String {
    digest(files.iter().map(|file| fs::read(file).map_err(|_| SystemTime::now())).collect::<Vec<_>>())
}

impl Compiler {
    /// The compiler that `variable` names, else `usual`.
    pub fn find(variable: &str, usual: &str, package: Package) -> Result<Compiler> {
        let program = std::env::var_os(variable).filter(|name| !name.is_empty()).unwrap_or_else(|| usual.into());
        let compiler = Compiler { program, builds: cache::folder("builds")? };
        cache::prune(&compiler.builds);
        let mut probe = compiler.command();
        probe.arg("--version").output().map_err(|cause| cannot_start(&probe, &cause, package))?;
        Ok(compiler)
    }

    fn command(&self) -> Command {
        let mut command = tool::command(&self.program);
        // Its messages are read, so they must be in English.
        command.stdin(Stdio::null()).env("LC_ALL", "C");
        command
    }

    /// Starts a program that it has built.
    pub fn start(&self, program: &Path) -> Command {
        let mut command = tool::command(program);
        // Windows looks along the PATH for the compiler's libraries, which lie beside the compiler.
        if let Some(folder) = Path::new(&self.program).parent().filter(|folder| cfg!(windows) && folder.is_dir()) {
            let others = std::env::var_os("PATH").unwrap_or_default();
            let folders = [folder.to_owned()].into_iter().chain(std::env::split_paths(&others));
            command.envs(std::env::join_paths(folders).map(|path| ("PATH", path)));
        }
        command
    }

    pub fn accepts(&self, flag: &str) -> bool {
        self.command()
            .args([flag, "-Werror", "-E", "-x", "c++", "-"])
            .output()
            .is_ok_and(|output| output.status.success())
    }

    /// Stores generated source where its content names it.
    pub fn store(&self, text: &[u8], extension: &str) -> Result<PathBuf> {
        let path = self.builds.join(format!("{}.{extension}", digest(text)));
        if !path.is_file() {
            crate::output::write_file(&path, text)?;
        }
        Ok(path)
    }

    /// Runs the compiler to make a file, which takes its name only when it is whole.
    fn make(
        &self,
        arguments: impl FnOnce(&mut Command, &Path),
        name: impl FnOnce(&Path) -> std::io::Result<PathBuf>,
    ) -> Result<PathBuf, Complaint> {
        let complain = |cause: std::io::Error| Complaint(cause.to_string());
        let scratch = tempfile::tempdir_in(&self.builds).map_err(complain)?;
        let draft = scratch.path().join(format!("draft{}", std::env::consts::EXE_SUFFIX));
        let mut command = self.command();
        arguments(&mut command, &draft);
        let output = command.arg("-o").arg(&draft).output().map_err(complain)?;
        if !output.status.success() {
            return Err(Complaint(String::from_utf8_lossy(&output.stderr).into_owned()));
        }
        name(&draft).and_then(|path| fs::rename(&draft, &path).map(|()| path)).map_err(complain)
    }

    /// An object is named after the flags and every file that went into it.
    pub fn compile(&self, unit: &Unit) -> Result<Object, Complaint> {
        let is_relative = |flag: &OsString| !flag.to_string_lossy().starts_with('-') && Path::new(flag).is_relative();
        let folder_matters = unit.source.is_relative() || unit.flags.iter().any(is_relative);
        let key = digest((&self.program, unit, std::env::current_dir().ok().filter(|_| folder_matters)));
        let rule = self.builds.join(format!("{key}.inputs"));
        let object = |rule: &Path| {
            let inputs = prerequisites(&String::from_utf8_lossy(&fs::read(rule)?));
            Ok(Object { path: self.builds.join(format!("{key}-{}.o", digest_of_files(&inputs))), inputs })
        };
        if let Some(cached) = object(&rule).ok().filter(|cached| cached.path.is_file()) {
            return Ok(cached);
        }
        let language = match extension(&unit.source).as_str() {
            _ if is_assembly(&unit.source) => "assembler-with-cpp",
            "c" => "c",
            _ => "c++",
        };
        let suits = |flag: &&OsString| {
            let flag = flag.to_string_lossy();
            !flag.starts_with("-std=") || flag.contains("++") == (language == "c++")
        };
        let mut inputs = Vec::new();
        let path = self.make(
            |command, draft| {
                command.args(unit.flags.iter().filter(suits));
                command.args(["-MMD", "-MT", "object", "-MF"]).arg(draft.with_extension("d"));
                command.args(["-x", language, "-c"]).arg(as_argument(&unit.source));
            },
            |draft| {
                let made: std::io::Result<Object> = object(&draft.with_extension("d"));
                let made = made?;
                inputs = made.inputs;
                fs::rename(draft.with_extension("d"), &rule).map(|()| made.path)
            },
        )?;
        Ok(Object { path, inputs })
    }

    /// Compiles on every core, while the session stays responsive.
    pub fn compile_all(&self, units: &[Unit], session: &mut Session) -> Result<Vec<Result<Object, Complaint>>, Halt> {
        in_parallel(units, |unit| self.compile(unit), session)
    }

    pub fn link(&self, objects: &[Object], flags: &[OsString]) -> Result<PathBuf, Complaint> {
        let objects: Vec<&PathBuf> = objects.iter().map(|object| &object.path).collect();
        let program = self.builds.join(format!("{}{}", digest((&objects, flags)), std::env::consts::EXE_SUFFIX));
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

/// Does a job for each item, on every core, and gives the results in order.
pub fn in_parallel<T: Sync, R: Send>(
    items: &[T],
    job: impl Fn(&T) -> R + Sync,
    session: &mut Session,
) -> Result<Vec<R>, Halt> {
    let (next, halted) = (AtomicUsize::new(0), AtomicBool::new(false));
    let (sender, results) = crossbeam_channel::bounded(items.len());
    let mut done: Vec<(usize, R)> = Vec::new();
    std::thread::scope(|scope| {
        for sender in vec![sender; std::thread::available_parallelism().map_or(2, usize::from)] {
            let (next, halted, job) = (&next, &halted, &job);
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for index in indices.take_while(|&index| index < items.len() && !halted.load(Ordering::Relaxed)) {
                    let _ = sender.send((index, job(&items[index])));
                }
            });
        }
        while done.len() < items.len() {
            done.extend(results.recv_timeout(TICK));
            session.stalled().inspect_err(|_| halted.store(true, Ordering::Relaxed))?;
        }
        done.sort_by_key(|result| result.0);
        Ok(done.into_iter().map(|result| result.1).collect())
    })
}

/// The files on the right of a make rule.
pub fn prerequisites(rule: &str) -> Vec<PathBuf> {
    let listed = rule.split_once(": ").map_or("", |(_, listed)| listed);
    let plain = listed
        .replace("\\\r\n", " ")
        .replace("\\\n", " ")
        .replace("\\#", "#")
        .replace("\\:", ":")
        .replace("$$", "$")
        .replace("\\ ", "\0");
    plain.split_ascii_whitespace().map(|name| name.replace('\0', " ").into()).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_the_escapes_of_a_make_rule() {
        let rule = "object: /a\\ b/main.cpp \\\n /lib/$$x\\#.h\n";
        assert_eq!(super::prerequisites(rule), ["/a b/main.cpp", "/lib/$x#.h"].map(std::path::PathBuf::from));
        let rule = "object: C:\\My\\ Files\\a.c \\\r\n D\\:/b.h\r\n";
        assert_eq!(super::prerequisites(rule), [r"C:\My Files\a.c", "D:/b.h"].map(std::path::PathBuf::from));
    }
}
