//! 74HC595 shift registers, whose outputs stand in for lines of the host.

use super::circuit::Circuit;
use super::connect::{self, plain_name, renamed_pins};
use super::ids::LineId;
use super::parts::Node;
use crate::error::unknown;
use crate::format::problems::Problems;
use crate::format::same_name;
use crate::format::schema::{ChipSpec, UNWIRED};
use crate::format::values::Text;
use crate::protocol::{Pull, Role};

pub const MODEL: &str = "74HC595";
pub const BITS: usize = 8;
const PINS: [&str; 5] = ["SER", "SRCLK", "RCLK", "OE", "SRCLR"];

/// Chips whose QH' feeds the next one's SER. They share their other pins.
#[derive(Clone, Debug, PartialEq)]
pub struct RegisterChain {
    /// From the host outwards.
    pub ids: Vec<String>,
    /// Their places in the file's `chips`.
    pub entries: Vec<usize>,
    pub data: LineId,
    pub clock: LineId,
    pub latch: LineId,
    /// Without a line, the outputs are always enabled.
    pub enable: Option<LineId>,
    pub clear: Option<LineId>,
}

impl RegisterChain {
    pub fn bits(&self) -> usize {
        self.ids.len() * BITS
    }

    /// Those that are on lines.
    #[cfg(feature = "app")]
    pub fn pins(&self) -> impl Iterator<Item = (&'static str, LineId)> {
        let lines = [Some(self.data), Some(self.clock), Some(self.latch), self.enable, self.clear];
        PINS.into_iter().zip(lines).filter_map(|(pin, line)| Some((pin, line?)))
    }

    pub fn output_name(&self, bit: usize) -> String {
        format!("{}.Q{}", self.ids[bit / BITS], bit % BITS)
    }
}

pub fn is_register(spec: &ChipSpec) -> bool {
    let name = spec.model.value.trim().to_ascii_uppercase();
    [MODEL, "74HCT595"].contains(&name.strip_prefix("SN").unwrap_or(&name))
}

/// Adds the register that is at `entry` of the file's `chips`.
pub fn fit(circuit: &mut Circuit, entry: usize, spec: &ChipSpec, problems: &mut Problems<'_>) {
    let id = connect::id_of(entry, spec);
    let origin = spec.id.as_ref().unwrap_or(&spec.model);
    problems.check(origin, plain_name(&id, "a chip's id"));
    if circuit.chip(&id).is_ok() || circuit.register_ids().any(|other| same_name(other, &id)) {
        problems.error(origin, format!("two chips are named `{id}`"));
    }
    if spec.commons.is_some() || spec.bias.is_some() || spec.mos.is_some() || spec.slave_of.is_some() {
        problems.error(&spec.model, format!("the {MODEL} takes only `id`, `pins` and `chained_to`"));
    }
    match &spec.chained_to {
        Some(source) => extend_chain(circuit, id, entry, source, spec, problems),
        None => begin_chain(circuit, id, entry, spec, problems),
    }
}

fn begin_chain(circuit: &mut Circuit, id: String, entry: usize, spec: &ChipSpec, problems: &mut Problems<'_>) {
    connect::check_pin_names(spec, PINS.into_iter(), problems);
    let stated = |pin: &str| renamed_pins(spec).iter().find(|(own, _)| same_name(&own.value, pin)).map(|pair| &pair.1);
    let mut connect = |name: &Text, pull: Pull| {
        let origin = if name.span().is_empty() { &spec.model } else { name };
        if name.value == UNWIRED {
            return problems.fail(origin, format!("a {MODEL} cannot work without its SER, SRCLK and RCLK pins"));
        }
        problems.check(origin, circuit.claim_line(&name.value, Role::Register, pull))
    };
    // The clocks start low, as a microcontroller's outputs do, so that the first rise counts.
    let needed = ["SER", "SRCLK", "RCLK"].map(|pin| connect(stated(pin).unwrap_or(&Text::new(pin)), Pull::Down));
    let [enable, clear] = [("OE", Pull::Down), ("SRCLR", Pull::Up)]
        .map(|(pin, pull)| stated(pin).filter(|name| name.value != UNWIRED).and_then(|name| connect(name, pull)));
    if let [Some(data), Some(clock), Some(latch)] = needed {
        circuit.register_chains.push(RegisterChain {
            ids: vec![id],
            entries: vec![entry],
            data,
            clock,
            latch,
            enable,
            clear,
        });
    }
}

fn extend_chain(
    circuit: &mut Circuit,
    id: String,
    entry: usize,
    source: &Text,
    spec: &ChipSpec,
    problems: &mut Problems<'_>,
) {
    if spec.pins.is_some() {
        problems.error(source, format!("a chained {MODEL} shares the lines of the first; remove its `pins`"));
    }
    let Some((chain, place)) = problems.check(source, circuit.register(&source.value)) else { return };
    let RegisterChain { ids, entries, .. } = &mut circuit.register_chains[chain];
    if let Some(next) = ids.get(place + 1) {
        problems.error(source, format!("`{next}` is already chained to it; chain this one to that"));
    }
    ids.push(id);
    entries.push(entry);
}

impl Circuit {
    pub fn register_ids(&self) -> impl Iterator<Item = &str> + Clone {
        self.register_chains.iter().flat_map(|chain| &chain.ids).map(String::as_str)
    }

    /// A register's chain, and its place in that.
    fn register(&self, id: &str) -> Result<(usize, usize), String> {
        let find = |(index, chain): (usize, &RegisterChain)| {
            Some((index, chain.ids.iter().position(|known| same_name(known, id))?))
        };
        self.register_chains.iter().enumerate().find_map(find).ok_or_else(|| unknown(MODEL, id, self.register_ids()))
    }

    /// From the two halves of a name such as `u2.Q3`, or `u2.QD` as some datasheets have it.
    pub(super) fn register_output(&self, id: &str, pin: &str) -> Result<Node, String> {
        let (chain, place) = self.register(id)?;
        let output = match pin.to_ascii_uppercase().as_bytes() {
            [b'Q', digit @ b'0'..=b'7'] => digit - b'0',
            [b'Q', letter @ b'A'..=b'H'] => letter - b'A',
            _ => return Err(format!("the {MODEL} has no output `{pin}`; it has Q0 to Q7")),
        };
        Ok(Node::Register { chain, bit: place * BITS + usize::from(output) })
    }
}
