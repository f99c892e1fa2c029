//! Finds channels or pins by trying them: the right assignment is the one that the chips make most sense of.

use super::traffic::{Assignment, Link, MOST_CHANNELS, SourceId, Traffic};
use crate::protocol::Role;
use crate::wiring::LineId;

const MOST_TRIALS: usize = 6_000;

/// A line that has no source yet.
pub struct Choice<S = usize> {
    pub line: LineId,
    /// The sources that suit it, as by their names, the best first. If there are none, the spare ones are tried.
    pub preferred: Vec<S>,
    /// No frame gets through without it.
    pub is_needed: bool,
}

/// Whether frames need the lines of a role.
pub fn is_needed(role: Role) -> bool {
    matches!(role, Role::Select | Role::Clock | Role::Data)
}

/// The ways to add to the `known` links that share the best score: none if nothing makes sense.
pub fn best_assignments<S: SourceId>(
    traffic: &Traffic<S>,
    known: &[Link<S>],
    choices: &[Choice<S>],
    spare: &[S],
) -> Vec<Assignment<S>> {
    let mut trials = vec![known.to_vec()];
    for choice in choices.iter().filter(|choice| choice.is_needed) {
        let sources = sources_to_try(traffic, choice, spare);
        let longer = trials.iter().flat_map(|trial| extensions(traffic, trial, choice.line, &sources));
        trials = longer.take(MOST_TRIALS + 1).collect();
        if trials.len() > MOST_TRIALS {
            return Vec::new();
        }
    }
    let mut best = top_scoring(traffic, trials);
    for choice in choices.iter().filter(|choice| !choice.is_needed) {
        let sources = sources_to_try(traffic, choice, spare);
        let is_preferred = !choice.preferred.is_empty();
        for trial in &mut best {
            let longer = top_scoring(traffic, extensions(traffic, trial, choice.line, &sources));
            if let [longer] = longer.as_slice()
                && (is_preferred || traffic.score(longer) > traffic.score(trial))
            {
                trial.clone_from(longer);
            }
        }
    }
    best.into_iter().map(|trial| trial[known.len()..].to_vec()).collect()
}

fn sources_to_try<S: SourceId>(traffic: &Traffic<S>, choice: &Choice<S>, spare: &[S]) -> Vec<S> {
    let all = if choice.preferred.is_empty() { spare } else { &choice.preferred };
    let mut sources = Vec::new();
    for (index, &source) in all.iter().enumerate().take(MOST_CHANNELS) {
        // Two probes on one wire are no ambiguity.
        let is_twin = all[..index].iter().any(|&other| traffic.trace(other) == traffic.trace(source));
        let moves = !traffic.edges(source).is_empty();
        if !is_twin && (moves || all.len() == 1) {
            sources.push(source);
        }
    }
    sources
}

/// The trial with each of `sources` on one more line, unless that cannot be right.
fn extensions<S: SourceId>(traffic: &Traffic<S>, trial: &[Link<S>], line: LineId, sources: &[S]) -> Vec<Assignment<S>> {
    let is_too_busy = |select: Link<S>, clock: Link<S>| {
        traffic.role(select.line) == Role::Select
            && traffic.role(clock.line) == Role::Clock
            && traffic.edges(select.source).len() * 2 > traffic.edges(clock.source).len()
    };
    let clash =
        |one: Link<S>, other: Link<S>| one.source == other.source || is_too_busy(one, other) || is_too_busy(other, one);
    let links = sources.iter().map(|&source| Link { line, source });
    links.filter(|&link| !trial.iter().any(|&other| clash(link, other))).map(|link| [trial, &[link]].concat()).collect()
}

fn top_scoring<S: SourceId>(traffic: &Traffic<S>, trials: Vec<Assignment<S>>) -> Vec<Assignment<S>> {
    let mut best = Vec::new();
    let mut top_score = 1;
    for trial in trials {
        let score = traffic.score(&trial);
        if score > top_score {
            top_score = score;
            best.clear();
        }
        if score == top_score {
            best.push(trial);
        }
    }
    best
}
