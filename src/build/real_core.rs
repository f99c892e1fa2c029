//! Builds a sketch with the real Arduino AVR core, by way of the user's own builder.
//!
//! The builder is given a stage: a sketch folder as it expects one, which stands for the user's files.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::Attempt;
use super::cache::{self, digest};
use super::compiler::{digest_of_files, include_flags, prerequisites};
use super::complaint::Complaint;
use super::files::{DEEPEST_FOLDER, entries, files_in, in_include, name_of, real};
use super::libraries::{Library, Origin};
use super::progmem;
use super::shelf::Preference;
use super::sketch::Sketch;
use super::tool;
use crate::engine::session::Session;
use crate::error::{Error, Result};
use crate::host::Failure;
use crate::host::program::Launch;
use crate::host::program::firmware::{self, Target};
use crate::host::program::options::AvrBoard;
use crate::output::write_file;
use crate::source::extension;

const DEBIAN_HARDWARE: &str = "/usr/share/arduino/hardware";
const DEBIAN_TOOLS: &str = "/usr/share/arduino-builder";
/// Debian's avr-gcc lacks a constant that the core's `String` uses.
const DEBIAN_FLAG: &str = "-DDECIMAL_DIG=9";
const OLD_HEADERS: [&str; 3] = ["WProgram.h", "WConstants.h", "wiring.h"];
/// The fields without which `arduino-builder` refuses a library.
const PROPERTIES: &str =
    "version=1.0.0\nauthor=-\nmaintainer=-\nsentence=-\nparagraph=-\ncategory=Other\nurl=-\narchitectures=*\n";
const INSTALL: &str = "building for an AVR board needs Arduino's tools. Install arduino-cli with its arduino:avr core";
const INSTALL_ON_DEBIAN: &str =
    ", or on Debian or Ubuntu: sudo apt install arduino-builder arduino-core-avr libsimavr-dev";

#[derive(Clone, Hash)]
enum Builder {
    Cli(PathBuf),
    Debian(PathBuf),
}

/// Those at hand, the preferred first.
fn builders() -> Vec<Builder> {
    let has_debian_core = Path::new(DEBIAN_HARDWARE).join("arduino/avr/boards.txt").is_file();
    let debian = tool::locate("arduino-builder").filter(|_| has_debian_core).map(Builder::Debian);
    tool::locate("arduino-cli").map(Builder::Cli).into_iter().chain(debian).collect()
}

/// Fails with what to install, if anything. A missing simavr should not wait for the build.
pub fn check_tools(session: &mut Session) -> Result<(), Failure> {
    if builders().is_empty() {
        return Err(Error::new(INSTALL.to_owned() + if cfg!(windows) { "" } else { INSTALL_ON_DEBIAN }).into());
    }
    firmware::runner(session).map(drop)
}

/// A file of the staged sketch.
#[derive(Hash)]
struct Staged {
    name: String,
    text: String,
    /// The user's file that it stands for.
    original: String,
}

/// All that goes into a build.
struct Plan<'a> {
    board: AvrBoard,
    clock_hz: u32,
    files: Vec<Staged>,
    libraries: Vec<&'a Library>,
    defines: Vec<OsString>,
    includes: Vec<OsString>,
}

pub fn attempt(sketch: &Sketch<'_>, board: AvrBoard, session: &mut Session) -> Result<Attempt, Failure> {
    let (builders, options) = (builders(), sketch.project.options);
    check_tools(session)?;
    let builds = cache::folder("builds")?;
    let (mut survey, shelf) = sketch.survey("avr", Preference::Own);
    session.console.depends_on(&survey.files);
    OLD_HEADERS.iter().for_each(|name| survey.alias(name, "<Arduino.h>".to_owned()));
    let own_folders =
        sketch.project.include_folders().into_iter().filter(|folder| folder.is_dir()).map(|folder| real(&folder));
    let stated_hz = options.clock_hz.or_else(|| sketch.project.platformio.as_ref()?.clock_hz());
    let mut plan = Plan {
        board,
        clock_hz: stated_hz.unwrap_or(AvrBoard::CLOCK_HZ),
        files: staged_files(sketch),
        libraries: shelf.at_hand().into_iter().filter(|library| library.origin != Origin::BuiltIn).collect(),
        defines: [DEBIAN_FLAG.into()].into_iter().chain(sketch.project.flags()).collect(),
        includes: include_flags(&own_folders.chain([survey.store_aliases(&builds)?]).collect::<Vec<_>>()),
    };
    let mut built = plan.build(&builders, &builds, session)?;
    if built.as_ref().is_err_and(progmem::is_the_cause) {
        plan.defines.extend(progmem::lenient_flags());
        built = plan.build(&builders, &builds, session)?.inspect(|_| session.remark(progmem::REMARK));
    }
    let image = match built {
        Ok(image) => image,
        Err(complaint) => return Ok(Err(complaint)),
    };
    shelf.contests.iter().for_each(|contest| session.remark(&contest.1));
    let target = Target { mcu: board.mcu().to_owned(), clock_hz: plan.clock_hz, board: Some(board) };
    let advice = ". A pin number that the board lacks can cause that";
    Ok(Ok(Launch { advice, words: sketch.own_words(&survey), ..firmware::launch(&image, &target, options, session)? }))
}

/// Tabs are copied, for the builder to join. Other sources are included from where they are.
fn staged_files(sketch: &Sketch<'_>) -> Vec<Staged> {
    let tab_name = |index: usize| if index == 0 { "sketch.ino".to_owned() } else { format!("tab{index:04}.ino") };
    let mut files = Vec::new();
    for (index, tab) in sketch.tabs.iter().enumerate() {
        files.push(Staged { name: tab_name(index), text: tab.text.clone(), original: tab.name.clone() });
    }
    if files.is_empty() {
        let original = sketch.project.entry.display().to_string();
        files.push(Staged { name: tab_name(0), text: String::new(), original });
    }
    for (index, source) in sketch.sources.iter().enumerate() {
        let kind = match extension(source).as_str() {
            "c" => "c",
            "s" => "S",
            _ => "cpp",
        };
        let text = format!("#include \"{}\"\n", in_include(source));
        files.push(Staged { name: format!("source{index}.{kind}"), text, original: source.display().to_string() });
    }
    files
}

impl Plan<'_> {
    /// Differs whenever the build would, as long as no file is edited.
    fn key(&self, builders: &[Builder]) -> String {
        let library_files = self.libraries.iter().flat_map(|library| [vec![library.root.clone()], library.sources()]);
        let library_files: Vec<PathBuf> = library_files.flatten().map(|file| real(&file)).collect();
        let board = (self.board.qualified_name(), self.clock_hz);
        digest((builders, board, &self.files, library_files, &self.defines, &self.includes))
    }

    /// The firmware, from the cache if no file that went into it has changed.
    fn build(
        &self,
        builders: &[Builder],
        builds: &Path,
        session: &mut Session,
    ) -> Result<Result<PathBuf, Complaint>, Failure> {
        let key = self.key(builders);
        let list = builds.join(format!("{key}.list"));
        let image = |inputs: &[PathBuf]| builds.join(format!("{key}-{}.elf", digest_of_files(inputs)));
        let known: Option<Vec<PathBuf>> =
            fs::read_to_string(&list).ok().map(|list| list.lines().map(PathBuf::from).collect());
        if let Some(cached) = known.map(|inputs| image(&inputs)).filter(|cached| cached.is_file()) {
            return Ok(Ok(cached));
        }
        let unwritable = |cause: std::io::Error| Error::in_file(builds, cause);
        let scratch = tempfile::tempdir_in(builds).map_err(unwritable)?;
        let stage = real(scratch.path());
        self.set_stage(&stage).map_err(unwritable)?;
        for builder in builders {
            match tool::run(&mut self.command(builder, &stage, builds)?, session)? {
                Ok(()) => {
                    let inputs = inputs_of(&stage);
                    let image = image(&inputs);
                    fs::rename(stage.join("build").join("sketch.ino.elf"), &image).map_err(unwritable)?;
                    let lines: String = inputs.iter().map(|input| format!("{}\n", input.display())).collect();
                    write_file(&list, lines.as_bytes())?;
                    return Ok(Ok(image));
                }
                Err(said) if said.to_lowercase().contains("platform not installed") => {}
                Err(said) => return Ok(Err(self.in_own_names(&stage, said))),
            }
        }
        Err(Error::new("arduino-cli has no AVR core; install it with: arduino-cli core install arduino:avr").into())
    }

    fn staged_library(&self, stage: &Path, index: usize) -> PathBuf {
        let name = self.libraries[index].name();
        let is_taken = self.libraries[..index].iter().any(|other| other.name() == name);
        stage.join("libraries").join(if is_taken { format!("{name}{index}") } else { name })
    }

    fn set_stage(&self, stage: &Path) -> std::io::Result<()> {
        ["sketch", "build", "libraries"].iter().try_for_each(|name| fs::create_dir(stage.join(name)))?;
        self.files.iter().try_for_each(|file| fs::write(stage.join("sketch").join(&file.name), &file.text))?;
        for (index, library) in self.libraries.iter().enumerate() {
            let folder = self.staged_library(stage, index);
            let shown = entries(&real(&library.root)).into_iter().filter(|entry| match name_of(entry).as_str() {
                "src" => library.is_nested(),
                name => name != "library.properties" && !name.starts_with("example"),
            });
            fs::create_dir(&folder)?;
            fs::write(folder.join("library.properties"), format!("name={}\n{PROPERTIES}", name_of(&folder)))?;
            shown.into_iter().try_for_each(|entry| mirror(&entry, &folder.join(name_of(&entry))))?;
        }
        Ok(())
    }

    fn command(&self, builder: &Builder, stage: &Path, builds: &Path) -> Result<Command> {
        let extra_folders: Vec<PathBuf> = self
            .libraries
            .iter()
            .flat_map(|library| library.include_folders().split_off(1))
            .map(|folder| real(&folder))
            .collect();
        let flags = stage.join("flags");
        let arguments = [self.defines.clone(), self.includes.clone(), include_flags(&extra_folders)].concat();
        write_file(&flags, response_file(&arguments).as_bytes())?;
        let extra =
            ["c", "cpp", "S"].map(|language| format!("compiler.{language}.extra_flags=\"@{}\"", flags.display()));
        let properties = extra.into_iter().chain([format!("build.f_cpu={}L", self.clock_hz)]);
        let (build, libraries) = (stage.join("build"), stage.join("libraries"));
        Ok(match builder {
            Builder::Cli(program) => {
                let mut command = tool::command(program);
                command
                    .args(["compile", "--no-color", "--fqbn", self.board.qualified_name(), "--build-path"])
                    .arg(build);
                command.args(
                    (0..self.libraries.len()).flat_map(|index| ["--library".into(), self.staged_library(stage, index)]),
                );
                command.args(properties.flat_map(|property| ["--build-property".to_owned(), property]));
                command.arg(stage.join("sketch"));
                command
            }
            Builder::Debian(program) => {
                let cores = builds.join(format!("core-{}", digest((self.clock_hz, &self.defines))));
                fs::create_dir_all(&cores).map_err(|cause| Error::in_file(&cores, cause))?;
                let mut command = tool::command(program);
                command.args(["-compile", "-hardware", DEBIAN_HARDWARE]);
                command.args(["-hardware", DEBIAN_TOOLS, "-tools", DEBIAN_TOOLS]);
                command.args(["-fqbn", self.board.qualified_name(), "-ide-version", "10819", "-build-path"]).arg(build);
                command.arg("-build-cache").arg(cores).arg("-libraries").arg(libraries);
                command.args(properties.flat_map(|property| ["-prefs".to_owned(), property]));
                command.arg(stage.join("sketch").join("sketch.ino"));
                command
            }
        })
    }

    /// What the builder said, with the user's paths in place of the stage's.
    fn in_own_names(&self, stage: &Path, mut said: String) -> Complaint {
        for file in &self.files {
            said = said.replace(&*stage.join("sketch").join(&file.name).to_string_lossy(), &file.original);
        }
        let as_prefix = |folder: &Path| format!("{}{}", folder.display(), std::path::MAIN_SEPARATOR);
        for (index, library) in self.libraries.iter().enumerate() {
            said = said.replace(&as_prefix(&self.staged_library(stage, index)), &as_prefix(&library.root));
        }
        Complaint(said)
    }
}

#[cfg(unix)]
fn mirror(original: &Path, copy: &Path) -> std::io::Result<()> {
    std::os::unix::fs::symlink(original, copy)
}

#[cfg(not(unix))]
fn mirror(original: &Path, copy: &Path) -> std::io::Result<()> {
    if original.is_file() {
        return fs::copy(original, copy).map(drop);
    }
    fs::create_dir(copy)?;
    entries(original).iter().try_for_each(|entry| mirror(entry, &copy.join(name_of(entry))))
}

/// The files outside the stage that the compiler read.
fn inputs_of(stage: &Path) -> Vec<PathBuf> {
    let rules =
        files_in(&stage.join("build"), 2 * DEEPEST_FOLDER, |_| true).into_iter().filter(|file| extension(file) == "d");
    let read = rules.flat_map(|rule| prerequisites(&String::from_utf8_lossy(&fs::read(rule).unwrap_or_default())));
    let mut inputs: Vec<PathBuf> = read.map(|input| real(&input)).filter(|input| !input.starts_with(stage)).collect();
    inputs.sort();
    inputs.dedup();
    inputs
}

/// The builder splits its properties at spaces, so flags reach the compiler in a file.
fn response_file(arguments: &[OsString]) -> String {
    let escape = |c: char| (c.is_whitespace() || "\\\"'".contains(c)).then_some('\\').into_iter().chain([c]);
    arguments
        .iter()
        .map(|argument| argument.to_string_lossy().chars().flat_map(escape).collect::<String>() + "\n")
        .collect()
}
