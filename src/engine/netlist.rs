//! Which pin of which part is on which net. It never changes while a board runs.

use super::parts::AnyPart;
use crate::protocol::Pull;
use crate::wiring::{ByKey, ByKnob, BySlider, ChipId, KeyId, LineId, Node, Wiring};

/// The host's lines are the first nets, in their order. The rest are inside the board.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NetId(usize);

impl NetId {
    #[inline(always)]
    pub fn of_line(line: LineId) -> NetId {
        NetId(line.0)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PartId(usize);

impl PartId {
    pub fn of_chip(chip: ChipId) -> PartId {
        PartId(chip.0)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0
    }
}

/// One of a part's pins, by the part's own numbering. Those that listen come first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pin(pub u16);

impl Pin {
    #[inline(always)]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    In,
    Out,
    Both,
}

/// A net that the host cannot reach, named after what drives it.
#[derive(Clone, Copy, PartialEq)]
pub enum Link {
    Selector(u8),
    /// A chip's DOUT, on its way to the next of its chain.
    Chain(ChipId),
    Register {
        chain: usize,
        bit: usize,
    },
}

/// A pin on a net.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tap {
    pub part: PartId,
    pub pin: Pin,
}

#[derive(Debug)]
pub struct Net {
    pub pull: Pull,
    pub listeners: Vec<Tap>,
    pub drivers: Vec<Tap>,
}

impl Net {
    fn new(pull: Pull) -> Net {
        Net { pull, listeners: Vec::new(), drivers: Vec::new() }
    }

    fn is_heard_by_other_than(&self, part: PartId) -> bool {
        self.listeners.iter().any(|listener| listener.part != part)
    }
}

#[derive(Debug, Default)]
pub struct Netlist {
    pub nets: Vec<Net>,
    /// For each part, the nets on which another part hears it. On most boards only the host does, when it looks.
    pub heard_on: Vec<Vec<NetId>>,
    /// The pins that drive those nets.
    pub heard_drivers: Vec<Tap>,
    /// For each part, the pin that it feeds in a chain, if nothing else hears it.
    pub next_in_chain: Vec<Option<Tap>>,
    /// The part that each key belongs to.
    pub key_parts: ByKey<Option<PartId>>,
    pub knob_parts: ByKnob<PartId>,
    pub slider_parts: BySlider<PartId>,
    /// The parts that may ask to be woken.
    pub sleepers: Vec<PartId>,
}

impl Netlist {
    #[inline(always)]
    pub fn net(&self, net: NetId) -> &Net {
        &self.nets[net.0]
    }

    pub fn net_ids(&self) -> impl Iterator<Item = NetId> + use<> {
        (0..self.nets.len()).map(NetId)
    }
}

pub struct Builder {
    pub netlist: Netlist,
    parts: Vec<AnyPart>,
    links: Vec<(Link, NetId)>,
}

impl Builder {
    /// With a net for each of the host's lines, and no part yet.
    pub fn new(wiring: &Wiring) -> Builder {
        let nets = wiring.circuit.lines.iter().map(|line| Net::new(line.pull)).collect();
        let netlist = Netlist { nets, key_parts: vec![None; wiring.keys.len()].into(), ..Netlist::default() };
        Builder { netlist, parts: Vec::new(), links: Vec::new() }
    }

    pub fn node(&mut self, node: Node) -> NetId {
        match node {
            Node::Line(line) => NetId::of_line(line),
            Node::Register { chain, bit } => self.link(Link::Register { chain, bit }),
        }
    }

    /// Its net, which is made if it is new.
    pub fn link(&mut self, link: Link) -> NetId {
        if let Some(&(_, net)) = self.links.iter().find(|(known, _)| *known == link) {
            return net;
        }
        let net = NetId(self.netlist.nets.len());
        let pull = if matches!(link, Link::Register { .. }) { Pull::None } else { Pull::Up };
        self.netlist.nets.push(Net::new(pull));
        self.links.push((link, net));
        net
    }

    pub fn add(&mut self, part: AnyPart) -> PartId {
        self.parts.push(part);
        PartId(self.parts.len() - 1)
    }

    /// For a part that calls `Context::wake_at`.
    pub fn add_sleeper(&mut self, part: AnyPart) -> PartId {
        let part = self.add(part);
        self.netlist.sleepers.push(part);
        part
    }

    pub fn connect(&mut self, part: PartId, pin: Pin, net: NetId, direction: Direction) {
        let tap = Tap { part, pin };
        let net = &mut self.netlist.nets[net.0];
        if direction != Direction::Out {
            net.listeners.push(tap);
        }
        if direction != Direction::In && !net.drivers.contains(&tap) {
            net.drivers.push(tap);
        }
    }

    pub fn give_key(&mut self, part: PartId, key: KeyId) {
        self.netlist.key_parts[key] = Some(part);
    }

    pub fn finish(self) -> (Netlist, Vec<AnyPart>) {
        let Builder { mut netlist, parts, links, .. } = self;
        netlist.heard_on = vec![Vec::new(); parts.len()];
        for (index, net) in netlist.nets.iter().enumerate() {
            for &driver in net.drivers.iter().filter(|driver| net.is_heard_by_other_than(driver.part)) {
                netlist.heard_on[driver.part.0].push(NetId(index));
                netlist.heard_drivers.push(driver);
            }
        }
        netlist.next_in_chain = vec![None; parts.len()];
        for (link, net) in links {
            if let Link::Chain(chip) = link
                && netlist.heard_on[PartId::of_chip(chip).0] == [net]
                && let [next] = netlist.net(net).listeners[..]
            {
                netlist.next_in_chain[PartId::of_chip(chip).0] = Some(next);
            }
        }
        (netlist, parts)
    }
}
