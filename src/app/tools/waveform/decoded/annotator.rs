//! Follows a board input by input, and notes each bit, word and fault.

use super::{Bit, Caption, Decoded, Fault, Kind, Label};
use crate::app::tools::axis::Interval;
use crate::engine::{Board, Event, Input};
use crate::error::counted;
use crate::protocol::latch::LatchedBits;
use crate::protocol::{Drive, Role, Turn, Word};
use crate::time::Time;
use crate::wiring::{ByChip, ChipId};

/// What one bus is in the middle of.
#[derive(Clone, Default)]
struct Progress {
    /// When the clock fell, if it has not risen since.
    fall: Option<Time>,
    /// Where in the bits the word under way begins.
    first_bit: Option<usize>,
}

pub struct Annotator {
    pub decoded: Decoded,
    bus_of_chip: ByChip<usize>,
    /// For each bus.
    progress: Vec<Progress>,
}

impl Annotator {
    pub fn new(bus_of_chip: ByChip<usize>) -> Annotator {
        Annotator { decoded: Decoded::default(), progress: vec![Progress::default(); bus_of_chip.len()], bus_of_chip }
    }

    pub fn apply_at(&mut self, board: &mut Board, time: Time, input: Input) {
        // Only a wait tells what the parts make of each other before the input comes.
        if board.next_wake().is_some_and(|wake| wake <= time) {
            self.apply(board, Input::Wait(time));
        }
        board.advance_to(time);
        self.apply(board, input);
    }

    fn apply(&mut self, board: &mut Board, input: Input) {
        let followed = self.followed_chips(board);
        for &chip in &followed {
            self.note_clock(board, chip, input);
        }
        let mut events = Vec::new();
        board.apply(input, &mut |event| events.push(event));
        for event in events {
            self.note_event(board, event, &followed);
        }
    }

    /// The first selected chip of each bus. Chips that are selected together hear the same.
    fn followed_chips(&self, board: &Board) -> Vec<ChipId> {
        let mut chips: Vec<ChipId> = self.bus_of_chip.keys().filter(|&chip| board.decoder(chip).is_some()).collect();
        chips.sort_by_key(|&chip| self.bus_of_chip[chip]);
        chips.dedup_by_key(|chip| self.bus_of_chip[*chip]);
        chips
    }

    fn note_event(&mut self, board: &Board, event: Event, followed: &[ChipId]) {
        match event {
            Event::Word(chip, word) => {
                if let Some(bits) = board.chip(chip).fitting.model.bus().latched_bits(word) {
                    self.label_latched(board, chip, word, bits);
                } else if followed.contains(&chip) {
                    self.end_word(self.bus_of_chip[chip], caption_of(board, chip, word));
                }
            }
            Event::Deselected { chip, leftover } if leftover > 0 && followed.contains(&chip) => {
                let full = format!("{} dropped", counted(leftover.into(), "bit"));
                self.end_word(self.bus_of_chip[chip], Caption { kind: Kind::Wrong, full, short: "lost".to_owned() });
            }
            Event::Deselected { chip, .. } => self.end_frame(board, chip),
            Event::Fault(chip, cause) => {
                let code = cause.code();
                let text = format!("{code}: {}", board.explain(chip, cause));
                self.decoded.faults.push(Fault { time: board.now(), code, text });
            }
            Event::Selected(_) => {}
        }
    }

    /// If this input is a clock edge, notes the bit that it moves.
    fn note_clock(&mut self, board: &Board, chip: ChipId, input: Input) {
        let Input::Line(line, drive) = input else { return };
        let Some(decoder) = board.decoder(chip) else { return };
        let fitted = &board.wiring().circuit.chips[chip];
        let goes_high = drive != Drive::Low;
        let is_edge_of = |clock: &Role| fitted.line(*clock) == Some(line) && board.level(line) != goes_high;
        let Some(clock) = [Role::Clock, Role::ReadClock].into_iter().find(is_edge_of) else { return };

        let bus = self.bus_of_chip[chip];
        let now = board.now();
        if !goes_high {
            self.progress[bus].fall = Some(now);
            return;
        }
        let is_id = decoder.is_in_id(clock);
        if !is_id {
            self.end_id(bus);
        }
        let turn = decoder.turn(clock);
        // An ACK belongs to no word.
        if matches!(turn, Turn::Host | Turn::Answer(_)) {
            self.progress[bus].first_bit.get_or_insert(self.decoded.bits.len());
        }
        let data_role = if turn == Turn::Host { Role::Data } else { fitted.fitting.model.answer_role() };
        self.decoded.bits.push(Bit {
            bus,
            fall: self.progress[bus].fall.take().unwrap_or(now),
            rise: now,
            name: decoder.bit_name(clock),
            high: fitted.line(data_role).is_none_or(|data| board.level(data)),
            is_id,
        });
    }

    /// A chip reports no word for a frame's ID, so its label is made here, when the next bit comes.
    fn end_id(&mut self, bus: usize) {
        let id_bits = self.bits_of_word(bus).filter(|bit| bit.is_id);
        let id: String = id_bits.map(|bit| if bit.high { '1' } else { '0' }).collect();
        if !id.is_empty() {
            self.end_word(bus, Caption { kind: Kind::Control, full: format!("ID {id}"), short: id });
        }
    }

    fn end_word(&mut self, bus: usize, caption: Caption) {
        let Some(interval) = interval_of(self.bits_of_word(bus).rev()) else { return };
        if let Some(previous) = self.decoded.words.iter_mut().rfind(|word| word.bus == bus) {
            previous.interval.until = previous.interval.until.min(interval.from);
        }
        self.decoded.words.push(Label { bus, interval, caption });
        self.progress[bus].first_bit = None;
    }

    fn end_frame(&mut self, board: &Board, chip: ChipId) {
        let progress = std::mem::take(&mut self.progress[self.bus_of_chip[chip]]);
        let has_lone_bit = progress.first_bit.is_some_and(|first| first + 1 == self.decoded.bits.len());
        if has_lone_bit && board.chip(chip).fitting.model.bus().ends_with_idle_clock() {
            self.decoded.bits.pop();
        }
    }

    /// A latched word lies over the bits that had reached its chip: the farther the chip, the earlier.
    fn label_latched(&mut self, board: &Board, chip: ChipId, word: Word, bits: LatchedBits) {
        let circuit = &board.wiring().circuit;
        let bus = self.bus_of_chip[chip];
        let chain = circuit.chain_of(chip);
        let nearer_chips = chain.partition_point(|&other| other < chip);
        let latest_first = self.decoded.bits.iter().rev().filter(|bit| bit.bus == bus);
        let own_bits = latest_first.skip(bits.register * nearer_chips + bits.later).take(bits.count);
        let Some(interval) = interval_of(own_bits) else { return };

        let mut caption = caption_of(board, chip, word);
        if chain.len() > 1 && !matches!(word, Word::Write(_)) {
            caption.full = format!("{} {}", circuit.chips[chip].id, caption.full);
        }
        let words = &mut self.decoded.words;
        let place = words.partition_point(|other| other.interval.from < interval.from);
        // After a short frame, the far chips hold bits that have their label already.
        let has_label = words.get(place).is_some_and(|other| other.bus == bus && other.interval.from == interval.from);
        if !has_label {
            words.insert(place, Label { bus, interval, caption });
        }
    }

    fn bits_of_word(&self, bus: usize) -> impl DoubleEndedIterator<Item = &Bit> {
        let first = self.progress[bus].first_bit.unwrap_or(self.decoded.bits.len());
        self.decoded.bits[first..].iter().filter(move |bit| bit.bus == bus)
    }
}

/// From the first bit's fall to the end of the last one's pulse, taken to be high for as long as it was low.
fn interval_of<'a>(mut latest_first: impl Iterator<Item = &'a Bit>) -> Option<Interval> {
    let last = latest_first.next()?;
    let first = latest_first.last().unwrap_or(last);
    Some(Interval { from: first.fall, until: last.rise + (last.rise - last.fall) })
}

fn caption_of(board: &Board, chip: ChipId, word: Word) -> Caption {
    let model = board.chip(chip).fitting.model;
    let digits = usize::from(model.bus().word_bits() / 4);
    let control = |full: String, short: String| Caption { kind: Kind::Control, full, short };
    let data = |kind: Kind, verb: &str, value: u8| {
        let hex = format!("{value:0digits$X}");
        Caption { kind, full: format!("{verb} {hex}"), short: hex }
    };
    match word {
        Word::Command(code) => control(model.describe_command(code), format!("{code:02X}")),
        Word::Address(address) => control(format!("address {address:#04X}"), format!("@{address:02X}")),
        Word::NoOp => control("NO-OP".to_owned(), "–".to_owned()),
        Word::Write(value) => data(Kind::Written, "write", value),
        Word::Read(value) | Word::Peek(value) => data(Kind::Read, "read", value),
        Word::Stray(value) => data(Kind::Wrong, "stray", value),
        Word::BadId(id) => {
            Caption { kind: Kind::Wrong, full: format!("unknown ID {id:03b}"), short: format!("{id:03b}") }
        }
    }
}
