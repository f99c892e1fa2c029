//! A driver for any panel. It inverts the panel's map, keeps a copy of RAM, and sends real frames.

mod inputs;
mod levels;
mod outputs;

use std::ops::Range;
use std::sync::Arc;

use super::bus::{self, bus_of, send_to_chain, transfer};
use crate::chips::{Core, MOST_ADDRESSES, Switches, Wish};
use crate::engine::session::{Halt, Port};
use crate::protocol::Code;
use crate::protocol::encode::Transaction;
use crate::time::Time;
use crate::wiring::{ByChip, ChipId, KeyId, KnobId, dots};
use crate::wiring::{FittedChip, KeyWire, Kind, Output, Wiring};
use inputs::Knobs;
use outputs::Outputs;

/// The eye has taken any new picture in by then.
const LONGEST_REFRESH: Time = Time::from_ms(70);

/// What the driver believes of a chip.
struct Shadow {
    ram: [u8; MOST_ADDRESSES],
    /// A bit for each address that is yet to be sent.
    dirty: u128,
    /// It has had every command, since one command can set several things.
    core: Box<dyn Core>,
}

impl Shadow {
    /// As [`Driver::init`] leaves it.
    fn of(FittedChip { fitting, .. }: &FittedChip) -> Shadow {
        let mut shadow = Shadow { ram: [0; MOST_ADDRESSES], dirty: 0, core: fitting.model.specimen() };
        shadow.track(fitting.setup_commands().into_iter().chain([fitting.on_command()]));
        shadow
    }

    fn track(&mut self, codes: impl IntoIterator<Item = Code>) {
        for code in codes {
            self.core.command(code, Time::ZERO);
        }
    }
}

pub struct Driver {
    wiring: Arc<Wiring>,
    shadows: ByChip<Shadow>,
    /// What is on the host's own lines. Both need attention while the host waits.
    outputs: Outputs,
    knobs: Knobs,
}

/// Dots lit by several colours take a bit for each.
pub type Ink = u32;

impl Driver {
    pub fn new(wiring: &Arc<Wiring>) -> Driver {
        let shadows = wiring.circuit.chips.iter().map(Shadow::of).collect();
        Driver { wiring: Arc::clone(wiring), shadows, outputs: Outputs::new(wiring), knobs: Knobs::default() }
    }

    pub fn wiring(&self) -> &Arc<Wiring> {
        &self.wiring
    }

    /// Goes on with an edited panel that has the same chips. Says whether it is another.
    pub fn follow(&mut self, wiring: &Arc<Wiring>) -> bool {
        let edited = !Arc::ptr_eq(&self.wiring, wiring);
        if edited {
            self.outputs.follow(wiring);
            self.knobs = Knobs::default();
            self.wiring = Arc::clone(wiring);
        }
        edited
    }

    /// Lets time pass. Meanwhile it scans multiplexed LEDs, sounds buzzers and follows knobs, as a timer's interrupt would.
    pub fn wait_until(&mut self, port: &mut impl Port, until: Time) -> Result<(), Halt> {
        while let Some(due) = Time::earliest(self.outputs.next_due(), self.knobs.next_poll).filter(|&due| due <= until)
        {
            port.wait_until(due)?;
            self.follow(port.board().wiring());
            self.outputs.attend(port)?;
            self.knobs.attend(port);
        }
        port.wait_until(until)
    }

    pub fn wait(&mut self, port: &mut impl Port, span: Time) -> Result<(), Halt> {
        self.wait_until(port, port.board().now() + span)
    }

    /// Whether what it shows or sounds lasts only while it waits.
    pub fn is_refreshing(&self) -> bool {
        self.outputs.next_due().is_some()
    }

    /// Toggles the buzzers that are on the host's own lines. Zero is silence.
    pub fn sound(&mut self, port: &mut impl Port, hz: u16) -> Result<(), Halt> {
        self.outputs.sound(port, hz)
    }

    /// The detents since the last call, clockwise. The first call starts the counting.
    pub fn read_knob(&mut self, port: &mut impl Port, knob: KnobId) -> i64 {
        self.knobs.take_detents(port, knob)
    }

    /// Sets each chip up, clears its RAM and switches it on.
    pub fn init(&mut self, port: &mut impl Port) -> Result<(), Halt> {
        *self = Driver::new(&self.wiring);
        bus::deselect_all(port)?;
        let wiring = Arc::clone(&self.wiring);
        self.outputs.switch_all_off(port)?;
        let fitting = |chip: ChipId| wiring.circuit.chips[chip].fitting;
        for chain in self.chains() {
            self.command_chain(port, &chain, |chip, _| fitting(chip).setup_commands())?;
            let addresses = fitting(chain[0]).addresses();
            self.send_ram(port, &chain, addresses)?;
            self.command_chain(port, &chain, |chip, _| vec![fitting(chip).on_command()])?;
        }
        Ok(())
    }

    /// The chips of a chain are sent their words in the same frames. Most chips are alone in theirs.
    fn chains(&self) -> Vec<Vec<ChipId>> {
        let circuit = &self.wiring.circuit;
        let heads = circuit.chips.keys().filter(|&chip| circuit.chips[chip].chained_to.is_none());
        heads.map(|head| circuit.chain_of(head)).collect()
    }

    fn command_chain(
        &mut self,
        port: &mut impl Port,
        chain: &[ChipId],
        codes_for: impl Fn(ChipId, &dyn Core) -> Vec<Code>,
    ) -> Result<(), Halt> {
        let mut commands = Vec::new();
        for &chip in chain {
            let shadow = &mut self.shadows[chip];
            let codes = codes_for(chip, &*shadow.core);
            if !codes.is_empty() {
                shadow.track(codes.iter().copied());
                commands.push((chip, codes));
            }
        }
        let transactions: Vec<_> = commands.iter().map(|(chip, codes)| (*chip, Transaction::Commands(codes))).collect();
        send_to_chain(port, &transactions)
    }

    fn send_ram(&self, port: &mut impl Port, chain: &[ChipId], addresses: Range<u8>) -> Result<(), Halt> {
        let mut writes = Vec::new();
        for &chip in chain {
            let data = &self.shadows[chip].ram[usize::from(addresses.start)..usize::from(addresses.end)];
            writes.push((chip, Transaction::Write { address: addresses.start, data }));
        }
        send_to_chain(port, &writes)
    }

    pub fn commands(&mut self, port: &mut impl Port, chip: ChipId, codes: &[Code]) -> Result<(), Halt> {
        self.shadows[chip].track(codes.iter().copied());
        transfer(port, chip, Transaction::Commands(codes))?;
        Ok(())
    }

    /// Asks every chip that has the feature.
    pub fn wish(&mut self, port: &mut impl Port, wish: Wish) -> Result<(), Halt> {
        for chain in self.chains() {
            self.command_chain(port, &chain, |_, core| core.commands_for(wish))?;
        }
        Ok(())
    }

    pub fn write(&mut self, port: &mut impl Port, chip: ChipId, address: u8, data: &[u8]) -> Result<(), Halt> {
        let shadow = &mut self.shadows[chip];
        let step = usize::from(shadow.core.steps_address());
        for (offset, &value) in data.iter().enumerate() {
            if let Some(word) = shadow.ram.get_mut(usize::from(address) + offset * step) {
                *word = value;
            }
        }
        transfer(port, chip, Transaction::Write { address, data })?;
        Ok(())
    }

    /// The keys that the chips or their own lines report down, in panel order.
    pub fn read_keys(&mut self, port: &mut impl Port) -> Result<Vec<KeyId>, Halt> {
        let mut closed = ByChip::new();
        for chip in self.shadows.keys() {
            closed.push(self.read_switches(port, chip)?.unwrap_or_default());
        }
        let on_lines = inputs::read_keys(port, &mut self.outputs)?;
        let is_down = |key: &KeyId| match self.wiring.keys[*key].wire {
            KeyWire::Matrix(chip, switch) => closed[chip].contains(switch),
            _ => on_lines.contains(key),
        };
        Ok(self.wiring.keys.keys().filter(is_down).collect())
    }

    /// Nothing if the chip has no keys, or cannot be read.
    fn read_switches(&mut self, port: &mut impl Port, chip: ChipId) -> Result<Option<Switches>, Halt> {
        let model = self.wiring.circuit.chips[chip].fitting.model;
        let has_keys = self.wiring.keys.iter().any(|key| key.switch_on(chip).is_some());
        match &model.family.keypad {
            Some(keypad) if has_keys && bus::check_readable(&self.wiring.circuit, chip).is_ok() => {
                let bytes = self.read(port, chip, 0, keypad.bytes.into())?;
                // All ones usually mean that no chip answered. This one did, so every key is down.
                Ok(Some(keypad.receive(&bytes, model.switches()).unwrap_or_else(|| model.switches().collect())))
            }
            _ => Ok(None),
        }
    }

    pub fn read(&mut self, port: &mut impl Port, chip: ChipId, address: u8, count: usize) -> Result<Vec<u8>, Halt> {
        self.shadows[chip].track(bus_of(&self.wiring.circuit, chip).read_command());
        transfer(port, chip, Transaction::Read { address, count })
    }

    /// Sends what has been drawn, one burst for each chip.
    pub fn flush(&mut self, port: &mut impl Port) -> Result<(), Halt> {
        self.outputs.flush(port)?;
        for chain in self.chains() {
            let mut dirty: u128 = 0;
            for &chip in &chain {
                dirty |= std::mem::take(&mut self.shadows[chip].dirty);
            }
            if dirty != 0 {
                self.command_chain(port, &chain, |_, core| core.commands_for(Wish::Burst))?;
                let first = dirty.trailing_zeros() as u8;
                let last = dirty.ilog2() as u8;
                self.send_ram(port, &chain, first..last + 1)?;
            }
        }
        // As a frame to a chip does, a scan takes its time, and then the picture is there.
        let deadline = port.board().now() + LONGEST_REFRESH;
        while let Some(turn) = self.outputs.awaited_turn(port.board()).filter(|&turn| turn < deadline) {
            self.wait_until(port, turn)?;
        }
        Ok(())
    }

    /// Draws one position of an element: a bit for each of its parts. [`Driver::flush`] sends it.
    pub fn set(&mut self, element: usize, position: usize, mask: u32) {
        let element = &self.wiring.elements[element];
        let parts = element.parts();
        for (part, output) in element.wires[position * parts..][..parts].iter().enumerate() {
            if let Some(led) = element.led(position * parts + part) {
                self.outputs.set(led, mask >> part & 1 == 1);
            }
            let Some(output) = output else { continue };
            if let Some((address, bit)) = self.wiring.circuit.chips[output.chip].fitting.locate(output.cell) {
                let shadow = &mut self.shadows[output.chip];
                let word = &mut shadow.ram[usize::from(address)];
                if mask >> part & 1 == 1 {
                    *word |= 1 << bit;
                } else {
                    *word &= !(1 << bit);
                }
                shadow.dirty |= 1 << address;
            }
        }
    }

    /// Draws every position, from the left.
    pub fn set_all(&mut self, element: usize, mut mask_at: impl FnMut(usize) -> u32) {
        for position in 0..self.wiring.elements[element].positions() {
            self.set(element, position, mask_at(position));
        }
    }

    /// Columns and rows. All but a matrix has one row.
    pub fn size(&self, element: usize) -> (usize, usize) {
        let element = &self.wiring.elements[element];
        match element.kind {
            Kind::Matrix { columns } => (columns, element.positions() / columns),
            _ => (element.positions(), 1),
        }
    }

    /// What falls outside the matrix is left out.
    pub fn pixel(&mut self, element: usize, x: i64, y: i64, ink: Ink) {
        let (columns, rows) = self.size(element);
        if (0..columns as i64).contains(&x) && (0..rows as i64).contains(&y) {
            self.set(element, y as usize * columns + x as usize, ink);
        }
    }

    /// Draws text over what a matrix shows.
    pub fn text(&mut self, element: usize, text: &str, left: i64, top: i64, ink: Ink) {
        for (x, column) in dots::dot_columns(text).into_iter().enumerate() {
            for y in (0..dots::DOT_ROWS).filter(|y| column >> y & 1 == 1) {
                self.pixel(element, left.saturating_add(x as i64), top.saturating_add(y as i64), ink);
            }
        }
    }

    /// A bare chip may show more commons than [`Driver::init`] selects.
    fn reachable_rows(&self, element: usize) -> usize {
        let wires = &self.wiring.elements[element].wires;
        let (_, rows) = self.size(element);
        if !self.wiring.elements[element].leds.is_empty() {
            return rows;
        }
        let reachable = |output: &Output| self.wiring.circuit.chips[output.chip].fitting.locate(output.cell).is_some();
        let last_reachable = wires.chunks(wires.len() / rows).rposition(|row| row.iter().flatten().any(reachable));
        last_reachable.map_or(0, |last| last + 1)
    }

    /// How many digits or columns a text takes on an element.
    pub fn text_width(&self, element: usize, text: &str) -> usize {
        match self.wiring.elements[element].kind {
            Kind::Digits(font) => font.encode(text).len(),
            _ => dots::dot_columns(text).len(),
        }
    }

    /// Replaces what an element shows by a text that starts `shift` digits or columns from the left.
    pub fn show(&mut self, element: usize, text: &str, shift: i64, ink: Ink) {
        if let Kind::Digits(font) = self.wiring.elements[element].kind {
            let masks = font.encode(text);
            let mask_at = |position: usize| masks.get(usize::try_from(position as i64 - shift).ok()?).copied();
            self.set_all(element, |position| mask_at(position).unwrap_or(0));
        } else {
            self.set_all(element, |_| 0);
            let spare_rows = self.reachable_rows(element).saturating_sub(dots::DOT_ROWS);
            self.text(element, text, shift, spare_rows as i64 / 2, ink);
        }
    }

    /// The shifts that bring a text in from the right and out at the left.
    pub fn scroll_shifts(&self, element: usize, text: &str) -> impl Iterator<Item = i64> + use<> {
        let (columns, _) = self.size(element);
        let width = self.text_width(element, text) as i64;
        (-width..columns as i64).rev()
    }
}
