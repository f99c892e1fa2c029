//! What a family says about itself: fixed facts in a [`Family`], and behaviour in a [`Core`].

use std::any::Any;
use std::fmt::Debug;

#[cfg(feature = "app")]
use super::guide::Guide;
use super::keypad::Keypad;
use super::terms::{Cell, Clock, CommandFault, DriveMode, Duty};
use crate::protocol::{Bus, Code};
use crate::time::Time;

pub struct Family {
    pub purpose: Purpose,
    pub bus: Bus,
    pub naming: Naming,
    pub ram: RamMap,
    pub modes: Modes,
    pub keypad: Option<Keypad>,
    /// Whether one chip's oscillator can run others.
    pub shares_clock: bool,
    /// The commands that make a chip ready for a board with this mode and clock, short of switching it on.
    pub setup: fn(DriveMode, Clock) -> Vec<Code>,
    /// Switches on at full brightness.
    pub on_command: Code,
    /// A chip that has just got power, on a board with this clock.
    pub power_on: fn(Clock) -> Box<dyn Core>,
}

/// What it is mostly built into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    SegmentLcd,
    LedDigits,
    LedMatrix,
}

#[cfg(feature = "app")]
impl Purpose {
    pub const ALL: [Purpose; 3] = [Purpose::SegmentLcd, Purpose::LedDigits, Purpose::LedMatrix];

    pub fn title(self) -> &'static str {
        match self {
            Purpose::SegmentLcd => "Segment LCD",
            Purpose::LedDigits => "LED digits and keys",
            Purpose::LedMatrix => "LED matrix",
        }
    }
}

/// The datasheet's words for the outputs.
pub struct Naming {
    pub row: &'static str,
    pub common: &'static str,
    /// The number of the first of each.
    pub first: u8,
    /// For rows that have letters. A wire may give their numbers too.
    pub row_letters: &'static [&'static str],
    /// As in `GRID1/SEG2`.
    pub is_common_first: bool,
}

/// Each function also takes the number of commons in use.
pub struct RamMap {
    pub first_address: u8,
    /// One more than the last address.
    pub len: fn(u8) -> u8,
    /// The address and bit behind a cell.
    pub locate: fn(Cell, u8) -> (u8, u8),
    /// The inverse.
    pub cell_at: fn(u8, u8, u8) -> Cell,
    pub past_end: PastEnd,
    /// It powers up cleared, and not as garbage.
    pub starts_blank: bool,
}

/// What becomes of a burst that runs past the last address.
#[derive(Clone, Copy, PartialEq)]
pub enum PastEnd {
    Dropped,
    /// Dropped too, but zeros there earn only a note: working drivers clear more than there is.
    Forgiven,
    Wraps,
}

pub struct Modes {
    /// The numbers of commons that it can drive, from the least.
    pub commons: &'static [u8],
    pub usual_commons: u8,
    pub has_bias: bool,
    pub has_mos: bool,
    /// Any mode will do that drives the outputs that are wired. Otherwise it must be the board's own.
    pub is_lenient: bool,
    /// A bit for each row that works with this many commons, since some pins are either.
    pub rows: fn(u8) -> u32,
    pub describe: fn(DriveMode) -> String,
    /// The command that selects a mode.
    pub command: fn(DriveMode) -> Code,
}

impl Modes {
    /// For a chip that always drives all its commons. `commons` has their number alone.
    pub const fn fixed(commons: &'static [u8; 1], describe: fn(DriveMode) -> String) -> Modes {
        let (usual_commons, rows, command) = (commons[0], |_| u32::MAX, |_| 0);
        Modes { commons, usual_commons, has_bias: false, has_mos: false, is_lenient: false, rows, describe, command }
    }
}

/// A fault that only one family can have, with its cure.
#[derive(Debug, PartialEq)]
pub struct Complaint {
    pub code: &'static str,
    pub weight: Weight,
    pub message: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Weight {
    Note,
    Warning,
    /// A warning, unless the host moves on within a few seconds.
    IfLeft,
}

/// What is on the OSC and SYNC lines that some chips share.
#[derive(Clone, Copy)]
pub struct ClockNet {
    /// The board has a clock of its own there.
    pub is_external: bool,
    /// When a lit half of the master's blink began, if a master runs.
    pub sync: Option<Time>,
    /// How many chips drive the lines.
    pub masters: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Blink {
    /// When a lit half began.
    pub epoch: Time,
    /// It is this long lit, then as long dark.
    pub half: Time,
}

/// What comes between RAM and the outputs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Overrides {
    pub lights_all: bool,
    /// A bit for each common whose word is a character's code.
    pub decoded: u8,
}

/// A chip's registers, and all that follows from them. The defaults are those of a chip without the feature.
pub(crate) trait Core: Guide + Value + Debug + Send + Sync {
    fn command(&mut self, code: Code, now: Time) -> Option<CommandFault>;

    /// The mode that the host has selected.
    fn mode(&self) -> DriveMode;

    /// Whether it drives its outputs. That stays true through the dark half of a blink.
    fn is_on(&self) -> bool;

    /// The cause and the cure, for a chip that is not on.
    fn why_off(&self) -> String;

    /// Whether its oscillator runs.
    fn is_running(&self) -> bool {
        true
    }

    /// The clock source that the host has selected.
    #[cfg(feature = "app")]
    fn clock(&self) -> Clock {
        Clock::Rc
    }

    /// Whether a write moves on to the next address.
    fn steps_address(&self) -> bool {
        true
    }

    /// The settings that [`Core::translate`] follows.
    fn overrides(&self) -> Overrides {
        Overrides::default()
    }

    /// Turns a copy of RAM into what is shown, on a chip where the two can differ.
    fn translate(&self, _ram: &mut [u8]) {}

    /// What RAM holds where nothing is lit.
    fn blank_word(&self) -> u8 {
        0
    }

    fn duty(&self) -> Option<Duty> {
        None
    }

    fn blink(&self) -> Option<Blink> {
        None
    }

    /// 0 while a tone output is silent.
    fn tone_hz(&self) -> Option<u16> {
        None
    }

    fn pulls_irq_low(&self, _now: Time) -> bool {
        false
    }

    fn next_irq_change(&self, _after: Time) -> Option<Time> {
        None
    }

    /// What has gone off by itself since the last command, and when.
    fn alarm(&self, _now: Time) -> Option<(Time, &'static Complaint)> {
        None
    }

    /// What is wrong with its state, if that should last.
    fn complaint(&self) -> Option<&'static Complaint> {
        None
    }

    /// Its part in [`ClockNet::sync`].
    fn sync_output(&self, _is_external: bool) -> Option<Time> {
        None
    }

    fn clock_input(&mut self, _net: ClockNet) {}
}

#[cfg(not(feature = "app"))]
pub(crate) trait Guide {}
#[cfg(not(feature = "app"))]
impl<T> Guide for T {}

/// Lets a boxed [`Core`] be copied and compared, as the history needs.
pub(crate) trait Value: Any {
    fn boxed(&self) -> Box<dyn Core>;
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Core + Clone + PartialEq> Value for T {
    fn boxed(&self) -> Box<dyn Core> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl Clone for Box<dyn Core> {
    fn clone(&self) -> Box<dyn Core> {
        (**self).boxed()
    }
}

impl PartialEq for dyn Core {
    fn eq(&self, other: &dyn Core) -> bool {
        self.equals(other)
    }
}

/// `derive(PartialEq)` cannot compare a boxed trait object without this.
impl PartialEq<&Self> for Box<dyn Core> {
    fn eq(&self, other: &&Self) -> bool {
        **self == ***other
    }
}
