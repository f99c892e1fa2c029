use proptest::prelude::*;

use super::*;
use crate::chips::{DriveMode, Model, Outputs};
use crate::testing::in_terminal;
use crate::testing::{self, seeded};

/// Bit 0 is a. Written out here, so that the tests do not lean on the font.
const NUMERALS: [u8; 10] = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F];
const OTHER_FORMS: [u8; 10] = [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7C, 0x27, 0x7F, 0x67];
const ICON: usize = 100;

/// A glass on an HT1621, whose segment `s` of digit `n` is on `cells[8n + s]`. It shows each text for a second.
struct Glass {
    cells: Vec<Cell>,
    numerals: [u8; 10],
}

fn all_cells() -> Vec<Cell> {
    (0..128).map(|index| Cell { row: index / 4, common: index % 4 }).collect()
}

impl Glass {
    fn plain() -> Glass {
        Glass { cells: all_cells(), numerals: NUMERALS }
    }

    /// A `*` lights an icon.
    fn lit(&self, text: &str) -> Outputs {
        let (mut slots, mut digits) = (Vec::new(), 0);
        for character in text.chars() {
            match character {
                '.' => slots.push(8 * digits - 1),
                ':' | '*' => slots.push(ICON),
                _ => {
                    let mask = character.to_digit(10).map_or(0, |numeral| self.numerals[numeral as usize]);
                    slots.extend((0..7).filter(|segment| mask >> segment & 1 == 1).map(|segment| 8 * digits + segment));
                    digits += 1;
                }
            }
        }
        let mut outputs = [0; 32];
        slots
            .into_iter()
            .map(|slot| self.cells[slot])
            .for_each(|cell| outputs[usize::from(cell.row)] |= 1 << cell.common);
        outputs
    }

    fn story(&self, texts: &[impl AsRef<str>]) -> Story {
        let changes =
            texts.iter().zip(0..).map(|(text, second)| (Time::from_ms(1000 * second), self.lit(text.as_ref())));
        let mode = DriveMode { commons: 4, third_bias: true, p_mos: false };
        Story::new(Model::find("HT1621").unwrap(), mode, changes.collect(), Time::from_ms(1000 * texts.len() as u64))
    }
}

fn readings(texts: &[impl AsRef<str>]) -> Vec<Seen> {
    let seen = |(text, second): (&dyn AsRef<str>, u64)| Seen {
        at: Time::from_ms(1000 * second + 500),
        text: text.as_ref().replace('*', ""),
    };
    texts.iter().map(|text| text as &dyn AsRef<str>).zip(0..).map(seen).collect()
}

fn wires(learnt: &Learnt, id: &str) -> Vec<Option<Cell>> {
    let panel = testing::panel(&learnt.text);
    assert_eq!(panel.warnings, []);
    panel.elements[panel.element(id).unwrap()].wires.iter().map(|wire| wire.map(|wire| wire.cell)).collect()
}

const COUNTING: [&str; 12] = ["01", "12*", "2.3", "34", "45", "56*", "67", "78", "89", "90", "72", "4.4"];

#[test]
fn points_are_solved_and_another_output_becomes_a_lamp() {
    let glass = Glass::plain();
    let learnt = panel(&glass.story(&COUNTING), &readings(&COUNTING)).unwrap();
    assert_eq!(
        wires(&learnt, "digits"),
        (0..16).map(|slot| (slot < 15).then(|| glass.cells[slot])).collect::<Vec<_>>()
    );
    assert_eq!(wires(&learnt, "SEG25_COM0"), [Some(glass.cells[ICON])]);
    assert_eq!((learnt.remarks, learnt.next), (vec![], None));
}

#[test]
fn a_colon_is_a_lamp_and_a_short_reading_is_flush_right() {
    let (glass, shown) = (Glass::plain(), ["1:2", " 3", "42", "10"]);
    let learnt = panel(&glass.story(&shown), &readings(&["1:2", "3", "42", "10"])).unwrap();
    assert_eq!(wires(&learnt, "colon"), [Some(glass.cells[ICON])]);
}

#[test]
fn a_leading_one_may_be_a_single_output() {
    let mut glass = Glass::plain();
    glass.cells[2] = glass.cells[1];
    let shown = ["12", " 3", "14", " 5", "17"];
    let learnt = panel(&glass.story(&shown), &readings(&shown)).unwrap();
    assert_eq!(wires(&learnt, "digits")[1..3], [Some(glass.cells[1]); 2]);
}

#[test]
fn a_digit_that_no_reading_had_is_pointed_out() {
    let shown = [" 1", " 7", "17"];
    let learnt = panel(&Glass::plain().story(&shown), &readings(&["1", "7"])).unwrap();
    assert!(
        in_terminal(&learnt.remarks)
            .lines()
            .any(|doubt| doubt.ends_with("another digit or a point; most are lit at 2.5 s"))
    );
}

#[test]
fn the_reading_that_is_at_odds_is_named() {
    let (story, mut seen) = (Glass::plain().story(&COUNTING), readings(&COUNTING));
    seen[4].text = "46".to_owned();
    let error = panel(&story, &seen).unwrap_err().to_string();
    assert!(error.contains("`46` at 4.5 s is at odds with the others, which make it `45`"), "{error}");
}

#[test]
fn a_reading_that_cannot_be_used_says_why() {
    let story = Glass::plain().story(&COUNTING);
    for (reading, cause) in [
        ("99s=12", "after the capture's end"),
        ("1s=1€", "`€`"),
        ("1s= ", "must show something"),
        ("0.5s=888", "more segments"),
    ] {
        let error = panel(&story, &[reading.parse().unwrap()]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    /// Whatever is not marked as a guess is right, and taking the advice ends in the whole wiring.
    #[test]
    fn a_random_wiring_is_found_by_following_the_advice(
        cells in Just(all_cells()).prop_shuffle(),
        shown in proptest::collection::vec("[0-9]\\.?[0-9]\\.?[0-9]\\*?", 90),
        numerals in proptest::sample::select(&[NUMERALS, OTHER_FORMS][..]),
    ) {
        let glass = Glass { cells, numerals };
        let (story, all) = (glass.story(&shown), readings(&shown));
        let mut seen = all[..3].to_vec();
        let found = loop {
            let learnt = panel(&story, &seen).unwrap();
            let found = wires(&learnt, "digits");
            for (slot, cell) in found.iter().enumerate().filter(|wire| wire.1.is_some()) {
                let name = Slot { digit: slot / 8, segment: slot % 8 };
                let is_guess = learnt.text.lines().any(|line| line.contains(&format!("\"{name}\"")) && line.contains("guess"));
                prop_assert!(is_guess || *cell == Some(glass.cells[slot]), "{name} in {seen:?}");
            }
            let Some(next) = learnt.next else { break found };
            seen.push(all[(next.ns() / 1_000_000_000) as usize].clone());
            prop_assert!(seen.len() < 25);
        };
        prop_assert!((0..24).filter(|slot| slot % 8 < 7).all(|slot| found[slot] == Some(glass.cells[slot])), "{seen:?}");
    }
}
