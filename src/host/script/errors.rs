//! Rhai's errors in vpanel's words, each at its place in the script.

use std::cell::RefCell;

use rhai::{EvalAltResult, ParseError, Position};

use super::{FailedAssertion, MAX_CALL_DEPTH, MAX_ITEMS, MAX_STRING_BYTES, MAX_VARIABLES, Termination};
use crate::error::{Error, listed, nearest};
use crate::host::failure::Failure;
use crate::source::Source;

#[derive(PartialEq)]
struct Signature {
    name: &'static str,
    /// As the manual writes it.
    call: String,
}

thread_local! {
    /// Every script function, for suggestions.
    static SIGNATURES: RefCell<Vec<Signature>> = const { RefCell::new(Vec::new()) };
}

pub fn note_signature(name: &'static str, arguments: &[&str]) {
    let signature = Signature { name, call: format!("{name}({})", arguments.join(", ")) };
    SIGNATURES.with_borrow_mut(|known| {
        if !known.contains(&signature) {
            known.push(signature);
        }
    });
}

pub fn syntax_error(source: &Source, error: &ParseError) -> Error {
    located(source, error.position(), &lowercase_first(&error.err_type().to_string()))
}

/// The error at the bottom of all calls, and the innermost place that is known.
pub fn innermost(error: &EvalAltResult) -> (&EvalAltResult, Position) {
    let mut cause = error;
    let mut position = error.position();
    while let EvalAltResult::ErrorInFunctionCall(.., inner, _) = cause {
        cause = inner;
        if !cause.position().is_none() {
            position = cause.position();
        }
    }
    (cause, position)
}

/// Why a script that had started did not reach its end.
pub fn explain(source: &Source, error: &EvalAltResult) -> Failure {
    let (cause, position) = innermost(error);
    let message = match cause {
        EvalAltResult::ErrorTerminated(token, _) => match token.clone().try_cast() {
            Some(Termination::OverLimit(message)) => message,
            Some(Termination::Halted) | None => return Failure::Halted,
        },
        EvalAltResult::ErrorRuntime(value, _) => match value.clone().try_cast() {
            Some(FailedAssertion(message)) => format!("assertion failed: {message}"),
            None => value.to_string(),
        },
        EvalAltResult::ErrorFunctionNotFound(call, _) => no_such_function(call),
        EvalAltResult::ErrorDataTooLarge(what, _) => {
            let what = lowercase_first(what);
            format!("{what} is over the limit of {MAX_STRING_BYTES} bytes of text or {MAX_ITEMS} items")
        }
        EvalAltResult::ErrorStackOverflow(_) => format!("calls nest over the limit of {MAX_CALL_DEPTH} levels"),
        EvalAltResult::ErrorTooManyVariables(_) => format!("the script is over the limit of {MAX_VARIABLES} variables"),
        other => {
            let position_in_words = format!(" ({})", other.position());
            lowercase_first(other.to_string().trim_end_matches(&position_in_words))
        }
    };
    Failure::Failed(located(source, position, &message))
}

fn no_such_function(call: &str) -> String {
    let call = call
        .replace("&str | ImmutableString | String", "string")
        .replace("i64", "integer")
        .replace("f64", "float")
        .replace(" (", "(");
    let name = call.split('(').next().unwrap_or_default();
    SIGNATURES.with_borrow(|known| {
        let names: Vec<&str> = known.iter().map(|signature| signature.name).collect();
        let Some(near) = nearest(name, &names).first().copied() else {
            return format!("there is no function `{call}`");
        };
        let overloads = known.iter().filter(|signature| signature.name == near);
        let calls: Vec<&str> = overloads.map(|signature| signature.call.as_str()).collect();
        let calls = listed(&calls, "or");
        if near == name {
            format!("`{call}` has the wrong arguments; expected {calls}")
        } else {
            format!("unknown function `{name}`; did you mean {calls}?")
        }
    })
}

/// Underlines the word that starts at the position.
fn located(source: &Source, position: Position, message: &str) -> Error {
    let start = source.offset(position.line().unwrap_or(1), position.position().unwrap_or(1));
    let word_length = source.text[start..].find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(0);
    source.error(start..start + word_length, message)
}

fn lowercase_first(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}
