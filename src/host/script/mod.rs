//! The Rhai host. `docs/scripts.md` is its reference.

mod checks;
mod drawing;
mod errors;
mod hands;
mod watchdog;
mod wires;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rhai::module_resolvers::DummyModuleResolver;
use rhai::{Dynamic, Engine, EvalAltResult, Position};

use super::Failure;
use super::driver::Driver;
use crate::engine::session::{Halt, Port, Session, SharedSession};
use crate::error::Error;
use crate::source::Source;
use crate::time::Time;
pub use checks::{assert_shows, shown};
use errors::syntax_error;
pub use errors::{explain, innermost, note_signature};

const MAX_STRING_BYTES: usize = 1 << 20;
const MAX_ITEMS: usize = 1 << 16;
const MAX_VARIABLES: usize = 256;
const MAX_CALL_DEPTH: usize = 48;
const MAX_NESTING: usize = 64;

const NS_PER_US: u64 = 1_000;
pub const NS_PER_MS: u64 = 1_000_000;
const NS_PER_S: u64 = 1_000_000_000;

/// Why a script function did not return.
pub enum Stop {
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

/// Why a script was ended from outside. No `catch` can swallow this.
#[derive(Clone)]
enum Termination {
    Halted,
    OverLimit(String),
}

#[derive(Clone)]
struct FailedAssertion(String);

type Outcome<T> = Result<T, Box<EvalAltResult>>;

/// What every script function holds.
#[derive(Clone)]
pub struct Context {
    session: SharedSession,
    driver: Rc<RefCell<Driver>>,
    /// How many `batch` calls are open. While any is, drawing is not sent.
    batches: Rc<Cell<u32>>,
}

impl Context {
    pub fn with<T>(&self, action: impl FnOnce(&mut Driver, &mut Session) -> Result<T, Stop>) -> Outcome<T> {
        let mut driver = self.driver.borrow_mut();
        let mut session = self.session.borrow_mut();
        driver.follow(session.board().wiring());
        action(&mut driver, &mut session).map_err(|stop| {
            Box::new(match stop {
                Stop::Halt => EvalAltResult::ErrorTerminated(Dynamic::from(Termination::Halted), Position::NONE),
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
pub(crate) use functions;

/// A script's number, whole or not.
fn number(value: &Dynamic) -> Result<f64, String> {
    let number = value.as_float().ok().or(value.as_int().ok().map(|whole| whole as f64));
    number.filter(|number| number.is_finite()).ok_or_else(|| format!("expected a number, not {value:?}"))
}

/// A script's number of `unit_ns` as a time.
pub fn span(value: &Dynamic, unit_ns: u64) -> Result<Time, String> {
    let number = number(value)?;
    if number < 0.0 {
        return Err(format!("time cannot run backwards by {}", -number));
    }
    // A large whole number would lose digits as a float.
    let ns = match value.as_int() {
        Ok(whole) => whole.unsigned_abs().saturating_mul(unit_ns),
        Err(_) => (number * unit_ns as f64).round() as u64,
    };
    Ok(Time::from_ns(ns))
}

pub fn sandbox() -> Engine {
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
    compile(&sandbox(), source)?;
    Ok(())
}

pub fn compile(engine: &Engine, source: &Source) -> Result<rhai::AST, Error> {
    engine.compile(&source.text).map_err(|error| syntax_error(source, &error))
}

/// An engine with the functions that work on the panel from outside, and none that moves a pin.
pub fn testers_engine(session: &SharedSession) -> (Engine, Context) {
    let driver = Driver::new(session.borrow().board().wiring());
    let context =
        Context { session: Rc::clone(session), driver: Rc::new(RefCell::new(driver)), batches: Rc::default() };
    let mut engine = sandbox();
    hands::register(&mut engine, &context);
    checks::register(&mut engine, &context);
    let for_print = Rc::clone(session);
    engine.on_print(move |text| print(&for_print, text));
    let for_debug = Rc::clone(session);
    engine.on_debug(move |text, _, _| print(&for_debug, text));
    let watchdog = RefCell::new(watchdog::Watchdog::new(Rc::clone(session)));
    engine.on_progress(move |_| watchdog.borrow_mut().step().map(Dynamic::from));
    (engine, context)
}

pub fn run(source: &Source, session: &SharedSession) -> Result<(), Failure> {
    let (mut engine, context) = testers_engine(session);
    wires::register(&mut engine, &context);
    drawing::register(&mut engine, &context);

    let script = compile(&engine, source).map_err(Failure::Unusable)?;
    engine.run_ast(&script).map_err(|error| explain(source, &error))?;

    // A chip goes on showing what it was sent, and so should a display that the script has multiplexed.
    let mut driver = context.driver.borrow_mut();
    let mut session = session.borrow_mut();
    if driver.is_refreshing() && session.outlasts_host() {
        driver.wait_until(&mut *session, Time::MAX)?;
    }
    Ok(())
}

fn print(session: &SharedSession, text: &str) {
    for line in text.split('\n') {
        session.borrow_mut().print(line);
    }
}
