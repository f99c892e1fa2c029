//! All 256 codes on each family, against the command tables as the datasheets print them.

use super::*;
use crate::chips::{Chip, Clock, Duty};
use crate::time::Time;
use crate::wiring::ChipId;

/// A code's pattern, its name in the log, and what must hold after it.
type Row = (&'static str, &'static str, fn(&Chip, u8) -> bool);

fn check_table(model: &str, before: [&[u8]; 2], table: &[Row]) {
    for (code, before) in (0..=255u8).flat_map(|code| before.map(|before| (code, before))) {
        let bits = format!("{code:08b}");
        let fits = |row: &&Row| {
            row.0
                .chars()
                .filter(|&c| c != '-')
                .zip(bits.chars())
                .all(|(wanted, bit)| !"01".contains(wanted) || wanted == bit)
        };
        let mut wires = Wires::new(model);
        let send = |wires: &mut Wires, code| {
            _ = if model == "HTM1638" { wires.bytes(&[code]) } else { wires.commands(&[code]) };
        };
        before.iter().for_each(|&code| send(&mut wires, code));
        let state = |wires: &Wires| wires.board().to_json(&[])["chips"].clone();
        let state_before = state(&wires);
        send(&mut wires, code);

        let chip = wires.board().chip(ChipId::FIRST);
        let Some((_, name, holds)) = table.iter().find(fits) else {
            assert_eq!(
                (wires.codes(), state(&wires)),
                (vec!["unknown-command".to_owned()], state_before),
                "{model} {code:#04X}"
            );
            continue;
        };
        assert!(holds(chip, code), "{model} {code:#04X} {name}");
        assert!(name.is_empty() || chip.core.command_name(code.into()).starts_with(name), "{model} {code:#04X} {name}");
        assert_eq!(
            wires.codes(),
            if name.starts_with("TEST") { vec!["test-mode"] } else { vec![] },
            "{model} {code:#04X}"
        );
    }
}

fn setting(chip: &Chip, name: &str) -> String {
    chip.core.settings(Time::ZERO).into_iter().find(|row| row.0 == name).unwrap().1
}

fn is_powered_down(chip: &Chip) -> bool {
    chip.core.why_off().contains("powered down")
}

/// The rate that the time base has once it is switched on.
fn time_base(chip: &Chip) -> String {
    let mut chip = chip.clone();
    chip.core.command(0x06, Time::ZERO);
    setting(&chip, "Timer")
}

fn bias(chip: &Chip, code: u8, commons: u8) -> bool {
    (chip.core.mode().commons, chip.core.mode().third_bias) == (commons, code & 1 == 1)
}

#[test]
fn ht1621() {
    check_table(
        "HT1621",
        [&[0x01, 0x07], &[0x01, 0x03, 0x09, 0x60, 0x29, 0xA0, 0x06, 0x88]],
        &[
            ("0000-0000", "SYS DIS", |chip, _| is_powered_down(chip)),
            ("0000-0001", "SYS EN", |chip, _| chip.core.is_running()),
            ("0000-0010", "LCD OFF", |chip, _| !chip.core.is_on()),
            ("0000-0011", "LCD ON", |chip, _| chip.core.is_on()),
            ("0000-0100", "TIMER DIS", |chip, _| !setting(chip, "Timer").starts_with("time base")),
            ("0000-0101", "WDT DIS", |chip, _| !setting(chip, "Timer").starts_with("watchdog")),
            ("0000-0110", "TIMER EN", |chip, _| setting(chip, "Timer").starts_with("time base")),
            ("0000-0111", "WDT EN", |chip, _| setting(chip, "Timer").starts_with("watchdog")),
            ("0000-1000", "TONE OFF", |chip, _| chip.core.tone_hz() == Some(0)),
            ("0000-1001", "TONE ON", |chip, _| chip.core.tone_hz() > Some(0)),
            ("0000-111X", "CLR WDT", |chip, _| chip.core.is_running()),
            ("0000-11XX", "CLR TIMER", |chip, _| chip.core.is_running()),
            ("0001-01XX", "XTAL 32K", |chip, _| chip.core.clock() == Clock::Crystal),
            ("0001-10XX", "RC 256K", |chip, _| chip.core.clock() == Clock::Rc),
            ("0001-11XX", "EXT 256K", |chip, _| chip.core.clock() == Clock::External),
            ("0010-00XX", "BIAS", |chip, code| bias(chip, code, 2)),
            ("0010-01XX", "BIAS", |chip, code| bias(chip, code, 3)),
            ("0010-10XX", "BIAS", |chip, code| bias(chip, code, 4)),
            ("010X-XXXX", "TONE 4K", |chip, _| chip.core.tone_hz() == Some(if chip.core.is_on() { 4000 } else { 0 })),
            ("011X-XXXX", "TONE 2K", |chip, _| chip.core.tone_hz() == Some(if chip.core.is_on() { 2000 } else { 0 })),
            ("100X-0XXX", "IRQ DIS", |chip, _| setting(chip, "IRQ") == "disabled"),
            ("100X-1XXX", "IRQ EN", |chip, _| setting(chip, "IRQ") != "disabled"),
            ("101X-XXXX", "F", |chip, code| {
                time_base(chip) == format!("time base at {} Hz", [1, 2, 4, 8, 16, 32, 64, 128][usize::from(code % 8)])
            }),
            ("1110-0000", "TEST", |chip, _| chip.core.is_running()),
            ("1110-0011", "NORMAL", |chip, _| chip.core.is_running()),
        ],
    );
}

fn commons(chip: &Chip) -> (bool, u8) {
    (chip.core.mode().p_mos, chip.core.mode().commons)
}

#[test]
fn ht1632c() {
    check_table(
        "HT1632C",
        [&[0x01], &[0x01, 0x03, 0x09, 0x2C, 0xA3]],
        &[
            ("0000-0000", "SYS DIS", |chip, _| is_powered_down(chip)),
            ("0000-0001", "SYS EN", |chip, _| chip.core.is_running()),
            ("0000-0010", "LED OFF", |chip, _| !chip.core.is_on()),
            ("0000-0011", "LED ON", |chip, _| chip.core.is_on()),
            ("0000-1000", "BLINK OFF", |chip, _| chip.core.blink().is_none()),
            ("0000-1001", "BLINK ON", |chip, _| chip.core.blink().is_some()),
            ("0001-0XXX", "SLAVE", |chip, _| chip.core.clock() == Clock::Slave),
            ("0001-10XX", "RC MASTER", |chip, _| chip.core.clock() == Clock::Rc),
            ("0001-11XX", "EXT CLK MASTER", |chip, _| chip.core.clock() == Clock::External),
            ("0010-00XX", "COM OPTION", |chip, _| commons(chip) == (false, 8)),
            ("0010-01XX", "COM OPTION", |chip, _| commons(chip) == (false, 16)),
            ("0010-10XX", "COM OPTION", |chip, _| commons(chip) == (true, 8)),
            ("0010-11XX", "COM OPTION", |chip, _| commons(chip) == (true, 16)),
            ("101X-XXXX", "PWM", |chip, code| chip.core.duty() == Some(Duty::sixteenths(code % 16 + 1))),
        ],
    );
}

fn fixed(chip: &Chip) -> bool {
    !chip.core.steps_address()
}

fn duty(chip: &Chip, code: u8) -> bool {
    chip.core.duty() == Some(Duty::sixteenths([1, 2, 4, 10, 11, 12, 13, 14][usize::from(code % 8)]))
}

#[test]
fn htm_family() {
    check_table(
        "HTM1638",
        [&[], &[0x44, 0x8C]],
        &[
            ("01XX-1XX0", "TEST", |_, _| true),
            ("01XX-0000", "DATA write, auto", |chip, _| !fixed(chip)),
            ("01XX-0100", "DATA write, fixed", |chip, _| fixed(chip)),
            ("01XX-0X10", "READ KEYS", |chip, _| chip.pointer() == 0),
            ("10XX-0XXX", "DISPLAY OFF", |chip, code| !chip.core.is_on() && duty(chip, code)),
            ("10XX-1XXX", "DISPLAY ON", |chip, code| chip.core.is_on() && duty(chip, code)),
            ("11XX-XXXX", "", |chip, code| chip.pointer() == code - 0xC0),
        ],
    );
}

#[test]
fn chips_power_up_as_their_sheets_say() {
    let chip = |model| Wires::new(model).board().chip(ChipId::FIRST).clone();
    assert_eq!(
        (is_powered_down(&chip("HT1621")), time_base(&chip("HT1621"))),
        (true, "time base at 128 Hz".to_owned())
    );
    assert_eq!(
        (is_powered_down(&chip("HT1632C")), commons(&chip("HT1632C")), chip("HT1632C").core.duty()),
        (true, (false, 8), Some(Duty::sixteenths(16)))
    );
    assert_eq!(
        (chip("HTM1638").core.is_on(), fixed(&chip("HTM1638")), chip("HTM1638").core.duty()),
        (false, false, Some(Duty::sixteenths(1)))
    );
}
