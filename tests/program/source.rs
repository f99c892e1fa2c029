//! The rules of `ARCHITECTURE.md` that can be read off the source.

use regex::Regex;

struct Line {
    /// Such as `src/host/bus.rs:12`.
    place: String,
    /// The folder or file under `src/`.
    module: String,
    text: String,
}

/// Every line of the library that is neither a comment nor part of a test.
fn lines() -> Vec<Line> {
    let mut lines = Vec::new();
    for path in glob::glob("src/**/*.rs").unwrap().map(Result::unwrap) {
        let name = path.to_str().unwrap().replace('\\', "/");
        if ["tests", "testing", "fuzzing"].iter().any(|word| name.contains(word)) {
            continue;
        }
        let module = name.split(['/', '.']).nth(1).unwrap();
        let source = std::fs::read_to_string(&path).unwrap();
        let before_tests = source.lines().take_while(|line| !["mod tests {", "#[test]"].contains(line));
        for (text, number) in before_tests.zip(1..).filter(|(text, _)| !text.trim_start().starts_with("//")) {
            lines.push(Line { place: format!("{name}:{number}"), module: module.to_owned(), text: text.to_owned() });
        }
    }
    assert!(lines.len() > 10_000, "the source was not found");
    lines
}

fn places_of(pattern: &str) -> Vec<String> {
    let pattern = Regex::new(pattern).unwrap();
    lines().into_iter().filter(|line| pattern.is_match(&line.text)).map(|line| line.place).collect()
}

/// The pattern must be found where it belongs, or the search would prove nothing.
#[track_caller]
fn assert_only_in(pattern: &str, homes: &[&str]) {
    let is_at_home = |place: &String| homes.iter().any(|home| place.starts_with(home));
    let (at_home, astray): (Vec<String>, Vec<String>) = places_of(pattern).into_iter().partition(is_at_home);
    assert!(!at_home.is_empty() && astray.is_empty(), "{pattern} is at {astray:?}");
}

#[test]
fn a_module_uses_only_those_above_it_in_the_table() {
    let architecture = std::fs::read_to_string("ARCHITECTURE.md").unwrap();
    let row = Regex::new(r"(?m)^\| `([a-z]+)(/|\.rs)` \|").unwrap();
    let order: Vec<&str> = row.captures_iter(&architecture).map(|row| row.get(1).unwrap().as_str()).collect();
    let rank = |module: &str| order.iter().position(|known| *known == module).expect(module);
    let import = Regex::new(r"crate::([a-z]+)").unwrap();
    for line in lines().iter().filter(|line| !["lib", "main"].contains(&line.module.as_str())) {
        for used in import.captures_iter(&line.text) {
            assert!(rank(&used[1]) <= rank(&line.module), "{}: {}", line.place, line.text);
        }
    }
}

/// The window would show such a flag as it is, and offer no button.
#[test]
fn a_message_names_a_host_setting_as_data_and_never_as_text() {
    let flags = "pins|board|lib|define|send|cpu|mcu|mcu-hz|map|deglitch|rate|time-unit|threshold|invert|running|power-on|bounce|eeprom|wrap|debug|gdb";
    assert_only_in(&format!(r#"[ ("`]--({flags})\b"#), &["src/notice/", "src/cli/", "src/design/import/options.rs"]);
}

#[test]
fn only_the_framing_the_bus_master_and_recognition_tell_buses_apart() {
    let homes =
        ["src/protocol/", "src/chips/", "src/engine/parts/socket/", "src/host/bus.rs", "src/recognise/buses.rs"];
    assert_only_in(r"\bBus::[A-Z]|\bis_latched\(|\bhas_start_and_stop\b", &homes);
}
