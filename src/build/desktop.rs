//! Builds code that was written for a small chip into a program for this computer.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::cache::digest;
use super::compiler::{Compiler, LINK_LIBRARIES, Object, Unit, in_parallel, include_flags};
use super::complaint::Complaint;
use super::files::{folder_of, sources_in};
use super::loops;
use super::shims;
use super::text::{Text, line_directive};
use super::tool::{Package, as_argument};
use crate::engine::session::{Halt, Session};
use crate::error::{Error, Result};
use crate::host::Failure;
use crate::source::extension;

/// As lenient as the Arduino IDE. Unoptimised, because programs for small chips often lean on
/// undefined behaviour that their own compiler lets pass.
const FLAGS: [&str; 9] = [
    "-std=gnu++17",
    "-O0",
    "-w",
    "-fpermissive",
    "-Wno-narrowing",
    "-fno-strict-aliasing",
    "-fcommon",
    "-ffunction-sections",
    "-fdata-sections",
];
/// Not every compiler knows these. Two keep a function that forgets its `return` from trapping. The last makes a
/// variable that is never set 0, as a chip's optimiser tends to, and not what lay on the stack in this run.
const OPTIONAL_FLAGS: [&str; 3] = ["-fno-unreachable-traps", "-fno-strict-return", "-ftrivial-auto-var-init=zero"];
/// With SSE, a `float` is rounded as one, and not held in a longer register.
const NARROW_FLAGS: [&str; 3] = ["-m32", "-msse2", "-mfpmath=sse"];
const NARROW_PROBE: &[u8] = b"#include <errno.h>\n#include <string>\nint main() { return std::string().size(); }\n";
/// The headers whose names a program for a small chip may have taken for its own.
const SYSTEM_HEADERS: &str = "#if __has_include(<vpanel_system.h>)\n#include <vpanel_system.h>\n#endif\n\
    #include <math.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

/// A compiler for this computer, with the shims.
pub struct Desktop {
    pub compiler: Compiler,
    pub shims: PathBuf,
    /// Whether `long` has 32 bits, as on the chips.
    pub is_narrow: bool,
    flags: Vec<OsString>,
}

impl Desktop {
    pub fn find(wants_narrow: bool) -> Result<Desktop> {
        let (compiler, shims) = (Compiler::find("CXX", "c++", Package::COMPILER)?, shims::unpack()?);
        let narrow = NARROW_FLAGS.map(OsString::from);
        let probe = compiler.store(NARROW_PROBE, "cpp")?;
        let runs_narrow = || {
            let linked =
                compiler.compile(&Unit::new(probe, &narrow)).and_then(|object| compiler.link(&[object], &narrow));
            linked.is_ok_and(|program| compiler.start(&program).status().is_ok_and(|status| status.success()))
        };
        let has_narrow_flags = wants_narrow && !cfg!(windows) && runs_narrow();
        let optional = OPTIONAL_FLAGS.into_iter().filter(|flag| compiler.accepts(flag));
        let mut flags: Vec<OsString> = FLAGS.into_iter().chain(optional).map(OsString::from).collect();
        flags.extend(narrow.into_iter().filter(|_| has_narrow_flags));
        flags.extend(include_flags([&shims.join("link")]));
        Ok(Desktop { compiler, shims, is_narrow: has_narrow_flags || size_of::<std::ffi::c_long>() == 4, flags })
    }

    /// What to add to a remark on the build, if the compiler cannot make a `long` as the chips have it.
    pub fn width_remark(&self) -> &'static str {
        match self.is_narrow {
            true => "",
            false if cfg!(all(target_os = "linux", target_arch = "x86_64")) => {
                " Its `long` has 64 bits, not 32, until you install g++-multilib."
            }
            false => " Its `long` has 64 bits, not 32, as this compiler has no other.",
        }
    }

    pub fn flags(&self) -> &[OsString] {
        &self.flags
    }

    /// One of the user's files, with time let into its waiting loops.
    pub fn unit(&self, source: &Path, flags: &[OsString]) -> Result<Unit> {
        let Some(filled) = loops::fill(&Text::read(source)) else { return Ok(own_unit(source.to_owned(), flags)) };
        let text = [line_directive(1, &source.to_string_lossy()).as_bytes(), &filled].concat();
        self.generated_unit(&text, &extension(source), folder_of(source), flags)
    }

    /// Text that stands for a file of the user's in `folder`.
    pub fn generated_unit(&self, text: &[u8], extension: &str, folder: &Path, flags: &[OsString]) -> Result<Unit> {
        let text = [b"#include <vpanel_link.h>\n", text].concat();
        let flags = [flags, &["-iquote".into(), as_argument(folder)]].concat();
        Ok(own_unit(self.compiler.store(&text, extension)?, &flags))
    }

    pub fn compile_all(&self, units: &[Unit], session: &mut Session) -> Result<Vec<Result<Object, Complaint>>, Halt> {
        in_parallel(units, |unit| self.compile(unit), session)
    }

    /// A name such as `index`, `time` or `y1` is free on a small chip. If the unit has taken one, the C library's
    /// is hidden from it.
    fn compile(&self, unit: &Unit) -> Result<Object, Complaint> {
        let memo = self.compiler.builds.join(format!("{}.hidden", digest(unit)));
        let remembered =
            std::fs::read_to_string(&memo).ok().map(|names| names.lines().map(str::to_owned).collect::<Vec<_>>());
        if let Some(object) = remembered.and_then(|names| self.compile_hiding(unit, &names).ok()) {
            return Ok(object);
        }
        let mut complaint = match self.compiler.compile(unit) {
            Ok(object) => return Ok(object),
            Err(complaint) => complaint,
        };
        let mut hidden: Vec<String> = Vec::new();
        while complaint.clashing_names().iter().any(|name| !hidden.contains(name)) {
            hidden.extend(complaint.clashing_names());
            match self.compile_hiding(unit, &hidden) {
                Ok(object) => {
                    let _ = crate::output::write_file(&memo, hidden.join("\n").as_bytes());
                    return Ok(object);
                }
                Err(next) if next.error_count() <= complaint.error_count() => complaint = next,
                Err(_) => break,
            }
        }
        Err(complaint)
    }

    fn compile_hiding(&self, unit: &Unit, names: &[String]) -> Result<Object, Complaint> {
        let hide: String = names.iter().map(|name| format!("#define {name} vpanel_hidden_{name}\n")).collect();
        let free: String = names.iter().map(|name| format!("#undef {name}\n")).collect();
        let prelude = self.compiler.store(format!("{hide}{SYSTEM_HEADERS}{free}").as_bytes(), "h");
        let first: [OsString; 2] = ["-include".into(), prelude.map_err(|error| Complaint(error.to_string()))?.into()];
        self.compiler.compile(&Unit::new(unit.source.clone(), &[&first, unit.flags.as_slice()].concat()))
    }

    /// The objects of a folder of shims, and of the link that they are built on.
    pub fn shim_objects(
        &self,
        folder: Option<&Path>,
        flags: &[OsString],
        session: &mut Session,
    ) -> Result<Vec<Object>, Failure> {
        let link = self.shims.join("link");
        let base_flags = [self.flags(), &["-O2".into(), "-fPIC".into()]].concat();
        let base = sources_in(&link, 0).into_iter().map(|source| Unit::new(source, &base_flags));
        let layer = folder.into_iter().flat_map(|folder| sources_in(folder, 0)).map(|source| Unit::new(source, flags));
        let units: Vec<Unit> = layer.chain(base).collect();
        let broken = |complaint| {
            Error::new(format_args!(
                "vpanel's own layer does not build with this compiler and these flags:\n{complaint}"
            ))
        };
        let built: Result<Vec<Object>, Complaint> = self.compiler.compile_all(&units, session)?.into_iter().collect();
        if cfg!(windows) {
            return Ok(built.map_err(broken)?);
        }
        // As a shared library, the link is sure to get the C library's `read` and `write`, and not a program's variables.
        let (pipes, mut objects): (Vec<Object>, _) =
            built.map_err(broken)?.into_iter().partition(|object| object.inputs.first() == Some(&link.join("link.c")));
        let library = self.compiler.link(&pipes, &self.link_flags(&["-shared"])).map_err(broken)?;
        objects.push(Object { path: library, inputs: Vec::new() });
        Ok(objects)
    }

    fn link_flags(&self, own: &[&str]) -> Vec<OsString> {
        let width = self.flags.iter().filter(|flag| *flag == NARROW_FLAGS[0]).cloned();
        own.iter().chain(LINK_LIBRARIES).map(OsString::from).chain(width).collect()
    }

    /// The program's own objects must come first.
    pub fn link(&self, objects: &[Object]) -> Result<PathBuf, Complaint> {
        let own: &[&str] = match std::env::consts::OS {
            // `vpanel_link.h` explains the first. The second puts `std::thread` on a layer's threads.
            "windows" => &["-Wl,--allow-multiple-definition", "-static-libstdc++"],
            "macos" => &["-Wl,-dead_strip"],
            _ => &["-Wl,--gc-sections"],
        };
        self.compiler.link(objects, &self.link_flags(own))
    }
}

/// Its names stay out of the libraries that the program loads.
fn own_unit(source: PathBuf, flags: &[OsString]) -> Unit {
    Unit::new(source, &[flags, &["-fvisibility=hidden".into()]].concat())
}
