//! Script functions that look at the panel from outside, as a tester would.

use rhai::{Array, Dynamic, Engine, Map};
use serde_json::Value;

use super::{Context, Stop, functions};
use crate::engine::session::Port;
use crate::engine::state::Reading;
use crate::wiring::{Kind, font};

pub(super) fn register(engine: &mut Engine, context: &Context) {
    functions! { engine, context;
        assert(condition: bool, message: Dynamic) => |_, _| assert(condition, message);
        assert(condition: bool) => |_, _| assert(condition, "the condition is false");
        assert_shows(id: &str, expected: Dynamic) => |_, session| assert_shows(id, session.board().reading(id)?, &expected);
        shown(id: &str) => |_, session| Ok(shown(session.board().reading(id)?));
        diagnostics() => |_, session| {
            let diagnostics = session.board().diagnostics(false);
            Ok(diagnostics.into_iter().map(|found| found.code.into()).collect::<Array>())
        };
        state() => |_, session| {
            let board = session.board();
            Ok(dynamic(board.to_json(&board.diagnostics(false))))
        };
        keys() => |driver, _| Ok(driver.wiring().keys.iter().map(|key| key.id.as_str().into()).collect::<Array>());
        knobs() => |driver, _| Ok(driver.wiring().knobs.iter().map(|knob| knob.id.as_str().into()).collect::<Array>());
        sliders() => |driver, _| {
            Ok(driver.wiring().sliders.iter().map(|slider| slider.id.as_str().into()).collect::<Array>())
        };
        elements() => |driver, _| {
            Ok(driver.wiring().elements.iter().map(|element| element.id.as_str().into()).collect::<Array>())
        };
        kind(id: &str) => |driver, _| {
            let wiring = driver.wiring();
            let kind = match wiring.elements[wiring.element(id)?].kind {
                Kind::Digits(_) => "digits",
                Kind::Matrix { .. } => "matrix",
                Kind::Lamps => "lamps",
            };
            Ok(kind.to_owned())
        };
    }
}

fn assert(condition: bool, message: impl ToString) -> Result<(), Stop> {
    if condition { Ok(()) } else { Err(Stop::Assertion(message.to_string())) }
}

pub fn assert_shows(id: &str, reading: Reading, expected: &Dynamic) -> Result<(), Stop> {
    if looks_like(&reading, expected) {
        return Ok(());
    }
    let actual = format!("{:?}", shown(reading));
    let expected = format!("{expected:?}");
    assert(actual == expected, format_args!("`{id}` shows {actual}, not {expected}"))
}

/// `show` takes any value as text, so this does too. A single lamp needs no list.
fn looks_like(reading: &Reading, expected: &Dynamic) -> bool {
    match reading {
        Reading::Digits { text, masks } => font::looks_like(masks, text, &expected.to_string()),
        Reading::Lamps { lit } => expected.as_bool().is_ok_and(|is_lit| *lit == [is_lit]),
        _ => false,
    }
}

pub fn shown(reading: Reading) -> Dynamic {
    match reading {
        Reading::Digits { text, .. } => text.into(),
        Reading::Lamps { lit } => lit.into(),
        Reading::Matrix { rows } => rows.into(),
        Reading::Buzzer { tone_hz } => Dynamic::from_int(tone_hz.into()),
        Reading::Knob { detents } => detents.into(),
        Reading::Slider { value } => value.into(),
    }
}

fn dynamic(value: Value) -> Dynamic {
    match value {
        Value::Null => Dynamic::UNIT,
        Value::Bool(value) => value.into(),
        Value::Number(number) => {
            number.as_i64().map_or_else(|| number.as_f64().unwrap_or_default().into(), Dynamic::from_int)
        }
        Value::String(text) => text.into(),
        Value::Array(items) => Dynamic::from_array(items.into_iter().map(dynamic).collect()),
        Value::Object(fields) => {
            fields.into_iter().map(|(name, value)| (name.into(), dynamic(value))).collect::<Map>().into()
        }
    }
}
