//! From File > New panel to the header.

use super::*;
use crate::wiring::KeyId;

impl Window {
    fn create(&mut self, path: &Path) {
        self.harness.state_mut().saving.chooser.types_paths = true;
        self.click("Create…");
        self.until("asked", |window| window.app().workbench.dialog.is_some());
        self.answer_with(path);
    }

    fn answer_with(&mut self, path: &Path) {
        self.harness.run_steps(3);
        self.press(Modifiers::COMMAND, Key::A);
        self.type_into("Path", &path.to_string_lossy());
        self.press(Modifiers::NONE, Key::Enter);
    }
}

#[test]
fn a_timer_is_made_from_nothing_and_exported() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    let path = |name: &str| folder.path().join(name);
    window.menu("File", "New panel…");
    window.click("HTM1638");
    window.create(&path("timer"));
    for label in ["Add Digits", "Add Glass", "Add Colon", "Add Four keys", "Save"] {
        window.click(label);
    }
    window.type_into("Text to show on the panel", "0130");
    window.until_digits("0130");
    let saved = Arc::new(Panel::open(&path("timer.ron")).unwrap());
    assert_eq!((saved.segments.len(), saved.keys.len(), &saved.warnings), (33, 4, &Vec::new()));
    window.menu("File", "Export");
    window.click("C header…");
    window.answer_with(&path("timer"));
    // The colon has the first free output, SEG9 of GRID1, which is bit 0 of the second byte.
    assert!(fs::read_to_string(path("timer.h")).unwrap().contains("timer_colon = {0, 0x01, 0}"));
}

#[test]
fn a_dropped_table_shows_its_guesses_as_controls() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    let table = folder.path().join("glass.csv");
    fs::write(&table, "PIN,1,2\nCOM1,1F,1A\nCOM2,1G,1B\nCOM3,1E,1C\nCOM4,drop,1D\n").unwrap();
    window.send(Message::Open(table));
    window.until("summed up", |window| window.says("1–2 → SEG0–SEG1"));
    assert!(!window.says("--"));
    window.type_into("First SEG", "99");
    window.until("refused", |window| window.says("error: "));
    window.press(Modifiers::NONE, Key::Backspace);
    window.click("Reverse the commons");
    window.create(&folder.path().join("glass"));
    let panel = &window.app().scene.panel;
    assert_eq!(panel.circuit.output_name(panel.elements[0].wires[0].unwrap()), "SEG10/COM3");
}

#[test]
fn shapes_without_names_become_a_digit_a_lamp_and_a_key_and_the_artwork_stays() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    let path = folder.path().join("face.svg");
    let bars = "M3 2h6v1H3zM9 3h1v6H9zM9 10h1v6H9zM3 16h6v1H3zM2 10h1v6H2zM2 3h1v6H2zM3 9h6v1H3z";
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="20mm" viewBox="0 0 40 20">
        <path d="{bars}"/><circle cx="20" cy="5" r="2"/><circle cx="25" cy="5" r="1"/><rect x="27" y="12" width="8" height="5"/></svg>"#
    );
    fs::write(&path, &svg).unwrap();
    window.send(Message::Open(path.clone()));
    window.harness.run_steps(3);
    window.click("I will pick them");
    window.create(&folder.path().join("mine"));
    window.drag(window.mm(1.0, 1.0), window.mm(12.0, 19.0));
    window.click("Make digits");
    for (x, y) in [(20.0, 5.0), (25.0, 5.0), (5.0, 2.5)] {
        window.tap(window.mm(x, y));
    }
    assert!(window.says("2 shapes picked"), "the digit's are in use");
    window.click("Make a lamp");
    window.tap(window.mm(30.0, 14.0));
    window.click("Make a key");
    window.click("Save");
    let panel = Panel::open(&folder.path().join("mine.ron")).unwrap();
    assert_eq!((panel.segments.len(), panel.keys[KeyId(0)].at.x.round()), (8, 31.0));
    assert!(
        window.text().contains(r#"art: "@20.0,5.0 + @25.0,5.0""#) && window.text().contains(r#""0.g": "@6.0,9.5""#)
    );
    assert!(window.text().contains(r#"artwork: "face.svg""#) && fs::read_to_string(path).unwrap() == svg);
}
