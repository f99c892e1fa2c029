//! A program's sources, once compiled. A library often has sources for other hardware, which do not compile here and
//! matter only if the program uses them.

use std::path::{Path, PathBuf};

use super::compile_error::CompileError;
use super::compiler::Object;
use crate::build::report::Reporter;
use crate::build::syntax::Text;
use crate::notice::Notice;

#[derive(Default)]
pub struct CompiledSources {
    pub objects: Vec<Object>,
    left_out: Vec<LeftOut>,
}

/// A source that did not compile.
struct LeftOut {
    source: PathBuf,
    error: CompileError,
}

impl CompiledSources {
    /// Takes each source with what came of compiling it.
    pub fn add(&mut self, sources: &[PathBuf], results: Vec<Result<Object, CompileError>>) {
        for (source, result) in sources.iter().zip(results) {
            match result {
                Ok(object) => self.objects.push(object),
                Err(error) => self.left_out.push(LeftOut { source: source.clone(), error }),
            }
        }
    }

    /// The error of the source that should have defined what the linker misses, or else the linker's own.
    pub fn root_cause(&self, link_error: CompileError) -> CompileError {
        let missing = link_error.undefined_identifiers();
        let defines_any = |file: &&LeftOut| {
            let text = Text::read(&file.source);
            missing.iter().any(|name| text.defines(name))
        };
        let mentions_any = |file: &&LeftOut| Text::read(&file.source).words().any(|word| missing.contains(&word));
        match self.left_out.iter().find(defines_any).or_else(|| self.left_out.iter().find(mentions_any)) {
            Some(file) => file.error.clone(),
            None => link_error,
        }
    }

    pub fn has_left_out(&self, source: &Path) -> bool {
        self.left_out.iter().any(|file| file.source == source)
    }

    pub fn report_left_out(&self, reporter: &mut dyn Reporter) {
        for LeftOut { source, error } in &self.left_out {
            reporter.tell(Notice::note(format!(
                "{} was left out, since here {}; the program calls nothing in it",
                source.display(),
                error.summary()
            )));
        }
    }
}
