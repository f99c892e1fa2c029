//! Works out a display's wiring from a capture and from what it was seen to read.

mod solve;
mod story;
#[cfg(test)]
mod tests;
mod write;

use std::str::FromStr;

pub use story::Story;

use crate::chips::Cell;
use crate::error::{Error, Result, counted, listed};
use crate::notice::{Notice, Setting, phrase};
use crate::time::Time;
use solve::{Doubt, Sample, Slot, Solution, Text};

const MOST_DOUBTS_LISTED: usize = 8;

/// `TIME=TEXT`: what the display read, and when.
#[derive(Clone, Debug, PartialEq)]
pub struct Seen {
    pub at: Time,
    pub text: String,
}

impl FromStr for Seen {
    type Err = String;

    fn from_str(text: &str) -> Result<Seen, String> {
        let (at, text) = text.split_once('=').ok_or("expected TIME=TEXT, such as 2.5s=23.4")?;
        Ok(Seen { at: at.parse()?, text: text.to_owned() })
    }
}

impl Seen {
    fn name(&self) -> String {
        format!("`{}` at {}", self.text, self.at)
    }
}

#[derive(Clone, Debug)]
pub struct Learnt {
    /// A panel file.
    pub text: String,
    pub summary: String,
    /// What is still open.
    pub remarks: Vec<Notice>,
    /// The moment whose reading would settle most.
    pub next: Option<Time>,
}

pub fn panel(story: &Story, readings: &[Seen]) -> Result<Learnt> {
    let sample = |seen: &Seen| {
        let wrong = |cause: String| Error::new(format_args!("the reading {} {cause}", seen.name()));
        Ok(Sample { lit: story.lit_at(seen.at).map_err(wrong)?, text: Text::parse(&seen.text).map_err(wrong)? })
    };
    let samples = readings.iter().map(sample).collect::<Result<Vec<Sample>>>()?;
    if samples.iter().all(|sample| sample.text.is_blank()) {
        return Err(Error::new("at least one reading must show something"));
    }
    let solution = solve::solve(story, &samples).ok_or_else(|| contradiction(story, readings, &samples))?;
    let lamps: Vec<Cell> = story.cells_in_use().into_iter().filter(|cell| !solution.uses(*cell)).collect();
    let for_lamps = solution.reading_for_lamps(story, &lamps);
    let next = solution.next_reading(story).or(for_lamps);
    let doubtful: usize = solution.doubts.iter().map(|doubt| doubt.slots.len()).sum();
    let summary = format!(
        "{}: {} certain, {doubtful} guessed and {} unwired. Lamps: {}.",
        counted(solution.width, "digit"),
        counted(solution.wires.len() - doubtful, "segment"),
        solution.unseen().len(),
        lamps.len()
    );
    let remarks = remarks(story, &solution, for_lamps, next);
    Ok(Learnt { text: write::panel(story, &solution, &lamps), summary, remarks, next })
}

/// Names the reading without which the rest agree.
fn contradiction(story: &Story, readings: &[Seen], samples: &[Sample]) -> Error {
    let without = |odd: usize| Some((odd, solve::solve(story, &[&samples[..odd], &samples[odd + 1..]].concat())?));
    let suspects: Vec<(usize, Solution)> = (0..samples.len()).filter_map(without).collect();
    let advice = "Check the text, with every point and blank, and take a time when the display was steady.";
    let cause = match suspects.as_slice() {
        [(odd, _)] if samples.len() == 1 => {
            format!("the reading {} has more segments than the capture has lit then", readings[*odd].name())
        }
        [(odd, solution)] => format!(
            "the reading {} is at odds with the others, which make it `{}`",
            readings[*odd].name(),
            solution.read(&samples[*odd].lit).trim()
        ),
        [] => {
            let first = (1..=samples.len()).find(|&count| solve::solve(story, &samples[..count]).is_none());
            format!(
                "more than one reading is wrong; the first that cannot be true with those before it is {}",
                readings[first.unwrap_or(1) - 1].name()
            )
        }
        _ => {
            let names: Vec<String> = suspects.iter().map(|(odd, _)| readings[*odd].name()).collect();
            format!("the readings {} cannot all be true; more readings would show which is at odds", names.join(", "))
        }
    };
    Error::new(format_args!("{cause}.\n{advice}"))
}

fn remarks(story: &Story, solution: &Solution, for_lamps: Option<Time>, next: Option<Time>) -> Vec<Notice> {
    let cell_names = |cells: &[Cell]| cells.iter().map(|&cell| story.model.cell_name(cell)).collect::<Vec<_>>();
    let slot_names = |slots: &[Slot]| listed(&slots.iter().map(Slot::to_string).collect::<Vec<_>>(), "and");
    let mut doubts = Vec::new();
    for Doubt { slots, cells } in solution.doubts.iter().take(MOST_DOUBTS_LISTED) {
        let verb = if slots.len() == 1 { "is on one of" } else { "are among" };
        let cells = listed(&cell_names(cells), "and");
        doubts.push(format!("ambiguous: {} {verb} {cells}; the panel has a guess", slot_names(slots)));
    }
    let unlisted = solution.doubts.len().saturating_sub(MOST_DOUBTS_LISTED);
    if unlisted > 0 {
        doubts.push(format!("ambiguous: {}, marked in the panel", counted(unlisted, "more group")));
    }
    for slots in &solution.tied {
        doubts.push(format!("tied: {} can only be on one output", slot_names(slots)));
    }
    let unseen = solution.unseen();
    if !unseen.is_empty() {
        doubts.push(format!("unwired: no reading lights {}", slot_names(&unseen)));
    }
    if let Some(time) = for_lamps {
        doubts.push(format!(
            "lamps: some were dark in every reading, and may be another digit or a point; most are lit at {time}"
        ));
    }

    let mut remarks: Vec<Notice> = doubts.into_iter().map(Notice::status).collect();
    if story.needs_running {
        let note = phrase!("the capture never switches the chip on, so replay it with {}", Setting::Running.on());
        remarks.push(Notice::note(note));
    }
    match next {
        Some(time) => remarks.push(Notice::status(format!("next: a reading at {time} would settle most"))),
        None if solution.doubts.is_empty() && unseen.is_empty() => {}
        None => remarks.push(Notice::status(
            "next: no moment of this capture would settle more; capture the display as it shows other digits",
        )),
    }
    remarks
}
