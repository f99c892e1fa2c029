//! What the unit tests share. [`Wires`] moves pins by hand, without the project's own encoder.

use std::path::Path;
use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};

use crate::engine::session::{Port, Rig};
use crate::engine::state::Reading;
use crate::engine::{Board, Input, Start};
use crate::notice::{Audience, Notice};
use crate::panel::Panel;
use crate::protocol::Drive;
use crate::source::Source;
use crate::time::Time;
use crate::wiring::{ChipId, Wiring};

/// The same cases on every run, unless `PROPTEST_CASES` asks for a longer hunt.
pub fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    Config { cases, rng_seed: RngSeed::Fixed(1621), failure_persistence: None, ..Config::default() }
}

/// A name, or the text of a panel file.
pub fn panel(name_or_text: &str) -> Arc<Panel> {
    let opened = match name_or_text.starts_with('(') || name_or_text.starts_with("//") {
        true => Panel::parse(Source::new("test.ron", name_or_text)),
        false => Panel::open(Path::new(name_or_text)),
    };
    Arc::new(opened.unwrap_or_else(|error| panic!("{error}")))
}

pub fn wiring(name_or_text: &str) -> Arc<Wiring> {
    Arc::clone(&panel(name_or_text).wiring)
}

/// The text of a panel with these chips and elements.
pub fn panel_text(chips: &str, elements: &str) -> String {
    format!("(version: 1, size: (100, 50),\nchips: [{chips}],\nelements: [\n{elements}\n])")
}

pub struct Wires {
    pub panel: Arc<Panel>,
    pub rig: Rig,
    /// The names of the select, clock and data lines. The first is empty where there is none.
    pub pins: [&'static str; 3],
    pub half_ns: u64,
}

impl Wires {
    pub fn new(name_or_text: &str) -> Wires {
        Wires::starting(name_or_text, Start::default())
    }

    pub fn starting(name_or_text: &str, start: Start) -> Wires {
        let panel = panel(name_or_text);
        let pins = [
            ["STB", "CLK", "DIO"],
            ["STB", "CLK", "DIN"],
            ["CS1", "WR", "DATA"],
            ["CS", "WR", "DATA"],
            ["LOAD", "CLK", "DIN"],
            ["CS", "CLK", "DIN"],
            ["", "CLK", "DIO"],
            ["", "SCLK", "DIN"],
        ];
        let is_there = |pin: &&str| pin.is_empty() || panel.line(pin).is_ok();
        let pins = pins.into_iter().find(|pins| pins.iter().all(is_there)).unwrap_or_default();
        Wires { rig: Rig::new(Board::new(Arc::clone(&panel.wiring), start), Vec::new()), panel, pins, half_ns: 7000 }
    }

    pub fn board(&self) -> &Board {
        &self.rig.board
    }

    pub fn wait(&mut self, ns: u64) -> &mut Wires {
        self.rig.wait(Time::from_ns(ns)).unwrap();
        self
    }

    pub fn wait_ms(&mut self, ms: u64) -> &mut Wires {
        self.wait(ms * 1_000_000)
    }

    /// `level` is `0`, `1` or `z`.
    pub fn set(&mut self, pin: &str, level: char) -> &mut Wires {
        let drive = if level == 'z' { Drive::Released } else { Drive::from(level == '1') };
        self.rig.set(self.board().wiring().line(pin).unwrap(), drive);
        self
    }

    /// `pull` is `up`, `down` or `none`.
    pub fn pull(&mut self, pin: &str, pull: &str) -> &mut Wires {
        self.rig.pull(self.board().wiring().line(pin).unwrap(), pull.parse().unwrap());
        self
    }

    pub fn get(&mut self, pin: &str) -> char {
        if self.rig.get(self.board().wiring().line(pin).unwrap()) { '1' } else { '0' }
    }

    pub fn key(&mut self, id: &str, down: bool) -> &mut Wires {
        self.rig.apply(Input::Key(self.board().wiring().key(id).unwrap(), down));
        self
    }

    pub fn select(&mut self) -> &mut Wires {
        self.set(self.pins[0], '0').wait(7000)
    }

    pub fn deselect(&mut self) -> &mut Wires {
        let select = self.pins[0];
        self.wait(7000).set(select, '1').wait(7000)
    }

    /// Clocks out the ones and zeros of a pattern, in the order in which they are written.
    pub fn send(&mut self, pattern: &str) -> &mut Wires {
        let ([_, clock, data], half) = (self.pins, self.half_ns);
        for bit in pattern.chars().filter(|c| "01".contains(*c)) {
            self.set(clock, '0').set(data, bit).wait(half).set(clock, '1').wait(half);
        }
        self
    }

    /// Lets go of the data line, and gives the bits that `clock` brings on `pin`.
    pub fn receive_on(&mut self, clock: &str, pin: &str, count: usize) -> String {
        let half = self.half_ns;
        self.set(pin, 'z');
        let mut clock_in = || {
            let bit = self.set(clock, '0').wait(half).set(clock, '1').get(pin);
            self.wait(half);
            bit
        };
        (0..count).map(|_| clock_in()).collect()
    }

    pub fn frame(&mut self, pattern: &str) -> &mut Wires {
        self.select().send(pattern).deselect()
    }

    /// Holtek commands, a frame each.
    pub fn commands(&mut self, codes: &[u8]) -> &mut Wires {
        codes.iter().fold(self, |wires, code| wires.frame(&format!("100 {code:08b} 0")))
    }

    /// One frame on the strobe bus.
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Wires {
        self.frame(&bytes.iter().map(|byte| format!("{:08b}", byte.reverse_bits())).collect::<String>())
    }

    pub fn key_bytes(&mut self, count: usize) -> Vec<u8> {
        let pin = if self.pins[2] == "DIN" { "DOUT" } else { "DIO" };
        let bits = self.select().send("0100 0010").receive_on("CLK", pin, 8 * count);
        self.deselect();
        (0..count).map(|byte| u8::from_str_radix(&bits[8 * byte..][..8], 2).unwrap().reverse_bits()).collect()
    }

    pub fn ram(&self, chip: ChipId) -> Vec<Option<u8>> {
        self.board().chip(chip).ram_contents()
    }

    /// The addresses that have been written, with their values.
    pub fn written(&self) -> Vec<(usize, u8)> {
        self.ram(ChipId::FIRST).into_iter().enumerate().filter_map(|(address, value)| Some((address, value?))).collect()
    }

    pub fn shows(&self, id: &str) -> Vec<String> {
        match self.board().reading(id).unwrap() {
            Reading::Digits { text, .. } => vec![text],
            other => other.lines(),
        }
    }

    /// The lit dots of `matrix`, as (x, y).
    pub fn dots(&self) -> Vec<(usize, usize)> {
        let rows = self.shows("matrix");
        rows.iter()
            .enumerate()
            .flat_map(|(y, row)| row.match_indices(|dot| dot != '.').map(move |(x, _)| (x, y)))
            .collect()
    }

    pub fn codes(&self) -> Vec<String> {
        self.board().diagnostics(false).into_iter().map(|diagnostic| diagnostic.code).collect()
    }

    pub fn final_codes(&self) -> Vec<String> {
        self.board().diagnostics(true).into_iter().map(|diagnostic| diagnostic.code).collect()
    }
}

/// As the command line prints them, a line or more for each.
pub fn in_terminal(notices: &[Notice]) -> String {
    notices.iter().map(|notice| notice.words(Audience::Terminal) + "\n").collect()
}
