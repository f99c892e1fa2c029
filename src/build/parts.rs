//! The sources that a program may or may not need. A library often has parts for other hardware, which do not compile
//! here and matter only if the program uses them.

use std::path::{Path, PathBuf};

use super::compiler::Object;
use super::complaint::Complaint;
use super::text::{Text, words};
use crate::engine::session::Session;

#[derive(Default)]
pub struct Parts {
    pub objects: Vec<Object>,
    failures: Vec<(PathBuf, Complaint)>,
}

/// The name in a linker's `Class::method(int)` that its source has too.
pub fn bare_name(symbol: &str) -> String {
    let name = words(symbol.split(['(', '<']).next().unwrap_or_default().as_bytes()).last();
    String::from_utf8_lossy(name.unwrap_or_default()).into_owned()
}

impl Parts {
    pub fn add(&mut self, sources: Vec<PathBuf>, built: Vec<Result<Object, Complaint>>) {
        for (source, built) in sources.into_iter().zip(built) {
            match built {
                Ok(object) => self.objects.push(object),
                Err(complaint) => self.failures.push((source, complaint)),
            }
        }
    }

    /// The cause behind a linker's complaint: a part that should have defined what is missing.
    pub fn blame(&self, linker: Complaint) -> Complaint {
        let missing: Vec<String> = linker.undefined_names().into_iter().map(bare_name).collect();
        let has_any = |text: Text| missing.iter().any(|name| text.defines(name));
        let mentions_any = |text: Text| text.words().any(|word| missing.contains(&word));
        let culprit = self.failures.iter().find(|failure| has_any(Text::read(&failure.0)));
        let culprit = culprit.or_else(|| self.failures.iter().find(|failure| mentions_any(Text::read(&failure.0))));
        culprit.map_or(linker, |failure| failure.1.clone())
    }

    pub fn has_left_out(&self, source: &Path) -> bool {
        self.failures.iter().any(|failure| failure.0 == source)
    }

    pub fn remark_on_failures(&self, session: &mut Session) {
        for (source, complaint) in &self.failures {
            let (source, cause) = (source.display(), complaint.gist());
            session
                .remark(&format!("note: {source} was left out, since here {cause}; the program calls nothing in it"));
        }
    }
}
