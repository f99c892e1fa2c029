//! The Rhai host. `docs/scripts.md` is its reference.

mod checks;
mod drawing;
mod watchdog;
mod wires;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rhai::module_resolvers::DummyModuleResolver;
use rhai::{Dynamic, Engine, EvalAltResult, Position};

use super::Failure;
use super::driver::Driver;
use crate::engine::session::{Halt, Port, Session, SharedSession};
use crate::error::{Error, nearest};
use crate::source::Source;
use crate::time::Time;

const MAX_STRING_BYTES: usize = 1 << 20;
const MAX_ITEMS: usize = 1 << 16;
const MAX_VARIABLES: usize = 256;
const MAX_CALL_DEPTH: usize = 48;
const MAX_NESTING: usize = 64;

/// Why a script function did not return.
enum Stop {
    Halt,
    /// It was called with something that makes no sense on this panel.
    Misuse(String),
    Assertion(String),
}

impl From<Halt> for Stop {
    fn from(_: Halt) -> Stop {
        Stop::Halt
    }
}

impl From<String> for Stop {
    fn from(message: String) -> Stop {
        Stop::Misuse(message)
    }
}

/// Why a script was ended from outside: the limit that it broke, if any. No `catch` can swallow this.
#[derive(Clone)]
struct Termination(Option<String>);

#[derive(Clone)]
struct FailedAssertion(String);

type Outcome<T> = Result<T, Box<EvalAltResult>>;

/// What every script function holds.
#[derive(Clone)]
struct Context {
    session: SharedSession,
    driver: Rc<RefCell<Driver>>,
    /// How many `batch` calls are open. While any is, drawing is not sent.
    batches: Rc<Cell<u32>>,
}

impl Context {
    fn with<T>(&self, action: impl FnOnce(&mut Driver, &mut Session) -> Result<T, Stop>) -> Outcome<T> {
        let (mut driver, mut session) = (self.driver.borrow_mut(), self.session.borrow_mut());
        driver.follow(session.board().wiring());
        action(&mut driver, &mut session).map_err(|stop| {
            Box::new(match stop {
                Stop::Halt => EvalAltResult::ErrorTerminated(Dynamic::from(Termination(None)), Position::NONE),
                Stop::Misuse(message) => EvalAltResult::ErrorRuntime(message.into(), Position::NONE),
                Stop::Assertion(message) => {
                    EvalAltResult::ErrorRuntime(Dynamic::from(FailedAssertion(message)), Position::NONE)
                }
            })
        })
    }
}

/// Registers script functions, each written once as `name(arguments) => |driver, session| body`.
macro_rules! functions {
    ($engine:expr, $context:expr; $($name:ident($($argument:ident: $type:ty),*) => |$driver:pat_param, $session:pat_param| $body:expr;)*) => {$(
        let context = $context.clone();
        $engine.register_fn(stringify!($name), move |$($argument: $type),*| context.with(|$driver, $session| $body));
        $crate::host::script::note_signature(stringify!($name), &[$(stringify!($argument)),*]);
    )*};
}
use functions;

thread_local! {
    /// Each function's name and its call as the manual writes it, for suggestions.
    static SIGNATURES: RefCell<Vec<(&'static str, String)>> = const { RefCell::new(Vec::new()) };
}

fn note_signature(name: &'static str, arguments: &[&str]) {
    let entry = (name, format!("{name}({})", arguments.join(", ")));
    SIGNATURES.with_borrow_mut(|known| {
        if !known.contains(&entry) {
            known.push(entry);
        }
    });
}

/// A script's number, whole or not.
fn number(value: &Dynamic) -> Result<f64, String> {
    let number = value.as_float().ok().or(value.as_int().ok().map(|whole| whole as f64));
    number.filter(|number| number.is_finite()).ok_or_else(|| format!("expected a number, not {value:?}"))
}

/// A script's number of `unit_ns` as a time.
fn span(value: &Dynamic, unit_ns: u64) -> Result<Time, String> {
    match (number(value)?, value.as_int()) {
        (number, _) if number < 0.0 => Err(format!("time cannot run backwards by {}", -number)),
        (_, Ok(whole)) => Ok(Time::from_ns(whole.unsigned_abs().saturating_mul(unit_ns))),
        (number, _) => Ok(Time::from_ns((number * unit_ns as f64).round() as u64)),
    }
}

fn sandbox() -> Engine {
    let mut engine = Engine::new();
    // `import` is the engine's only way to a file.
    engine.set_module_resolver(DummyModuleResolver).disable_symbol("import").disable_symbol("eval");
    engine.set_max_string_size(MAX_STRING_BYTES).set_max_array_size(MAX_ITEMS).set_max_map_size(MAX_ITEMS);
    engine
        .set_max_variables(MAX_VARIABLES)
        .set_max_call_levels(MAX_CALL_DEPTH)
        .set_max_expr_depths(MAX_NESTING, MAX_NESTING);
    engine
}

/// Finds what is wrong with a script short of running it.
pub fn check(source: &Source) -> Result<(), Error> {
    compile(&sandbox(), source).map(drop)
}

fn compile(engine: &Engine, source: &Source) -> Result<rhai::AST, Error> {
    engine
        .compile(&source.text)
        .map_err(|error| located(source, error.position(), &lowercase_first(&error.err_type().to_string())))
}

pub fn run(source: &Source, session: &SharedSession) -> Result<(), Failure> {
    let driver = Driver::new(session.borrow().board().wiring());
    let context =
        Context { session: Rc::clone(session), driver: Rc::new(RefCell::new(driver)), batches: Rc::default() };
    let mut engine = sandbox();
    wires::register(&mut engine, &context);
    drawing::register(&mut engine, &context);
    checks::register(&mut engine, &context);
    let printer = |session: SharedSession| {
        move |text: &str| text.split('\n').for_each(|line| session.borrow_mut().console.print(line))
    };
    let debug = printer(Rc::clone(session));
    engine.on_print(printer(Rc::clone(session))).on_debug(move |text, _, _| debug(text));
    let watchdog = RefCell::new(watchdog::Watchdog::new(Rc::clone(session)));
    engine.on_progress(move |_| watchdog.borrow_mut().step().map(Dynamic::from));

    let script = compile(&engine, source).map_err(Failure::Unusable)?;
    engine.run_ast(&script).map_err(|error| explain(source, &error))
}

fn explain(source: &Source, error: &EvalAltResult) -> Failure {
    // The innermost place that is known is the one to show.
    let (mut cause, mut position) = (error, error.position());
    while let EvalAltResult::ErrorInFunctionCall(.., inner, _) = cause {
        cause = inner;
        position = if cause.position().is_none() { position } else { cause.position() };
    }
    let message = match cause {
        EvalAltResult::ErrorTerminated(token, _) => match token.clone().try_cast() {
            Some(Termination(Some(broken_limit))) => broken_limit,
            _ => return Failure::Halted,
        },
        EvalAltResult::ErrorRuntime(value, _) => match value.clone().try_cast() {
            Some(FailedAssertion(message)) => format!("assertion failed: {message}"),
            None => value.to_string(),
        },
        EvalAltResult::ErrorFunctionNotFound(call, _) => no_such_function(call),
        EvalAltResult::ErrorDataTooLarge(what, _) => {
            format!(
                "{} is over the limit of {MAX_STRING_BYTES} bytes of text or {MAX_ITEMS} items",
                lowercase_first(what)
            )
        }
        EvalAltResult::ErrorStackOverflow(_) => format!("calls nest over the limit of {MAX_CALL_DEPTH} levels"),
        EvalAltResult::ErrorTooManyVariables(_) => format!("the script is over the limit of {MAX_VARIABLES} variables"),
        other => lowercase_first(other.to_string().trim_end_matches(&format!(" ({})", other.position()))),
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
        let names: Vec<&str> = known.iter().map(|entry| entry.0).collect();
        let near = nearest(name, &names).first().copied();
        let forms: Vec<&str> =
            known.iter().filter(|entry| Some(entry.0) == near).map(|entry| entry.1.as_str()).collect();
        let forms = crate::error::listed(&forms, "or");
        match near {
            Some(near) if near == name => format!("`{call}` has the wrong arguments; expected {forms}"),
            Some(_) => format!("unknown function `{name}`; did you mean {forms}?"),
            None => format!("there is no function `{call}`"),
        }
    })
}

fn located(source: &Source, position: Position, message: &str) -> Error {
    let start = source.offset(position.line().unwrap_or(1), position.position().unwrap_or(1));
    let word = source.text[start..].find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(0);
    source.error(start..start + word, message)
}

fn lowercase_first(text: &str) -> String {
    let mut characters = text.chars();
    characters.next().into_iter().flat_map(char::to_lowercase).chain(characters).collect()
}
