//! Edits of the panel, from the text to the file and back.

use std::fs;

use proptest::prelude::*;
use proptest::sample::Index;

use super::tests::Home;
use super::*;
use crate::design::edit::syntax::{self, Path as Place};
use crate::design::edit::{Edit, Slot, Stock, outputs, wires};
use crate::panel::Point;
use crate::wiring::{ChipId, KeyId, KeyWire};

const SETTINGS: [(&str, &str); 14] = [
    ("count", "1"),
    ("count", "3"),
    ("count", "7"),
    ("segments", "14"),
    ("color", "\"#123456\""),
    ("height", "8"),
    ("size", "(5, 4)"),
    ("step", "(7, 1)"),
    ("columns", "2"),
    ("shape", "Rect(1, 2)"),
    ("line", "\"X{n}\""),
    ("id", "\"é\""),
    ("rotation", ""),
    ("count", ""),
];

fn nudge(entry: usize, x: f32) -> Edit {
    Edit::Move(vec![(entry, Point { x, y: 0.0 })])
}

fn edit_of(panel: &Panel, (kind, [a, b, c], x, y): (u8, [Index; 3], i8, i8)) -> Edit {
    let entry = a.index(panel.entries.len().max(1));
    let at = Point { x: f32::from(x) / 4.0, y: f32::from(y) / 4.0 };
    let chip = ChipId(c.index(panel.circuit.chips.len()));
    let switches: Vec<_> = panel.circuit.chips[chip].fitting.model.switches().collect();
    match kind {
        0 => Edit::Move(vec![(entry, at)]),
        1 => Edit::Turn { entries: vec![entry], centre: at, degrees: f32::from(x) },
        2 => Edit::Scale { entries: vec![entry], anchor: at, factors: [1.25, *b.get(&[1.25, 0.8])] },
        3 => Edit::Duplicate(vec![entry]),
        4 => Edit::Delete(vec![entry]),
        5 => Edit::Restack { entry, to_front: x > 0 },
        6 | 7 => Edit::Set(
            Place::entry(entry).key(b.get(&SETTINGS).0),
            Some(b.get(&SETTINGS).1.to_owned()).filter(|value| !value.is_empty()),
        ),
        8 | 9 if !panel.elements.is_empty() => {
            let element = a.index(panel.elements.len());
            let mut bits = outputs::ram_bits(panel);
            bits.retain(|bit| bit.output.chip == chip);
            let output = c.get(&bits).output;
            Edit::Wire(
                Slot { element, slot: b.index(panel.elements[element].wires.len()) },
                (y > -100).then_some(output),
            )
        }
        10 if !panel.keys.is_empty() && !switches.is_empty() => {
            Edit::WireKey(KeyId(a.index(panel.keys.len())), KeyWire::Matrix(chip, *b.get(&switches)))
        }
        11 => Edit::Follow { entry, digit: 0, downwards: false },
        12 => Edit::SetText {
            entry,
            field: if x > 0 { "id" } else { "label" },
            position: b.index(2),
            text: format!("\"{y}"),
        },
        13 if x > 60 => Edit::AddChip,
        _ => Edit::Add(b.get(&Stock::ALL).0, at),
    }
}

/// The centre of everything, with the entry that it belongs to.
fn places(panel: &Panel) -> Vec<(usize, Point)> {
    let of_entry = |(index, entry): (usize, &crate::panel::Entry)| {
        let segments =
            panel.segments.iter().filter(|segment| entry.elements.contains(&segment.element)).map(|segment| segment.at);
        let others = panel.keys[entry.keys.clone()]
            .iter()
            .map(|key| key.at)
            .chain(panel.face.decor[entry.decor.clone()].iter().map(|decor| decor.0));
        segments.chain(others).map(|at| (index, at)).collect::<Vec<_>>()
    };
    panel.entries.iter().enumerate().flat_map(of_entry).collect()
}

/// That it did what it said, and nothing else.
fn check(before: &Panel, edit: &Edit, after: &Panel) {
    let mut wired = wires(before);
    match edit {
        Edit::Wire(slot, output) => {
            wired.0[before.elements[..slot.element].iter().map(|element| element.wires.len()).sum::<usize>()
                + slot.slot] = *output;
        }
        Edit::WireKey(key, _) if matches!(before.keys[*key].wire, KeyWire::Line(_)) => return,
        Edit::WireKey(key, wire) => wired.1[key.0] = *wire,
        Edit::Move(moves) => {
            for ((entry, old), (_, new)) in places(before).into_iter().zip(places(after)) {
                let by = if entry == moves[0].0 { moves[0].1 } else { Point::default() };
                assert!((old.x + by.x - new.x).abs() < 0.011 && (old.y + by.y - new.y).abs() < 0.011);
            }
            assert!(
                before.source.text.lines().zip(after.source.text.lines()).filter(|(old, new)| old != new).count() <= 1
            );
        }
        Edit::Turn { .. } | Edit::Scale { .. } | Edit::SetText { .. } | Edit::AddChip => {}
        _ => return,
    }
    if !matches!(edit, Edit::AddChip) {
        assert_eq!(wires(after), wired, "{edit:?}\n{}", after.source.text);
    }
    assert_eq!(wires(after).0, wired.0);
    assert_eq!(after.source.text.matches("//").count(), before.source.text.matches("//").count());
}

proptest! {
    #![proptest_config(crate::testing::seeded(96))]
    #[test]
    fn any_edits_open_as_shown_and_are_undone_byte_for_byte(
        name in proptest::sample::select(&["led-and-key", "kitchen-scale", "qyf-tm1638", "induction-hob", "text-display", "adafruit-48x16", "thermostat"][..]),
        is_from_windows: bool,
        steps in proptest::collection::vec((0..16u8, any::<[Index; 3]>(), any::<i8>(), any::<i8>()), 1..9),
    ) {
        let home = Home::new();
        let path = home.open(name).save_copy(&home.target("mine", &[])).unwrap();
        if is_from_windows {
            home.write("mine.ron", &format!("\u{feff}{}", home.read("mine.ron").replacen('\n', "\r\n", 9)));
        }
        let original = fs::read(&path).unwrap();
        let mut files = home.open("mine.ron");
        for step in steps {
            let before = Arc::clone(&files.panel);
            let edit = edit_of(&files.panel, step);
            match files.edit(&edit, None) {
                Ok(_) => check(&before, &edit, &files.panel),
                Err(_) => prop_assert_eq!(&files.design.text, &before.source.text),
            }
        }
        files.save_in_place(Subject::Panel, Overwrite::AskFirst).unwrap();
        let opened = Panel::open(&path).unwrap();
        prop_assert_eq!((wires(&opened), places(&opened), &opened.figures), (wires(&files.panel), places(&files.panel), &files.panel.figures));
        while files.steps.can_undo() {
            files.undo();
        }
        files.save_in_place(Subject::Panel, Overwrite::AskFirst).unwrap();
        prop_assert_eq!(fs::read(&path).unwrap(), original);
    }
}

#[test]
fn edits_and_a_save_elsewhere_never_undo_each_other() {
    let home = Home::new();
    let mut files = home.open("p.ron");
    files.edit(&nudge(0, 1.0), None).unwrap();
    let mine = files.design.text.clone();
    let theirs = format!("// theirs\n{}", home.read("p.ron"));
    home.write("p.ron", &theirs);
    assert!(!files.reload().panel && files.design.is_outdated());
    files.keep().unwrap();
    drop(files);

    let mut files = home.open("p.ron");
    assert_eq!(files.panel.source.text, mine);
    assert_eq!(
        files.save_in_place(Subject::Panel, Overwrite::AskFirst),
        Err(Refusal::ChangedOutside(Subject::Panel, home.path("p.ron")))
    );
    files.revert(Subject::Panel);
    assert_eq!((&files.panel.source.text, &home.read("p.ron")), (&theirs, &theirs));
    files.undo();
    assert_eq!(files.panel.source.text, mine);
    assert!(matches!(files.save_in_place(Subject::Panel, Overwrite::AskFirst), Err(Refusal::ChangedOutside(..))));
    files.redo();
    files.edit(&nudge(0, 2.0), None).unwrap();
    files.save_in_place(Subject::Panel, Overwrite::AskFirst).unwrap();
    assert!(home.read("p.ron").starts_with("// theirs"));
}

#[test]
fn a_value_that_is_dragged_there_and_back_loses_nothing_and_is_one_step() {
    let home = Home::new();
    let text = crate::testing::panel_text(
        "(model: \"HTM1638\")",
        r#"Keys(id: ["a", "b", "c"], count: 3, at: (9, 9), wire: "K1/KS{n+1}")"#,
    );
    home.write("p.ron", &text);
    let mut files = home.open("p.ron");
    for count in [2, 1, 2, 3, 4] {
        files.edit(&Edit::Set(Place::entry(0).key("count"), Some(syntax::number(count as f32))), Some(7)).unwrap();
    }
    assert_eq!(files.panel.keys.iter().map(|key| key.id.as_str()).collect::<Vec<_>>(), ["a", "b", "c", "S4"]);
    files.undo();
    assert_eq!((&files.design.text, files.steps.can_undo()), (&text, false));
}

#[test]
fn no_edit_is_made_while_the_text_has_an_error() {
    let home = Home::new();
    let mut files = home.open("p.ron");
    files.design.text.insert(0, '(');
    assert!(
        files.edit(&nudge(0, 1.0), None).is_err() && files.design.text.starts_with("(/") && files.error().is_some()
    );
    files.undo();
    assert!(files.error().is_none() && files.edit(&nudge(0, 1.0), None).is_ok());
}
