//! Buzzers on the host's own lines.

use super::*;

fn buzzer(fields: &str) -> Wires {
    chipless(&format!(r#"Buzzer(id: "beep", at: (20, 20), line: "BEEP", {fields})"#))
}

fn toggle(wires: &mut Wires, half_period_ns: u64, periods: u64) -> String {
    for period in 0..periods {
        // An interrupt delays some edges.
        let late_ns = if period % 3 == 2 { 6000 } else { 0 };
        wires.wait(late_ns).set("BEEP", '1').wait(half_period_ns - late_ns).set("BEEP", '0').wait(half_period_ns);
    }
    wires.shows("beep").concat()
}

#[test]
fn its_tone_is_that_of_its_line_and_ends_with_it() {
    let mut wires = buzzer("");
    assert_eq!(toggle(&mut wires, 1_136_364, 100), "440 Hz");
    // A semitone up.
    assert_eq!(toggle(&mut wires, 1_072_593, 100), "466 Hz");
    assert_eq!(toggle(&mut wires, 10_000, 1000), "silent", "50 kHz cannot be heard");
    // 6 µs in 20 ms is 0.6 Hz here.
    assert!(["1999 Hz", "2000 Hz", "2001 Hz"].contains(&toggle(&mut wires, 250_000, 300).as_str()));
    assert_eq!(wires.wait_ms(1).shows("beep"), ["silent"]);
    assert_eq!(wires.wait_ms(100).codes(), NONE);
}

#[test]
fn held_on_it_sounds_only_if_it_has_a_tone_of_its_own() {
    let mut own = buzzer("active: Low, tone: 2300");
    let heard = ['z', '0', '1'].map(|level| own.set("BEEP", level).wait_ms(100).shows("beep").concat());
    assert_eq!(heard, ["silent", "2300 Hz", "silent"]);
    assert_eq!(own.codes(), NONE);

    let mut plain = buzzer("");
    assert_eq!(plain.set("BEEP", '1').wait_ms(100).shows("beep"), ["silent"]);
    assert_eq!(plain.codes(), ["buzzer-held"]);
}

#[test]
fn a_short_rest_is_no_low_note() {
    for rest_level in ['0', '1'] {
        let mut wires = buzzer("");
        assert_eq!(toggle(&mut wires, 2_500_000, 20), "200 Hz");
        wires.set("BEEP", rest_level).wait_ms(35).set("BEEP", '0').wait_ms(1);
        assert_eq!(wires.set("BEEP", '1').wait_ms(2).shows("beep"), ["silent"]);
        wires.set("BEEP", '0').wait_ms(2);
        assert_eq!(toggle(&mut wires, 20_000_000, 5), "25 Hz");
    }
}
