//! What happened, the measured value beside the limit, and the usual cure.

use super::Board;
use super::cause::{Cause, Finding};
use super::diagnostic::Diagnostic;
use crate::chips::{Cell, CommandFault, Fault, Fitting, Model};
use crate::error::{counted, in_words, listed};
use crate::notice::{Notice, Phrase, Place, Setting, phrase};
use crate::protocol::Role;
use crate::protocol::timing::{Rule, Violation};
use crate::wiring::{ChipId, FittedChip, Kind};

const ORDINALS: [&str; 6] = ["first", "second", "third", "fourth", "fifth", "sixth"];

impl Board {
    /// The same as [`Board::faults`], as programs get them.
    pub fn diagnostics(&self, at_end: bool) -> Vec<Diagnostic> {
        Diagnostic::all_of(&self.faults(at_end))
    }

    /// In the order in which they began. `at_end` adds those that only a finished run can show.
    pub fn faults(&self, at_end: bool) -> Vec<Notice> {
        let mut all = Vec::new();
        for (index, socket) in self.chip_ids().zip(self.sockets()) {
            let mut findings = socket.findings.clone();
            socket.conditions.conclude(&socket.chip, self.now(), at_end, &mut findings);
            findings.0.retain(|finding| finding.cause != Cause::UnknownRam || self.start().sniffing);
            if self.is_beyond_the_frames(index) {
                findings.0.retain(|finding| !finding.cause.is_state());
            }
            for Finding { cause, count, first } in findings.0 {
                let chip = Place::Chip(self.wiring().circuit.chips[index].id.clone());
                let notice = Notice::new(cause.level(), self.explain_with_cure(index, cause));
                all.push(notice.at(chip).diagnosed(cause.code(), count, first));
            }
        }
        all.extend(self.flaws().notices(self.wiring()));
        all.sort_by_key(|notice| notice.tally.map(|tally| tally.first));
        all
    }

    /// Whether the host's frames are too short to reach a chip of a chain, which explains whatever state it is in.
    fn is_beyond_the_frames(&self, index: ChipId) -> bool {
        let is_short =
            |finding: &Finding| matches!(finding.cause, Cause::ChainLength { words, chips } if words < chips);
        let mut up_to_it = self.wiring().circuit.chain_of(index).into_iter().filter(|&chip| chip <= index);
        up_to_it.any(|chip| self.socket(chip).findings.0.iter().any(is_short))
    }

    fn explain_with_cure(&self, index: ChipId, cause: Cause) -> Phrase {
        let mut message = Phrase::from(self.explain(index, cause));
        if cause == Cause::Dark && self.start().sniffing {
            let cure = Phrase::either(
                phrase!("add {}", Setting::Running.on()),
                format!("tick “{}” in Host settings", Setting::Running.label()),
            );
            message.push(phrase!(" If the capture began after the chip was set up, {}.", cure));
        }
        message
    }

    pub fn explain(&self, index: ChipId, cause: Cause) -> String {
        let fitted = &self.wiring().circuit.chips[index];
        let Fitting { model, mode, .. } = fitted.fitting;
        let (ended, _) = frame_end(model);
        let modes = &model.family.modes;
        match cause {
            Cause::Timing(violation) => timing(violation, fitted),
            Cause::Chip(fault) => chip_fault(fault, model, self.chip(index).ram_len()),
            Cause::Contention => format!(
                "The host still drove {} while the chip was answering on it. Make the pin an input before the first read clock.",
                model.pin_name(model.answer_role())
            ),
            Cause::NoAck => format!(
                "A byte had no clock for its ACK, so the {} took the next bit for one, or missed the STOP. \
                 After each byte, first lower {clock}, then let go of {}, then give {clock} a ninth pulse. \
                 If the host is meant for the {}, which has no ACK, choose a panel with that chip.",
                model.name,
                model.pin_name(Role::Data),
                Model::first_that(|other| other.bus().differs_only_in_ack(model.bus())),
                clock = model.pin_name(Role::Clock)
            ),
            Cause::NinthClocks => format!(
                "Each byte had a ninth clock, as the {} wants for its ACK. The {} has no ACK, and took those clocks for data. \
                 Choose a panel with the other chip, or send 8 clocks a byte.",
                Model::first_that(|other| other.bus().differs_only_in_ack(model.bus())),
                model.name
            ),
            Cause::Truncated { leftover, clocks, wasted: true } => format!(
                "{ended} after {clocks} clocks, with {} left over, so the frame did nothing. {}",
                counted(leftover.into(), "bit"),
                model.bus().framing_advice()
            ),
            Cause::Truncated { leftover, .. } => format!(
                "{ended} with {} left over, which the chip dropped. This is harmless if it is padding; else count the clocks.",
                counted(leftover.into(), "bit")
            ),
            Cause::Misaligned { clocks, is_short: true } => format!(
                "{ended} after {}, so the chip latched bits of an earlier frame too. {}",
                counted(clocks as usize, "clock"),
                model.bus().framing_advice()
            ),
            Cause::Misaligned { clocks, .. } => format!(
                "{ended} after {clocks} clocks, and each chip latched the last 16 bits that reached it. \
                 This is harmless if the first bits are padding; else count the clocks."
            ),
            Cause::ChainLength { words, chips } => {
                let effect = match words < chips {
                    true => "so this one latched a word that was meant for another",
                    false => "so the first that was sent went out at the far end",
                };
                let cure = match chips {
                    _ if self.start().sniffing => {
                        format!("Choose a panel with {}", counted(words as usize, "chip"))
                    }
                    1 => "Tell the driver that there is 1 device".to_owned(),
                    _ => format!("Tell the driver that there are {chips} devices"),
                };
                format!(
                    "{ended} after {}, and the chain has {}, {effect}. {cure}.",
                    counted(words as usize, "word"),
                    counted(chips as usize, "chip"),
                )
            }
            Cause::KeyShort(switches) => {
                let keys: Vec<_> = self.wiring().keys_in(index, switches).collect();
                let ids: Vec<&str> = keys.iter().map(|key| key.id.as_str()).collect();
                let lines: Vec<String> =
                    keys.iter().filter_map(|key| Some(model.row_name(key.switch_on(index)?.scan))).collect();
                format!(
                    "{} were held together on K{}, which shorts {}: what is lit on one lights on the other. \
                     Put keys that are used together on different K lines, or fit diodes.",
                    ids.join(" and "),
                    switches.iter().next().map_or(0, |switch| switch.input),
                    lines.join(" to ")
                )
            }
            Cause::Complaint(complaint) => complaint.message.to_owned(),
            Cause::Uninitialised { first, count } => format!(
                "The display is on and shows RAM that was never written ({count} of its addresses, from {first:#04X}), \
                 which holds garbage. Write all of RAM before switching on."
            ),
            Cause::UnknownRam => format!(
                "The capture never wrote the RAM behind {}. That is shown blank, but the real display may have had it lit. \
                 To know, capture from power-on.",
                self.unknown_parts(index)
            ),
            Cause::WrongMode(chosen) => {
                let wired = &self.wiring().wired[index];
                let dark = if modes.is_lenient { model.first_undriven(wired, chosen.commons) } else { None };
                let pin = |cell: Cell| {
                    if cell.common < chosen.commons { model.row_name(cell.row) } else { model.common_name(cell.common) }
                };
                format!(
                    "The chip is set to {}{}; this panel needs {}. Send command {}.",
                    (modes.describe)(chosen),
                    dark.map_or(String::new(), |cell| format!(", which leaves {} dark", pin(cell))),
                    (modes.describe)(mode),
                    model.bus().hex((modes.command)(mode))
                )
            }
            Cause::Dark => {
                let reason = self.why_off(index).unwrap_or_default();
                format!("RAM was written, but the display was never on. {reason}")
            }
            Cause::Unwired { address, bit, count } => format!(
                "RAM has {} set that {} nothing on this panel; the first is bit {bit} of address {address:#04X}. \
                 If something is missing from the display, check the segment map.",
                counted(count.into(), "bit"),
                if count == 1 { "lights" } else { "light" }
            ),
        }
    }

    /// The digits and lamps that have a part on RAM that was only assumed, and the share of a matrix.
    fn unknown_parts(&self, index: ChipId) -> String {
        let chip = self.chip(index);
        let is_unknown = |cell: Cell| {
            let place = chip.fitting.model.locate(cell, chip.core.mode().commons);

            place.is_some_and(|(address, _)| chip.ram.assumed() >> address & 1 == 1)
        };
        let names = self.wiring().elements.iter().filter_map(|element| {
            let positions = element.wires.chunks(element.parts()).enumerate();
            let unknown: Vec<String> = positions
                .filter(|(_, wires)| wires.iter().flatten().any(|wire| wire.chip == index && is_unknown(wire.cell)))
                .map(|(position, _)| position.to_string())
                .collect();
            match element.kind {
                _ if unknown.is_empty() => None,
                _ if unknown.len() == element.positions() => Some(element.id.clone()),
                Kind::Matrix { .. } => Some(format!("{} of {}", counted(unknown.len(), "dot"), element.id)),
                _ => Some(format!("{}[{}]", element.id, unknown.join(", "))),
            }
        });
        listed(&names.collect::<Vec<_>>(), "and")
    }

    fn why_off(&self, index: ChipId) -> Option<String> {
        let core = &self.chip(index).core;
        (!core.is_on()).then(|| core.why_off())
    }

    /// One plain line on why a chip lights nothing of the panel, if it does not.
    #[cfg(feature = "app")]
    pub fn why_dark(&self, index: ChipId) -> Option<String> {
        let chip = self.chip(index);
        let shows_nothing = chip.outputs().iter().zip(&self.wiring().wired[index]).all(|(lit, wired)| lit & wired == 0);
        self.why_off(index).or_else(|| {
            shows_nothing.then(|| match chip.wrong_mode(&self.wiring().wired[index]) {
                false if self.wiring().circuit.chips.len() > 1 => {
                    "This chip is on, but every RAM bit of its part of the panel is 0.".to_owned()
                }
                false => "The display is on, but every RAM bit that this panel shows is 0.".to_owned(),
                true => self.explain(index, Cause::WrongMode(chip.core.mode())),
            })
        })
    }
}

/// How a frame ends on this chip: as an event, and as an order.
fn frame_end(model: &Model) -> (String, String) {
    match model.pin_name(Role::Select) {
        "" => ("A STOP or a START came".to_owned(), "Send a STOP".to_owned()),
        select => (format!("{select} rose"), format!("Raise {select}")),
    }
}

fn timing(Violation { rule, measured, limit }: Violation, chip: &FittedChip) -> String {
    let model = chip.fitting.model;
    let pin = |role| model.pin_name(role);
    let (select, clock, data, answer) =
        (pin(Role::Select), pin(Role::Clock), pin(Role::Data), pin(model.answer_role()));
    let each_edge = || "Add a delay after each edge.".to_owned();
    let (what, cure) = match rule {
        Rule::PulseLow(role) => (format!("{} was low for {measured}", pin(role)), each_edge()),
        Rule::PulseHigh(role) => (format!("{} was high for {measured}", pin(role)), each_edge()),
        Rule::Period(role) => (format!("{} had a period of {measured}", pin(role)), each_edge()),
        Rule::Setup => (
            format!("{data} changed {measured} before {clock} rose"),
            format!("Wait between setting {data} and raising {clock}."),
        ),
        Rule::Hold => (
            format!("{data} changed {measured} after {clock} rose"),
            format!("Change {data} only while {clock} is low."),
        ),
        Rule::Deselect => {
            (format!("{select} was high for {measured} between frames"), format!("Add a delay after raising {select}."))
        }
        Rule::SelectSetup => (
            format!("{select} fell {measured} before the first clock"),
            format!("Add a delay after lowering {select}."),
        ),
        Rule::SelectHold => {
            (format!("{select} rose {measured} after the last clock"), format!("Add a delay before raising {select}."))
        }
        Rule::AfterDeselect => {
            (format!("{clock} rose {measured} after {select} did"), format!("Add a delay after raising {select}."))
        }
        Rule::ReadWait => (
            format!("{clock} fell {measured} after the read command"),
            "Wait (t_WAIT) before clocking the first key bit.".to_owned(),
        ),
        Rule::OutputDelay => (
            format!("{answer} was sampled {measured} after the clock fell"),
            "Until then it may hold the bit before; sample later, such as after the rising edge.".to_owned(),
        ),
    };
    let depends_on_supply = (model.limits)(3.0) != (model.limits)(5.0);
    let supply = if depends_on_supply { format!(" at {} V", chip.supply_volts) } else { String::new() };
    format!("{what}; the {} needs {limit}{supply}. {cure}", model.name)
}

fn chip_fault(fault: Fault, model: &Model, ram_len: usize) -> String {
    let name = model.name;
    let (_, end_it) = frame_end(model);
    match fault {
        Fault::Command(CommandFault::Unknown, code) => format!(
            "{} is no command of the {name}, and was ignored. Check the bit order: commands go {} significant bit first.",
            model.bus().hex(code),
            model.bus().first_bit()
        ),
        Fault::Command(CommandFault::TestMode, code) => {
            format!(
                "{code:#04X} selects the factory test mode, which is not for use and is not modelled. Check the command's bits."
            )
        }
        Fault::BadId(id) => format!(
            "A frame began with the ID {id:03b}, and was ignored. Expected 100 (command), 101 (write) or 110 (read)."
        ),
        Fault::Stray(byte) => {
            format!(
                "The byte {byte:#04X} followed a command that takes no data, and was dropped. {end_it} after each command, \
                 and send the {} significant bit first.",
                model.bus().first_bit()
            )
        }
        Fault::OutOfRange(address) => format!(
            "A write to address {address:#04X} was dropped; the {name}'s RAM ends at {:#04X}. Check the address and the length of the burst.",
            ram_len - 1
        ),
        Fault::Overcleared(address) => format!(
            "A zero was written to address {address:#04X}, and dropped; the {name}'s RAM ends at {:#04X}. This is harmless if it is only clearing.",
            ram_len - 1
        ),
        Fault::Unaddressed => format!(
            "Bytes followed a data command, and went to RAM at the current address; the {name}'s sheet does not promise that. \
             {end_it} after each command, and send data after an address."
        ),
        Fault::Wrapped => format!(
            "A burst ran past {:#04X}, the end of RAM, and rewrote address 0. {}",
            ram_len - 1,
            match model.bus().word_bits() {
                8 => "If that is not meant, check the address and the length of the burst.",
                _ => "If SPI pads the frame, pad it with the first bits of the data.",
            }
        ),
        Fault::Overwritten => {
            "Several bytes followed an address in fixed-address mode, so each replaced the one before. \
             Give each its own address, or choose auto-increment first."
                .to_owned()
        }
        Fault::KeyOverread => {
            let count = model.family.keypad.as_ref().map_or(0, |keypad| usize::from(keypad.bytes));
            let (last, extra) = (ORDINALS[count - 1], ORDINALS[count]);
            format!("A {extra} key byte was read; the {name} has {}. {end_it} after the {last}.", in_words(count))
        }
    }
}
