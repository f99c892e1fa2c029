//! Notices when a program's traffic does not reach the chips, and which pins would carry it there.

use super::finder::{Guess, PinFinder};
use super::map::{PinLink, PinMap};
use crate::chips::Model;
use crate::engine::Board;
use crate::notice::{Notice, Phrase, phrase};
use crate::protocol::{Bus, Role};
use crate::recognise::ranking::best_known_name;
use crate::recognise::traffic::Link;
use crate::recognise::{buses, codes};
use crate::time::Time;

pub struct Audit {
    /// A window's board may have had another host before.
    words_before: u64,
    first_move: Option<Time>,
    /// Pins that make more sense than those in use.
    better_pins: Option<Vec<PinLink>>,
    /// Pins that look like a bus, although the chips make nothing of it.
    likely_bus: Option<Vec<PinLink>>,
    /// A chip that the traffic would fit, where it fits none of the panel's.
    other_chip: Option<&'static Model>,
    /// The pins in use have made sense at some time.
    has_worked: bool,
    /// There has been enough traffic to be sure, or there is no chip to carry it to.
    is_over: bool,
}

impl Audit {
    pub fn new(board: &Board) -> Audit {
        Audit {
            words_before: board.words_taken(),
            first_move: None,
            better_pins: None,
            likely_bus: None,
            other_chip: None,
            has_worked: false,
            is_over: board.wiring().circuit.chips.is_empty(),
        }
    }

    pub fn pin_moved(&mut self, now: Time) {
        self.first_move.get_or_insert(now);
    }

    pub fn has_seen_a_move(&self) -> bool {
        self.first_move.is_some()
    }

    pub fn is_for_other_chip(&self) -> bool {
        self.other_chip.is_some()
    }

    pub fn has_seen_frames(&self) -> bool {
        self.likely_bus.is_some()
    }

    pub fn is_over(&self) -> bool {
        self.is_over
    }

    /// Compares the pins in use with the best that the recent traffic allows.
    pub fn review(&mut self, map: &PinMap, finder: &PinFinder) {
        if self.is_over {
            return;
        }
        if self.likely_bus.is_none() {
            self.likely_bus = finder.likely_bus();
        }
        let Some(guess) = finder.guess(&[]).filter(Guess::has_whole_frame) else {
            if self.other_chip.is_none() && !self.has_worked {
                self.other_chip = finder.other_chip();
            }
            return;
        };
        self.other_chip = None;
        let in_use = map.links();
        if !map.has_bus() {
            let is_ruled_out = !in_use.is_empty() && guess.is_strong() && finder.guess(&in_use).is_none();
            self.better_pins = is_ruled_out.then(|| completed(map, &guess));
            return;
        }
        let score = finder.score(&in_use);
        let makes_sense = score > 0;
        let is_in_doubt = if makes_sense { contradicts(map, &guess) } else { !self.has_worked };
        if is_in_doubt && guess.score > score {
            self.better_pins = Some(completed(map, &guess));
            self.is_over = guess.is_strong();
        } else if makes_sense {
            self.better_pins = None;
            self.has_worked = true;
            self.is_over = guess.is_strong();
        }
    }

    pub fn diagnostic(&self, map: &PinMap, board: &Board) -> Option<Notice> {
        let first_move = self.first_move?;
        let model = map.wiring.circuit.first_model()?;
        let reached_chip = board.words_taken() > self.words_before;
        let in_use = map.setting(&map.links());
        let message = match &self.better_pins {
            Some(better) => phrase!("The program's frames are not on {}. Use {}.", in_use, map.cure(better)),
            None if reached_chip => return None,
            None => {
                let moved = map.listed(&map.moved());
                let chip = model.name;
                let place = if map.has_bus() { phrase!(" on {}", in_use) } else { Phrase::default() };
                let advice = self.advice(map, model.bus());
                phrase!("The program moved {moved}, but the {chip} took no command or data{}. {}", place, advice)
            }
        };
        let code = if reached_chip { codes::WRONG_PINS } else { codes::NO_TRAFFIC };
        Some(Notice::warning(message).diagnosed(code, 1, first_move))
    }

    /// For traffic that no pins would carry to the chips.
    fn advice(&self, map: &PinMap, bus: Bus) -> Phrase {
        if let Some(other) = self.other_chip {
            let chip = best_known_name(other).unwrap_or(other.name);
            let alternative = if buses::differ_only_in_ack(bus, other.bus()) {
                format!(", or check the clock for each byte's ACK. {}", bus.framing_advice())
            } else {
                ".".to_owned()
            };
            return phrase!("Its frames fit the {chip}; choose a panel that has that chip{alternative}");
        }
        let in_use = map.links();
        let is_still = |link: &&PinLink| !map[link.source].has_moved() && !map.role(link.line).is_direct();
        if let Some(still) = in_use.iter().find(is_still) {
            let pin = map.shown(still.source);
            let line = map.line_name(still.line);
            return phrase!("Pin {pin}, for {line}, never moved; check that it is an output.");
        }
        let Some(likely) = &self.likely_bus else {
            return "Check that it is for this chip, and runs long enough.".into();
        };
        let first_bit = bus.first_bit();
        let mut advice = if likely.iter().all(|link| in_use.contains(link)) {
            phrase!("{} shows what is wrong with its frames.", Phrase::either("--log", "The bus log"))
        } else {
            phrase!(
                "Its frames seem to be on {}; {} what is wrong with them.",
                map.cure(likely),
                Phrase::either("with that and --log, you see", "with that, the bus log shows")
            )
        };
        advice.push(format!(" The {first_bit} significant bit goes first."));
        advice
    }
}

/// A program may drive a second module, which is no reason to doubt the first. It cannot be that if a pin would have
/// two roles, or one select line two buses.
fn contradicts(map: &PinMap, guess: &Guess) -> bool {
    let gives_second_role = |link: &PinLink| map.role_of(link.source).is_some_and(|role| role != map.role(link.line));
    let (selects, others): (Vec<PinLink>, Vec<PinLink>) =
        guess.bus.iter().partition(|link| map.role(link.line) == Role::Select);
    let has_same_selects = selects.iter().all(|link| map[link.source].line.is_some());
    let has_other_bus = others.iter().any(|link| map[link.source].line != Some(link.line));
    guess.bus.iter().any(gives_second_role) || (has_same_selects && has_other_bus)
}

/// A guess with all its select lines, and the lines in use that it says nothing of.
fn completed(map: &PinMap, guess: &Guess) -> Vec<PinLink> {
    let is_select = |link: &PinLink| map.role(link.line) == Role::Select;
    let mut links: Vec<PinLink> =
        map.lines_with(Role::Select).zip(&guess.selects).map(|(line, &source)| Link { line, source }).collect();
    links.extend(guess.bus.iter().filter(|link| !is_select(link)));
    for used in map.links() {
        if !is_select(&used) && links.iter().all(|link| link.line != used.line && link.source != used.source) {
            links.push(used);
        }
    }
    links
}
