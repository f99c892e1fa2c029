//! Frames as a log shows them: gathered from events, and told in the datasheet's terms.

use std::fmt::Write;

use super::Event;
use crate::error::counted;
use crate::protocol::Word;
use crate::time::Time;
use crate::wiring::{ByChip, ChipId, Wiring};

/// A host that never deselects must not fill the memory.
const MOST_WORDS: usize = 4096;

/// All that one chip received between select and deselect.
#[derive(Clone, Debug, PartialEq)]
pub struct Frame {
    pub start: Time,
    pub end: Time,
    pub words: Box<[Word]>,
    pub chip: ChipId,
    pub leftover_bits: u8,
    pub faulty: bool,
}

#[derive(Clone, Default)]
struct Partial {
    start: Time,
    words: Vec<Word>,
    faulty: bool,
}

#[derive(Default)]
pub struct Assembler {
    open: ByChip<Option<Partial>>,
}

impl Assembler {
    /// Gives a frame when this event ends one that had clocks.
    pub fn feed(&mut self, event: Event, now: Time) -> Option<Frame> {
        let chip = event.chip();
        if self.open.len() <= chip.0 {
            self.open.resize(chip.0 + 1, None);
        }
        match (event, &mut self.open[chip]) {
            (Event::Selected(_), open) => *open = Some(Partial { start: now, ..Partial::default() }),
            (Event::Word(_, word), Some(open)) if open.words.len() < MOST_WORDS => open.words.push(word),
            (Event::Fault(..), Some(open)) => open.faulty = true,
            (Event::Deselected { leftover, .. }, open) => {
                let Partial { start, words, faulty } =
                    open.take().filter(|open| leftover > 0 || !open.words.is_empty())?;
                return Some(Frame { start, end: now, words: words.into(), chip, leftover_bits: leftover, faulty });
            }
            _ => {}
        }
        None
    }

    /// The frames that a run's end cut off.
    pub fn finish(&mut self, now: Time) -> Vec<Frame> {
        self.open.keys().filter_map(|chip| self.feed(Event::Deselected { chip, leftover: 0 }, now)).collect()
    }
}

/// One command of a frame, or its address with the data that followed.
pub struct Request {
    /// Such as `WRITE 0x00`.
    pub what: String,
    /// In hexadecimal. It is empty if there was none.
    pub data: String,
}

impl Request {
    fn new(what: String) -> Request {
        Request { what, data: String::new() }
    }

    fn add_data(&mut self, word: Word, value: u8, digits: usize) {
        if !self.data.is_empty() {
            self.data.push(' ');
        } else if matches!(word, Word::Stray(_)) {
            self.what.push_str(", then stray bytes");
        }
        let _ = write!(self.data, "{value:0digits$X}");
        if matches!(word, Word::Peek(_)) {
            self.data.push_str(" →");
        }
    }

    fn add_ending(&mut self, ending: &str) {
        if self.data.is_empty() { self.what.push_str(ending) } else { self.data.push_str(ending) }
    }
}

impl Frame {
    /// One line for each request, such as `u1 BIAS 1/3, 4 commons (0x29)`.
    pub fn lines(&self, wiring: &Wiring) -> Vec<String> {
        let id = &wiring.circuit.chips[self.chip].id;
        let line = |Request { what, data }| {
            if data.is_empty() { format!("{id} {what}") } else { format!("{id} {what}: {data}") }
        };
        self.requests(wiring).into_iter().map(line).collect()
    }

    /// There is at least one, and only the last can have data.
    pub fn requests(&self, wiring: &Wiring) -> Vec<Request> {
        let model = wiring.circuit.chips[self.chip].fitting.model;
        let digits = usize::from(model.bus().word_bits() / 4);
        let mut requests: Vec<Request> = Vec::new();
        for &word in &self.words {
            match word {
                Word::Command(code) => requests.push(Request::new(model.describe_command(code))),
                Word::NoOp => requests.push(Request::new("NO-OP".to_owned())),
                Word::BadId(id) => requests.push(Request::new(format!("unknown ID {id:03b}"))),
                Word::Address(address) => requests.push(Request::new(format!("{} {address:#04X}", self.data_verb()))),
                Word::Write(value) | Word::Read(value) | Word::Peek(value) | Word::Stray(value) => {
                    if let Some(request) = requests.last_mut() {
                        request.add_data(word, value, digits);
                    }
                }
            }
        }
        let mut last = requests.pop().unwrap_or_else(|| Request::new("nothing complete".to_owned()));
        if let Some(down) = self.keys_down(wiring) {
            last.add_ending(&format!(" ({})", if down.is_empty() { "no key".to_owned() } else { down.join(", ") }));
        }
        if self.leftover_bits > 0 {
            last.add_ending(&format!(", {} dropped", counted(self.leftover_bits.into(), "bit")));
        }
        requests.push(last);
        requests
    }

    /// The ids of the keys that it reports down, if it tells of any key.
    fn keys_down<'a>(&self, wiring: &'a Wiring) -> Option<Vec<&'a str>> {
        let model = wiring.circuit.chips[self.chip].fitting.model;
        let keypad = model.family.keypad.as_ref()?;
        let bytes = self.words.iter().filter_map(|word| if let Word::Read(byte) = *word { Some(byte) } else { None });
        let down = keypad.receive(&bytes.collect::<Vec<_>>(), model.switches())?;
        Some(wiring.keys_in(self.chip, down).map(|key| key.id.as_str()).collect())
    }

    fn data_verb(&self) -> &'static str {
        match self.words.get(1) {
            _ if self.words.iter().any(|word| matches!(word, Word::Peek(_))) => "READ-MODIFY-WRITE",
            Some(Word::Read(_)) => "READ",
            Some(_) => "WRITE",
            None => "ADDRESS",
        }
    }
}
