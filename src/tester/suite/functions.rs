//! The functions that tests have and scripts lack, or have otherwise.

use std::cell::RefCell;
use std::rc::Rc;

use rhai::{Dynamic, Engine, INT};

use super::stand::Stand;
use crate::engine::Input;
use crate::engine::session::{Port, Session};
use crate::error::excerpt;
use crate::host::Failure;
use crate::host::script::{Context, NS_PER_MS, Stop, assert_shows, functions, span};
use crate::time::Time;

pub const USUAL_TAP: Time = Time::from_ms(100);
pub const REST_AFTER_TAP: Time = Time::from_ms(100);
const USUAL_PATIENCE: Time = Time::from_ms(2000);
const LONGEST_START: Time = Time::from_ms(10_000);
const LOOK_EVERY: Time = Time::from_ms(1);
/// Since the last power-on. It ends a test that would go on for ever.
const LONGEST_TEST: Time = Time::from_ms(3_600_000);

pub fn register(engine: &mut Engine, context: &Context, stand: &Rc<RefCell<Stand>>) {
    let [for_tap, for_long_tap, for_output, for_output_within, for_send, for_power] =
        std::array::from_fn(|_| Rc::clone(stand));
    functions! { engine, context;
        release(id: &str) => |driver, session| {
            session.apply(Input::Key(driver.wiring().key(id)?, false));
            Ok(())
        };
        sleep_ms(ms: Dynamic) => |_, session| wait(session, span(&ms, NS_PER_MS)?);
        time_ms() => |_, session| Ok((session.board().now().ns() / NS_PER_MS) as INT);
        tap(key: &str) => |_, session| tap(session, &for_tap, key, USUAL_TAP);
        tap(key: &str, ms: Dynamic) => |_, session| tap(session, &for_long_tap, key, span(&ms, NS_PER_MS)?);
        expect(id: &str, value: Dynamic) => |_, session| expect(session, id, &value, USUAL_PATIENCE);
        expect(id: &str, value: Dynamic, ms: Dynamic) => |_, session| expect(session, id, &value, span(&ms, NS_PER_MS)?);
        expect_output(text: &str) => |_, session| expect_output(session, &for_output, text, USUAL_PATIENCE);
        expect_output(text: &str, ms: Dynamic) => |_, session| {
            expect_output(session, &for_output_within, text, span(&ms, NS_PER_MS)?)
        };
        send(text: &str) => |_, session| {
            for_send.borrow().leader.borrow_mut().send_line(text, session.board().now());
            Ok(())
        };
        power_cycle() => |_, session| {
            for_power.borrow_mut().power_cycle(session).map_err(|failure| match failure {
                Failure::Halted => Stop::Halt,
                Failure::Failed(error) | Failure::Unusable(error) => Stop::Misuse(error.to_string()),
            })
        };
    }
}

fn wait(session: &mut Session, span: Time) -> Result<(), Stop> {
    if session.board().now() + span > LONGEST_TEST {
        return Err(Stop::Misuse("the test is over the limit of an hour of emulated time".to_owned()));
    }
    // A halt would lose the line. Its cause is asked of the host afterwards.
    session.wait(span).map_err(|_| Stop::Misuse("the host has stopped".to_owned()))
}

/// A test is quicker than any person. A key that was down at the host's first look would be taken for stuck.
fn tap(session: &mut Session, stand: &RefCell<Stand>, id: &str, held: Time) -> Result<(), Stop> {
    let key = session.board().wiring().key(id)?;
    while !stand.borrow().recorder.lock().keys.has_begun() && session.board().now() < LONGEST_START {
        wait(session, LOOK_EVERY)?;
    }
    session.apply(Input::Key(key, true));
    wait(session, held)?;
    session.apply(Input::Key(key, false));
    wait(session, REST_AFTER_TAP)
}

/// Lets time pass until `check` has no failed assertion to give, but for no longer than `patience`.
fn wait_for(
    session: &mut Session,
    patience: Time,
    mut check: impl FnMut(&Session) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let deadline = session.board().now() + patience;
    loop {
        let left = deadline - session.board().now();
        match check(session) {
            Err(Stop::Assertion(_)) if left > Time::ZERO => wait(session, left.min(LOOK_EVERY))?,
            Err(Stop::Assertion(message)) => return Err(Stop::Assertion(format!("after {patience}, {message}"))),
            outcome => return outcome,
        }
    }
}

fn expect(session: &mut Session, id: &str, value: &Dynamic, patience: Time) -> Result<(), Stop> {
    wait_for(session, patience, |session| assert_shows(id, session.board().reading(id)?, value))
}

fn expect_output(session: &mut Session, stand: &RefCell<Stand>, text: &str, patience: Time) -> Result<(), Stop> {
    let mut latest = None;
    wait_for(session, patience, |_| {
        let Stand { recorder, printed, .. } = &mut *stand.borrow_mut();
        while let Some(line) = printed.next(&recorder.lock()) {
            if line.contains(text) {
                return Ok(());
            }
            latest = Some(line);
        }
        let got = latest
            .as_ref()
            .map_or("it has printed nothing more".to_owned(), |line| format!("its last is `{}`", excerpt(line)));
        Err(Stop::Assertion(format!("the host has printed no line with `{}`; {got}", excerpt(text))))
    })
}
