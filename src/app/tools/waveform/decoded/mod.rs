//! What the chips made of a stretch of the waveform: its bits, its words and its faults.

mod annotator;

use crate::app::tools::axis::Interval;
use crate::engine::history::History;
use crate::protocol::Role;
use crate::time::Time;
use crate::wiring::{ByChip, Circuit};
use annotator::Annotator;

/// More than these could not be told apart on any screen.
const MOST_CLOCK_EDGES: u64 = 6000;
/// Of the tape, for the stretch itself. Its margins may add a few.
const MOST_CHUNKS: usize = 8;
const MOST_CHUNKS_BEFORE: usize = 2;
const MOST_CHUNKS_AFTER: usize = 1;
/// The margins hold a word of 16 bits for each chip of a chain, and a little more.
const MARGIN_EDGES_PER_CHIP: u64 = 32;
const SPARE_MARGIN_EDGES: u64 = 8;

pub struct Bit {
    pub bus: usize,
    pub fall: Time,
    /// The clock edge that moves the bit.
    pub rise: Time,
    pub name: String,
    pub high: bool,
    is_id: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Control,
    Written,
    Read,
    Wrong,
}

pub struct Caption {
    pub kind: Kind,
    pub full: String,
    /// For where the full text has no room.
    pub short: String,
}

/// A word, over the bits that make it.
pub struct Label {
    pub bus: usize,
    pub interval: Interval,
    pub caption: Caption,
}

pub struct Fault {
    pub time: Time,
    pub code: &'static str,
    /// The code and its explanation.
    pub text: String,
}

#[derive(Default)]
pub struct Decoded {
    /// The stretch that was asked for.
    pub interval: Interval,
    pub bits: Vec<Bit>,
    pub words: Vec<Label>,
    pub faults: Vec<Fault>,
}

/// For each chip, the number of its bus. Chips that share a clock share a bus.
pub fn buses(circuit: &Circuit) -> ByChip<usize> {
    let mut clocks = Vec::new();
    let mut buses = ByChip::new();
    for chip in &circuit.chips {
        let clock = chip.line(Role::Clock);
        let bus = clocks.iter().position(|&known| known == clock).unwrap_or(clocks.len());
        if bus == clocks.len() {
            clocks.push(clock);
        }
        buses.push(bus);
    }
    buses
}

/// Whether a stretch is short enough to decode for each frame of the window.
pub fn is_worth_decoding(history: &History, circuit: &Circuit, Interval { from, until }: Interval) -> bool {
    if from > until {
        return false;
    }
    let mut edges = 0;
    for (line, trace) in circuit.lines.iter().zip(&history.traces) {
        if matches!(line.role, Role::Clock | Role::ReadClock) {
            edges += trace.edges_by(until) - trace.edges_by(from);
        }
    }
    edges <= MOST_CLOCK_EDGES && history.tape.chunks(from, until).len() <= MOST_CHUNKS
}

/// Widens a stretch so that its first and last words are whole.
fn with_margins(history: &History, circuit: &Circuit, interval: Interval) -> Interval {
    let longest_chain = circuit.chips.keys().map(|chip| circuit.chain_of(chip).len() as u64).max().unwrap_or(1);
    let margin_edges = MARGIN_EDGES_PER_CHIP * longest_chain + SPARE_MARGIN_EDGES;
    let mut wide = interval;
    for (line, trace) in circuit.lines.iter().zip(&history.traces) {
        if line.role == Role::Clock {
            let before = trace.edge(trace.edges_by(interval.from).saturating_sub(margin_edges));
            let after = trace.edge(trace.edges_by(interval.until) + margin_edges);
            for time in [before.unwrap_or(history.start()), after.unwrap_or(history.end)] {
                wide.from = wide.from.min(time);
                wide.until = wide.until.max(time);
            }
        }
    }
    wide
}

impl Decoded {
    /// Replays a stretch and its margins on a copy of the board.
    pub fn of(history: &History, circuit: &Circuit, interval: Interval) -> Decoded {
        let wide = with_margins(history, circuit, interval);
        let skipped = history.tape.chunks(wide.from, interval.from).len().saturating_sub(MOST_CHUNKS_BEFORE);
        let chunks = history.tape.chunks(wide.from, wide.until).skip(skipped);
        let mut annotator = Annotator::new(buses(circuit));
        for chunk in chunks.take(MOST_CHUNKS_BEFORE + MOST_CHUNKS + MOST_CHUNKS_AFTER) {
            let mut board = chunk.start.clone();
            for (time, input) in chunk.inputs().take_while(|&(time, _)| time <= wide.until) {
                if time < wide.from {
                    board.apply_at(time, input, &mut |_| {});
                } else {
                    annotator.apply_at(&mut board, time, input);
                }
            }
        }
        Decoded { interval, ..annotator.decoded }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::history::{Bounds, SharedHistory};
    use crate::engine::session::Rig;
    use crate::testing::Wires;

    fn decode(panel: &str, drive: impl FnOnce(&mut Wires)) -> Decoded {
        let mut wires = Wires::new(panel);
        let history = SharedHistory::new(wires.board(), Bounds { chunk_bytes: 2300, ..Bounds::USUAL });
        wires.rig = Rig::new(wires.board().clone(), vec![history.writer()]);
        drive(&mut wires);
        let whole = Interval { from: Time::ZERO, until: wires.board().now() };
        Decoded::of(&history.lock(), &wires.board().wiring().circuit, whole)
    }

    #[test]
    fn words_lie_over_the_bits_that_make_them() {
        // From the HT1621's sheet: the address goes highest bit first, and a nibble lowest bit first.
        let decoded = decode("HT1621", |wires| _ = wires.frame("101 000101 1000 0011 10"));
        let bits_under = |word: &Label| {
            let under =
                decoded.bits.iter().filter(|bit| (word.interval.from..=word.interval.until).contains(&bit.rise));
            under.map(|bit| if bit.high { '1' } else { '0' }).collect::<String>()
        };
        let words: Vec<String> =
            decoded.words.iter().map(|word| format!("{}: {}", word.caption.full, bits_under(word))).collect();
        assert_eq!(
            words,
            ["ID 101: 101", "address 0x05: 000101", "write 1: 1000", "write C: 0011", "2 bits dropped: 10"]
        );
        assert!(decoded.faults.len() == 1 && decoded.faults[0].text.starts_with("truncated-frame"));
    }

    #[test]
    fn a_chains_words_lie_over_the_bits_that_each_chip_latched() {
        let decoded = decode("fc16-32x8", |wires| _ = wires.frame(&format!("{:064b}", 0x0C01_0000_0000_0255_u64)));
        let first_bit = |word: &Label| decoded.bits.iter().position(|bit| bit.fall == word.interval.from).unwrap();
        let words: Vec<String> =
            decoded.words.iter().map(|word| format!("{}: {}", first_bit(word), word.caption.full)).collect();
        assert_eq!(
            words,
            ["0: u4 NORMAL OPERATION (0x0C01)", "16: u3 NO-OP", "32: u2 NO-OP", "48: u1 address 0x02", "56: write 55"]
        );
    }

    #[test]
    fn an_ack_is_a_bit_of_no_word_and_a_stop_is_no_bit() {
        let decoded = decode("TM1637", |wires| _ = wires.set("DIO", '0').send("0000 0010 1 0").set("DIO", '1'));
        let last = decoded.bits.last().unwrap();
        assert_eq!((decoded.bits.len(), last.name.as_str(), last.high, decoded.words.len()), (9, "ACK", false, 1));
    }
}
