//! The MAX7219 and the MAX7221, at their pins.

use super::diagnostics::at_limit;
use super::*;
use crate::wiring::ChipId;

fn bits(words: &[u16]) -> String {
    words.iter().map(|word| format!("{word:016b}")).collect()
}

impl Wires {
    /// A frame for each word.
    fn words(&mut self, words: &[u16]) -> &mut Wires {
        words.iter().fold(self, |wires, &word| wires.frame(&bits(&[word])))
    }

    fn digits(&mut self, values: [u16; 8]) -> &mut Wires {
        self.words(&[1, 2, 3, 4, 5, 6, 7, 8].map(|register| register << 8 | values[8 - usize::from(register)]))
    }

    fn duty(&self) -> String {
        self.board().chip(ChipId::FIRST).core.duty().unwrap().to_string()
    }
}

fn awake(panel: &str) -> Wires {
    let mut wires = Wires::new(panel);
    wires.digits([0; 8]).words(&[0x0B07, 0x0C01]);
    wires
}

#[test]
fn a_byte_is_the_point_and_then_a_to_g_with_register_1_at_the_right() {
    let mut wires = awake("max7219-8");
    assert_eq!(wires.digits([0x30, 0xED, 0, 0, 0, 0, 0x01, 0x79]).shows("digits"), ["12.    -3"]);
    assert_eq!(wires.final_codes(), NONE);
}

#[test]
fn code_b_has_the_sheets_characters_on_the_digits_that_are_chosen() {
    let mut wires = awake("max7219-8");
    assert_eq!(wires.words(&[0x09FF]).digits([0, 1, 2, 3, 4, 5, 6, 7]).shows("digits"), ["01234567"]);
    assert_eq!(wires.digits([0x78, 0x89, 10, 11, 12, 13, 14, 15]).shows("digits"), ["89.-EHLP "]);
    assert_eq!(wires.words(&[0x0901]).digits([0, 0, 0, 0, 0, 0, 1, 1]).shows("digits"), ["      -1"]);
}

#[test]
fn the_duty_is_in_thirty_seconds_or_in_sixteenths() {
    for (model, duties) in [("MAX7219", ["1/32", "15/32", "31/32"]), ("MAX7221", ["1/16", "8/16", "15/16"])] {
        let mut wires = Wires::new(model);
        assert_eq!([wires.duty(), wires.words(&[0x0AF7]).duty(), wires.words(&[0xFA0F]).duty()], duties);
    }
}

#[test]
fn display_test_overrides_everything_and_changes_nothing() {
    let mut wires = Wires::new("max7219-8");
    assert_eq!((wires.words(&[0x0F01]).shows("digits"), wires.duty()), (vec!["8.".repeat(8)], "31/32".to_owned()));
    assert_eq!((wires.wait_ms(1000).codes(), wires.final_codes()), (vec![], vec!["display-test".to_owned()]));
    assert_eq!(wires.wait_ms(3000).codes(), ["display-test"]);
    assert_eq!((wires.words(&[0x0F00]).shows("digits"), wires.duty()), (vec![" ".repeat(8)], "1/32".to_owned()));
    assert_eq!(wires.final_codes(), NONE);
}

#[test]
fn a_chip_that_is_left_shut_down_or_scanning_one_digit_says_so() {
    let mut wires = Wires::new("max7219-8");
    let dark = wires.digits([0x30; 8]).board().diagnostics(true);
    assert!(dark[0].code == "display-dark" && dark[0].message.contains("register 0x0C"), "{dark:?}");
    assert_eq!(wires.words(&[0x0C01]).shows("digits"), ["       1"]);
    let scan = wires.wait_ms(100).board().diagnostics(false);
    assert!(scan[0].code == "wrong-drive-mode" && scan[0].message.contains("DIG1 dark"), "{scan:?}");
}

#[test]
fn only_the_max7219_shifts_while_its_select_line_is_high() {
    for (model, written) in [("MAX7219", vec![(3, 0x5A)]), ("MAX7221", vec![])] {
        let mut wires = Wires::new(model);
        assert_eq!((wires.send(&bits(&[0x035A])).frame("").written(), wires.codes()), (written, vec![]), "{model}");
    }
    // Another device's traffic before a frame does no harm.
    let mut wires = Wires::new("MAX7219");
    assert_eq!((wires.send("10110").words(&[0x0101]).written(), wires.codes()), (vec![(1, 1)], vec![]));
}

#[test]
fn the_last_sixteen_bits_count_however_many_were_sent() {
    let mut wires = Wires::new("MAX7219");
    assert_eq!(wires.frame("1111 1111 0000 0010 0000 0011").written(), [(2, 3)]);
    assert_eq!(wires.frame("0101 0101").written(), [(2, 3), (3, 0x55)]);
    let severities: Vec<_> = wires.board().diagnostics(false).iter().map(|found| found.to_string()).collect();
    assert!(
        severities[0].starts_with("note[truncated-frame]") && severities[1].starts_with("warning[truncated-frame]")
    );
}

#[test]
fn dout_repeats_din_sixteen_and_a_half_clocks_later() {
    let mut wires = Wires::new("MAX7219");
    wires.select().send("1000 0000 0000 0000");
    let levels = [
        wires.get("DOUT"),
        wires.set("CLK", '0').get("DOUT"),
        wires.send("0").get("DOUT"),
        wires.set("CLK", '0').get("DOUT"),
    ];
    assert_eq!(levels, ['0', '1', '1', '0']);
}

fn chain() -> Wires {
    Wires::starting("fc16-32x8", Start { running: true, ..Start::default() })
}

#[test]
fn the_first_word_ends_in_the_farthest_chip_which_is_at_the_left() {
    let mut wires = chain();
    assert_eq!(wires.frame(&bits(&[0x0180, 0, 0x0340, 0x0801])).dots(), [(0, 0), (17, 2), (31, 7)]);
    assert_eq!(wires.final_codes(), NONE);
}

#[test]
fn a_chain_of_another_length_than_the_host_thinks_is_named() {
    let report = |wires: &Wires| wires.board().diagnostics(false).iter().map(ToString::to_string).collect::<Vec<_>>();
    let mut wires = chain();
    // Each chip gets what the one before it had.
    assert_eq!(wires.words(&[0x0180, 0x0280]).dots(), [(16, 0), (24, 0), (24, 1)]);
    assert!(
        matches!(&report(&wires)[..], [only] if only.starts_with("warning[chain-length] u2: LOAD rose after 1 word, and the chain has 4"))
    );
    let mut wires = chain();
    assert_eq!(wires.frame(&bits(&[0x0101, 0, 0, 0, 0])).dots(), []);
    assert!(matches!(&report(&wires)[..], [only] if only.starts_with("note[chain-length]")));
}

#[test]
fn the_clock_has_the_sheets_limits() {
    at_limit("MAX7219", "clock-too-fast", 50, |wires, ns| {
        _ = wires.select().send("0").set("CLK", '0').wait(ns).set("CLK", '1')
    });
    at_limit("MAX7219", "setup-time", 25, |wires, ns| {
        wires.select().set("CLK", '0').wait(100).set("DIN", '0').wait(ns).set("CLK", '1');
    });
    at_limit("MAX7219", "select-timing", 50, |wires, ns| {
        wires.select().send(&bits(&[0])).set("CLK", '0').wait(100).set("LOAD", '1').wait(ns).set("CLK", '1');
    });
    at_limit("MAX7221", "select-timing", 25, |wires, ns| {
        _ = wires.set("CLK", '0').set("CS", '0').wait(ns).set("CLK", '1')
    });
}

#[test]
fn one_mistake_gets_one_diagnostic() {
    let mut wires = Wires::new("fc16-32x8");
    assert_eq!(wires.words(&[0x0B07, 0x0101]).final_codes(), ["display-dark", "chain-length"]);
    // The digits past the scan limit are wired, so the segment map is not at fault.
    let mut wires = Wires::new("max7219-8");
    assert_eq!(wires.words(&[0x0101, 0x0801, 0x0C01]).final_codes(), ["wrong-drive-mode"]);
}
