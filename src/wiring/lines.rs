//! What an element's `line` says: the host's own lines, which are made as they are first named.

use super::circuit::{Circuit, Line, find};
use super::connect::{MAX_LINES, plain_name};
use super::ids::LineId;
use super::leds::Led;
use super::parts::{KeyWire, Node, Terminal};
use crate::error::excerpt;
use crate::format::problems::Problems;
use crate::format::same_name;
use crate::format::table::Place;
use crate::format::values::{Table, Text};
use crate::protocol::{Pull, Role};

const RAILS: [&str; 6] = ["GND", "VSS", "VCC", "VDD", "5V", "3V3"];

/// The role of a line that two kinds of part are on, if they can share one.
fn shared_role(known: Role, new: Role) -> Option<Role> {
    match (known, new) {
        _ if known == new => Some(known),
        (Role::Scan, Role::Button | Role::Load) | (Role::Button | Role::Load, Role::Scan) => Some(Role::Scan),
        (Role::Register, Role::Load) => Some(Role::Register),
        _ => None,
    }
}

fn user(role: Role) -> &'static str {
    match role {
        Role::Button | Role::Scan => "a key",
        Role::Analog => "an analogue level",
        Role::Load => "a lamp or a buzzer",
        _ => "a 74HC595",
    }
}

/// One name, or two with a `/` between.
fn split_pair(text: &str) -> Result<(&str, Option<&str>), String> {
    match *text.split('/').map(str::trim).collect::<Vec<_>>() {
        [_] => Ok((text, None)),
        [rail, line] | [line, rail] if RAILS.iter().any(|name| same_name(name, rail)) => Err(format!(
            "`{rail}` is no line of the host; write `{line}` alone, and if need be give the element an `active`"
        )),
        [first, second] if !first.is_empty() && !second.is_empty() => Ok((first, Some(second))),
        _ => Err(format!("expected one line or two, as in `R1/C2`, not `{}`", excerpt(text))),
    }
}

impl Circuit {
    /// The line of this name, for a part that has no driver chip.
    pub(super) fn claim_line(&mut self, name: &str, role: Role, pull: Pull) -> Result<LineId, String> {
        plain_name(name, "a line's name")?;
        let Some(index) = self.lines.position(|line| same_name(&line.name, name)) else {
            if self.lines.len() >= MAX_LINES {
                return Err(format!("the panel is over the limit of {MAX_LINES} lines"));
            }
            return Ok(self.lines.push_and_get_key(Line::new(name, role, pull)));
        };
        let line = &mut self.lines[index];
        if !line.role.is_direct() {
            return Err(format!("`{name}` is a line of the chips; {} needs one of its own", user(role)));
        }
        let shared = shared_role(line.role, role)
            .ok_or_else(|| format!("the line `{name}` cannot have both {} and {}", user(line.role), user(role)))?;
        match (line.role, role) {
            // Only keys and registers have real resistors.
            (_, Role::Load) => {}
            (Role::Load, _) => line.pull = pull,
            _ if line.pull == Pull::None => line.pull = pull,
            _ if pull == Pull::None || pull == line.pull => {}
            _ => {
                return Err(format!("the line `{name}` cannot be pulled both up and down; give its keys one `active`"));
            }
        }
        line.role = shared;
        Ok(index)
    }

    /// A line, or a register's output such as `u2.Q3`.
    fn claim_node(&mut self, name: &str, role: Role, pull: Pull) -> Result<Node, String> {
        match name.split_once('.') {
            Some((id, pin)) if !self.register_chains.is_empty() => self.register_output(id, pin),
            _ => self.claim_line(name, role, pull).map(Node::Line),
        }
    }

    /// A `!` before the name is an inverting transistor.
    pub(super) fn claim_terminal(&mut self, name: &str, is_usually_high: bool) -> Result<Terminal, String> {
        let is_on_high = is_usually_high != name.starts_with('!');
        let node = self.claim_node(name.strip_prefix('!').unwrap_or(name), Role::Load, Pull::against(is_on_high))?;
        Ok(Terminal { node, is_on_high })
    }

    pub(super) fn claim_led(&mut self, text: &str, is_active_high: bool) -> Result<Led, String> {
        let (first, second) = split_pair(text)?;
        let anode = self.claim_terminal(first, is_active_high)?;
        let Some(second) = second else { return Ok(Led::Single(anode)) };
        let cathode = self.claim_terminal(second, !is_active_high)?;
        if anode.node == cathode.node {
            return Err(format!("`{text}` has both ends of an LED on one line"));
        }
        Ok(Led::Pair { anode, cathode })
    }

    pub(super) fn claim_key(&mut self, text: &str, pull: Pull) -> Result<KeyWire, String> {
        if text.contains('!') {
            return Err("a key's line takes no `!`; for the other polarity, write `active: High`".to_owned());
        }
        let (first, Some(second)) = split_pair(text)? else {
            return self.claim_line(text, Role::Button, pull).map(KeyWire::Line);
        };
        let first = self.claim_line(first, Role::Scan, pull)?;
        let second = self.claim_node(second, Role::Scan, pull)?;
        if second == Node::Line(first) {
            return Err(format!("`{text}` joins a line to itself"));
        }
        Ok(KeyWire::Pair(first, second))
    }

    /// Makes the first lines of a table's pairs, so that a matrix's rows come before all its columns.
    pub(super) fn claim_first_halves(
        &mut self,
        table: &Table,
        places: impl Iterator<Item = Place>,
        claim: impl Fn(&mut Circuit, &str),
    ) {
        for text in places.filter_map(|place| place.expand(table.entry(&place)?).ok()) {
            if let Ok((first, Some(_))) = split_pair(&text) {
                claim(self, first);
            }
        }
    }

    /// Takes the panel's `pins`, once all its lines are made.
    pub(super) fn fix_pins(&mut self, pins: &Table, problems: &mut Problems<'_>) {
        let Table::Map(entries) = pins else {
            let example =
                "expected the panel's `pins` to be a map from lines to a program's pins, such as {\"UP\": \"A1\"}";
            return problems.error(pins.first().unwrap_or(&Text::default()), example);
        };
        for (name, pin) in entries {
            problems.check(pin, plain_name(&pin.value, "a pin's name"));
            let has_pin = |line: &&Line| line.fixed_pin.as_deref().is_some_and(|fixed| same_name(fixed, &pin.value));
            if let Some(other) = self.lines.iter().find(has_pin) {
                problems.error(pin, format!("{} is already on pin {}", other.name, pin.value));
            }
            let Some(line) = problems.check(name, find("line", &name.value, self.line_names())) else {
                continue;
            };
            if self.lines[LineId(line)].fixed_pin.replace(pin.value.clone()).is_some() {
                problems.error(name, format!("`{}` is listed twice", name.value));
            }
        }
    }
}
