//! Tests in Rhai, each a function that works the panel while the host runs. `docs/testing.md` is their reference.

mod functions;
mod report;
mod stand;

use std::cell::RefCell;
use std::rc::Rc;

use rhai::{Dynamic, EvalAltResult, Position, Scope};

pub use functions::{REST_AFTER_TAP, USUAL_TAP};
pub use report::Fault;
use stand::Stand;

use super::{Testbed, Trial};
use crate::engine::console::Console;
use crate::error::Error;
use crate::host::{Failure, script};
use crate::notice::Notice;
use crate::source::Source;

const PREFIX: &str = "test_";

/// A file of tests.
#[derive(Clone, Debug)]
pub struct Suite {
    pub source: Source,
    /// In the order of the file.
    pub names: Vec<String>,
}

/// What came of one test.
#[derive(Clone)]
pub struct Outcome {
    pub name: String,
    /// One for each time that it was powered on. They do again all that it did.
    pub trials: Vec<Trial>,
    /// What was wrong on the wires meanwhile.
    pub diagnostics: Vec<Notice>,
    pub fault: Option<Fault>,
}

impl Suite {
    pub fn new(source: Source) -> Result<Suite, Error> {
        let script = script::compile(&script::sandbox(), &source)?;
        let mut names = Vec::new();
        for test in script.iter_functions().filter(|function| function.name.starts_with(PREFIX)) {
            if !test.params.is_empty() {
                let start = place_of(test.name, &source);
                let message = "a test takes no arguments; give a helper a name that does not start with `test_`";
                return Err(source.error(start..start + test.name.len(), message));
            }
            names.push(test.name.to_owned());
        }
        names.sort_by_key(|name| place_of(name, &source));
        if names.is_empty() {
            let cause = "there is no test in it; a test is a function such as `fn test_start() { … }`";
            return Err(Error::in_file(source.name.as_ref(), cause));
        }
        Ok(Suite { source, names })
    }

    /// `console` gets what the test itself prints. A failure is no error, but a part of the outcome.
    pub fn run(
        &self,
        name: &str,
        testbed: &mut Testbed,
        console: impl Console + Clone + 'static,
    ) -> Result<Outcome, Failure> {
        loop {
            let (stand, session) = Stand::new(testbed, console.clone())?;
            let stand = Rc::new(RefCell::new(stand));
            let (mut engine, context) = script::testers_engine(&session);
            functions::register(&mut engine, &context, &stand);
            let script = script::compile(&engine, &self.source)?;
            let error = match engine.call_fn::<Dynamic>(&mut Scope::new(), &script, name, ()) {
                Ok(value) if value.as_bool() == Ok(false) => {
                    let line = u16::try_from(line_of(name, &self.source)).unwrap_or(1);
                    Some(Box::new(EvalAltResult::ErrorRuntime(
                        "the test's value is false".into(),
                        Position::new(line, 1),
                    )))
                }
                outcome => outcome.err(),
            };

            let mut stand = stand.borrow_mut();
            let failure = match (stand.power_off(), &error) {
                (Err(failure), _) => Some(failure),
                (Ok(()), error) => error.as_ref().map(|error| script::explain(&self.source, error)),
            };
            let fault = match failure {
                None => None,
                Some(Failure::Failed(cause)) => {
                    let line = error.and_then(|error| script::innermost(&error).1.line());
                    Some(Fault::new(&self.source, name, line, cause, &stand))
                }
                Some(other) => return Err(other),
            };
            // While pins were searched for, the program ran ahead, and may have missed a press.
            if !testbed.learn_pins(&stand.pins) {
                let Stand { trials, diagnostics, .. } = &*stand;
                return Ok(Outcome {
                    name: name.to_owned(),
                    trials: trials.clone(),
                    diagnostics: diagnostics.clone(),
                    fault,
                });
            }
        }
    }
}

/// The byte at which a function's name stands after `fn`.
fn place_of(name: &str, source: &Source) -> usize {
    let text = &source.text;
    let is_definition = |&start: &usize| {
        text[..start].trim_end().ends_with("fn") && text[start + name.len()..].trim_start().starts_with('(')
    };
    text.match_indices(name).map(|(start, _)| start).find(is_definition).unwrap_or_default()
}

fn line_of(name: &str, source: &Source) -> usize {
    1 + source.text[..place_of(name, source)].matches('\n').count()
}
