//! The chips as plain state: words in, lit outputs out. They know no files, threads or wall clock.

pub mod ht1621;
pub mod ht1632;
pub mod htm;
mod model;
mod ram;

pub use model::{Cell, Family, MODELS, Model, Switch};
pub use ram::{MOST_ADDRESSES, PowerOn, Ram, scramble};

use crate::protocol::{Word, strobe};
use crate::time::Time;

const SYS_DIS: u8 = 0x00;
const SYS_EN: u8 = 0x01;
/// LCD OFF or LED OFF. One more is ON.
pub const OUTPUTS_OFF: u8 = 0x02;
const UNKNOWN_COMMAND: &str = "unknown command";

/// For each SEG or ROW pin, a bit for each common on which it is lit.
pub type Outputs = [u16; 32];

/// A source of the system clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
pub enum Clock {
    #[default]
    Rc,
    Crystal,
    External,
    /// Another HT1632C's OSC pin.
    #[serde(skip)]
    Slave,
}

/// How the outputs are multiplexed. A family leaves false what does not apply to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DriveMode {
    pub commons: u8,
    pub third_bias: bool,
    pub p_mos: bool,
}

impl DriveMode {
    pub fn describe(self, family: Family) -> String {
        match family {
            Family::Ht1621 => format!("1/{} bias, {} commons", 2 + u8::from(self.third_bias), self.commons),
            Family::Ht1632 => format!("{}-MOS, {} commons", if self.p_mos { 'P' } else { 'N' }, self.commons),
            Family::Htm => format!("{} grids", self.commons),
        }
    }
}

/// What a board has built around a chip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fitting {
    pub model: &'static Model,
    pub mode: DriveMode,
    pub clock: Clock,
    /// The outputs suit whichever mode the host selects, as on a test fixture.
    pub any_mode: bool,
}

impl Fitting {
    /// The commands that make a chip ready for this board, short of switching it on.
    pub fn setup_commands(&self) -> Vec<u8> {
        let clock = match self.clock {
            Clock::Slave => 0x10,
            Clock::Crystal => 0x14,
            Clock::Rc => 0x18,
            Clock::External => 0x1C,
        };
        match self.model.family {
            Family::Ht1621 => vec![clock, SYS_EN, self.mode_command()],
            // The sheet's cascade order, then no blink and full brightness.
            Family::Ht1632 => vec![SYS_DIS, self.mode_command(), clock, SYS_EN, ht1632::BLINK_OFF, ht1632::PWM | 0x0F],
            Family::Htm => vec![self.mode_command()],
        }
    }

    /// The BIAS, COM OPTION or data command that this board needs.
    pub fn mode_command(&self) -> u8 {
        let mode = self.mode;
        match self.model.family {
            Family::Ht1621 => 0x20 | (mode.commons - 2) << 2 | u8::from(mode.third_bias),
            Family::Ht1632 => 0x20 | u8::from(mode.p_mos) << 3 | u8::from(mode.commons == 16) << 2,
            Family::Htm => strobe::WRITE_DATA,
        }
    }

    /// Switches on at full brightness.
    pub fn on_command(&self) -> u8 {
        if self.model.family == Family::Htm { htm::display_command(true, 7) } else { OUTPUTS_OFF + 1 }
    }

    pub fn ram_len(&self) -> usize {
        self.model.ram_len(self.mode.commons)
    }

    /// The RAM address and bit behind a cell, if the cell exists in this mode.
    pub fn locate(&self, cell: Cell) -> Option<(u8, u8)> {
        self.model.locate(cell, self.mode.commons)
    }

    /// Every output that the package has in this mode, with its RAM address and bit.
    pub fn cells(self) -> impl Iterator<Item = (Cell, u8, u8)> {
        let commons = self.mode.commons;
        let cells =
            self.model.usable_rows(commons).flat_map(move |row| (0..commons).map(move |common| Cell { row, common }));
        cells.filter_map(move |cell| self.locate(cell).map(|(address, bit)| (cell, address, bit)))
    }
}

impl Family {
    /// A command in the datasheet's terms.
    pub fn command_name(self, code: u8) -> String {
        match self {
            Family::Ht1621 => ht1621::Command::decode(code).name(),
            Family::Ht1632 => ht1632::Command::decode(code).name(),
            Family::Htm => htm::Command::decode(code).name(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CommandFault {
    Unknown,
    TestMode,
}

/// Something in a word that its sender cannot have meant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Command(CommandFault, u8),
    BadId(u8),
    Stray(u8),
    OutOfRange(u8),
    Wrapped,
    KeyOverread,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Core {
    Ht1621(ht1621::Ht1621),
    Ht1632(ht1632::Ht1632),
    Htm(htm::Htm),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Chip {
    pub fitting: Fitting,
    pub core: Core,
    pub ram: Ram,
    /// The next RAM address, or the next key byte.
    pointer: u8,
    /// The pointer has just come round to 0.
    wrapped: bool,
}

impl Chip {
    pub fn new(fitting: Fitting, power_on: PowerOn, seed: u64) -> Chip {
        let core = match fitting.model.family {
            Family::Ht1621 => Core::Ht1621(ht1621::Ht1621::new(fitting.clock)),
            Family::Ht1632 => Core::Ht1632(ht1632::Ht1632::new(fitting.clock == Clock::External)),
            Family::Htm => Core::Htm(htm::Htm::new()),
        };
        let ram = Ram::new(power_on, fitting.model.bus().word_bits(), seed);
        Chip { fitting, core, ram, pointer: 0, wrapped: false }
    }

    pub fn take(&mut self, word: Word, now: Time) -> Option<Fault> {
        match word {
            Word::Command(code) => {
                self.pointer = 0;
                let fault = match &mut self.core {
                    Core::Ht1621(core) => core.command(code, now),
                    Core::Ht1632(core) => core.command(code, now),
                    Core::Htm(core) => core.command(code),
                };
                return fault.map(|fault| Fault::Command(fault, code));
            }
            Word::Address(address) => (self.pointer, self.wrapped) = (address, false),
            Word::Write(value) => return self.write(value, now),
            Word::Read(_) => {
                self.step();
                let overread = matches!(self.core, Core::Htm(_)) && usize::from(self.pointer) == strobe::KEY_BYTES + 1;
                return overread.then_some(Fault::KeyOverread);
            }
            Word::Peek(_) => {}
            Word::Stray(byte) => return Some(Fault::Stray(byte)),
            Word::BadId(id) => return Some(Fault::BadId(id)),
        }
        None
    }

    fn write(&mut self, value: u8, now: Time) -> Option<Fault> {
        if usize::from(self.pointer) >= self.ram_len() {
            return Some(Fault::OutOfRange(self.pointer));
        }
        let fault = self.wrapped.then_some(Fault::Wrapped);
        self.ram.set(self.pointer, value, now);
        if !matches!(&self.core, Core::Htm(core) if core.fixed_address) {
            self.step();
        }
        fault
    }

    fn step(&mut self) {
        self.wrapped = matches!(self.core, Core::Ht1632(_)) && usize::from(self.pointer) + 1 == self.ram_len();
        self.pointer = if self.wrapped { 0 } else { self.pointer.saturating_add(1) };
    }

    /// The nibble or byte that a read gets now. What does not exist reads 0.
    pub fn answer(&self) -> u8 {
        match &self.core {
            Core::Htm(core) => core.sending.to_le_bytes().get(usize::from(self.pointer)).copied().unwrap_or(0),
            _ if usize::from(self.pointer) < self.ram_len() => self.ram.get(self.pointer),
            _ => 0,
        }
    }

    pub fn pointer(&self) -> u8 {
        self.pointer
    }

    /// The mode that the host has selected.
    pub fn mode(&self) -> DriveMode {
        match &self.core {
            Core::Ht1621(core) => core.mode,
            Core::Ht1632(core) => core.mode,
            Core::Htm(_) => self.fitting.mode,
        }
    }

    pub fn ram_len(&self) -> usize {
        self.fitting.model.ram_len(self.mode().commons)
    }

    /// Whether SYS EN is in force, and whether LCD ON, LED ON or DISPLAY ON is.
    pub fn switches(&self) -> (bool, bool) {
        match &self.core {
            Core::Ht1621(core) => (core.enabled, core.lcd_on),
            Core::Ht1632(core) => (core.enabled, core.led_on),
            Core::Htm(core) => (true, core.display_on),
        }
    }

    /// The clock source that the host has selected.
    pub fn clock(&self) -> Clock {
        match &self.core {
            Core::Ht1621(core) => core.clock,
            Core::Ht1632(core) => core.clock,
            Core::Htm(_) => Clock::Rc,
        }
    }

    pub fn running(&self) -> bool {
        match &self.core {
            Core::Ht1621(core) => core.running(),
            Core::Ht1632(core) => core.running(),
            Core::Htm(_) => true,
        }
    }

    /// Enabled and clocked. It stays true through the dark half of a blink.
    pub fn display_on(&self) -> bool {
        self.running() && self.switches().1
    }

    /// The brightness setting in sixteenths, on LED chips.
    pub fn duty_sixteenths(&self) -> Option<u8> {
        match &self.core {
            Core::Ht1621(_) => None,
            Core::Ht1632(core) => Some(core.sixteenths),
            Core::Htm(core) => Some(core.sixteenths),
        }
    }

    pub fn tone_hz(&self) -> Option<u16> {
        self.ht1621().map(ht1621::Ht1621::tone_hz)
    }

    /// When the watchdog fired, if it has since the last command.
    pub fn watchdog_fired(&self, now: Time) -> Option<Time> {
        self.ht1621()?.watchdog_deadline().filter(|&deadline| deadline <= now)
    }

    pub fn ht1621(&self) -> Option<&ht1621::Ht1621> {
        if let Core::Ht1621(core) = &self.core { Some(core) } else { None }
    }

    pub fn blinking(&self) -> bool {
        matches!(&self.core, Core::Ht1632(core) if core.blinking)
    }

    pub fn in_dark_half(&self, now: Time) -> bool {
        matches!(&self.core, Core::Ht1632(core) if core.in_dark_half(now))
    }

    /// Every output that the chip drives in its present mode, with its RAM address and bit.
    pub fn cells(&self) -> impl Iterator<Item = (Cell, u8, u8)> + use<> {
        Fitting { mode: self.mode(), ..self.fitting }.cells()
    }

    /// Whether the host has selected a mode that the board, or the package, is not built for.
    pub fn wrong_mode(&self) -> bool {
        if self.fitting.any_mode {
            self.mode().commons > self.fitting.model.commons
        } else {
            self.mode() != self.fitting.mode
        }
    }

    fn wrong_mos(&self) -> bool {
        !self.fitting.any_mode && self.mode().p_mos != self.fitting.mode.p_mos
    }

    /// What is lit, leaving blinking aside.
    pub fn outputs(&self) -> Outputs {
        let mut outputs = [0; 32];
        if !self.display_on() || self.wrong_mos() {
            return outputs;
        }
        for (cell, address, bit) in self.cells() {
            outputs[usize::from(cell.row)] |= u16::from(self.ram.get(address) >> bit & 1) << cell.common;
        }
        if let Core::Htm(core) = &self.core {
            core.apply_shorts(&mut outputs);
        }
        outputs
    }
}
