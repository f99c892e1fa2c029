//! LEDs that no driver chip lights, and which of them share lines.

use std::collections::HashMap;

use super::circuit::Circuit;
use super::ids::{ByLed, LedId};
use super::parts::{Element, Kind, Node, Terminal};

/// It is lit while its terminals conduct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Led {
    /// The other end is on ground or on the supply.
    Single(Terminal),
    Pair {
        anode: Terminal,
        cathode: Terminal,
    },
}

impl Led {
    /// A single one has the same twice.
    pub fn terminals(self) -> [Terminal; 2] {
        match self {
            Led::Single(terminal) => [terminal; 2],
            Led::Pair { anode, cathode } => [anode, cathode],
        }
    }

    /// As a panel file would write it.
    pub fn name(self, circuit: &Circuit) -> String {
        let end = |terminal: Terminal, is_usually_high: bool| {
            let transistor = if terminal.is_on_high == is_usually_high { "" } else { "!" };
            format!("{transistor}{}", circuit.node_name(terminal.node))
        };
        match self {
            Led::Single(terminal) => end(terminal, true),
            Led::Pair { anode, cathode } => format!("{}/{}", end(anode, true), end(cathode, false)),
        }
    }
}

/// LEDs that hang together by their lines, such as the digits of one display. Its lists count them from 0.
#[derive(Debug, Default, PartialEq)]
pub struct LedGroup {
    pub leds: Vec<LedId>,
    pub terminals: Vec<Terminal>,
    /// For each LED, its two terminals.
    pub ends: Vec<[usize; 2]>,
    /// For each terminal, its LEDs.
    pub users: Vec<Vec<usize>>,
    /// For each digit, its LEDs.
    pub digits: Vec<Vec<usize>>,
    /// The terminals that are anodes, and those that are cathodes.
    pub sides: [Vec<usize>; 2],
}

impl LedGroup {
    /// The terminals that a host would switch on in turn: the side that has fewer.
    pub fn commons(&self) -> &[usize] {
        let [anodes, cathodes] = &self.sides;
        if anodes.len() < cathodes.len() { anodes } else { cathodes }
    }

    pub fn all_of(leds: &ByLed<Led>, elements: &[Element]) -> Vec<LedGroup> {
        let mut members: Vec<(Node, Vec<LedId>)> = Vec::new();
        let leaders = leaders(leds);
        for (id, led) in leds.iter_enumerated() {
            let leader = leaders[&led.terminals()[0].node];
            match members.iter_mut().find(|(known, _)| *known == leader) {
                Some((_, ids)) => ids.push(id),
                None => members.push((leader, vec![id])),
            }
        }
        members.into_iter().map(|(_, ids)| LedGroup::of(ids, leds, elements)).collect()
    }

    fn of(ids: Vec<LedId>, leds: &ByLed<Led>, elements: &[Element]) -> LedGroup {
        let mut group = LedGroup::default();
        for (index, &id) in ids.iter().enumerate() {
            let ends = leds[id].terminals().map(|terminal| group.attach(index, terminal));
            group.ends.push(ends);
        }
        for element in elements.iter().filter(|element| matches!(element.kind, Kind::Digits(_))) {
            for digit in element.leds.chunks(element.parts()) {
                let own: Vec<usize> = digit.iter().flatten().filter_map(|id| ids.binary_search(id).ok()).collect();
                if !own.is_empty() {
                    group.digits.push(own);
                }
            }
        }
        group.sides = [0, 1].map(|side| group.paired_terminals(side));
        group.leds = ids;
        group
    }

    /// Gives the terminal's number.
    fn attach(&mut self, led: usize, terminal: Terminal) -> usize {
        let index = self.terminals.iter().position(|&known| known == terminal).unwrap_or(self.terminals.len());
        if index == self.terminals.len() {
            self.terminals.push(terminal);
            self.users.push(Vec::new());
        }
        if self.users[index].last() != Some(&led) {
            self.users[index].push(led);
        }
        index
    }

    fn paired_terminals(&self, side: usize) -> Vec<usize> {
        let mut terminals: Vec<usize> =
            self.ends.iter().filter(|[anode, cathode]| anode != cathode).map(|ends| ends[side]).collect();
        terminals.sort_unstable();
        terminals.dedup();
        terminals
    }
}

/// For each node, one that stands for all those that LEDs join it to.
fn leaders(leds: &ByLed<Led>) -> HashMap<Node, Node> {
    let mut leaders = HashMap::new();
    for led in leds {
        let [kept, merged] = led.terminals().map(|terminal| *leaders.entry(terminal.node).or_insert(terminal.node));
        if kept != merged {
            for leader in leaders.values_mut().filter(|leader| **leader == merged) {
                *leader = kept;
            }
        }
    }
    leaders
}
