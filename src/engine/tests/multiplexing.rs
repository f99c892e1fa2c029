//! LEDs that the host lights in turn or dims, directly and through 74HC595s. Each expected share is worked out from
//! the waits beside it.

use super::*;
use crate::engine::sight::Sight;

const FIGURES_1234: [u8; 4] = [0x06, 0x5B, 0x4F, 0x66];
const FIGURES_5678: [u8; 4] = [0x6D, 0x7D, 0x07, 0x7F];

fn digits() -> Wires {
    chipless(r#"Digits(id: "digits", at: (15, 14), count: 4, line: "S{s}/D{n}")"#)
}

fn put_segments(wires: &mut Wires, figure: u8) {
    for segment in 0..8 {
        wires.set(&format!("S{segment}"), if figure >> segment & 1 == 1 { '1' } else { '0' });
    }
}

fn refresh(wires: &mut Wires, figures: [u8; 4], turns_us: [u64; 4], times: usize) {
    for digit in (0..4).cycle().take(4 * times) {
        put_segments(wires, figures[digit]);
        wires.set(&format!("D{digit}"), '0').wait(turns_us[digit] * 1000).set(&format!("D{digit}"), '1');
    }
}

fn duties(wires: &Wires) -> Vec<f64> {
    Sight::steady(wires.board()).duties_of(&wires.board().wiring().elements[0])
}

#[test]
fn digits_in_turn_read_as_one_picture_until_the_scan_stops() {
    let mut wires = digits();
    refresh(&mut wires, FIGURES_1234, [2000; 4], 10);
    assert_eq!((wires.shows("digits"), duties(&wires)), (vec!["1234".to_owned()], vec![0.25; 4]));
    assert_eq!(wires.wait_ms(10).shows("digits"), ["1234"]);
    assert_eq!(wires.wait_ms(20).shows("digits"), ["    "]);
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn a_new_number_never_reads_as_a_mix_of_two_figures() {
    for (before, after) in [(FIGURES_1234, FIGURES_5678), (FIGURES_5678, FIGURES_1234), (FIGURES_1234, [0x5B, 0, 0, 0])]
    {
        for first_new in 0..4 {
            let mut wires = digits();
            refresh(&mut wires, before, [1000; 4], 10);
            for turn in 0..20 {
                let digit = turn % 4;
                put_segments(&mut wires, if turn < first_new { before[digit] } else { after[digit] });
                wires.set(&format!("D{digit}"), '0').wait_ms(1).set(&format!("D{digit}"), '1');
                let masks = wires.board().wiring().elements[0].masks(&Sight::steady(wires.board()).lit);
                let is_either = |digit: usize| [before[digit], after[digit]].contains(&(masks[digit] as u8));
                assert!((0..4).all(is_either), "{masks:x?} in turn {turn}");
                assert!(turn < 16 || masks == after.map(u32::from), "{masks:x?} in turn {turn}");
            }
        }
    }
}

#[test]
fn a_digit_with_a_short_turn_is_dim_and_still_reads() {
    let mut wires = digits();
    refresh(&mut wires, FIGURES_1234, [100, 100, 100, 4700], 20);
    assert_eq!((wires.shows("digits"), duties(&wires)), (vec!["1234".to_owned()], vec![0.02, 0.02, 0.02, 0.94]));
    assert_eq!(wires.codes(), ["dim-digit"]);
}

#[test]
fn segments_that_change_too_early_leave_a_faint_copy_of_the_neighbour() {
    let mut wires = digits();
    for digit in (0..4).cycle().take(80) {
        wires.set(&format!("D{digit}"), '0').wait(1_960_000);
        put_segments(&mut wires, FIGURES_1234[(digit + 1) % 4]);
        wires.wait(40_000).set(&format!("D{digit}"), '1');
    }
    assert_eq!(wires.shows("digits"), ["1234"]);
    // The 2's top segment shows on the 1 for 40 µs of 8 ms; the 1's own lower right one is on for 1.96 ms.
    let element = &wires.board().wiring().elements[0];
    let share = |slot: usize| Sight::steady(wires.board()).shines[element.led(slot).unwrap()].share;
    assert_eq!([0, 2, 5].map(share), [0.005, 0.245, 0.0]);
    assert_eq!(wires.codes(), ["ghosting"]);
}

#[test]
fn under_50_hz_it_flickers() {
    for (turn_us, codes) in [(5000, vec![]), (5100, vec!["flicker"]), (30_000, vec!["flicker"]), (200_000, vec![])] {
        let mut wires = digits();
        refresh(&mut wires, FIGURES_1234, [turn_us; 4], 10);
        assert_eq!(wires.codes(), codes, "{turn_us} µs");
    }
}

#[test]
fn a_delay_in_the_loop_flickers_and_a_blink_does_not() {
    for (last_digit, refreshes, codes) in [('0', 1, vec!["flicker"]), ('0', 200, vec!["flicker"]), ('1', 200, vec![])] {
        let mut wires = digits();
        for _ in 0..8 {
            refresh(&mut wires, FIGURES_1234, [500; 4], refreshes);
            wires.set("D3", last_digit).wait_ms(300).set("D3", '1');
        }
        assert_eq!(wires.codes(), codes, "{refreshes} refreshes, with D3 at {last_digit}");
    }
}

#[test]
fn scanning_by_segments_reads_the_same() {
    let mut wires = digits();
    for segment in (0..8).cycle().take(80) {
        for (digit, figure) in FIGURES_1234.into_iter().enumerate() {
            wires.set(&format!("D{digit}"), if figure >> segment & 1 == 1 { '0' } else { '1' });
        }
        wires.set(&format!("S{segment}"), '1').wait_ms(1).set(&format!("S{segment}"), '0');
    }
    assert_eq!((wires.shows("digits"), duties(&wires)), (vec!["1234".to_owned()], vec![0.125; 4]));
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn pulses_within_each_turn_dim_all_digits_alike() {
    let mut wires = digits();
    for digit in (0..4).cycle().take(80) {
        put_segments(&mut wires, FIGURES_1234[digit]);
        for _ in 0..10 {
            wires.set(&format!("D{digit}"), '0').wait(20_000).set(&format!("D{digit}"), '1').wait(80_000);
        }
    }
    assert_eq!((wires.shows("digits"), duties(&wires)), (vec!["1234".to_owned()], vec![0.05; 4]));
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn a_lamp_dims_under_pwm_and_follows_a_blink() {
    let mut wires = chipless(r#"Lamps(id: "lamp", at: (9, 9), line: "L")"#);
    for _ in 0..50 {
        wires.set("L", '1').wait(200_000).set("L", '0').wait(1_800_000);
    }
    assert_eq!((wires.shows("lamp"), duties(&wires)), (vec!["#".to_owned()], vec![0.1]));
    assert_eq!(wires.wait_ms(5).shows("lamp"), ["."]);
    let blink = ['1', '0'].repeat(5).into_iter().map(|level| wires.set("L", level).wait_ms(50).shows("lamp").concat());
    assert_eq!(blink.collect::<String>(), "#.".repeat(5));
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn a_released_line_lights_nothing_and_a_transistor_inverts() {
    let mut wires = chipless(r#"Lamps(id: "lamps", at: (9, 9), line: ["A/B", "B/A", "!A/!B"])"#);
    let shown = [['1', '0'], ['0', '1'], ['1', 'z'], ['z', '0']]
        .map(|[a, b]| wires.set("A", a).set("B", b).wait_ms(500).shows("lamps").concat());
    assert_eq!(shown, ["#..", ".##", "...", "..."]);
}

/// As in the function table of the SN74HC595's datasheet.
#[test]
fn a_74hc595_shifts_latches_clears_and_lets_go() {
    let chips = r#"(model: "74HC595", pins: {"OE": "OE", "SRCLR": "CLR"}), (model: "74HC595", chained_to: "u1")"#;
    let lamps = r#"Lamps(id: "lamps", at: (5, 9), count: 16, line: "u{n/8+1}.Q{n%8}")"#;
    let mut wires = Wires::new(&panel_text(chips, lamps));
    wires.pins = ["", "SRCLK", "SER"];
    let latch = |wires: &mut Wires| wires.set("RCLK", '0').set("RCLK", '1').wait_ms(500).shows("lamps").concat();
    assert_eq!(wires.send("1100 0001 0000 0101").shows("lamps"), ["................"]);
    assert_eq!(latch(&mut wires), "#.#.....#.....##");
    assert_eq!(wires.set("OE", '1').wait_ms(500).shows("lamps"), ["................"]);
    assert_eq!(wires.set("OE", '0').set("CLR", '0').send("1").shows("lamps"), ["#.#.....#.....##"]);
    assert_eq!(latch(wires.set("CLR", '1').send("10")), ".#..............");
}

#[test]
fn a_74hc595_whose_clocks_are_one_line_is_a_pulse_behind() {
    let chip = r#"(model: "74HC595", pins: {"RCLK": "SRCLK"})"#;
    let mut wires = Wires::new(&panel_text(chip, r#"Lamps(id: "lamps", at: (5, 9), count: 3, line: "u1.Q{n}")"#));
    wires.pins = ["", "SRCLK", "SER"];
    assert_eq!(wires.send("100").shows("lamps"), [".#."]);
}

#[test]
fn a_scan_for_common_anodes_on_common_cathodes_is_told_as_that() {
    let mut wires = digits();
    for digit in (0..4).cycle().take(200) {
        put_segments(&mut wires, !FIGURES_1234[digit]);
        wires.set(&format!("D{digit}"), '1').wait_ms(2).set(&format!("D{digit}"), '0');
    }
    assert_eq!(wires.codes(), ["polarity"]);

    let mut by_segment = digits();
    for segment in (0..8).cycle().take(400) {
        for (digit, figure) in FIGURES_1234.into_iter().enumerate() {
            by_segment.set(&format!("D{digit}"), if figure >> segment & 1 == 1 { '1' } else { '0' });
        }
        by_segment.set(&format!("S{segment}"), '0').wait_ms(1).set(&format!("S{segment}"), '1');
    }
    assert!(by_segment.codes().iter().any(|code| code == "polarity"));

    let mut dimmed_together = digits();
    put_segments(&mut dimmed_together, FIGURES_1234[1]);
    for (level, ms) in [('0', 3), ('1', 1)].into_iter().cycle().take(120) {
        (0..4).for_each(|digit| _ = dimmed_together.set(&format!("D{digit}"), level));
        dimmed_together.wait_ms(ms);
    }
    assert_eq!(dimmed_together.codes(), NONE);
}

#[test]
fn a_dark_diagonal_is_no_wrong_polarity_whichever_side_is_scanned() {
    for (scanned, on, off, data) in [("A", '1', '0', "K"), ("K", '0', '1', "A")] {
        let mut wires = chipless(r#"Matrix(id: "m", at: (9, 9), columns: 4, rows: 4, pitch: 3, line: "A{x}/K{y}")"#);
        for turn in (0..4).cycle().take(400) {
            (0..4).for_each(|line| _ = wires.set(&format!("{data}{line}"), if line == turn { on } else { off }));
            wires.set(&format!("{scanned}{turn}"), on).wait_ms(1).set(&format!("{scanned}{turn}"), off);
        }
        assert_eq!(wires.codes(), NONE);
    }
}
