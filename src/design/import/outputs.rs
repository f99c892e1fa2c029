//! Which of the chip's outputs a table's pins and commons go to.

use super::files::cell::{ADDRESS, Cell, Label};
use super::report::Report;
use super::table::{Naming, Table};
use super::{Flag, Options, Topic};
use crate::chips::{self, Model};
use crate::notice::{Phrase, phrase};

/// One side of the chip's matrix.
struct Side<'a> {
    /// The pins or the commons.
    topic: Topic,
    /// As the chip's datasheet has it, such as `SEG`.
    word: &'static str,
    /// For outputs that have letters, in the order of their numbers.
    letters: &'static [&'static str],
    /// The numbers of its outputs, as the datasheet counts.
    outputs: Vec<u32>,
    /// Such as "SEG0–SEG31".
    ranges: String,
    headings: &'a [Cell],
    first: Option<u8>,
    is_reversed: bool,
    first_flag: Flag,
    reverse_flag: Flag,
}

/// For each entry of a table, its output as a panel file writes it.
pub struct Wires {
    pub of_entries: Vec<String>,
    /// How many commons the chip must drive.
    pub commons: u8,
}

pub fn assign(table: &Table, model: &Model, options: &Options, report: &mut Report<'_>) -> Wires {
    let (row_word, common_word, first) = model.output_naming();
    let numbers = |indices: Vec<u8>| indices.into_iter().map(|index| u32::from(index + first)).collect();
    let commons = Side {
        topic: Topic::Commons,
        word: common_word,
        letters: &[],
        outputs: numbers((0..model.commons).collect()),
        ranges: format!("{} commons", model.commons),
        headings: &table.commons,
        first: options.first_com,
        is_reversed: options.reverse_commons,
        first_flag: Flag::FirstCom,
        reverse_flag: Flag::ReverseCommons,
    };
    let stated = Stated::read(&options.map, [&table.pins, &table.commons], model, report);
    let (common_numbers, about_commons) = commons.assign(stated.commons, |_| true, model, report);
    let driven = common_numbers.iter().flatten().map(|number| *number as u8 + 1 - first).max().unwrap_or(0);
    let mode = model.commons_for(driven);
    let pins = Side {
        topic: Topic::Pins,
        word: row_word,
        letters: model.family.naming.row_letters,
        outputs: numbers(model.usable_rows(mode).collect()),
        ranges: model.row_ranges(mode),
        headings: &table.pins,
        first: options.first_seg,
        is_reversed: options.reverse_pins,
        first_flag: Flag::FirstSeg,
        reverse_flag: Flag::ReversePins,
    };
    let is_used = |pin: usize| table.entries.iter().any(|entry| entry.pin == pin);
    let (pin_numbers, about_pins) = pins.assign(stated.pins, is_used, model, report);
    report.say(pins.topic, about_pins);
    if table.pins.iter().all(|pin| pin.text.is_empty()) {
        report.say(pins.topic, "no headings were found for them, so they were counted in the table's order");
    }
    report.say(commons.topic, about_commons);
    match table.naming {
        Naming::Absent => {
            report.say(commons.topic, "the table does not name them, so a pin's cells were taken in order")
        }
        Naming::Other => report.say(commons.topic, "the table does not call them COM or GRID, so this is a guess"),
        Naming::Common => {}
    }
    let index = |number: Option<u32>| number.map_or(0, |number| number as u8 - first);
    let cell =
        |pin: usize, common: usize| chips::Cell { row: index(pin_numbers[pin]), common: index(common_numbers[common]) };
    let of_entries = table.entries.iter().map(|entry| model.cell_name(cell(entry.pin, entry.common))).collect();
    Wires { of_entries, commons: driven }
}

impl Side<'_> {
    /// Such as `SEG4` or `SEGDP`.
    fn output_name(&self, number: u32) -> String {
        self.letters
            .get(number as usize)
            .map_or(format!("{}{number}", self.word), |letter| format!("{}{letter}", self.word))
    }

    /// The headings' own numbers, if they are a chip's pins and more than a plain run.
    fn own_numbers(&self, model: &Model) -> Option<Vec<u32>> {
        let by_letter = |heading: &Cell| {
            model.lettered_row(&heading.text).or(model.lettered_row(&format!("{}{}", self.word, heading.text)))
        };
        let lettered: Option<Vec<u32>> =
            self.headings.iter().map(|heading| by_letter(heading).map(u32::from)).collect();
        if lettered.is_some() && self.first.is_none() && !self.is_reversed {
            return lettered;
        }
        let is_chips = |label: &&Label| match self.topic {
            Topic::Pins => label.is_chips_pin() || (label.stem == ADDRESS && model.is_addressed_by_row()),
            _ => label.is_common(),
        };
        let numbers = self.headings.iter().map(|heading| Some(heading.label.as_ref().filter(is_chips)?.number));
        let numbers: Vec<u32> = numbers.collect::<Option<_>>()?;
        let is_plain_run = *numbers.first()? <= 1 && numbers.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        (!is_plain_run && self.first.is_none() && !self.is_reversed).then_some(numbers)
    }

    /// The output's number for each heading, and a line for the summary.
    fn assign(
        &self,
        mut numbers: Vec<Option<u32>>,
        is_used: impl Fn(usize) -> bool,
        model: &Model,
        report: &mut Report<'_>,
    ) -> (Vec<Option<u32>>, Phrase) {
        let word = self.word;
        let has = format!("the {} has {}", model.name, self.ranges);
        for number in numbers.iter_mut().filter(|number| number.is_some_and(|number| !self.outputs.contains(&number))) {
            report.refuse(phrase!("{} names {word}{}, but {has}", Flag::Map, number.take().unwrap_or(0)));
        }
        let start = self.first.map_or(0, u32::from);
        if self.first.is_some() && !self.outputs.contains(&start) {
            report.refuse(phrase!("{} {start}: {has}", self.first_flag));
            return (vec![None; numbers.len()], Phrase::default());
        }
        let own = self.own_numbers(model);
        let open: Vec<usize> = (0..numbers.len()).filter(|&index| numbers[index].is_none()).collect();
        let stranger = own
            .as_ref()
            .and_then(|own| open.iter().find(|&&index| is_used(index) && !self.outputs.contains(&own[index])));
        let how = match (&own, stranger) {
            _ if open.is_empty() => phrase!(", as {} says", Flag::Map),
            (Some(own), None) => {
                for &index in &open {
                    numbers[index] = Some(own[index]).filter(|number| self.outputs.contains(number));
                }
                phrase!(", by their own {}", if self.letters.is_empty() { "numbers" } else { "names" })
            }
            _ => {
                let free: Vec<u32> = self
                    .outputs
                    .iter()
                    .copied()
                    .filter(|number| *number >= start && !numbers.contains(&Some(*number)))
                    .collect();
                let order: Vec<usize> =
                    if self.is_reversed { open.iter().rev().copied().collect() } else { open.clone() };
                for (&index, &number) in order.iter().zip(&free) {
                    numbers[index] = Some(number);
                }
                if let Some(&index) = order.iter().skip(free.len()).find(|&&index| is_used(index)) {
                    let count = order.len();
                    report.fault(
                        &self.headings[index],
                        format!(
                            "no {word} is left for {}, of {count} {}: {has}",
                            name_of(self.headings, index),
                            self.topic.word()
                        ),
                    );
                }
                stranger.map_or(phrase!(", in order"), |&index| {
                    phrase!(", in order, since the {} has no {}", model.name, &self.headings[index].text)
                })
            }
        };
        for (index, number) in numbers.iter().enumerate().filter_map(|(index, number)| Some((index, (*number)?))) {
            if let Some(other) = numbers[..index].iter().position(|other| *other == Some(number)) {
                let names = [other, index].map(|index| name_of(self.headings, index)).join(" and ");
                report.refuse(phrase!(
                    "{names} would both be on {}; give each its own with {}",
                    self.output_name(number),
                    Flag::Map
                ));
            }
        }
        let line =
            phrase!("{}{} ({}, {}, {})", self.pairs(&numbers), how, self.first_flag, self.reverse_flag, Flag::Map);
        (numbers, line)
    }

    /// Such as "5–8 → SEG0–SEG3".
    fn pairs(&self, numbers: &[Option<u32>]) -> String {
        let pairs: Vec<(usize, u32)> =
            numbers.iter().enumerate().filter_map(|(index, number)| Some((index, (*number)?))).collect();
        let own = |index: usize| self.headings[index].label.as_ref().map_or(index as u32, |label| label.number);
        let runs = pairs.chunk_by(|a, b| own(a.0) + 1 == own(b.0) && a.1.abs_diff(b.1) == 1);
        let names = |&(index, number): &(usize, u32)| (name_of(self.headings, index), self.output_name(number));
        let run = |run: &[(usize, u32)]| match (names(&run[0]), run[1..].last().map(names)) {
            ((heading, output), None) => format!("{heading} → {output}"),
            (first, Some(last)) => format!("{}–{} → {}–{}", first.0, last.0, first.1, last.1),
        };
        runs.map(run).collect::<Vec<_>>().join(", ")
    }
}

/// A heading that has no text is known by its place.
fn name_of(headings: &[Cell], index: usize) -> String {
    let heading = &headings[index];
    match &heading.label {
        Some(label) if label.is_common() || label.is_chips_pin() && !heading.text.starts_with(char::is_numeric) => {
            label.to_string()
        }
        _ if heading.text.is_empty() => (index + 1).to_string(),
        _ => heading.text.clone(),
    }
}

/// What `--map` says: for each heading, the number of its output.
struct Stated {
    pins: Vec<Option<u32>>,
    commons: Vec<Option<u32>>,
}

impl Stated {
    fn read(map: &[(String, String)], [pins, commons]: [&[Cell]; 2], model: &Model, report: &mut Report<'_>) -> Stated {
        let (row_word, common_word, _) = model.output_naming();
        let mut stated = Stated { pins: vec![None; pins.len()], commons: vec![None; commons.len()] };
        for (from, to) in map {
            let outputs = model
                .lettered_row(to)
                .map(|row| vec![Label::new(row_word, row.into())])
                .or(Label::all_in(to))
                .unwrap_or_default();
            let outcome = match outputs.first().map(|label| label.stem.as_str()) {
                Some(word) if word == row_word => state(&mut stated.pins, pins, from, &outputs),
                Some(word) if word == common_word => state(&mut stated.commons, commons, from, &outputs),
                _ => Err(format!(
                    "expected an output of the {} after the `=`, such as {row_word}4 or {common_word}2",
                    model.name
                )),
            };
            if let Err(cause) = outcome {
                report.refuse(phrase!("{} {from}={to}: {cause}", Flag::Map));
            }
        }
        stated
    }
}

/// `from` is a heading or a range of them. `outputs` has the first output, and perhaps the last.
fn state(numbers: &mut [Option<u32>], headings: &[Cell], from: &str, outputs: &[Label]) -> Result<(), String> {
    let find = |name: &str| {
        let by_name = (0..headings.len()).find(|&index| name_of(headings, index).eq_ignore_ascii_case(name.trim()));
        let number = Cell::made_up(name).label.map(|label| label.number);
        by_name.or_else(|| {
            headings
                .iter()
                .position(|heading| number.is_some() && heading.label.as_ref().map(|label| label.number) == number)
        })
    };
    let range = from.split_once(['-', '–']).and_then(|(first, last)| find(first).zip(find(last)));
    let names: Vec<String> = (0..headings.len()).map(|index| name_of(headings, index)).collect();
    let (first, last) = range
        .or_else(|| find(from).map(|only| (only, only)))
        .ok_or_else(|| crate::error::unknown("heading", from, &names))?;
    let indices: Vec<usize> = if first <= last { (first..=last).collect() } else { (last..=first).rev().collect() };
    let (start, end) = (outputs[0].number, outputs.get(1).map(|last| last.number));
    if end.is_some_and(|end| start.abs_diff(end) as usize + 1 != indices.len()) {
        return Err(format!(
            "that is {} headings, and {} outputs",
            indices.len(),
            end.map_or(0, |end| start.abs_diff(end) + 1)
        ));
    }
    for (index, step) in indices.into_iter().zip(0..) {
        numbers[index] =
            Some(if end.is_some_and(|end| end < start) { start - step } else { start.saturating_add(step) });
    }
    Ok(())
}
