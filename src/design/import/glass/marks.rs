//! Points and colons, and which digit each follows.

use std::collections::BTreeSet;

use super::digits::Place;
use super::spelling::{COLON_WORDS, POINT_WORDS, Spelling};
use super::{Glass, LampKind, Loose};
use crate::design::import::Topic;
use crate::design::import::report::Report;

struct Mark {
    is_colon: bool,
    number: Option<u32>,
    /// `1DP` is digit 1's, where `DP1` may just be the first point.
    is_digits_own: bool,
    /// The digit that it shares its pin with, and the one that it would then follow.
    neighbour: Option<(u32, u32)>,
}

impl Mark {
    fn of(cell: &Loose<'_>, glass: &Glass, places: &[Place]) -> Option<Mark> {
        let (word, number, is_digits_own) = match Spelling::all_in(&cell.text).as_slice() {
            [one] => (one.letters.clone(), Some(one.digit), one.is_number_first),
            // A scale names its points by the places after them.
            _ if cell.text.strip_prefix('.').is_some_and(|places| places.bytes().all(|byte| byte == b'0')) => {
                (".".to_owned(), None, false)
            }
            _ => (cell.text.to_uppercase().replace('：', ":"), None, false),
        };
        let is_colon = COLON_WORDS.contains(&word.as_str());
        // Alone, these letters are more likely a legend.
        let is_point =
            POINT_WORDS.contains(&word.as_str()) && (number.is_some() || !["H", "P", "PT"].contains(&word.as_str()));
        let is_in_style = word != "H" || is_digits_own || glass.parts().any(|part| part.name.starts_with(['A', 'a']));
        (is_colon || (is_point && is_in_style)).then(|| Mark {
            is_colon,
            number,
            is_digits_own,
            neighbour: neighbour(cell, glass, places),
        })
    }
}

fn neighbour(cell: &Loose<'_>, glass: &Glass, places: &[Place]) -> Option<(u32, u32)> {
    let only_digit = |sharing: Vec<&Place>| {
        let digits: BTreeSet<u32> = sharing.iter().map(|place| place.digit).collect();
        if digits.len() > 1 {
            return None;
        }
        let &digit = digits.first()?;
        let before = glass.digits.array_windows().find(|[_, right]| right.number == digit).map(|[left, _]| left.number);
        let is_on_right = sharing.iter().any(|place| place.is_on_right);
        Some((digit, if is_on_right { digit } else { before.unwrap_or(digit) }))
    };
    let on_common: Vec<&Place> = places.iter().filter(|place| place.common == cell.common).collect();
    only_digit(places.iter().filter(|place| place.pin == cell.pin).collect())
        .or_else(|| only_digit(Some(on_common).filter(|sharing| sharing.len() >= 7 && glass.digits.len() > 1)?))
}

pub fn take(cells: &mut Vec<Loose<'_>>, glass: &mut Glass, places: &[Place], report: &mut Report<'_>) {
    let marks: Vec<Option<Mark>> = cells.iter().map(|cell| Mark::of(cell, glass, places)).collect();
    let is_far =
        |mark: &Mark| mark.number.zip(mark.neighbour).is_some_and(|(number, (beside, _))| number.abs_diff(beside) > 1);
    let numbered = || marks.iter().flatten().filter(|mark| !mark.is_colon && mark.number.is_some());
    let names_digit = |mark: &Mark| glass.digits.iter().any(|digit| Some(digit.number) == mark.number);
    // Beside points that are their digits', a P9 that has no digit is an icon, and no sign of another numbering.
    let fitting = numbered().filter(|mark| names_digit(mark) && !is_far(mark)).count();
    let far: Vec<&Mark> = numbered().filter(|mark| !mark.is_digits_own && is_far(mark)).collect();
    let are_counted = far.len() > fitting || far.iter().any(|mark| names_digit(mark));
    if are_counted {
        report.say(
            Topic::PointNames,
            "their numbers are not their digits', so each follows the digit that shares its pin",
        );
    }
    let mut marks = marks.into_iter();
    cells.retain(|cell| {
        let Some(mark) = marks.next().flatten() else { return true };
        let by_number = mark.is_digits_own || (mark.number.is_some() && !mark.is_colon && !are_counted);
        let follows = if by_number { mark.number } else { mark.neighbour.map(|neighbour| neighbour.1) };
        let only = match glass.digits.as_slice() {
            [digit] if mark.number.is_none() => Some(digit.number),
            _ => None,
        };
        let digit = glass.digits.iter_mut().find(|digit| Some(digit.number) == follows.or(only));
        match digit {
            _ if mark.is_colon => {
                let after = digit.map(|digit| digit.number);
                glass.add_lamp(&cell.text, LampKind::Colon(after), cell.part.clone());
            }
            Some(digit) if digit.point().is_none() => digit.set_point(cell.part.clone()),
            Some(digit) if mark.number.is_some() && digit.point().is_some_and(|first| first.name == cell.part.name) => {
                report.fault(
                    cell.cell,
                    format!("`{}` is in the table twice; a point is on one pin and one common", cell.text),
                );
            }
            // A point without a digit is only an icon called P5.
            _ => return true,
        }
        false
    });
}
