//! Edges to words and back, for each bus, and their timing checks.
//!
//! Nothing here knows about RAM or panels.

pub mod bytes;
#[cfg(feature = "app")]
pub mod encode;
pub mod holtek;
pub mod latch;
pub mod timing;

/// What one party does to a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    Low,
    High,
    Released,
}

impl From<bool> for Drive {
    fn from(high: bool) -> Drive {
        if high { Drive::High } else { Drive::Low }
    }
}

/// A resistor that holds a line while nothing drives it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pull {
    #[default]
    None,
    Up,
    Down,
}

impl Pull {
    /// The one that rests a line at the opposite of this level.
    pub fn against(is_high: bool) -> Pull {
        if is_high { Pull::Down } else { Pull::Up }
    }
}

impl std::str::FromStr for Pull {
    type Err = String;

    fn from_str(text: &str) -> Result<Pull, String> {
        match text {
            "up" => Ok(Pull::Up),
            "down" => Ok(Pull::Down),
            "none" => Ok(Pull::None),
            _ => Err(format!("`{}` is not a pull; expected up, down or none", crate::error::excerpt(text))),
        }
    }
}

/// The job of a line, or of one of a chip's bus pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// CS, STB or LOAD, which rises to end a frame.
    Select,
    /// WR or CLK.
    Clock,
    /// RD.
    ReadClock,
    /// DATA, DIO or DIN.
    Data,
    /// DOUT, on a chip that answers on a pin of its own.
    DataOut,
    Irq,
    /// DOUT of a shift register, which passes its input on.
    ChainOut,
    // The rest are no driver chip's.
    /// A key or a knob joins it to ground or to the supply.
    Button,
    /// A row or a column of keys that the host scans.
    Scan,
    /// A slider or a resistor ladder sets its level.
    Analog,
    /// It drives LEDs or a buzzer.
    Load,
    /// It feeds 74HC595s.
    Register,
}

impl Role {
    pub const COUNT: usize = 12;

    /// Whether it joins the host to a part directly, past the driver chips.
    pub fn is_direct(self) -> bool {
        matches!(self, Role::Button | Role::Scan | Role::Analog | Role::Load | Role::Register)
    }
}

/// Which bus a chip speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bus {
    Holtek {
        address_bits: u8,
    },
    /// Bytes between the edges of a select line.
    Strobe {
        is_readable: bool,
        /// Bytes after a data command go to RAM, as they do after an address.
        writes_after_command: bool,
    },
    /// Bytes between a START and a STOP, with no select line. A chip that answers has a ninth clock for its ACK.
    StartStop {
        is_answered: bool,
    },
    /// A shift register that is latched as the select line rises. One that is gated shifts only while that is low.
    Latched {
        is_gated: bool,
    },
}

impl Bus {
    /// The bits in one RAM address.
    pub fn word_bits(self) -> u8 {
        match self {
            Bus::Holtek { .. } => 4,
            _ => 8,
        }
    }

    pub fn has_key_reads(self) -> bool {
        matches!(self, Bus::Strobe { is_readable: true, .. } | Bus::StartStop { is_answered: true })
    }

    #[inline]
    pub fn has_start_and_stop(self) -> bool {
        matches!(self, Bus::StartStop { .. })
    }

    /// The line that tells like chips apart.
    pub fn selecting_role(self) -> Role {
        if self.has_start_and_stop() { Role::Data } else { Role::Select }
    }

    pub fn is_latched(self) -> bool {
        matches!(self, Bus::Latched { .. })
    }

    /// Whether a chip passes its data on, so that others can be chained to it.
    pub fn can_chain(self) -> bool {
        self.is_latched()
    }

    /// Nothing on a bus whose words end with their last bit.
    #[cfg(feature = "app")]
    pub fn latched_bits(self, word: Word) -> Option<latch::LatchedBits> {
        self.is_latched().then(|| latch::LatchedBits::of(word))
    }

    /// Whether ending a frame takes a clock pulse that moves no bit, as a STOP does.
    #[cfg(feature = "app")]
    pub fn ends_with_idle_clock(self) -> bool {
        self.has_start_and_stop()
    }

    /// Whether another bus is the same but for the ACK, so that a driver for one is easily tried on the other.
    pub fn differs_only_in_ack(self, other: Bus) -> bool {
        self != other && self.has_start_and_stop() && other.has_start_and_stop()
    }

    /// Whether its usual drivers never wait, since no microcontroller's pins are too fast for it.
    pub fn has_hosts_without_delays(self) -> bool {
        self.is_latched()
    }

    /// Whether its hosts keep the clock low between frames, as SPI's mode 0 does.
    pub fn clock_rests_low(self) -> bool {
        self.is_latched()
    }

    /// Whether a command starts a read of the keys.
    pub fn reads_keys(self, code: Code) -> bool {
        self.has_key_reads() && bytes::reads_keys(code)
    }

    /// A command as its datasheet writes it.
    pub fn hex(self, code: Code) -> String {
        if self.is_latched() { format!("{code:#06X}") } else { format!("{code:#04X}") }
    }

    /// Which bit of a command goes first: the "most" or the "least" significant.
    pub fn first_bit(self) -> &'static str {
        if let Bus::Holtek { .. } | Bus::Latched { .. } = self { "most" } else { "least" }
    }

    /// How to fill a frame, for a host that did not.
    pub fn framing_advice(self) -> String {
        match self {
            Bus::Holtek { address_bits } => {
                format!("After the 3-bit ID, send 9 bits for a command, or {address_bits} of address and 4 of data.")
            }
            Bus::Strobe { .. } => "Send whole bytes.".to_owned(),
            Bus::Latched { .. } => "Send 16 bits for each chip of the chain.".to_owned(),
            Bus::StartStop { is_answered } => format!(
                "Send {} clocks for each byte, and move the data line only while the clock is low.",
                8 + u8::from(is_answered)
            ),
        }
    }
}

/// A command's bits.
pub type Code = u16;

/// A complete unit of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Word {
    Command(Code),
    /// Where the data that follows belongs.
    Address(u8),
    /// A nibble or byte written. The address then steps.
    Write(u8),
    /// A nibble or key byte read. The address then steps.
    Read(u8),
    /// The read half of a read-modify-write. The address stays.
    Peek(u8),
    /// A byte after a command that takes none.
    Stray(u8),
    /// A Holtek ID that is none of 100, 101 and 110.
    BadId(u8),
    /// A word that is there to fill a chain.
    NoOp,
}

/// Who has the data line for one clock pulse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Turn {
    Host,
    /// The chip sends this bit of its answer.
    Answer(u8),
    /// The chip pulls the line low, after a byte that it has taken.
    Ack,
    /// The same, after a byte that it has sent.
    AckOfRead,
}

/// Bits gathered so far.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Shifter {
    value: u16,
    count: u8,
}

impl Shifter {
    /// Takes a bit, most significant first. Gives the value once there are `width` bits.
    fn msb_first(&mut self, bit: bool, width: u8) -> Option<u16> {
        self.value = self.value << 1 | u16::from(bit);
        self.counted(width)
    }

    fn lsb_first(&mut self, bit: bool, width: u8) -> Option<u16> {
        self.value |= u16::from(bit) << self.count;
        self.counted(width)
    }

    fn counted(&mut self, width: u8) -> Option<u16> {
        self.count += 1;
        (self.count == width).then(|| std::mem::take(self).value)
    }
}

/// The receiving end of a bus, for one frame.
#[derive(Clone, Debug, PartialEq)]
// A tag of its own is quicker to test than one that hides in a field.
#[repr(u8)]
pub enum Decoder {
    Holtek(holtek::Decoder),
    Bytes(bytes::Decoder),
    /// It only counts, since the words are in a [`latch::ShiftRegister`] that outlasts the frame.
    Latched {
        bits: u8,
    },
}

impl Decoder {
    pub fn new(bus: Bus) -> Decoder {
        match bus {
            Bus::Holtek { address_bits } => Decoder::Holtek(holtek::Decoder::new(address_bits)),
            Bus::Latched { .. } => Decoder::Latched { bits: 0 },
            Bus::Strobe { .. } | Bus::StartStop { .. } => Decoder::Bytes(bytes::Decoder::new(bus)),
        }
    }

    /// Who has the data line for the next pulse of this clock pin.
    #[inline]
    pub fn turn(&self, clock: Role) -> Turn {
        match self {
            Decoder::Holtek(decoder) if clock == Role::ReadClock => {
                decoder.answer_bit().map_or(Turn::Host, Turn::Answer)
            }
            Decoder::Holtek(_) | Decoder::Latched { .. } => Turn::Host,
            Decoder::Bytes(decoder) => decoder.turn(),
        }
    }

    /// A rising edge of a clock pin, with the level of the data line.
    #[inline(always)]
    pub fn rise(&mut self, clock: Role, data: bool) -> Option<Word> {
        match self {
            Decoder::Holtek(decoder) if clock == Role::ReadClock => decoder.read_clock(data),
            Decoder::Holtek(decoder) => decoder.write_clock(data),
            Decoder::Bytes(decoder) => decoder.clock(data),
            Decoder::Latched { bits } => {
                *bits = (*bits + 1) % latch::WORD_BITS;
                None
            }
        }
    }

    /// The bits that a deselect would drop now.
    pub fn leftover_bits(&self) -> u8 {
        match self {
            Decoder::Holtek(decoder) => decoder.leftover_bits(),
            Decoder::Bytes(decoder) => decoder.leftover_bits(),
            Decoder::Latched { bits } => *bits,
        }
    }

    /// Whether the next rise of `clock` moves a bit of the ID that opens a frame.
    #[cfg(feature = "app")]
    pub fn is_in_id(&self, clock: Role) -> bool {
        clock == Role::Clock && matches!(self, Decoder::Holtek(decoder) if decoder.is_in_id())
    }

    /// The datasheet's name for the bit that the next rising edge of `clock` moves.
    #[cfg(feature = "app")]
    pub fn bit_name(&self, clock: Role) -> String {
        match self {
            Decoder::Holtek(decoder) => decoder.bit_name(clock),
            Decoder::Bytes(decoder) => decoder.bit_name(),
            Decoder::Latched { bits } => format!("D{}", latch::WORD_BITS - 1 - bits),
        }
    }
}
