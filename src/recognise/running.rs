//! What is taken for granted of a chip that was running when a capture began, and what its traffic adds to that.

use super::rehearsal::Rehearsal;
use crate::chips::DriveMode;
use crate::engine::Board;
use crate::error::listed;
use crate::notice::{Notice, Setting, phrase};
use crate::protocol::Code;
use crate::wiring::{ByChip, ChipId, Kind};

/// Hosts pad a burst by a word or two.
const PADDING_WORDS: usize = 2;

/// For a chip that may be in any mode, the least that has RAM for all that was written.
fn wider_mode(rehearsal: &Rehearsal, index: ChipId) -> Option<DriveMode> {
    let fitting = rehearsal.board.chip(index).fitting;
    if !fitting.any_mode {
        return None;
    }
    // Hosts clear more than there is, so zeros do not count.
    let furthest = rehearsal.writes(index).iter().filter(|write| write.value != 0).map(|write| write.address).max()?;
    if furthest < fitting.ram_len() + PADDING_WORDS {
        return None;
    }
    let commons = fitting.model.commons_choices().find(|&commons| furthest < fitting.model.ram_len(commons))?;
    Some(DriveMode { commons, ..fitting.mode })
}

/// The commands that the traffic implies for a chip, beyond those that the panel does.
pub fn implied_commands(rehearsal: &Rehearsal, index: ChipId) -> Vec<Code> {
    let chip = rehearsal.board.chip(index);
    let mut commands = Vec::from_iter(wider_mode(rehearsal, index).map(chip.fitting.model.family.modes.command));
    let has_digits = rehearsal.board.wiring().elements.iter().any(|element| matches!(element.kind, Kind::Digits(_)));
    if has_digits || chip.fitting.any_mode {
        let data: Vec<u8> = rehearsal.writes(index).iter().map(|write| write.value).collect();
        commands.extend(chip.core.command_implied_by(&rehearsal.commands(index), &data));
    }
    commands
}

/// Chips that were taken to be set up in one way.
struct Group<'a> {
    chip_ids: Vec<&'a str>,
    set_up: String,
}

/// A note for each way in which chips were taken to be set up. `implied` has each chip's [`implied_commands`].
pub fn notes(board: &Board, implied: &ByChip<Vec<Code>>) -> Vec<Notice> {
    let mut groups: Vec<Group> = Vec::new();
    for (chip, implied) in board.wiring().circuit.chips.iter().zip(implied) {
        let core = chip.fitting.model.specimen();
        let names = |codes: &[Code]| codes.iter().map(|&code| core.command_name(code)).collect::<Vec<_>>().join("; ");
        let mut set_up = names(&[chip.fitting.setup_commands(), vec![chip.fitting.on_command()]].concat());
        if !implied.is_empty() {
            set_up += &format!(". Then, judging by the data: {}", names(implied));
        }
        match groups.iter_mut().find(|group| group.set_up == set_up) {
            Some(group) => group.chip_ids.push(&chip.id),
            None => groups.push(Group { chip_ids: vec![&chip.id], set_up }),
        }
    }
    let note = |Group { chip_ids, set_up }: Group| {
        let chips = listed(&chip_ids, "and");
        Notice::note(phrase!(
            "{} assumes, until the capture says otherwise, that {chips} had: {set_up}",
            Setting::Running
        ))
    };
    groups.into_iter().map(note).collect()
}
