//! Edit mode, by mouse and keys.

use egui::{PointerButton, Pos2, pos2};

use super::*;
use crate::wiring::ChipId;

const CLOCK: &str = r#"// A clock.
(
    version: 1,
    size: (80, 50),
    chips: [(model: "HTM1638")],
    elements: [
        Digits(id: "digits", at: (15.0, 14), count: 4, step: (13, 0), wire: "GRID{n+1}/SEG{s+1}"), // The time.
        Keys(id: "S{n+1}", at: (20, 40), count: 2, wire: "K1/KS{n+1}"),
        Glass(at: (66, 30), size: (10, 6)),
    ],
)
"#;

impl Window {
    fn designing(folder: &TempDir) -> Window {
        fs::write(folder.path().join("p.ron"), CLOCK).unwrap();
        fs::write(folder.path().join("p.rhai"), "init(); show(\"digits\", 1234);").unwrap();
        let mut window = Window::open(folder.path().join("p.ron"), folder);
        window.click("Design");
        window
    }

    /// Where a point of the panel is on screen.
    pub fn mm(&self, x: f32, y: f32) -> Pos2 {
        self.app().stage.frame.unwrap().to_screen(pos2(x, y))
    }

    pub fn text(&self) -> &str {
        &self.app().files.design.text
    }

    pub fn tap(&mut self, at: Pos2) {
        self.click_at(at, PointerButton::Primary);
    }

    fn pull(&mut self, handle: &str, by_mm: [f32; 2]) {
        let from = self.control(handle).rect().center();
        self.drag(from, from + (self.mm(by_mm[0], by_mm[1]) - self.mm(0.0, 0.0)));
    }

    fn retype(&mut self, field: &str, text: &str) {
        self.control(field).focus();
        self.harness.run_steps(2);
        self.press(Modifiers::COMMAND, Key::A);
        for letter in text.chars() {
            self.type_into(field, &letter.to_string());
        }
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn wire_of(&self, slot: usize) -> String {
        let panel = &self.app().scene.panel;
        panel.elements[0].wires[slot].map_or("-".to_owned(), |output| panel.circuit.output_name(output))
    }
}

#[test]
fn dragging_snaps_changes_one_line_and_is_undone_while_the_panel_runs() {
    let folder = folder();
    let mut window = Window::designing(&folder);
    window.until_digits("1234");
    window.drag(window.mm(15.0, 14.0), window.mm(15.2, 21.3));
    assert_eq!((window.text(), window.digits().as_str()), (CLOCK.replace("(15.0, 14)", "(15.0, 21)").as_str(), "1234"));
    // The keys' middle is 4.5 mm from the first, and comes to rest on the board's.
    window.drag(window.mm(20.0, 40.0), window.mm(35.8, 40.0));
    assert!(window.text().contains("at: (35.5, 40)"), "{}", window.text());
    window.press(Modifiers::NONE, Key::ArrowUp);
    window.press(Modifiers::SHIFT, Key::ArrowLeft);
    assert!(window.text().contains("at: (35.4, 39)"));
    for _ in 0..4 {
        window.press(Modifiers::COMMAND, Key::Z);
    }
    assert_eq!(window.text(), CLOCK);
    window.click("Redo");
    window.press(Modifiers::COMMAND, Key::S);
    assert_eq!(fs::read_to_string(folder.path().join("p.ron")).unwrap(), CLOCK.replace("(15.0, 14)", "(15.0, 21)"));
}

#[test]
fn handles_resize_and_turn_the_selection_and_resize_the_board() {
    let folder = folder();
    let mut window = Window::designing(&folder);
    window.tap(window.mm(66.0, 30.0));
    window.pull("Resize bottom right", [4.1, 1.9]);
    assert!(window.text().contains("Glass(at: (68, 31), size: (14, 8))"), "{}", window.text());
    window.drag(window.control("Turn").rect().center(), window.mm(76.0, 31.3));
    assert!(window.text().contains("Glass(at: (68, 31), size: (14, 8), rotation: 90)"), "{}", window.text());
    window.press(Modifiers::NONE, Key::Escape);
    window.pull("Resize right", [-5.2, 0.0]);
    assert!(window.text().contains("size: (75, 50)"), "{}", window.text());
}

#[test]
fn several_are_selected_aligned_copied_and_deleted() {
    let folder = folder();
    let mut window = Window::designing(&folder);
    window.drag(window.mm(78.0, 24.0), window.mm(5.0, 47.0));
    window.click("Align bottom");
    assert_eq!(window.text(), CLOCK.replace("(66, 30)", "(66, 40)"));
    window.press(Modifiers::COMMAND, Key::D);
    assert!(
        window.text().contains(r#"Keys(id: "S{n + 3}", at: (23, 43), count: 2, wire: "K1/KS{n + 3}")"#),
        "{}",
        window.text()
    );
    assert!(window.says("Warning: the keys `S1` and `S3` overlap"));
    window.press(Modifiers::NONE, Key::Delete);
    assert_eq!(window.text(), CLOCK.replace("(66, 30)", "(66, 40)"));
    window.drag(window.control("Add Lamp").rect().center(), window.mm(70.2, 8.9));
    assert!(window.text().contains(r#"Lamps(id: "lamp", at: (70, 9), wire: "GRID1/SEG9")"#), "{}", window.text());
}

#[test]
fn properties_change_as_they_are_typed_and_say_what_they_refuse() {
    let folder = folder();
    let mut window = Window::designing(&folder);
    window.tap(window.mm(29.0, 40.0));
    window.retype("Label of key 2", "UP");
    window.retype("Name of key 2", "S1");
    assert!(window.says("two keys are named `S1`"));
    window.click("Style");
    window.click("Cap");
    window.tap(window.mm(15.0, 14.0));
    window.retype("Colour in hex", "#20e040");
    window.retype("Height", "12");
    let expected = CLOCK.replace(r#"KS{n+1}")"#, r#"KS{n+1}", label: ["", "UP"], style: Cap)"#);
    assert_eq!(window.text(), expected.replace(r#"{s+1}")"#, r##"{s+1}", color: "#20e040", height: 12)"##));
}

#[test]
fn a_segment_is_wired_either_way_round_and_the_other_digits_follow() {
    let folder = folder();
    let mut window = Window::designing(&folder);
    window.click("Wire tool");
    window.tap(window.segment(0));
    window.click("GRID1/SEG2");
    assert_eq!(
        window.text(),
        CLOCK.replace(r#""GRID{n+1}/SEG{s+1}""#, r#"{"*": "GRID{n+1}/SEG{s+1}", "0.a": "GRID1/SEG2"}"#)
    );
    assert!(window.says("2 in conflict"));
    window.click("Move aside");
    assert_eq!([0, 1].map(|slot| window.wire_of(slot)), ["GRID1/SEG2", "GRID1/SEG1"]);
    window.click("Undo");
    window.click("GRID1/SEG1");
    window.tap(window.segment(1));
    window.click("Pins up");
    assert_eq!([24, 25, 26].map(|slot| window.wire_of(slot)), ["GRID4/SEG2", "GRID4/SEG1", "GRID4/SEG3"]);
    window.until_digits("1234");
    window.tap(window.mm(29.0, 40.0));
    window.click("K3/KS8");
    assert!(window.text().contains(r#"wire: {"*": "K1/KS{n+1}", "1": "K3/KS8"}"#));
}

#[test]
fn stepping_through_the_outputs_lights_each_and_takes_the_answers() {
    let folder = folder();
    let mut window = Window::designing(&folder);
    let middle = window.segment(6);
    let top = window.segment(0);
    window.click("Wire tool");
    window.click("Step through outputs");
    window.until("the first bit alone", |window| window.app().run.board().chip(ChipId::FIRST).ram.known(0) == Some(1));
    window.tap(middle);
    window.click("Nothing lights");
    assert!(window.says("Address 0x00, bit 2: GRID1/SEG3"));
    window.tap(top);
    assert_eq!([0, 1, 2, 6].map(|slot| window.wire_of(slot)), ["GRID1/SEG3", "-", "-", "GRID1/SEG1"]);
    window.until("the fourth bit alone", |window| window.app().run.board().chip(ChipId::FIRST).ram.known(0) == Some(8));
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.says("Address 0x00, bit 2: GRID1/SEG3") && window.wire_of(0) == "-");
    // An answer that changes nothing is taken back by itself.
    window.click("Back");
    window.click("Back");
    window.tap(middle);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.says("Address 0x00, bit 0: GRID1/SEG1"));
    assert_eq!([1, 6].map(|slot| window.wire_of(slot)), ["-", "GRID1/SEG1"]);
    window.click("Step through outputs");
    window.until("the script again", |window| window.digits().ends_with("234"));
}

#[test]
fn the_text_and_the_panel_follow_each_other_and_an_error_is_marked_in_place() {
    let folder = folder();
    let mut window = Window::designing(&folder);
    window.click("Source");
    window.type_into("Panel text", "oops");
    window.until("marked", |window| window.says("Line 12: "));
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.text() == CLOCK && window.app().failures.shown().is_none());
    for _ in 0..3 {
        window.press(Modifiers::NONE, Key::ArrowUp);
    }
    window.press(Modifiers::NONE, Key::End);
    for _ in 0..3 {
        window.press(Modifiers::NONE, Key::ArrowLeft);
    }
    assert_eq!(window.app().designer.selection, [2]);
    window.type_into("Panel text", ".5");
    window.until("taken in", |window| window.app().scene.panel.source.text.contains("(10, 6.5)"));
    drop(window);
    let window = Window::open(folder.path().join("p.ron"), &folder);
    assert!(window.app().scene.panel.source.text.contains("(10, 6.5)") && window.says("edits that are not saved"));
}

#[test]
fn a_panel_that_does_not_open_can_be_mended_in_the_window() {
    let folder = folder();
    let mut window = Window::open("pdc-6x1", &folder);
    let path = folder.path().join("p.ron");
    fs::write(&path, CLOCK.trim_end().trim_end_matches(')')).unwrap();
    window.send(Message::Open(path));
    window.harness.run_steps(3);
    window.click("Mend it here");
    window.type_into("Panel text", ")");
    window
        .until("opened", |window| window.app().scene.panel.keys.len() == 2 && window.app().failures.shown().is_none());
}

#[test]
fn edits_come_back_although_their_file_is_broken_or_gone() {
    for is_gone in [false, true] {
        let folder = folder();
        let mut window = Window::designing(&folder);
        let path = folder.path().join("p.ron");
        window.click("Add Lamp");
        if is_gone { fs::remove_file(&path) } else { fs::write(&path, "(") }.unwrap();
        drop(window);
        let window = Window::reopen(&folder);
        assert!(window.app().scene.panel.element("lamp").is_ok() && window.app().failures.shown().is_none());
    }
}

#[test]
fn digits_are_found_before_their_glass_and_what_is_off_the_board_is_marked() {
    let folder = folder();
    let mut window = Window::designing(&folder);
    window.drag(window.mm(66.0, 30.0), window.mm(15.0, 14.0));
    window.tap(window.mm(15.0, 14.0));
    assert!(window.app().designer.selection == [0] && !window.says("off the board"));
    window.drag(window.mm(15.0, 14.0), window.mm(45.0, 14.0));
    assert!(window.says("Warning: some of it is off the board"));
}
