//! Matches a table's names with the artwork's.

use std::collections::BTreeMap;

use crate::design::import::files::cell::words;
use crate::design::import::glass::{Digit, Glass};
use crate::panel::artwork::{Artwork, names};

/// A shape's name, alone or within its group's.
struct Name {
    /// As a panel file writes it.
    art: String,
    /// In small letters.
    words: Vec<String>,
}

fn plain_words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for character in text.chars() {
        // `iconBell` is two words.
        let starts_word = character.is_uppercase() && spaced.ends_with(char::is_lowercase);
        spaced.extend(starts_word.then_some(' ').into_iter().chain([character]));
    }
    words(&spaced).into_iter().map(str::to_lowercase).collect()
}

fn all_names(artwork: &Artwork) -> Vec<Name> {
    let mut all = Vec::new();
    for item in &artwork.items {
        let Some(own) = item.names.first() else { continue };
        all.push(Name { art: own.clone(), words: plain_words(own) });
        if let Some(group) = item.ancestors.first().and_then(|&group| artwork.items[group].given_name()) {
            let art = format!("{group}/{}", names::without_serial(own));
            all.push(Name { words: plain_words(&art), art });
        }
    }
    all
}

pub fn bind(glass: &mut Glass, artwork: &Artwork) {
    let all = all_names(artwork);
    let is_alone = glass.digits.len() == 1;
    let is_drawn = |art: &String| !artwork.pieces_of(art).is_empty();
    for digit in glass.digits.iter_mut().filter(|digit| digit.strokes().all(|stroke| stroke.1.art.is_none())) {
        for (segment, art) in digit_names(digit, &all, is_alone).into_iter().filter(|found| is_drawn(&found.1)) {
            digit.segments.entry(segment).and_modify(|(_, part)| part.art = Some(art));
        }
    }
    let wires: Vec<(String, String)> = glass.parts().map(|part| (part.name.clone(), part.wire.clone())).collect();
    let is_unique = |name: &str| wires.iter().filter(|other| other.0 == name).count() == 1;
    for part in glass.parts_mut().filter(|part| part.art.is_none() && is_unique(&part.name)) {
        let own = Some(part.name.clone()).filter(|name| is_drawn(name) && !names::is_automatic(name));
        part.art = own.or_else(|| with_prefix(&part.name, &all).filter(is_drawn));
    }
    // Lamps of one name are told apart by their numbers, as `bat1` and `bat2`.
    for lamps in glass.lamps.iter_mut().filter(|lamps| lamps.parts.iter().all(|part| part.art.is_none())) {
        for (part, number) in lamps.parts.iter_mut().zip(1..) {
            part.art = with_prefix(&format!("{} {number}", lamps.id), &all).filter(is_drawn);
        }
    }
}

/// The one name that ends in these words, as `icon_bell` does in `bell`.
fn with_prefix(name: &str, all: &[Name]) -> Option<String> {
    let wanted = plain_words(name);
    // Signs are part of a name such as `ps+1`, and of no id.
    if wanted.is_empty() || name.contains(['+', '%', '°']) || (name.contains('-') && name.ends_with(char::is_numeric))
    {
        return None;
    }
    let mut found = all
        .iter()
        .filter(|known| known.words.ends_with(&wanted) && !known.art.contains('/') && !names::is_automatic(&known.art));
    let first = found.next()?;
    found.all(|other| other.art == first.art).then(|| first.art.clone())
}

/// The shapes of the one way of naming that fits the most of a digit's segments.
fn digit_names(digit: &Digit, all: &[Name], is_alone: bool) -> BTreeMap<usize, String> {
    let number = [digit.number.to_string()];
    let mut by_prefix: BTreeMap<(usize, &[String]), BTreeMap<usize, String>> = BTreeMap::new();
    for (&segment, (letter, _)) in &digit.segments {
        let letters = if segment == digit.font.point() { vec!["dp", "p", "dot"] } else { vec![letter.as_str()] };
        for letter in letters.into_iter().map(plain_words) {
            let ends = [[&number[..], &letter].concat(), [&letter, &number[..]].concat(), letter];
            for (form, end) in ends.iter().enumerate().take(if is_alone { 3 } else { 2 }) {
                for name in all.iter().filter(|name| name.words.ends_with(end)) {
                    let prefix = &name.words[..name.words.len() - end.len()];
                    by_prefix.entry((form, prefix)).or_default().entry(segment).or_insert_with(|| name.art.clone());
                }
            }
        }
    }
    let most = by_prefix.values().map(BTreeMap::len).max().unwrap_or(0);
    let mut best: Vec<_> = by_prefix.into_iter().filter(|found| found.1.len() == most).collect();
    best.sort_by_key(|((form, prefix), _)| (*form, prefix.len()));
    // `hour_1_A` and `minute_1_A` cannot both be 1A.
    let is_ambiguous = matches!(best.as_slice(), [a, b, ..] if (a.0.0, a.0.1.len()) == (b.0.0, b.0.1.len()));
    let is_enough = 2 * most > digit.strokes().count();
    match best.into_iter().next() {
        Some(found) if is_enough && !is_ambiguous => found.1,
        _ => Default::default(),
    }
}
