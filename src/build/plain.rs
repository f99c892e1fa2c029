//! Builds a C or C++ program that is not a sketch, for what its includes show that it runs on.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::avr_target;
use super::compiler::{Compiler, Object, Unit, include_flags};
use super::complaint::Complaint;
use super::desktop::Desktop;
use super::files::{is_assembly, name_of, real};
use super::parts::{Parts, bare_name};
use super::progmem;
use super::project::Project;
use super::shims;
use super::stm32;
use super::survey::Survey;
use super::text::Text;
use super::tool::Package;
use super::tree::Tree;
use super::verdict::is_avr_header;
use crate::engine::session::{Halt, Session};
use crate::error::{Error, Result};
use crate::host::Failure;
use crate::host::program::pins::Naming;
use crate::host::program::{Launch, firmware};

const AVR_FLAGS: [&str; 9] = [
    "-std=gnu11",
    "-std=gnu++14",
    "-Os",
    "-w",
    "-fpermissive",
    "-fcommon",
    "-fno-threadsafe-statics",
    "-ffunction-sections",
    "-fdata-sections",
];
/// Each link that fails may bring in more sources, which may need more in turn.
const MOST_LINKS: usize = 12;

/// A program's sources and headers, as far as they are known.
struct Plain<'a> {
    project: &'a Project<'a>,
    tree: Tree,
    survey: Survey,
    /// The entry first, and the rest by their real names.
    sources: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Platform {
    Avr,
    Stm32,
    WiringPi,
    /// `vpanel.h` alone.
    Port,
}

pub fn launch(project: &Project<'_>, session: &mut Session) -> Result<Launch, Failure> {
    if !project.text.defines_function("main") {
        let cause = "it has no main() and no setup(); give --host the file that has, or the project's folder";
        return Err(Error::in_file(project.entry, cause).into());
    }
    let shims = shims::unpack()?;
    let folders = [shims.join("link"), shims.join("wiringpi")].into_iter().chain(project.include_folders());
    let (tree, survey) = (Tree::around(project), Survey::new(folders.collect(), &shims));
    let mut plain = Plain { project, survey, sources: Vec::new(), tree };
    let listed = project.platformio.iter().flat_map(|_| project.sources()).skip(1).map(|source| real(&source));
    let handlers = plain.tree.handlers_beside(&real(project.entry));
    plain.add([project.entry.to_owned()].into_iter().chain(listed).chain(handlers).collect());
    match plain.platform(&shims) {
        Platform::Avr => plain.launch_on_avr(session),
        platform => plain.launch_on_desktop(platform, session),
    }
}

impl Plain<'_> {
    /// Takes in sources, and those that belong to the headers that they include.
    fn add(&mut self, mut sources: Vec<PathBuf>) {
        while !sources.is_empty() {
            let known = self.survey.files.len();
            // A source that another includes is part of that one.
            for source in sources {
                if !self.survey.files.contains(&real(&source)) {
                    self.survey.follow(std::slice::from_ref(&source), &mut &self.tree);
                    self.sources.push(source);
                }
            }
            let headers = self.survey.files[known..].iter().filter(|file| !file.starts_with(&self.survey.folders[1]));
            sources = headers.filter_map(|header| self.tree.source_of(header)).collect();
        }
    }

    /// A driver may have a branch for each of several, so the first that the program names counts.
    fn platform(&self, shims: &Path) -> Platform {
        if self.project.options.board.is_some() || self.project.options.mcu.is_some() {
            return Platform::Avr;
        }
        let of_include = |name: &str| match name {
            "vpanel.h" => Some(Platform::Port),
            _ if is_avr_header(name) => Some(Platform::Avr),
            _ if stm32::is_header(name) => Some(Platform::Stm32),
            _ => shims.join("wiringpi").join(name).is_file().then_some(Platform::WiringPi),
        };
        let includes = self.survey.files.iter().flat_map(|file| Text::read(file).includes().collect::<Vec<_>>());
        includes.into_iter().find_map(|include| of_include(&include.name)).unwrap_or(Platform::Port)
    }

    fn flags(&self, builds: &Path, folders: &[PathBuf]) -> Result<Vec<OsString>> {
        let aliases = self.survey.store_aliases(builds)?;
        Ok([self.project.flags(), include_flags(folders.iter().chain(&self.survey.folders).chain([&aliases]))].concat())
    }

    /// Compiles and links, and takes in the sources that define what is missing until nothing is.
    fn build(
        &mut self,
        mut compile: impl FnMut(&Plain<'_>, &mut Session) -> Result<Vec<Result<Object, Complaint>>, Failure>,
        link: impl Fn(&[Object]) -> Result<PathBuf, Complaint>,
        session: &mut Session,
    ) -> Result<PathBuf, Failure> {
        for links in 1.. {
            session.console.depends_on(&self.survey.files);
            let (built, mut parts) = (compile(self, session)?, Parts::default());
            if let Some(Err(complaint)) = built.first() {
                return Err(self.does_not_build(complaint).into());
            }
            parts.add(self.sources.clone(), built);
            let complaint = match link(&parts.objects) {
                Ok(program) => {
                    parts.remark_on_failures(session);
                    self.remark_on_sources(&parts, session);
                    return Ok(program);
                }
                Err(complaint) => complaint,
            };
            let missing: Vec<_> = complaint.undefined_names().into_iter().map(bare_name).collect();
            let known = self.sources.len();
            self.add(self.tree.sources_defining(&missing, &real(self.project.entry)));
            if self.sources.len() == known || links == MOST_LINKS {
                return Err(self.does_not_build(&parts.blame(complaint)).into());
            }
        }
        Err(Halt.into())
    }

    fn remark_on_sources(&self, parts: &Parts, session: &mut Session) {
        let top = self.tree.tops.last().map_or(Path::new(""), PathBuf::as_path);
        let shown = |source: &PathBuf| {
            source.strip_prefix(top).map_or_else(|_| name_of(source), |inner| inner.display().to_string())
        };
        let names: Vec<String> =
            self.sources.iter().skip(1).filter(|source| !parts.has_left_out(source)).map(shown).collect();
        if !names.is_empty() {
            session.remark(&format!("note: built with {}; --lib DIR adds a folder to look in", names.join(", ")));
        }
    }

    fn does_not_build(&self, complaint: &Complaint) -> Error {
        let advice = match complaint.missing_header() {
            Some(header) => format!(
                "\nNo folder of the project has {header}. Add one with --lib DIR. \
                 If it is a chip's own, put the driver's port layer on vpanel.h."
            ),
            None if complaint.undefined_names().iter().any(|name| name.starts_with("vpanel_")) => {
                "\nA program on vpanel.h is built for this computer; leave out --board and --mcu.".to_owned()
            }
            None if complaint.undefined_names().is_empty() => String::new(),
            None => "\nIf the source is elsewhere, add its folder with --lib DIR.".to_owned(),
        };
        Error::in_file(self.project.entry, format_args!("it does not compile:\n{complaint}{advice}"))
    }

    fn launch_on_avr(mut self, session: &mut Session) -> Result<Launch, Failure> {
        let compiler = Compiler::find("AVR_CC", "avr-gcc", Package::AVR_COMPILER)?;
        let (target, remark) = avr_target::find(self.project, &self.tree.tops, &self.survey.files);
        let mcu = OsString::from(format!("-mmcu={}", target.mcu));
        let own: Vec<OsString> = AVR_FLAGS
            .map(OsString::from)
            .into_iter()
            .chain([mcu.clone(), format!("-DF_CPU={}UL", target.clock_hz).into()])
            .collect();
        let mut is_lenient = false;
        let compile = |plain: &Plain<'_>, session: &mut Session| {
            let flags = [own.clone(), plain.flags(&compiler.builds, &[])?].concat();
            let units = |flags: &[OsString]| -> Vec<Unit> {
                plain.sources.iter().map(|source| Unit::new(source.clone(), flags)).collect()
            };
            let built = compiler.compile_all(&units(&flags), session)?;
            is_lenient |= built.iter().any(|object| object.as_ref().is_err_and(progmem::is_the_cause));
            if !is_lenient {
                return Ok(built);
            }
            Ok(compiler.compile_all(&units(&[flags, progmem::lenient_flags().into()].concat()), session)?)
        };
        session.remark(&remark);
        let link =
            |objects: &[Object]| compiler.link(objects, &[mcu.clone(), "-Wl,--gc-sections".into(), "-lm".into()]);
        let image = self.build(compile, link, session)?;
        if is_lenient {
            session.remark(progmem::REMARK);
        }
        firmware::launch(&image, &target, self.project.options, session)
    }

    fn launch_on_desktop(mut self, platform: Platform, session: &mut Session) -> Result<Launch, Failure> {
        // A Raspberry Pi's own `long` may have either width, and its programs use this computer's libraries.
        let desktop = Desktop::find(platform != Platform::WiringPi)?;
        let (layer, title) = match platform {
            Platform::Stm32 => (Some(desktop.shims.join("stm32")), "vpanel's STM32 HAL"),
            Platform::WiringPi => (Some(desktop.shims.join("wiringpi")), "vpanel's wiringPi"),
            Platform::Avr | Platform::Port => (None, "vpanel.h"),
        };
        let layer_flags = [desktop.flags(), &include_flags(&layer)].concat();
        let shim_objects = desktop.shim_objects(layer.as_deref(), &layer_flags, session)?;
        let compile = |plain: &Plain<'_>, session: &mut Session| {
            let builds = &desktop.compiler.builds;
            let stand_ins = match (&layer, platform) {
                (Some(layer), Platform::Stm32) => vec![stm32::stand_ins(&plain.survey, &plain.tree, layer, builds)?],
                _ => Vec::new(),
            };
            let flags = [layer_flags.clone(), plain.flags(builds, &stand_ins)?].concat();
            let unit = |source: &PathBuf| {
                if is_assembly(source) { Ok(Unit::new(source.clone(), &flags)) } else { desktop.unit(source, &flags) }
            };
            Ok(desktop.compile_all(&plain.sources.iter().map(unit).collect::<Result<Vec<_>>>()?, session)?)
        };
        let program = self.build(compile, |objects| desktop.link(&[objects, &shim_objects].concat()), session)?;
        let width = if platform == Platform::WiringPi { "" } else { desktop.width_remark() };
        session.remark(&format!("note: built for this computer, on {title}.{width}"));
        let mut command = desktop.compiler.start(&program);
        command.args(&self.project.options.arguments);
        Ok(Launch::new(command, Naming::Free))
    }
}
