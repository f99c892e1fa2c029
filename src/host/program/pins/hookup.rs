//! A program's pins, and which of the panel's lines each is on.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::Naming;
use crate::error::{Error, Result, listed, shell_quoted};
use crate::format::same_name;
use crate::host::replay::traffic::Assignment;
use crate::protocol::{Drive, Role};
use crate::recognise::names;
use crate::wiring::Wiring;

/// Far more than any board has. A program that names more has them all ignored.
const MOST_PINS: usize = 1024;
const MOST_LISTED: usize = 8;

pub struct Pin {
    pub canonical: String,
    pub line: Option<usize>,
    /// As far as the panel has been played, which may be behind the program.
    pub drive: Drive,
    /// How often the program has driven it anew. The first time only sets it up.
    pub drives: u64,
    pub is_read: bool,
}

pub struct Hookup {
    pub wiring: Arc<Wiring>,
    pub naming: Naming,
    pub pins: Vec<Pin>,
    /// Under each spelling that the shim has used.
    indices: HashMap<String, usize>,
    /// Words in the program's text, which show how it writes its pins.
    words: HashSet<String>,
}

impl Hookup {
    /// Starts with what `--pins` says.
    pub fn new(
        wiring: Arc<Wiring>,
        naming: Naming,
        words: HashSet<String>,
        stated: &[(String, String)],
    ) -> Result<Hookup> {
        let mut hookup = Hookup { wiring, naming, pins: Vec::new(), indices: HashMap::new(), words };
        for (name, written) in stated {
            let wrong = |cause: String| Error::new(format_args!("--pins {name}={written}: {cause}"));
            let line = names::stated_line(&hookup.wiring, name).map_err(wrong)?;
            let canonical = naming.canonical(written).map_err(wrong)?;
            let clashes = |pair: &(usize, usize)| pair.0 == line || hookup.pins[pair.1].canonical == canonical;
            if let Some((line, pin)) = hookup.assignment().into_iter().find(clashes) {
                return Err(wrong(format!("{} is already on pin {}", hookup.line_name(line), hookup.shown(pin))));
            }
            hookup.pins.push(Pin { canonical, line: Some(line), drive: Drive::Released, drives: 0, is_read: false });
        }
        Ok(hookup)
    }

    /// The pin that a shim calls so.
    pub fn index(&mut self, name: &str) -> Option<usize> {
        if let Some(&index) = self.indices.get(name) {
            return Some(index);
        }
        let canonical = self.naming.canonical(name).unwrap_or_else(|_| name.to_owned());
        let index = self.pins.iter().position(|pin| pin.canonical == canonical).or_else(|| {
            let pin = Pin { canonical, line: None, drive: Drive::Released, drives: 0, is_read: false };
            (self.pins.len() < MOST_PINS).then(|| self.pins.push(pin)).map(|()| self.pins.len() - 1)
        })?;
        self.indices.insert(name.to_owned(), index);
        Some(index)
    }

    /// In the order of the panel's lines.
    pub fn assignment(&self) -> Assignment {
        let mut pairs: Assignment =
            self.pins.iter().enumerate().filter_map(|(index, pin)| Some((pin.line?, index))).collect();
        pairs.sort_unstable();
        pairs
    }

    pub fn role(&self, line: usize) -> Role {
        self.wiring.circuit.lines[line].role
    }

    pub fn line_name(&self, line: usize) -> &str {
        &self.wiring.circuit.lines[line].name
    }

    pub fn is_open(&self, line: usize) -> bool {
        self.pins.iter().all(|pin| pin.line != Some(line))
    }

    /// The lines of a role that no pin is on.
    pub fn open_lines(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.wiring.circuit.lines.len()).filter(move |&line| self.role(line) == role && self.is_open(line))
    }

    /// The open line that a pin is named after.
    pub fn namesake(&self, pin: usize) -> Option<usize> {
        let is_named = |line: &usize| same_name(self.line_name(*line), &self.pins[pin].canonical);
        (0..self.wiring.circuit.lines.len()).find(is_named).filter(|&line| self.is_open(line))
    }

    /// Whether a frame can reach a chip. A program may leave all but one alone.
    pub fn has_bus(&self) -> bool {
        let lacks = |role| self.open_lines(role).next().is_some();
        let selects_one = self.assignment().iter().any(|pair| self.role(pair.0) == Role::Select);
        !lacks(Role::Clock) && !lacks(Role::Data) && (selects_one || !lacks(Role::Select))
    }

    pub fn shown(&self, pin: usize) -> String {
        self.naming.shown(&self.pins[pin].canonical, |word| self.words.contains(word))
    }

    /// Such as `--pins STB=4,CLK=6,DIO=7`.
    pub fn flag(&self, assignment: &Assignment) -> String {
        let mut sorted = assignment.clone();
        sorted.sort_unstable();
        let pairs =
            sorted.iter().map(|&(line, pin)| shell_quoted(&format!("{}={}", self.line_name(line), self.shown(pin))));
        format!("--pins {}", pairs.collect::<Vec<_>>().join(","))
    }

    /// The pins that the program has done more than set up, the busiest first.
    pub fn moved(&self) -> Vec<usize> {
        let mut moved: Vec<usize> = (0..self.pins.len()).filter(|&pin| self.pins[pin].drives > 1).collect();
        moved.sort_by_key(|&pin| std::cmp::Reverse(self.pins[pin].drives));
        moved
    }

    /// No traffic shows which pins the buttons and lamps are on, but the program's spare pins are a hint.
    pub fn advice_on_direct_lines(&self) -> Option<String> {
        let open = self.open_lines(Role::Button).chain(self.open_lines(Role::Lamp));
        let names: Vec<&str> = open.map(|line| self.line_name(line)).collect();
        let example = names.first()?;
        let spare = |verb: &str, counts: fn(&Pin) -> bool| {
            let is_spare = |pin: &usize| self.pins[*pin].line.is_none() && counts(&self.pins[*pin]);
            let pins: Vec<usize> = (0..self.pins.len()).filter(is_spare).collect();
            (!pins.is_empty()).then(|| format!("{verb} {}", self.listed(&pins)))
        };
        let uses = [spare("reads", |pin| pin.is_read), spare("drives", |pin| pin.drive != Drive::Released)];
        let uses: Vec<String> = uses.into_iter().flatten().collect();
        let hint = if uses.is_empty() { String::new() } else { format!(". The program also {}", uses.join(", and ")) };
        Some(format!("no pin is on {}; name each, as in --pins {example}=PIN{hint}", listed(&names, "or")))
    }

    /// Such as "pins `4` and `5`".
    pub fn listed(&self, pins: &[usize]) -> String {
        let names: Vec<String> = pins.iter().take(MOST_LISTED).map(|&pin| self.shown(pin)).collect();
        let others = if pins.len() > MOST_LISTED { ", among others" } else { "" };
        format!("pin{} {}{others}", if pins.len() == 1 { "" } else { "s" }, listed(&names, "and"))
    }
}
