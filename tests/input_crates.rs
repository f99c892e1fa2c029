//! Published crates for keypads and rotary encoders, unchanged. This needs no default feature.

use std::cell::RefCell;
use std::convert::Infallible;
use std::time::Duration;

use embedded_hal::digital::{InputPin, OutputPin};
use embedded_hal_02::digital::v2 as old;
use keypad::{keypad_new, keypad_struct};
use vpanel::{Emulator, Error, Pin};

/// Both keypad crates are written for embedded-hal 0.2.
struct OldPin(RefCell<Pin>);

impl old::InputPin for OldPin {
    type Error = Infallible;

    fn is_high(&self) -> Result<bool, Infallible> {
        self.0.borrow_mut().is_high()
    }

    fn is_low(&self) -> Result<bool, Infallible> {
        self.0.borrow_mut().is_low()
    }
}

impl old::OutputPin for OldPin {
    type Error = Infallible;

    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.get_mut().set_low()
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.get_mut().set_high()
    }
}

struct OldDelay(Emulator);

impl embedded_hal_02::blocking::delay::DelayMs<u16> for OldDelay {
    fn delay_ms(&mut self, ms: u16) {
        self.0.wait(Duration::from_millis(ms.into()));
    }
}

fn rows(panel: &Emulator) -> [OldPin; 4] {
    ["R0", "R1", "R2", "R3"].map(|name| OldPin(panel.pin(name).unwrap().with_pull_up().into()))
}

fn columns(panel: &Emulator) -> [OldPin; 3] {
    ["C0", "C1", "C2"].map(|name| OldPin(panel.open_drain_pin(name).unwrap().into()))
}

fn codes(panel: &Emulator) -> Vec<String> {
    panel.diagnostics().unwrap().into_iter().map(|diagnostic| diagnostic.code).collect()
}

#[test]
fn keypad2_reads_each_key_of_a_telephones_layout() -> Result<(), Error> {
    let panel = Emulator::open("keypad-lock")?;
    let mut keypad = keypad2::Keypad::new(rows(&panel).into(), columns(&panel).into());
    let mut delay = OldDelay(panel.clone());
    assert_eq!(keypad.read_char(&mut delay), ' ');
    for key in "123456789*0#".chars() {
        panel.press(&key.to_string())?;
        assert_eq!(keypad.read_char(&mut delay), key);
        panel.release(&key.to_string())?;
    }
    assert_eq!(panel.diagnostics()?, []);
    Ok(())
}

keypad_struct! {
    struct Matrix<Error = Infallible> {
        rows: (OldPin, OldPin, OldPin, OldPin,),
        columns: (OldPin, OldPin, OldPin,),
    }
}

#[test]
fn keypad_sees_three_corners_as_four() -> Result<(), Error> {
    let panel = Emulator::open("keypad-lock")?;
    let [r0, r1, r2, r3] = rows(&panel);
    let [c0, c1, c2] = columns(&panel);
    #[rustfmt::skip] // The macro needs the last comma.
    let matrix = keypad_new!(Matrix { rows: (r0, r1, r2, r3), columns: (c0, c1, c2), });
    for key in ["1", "3", "7"] {
        panel.press(key)?;
    }
    let down = matrix.decompose().map(|row| row.map(|key| u8::from(old::InputPin::is_low(&key).unwrap())));
    assert_eq!(down, [[1, 0, 1], [0, 0, 0], [1, 0, 1], [0, 0, 0]]);
    assert_eq!(codes(&panel), ["ghost-key"]);
    Ok(())
}

#[test]
fn a_row_floats_only_when_it_is_read_with_no_pull() -> Result<(), Error> {
    let panel = Emulator::open("keypad-lock")?;
    let mut row = panel.pin("R0")?;
    assert_eq!(panel.diagnostics()?, []);
    row.is_low().unwrap();
    assert_eq!(codes(&panel), ["floating-input"]);
    assert_eq!(row.with_pull_down().is_low(), Ok(true));
    Ok(())
}

#[test]
fn rotary_encoder_hal_counts_four_steps_a_detent_through_the_bounce() -> Result<(), Error> {
    use rotary_encoder_hal::{Direction, Rotary};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("knob.ron");
    let knob = r#"Knob(id: "dial", at: (15, 15), line: ["A", "B"], bounce: "2ms")"#;
    std::fs::write(&path, format!("(version: 1, size: (30, 30), chips: [], elements: [{knob}])")).unwrap();
    let panel = Emulator::open(path)?;
    // By its table, clockwise is where its second pin falls first.
    let mut rotary = Rotary::new(panel.pin("B")?, panel.pin("A")?);
    let mut steps_in_a_second = || {
        let step = |_| {
            panel.wait(Duration::from_micros(500));
            match rotary.update().unwrap() {
                Direction::Clockwise => 1,
                Direction::CounterClockwise => -1,
                Direction::None => 0,
            }
        };
        (0..2000).map(step).sum::<i32>()
    };
    assert_eq!(steps_in_a_second(), 0);
    panel.turn("dial", 5)?;
    assert_eq!(steps_in_a_second(), 20);
    panel.turn("dial", -2)?;
    assert_eq!(steps_in_a_second(), -8);
    Ok(())
}

#[test]
fn the_shields_trimmer_and_buzzer_are_on_pins_too() -> Result<(), Error> {
    let panel = Emulator::open("multi-function-shield")?;
    panel.set("pot", 0.3)?;
    assert_eq!(panel.pin("POT")?.read_analog()?, 0.3);
    assert!(panel.set("pot", 3.0).unwrap_err().to_string().contains("from 0 to 1"));
    panel.pin("BUZZER")?.set_low().unwrap();
    assert_eq!(panel.tone_hz("buzzer")?, 2300);
    Ok(())
}
