//! What a shim says to vpanel, a line at a time.
//!
//! Unlike the pin protocol, this one is private. A shim names pins as its program does, and knows nothing of the panel.

use crate::engine::Forecast;
use crate::protocol::Drive;
use crate::time::Time;

#[derive(Debug, PartialEq)]
pub enum Request<'a> {
    /// `wait NS`
    Wait(Time),
    /// `set PIN 0|1|z`
    Set(&'a str, Drive),
    /// `get PIN`, or `peek PIN` where the program did not ask for this very pin. A [`Reading`] answers it.
    Read { pin: &'a str, is_aimed: bool },
    /// `forecast CLOCK PIN`, after a read of PIN, where CLOCK is the pin that fell last. The answer is empty, or
    /// `NS LEVELS`: a digit for now and for each next edge of CLOCK, which holds from NS after its fall.
    Forecast { clock: &'a str, pin: &'a str },
    /// `got PIN`: a `get` that the shim has answered itself, from a forecast.
    Got(&'a str),
    /// `matters PIN`, about a busy pin. After the answer `0`, its changes need not be sent.
    Matters(&'a str),
    /// `input`. The answer is `NS HEX`, bytes and when they were sent, or `NS` alone, when to ask again.
    Input,
    /// `sync`, answered with an empty line once all before it has happened.
    Sync,
    /// `>TEXT`
    Print(&'a str),
    /// `note TEXT`, for the user. It may name settings, as `markup` tells.
    Note(&'a str),
    /// `uses PATH`: one of the program's own files.
    Uses(&'a str),
    /// `refuse TEXT`: why the program cannot be used, in the same markup.
    Refuse(&'a str),
}

impl Request<'_> {
    pub fn parse(line: &str) -> Option<Request<'_>> {
        if let Some(text) = line.strip_prefix('>') {
            return Some(Request::Print(text.trim_end_matches('\r')));
        }
        // For lines this short, a plain search is quicker than `split_once`.
        let (verb, rest) =
            line.bytes().position(|byte| byte == b' ').map_or((line, ""), |at| (&line[..at], &line[at + 1..]));
        Some(match verb {
            "wait" => Request::Wait(Time::from_ns(rest.parse().unwrap_or(u64::MAX))),
            "set" => match rest.split_at_checked(rest.len().checked_sub(2)?)? {
                (pin, " 0") => Request::Set(pin, Drive::Low),
                (pin, " 1") => Request::Set(pin, Drive::High),
                (pin, " z") => Request::Set(pin, Drive::Released),
                _ => return None,
            },
            "get" | "peek" => Request::Read { pin: rest, is_aimed: verb == "get" },
            "forecast" => rest.split_once(' ').map(|(clock, pin)| Request::Forecast { clock, pin })?,
            "got" => Request::Got(rest),
            "matters" => Request::Matters(rest),
            "input" => Request::Input,
            "sync" => Request::Sync,
            "note" => Request::Note(rest),
            "uses" => Request::Uses(rest),
            "refuse" => Request::Refuse(rest),
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reading {
    Level(bool),
    /// The pin is not on the panel, but may yet turn out to be.
    Undecided,
    /// The same, and there is no need to ask again until the pin is driven anew.
    Loose,
}

impl Reading {
    pub fn answer(self) -> &'static str {
        match self {
            Reading::Level(false) => "0",
            Reading::Level(true) => "1",
            Reading::Undecided => "z",
            Reading::Loose => "-",
        }
    }
}

pub fn forecast_answer(forecast: Forecast) -> String {
    let digits: String = forecast.levels.iter().map(|&high| if high { '1' } else { '0' }).collect();
    format!("{} {digits}", forecast.settling.ns())
}
