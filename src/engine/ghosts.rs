//! Ghost keys: without diodes, three held corners of a rectangle in a matrix close the fourth.

use crate::chips::Switch;
use crate::wiring::{ChipId, Key, KeyId, KeyWire, Node, Wiring};

#[derive(Clone, Copy, PartialEq)]
enum MatrixLine {
    Input(ChipId, u8),
    Scan(ChipId, u8),
    Hosts(Node),
}

/// A key between the line that is read and the one that is driven.
pub struct Path {
    read: MatrixLine,
    driven: MatrixLine,
    has_diode: bool,
}

impl Path {
    pub fn in_matrix(chip: ChipId, switch: Switch, has_diode: bool) -> Path {
        Path { read: MatrixLine::Input(chip, switch.input), driven: MatrixLine::Scan(chip, switch.scan), has_diode }
    }

    fn of(key: &Key) -> Option<Path> {
        match key.wire {
            KeyWire::Matrix(chip, switch) => Some(Path::in_matrix(chip, switch, key.diode)),
            KeyWire::Pair(first, second) => Some(Path {
                read: MatrixLine::Hosts(Node::Line(first)),
                driven: MatrixLine::Hosts(second),
                has_diode: key.diode,
            }),
            KeyWire::Line(_) | KeyWire::Ladder(..) => None,
        }
    }

    /// Whether the level of its driven line reaches its other line through these keys.
    pub fn is_closed_by(&self, closed: &[Path]) -> bool {
        let mut reached = vec![self.driven];
        let mut visited = 0;
        while let Some(&line) = reached.get(visited) {
            visited += 1;
            for next in closed.iter().filter_map(|path| path.leads_from(line)) {
                if !reached.contains(&next) {
                    reached.push(next);
                }
            }
        }
        reached.contains(&self.read)
    }

    fn leads_from(&self, line: MatrixLine) -> Option<MatrixLine> {
        if line == self.driven {
            Some(self.read)
        } else if line == self.read && !self.has_diode {
            Some(self.driven)
        } else {
            None
        }
    }
}

/// The keys that seem to be down, only because of those that are.
pub fn ghosts(wiring: &Wiring, is_down: impl Fn(KeyId) -> bool) -> Vec<KeyId> {
    let (held, free): (Vec<KeyId>, Vec<KeyId>) = wiring.keys.keys().partition(|&key| is_down(key));
    let paths: Vec<Path> = held.iter().filter_map(|&key| Path::of(&wiring.keys[key])).collect();
    // Two keys that are wired alike are no ghosts of each other.
    let is_ghost = |key: &Key| {
        held.iter().all(|&other| wiring.keys[other].wire != key.wire)
            && Path::of(key).is_some_and(|path| path.is_closed_by(&paths))
    };
    free.into_iter().filter(|&key| is_ghost(&wiring.keys[key])).collect()
}
