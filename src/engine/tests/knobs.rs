//! Rotary encoders.

use super::*;
use crate::engine::Input;
use crate::wiring::KnobId;

fn knob(fields: &str) -> Wires {
    chipless(&format!(r#"Knob(id: "dial", at: (20, 20), line: ["A", "B"], push: "SW", {fields})"#))
}

/// The levels of A and B, each time that they change, looked at every 50 µs for 200 ms.
fn states(wires: &mut Wires, detents: i32) -> Vec<String> {
    wires.rig.apply(Input::Turn(KnobId(0), detents));
    let mut look = |_| {
        let state = format!("{}{}", wires.get("A"), wires.get("B"));
        wires.wait(50_000);
        state
    };
    let mut states: Vec<String> = (0..4000).map(&mut look).collect();
    states.dedup();
    states
}

#[test]
fn a_detent_is_a_whole_cycle_in_which_a_falls_first_clockwise() {
    let mut wires = knob("");
    assert_eq!(states(&mut wires, 2), ["01", "00", "10", "11", "01", "00", "10", "11"]);
    assert_eq!(states(&mut wires, -1), ["10", "00", "01", "11"]);
    assert_eq!(wires.shows("dial"), ["+1"]);
    assert_eq!([wires.get("SW"), wires.key("dial", true).get("SW")], ['1', '0']);
}

#[test]
fn it_turns_at_20_detents_a_second_and_turns_add_up() {
    let mut wires = knob("");
    wires.rig.apply(Input::Turn(KnobId(0), 30));
    assert_eq!(wires.wait_ms(1000).shows("dial"), ["+20"]);
    wires.rig.apply(Input::Turn(KnobId(0), -25));
    assert_eq!(wires.wait_ms(2000).shows("dial"), ["+5"]);
}

#[test]
fn a_bouncing_contact_chatters_while_the_other_rests() {
    let states = states(&mut knob(r#"bounce: "3ms""#), 1);
    let changed_lines = |pair: &[String]| pair[0].chars().zip(pair[1].chars()).filter(|(a, b)| a != b).count();
    assert!(states.len() > 8 && states.windows(2).all(|pair| changed_lines(pair) == 1), "{states:?}");
    assert_eq!(states.last().unwrap(), "11");
}
