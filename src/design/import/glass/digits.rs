//! Gathers the cells that are segments into digits.

use std::collections::{BTreeMap, BTreeSet};

use super::lettering::Lettering;
use super::spelling::{COLON_WORDS, POINT_WORDS, Spelling};
use super::{Digit, Glass, Loose};
use crate::design::import::files::cell::is_segment_letter;
use crate::design::import::report::Report;
use crate::design::import::table::Table;
use crate::design::import::{Flag, Options, Topic};
use crate::notice::phrase;
use crate::wiring::font::SegmentFont;

/// Where the table has a digit's segment.
pub struct Place {
    pub digit: u32,
    pub pin: usize,
    pub common: usize,
    /// It is b or c, which a point is usually wired with.
    pub is_on_right: bool,
}

/// Where cells are only letters, a digit is one common's, or else a few neighbouring pins'.
pub fn number_bare_letters(cells: &mut [Loose<'_>], table: &Table, report: &mut Report<'_>) {
    let letter_count = cells.iter().filter(|cell| is_segment_letter(&cell.text)).count();
    if letter_count < 7 || cells.iter().filter(|cell| cell.cell.looks_like_segment()).count() > letter_count {
        return;
    }
    let is_bare = |text: &str| {
        let is_letter = text.len() == 1 && text.starts_with(char::is_alphabetic);
        is_letter || ["DP", "DOT", ".", "G1", "G2"].contains(&text.to_uppercase().as_str())
    };
    let mut bare: Vec<&mut Loose<'_>> = cells.iter_mut().filter(|cell| is_bare(&cell.text)).collect();
    let on_commons: BTreeSet<(usize, String)> =
        bare.iter().map(|cell| (cell.common, cell.text.to_uppercase())).collect();
    let commons: BTreeSet<usize> = bare.iter().map(|cell| cell.common).collect();
    if on_commons.len() == bare.len() && bare.len() >= 5 * commons.len() {
        let number = |common: usize| table.commons[common].label.as_ref().map_or(0, |label| label.number);
        for cell in bare {
            cell.text = format!("{}{}", number(cell.common), cell.text);
        }
        return report.say(Topic::Letters, "they have no digit's number, so each common was taken for a digit");
    }
    let mut digit = 1;
    let mut seen = BTreeSet::new();
    for pin in bare.chunk_by_mut(|a, b| a.pin == b.pin) {
        if pin.iter().any(|cell| seen.contains(&cell.text.to_uppercase())) {
            digit += 1;
            seen.clear();
        }
        for cell in pin {
            seen.insert(cell.text.to_uppercase());
            cell.text = format!("{digit}{}", cell.text);
        }
    }
    report.say(Topic::Letters, "they have no digit's number, so a new digit starts at each pin that repeats one");
}

/// Takes the cells that are segments. Points and colons stay.
pub fn take(cells: &mut Vec<Loose<'_>>, options: &Options, report: &mut Report<'_>) -> (Glass, Vec<Place>) {
    let stated = options.lettering.as_ref();
    let spell = |cell: &Loose<'_>| match stated.filter(|lettering| lettering.is_numbers()) {
        Some(_) => swapped(&cell.text),
        None => Spelling::all_in(&cell.text),
    };
    let spellings: Vec<Vec<Spelling>> = cells.iter().map(spell).collect();
    let style = Style::of(&spellings, stated);
    if stated.is_none() && style.letters_name_digits() {
        report.refuse(phrase!(
            "its letters seem to name the digits, and its numbers their segments. Give the numbers of the segments \
             a to g, as in {} 1,2,3,4,5,6,7: a is the top, b to f go clockwise, and g is the middle",
            Flag::Lettering
        ));
    }
    let mut found = Found { digits: BTreeMap::new(), places: Vec::new(), firsts: BTreeMap::new() };
    let mut is_taken = vec![false; cells.len()];
    // What is spelt as most are comes first, and the rest may only fill the gaps.
    for is_plain in [true, false] {
        for (index, all) in spellings.iter().enumerate().filter(|(_, all)| style.is_plain(all) == is_plain) {
            is_taken[index] = found.add(&cells[index], all, &style, is_plain, report);
        }
    }
    let mut is_taken = is_taken.into_iter();
    cells.retain(|_| is_taken.next() != Some(true));
    let stars = style.letterings.values().filter(|lettering| lettering.font != SegmentFont::Seven);
    for lettering in stars.map(Lettering::to_string).collect::<BTreeSet<_>>() {
        let own = lettering
            .parse()
            .map_or(String::new(), |known: Lettering| known.font.segments()[..known.font.point()].join(","));
        let doubt = if stated.is_some() { "" } else { "a guess, as makers differ: " };
        report.say(Topic::Lettering, phrase!("{doubt}{} {lettering} for {own}", Flag::Lettering));
    }
    (Glass { digits: found.digits.into_values().collect(), lamps: Vec::new() }, found.places)
}

/// `B5` or `D25` as segment 5 of the second digit.
fn swapped(text: &str) -> Vec<Spelling> {
    let swap = |spelling: Spelling| match spelling.letters.as_bytes() {
        b"D" if spelling.digit > 9 => Some(Spelling {
            digit: spelling.digit / 10,
            letters: (spelling.digit % 10).to_string(),
            is_number_first: true,
        }),
        [letter @ b'A'..=b'Z'] => Some(Spelling {
            digit: u32::from(letter - b'A') + 1,
            letters: spelling.digit.to_string(),
            is_number_first: true,
        }),
        _ => None,
    };
    Spelling::all_in(text).into_iter().filter_map(swap).collect()
}

fn tokens(spelling: &Spelling) -> Vec<&str> {
    if spelling.letters.starts_with(|c: char| c.is_ascii_digit()) { vec![&spelling.letters] } else { spelling.tokens() }
}

/// How a table writes its digits.
struct Style {
    is_number_first: bool,
    /// Each digit's single letters.
    letters: BTreeMap<u32, BTreeSet<String>>,
    letterings: BTreeMap<u32, Lettering>,
}

impl Style {
    fn of(spellings: &[Vec<Spelling>], stated: Option<&Lettering>) -> Style {
        let singles = || spellings.iter().flatten().filter(|spelling| tokens(spelling).len() == 1);
        let count = |is_number_first: bool| {
            singles().filter(|one| one.is_number_first == is_number_first && is_segment_letter(&one.letters)).count()
        };
        let is_number_first = count(true) >= count(false);
        let mut letters: BTreeMap<u32, BTreeSet<String>> = BTreeMap::new();
        for single in singles().filter(|single| single.is_number_first == is_number_first) {
            letters.entry(single.digit).or_default().insert(single.letters.clone());
        }
        let all: BTreeSet<String> = letters.values().flatten().cloned().collect();
        let lettering = |own: &BTreeSet<String>| {
            let choices: Vec<Lettering> = stated.cloned().into_iter().chain(Lettering::known()).collect();
            let (sevens, stars): (Vec<Lettering>, Vec<Lettering>) =
                choices.into_iter().partition(|choice| choice.font == SegmentFont::Seven);
            let fit =
                |star: &Lettering| (Some(star) == stated && star.shared(own) > 7, star.shared(own), star.shared(&all));
            // Icons such as S1, T1 and K1 are no star.
            let enough = if is_number_first { sevens[0].shared(own) + 3 } else { 12 };
            let star = stars.into_iter().rev().max_by_key(fit).filter(|star| star.shared(own) >= enough.max(7));
            star.unwrap_or_else(|| sevens[0].clone())
        };
        let digits = spellings.iter().flatten().map(|spelling| spelling.digit).collect::<BTreeSet<u32>>();
        let letterings = digits
            .into_iter()
            .map(|digit| (digit, lettering(letters.get(&digit).unwrap_or(&BTreeSet::new()))))
            .collect();
        Style { is_number_first, letters, letterings }
    }

    /// As in `A1` to `D7`, where no digit has an f or a g.
    fn letters_name_digits(&self) -> bool {
        let with_a = self.letters.values().filter(|letters| letters.contains("A") && letters.contains("B")).count();
        !self.is_number_first && with_a >= 7 && self.letters.values().all(|letters| !letters.contains("G"))
    }

    fn segment_count(&self, digit: u32) -> usize {
        self.letters.get(&digit).map_or(0, |letters| self.letterings[&digit].shared(letters))
    }

    /// One letter, spelt as most are, of a digit that has more.
    fn is_plain(&self, all: &[Spelling]) -> bool {
        let fewest = if self.is_number_first { 2 } else { 3 };
        matches!(all, [one] if one.is_number_first == self.is_number_first && tokens(one).len() == 1 && self.segment_count(one.digit) >= fewest)
    }

    /// A lone `5G` is a minus sign beside digit 4, and else an icon.
    fn may_start_digit(&self, spelling: &Spelling) -> bool {
        let is_digit = |digit: u32| self.segment_count(digit) > 2;
        let has_neighbour = is_digit(spelling.digit + 1) || is_digit(spelling.digit.wrapping_sub(1));
        let is_half = !spelling.is_number_first && ["B", "C", "BC"].contains(&spelling.letters.as_str()) && {
            spelling.letters == "BC" || self.segment_count(spelling.digit) == 2
        };
        spelling.is_number_first == self.is_number_first && has_neighbour && (spelling.is_number_first || is_half)
    }
}

struct Found {
    digits: BTreeMap<u32, Digit>,
    places: Vec<Place>,
    /// For each digit's segment, the place and the text of its cell.
    firsts: BTreeMap<(u32, usize), (String, String)>,
}

impl Found {
    /// Says whether the cell is a segment.
    fn add(
        &mut self,
        cell: &Loose<'_>,
        all: &[Spelling],
        style: &Style,
        is_plain: bool,
        report: &mut Report<'_>,
    ) -> bool {
        let mut segments: Vec<(&Spelling, &str, usize)> = Vec::new();
        for spelling in all {
            let lettering = &style.letterings[&spelling.digit];
            let is_word = POINT_WORDS.iter().chain(&COLON_WORDS).any(|word| *word == spelling.letters);
            for token in tokens(spelling) {
                let meant = lettering.segments(token);
                if meant.is_empty() || (is_word && spelling.letters.len() > 1) {
                    if is_plain && spelling.is_number_first && lettering.font != SegmentFont::Seven && !is_word {
                        let count = lettering.font.point();
                        let name = &cell.text;
                        let message = phrase!(
                            "`{name}` is none of the {count} segments {lettering}; give the table's own with {}",
                            Flag::Lettering
                        );
                        report.fault(cell.cell, message);
                    }
                    return false;
                }
                segments.extend(meant.into_iter().map(|segment| (spelling, token, segment)));
            }
        }
        let fills_gap = |&(spelling, _, segment): &(&Spelling, &str, usize)| {
            let is_digit = self.digits.contains_key(&spelling.digit) || style.may_start_digit(spelling);
            is_digit && !self.firsts.contains_key(&(spelling.digit, segment))
        };
        if segments.is_empty() || !(is_plain || segments.iter().all(fills_gap)) {
            return false;
        }
        for (spelling, token, segment) in segments {
            let number = spelling.digit;
            let font = style.letterings[&spelling.digit].font;
            if let Some((place, text)) =
                self.firsts.insert((number, segment), (cell.cell.place.to_string(), cell.cell.text.clone()))
            {
                let message = format!(
                    "`{}` is also in {place}, as `{text}`; a segment is on one pin and one common",
                    cell.cell.text
                );
                report.fault(cell.cell, message);
            }
            let digit = self.digits.entry(number).or_insert(Digit { number, font, segments: BTreeMap::new() });
            digit.segments.insert(segment, (token.to_owned(), cell.part.clone()));
            let is_on_right = ["b", "c"].contains(&font.segments()[segment]);
            self.places.push(Place { digit: number, pin: cell.pin, common: cell.common, is_on_right });
        }
        true
    }
}
