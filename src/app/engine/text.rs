//! The host behind the window's text box. A text that is too long to stand still scrolls.

use crate::engine::session::{Halt, Port, Session};
use crate::host::driver::Driver;
use crate::time::Time;
use crate::wiring::Kind;

const DIGIT_STEP: Time = Time::from_ms(260);
const DOT_COLUMN_STEP: Time = Time::from_ms(55);
const TICK: Time = Time::from_ms(20);
const CLOCK_DIGITS: usize = 4;

/// Runs until it is halted.
pub fn show(session: &mut Session, text: &str) -> Result<(), Halt> {
    let mut driver = Driver::new(session.board().wiring());
    driver.init(&mut session.rig)?;
    let start = session.board().now();
    // For each element, the shift that it was last drawn with.
    let mut shifts: Vec<Option<i64>> = Vec::new();
    loop {
        let has_new_wiring = driver.follow(session.board().wiring());
        if has_new_wiring {
            shifts.clear();
        }
        shifts.resize(driver.wiring().elements.len(), None);
        let elapsed = session.board().now() - start;
        for (element, drawn_shift) in shifts.iter_mut().enumerate() {
            draw(&mut driver, element, text, elapsed, drawn_shift);
        }
        driver.flush(session)?;
        driver.wait(session, TICK)?;
    }
}

/// Draws the text on one element, unless it would stand where it stood.
fn draw(driver: &mut Driver, element: usize, text: &str, elapsed: Time, drawn_shift: &mut Option<i64>) {
    let step = match driver.wiring().elements[element].kind {
        Kind::Lamps => return,
        Kind::Digits(_) => DIGIT_STEP,
        _ => DOT_COLUMN_STEP,
    };
    let clock_face = ClockFace::of(driver, element, text);
    let text = clock_face.as_ref().map_or(text, |face| &face.digits);
    let (room, _) = driver.size(element);
    let shift = scroll_shift(driver.text_width(element, text), room, elapsed.ns() / step.ns());
    if *drawn_shift == Some(shift) {
        return;
    }
    *drawn_shift = Some(shift);
    driver.show(element, text, shift, 1);
    if let Some(face) = &clock_face {
        driver.set_all(face.colon, |_| 1);
    }
}

/// The text starts at the left edge, so that what was just typed shows at once.
/// It leaves there and returns at the right.
fn scroll_shift(width: usize, room: usize, steps: u64) -> i64 {
    if width <= room {
        return 0;
    }
    let past_right_edge = (steps + room as u64) % (width + room) as u64;
    room as i64 - past_right_edge as i64
}

/// A text such as `1:30` on a clock's digits.
struct ClockFace {
    digits: String,
    /// The element between the hours and the minutes.
    colon: usize,
}

impl ClockFace {
    fn of(driver: &Driver, element: usize, text: &str) -> Option<ClockFace> {
        let wiring = driver.wiring();
        let (hours, minutes) = text.split_once(':')?;
        let colon = wiring.element("colon").ok()?;
        let (positions, _) = driver.size(element);
        let is_clock = matches!(wiring.elements[element].kind, Kind::Digits(_))
            && positions == CLOCK_DIGITS
            && wiring.elements[colon].kind == Kind::Lamps;
        let fits = hours.chars().count() <= 2 && minutes.chars().count() <= 2;
        (is_clock && fits).then(|| ClockFace { digits: format!("{hours:>2}{minutes}"), colon })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_leaves_at_the_left_and_returns_at_the_right() {
        let shifts: Vec<i64> = (0..6).map(|steps| scroll_shift(3, 2, steps)).collect();
        assert_eq!(shifts, [0, -1, -2, 2, 1, 0]);
        assert_eq!(scroll_shift(2, 2, 1), 0);
    }
}
