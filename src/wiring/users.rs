//! What is on each of the host's own lines.

use super::{KeyWire, Node, Wiring};

impl Wiring {
    /// Whether an LED, a buzzer or the scanned end of a key is on a node.
    pub fn is_in_use(&self, node: Node) -> bool {
        let of_buzzers = self.buzzers.iter().filter_map(|buzzer| buzzer.wire.terminal());
        self.leds.iter().flat_map(|led| led.terminals()).chain(of_buzzers).any(|terminal| terminal.node == node)
            || self.keys.iter().any(|key| matches!(key.wire, KeyWire::Pair(_, second) if second == node))
    }

    /// Such as "the key S1 pulls it low", or "a row or a column of 4 keys; it lights digits when low".
    #[cfg(feature = "app")]
    pub fn users_of(&self, line: super::LineId) -> String {
        let node = Node::Line(line);
        let level = |is_high: bool| if is_high { "high" } else { "low" };
        let mut users = Vec::new();
        let mut matrix_keys = 0;
        for key in &self.keys {
            match key.wire {
                KeyWire::Line(own) if own == line => {
                    users.push(format!("the key {} pulls it {}", key.id, level(key.is_active_high)));
                }
                KeyWire::Ladder(own, share) if own == line => {
                    users.push(format!("the key {} puts it at {share}", key.id))
                }
                KeyWire::Pair(first, second) if first == line || second == node => matrix_keys += 1,
                _ => {}
            }
        }
        if matrix_keys > 0 {
            users.push(format!("a row or a column of {}", crate::error::counted(matrix_keys, "key")));
        }
        for knob in &self.knobs {
            if let Some(contact) = knob.lines.iter().position(|&own| own == line) {
                users.push(format!("contact {} of the knob {}", ["A", "B"][contact], knob.id));
            }
        }
        let sliders = self.sliders.iter().filter(|slider| slider.line == line);
        users.extend(sliders.map(|slider| format!("the slider {} sets its level", slider.id)));
        for element in &self.elements {
            let mut terminals = element.leds.iter().flatten().flat_map(|&led| self.leds[led].terminals());
            if let Some(terminal) = terminals.find(|terminal| terminal.node == node) {
                users.push(format!("it lights {} when {}", element.id, level(terminal.is_on_high)));
            }
        }
        for buzzer in &self.buzzers {
            if let Some(terminal) = buzzer.wire.terminal()
                && terminal.node == node
            {
                users.push(format!("the buzzer {} is on when it is {}", buzzer.id, level(terminal.is_on_high)));
            }
        }
        for chain in &self.circuit.register_chains {
            let pins = chain.pins().filter(|&(_, own)| own == line);
            users.extend(pins.map(|(pin, _)| format!("{pin} of {}", chain.ids.join(" and "))));
        }
        users.join("; ")
    }
}
