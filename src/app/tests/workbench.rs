//! The window as a whole: its layout, its dialogs, and what it remembers.

use super::*;

#[test]
fn every_control_has_a_name_and_presenting_leaves_only_the_panel() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    let controls =
        [Role::Button, Role::CheckBox, Role::TextInput, Role::MultilineTextInput, Role::Slider, Role::ComboBox];
    for tool in ["Timeline", "Inspector", "Bus log", "Waveform", "Script", "Messages"] {
        window.click(tool);
        for node in window.harness.query_all_by(|node| controls.contains(&node.role())) {
            assert!(node.accesskit_node().label().is_some_and(|label| !label.is_empty()), "{node:?}");
        }
    }
    window.harness.key_press(Key::F11);
    window.harness.run_steps(3);
    assert_eq!(window.harness.query_all_by(|node| controls.contains(&node.role())).count(), 8);
}

#[test]
fn every_tool_can_be_open_at_once_in_a_small_window() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    window.harness.set_size([800.0, 500.0].into());
    window.harness.run_steps(3);
    for tool in &Pane::TOOLS[1..6] {
        window.click(tool.title());
    }
    let screen = egui::Rect::from_min_size(egui::Pos2::ZERO, [800.0, 500.0].into());
    for label in ["Key S8", "Run script", "Address 0x00 bit 0", "Frames", "The lines", "Save…", "Present"] {
        assert!(screen.contains_rect(window.control(label).rect()), "{label}");
    }
}

#[test]
fn a_tool_is_docked_by_dragging_and_stays_there_when_closed_or_reopened() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    window.click("Bus log");
    let is_at_the_left =
        |window: &Window| window.control("Frames").rect().right() < window.control("Key S1").rect().left();
    assert!(!is_at_the_left(&window));
    window.drag(window.control("Bus log tab").rect().center(), egui::pos2(260.0, 200.0));
    assert!(is_at_the_left(&window));
    window.click("Bus log");
    window.click("Inspector");
    drop(window);

    let mut window = Window::open("led-and-key", &folder);
    assert_eq!(window.app().workbench.dock.open_tools(), [Pane::Inspector].into());
    window.click("Bus log");
    assert!(is_at_the_left(&window));
    window.menu("View", "Reset the layout");
    assert!(!is_at_the_left(&window));
}

#[test]
fn damaged_settings_do_no_harm() {
    let folder = folder();
    fs::create_dir(folder.path().join("config")).unwrap();
    for (damage, grid) in [
        (r#"{"grid": true, "side": 7, "editor_width": -1e39, "window_size": [-1, 1e39]}"#, true),
        (r#"{"grid": true, "layout": {"Row": [[0, {"Pane": "Script"}]]}, "last": {"panel": "gone"}}"#, true),
        ("\0{[", false),
    ] {
        fs::write(folder.path().join("config/settings.json"), damage).unwrap();
        let mut window = Window::reopen(&folder);
        window.until_digits("PU5H 1-8");
        assert_eq!((window.app().settings.grid, window.app().workbench.gallery.is_shown), (grid, true));
    }
}

#[test]
fn it_reopens_with_its_size_panel_and_host_and_that_hosts_settings() {
    let folder = folder();
    let capture = folder.path().join("a.vcd");
    record("show(\"digits\", 7); sleep_ms(9);", &capture);
    let mut window = Window::open("qyf-tm1638", &folder);
    window.harness.set_size([900.0, 600.0].into());
    window.send(Message::Open(capture.clone()));
    window.menu("Host", "Host settings…");
    window.click("Starts after set-up");
    window.type_into("Deglitch", "20ns");
    window.press(Modifiers::NONE, Key::Enter);
    fs::write(folder.path().join("mine.ron"), crate::panel::BUILT_IN[0].panel).unwrap();
    window.send(Message::Open(folder.path().join("mine.ron")));
    window.until("the capture on the new panel", |window| window.digits().starts_with('7'));
    drop(window);

    assert_eq!(Settings::load(&folder.path().join("config")).window_size, [900.0, 600.0]);
    let mut window = Window::reopen(&folder);
    window.until("the same", |window| window.digits().starts_with('7'));
    assert_eq!(window.app().host_settings.options.replay.deglitch, Some(Time::from_ns(20)));
    window.click("Thermostat");
    window.menu("Host", "Use the panel's own script");
    assert_eq!(window.app().host_settings.options, Options::default());
    window.click("mine");
    assert_eq!(window.app().scene.panel.source.path, Some(folder.path().join("mine.ron")));
}

#[test]
fn flags_overrule_their_own_settings_for_one_command_and_leave_them_stored() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    let stored = Form { pins: "STB=4".to_owned(), power_on: "zeros".to_owned(), ..Form::default() };
    window.send(Message::UseOptions(Box::new(stored.options().unwrap())));
    drop(window);
    let in_use = |window: Window| Form::of(&window.app().host_settings.options);
    let panel = Panel::open("led-and-key".as_ref()).unwrap();
    let ones = Form { power_on: "ones".to_owned(), ..stored.clone() };
    let flags = Options { power_on: crate::chips::PowerOn::Ones, ..Options::default() };
    let opening = Opening { host: Host::default_for(&panel).unwrap(), panel, flags, is_bare: false, test: None };
    assert_eq!(in_use(Window::start(opening, &folder)), ones);
    assert_eq!(in_use(Window::reopen(&folder)), ones);
    assert_eq!(in_use(Window::open("led-and-key", &folder)), stored);
}

#[test]
fn every_host_setting_comes_back_as_it_was_typed() {
    let text = str::to_owned;
    let form = Form {
        pins: text("STB=4, CLK=A0"),
        board: text("mega"),
        lib: std::env::temp_dir().join("my libraries").display().to_string(),
        define: text("A=1\nB"),
        send: text("a@b é\\x0D\\\\@1500ms\n\\xFF\\c@2s"),
        cpu: text("esp32"),
        mcu_hz: text("8000000"),
        arguments: text(if cfg!(windows) { r#"-v "two words" """# } else { "-v 'two words' ''" }),
        map: text("DIO=Channel 2"),
        deglitch: text("200ns"),
        running: true,
        power_on: text("zeros"),
        ..Form::default()
    };
    let options = form.options().unwrap();
    assert_eq!(options.program.sends[0].bytes, "a@b é\r\\\n".as_bytes());
    assert_eq!(Form::of(&options), form);
    assert!(Form { mcu_hz: text("8"), ..form }.options().unwrap_err().starts_with("Clock: "));
}

#[test]
fn a_programs_arguments_pass_through_the_form_unchanged() {
    let words = [r"C:\My files\", r"\\server\share", "it's $5", "say \"hi\"", "#1", "", r"a\'b", "电 池"];
    let mut options = Options::default();
    options.program.arguments = words.map(Into::into).to_vec();
    assert_eq!(Form::of(&options).options().unwrap().program.arguments, words);
}

#[test]
fn enter_and_escape_each_close_a_dialog() {
    let folder = folder();
    let mut window = Window::open("led-and-key", &folder);
    for (menu, item) in
        [("Help", "How to…"), ("Help", "Shortcuts"), ("Help", "About vpanel"), ("Host", "Host settings…")]
    {
        for key in [Key::Enter, Key::Escape] {
            window.menu(menu, item);
            assert!(window.app().workbench.dialog.is_some(), "{item}");
            window.press(Modifiers::NONE, key);
            assert!(window.app().workbench.dialog.is_none(), "{item}");
        }
    }
}
