//! Saving and leaving, with the questions that come first.

use super::*;
use crate::app::saving::{export, tasks};

#[test]
fn unsaved_text_survives_a_reload_a_change_of_panel_and_closing() {
    let folder = folder();
    let script = folder.path().join("p.rhai");
    let mut window = Window::with_script("init();", &folder);
    window.click("Script");
    window.type_into("Script text", "/* mine */");
    save_by_rename(&script, "init(); show(\"digits\", 5);");
    window.until_digits("5       ");
    assert!(window.app().files.script.text.contains("/* mine */") && window.app().files.script.is_outdated());

    window.send(Message::Open("pdc-6x1".into()));
    assert!(!window.app().files.script.is_unsaved());
    window.send(Message::Open(folder.path().join("p.ron")));
    window.type_into("Script text", "/* more */");
    let typed = window.app().files.script.text.clone();
    drop(window);

    let mut window = Window::open(folder.path().join("p.ron"), &folder);
    assert!(typed.contains("/* mine */") && typed.contains("/* more */") && window.app().files.script.text == typed);
    window.click("Save");
    assert_ne!(fs::read_to_string(&script).unwrap(), typed, "the file changed after the edits began");
    window.click("Replace");
    assert_eq!(fs::read_to_string(script).unwrap(), typed);
    assert_eq!(fs::read_dir(folder.path().join("config/unsaved")).unwrap().count(), 0);
}

#[test]
fn a_script_that_undo_brings_back_after_revert_is_not_saved_over_the_other_unasked() {
    let folder = folder();
    let theirs = "init(); show(\"digits\", 5);";
    let script = folder.path().join("p.rhai");
    let mut window = Window::with_script("init();", &folder);
    window.click("Script");
    window.type_into("Script text", "/* mine */");
    save_by_rename(&script, theirs);
    window.until_digits("5       ");
    window.click("Revert");
    window.click("Discard the edits");
    window.control("Script text").focus();
    window.harness.run_steps(2);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.app().files.script.text.contains("/* mine */"));
    window.click("Save");
    assert!(window.says("Replace") && fs::read_to_string(&script).unwrap() == theirs);
}

#[test]
fn recorded_keys_repeat_the_run_and_pictures_are_saved() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    for key in ["Key S2", "Key S5", "Key S2"] {
        window.click(key);
    }
    window.until("released", |window| window.digits() == "02001000" && window.app().run.gestures().len() == 3);
    let path = |name: &str| folder.path().join(name);
    for (purpose, name) in
        [(Purpose::Recording, "keys.rhai"), (Purpose::Png, "a.png"), (Purpose::Svg, "a.svg"), (Purpose::Gif, "a.gif")]
    {
        window.send(Message::Chosen(purpose, Target::at(path(name))));
        window.until(name, |_| path(name).exists());
    }
    assert!(
        fs::read(path("a.gif")).unwrap().starts_with(b"GIF89a")
            && fs::read(path("a.png")).unwrap().starts_with(b"\x89PNG")
    );

    let flags = export::gestures_as_flags(&window.app().run.gestures(), Time::ZERO);
    let repeated: Vec<_> =
        flags.split(' ').filter_map(|word| crate::engine::schedule::Gesture::parse_press(word).ok()).collect();
    assert!(repeated.len() == 3 && repeated.iter().all(|press| window.app().run.gestures().contains(press)), "{flags}");
    window.send(Message::Open(path("keys.rhai")));
    window.send(Message::Speed(1000.0));
    window.until_digits("02001000");
}

fn gif_hundredths(path: &Path) -> u16 {
    gif::Decoder::new(fs::File::open(path).unwrap()).unwrap().into_iter().map(|frame| frame.unwrap().delay).sum()
}

#[test]
fn a_typed_name_replaces_a_file_only_by_the_button_that_says_so() {
    let folder = folder();
    let mut window = Window::with_script("init();", &folder);
    let mine = folder.path().join("mine.ron");
    fs::write(&mine, "old").unwrap();
    for replaces in [false, true] {
        window.send(Message::NoDialog(Purpose::PanelCopy));
        window.press(Modifiers::COMMAND, Key::A);
        window.type_into("Path", &folder.path().join("mine").to_string_lossy());
        window.press(Modifiers::NONE, Key::Enter);
        assert!(window.says("Replace this file?") && window.says("mine.ron"));
        if replaces {
            window.click("Replace")
        } else {
            window.press(Modifiers::NONE, Key::Escape)
        }
        assert!(window.app().workbench.dialog.is_none());
        assert_eq!(fs::read_to_string(&mine).unwrap() != "old", replaces);
    }
}

#[test]
fn text_that_cannot_be_kept_says_so_and_holds_the_window_open() {
    let folder = folder();
    fs::write(folder.path().join("config"), "a file, so that not even root can make the folder").unwrap();
    let mut window = Window::open("led-and-key", &folder);
    window.click("Script");
    window.type_into("Script text", "// mine");
    assert!(!window.says("but kept"));
    window.until("told", |window| window.says("cannot be kept"));
    for _ in 0..2 {
        assert!(!window.close() && window.says("The script is not saved"));
        window.press(Modifiers::NONE, Key::Escape);
    }
    window.click("PDC-6X1");
    assert!(window.says("The script is not saved") && window.app().files.script.text.contains("// mine"));
    window.click("Discard the edits");
    assert!(window.app().scene.panel.name == "PDC-6X1" && window.close());
}

#[test]
fn a_slow_export_shows_its_progress_and_closing_waits_for_it() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    let path = folder.path().join("slow.gif");
    let (finish, finished) = crossbeam_channel::bounded::<()>(0);
    let task = tasks::Task::start(path.clone(), move |file, progress| {
        progress(0.25)?;
        let _ = finished.recv();
        file.fill(b"whole")
    });
    window.harness.state_mut().saving.tasks.running.push(task.unwrap());
    window.until("under way", |window| {
        window.says("Saving slow.gif") && window.app().saving.tasks.running[0].percent() == 25
    });
    assert!(!window.close() && window.says("Still saving"));
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.says("then quitting") && !path.exists());
    drop(finish);
    window.until("told to close", |window| window.has_commanded(&egui::ViewportCommand::Close));
    assert!(fs::read(path).unwrap() == b"whole" && window.close());
}

#[test]
fn a_gif_ends_now_and_not_at_the_last_change() {
    let folder = folder();
    let mut window = Window::with_script("init(); show(\"digits\", 1);", &folder);
    let path = folder.path().join("a.gif");
    window.until_ended();
    window.send(Message::Speed(10.0));
    window.until("later", |window| window.app().run.link.history.lock().end > Time::from_ms(6000));
    window.harness.state_mut().settings.picture_width_px = 100;
    window.send(Message::Chosen(Purpose::Gif, Target::at(&path)));
    window.until("saved", |_| path.exists());
    assert_eq!(gif_hundredths(&path), 500);
}

#[test]
fn the_run_is_saved_as_the_vcd_that_the_command_line_writes_and_the_log_as_csv() {
    let script = "init(); for n in 0..300 { read_keys(); sleep_ms(1); } write(\"u1\", 2, [0x3F, 1]);";
    let folder = folder();
    let mut window = Window::with_script(script, &folder);
    let path = |name: &str| folder.path().join(name);
    window.until_ended();
    window.send(Message::Chosen(Purpose::Vcd, Target::at(path("run"))));
    window.send(Message::Chosen(Purpose::Log, Target::at(path("log"))));
    window.until("saved", |_| path("run.vcd").exists() && path("log.csv").exists());
    record(script, &path("direct.vcd"));
    let [saved, direct, log] = ["run.vcd", "direct.vcd", "log.csv"].map(|name| fs::read_to_string(path(name)).unwrap());
    // The window's clock has gone on since the script ended.
    assert!(saved.starts_with(direct.rsplit_once("\n#").unwrap().0) && saved.len() < direct.len() + 20);
    assert!(log.starts_with("time_s,length_ns,chip,repeats,frame,data,fault\n"), "{log}");
    assert!(
        log.contains(",u1,300,READ KEYS (0x42),00 00 00 00 (no key),\n") && log.ends_with(",u1,1,WRITE 0x02,3F 01,\n"),
        "{log}"
    );
}

#[test]
fn a_typed_name_replaces_the_proposed_one_and_stays_when_it_is_refused() {
    let folder = folder();
    let mut window = Window::with_script("init();", &folder);
    window.send(Message::NoDialog(Purpose::Png));
    window.harness.run_steps(3);
    window.type_into("Path", "shots/a");
    window.press(Modifiers::NONE, Key::Enter);
    assert!(window.says("no such folder"));
    fs::create_dir(folder.path().join("shots")).unwrap();
    window.press(Modifiers::NONE, Key::Enter);
    window.until("saved", |_| folder.path().join("shots/a.png").exists());
}
