//! Which chips some traffic fits, the likeliest first. Captures and programs both ask here.

use std::cmp::Reverse;
use std::sync::Arc;

use super::judge::Verdict;
use super::traffic::{Assignment, Link, SourceId, Traffic, sources_of};
use crate::chips::{BEST_KNOWN, Model};
use crate::error::Result;
use crate::protocol::{Bus, Role};
use crate::wiring::{ChipId, Wiring};

const MOST_RANKED: usize = 4;

/// Chips that fit equally well, on the same sources. The rest is said of the first.
pub struct Ranked<S = usize> {
    pub models: Vec<&'static Model>,
    /// The bare chip.
    pub wiring: Arc<Wiring>,
    pub links: Assignment<S>,
    pub verdict: Verdict,
}

/// What a search found, for all chips with one bus and one size of RAM.
struct Search<S> {
    bus: Bus,
    addresses: usize,
    sources: Vec<(Role, S)>,
}

/// The name by which most people know a model, if it is among the best known.
pub fn best_known_name(model: &Model) -> Option<&'static str> {
    model.names().find(|name| BEST_KNOWN.contains(name))
}

pub fn bare(model: &Model) -> Result<Arc<Wiring>> {
    Wiring::open(model.name.as_ref()).map(Arc::new)
}

/// Tries the traffic on each of `models`. `find_links` is given it on a bare chip, and finds that chip's lines.
pub fn rank<S: SourceId>(
    traffic: &Traffic<S>,
    models: impl Iterator<Item = &'static Model>,
    find_links: impl Fn(&Traffic<S>) -> Assignment<S>,
) -> Result<Vec<Ranked<S>>> {
    let mut models: Vec<&'static Model> = models.collect();
    models.sort_by_key(|model| best_known_name(model).is_none());
    // A search is slow, so like chips share one.
    let mut searches: Vec<Search<S>> = Vec::new();
    let mut plausible = Vec::new();
    for model in models {
        let wiring = bare(model)?;
        let traffic = traffic.on(&wiring);
        let is_alike = |search: &Search<S>| search.bus == model.bus() && search.addresses == model.most_addresses();
        let index = searches.iter().position(is_alike).unwrap_or(searches.len());
        if index == searches.len() {
            let sources = find_links(&traffic).iter().map(|link| (traffic.role(link.line), link.source)).collect();
            searches.push(Search { bus: model.bus(), addresses: model.most_addresses(), sources });
        }
        let link =
            |&(role, source): &(Role, S)| Some(Link { line: wiring.circuit.chips[ChipId::FIRST].line(role)?, source });
        let links: Assignment<S> = searches[index].sources.iter().filter_map(link).collect();
        if links.is_empty() {
            continue;
        }
        let verdict = traffic.rehearse(&links).verdict();
        if verdict.is_plausible() {
            plausible.push(Ranked { models: vec![model], wiring, links, verdict });
        }
    }
    plausible.sort_by_key(|ranked| (Reverse(ranked.verdict.strength()), ranked.verdict.unbonded_bits));

    let mut groups = grouped(plausible);
    if let Some(best) = groups.first().map(|best| best.verdict) {
        groups.retain(|group| group.verdict.rivals(&best));
    }
    groups.truncate(MOST_RANKED);
    Ok(groups)
}

/// Joins chips that fit alike. Of those, drops any that lacks pins for more of what was written.
fn grouped<S: SourceId>(sorted: Vec<Ranked<S>>) -> Vec<Ranked<S>> {
    let mut groups: Vec<Ranked<S>> = Vec::new();
    for ranked in sorted {
        let fits_alike = |group: &&mut Ranked<S>| {
            group.verdict.merit == ranked.verdict.merit && sources_of(&group.links) == sources_of(&ranked.links)
        };
        match groups.iter_mut().find(fits_alike) {
            Some(group) if group.verdict.unbonded_bits == ranked.verdict.unbonded_bits => {
                group.models.extend(ranked.models);
            }
            Some(_) => {}
            None => groups.push(ranked),
        }
    }
    groups
}
