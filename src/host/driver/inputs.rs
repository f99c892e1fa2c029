//! Keys and knobs that no driver chip scans.

use super::outputs::Outputs;
use crate::engine::STEPS_PER_DETENT;
use crate::engine::session::{Halt, Port};
use crate::protocol::{Drive, Pull};
use crate::time::Time;
use crate::wiring::{ByKnob, KeyId, KeyWire, KnobId, LineId, Node, Terminal, Wiring};

/// Between driving a matrix's line and reading the others.
const SETTLING: Time = Time::from_us(5);
const KNOB_POLL: Time = Time::from_ms(1);

/// Reads a line, with the pin's own resistor if the board has none.
fn is_active(port: &mut impl Port, line: LineId, is_active_high: bool) -> bool {
    if port.board().wiring().circuit.lines[line].pull == Pull::None {
        port.pull(line, Pull::against(is_active_high));
    }
    port.get(line) == is_active_high
}

/// Those that read as down.
pub fn read_keys(port: &mut impl Port, outputs: &mut Outputs) -> Result<Vec<KeyId>, Halt> {
    let wiring = port.board().wiring().clone();
    let mut down = scan_matrix(port, &wiring, outputs)?;
    for (index, key) in wiring.keys.iter_enumerated() {
        let is_down = match key.wire {
            KeyWire::Line(line) => is_active(port, line, key.is_active_high),
            // The ladder's own levels come back exactly.
            KeyWire::Ladder(line, share) => port.measure(line) == share,
            KeyWire::Matrix(..) | KeyWire::Pair(..) => false,
        };
        if is_down {
            down.push(index);
        }
    }
    Ok(down)
}

fn scan_matrix(port: &mut impl Port, wiring: &Wiring, outputs: &mut Outputs) -> Result<Vec<KeyId>, Halt> {
    let mut strobes: Vec<Terminal> = Vec::new();
    let mut places = Vec::new();
    for (index, key) in wiring.keys.iter_enumerated() {
        let KeyWire::Pair(sensed, node) = key.wire else { continue };
        let strobe = Terminal { node, is_on_high: key.is_active_high };
        if !strobes.contains(&strobe) {
            strobes.push(strobe);
        }
        places.push((index, sensed, strobe));
    }
    let has_key =
        |node: Node| places.iter().any(|&(_, sensed, strobe)| node == strobe.node || node == Node::Line(sensed));
    let shares_lines = wiring.led_groups.iter().flat_map(|group| &group.terminals).any(|end| has_key(end.node));
    if shares_lines {
        outputs.blank(port)?;
    }
    // A line of the host is let go between its turns. A register's output cannot be.
    let on_registers: Vec<Terminal> =
        strobes.iter().copied().filter(|end| !matches!(end.node, Node::Line(_))).collect();
    let mut down = Vec::new();
    for &strobe in &strobes {
        outputs.levels.switch(port, &on_registers, &[strobe])?;
        port.wait(SETTLING)?;
        for &(key, sensed, _) in places.iter().filter(|place| place.2 == strobe) {
            if is_active(port, sensed, strobe.is_on_high) {
                down.push(key);
            }
        }
        if let Node::Line(line) = strobe.node {
            port.set(line, Drive::Released);
        }
    }
    outputs.levels.switch(port, &on_registers, &[])?;
    if shares_lines {
        outputs.show_turn(port)?;
    }
    Ok(down)
}

#[derive(Clone, Copy)]
struct Count {
    /// The step of a detent that its lines last showed.
    phase: i64,
    /// Since the lines were last at rest.
    steps: i64,
    detents: i64,
}

/// Counts the knobs' steps by polling their lines. A bounce counts forth and back, and so for nothing.
#[derive(Default)]
pub struct Knobs {
    counts: ByKnob<Count>,
    pub next_poll: Option<Time>,
}

fn phase_of(port: &mut impl Port, lines: [LineId; 2]) -> i64 {
    match lines.map(|line| is_active(port, line, false)) {
        [false, false] => 0,
        [true, false] => 1,
        [true, true] => 2,
        [false, true] => 3,
    }
}

impl Knobs {
    pub fn attend(&mut self, port: &mut impl Port) {
        if self.next_poll.is_some_and(|due| due <= port.board().now()) {
            self.poll(port);
        }
    }

    fn poll(&mut self, port: &mut impl Port) {
        let wiring = port.board().wiring().clone();
        for (index, knob) in wiring.knobs.iter_enumerated() {
            let phase = phase_of(port, knob.lines);
            let Some(count) = self.counts.get_mut(index) else {
                self.counts.push(Count { phase, steps: 0, detents: 0 });
                continue;
            };
            match (phase - count.phase).rem_euclid(STEPS_PER_DETENT) {
                1 => count.steps += 1,
                3 => count.steps -= 1,
                _ => {}
            }
            count.phase = phase;
            // Most of a detent counts as one, so that counting may start in the middle of a turn.
            if phase == 0 {
                let steps = std::mem::take(&mut count.steps);
                count.detents += (steps + steps.signum() * STEPS_PER_DETENT / 2) / STEPS_PER_DETENT;
            }
        }
        self.next_poll = Some(port.board().now() + KNOB_POLL);
    }

    pub fn take_detents(&mut self, port: &mut impl Port, knob: KnobId) -> i64 {
        self.poll(port);
        std::mem::take(&mut self.counts[knob].detents)
    }
}
