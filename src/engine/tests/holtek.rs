use super::*;
use crate::wiring::ChipId;

#[test]
fn ht1621_takes_the_address_high_bit_first_and_data_d0_first() {
    let mut wires = blank("HT1621");
    wires.frame("101 000110 1000 0011");
    assert_eq!(wires.written(), [(6, 0b0001), (7, 0b1100)]);
    wires.frame("100 0010-1001-0 0000-0001-1 0000-0011-0");
    assert_eq!(wires.dots(), [(6, 0), (7, 2), (7, 3)]);
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn ht1621_shows_two_commons_until_told_otherwise() {
    let mut wires = blank("HT1621");
    assert_eq!(wires.frame("101 000000 1111").commands(&[0x01, 0x03]).dots(), [(0, 0), (0, 1)]);
    assert_eq!(wires.commands(&[0x24]).dots(), [(0, 0), (0, 1), (0, 2)]);
}

#[test]
fn ht1621d_has_the_odd_segs_and_three_commons() {
    let mut wires = full("HT1621D");
    wires.commands(&[0x29, 0x01, 0x03]);
    let expected: Vec<u16> = (0..32).map(|seg| if seg % 2 == 1 { 0b111 } else { 0 }).collect();
    assert_eq!(wires.board().chip(ChipId::FIRST).outputs()[..], expected);
}

#[test]
fn a_read_steps_the_address() {
    let mut wires = Wires::new("HT1621");
    wires.frame("101 011110 1101 0010");
    assert_eq!(wires.select().send("110 011110").receive_on("RD", "DATA", 8), "11010010");
    assert_eq!(wires.deselect().get("DATA"), '1');
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn read_modify_write_steps_only_on_the_write() {
    let mut wires = Wires::new("HT1632C");
    wires.frame("101 0000011 1000 0100").select().send("101 0000011");
    assert_eq!(wires.receive_on("RD", "DATA", 4), "1000");
    assert_eq!(wires.send("1001").receive_on("RD", "DATA", 4), "0100");
    wires.send("0111").deselect();
    assert_eq!(wires.written(), [(3, 0b1001), (4, 0b1110)]);
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn a_word_takes_effect_on_its_last_clock_and_only_the_unfinished_one_is_dropped() {
    let mut wires = Wires::new("HT1621");
    wires.select().send("101 000000 111");
    assert_eq!(wires.written(), []);
    assert_eq!(wires.send("1").written(), [(0, 15)]);
    assert_eq!(wires.send("11").deselect().written(), [(0, 15)]);
    assert!(!wires.commands(&[0x01]).frame("100 0000-0011").board().chip(ChipId::FIRST).core.is_on());
}

#[test]
fn ht1621_does_not_wrap_and_ht1632c_does() {
    assert_eq!(Wires::new("HT1621").frame("101 011111 1000 0100").written(), [(31, 1)]);
    assert_eq!(Wires::new("HT1632C").frame("101 0111111 1000 0100").written(), [(0, 2), (0x3F, 1)]);
    assert_eq!(Wires::new("HT1632C").commands(&[0x24]).frame("101 1011111 1000 0100").written(), [(0, 2), (0x5F, 1)]);
    assert_eq!(Wires::new("HT1632C").frame(&format!("101 1111111 {}", "1111".repeat(200))).written(), []);
}

#[test]
fn sys_dis_switches_the_outputs_off_except_on_an_external_clock() {
    for model in ["HT1621", "HT1632C"] {
        assert!(
            !Wires::new(model).commands(&[0x01, 0x03, 0x00, 0x01]).board().chip(ChipId::FIRST).core.is_on(),
            "{model}"
        );
        let clocked = panel_text(&format!("(model: \"{model}\", clock: External)"), "");
        assert!(
            Wires::new(&clocked).commands(&[0x1C, 0x01, 0x03, 0x00]).board().chip(ChipId::FIRST).core.is_on(),
            "{model}"
        );
    }
}

#[test]
fn a_crystal_runs_only_where_one_is_fitted() {
    assert!(!Wires::new("HT1621").commands(&[0x14, 0x01, 0x03]).board().chip(ChipId::FIRST).core.is_on());
    let mut wires = Wires::new(&panel_text("(model: \"HT1621\", clock: Crystal)", ""));
    assert!(wires.commands(&[0x14, 0x01, 0x03]).board().chip(ChipId::FIRST).core.is_on());
    assert!(!wires.commands(&[0x00]).board().chip(ChipId::FIRST).core.is_on());
}

#[test]
fn the_tone_needs_a_clock_and_tone_on() {
    let mut wires = Wires::new("HT1621");
    let tones = [0x60, 0x09, 0x01, 0x40, 0x08]
        .map(|code| wires.commands(&[code]).board().chip(ChipId::FIRST).core.tone_hz().unwrap());
    assert_eq!(tones, [0, 0, 2000, 4000, 0]);
    assert_eq!(Wires::new("HT1621").commands(&[0x01, 0x09]).board().chip(ChipId::FIRST).core.tone_hz(), Some(4000));
}

#[test]
fn the_time_base_runs_at_its_eight_rates() {
    for (code, hertz) in (0xA0..).zip([1, 2, 4, 8, 16, 32, 64, 128]) {
        let mut wires = Wires::new("HT1621");
        wires.commands(&[0x01, code, 0x06, 0x88, 0x0C]);
        let levels: String = (0..2001).map(|_| wires.wait_ms(1).get("IRQ")).collect();
        assert_eq!(levels.matches("10").count(), 2 * hertz, "F{hertz}");
        assert!(levels.matches('0').count().abs_diff(1000) <= 16, "F{hertz} is square");
    }
}

#[test]
fn the_watchdog_fires_after_its_eight_times_and_holds_irq_low() {
    for (code, timeout_us) in (0xA0..).zip([4_000_000, 2_000_000, 1_000_000, 500_000, 250_000, 125_000, 62_500, 31_250])
    {
        let mut wires = Wires::new("HT1621");
        wires
            .commands(&[0x01, code, 0x07, 0x88])
            .select()
            .send("100 0000-1110")
            .set("WR", '0')
            .wait(7000)
            .set("WR", '1');
        assert_eq!(wires.wait(timeout_us * 1000 - 1).get("IRQ"), '1');
        assert_eq!(wires.wait(1).get("IRQ"), '0');
        assert_eq!(wires.deselect().wait_ms(60_000).commands(&[0x0C]).get("IRQ"), '0', "CLR TIMER leaves the flag");
        assert_eq!(wires.commands(&[0x0F]).get("IRQ"), '1');
        assert_eq!(wires.wait_ms(5000).commands(&[0x80]).get("IRQ"), '1');
    }
}

#[test]
fn power_down_stops_the_watchdog() {
    let mut wires = Wires::new("HT1621");
    assert_eq!(wires.commands(&[0x01, 0xA0, 0x0E, 0x07, 0x88, 0x00]).wait_ms(10_000).get("IRQ"), '1');
    assert_eq!(wires.codes(), NONE);
}

#[test]
fn ht1632c_maps_ram_by_its_com_option() {
    let mut wires = blank("HT1632C");
    wires.frame("101 0000111 0100").commands(&[0x01, 0x03]);
    assert_eq!((wires.dots(), wires.ram(ChipId::FIRST).len()), (vec![(3, 5)], 64));
    wires.commands(&[0x24]);
    assert_eq!((wires.dots(), wires.ram(ChipId::FIRST).len()), (vec![(1, 13)], 96));
}

#[test]
fn the_48_pin_package_has_no_upper_commons() {
    let mut wires = full("HT1632C-48");
    assert!(
        wires
            .commands(&[0x24, 0x01, 0x03])
            .board()
            .chip(ChipId::FIRST)
            .outputs()
            .iter()
            .all(|&commons| commons <= 0xFF)
    );
    assert!(wires.final_codes().contains(&"wrong-drive-mode".to_owned()));
}

#[test]
fn the_wrong_mos_type_is_dark() {
    let mut wires = full("sure-32x8");
    assert_eq!(wires.commands(&[0x28, 0x01, 0x03]).dots().len(), 0);
    assert_eq!(wires.commands(&[0x20]).dots().len(), 256);
}

#[test]
fn a_slave_follows_its_master_and_blinks_in_step() {
    let mut wires = full("cascade-48x16");
    wires.pins[0] = "CS2";
    assert_eq!(wires.commands(&[0x2C, 0x10, 0x01, 0x03, 0x09]).wait_ms(90).dots().len(), 0);
    wires.pins[0] = "CS1";
    wires.commands(&[0x2C, 0x18, 0x01, 0x03, 0x09]);
    let lit = [249, 2, 248, 2].map(|ms| wires.wait_ms(ms).dots().len());
    assert_eq!(lit, [768, 0, 0, 768]);
    assert!(wires.wait_ms(250).board().chip(ChipId(1)).core.is_on(), "still on in the dark half");
    assert!(!wires.commands(&[0x00]).board().chip(ChipId(1)).core.is_on());
}

#[test]
fn the_74hc164_selects_any_number_of_chips() {
    let mut wires = Wires::new("sure-32x16");
    for level in ['0', '1', '0'] {
        wires.set("CS", level).set("CLK", '0').wait(1000).set("CLK", '1').wait(1000);
    }
    wires.send("101 0000000 1010");
    assert_eq!([0, 1, 2, 3].map(|chip| wires.ram(ChipId(chip))[0]), [Some(5), None, Some(5), None]);
}

#[test]
fn ht1632c_data_arrives_200_ns_after_rd_falls() {
    let mut wires = blank("HT1632C");
    wires.select().send("110 0000000").set("DATA", 'z').set("RD", '0');
    assert_eq!([wires.wait(199).get("DATA"), wires.wait(1).get("DATA")], ['1', '0']);
}

#[test]
fn unwritten_ram_is_the_same_garbage_every_time() {
    let dots = || Wires::new("sure-32x8").commands(&[0x01, 0x03]).dots();
    assert!((90..170).contains(&dots().len()));
    assert_eq!(dots(), dots());
}

#[test]
fn two_masters_on_one_osc_line_are_named_if_that_lasts() {
    let codes = |panel: &str, then: &[u8]| {
        let mut wires = Wires::starting(panel, Start { running: true, ..Start::default() });
        wires.pins[0] = "CS2";
        wires.commands(&[0x18]).commands(then).wait_ms(100).final_codes()
    };
    assert_eq!(codes("cascade-48x16", &[]), ["two-masters"]);
    assert_eq!([codes("cascade-48x16", &[0x10]), codes("adafruit-48x16", &[])].concat(), [""; 0]);
}
