//! The names of outputs (`SEG4/COM2`, `0x0A.3`) and of key lines (`K3/KS1`).

use super::circuit::Circuit;
use super::ids::ChipId;
use super::parts::{KeyWire, Output};
use crate::chips::{Cell, Fitting};
use crate::error::excerpt;
use crate::format::formula::integer;

const NO_CHIP: &str = "the panel has no chip for a `wire` to go to; add a driver to `chips`, or put this on a pin of the host with `line: \"NAME\"`";

impl Circuit {
    /// The chip that a wire names, and the rest of the wire.
    fn split_chip<'a>(&self, wire: &'a str) -> Result<(ChipId, &'a str), String> {
        if self.chips.is_empty() {
            return Err(NO_CHIP.to_owned());
        }
        let named = wire.split_once(['/', ':']).map(|(id, rest)| (self.chip(id.trim()), rest));
        match named {
            Some((Ok(chip), rest)) => Ok((chip, rest)),
            // What is left would be a whole wire, so the first word was meant as a chip.
            Some((Err(unknown), rest)) if rest.contains(['/', '.']) => Err(unknown),
            _ if self.chips.len() == 1 => Ok((ChipId::FIRST, wire)),
            _ => Err(format!(
                "with several chips, a wire starts with a chip's id, as in `{}/{}`",
                self.chips[ChipId::FIRST].id,
                excerpt(wire)
            )),
        }
    }

    pub fn parse_output(&self, wire: &str) -> Result<Output, String> {
        let (chip, rest) = self.split_chip(wire)?;
        let fitting = self.chips[chip].fitting;
        let model = fitting.model;
        let (row_word, common_word, first) = model.output_naming();
        let numbered =
            |pin: &str| model.lettered_row(pin).map_or(pin.to_owned(), |row| format!("{row_word}{}", row + first));
        let pins = rest.split('/').map(numbered).collect::<Vec<_>>().join("/");
        if let Some((row, common)) = pin_pair(&pins, row_word, common_word) {
            let index = |number: i64| u8::try_from(number.saturating_sub(first.into())).unwrap_or(u8::MAX);
            let cell = Cell { row: index(row), common: index(common) };
            return check_cell(fitting, cell, &format!("{row_word}{row}"), &format!("{common_word}{common}"))
                .map(|()| Output { chip, cell });
        }
        let Some((address, bit)) =
            rest.split_once('.').and_then(|(address, bit)| integer(address.trim()).zip(integer(bit.trim())))
        else {
            let example = model.cell_name(Cell { row: 1, common: 0 });
            return Err(format!(
                "`{}` is not an output; expected pins such as `{example}`, or an address and bit such as `0x0A.3`",
                excerpt(wire)
            ));
        };
        let (addresses, bits) = (fitting.addresses(), i64::from(model.bus().word_bits()));
        if !u8::try_from(address).is_ok_and(|address| addresses.contains(&address)) || !(0..bits).contains(&bit) {
            return Err(format!(
                "the {} has no RAM bit {address}.{bit}; it has addresses {}–{} and bits 0–{}",
                model.name,
                addresses.start,
                addresses.end - 1,
                bits - 1
            ));
        }
        let cell = model.cell_at(address as u8, bit as u8, fitting.mode.commons);
        check_cell(fitting, cell, &model.row_name(cell.row), &model.common_name(cell.common))
            .map(|()| Output { chip, cell })
    }

    pub fn parse_switch(&self, wire: &str) -> Result<KeyWire, String> {
        let without_keys = |model: &str| {
            format!(
                "the {model} scans no keys; put this one on a pin of the host, with `line: \"NAME\"` in place of `wire`"
            )
        };
        if let Some(first) = self.first_model()
            && self.chips.iter().all(|chip| chip.fitting.model.key_scans == 0)
        {
            return Err(without_keys(first.name));
        }
        let (chip, rest) = self.split_chip(wire)?;
        let model = self.chips[chip].fitting.model;
        let (example, ranges) =
            model.switches().next().zip(model.key_ranges()).ok_or_else(|| without_keys(model.name))?;
        let (input, scan) = pin_pair(rest, "K", "KS")
            .ok_or_else(|| format!("`{}` is not a key line; expected one such as `{example}`", excerpt(wire)))?;
        let found =
            model.switches().find(|switch| (i64::from(switch.input), i64::from(switch.scan) + 1) == (input, scan));
        let switch = found.ok_or_else(|| format!("the {} has no K{input}/KS{scan}; it has {ranges}", model.name))?;
        Ok(KeyWire::Matrix(chip, switch))
    }
}

/// The numbers of two pins, written in either order.
fn pin_pair(text: &str, first: &str, second: &str) -> Option<(i64, i64)> {
    let number = |pin: &str, word: &str| {
        let (head, digits) = pin.trim().split_at_checked(word.len())?;
        head.eq_ignore_ascii_case(word).then(|| digits.parse().ok())?
    };
    let (left, right) = text.split_once('/')?;
    number(left, first).zip(number(right, second)).or_else(|| number(right, first).zip(number(left, second)))
}

fn check_cell(fitting: Fitting, cell: Cell, row: &str, common: &str) -> Result<(), String> {
    let (model, commons) = (fitting.model, fitting.mode.commons);
    let in_any_mode = || model.commons_choices().any(|commons| model.locate(cell, commons).is_some());
    if fitting.locate(cell).is_some() || (fitting.any_mode && in_any_mode()) {
        Ok(())
    } else if cell.common >= model.commons {
        Err(format!(
            "the {} has no {common}; it has {}–{}",
            model.name,
            model.common_name(0),
            model.common_name(model.commons - 1)
        ))
    } else if cell.common >= commons {
        Err(format!("{common} is beyond the {commons} commons chosen for this chip; raise its `commons`"))
    } else {
        let is_lost_to_commons = model.all_rows().count() > model.usable_rows(commons).count();
        let mode = if is_lost_to_commons { format!(" with {commons} commons") } else { String::new() };
        Err(format!("the {} has no {row}{mode}; it has {}", model.name, model.row_ranges(commons)))
    }
}
