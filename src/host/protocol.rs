//! The pin protocol: text requests, one a line. `docs/protocol.md` is its reference.

use crate::engine::port::{Halt, Port};
use crate::engine::{Input, parse_detents};
use crate::error::{excerpt, unknown};
use crate::protocol::Drive;
use crate::time::Time;

/// Starts the answer to a request that is refused.
pub const ERROR_PREFIX: &str = "error: ";

const BYTE_ORDER_MARK: char = '\u{feff}';
/// Each request's verb, and its whole form.
const REQUESTS: [(&str, &str); 11] = [
    ("set", "set PIN 0|1|z"),
    ("get", "get PIN"),
    ("peek", "peek PIN"),
    ("measure", "measure PIN"),
    ("pull", "pull PIN up|down|none"),
    ("wait", "wait NS"),
    ("press", "press KEY"),
    ("release", "release KEY"),
    ("turn", "turn KNOB DETENTS"),
    ("slide", "slide SLIDER SHARE"),
    ("state", "state"),
];

enum Refusal {
    Halt,
    Error(String),
}

impl From<String> for Refusal {
    fn from(message: String) -> Refusal {
        Refusal::Error(message)
    }
}

/// Carries out one request, and gives its answer if it has one.
pub fn respond(port: &mut impl Port, request: &str) -> Result<Option<String>, Halt> {
    match perform(port, request) {
        Ok(answer) => Ok(answer),
        Err(Refusal::Error(message)) => Ok(Some(format!("{ERROR_PREFIX}{message}"))),
        Err(Refusal::Halt) => Err(Halt),
    }
}

/// A request's first word, and the rest.
pub fn split_verb(request: &str) -> (&str, &str) {
    let request = request.trim_matches(|c: char| c.is_whitespace() || c == BYTE_ORDER_MARK);
    let (verb, rest) = request.split_once(char::is_whitespace).unwrap_or((request, ""));
    (verb, rest.trim_start())
}

fn perform(port: &mut impl Port, request: &str) -> Result<Option<String>, Refusal> {
    let (verb, rest) = split_verb(request);
    let mut words = rest.split_whitespace();
    let wiring = port.board().wiring();
    match (verb, words.next(), words.next(), words.next()) {
        ("", ..) => {}
        ("set", Some(pin), Some(level), None) => {
            let drive = match level {
                "0" => Drive::Low,
                "1" => Drive::High,
                "z" | "Z" => Drive::Released,
                _ => return Err(format!("`{}` is not a level; expected 0, 1 or z", excerpt(level)).into()),
            };
            port.set(wiring.line(pin)?, drive);
        }
        ("get", Some(pin), None, _) => {
            let is_high = port.get(wiring.line(pin)?);
            return Ok(Some(u8::from(is_high).to_string()));
        }
        ("peek", Some(pin), None, _) => return Ok(Some(u8::from(port.board().level(wiring.line(pin)?)).to_string())),
        ("measure", Some(pin), None, _) => return Ok(Some(port.measure(wiring.line(pin)?).to_string())),
        ("pull", Some(pin), Some(pull), None) => port.pull(wiring.line(pin)?, pull.parse()?),
        ("wait", Some(ns), None, _) => {
            let ns: u64 = ns.parse().map_err(|_| format!("`{}` is not a whole number of nanoseconds", excerpt(ns)))?;
            if ns > (Time::MAX - port.board().now()).ns() {
                return Err("the wait is over the limit: emulated time ends after 292 years".to_owned().into());
            }
            port.wait(Time::from_ns(ns)).map_err(|Halt| Refusal::Halt)?;
        }
        // An id may hold spaces.
        ("press" | "release", Some(_), ..) => port.apply(Input::Key(wiring.key(rest)?, verb == "press")),
        ("turn", _, Some(_), _) => {
            let (knob, detents) = split_last_word(rest);
            port.apply(Input::Turn(wiring.knob(knob)?, parse_detents(detents)?));
        }
        ("slide", _, Some(_), _) => {
            let (slider, share) = split_last_word(rest);
            port.apply(Input::Slide(wiring.slider(slider)?, share.parse()?));
        }
        ("state", None, ..) => {
            let board = port.board();
            return Ok(Some(board.to_json(&board.diagnostics(false)).to_string()));
        }
        _ => {
            let message = match REQUESTS.iter().find(|(known, _)| *known == verb) {
                Some((_, form)) => format!("expected `{form}`"),
                None => unknown("request", verb, REQUESTS.map(|(known, _)| known)),
            };
            return Err(message.into());
        }
    }
    Ok(None)
}

fn split_last_word(text: &str) -> (&str, &str) {
    let (head, last) = text.rsplit_once(char::is_whitespace).unwrap_or((text, ""));
    (head.trim_end(), last)
}

#[cfg(all(test, feature = "app"))]
mod tests {
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]
        #[test]
        fn a_mangled_request_gets_one_line_at_most(
            requests in proptest::collection::vec("(set|get|wait|press|state|pull|measure|turn|slide|.{0,3})([ \t](CS|wr|DATA|IRQ|[01z]|[0-9]{1,20}|.{0,3})){0,3}", 0..60),
        ) {
            let mut rig = crate::testing::Wires::new("HT1621").rig;
            for request in requests {
                let answer = super::respond(&mut rig, &request).unwrap();
                prop_assert!(answer.as_ref().is_none_or(|answer| !answer.contains(['\n', '\r'])), "{answer:?}");
                prop_assert!(answer.is_some() || !request.starts_with("get"));
            }
        }
    }
}
