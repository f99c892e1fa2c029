//! A C or C++ compiler, with a cache.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::cache::{self, digest, digest_of_files};
use super::compile_error::CompileError;
use super::environment::{self, UsersFlags};
use super::parallel;
use super::tool::{self, Package, as_argument, cannot_start};
use crate::build::files::is_assembly;
use crate::build::report::{Cancelled, Reporter};
use crate::error::{Error, Result};
use crate::notice::phrase;
use crate::source::extension;

/// What `link.c` needs.
pub const LINK_LIBRARIES: &[&str] = if cfg!(windows) { &["-pthread"] } else { &["-pthread", "-ldl"] };

pub struct Compiler {
    /// The program, and its first arguments.
    words: Vec<OsString>,
    /// They come after vpanel's own, and so overrule them.
    users_flags: UsersFlags,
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

    /// As `-x` names it.
    fn language(&self) -> &'static str {
        if is_assembly(&self.source) {
            "assembler-with-cpp"
        } else if extension(&self.source) == "c" {
            "c"
        } else {
            "c++"
        }
    }

    fn has_relative_paths(&self) -> bool {
        let is_relative = |flag: &OsString| !flag.to_string_lossy().starts_with('-') && Path::new(flag).is_relative();
        self.source.is_relative() || self.flags.iter().any(is_relative)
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

impl Compiler {
    /// The compiler that `variable` names, else `usual`.
    pub fn find(variable: &str, usual: &str, package: Package) -> Result<Compiler> {
        let stated = environment::words(variable)?;
        let words = if stated.is_empty() { vec![usual.into()] } else { stated };
        let compiler = Compiler { words, users_flags: UsersFlags::default(), builds: cache::folder("builds")? };
        cache::prune(&compiler.builds);
        check_starts(&compiler.words, variable, package)?;
        Ok(compiler)
    }

    pub fn with_users_flags(&self, package: Package) -> Result<Compiler> {
        let users_flags = UsersFlags::read()?;
        if !users_flags.c_compiler.is_empty() {
            check_starts(&users_flags.c_compiler, "CC", package)?;
        }
        Ok(Compiler { words: self.words.clone(), users_flags, builds: self.builds.clone() })
    }

    /// The compiler for a language, and the user's flags for it.
    fn for_language(&self, language: &str) -> (&[OsString], &[OsString]) {
        let users = &self.users_flags;
        match language {
            "c++" => (&self.words, &users.cpp),
            _ if users.c_compiler.is_empty() => (&self.words, &users.c),
            _ => (&users.c_compiler, &users.c),
        }
    }

    /// The command that starts a program that it has built.
    pub fn command_for(&self, program: &Path) -> Command {
        let mut command = tool::command(program);
        // Windows looks along the PATH for the compiler's libraries, which lie beside the compiler.
        if cfg!(windows)
            && let Some(folder) = Path::new(&self.words[0]).parent()
            && folder.is_dir()
        {
            let others = std::env::var_os("PATH").unwrap_or_default();
            let folders = [folder.to_owned()].into_iter().chain(std::env::split_paths(&others));
            if let Ok(path) = std::env::join_paths(folders) {
                command.env("PATH", path);
            }
        }
        command
    }

    pub fn accepts(&self, flag: &str) -> bool {
        command(&self.words)
            .args([flag, "-Werror", "-E", "-x", "c++", "-"])
            .output()
            .is_ok_and(|output| output.status.success())
    }

    /// Stores generated source in a file that is named after its content.
    pub fn store(&self, text: &[u8], extension: &str) -> Result<PathBuf> {
        let path = self.builds.join(format!("{}.{extension}", digest(text)));
        if !path.is_file() {
            crate::output::write_file(&path, text)?;
        }
        Ok(path)
    }

    /// An object is named after the flags and every file that went into it.
    pub fn compile(&self, unit: &Unit) -> Result<Object, CompileError> {
        let (words, users_flags) = self.for_language(unit.language());
        // The user's flags may name a folder.
        let depends_on_folder = unit.has_relative_paths() || !users_flags.is_empty() || words.len() > 1;
        let working_folder = if depends_on_folder { std::env::current_dir().ok() } else { None };
        let key = digest((words, users_flags, unit, working_folder));
        let rule = self.builds.join(format!("{key}.inputs"));
        if let Ok(cached) = self.object_of(&key, &rule)
            && cached.path.is_file()
        {
            return Ok(cached);
        }

        let scratch = tempfile::tempdir_in(&self.builds)?;
        let draft = draft_in(scratch.path());
        let draft_rule = draft.with_extension("d");
        let mut command = command(words);
        command.args(unit.flags.iter().filter(|flag| suits_language(flag, unit.language()))).args(users_flags);
        command.args(["-MMD", "-MT", "object", "-MF"]).arg(&draft_rule);
        command.args(["-x", unit.language(), "-c"]).arg(as_argument(&unit.source));
        run(command, &draft)?;

        let object = self.object_of(&key, &draft_rule)?;
        fs::rename(&draft_rule, &rule)?;
        fs::rename(&draft, &object.path)?;
        Ok(object)
    }

    /// Where the object is, or would be, for the files that a make rule lists as they are now.
    fn object_of(&self, key: &str, rule: &Path) -> std::io::Result<Object> {
        let inputs = prerequisites(&String::from_utf8_lossy(&fs::read(rule)?));
        Ok(Object { path: self.builds.join(format!("{key}-{}.o", digest_of_files(&inputs))), inputs })
    }

    pub fn compile_all(
        &self,
        units: &[Unit],
        reporter: &mut dyn Reporter,
    ) -> Result<Vec<Result<Object, CompileError>>, Cancelled> {
        parallel::map(units, |unit| self.compile(unit), reporter)
    }

    pub fn link(&self, objects: &[Object], flags: &[OsString]) -> Result<PathBuf, CompileError> {
        let objects: Vec<&PathBuf> = objects.iter().map(|object| &object.path).collect();
        let key = digest((&self.words, &objects, flags, &self.users_flags.linker));
        let program = self.builds.join(format!("{key}{}", std::env::consts::EXE_SUFFIX));
        if program.is_file() {
            return Ok(program);
        }
        let scratch = tempfile::tempdir_in(&self.builds)?;
        let draft = draft_in(scratch.path());
        let mut command = command(&self.words);
        command.args(objects).args(flags).args(&self.users_flags.linker);
        run(command, &draft)?;
        fs::rename(&draft, &program)?;
        Ok(program)
    }
}

fn command(words: &[OsString]) -> Command {
    let mut command = tool::command(&words[0]);
    // Its messages are read, so they must be in English.
    command.args(&words[1..]).stdin(Stdio::null()).env("LC_ALL", "C");
    command
}

fn check_starts(words: &[OsString], variable: &str, package: Package) -> Result<()> {
    let mut probe = command(words);
    let Err(cause) = probe.arg("--version").output() else { return Ok(()) };
    let error = cannot_start(&probe, &cause, package);
    if environment::words(variable)?.is_empty() {
        return Err(error);
    }
    Err(Error::new(phrase!("{}\nThe variable {variable} names it.", error.reason())))
}

/// The compiler writes here first, so that a file in the cache is always whole.
fn draft_in(scratch: &Path) -> PathBuf {
    scratch.join(format!("draft{}", std::env::consts::EXE_SUFFIX))
}

fn run(mut command: Command, output_file: &Path) -> Result<(), CompileError> {
    let output = command.arg("-o").arg(output_file).output()?;
    if output.status.success() {
        Ok(())
    } else {
        Err(CompileError(String::from_utf8_lossy(&output.stderr).into_owned()))
    }
}

/// A `-std=` flag is either for C++ or for the other languages.
fn suits_language(flag: &OsStr, language: &str) -> bool {
    let flag = flag.to_string_lossy();
    let is_for_cpp = flag.contains("++");
    !flag.starts_with("-std=") || is_for_cpp == (language == "c++")
}

/// The files on the right of a make rule.
pub fn prerequisites(rule: &str) -> Vec<PathBuf> {
    let listed = rule.split_once(": ").map_or("", |(_, listed)| listed);
    // NUL stands for an escaped space until the names are split.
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
