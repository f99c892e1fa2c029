//! Script functions at the level of the panel. All of them send real frames.

use rhai::{Array, Dynamic, Engine, FnPtr, INT, NativeCallContext};

use super::{Context, NS_PER_MS, Outcome, Stop, functions, note_signature, number, span};
use crate::chips::Wish;
use crate::engine::session::{Port, Session};
use crate::host::driver::{Driver, Ink};
use crate::wiring::{Kind, dots};

const MAX_TEXT_CHARS: usize = 4096;
/// No drawing reaches further from a matrix's corner.
const FARTHEST_DOT: INT = 1 << 14;
const DARK: Ink = 0;
/// What is drawn in unless a colour is given.
const FIRST_COLOR: Ink = 1;
/// Every segment of a digit, or every colour of a dot.
const ALL_LIT: Ink = Ink::MAX;
/// A colour is a digit in this base: a bit for each of three LEDs.
const COLOR_RADIX: u32 = 8;

/// Registers functions that draw into the driver's copy of RAM, which is sent unless a batch is open.
macro_rules! drawing {
    ($engine:expr, $context:expr; $($name:ident($($argument:ident: $type:ty),*) => |$driver:ident| $body:expr;)*) => {$(
        let batches = $context.batches.clone();
        functions! { $engine, $context;
            $name($($argument: $type),*) => |$driver, session| {
                $body;
                if batches.get() == 0 {
                    $driver.flush(session)?;
                }
                Ok(())
            };
        }
    )*};
}

pub(super) fn register(engine: &mut Engine, context: &Context) {
    functions! { engine, context;
        init() => |driver, session| Ok(driver.init(session)?);
        read_keys() => |driver, session| {
            let keys = driver.read_keys(session)?;
            Ok(keys.into_iter().map(|key| driver.wiring().keys[key].id.as_str().into()).collect::<Array>())
        };
        brightness(share: Dynamic) => |driver, session| match number(&share)? {
            share @ 0.0..=1.0 => Ok(driver.wish(session, Wish::Brightness(share))?),
            other => Err(Stop::Misuse(format!("expected a brightness from 0.0 to 1.0, not {other}"))),
        };
        display(on: bool) => |driver, session| Ok(driver.wish(session, Wish::Display(on))?);
        blink(on: bool) => |driver, session| Ok(driver.wish(session, Wish::Blink(on))?);
        tone(hz: INT) => |driver, session| tone(driver, session, hz);
        read_slider(id: &str) => |driver, session| {
            let wiring = driver.wiring();
            Ok(session.measure(wiring.sliders[wiring.slider(id)?].line).fraction())
        };
        read_knob(id: &str) => |driver, session| {
            let knob = driver.wiring().knob(id)?;
            Ok(driver.read_knob(session, knob))
        };
        scroll(id: &str, text: Dynamic, step_ms: Dynamic) => |driver, session| {
            scroll(driver, session, id, &text_of(&text)?, &step_ms, FIRST_COLOR)
        };
        scroll(id: &str, text: Dynamic, step_ms: Dynamic, color: INT) => |driver, session| {
            scroll(driver, session, id, &text_of(&text)?, &step_ms, color as Ink)
        };
        width(id: &str) => |driver, _| {
            let (columns, _) = driver.size(driver.wiring().element(id)?);
            Ok(columns as INT)
        };
        height(id: &str) => |driver, _| {
            let (_, rows) = driver.size(driver.wiring().element(id)?);
            Ok(rows as INT)
        };
        text_width(text: Dynamic) => |_, _| Ok(dots::dot_columns(&text_of(&text)?).len() as INT);
    }
    drawing! { engine, context;
        show(id: &str, text: Dynamic) => |driver| {
            driver.show(text_element(driver, id)?, &text_of(&text)?, 0, FIRST_COLOR)
        };
        show(id: &str, text: Dynamic, color: INT) => |driver| {
            driver.show(text_element(driver, id)?, &text_of(&text)?, 0, color as Ink)
        };
        clear() => |driver| for element in 0..driver.wiring().elements.len() {
            driver.set_all(element, |_| DARK);
        };
        clear(id: &str) => |driver| set_all(driver, id, |_| DARK)?;
        fill(id: &str) => |driver| set_all(driver, id, |_| ALL_LIT)?;
        segments(id: &str, position: INT, mask: INT) => |driver| set(driver, id, position, mask as u32)?;
        lamp(id: &str, on: bool) => |driver| set_all(driver, id, |_| lit_if(on))?;
        lamp(id: &str, position: INT, on: bool) => |driver| set(driver, id, position, lit_if(on))?;
        lamps(id: &str, mask: INT) => |driver| {
            set_all(driver, id, |lamp| Ink::from(lamp < INT::BITS as usize && mask >> lamp & 1 == 1))?
        };
        bar(id: &str, count: INT) => |driver| set_all(driver, id, |lamp| Ink::from((lamp as INT) < count))?;
        pixel(id: &str, x: INT, y: INT, on: bool) => |driver| driver.pixel(matrix(driver, id)?, x, y, on.into());
        pixel(id: &str, x: INT, y: INT, color: INT) => |driver| driver.pixel(matrix(driver, id)?, x, y, color as Ink);
        text(id: &str, x: INT, y: INT, text: Dynamic) => |driver| {
            driver.text(matrix(driver, id)?, &text_of(&text)?, x, y, FIRST_COLOR)
        };
        text(id: &str, x: INT, y: INT, text: Dynamic, color: INT) => |driver| {
            driver.text(matrix(driver, id)?, &text_of(&text)?, x, y, color as Ink)
        };
        line(id: &str, x0: INT, y0: INT, x1: INT, y1: INT, color: INT) => |driver| {
            line(driver, id, [x0, y0, x1, y1], color as Ink)?
        };
        rect(id: &str, x: INT, y: INT, width: INT, height: INT, color: INT) => |driver| {
            rect(driver, id, [x, y, width, height], color as Ink)?
        };
        draw(id: &str, x: INT, y: INT, rows: Array) => |driver| draw(driver, id, x, y, &rows)?;
    }

    let context = context.clone();
    engine.register_fn("batch", move |call: NativeCallContext<'_>, drawing: FnPtr| -> Outcome<()> {
        context.batches.set(context.batches.get() + 1);
        let result = drawing.call_within_context::<Dynamic>(&call, ());
        context.batches.set(context.batches.get() - 1);
        let _unused: Dynamic = result?;
        context.with(|driver, session| if context.batches.get() == 0 { Ok(driver.flush(session)?) } else { Ok(()) })
    });
    note_signature("batch", &["|| { … }"]);
}

/// A chip has two tones, and a buzzer on a line of the host has any.
fn tone(driver: &mut Driver, session: &mut Session, hz: INT) -> Result<(), Stop> {
    let is_of_chips = [0, 2000, 4000].contains(&hz);
    let has_line_buzzer = driver.wiring().buzzers.iter().any(|buzzer| buzzer.wire.terminal().is_some());
    let is_audible = (20..=20_000).contains(&hz);
    if is_of_chips {
        driver.wish(session, Wish::Tone(hz as u16))?;
    } else if !has_line_buzzer {
        return Err(Stop::Misuse(format!("expected a tone of 0, 2000 or 4000 Hz, not {hz}")));
    } else if !is_audible {
        return Err(Stop::Misuse(format!("expected a tone of 0, or from 20 to 20000 Hz, not {hz}")));
    }
    Ok(driver.sound(session, hz as u16)?)
}

/// Any value as text to draw.
fn text_of(value: &Dynamic) -> Result<String, String> {
    let text = value.to_string();
    if text.chars().count() > MAX_TEXT_CHARS {
        return Err(format!("the text is over the limit of {MAX_TEXT_CHARS} characters"));
    }
    Ok(text)
}

fn text_element(driver: &Driver, id: &str) -> Result<usize, String> {
    let element = driver.wiring().element(id)?;
    match driver.wiring().elements[element].kind {
        Kind::Lamps => Err(format!("`{id}` is a row of lamps, which shows no text; use `lamp`, `lamps` or `bar`")),
        _ => Ok(element),
    }
}

fn matrix(driver: &Driver, id: &str) -> Result<usize, String> {
    let element = driver.wiring().element(id)?;
    match driver.wiring().elements[element].kind {
        Kind::Matrix { .. } => Ok(element),
        _ => Err(format!("`{id}` is not a matrix")),
    }
}

fn set(driver: &mut Driver, id: &str, position: INT, mask: u32) -> Result<(), String> {
    let element = driver.wiring().element(id)?;
    let positions = driver.wiring().elements[element].positions();
    if !(0..positions as INT).contains(&position) {
        return Err(format!("`{id}` has the positions 0 to {}, not {position}", positions - 1));
    }
    driver.set(element, position as usize, mask);
    Ok(())
}

fn set_all(driver: &mut Driver, id: &str, mask_at: impl FnMut(usize) -> u32) -> Result<(), String> {
    driver.set_all(driver.wiring().element(id)?, mask_at);
    Ok(())
}

fn lit_if(on: bool) -> Ink {
    if on { ALL_LIT } else { DARK }
}

fn scroll(
    driver: &mut Driver,
    session: &mut Session,
    id: &str,
    text: &str,
    step_ms: &Dynamic,
    ink: Ink,
) -> Result<(), Stop> {
    let step = span(step_ms, NS_PER_MS)?;
    for shift in driver.scroll_shifts(text_element(driver, id)?, text) {
        let due = session.board().now() + step;
        driver.show(text_element(driver, id)?, text, shift, ink);
        driver.flush(session)?;
        driver.wait_until(session, due)?;
        driver.follow(session.board().wiring());
    }
    Ok(())
}

fn line(driver: &mut Driver, id: &str, ends: [INT; 4], ink: Ink) -> Result<(), String> {
    let element = matrix(driver, id)?;
    if ends.iter().any(|end| !(-FARTHEST_DOT..=FARTHEST_DOT).contains(end)) {
        return Err(format!("a line's ends are over the limit of {FARTHEST_DOT} dots from the corner"));
    }
    let [x0, y0, x1, y1] = ends;
    let steps = (x1 - x0).abs().max((y1 - y0).abs()).max(1);
    // Rounded to the nearest dot.
    let along = |from: INT, to: INT, step: INT| from + (2 * (to - from) * step + steps).div_euclid(2 * steps);
    for step in 0..=steps {
        driver.pixel(element, along(x0, x1, step), along(y0, y1, step), ink);
    }
    Ok(())
}

fn rect(driver: &mut Driver, id: &str, [left, top, width, height]: [INT; 4], ink: Ink) -> Result<(), String> {
    let element = matrix(driver, id)?;
    let (columns, rows) = driver.size(element);
    for y in top.max(0)..top.saturating_add(height).min(rows as INT) {
        for x in left.max(0)..left.saturating_add(width).min(columns as INT) {
            driver.pixel(element, x, y, ink);
        }
    }
    Ok(())
}

/// Rows are written as the JSON writes them, and a space leaves its dot alone.
fn draw(driver: &mut Driver, id: &str, left: INT, top: INT, rows: &Array) -> Result<(), String> {
    let element = matrix(driver, id)?;
    for (row, y) in rows.iter().zip(0..) {
        for (dot, x) in row.to_string().chars().zip(0..) {
            let ink = match dot {
                ' ' => continue,
                '.' => DARK,
                '#' => FIRST_COLOR,
                _ => dot.to_digit(COLOR_RADIX).ok_or_else(|| {
                    format!("expected `.`, `#`, a colour from 1 to 7 or a space in a row, not `{dot}`")
                })?,
            };
            driver.pixel(element, left.saturating_add(x), top.saturating_add(y), ink);
        }
    }
    Ok(())
}
