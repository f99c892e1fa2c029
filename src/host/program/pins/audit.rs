//! Notices when a program's traffic does not reach the chips, and which pins would carry it there.

use super::hookup::Hookup;
use super::scout::{Lead, Scout};
use crate::chips::Model;
use crate::engine::Board;
use crate::host::replay::traffic::{Assignment, FRAME_POINTS};
use crate::notice::Notice;
use crate::protocol::Role;
use crate::time::Time;

pub struct Audit {
    /// A window's board may have had another host before.
    words_before: u64,
    first_move: Option<Time>,
    /// Pins that make more sense than those in use.
    better: Option<Assignment>,
    /// Pins that look like a bus, although the chips make nothing of it.
    likely: Option<Assignment>,
    /// A chip that the traffic would fit, where it fits none of the panel's.
    other_chip: Option<&'static str>,
    has_worked: bool,
    /// There has been enough traffic to be sure.
    pub is_over: bool,
}

impl Audit {
    pub fn new(board: &Board) -> Audit {
        Audit {
            words_before: board.words_taken(),
            first_move: None,
            better: None,
            likely: None,
            other_chip: None,
            has_worked: false,
            is_over: false,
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
        self.likely.is_some()
    }

    /// Compares the pins in use with the best that the recent traffic allows.
    pub fn review(&mut self, hookup: &Hookup, scout: &Scout) {
        if self.is_over {
            return;
        }
        self.likely = self.likely.take().or_else(|| scout.likely_bus());
        let Some(lead) = scout.lead(&Vec::new()).filter(|lead| lead.score >= FRAME_POINTS) else {
            if self.other_chip.is_none() && !self.has_worked {
                self.other_chip = scout.other_chip();
            }
            return;
        };
        self.other_chip = None;
        let in_use = hookup.assignment();
        if !hookup.has_bus() {
            let is_ruled_out = !in_use.is_empty() && lead.is_strong() && scout.lead(&in_use).is_none();
            self.better = is_ruled_out.then(|| completed(hookup, &lead));
            return;
        }
        let score = scout.score(&in_use);
        if lead.score > score && if score > 0 { contradicts(hookup, &lead, &in_use) } else { !self.has_worked } {
            self.better = Some(completed(hookup, &lead));
            self.is_over = lead.is_strong();
        } else if score > 0 {
            (self.better, self.has_worked, self.is_over) = (None, true, lead.is_strong());
        }
    }

    /// For traffic that no pins would carry to the chips.
    fn advice(&self, hookup: &Hookup) -> String {
        let bus = hookup.wiring.circuit.chips[0].fitting.model.bus();
        let order = format!("The {} significant bit goes first.", bus.first_bit());
        let is_still = |pair: &(usize, usize)| hookup.pins[pair.1].drives <= 1 && !hookup.role(pair.0).is_direct();
        match (self.other_chip, hookup.assignment().into_iter().find(is_still), &self.likely) {
            (Some(chip), ..)
                if bus.has_start_and_stop()
                    && Model::find(chip).is_ok_and(|other| other.bus().has_start_and_stop()) =>
            {
                format!(
                    "Its frames fit the {chip}; choose a panel that has that chip, or check the clock for each byte's ACK. {}",
                    bus.framing_advice()
                )
            }
            (Some(chip), ..) => format!("Its frames fit the {chip}; choose a panel that has that chip."),
            (_, Some((line, pin)), _) => {
                format!(
                    "Pin {}, for {}, never moved; check that it is an output.",
                    hookup.shown(pin),
                    hookup.line_name(line)
                )
            }
            (.., Some(likely)) if likely.iter().all(|pair| hookup.assignment().contains(pair)) => {
                format!("--log shows what is wrong with its frames. {order}")
            }
            (.., Some(likely)) => {
                format!(
                    "Its frames seem to be on {}; with that and --log, you see what is wrong with them. {order}",
                    hookup.flag(likely)
                )
            }
            (.., None) => "Check that it is for this chip, and runs long enough.".to_owned(),
        }
    }

    pub fn verdict(&self, hookup: &Hookup, board: &Board) -> Option<Notice> {
        let first_move = self.first_move?;
        let reached_chip = board.words_taken() > self.words_before;
        let model = hookup.wiring.circuit.chips[0].fitting.model.name;
        let (in_use, moved) = (hookup.flag(&hookup.assignment()), hookup.listed(&hookup.moved()));
        let message = match &self.better {
            Some(better) => format!("The program's frames are not on {in_use}. Use {}.", hookup.flag(better)),
            None if reached_chip => return None,
            None => {
                let place = if hookup.has_bus() { format!(" on {in_use}") } else { String::new() };
                let advice = self.advice(hookup);
                format!("The program moved {moved}, but the {model} took no command or data{place}. {advice}")
            }
        };
        let code = if reached_chip { "wrong-pins" } else { "no-traffic" };
        Some(Notice::warning(message).diagnosed(code, 1, first_move))
    }
}

/// A program may drive a second module, which is no reason to doubt the first. It cannot be that if a pin would have
/// two roles, or one select line two buses.
fn contradicts(hookup: &Hookup, lead: &Lead, in_use: &Assignment) -> bool {
    let role_in_use = |pin: usize| in_use.iter().find(|pair| pair.1 == pin).map(|pair| hookup.role(pair.0));
    let (selects, others): (Assignment, Assignment) =
        lead.bus.iter().partition(|pair| hookup.role(pair.0) == Role::Select);
    let same_selects = selects.iter().all(|pair| role_in_use(pair.1).is_some());
    lead.bus.iter().any(|&(line, pin)| role_in_use(pin).is_some_and(|role| role != hookup.role(line)))
        || (same_selects && others.iter().any(|pair| !in_use.contains(pair)))
}

/// A lead with all its select lines, and the lines in use that it says nothing of.
fn completed(hookup: &Hookup, lead: &Lead) -> Assignment {
    let is_select = |line: &usize| hookup.role(*line) == Role::Select;
    let select_lines = (0..hookup.wiring.circuit.lines.len()).filter(is_select);
    let others = lead.bus.iter().copied().filter(|pair| !is_select(&pair.0));
    let mut pairs: Assignment = select_lines.zip(lead.selects.iter().copied()).chain(others).collect();
    for (line, pin) in hookup.assignment() {
        if !is_select(&line) && pairs.iter().all(|pair| pair.0 != line && pair.1 != pin) {
            pairs.push((line, pin));
        }
    }
    pairs
}
