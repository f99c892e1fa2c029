//! Why the display is wrong: causes, their codes, and their tally.

use crate::chips::{CommandFault, Complaint, DriveMode, Fault, Switches, Weight};
use crate::notice::Level;
use crate::protocol::timing::{Rule, Violation};
use crate::time::Time;

/// The code of frames that are for a chain of another length.
pub const CHAIN_LENGTH: &str = "chain-length";

/// The facts of a fault. They become words only when someone asks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cause {
    Timing(Violation),
    Chip(Fault),
    Contention,
    /// A byte had no ninth clock.
    NoAck,
    /// Each byte had a ninth clock, on a chip that has no ACK.
    NinthClocks,
    Truncated {
        leftover: u8,
        clocks: u32,
        wasted: bool,
    },
    /// A latch came after clocks that make no whole number of words.
    Misaligned {
        clocks: u32,
        is_short: bool,
    },
    ChainLength {
        words: u32,
        chips: u32,
    },
    KeyShort(Switches),
    /// In its family's own words.
    Complaint(&'static Complaint),
    Uninitialised {
        first: u8,
        count: u8,
    },
    /// Some of the panel is blank only because the chip started running.
    UnknownRam,
    WrongMode(DriveMode),
    Dark,
    Unwired {
        address: u8,
        bit: u8,
        count: u16,
    },
}

impl Cause {
    pub fn code(self) -> &'static str {
        match self {
            Cause::Timing(violation) => match violation.rule {
                Rule::PulseLow(_) | Rule::PulseHigh(_) | Rule::Period(_) => "clock-too-fast",
                Rule::Setup => "setup-time",
                Rule::Hold => "hold-time",
                Rule::Deselect | Rule::SelectSetup | Rule::SelectHold | Rule::AfterDeselect => "select-timing",
                Rule::ReadWait | Rule::OutputDelay => "read-too-soon",
            },
            Cause::Chip(Fault::Command(CommandFault::Unknown, _) | Fault::BadId(_)) => "unknown-command",
            Cause::Chip(Fault::Command(CommandFault::TestMode, _)) => "test-mode",
            Cause::Chip(Fault::Stray(_) | Fault::Unaddressed) => "stray-data",
            Cause::Chip(Fault::OutOfRange(_) | Fault::Overcleared(_)) => "address-out-of-range",
            Cause::Chip(Fault::Wrapped) => "address-wrapped",
            Cause::Chip(Fault::Overwritten) => "fixed-address",
            Cause::Chip(Fault::KeyOverread) => "key-overread",
            Cause::Contention => "bus-contention",
            Cause::NoAck => "ack-not-clocked",
            Cause::NinthClocks => "wrong-chip",
            Cause::Truncated { .. } | Cause::Misaligned { .. } => "truncated-frame",
            Cause::ChainLength { .. } => CHAIN_LENGTH,
            Cause::KeyShort(_) => "key-short",
            Cause::Complaint(complaint) => complaint.code,
            Cause::Uninitialised { .. } => "uninitialised-ram",
            Cause::UnknownRam => "unknown-ram",
            Cause::WrongMode(_) => "wrong-drive-mode",
            Cause::Dark => "display-dark",
            Cause::Unwired { .. } => "unwired-write",
        }
    }

    /// Whether it is a state of the chip, as opposed to an event on the bus.
    pub fn is_state(self) -> bool {
        matches!(
            self,
            Cause::Uninitialised { .. } | Cause::UnknownRam | Cause::WrongMode(_) | Cause::Dark | Cause::Unwired { .. }
        )
    }

    pub fn level(self) -> Level {
        match self {
            Cause::ChainLength { words, chips } if words > chips => Level::Note,
            Cause::Truncated { wasted: false, .. }
            | Cause::Misaligned { is_short: false, .. }
            | Cause::Chip(Fault::Wrapped | Fault::Overcleared(_) | Fault::Unaddressed | Fault::Overwritten)
            | Cause::Complaint(Complaint { weight: Weight::Note, .. })
            | Cause::UnknownRam
            | Cause::Unwired { .. } => Level::Note,
            _ => Level::Warning,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Finding {
    pub cause: Cause,
    pub count: u64,
    pub first: Time,
}

/// One chip's faults: the first of each kind, and how many followed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Findings(pub Vec<Finding>);

impl Findings {
    /// Drops what an edit of the panel may have cured.
    #[cfg(feature = "app")]
    pub fn forget_wiring(&mut self) {
        self.0.retain(|finding| !matches!(finding.cause, Cause::Uninitialised { .. } | Cause::KeyShort(_)));
    }

    #[cold]
    pub fn add(&mut self, cause: Cause, time: Time) {
        let alike =
            |finding: &&mut Finding| finding.cause.code() == cause.code() && finding.cause.level() == cause.level();
        match self.0.iter_mut().find(alike) {
            Some(finding) => finding.count += 1,
            None => self.0.push(Finding { cause, count: 1, first: time }),
        }
    }
}
