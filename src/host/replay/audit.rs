//! After a replay: whether the capture was for these chips, on these channels, and for no others.

use super::Replay;
use super::identify::{all_channels, identify, other_selects};
use super::mapping::{flags, label};
use super::traffic::{Assignment, Traffic};
use crate::capture::Capture;
use crate::engine::Board;
use crate::error::{Result, listed, shell_quoted};
use crate::notice::Notice;
use crate::protocol::Role;
use crate::time::Time;

/// What garbled frames get.
const SIGNS: [&str; 6] =
    ["unknown-command", "stray-data", "truncated-frame", "address-out-of-range", "ack-not-clocked", "test-mode"];
/// Another reading of the traffic must fit this well, and this much better.
const GOOD_FIT: f64 = 0.9;
const CLEAR_LEAD: f64 = 0.3;

pub struct Audit<'a> {
    pub replay: &'a Replay,
    pub capture: &'a Capture,
    pub pairs: &'a Assignment,
    pub board: &'a Board,
    pub has_taken_words: bool,
}

impl Audit<'_> {
    pub fn verdicts(&self) -> Result<Vec<Notice>> {
        let is_garbled =
            !self.has_taken_words || self.board.diagnostics(false).iter().any(|found| SIGNS.contains(&&*found.code));
        let channels = all_channels(self.capture);
        if !is_garbled && channels.len() <= self.pairs.len() {
            return Ok(Vec::new());
        }
        let mut wanted: Vec<usize> = self.pairs.iter().map(|pair| pair.1).collect();
        let is_spare = |channel: &usize| {
            self.pairs.iter().all(|pair| self.capture.channels[pair.1].signal != self.capture.channels[*channel].signal)
        };
        let spare: Vec<usize> = channels.into_iter().filter(is_spare).collect();
        wanted.extend(&spare);
        let traffic = Traffic::sample(self.board.wiring(), self.capture, self.replay.deglitch, &wanted)?;
        let Some(first) = wanted.iter().filter_map(|&channel| traffic.edges(channel).first().copied()).min() else {
            let message = "No channel of the capture ever changes. Check the probes and their ground, and the trigger.";
            return Ok(vec![Notice::warning(message).diagnosed("no-traffic", 1, Time::ZERO)]);
        };
        let in_use = traffic.rehearse(self.pairs).0;
        let others = self.other_chips(&other_selects(&traffic, &in_use, self.pairs, &spare), &traffic);
        let misfit = if is_garbled && in_use.fit() + CLEAR_LEAD <= 1.0 {
            self.misfit(&traffic, in_use.fit(), first)?
        } else {
            None
        };
        Ok(misfit.into_iter().chain(others).collect())
    }

    fn other_chips(&self, selects: &[usize], traffic: &Traffic) -> Option<Notice> {
        let names: Vec<&str> = selects.iter().map(|&channel| label(&self.capture.channels, channel)).collect();
        let model = self.board.chip(0).fitting.model;
        let pin = model.pin_name(model.bus().selecting_role());
        let lines = &self.board.wiring().circuit.lines;
        let line = lines.iter().find(|line| line.name.starts_with(pin)).map_or(pin, |line| &line.name);
        let message = format!(
            "{} {} valid frames too, which are not shown. To see that chip, add --map {}.",
            listed(&names, "and"),
            if names.len() == 1 { "selects" } else { "select" },
            shell_quoted(&format!("{line}={}", names.first()?))
        );
        Some(Notice::note(message).diagnosed("other-chip", 1, traffic.edges(selects[0])[0]))
    }

    /// Why the frames make little or no sense.
    fn misfit(&self, traffic: &Traffic, fit: f64, first: Time) -> Result<Option<Notice>> {
        let (model, is_better) =
            (self.board.chip(0).fitting.model, |other: f64| other >= GOOD_FIT.max(fit + CLEAR_LEAD));
        let warning =
            |code: &'static str, message: String| Ok(Some(Notice::warning(message).diagnosed(code, 1, first)));
        let nothing = if self.has_taken_words { "little that makes sense" } else { "no command or data" };
        let no_traffic = |advice: String| {
            warning("no-traffic", format!("The capture's lines move, but the {} took {nothing}. {advice}", model.name))
        };
        let best = identify(self.capture, self.replay.deglitch)?
            .into_iter()
            .next()
            .filter(|best| best.is_convincing && is_better(best.fit));
        // Ringing has a note of its own.
        if self.has_taken_words
            && best.as_ref().is_some_and(|best| best.deglitch.is_some() && best.models.contains(&model))
        {
            return Ok(None);
        }
        if let Some(best) = best.as_ref().filter(|best| !best.is_inverted && !best.models.contains(&model)) {
            let (other, share) = (best.models[0].name, (fit * 100.0).round());
            let advice =
                format!("Its frames fit the {other}; choose a panel that has that chip, or the bare `{other}`.");
            return match self.has_taken_words {
                true => {
                    warning("wrong-chip", format!("The capture fits the {} by only {share}%. {advice}", model.name))
                }
                false => no_traffic(advice),
            };
        }
        match (self.inversion(traffic).filter(|found| is_better(found.0)), best) {
            (Some((_, flags)), _) => {
                no_traffic(format!("The frames make sense with lines inverted, as behind a transistor: add {flags}."))
            }
            (_, Some(best)) => no_traffic(format!(
                "Its frames fit the {} on {}{}.",
                best.models[0].name,
                flags(&best.wiring, &self.capture.channels, &best.pairs),
                if best.is_inverted { " --invert all" } else { "" }
            )),
            _ if self.has_taken_words => Ok(None),
            _ => no_traffic(
                "No chip that vpanel models fits it either. Check the probes, --map and --invert.".to_owned(),
            ),
        }
    }

    /// The best fit that inverting lines gives, and the flags for it. A clock that is inverted alone often fits too.
    fn inversion(&self, traffic: &Traffic) -> Option<(f64, String)> {
        let circuit = &self.board.wiring().circuit;
        let roles = [Role::Select, Role::Clock, Role::Data];
        let tried = [0b111, 0b001, 0b010, 0b100, 0b011, 0b101, 0b110].map(|choice: usize| {
            let is_chosen =
                |line: usize| (0..3).any(|bit| choice >> bit & 1 == 1 && circuit.lines[line].role == roles[bit]);
            let channels: Vec<usize> = self.pairs.iter().filter(|pair| is_chosen(pair.0)).map(|pair| pair.1).collect();
            let flag = |&channel: &usize| format!("--invert {}", shell_quoted(label(&self.capture.channels, channel)));
            let flags =
                if choice == 0b111 { vec!["--invert all".to_owned()] } else { channels.iter().map(flag).collect() };
            let rehearsal = traffic.inverted(&channels).rehearse(self.pairs).0;
            (rehearsal.merit(), rehearsal.fit(), flags.join(" "))
        });
        tried.into_iter().min_by_key(|trial| -trial.0).map(|trial| (trial.1, trial.2))
    }
}
