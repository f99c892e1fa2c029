//! Script functions that press keys, turn knobs and move sliders, as a tester's hand would.

use rhai::{Dynamic, Engine, INT};

use super::{Context, MAX_ITEMS, NS_PER_MS, Stop, functions, number, span};
use crate::engine::schedule::{Gesture, Motion};
use crate::engine::session::{Port, Session};
use crate::engine::{Input, parse_detents};
use crate::format::share::Share;

pub(super) fn register(engine: &mut Engine, context: &Context) {
    functions! { engine, context;
        press(id: &str) => |driver, session| {
            session.apply(Input::Key(driver.wiring().key(id)?, true));
            Ok(())
        };
        turn(id: &str, detents: INT) => |driver, session| {
            session.apply(Input::Turn(driver.wiring().knob(id)?, checked(detents)?));
            Ok(())
        };
        set(id: &str, value: Dynamic) => |driver, session| {
            session.apply(Input::Slide(driver.wiring().slider(id)?, share(&value)?));
            Ok(())
        };
        press_at(id: &str, start_ms: Dynamic, duration_ms: Dynamic) => |_, session| {
            schedule(session, id, &start_ms, Motion::Press(span(&duration_ms, NS_PER_MS)?))
        };
        turn_at(id: &str, start_ms: Dynamic, detents: INT) => |_, session| {
            schedule(session, id, &start_ms, Motion::Turn(checked(detents)?))
        };
        set_at(id: &str, at_ms: Dynamic, value: Dynamic) => |_, session| {
            schedule(session, id, &at_ms, Motion::Slide(share(&value)?))
        };
    }
}

fn checked(detents: INT) -> Result<i32, String> {
    parse_detents(&detents.to_string())
}

fn share(value: &Dynamic) -> Result<Share, String> {
    number(value)?.try_into()
}

fn schedule(session: &mut Session, id: &str, at_ms: &Dynamic, motion: Motion) -> Result<(), Stop> {
    // A press is scheduled as two inputs: down and up.
    if session.rig.scheduled() >= 2 * MAX_ITEMS {
        return Err(Stop::Misuse(format!("the presses to come are over the limit of {MAX_ITEMS}")));
    }
    Ok(session.rig.schedule(&Gesture { id: id.to_owned(), at: span(at_ms, NS_PER_MS)?, motion })?)
}
