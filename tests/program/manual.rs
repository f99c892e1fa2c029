//! Follows the manual. A code block marked `file=NAME` is written to that file, and in a `console`
//! block each `$ vpanel …` must succeed and print the lines below it.

use crate::desk::*;

/// Splits at spaces, but not between single quotes.
fn words(line: &str) -> Vec<&str> {
    line.split('\'')
        .enumerate()
        .flat_map(|(index, part)| if index % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
        .collect()
}

/// Gives the number of commands that it ran.
fn follow(page: &str) -> usize {
    let desk = Desk::new();
    desk.write("export.csv", std::fs::read(repository("tests/data/captures/formats/saleae-logic1.csv")).unwrap());
    desk.write("appliance.vcd", std::fs::read(repository("tests/data/captures/cases/unknown-glass.vcd")).unwrap());
    let (text, mut commands) = (std::fs::read_to_string(repository(page)).unwrap().replace("\r\n", "\n"), 0);
    for (info, body) in text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()) {
        if let Some((_, name)) = info.split_once("file=") {
            desk.write(name, body);
        }
        for step in format!("\n{body}").split("\n$ vpanel ").skip(1).filter(|_| info == "console") {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let (command, target) =
                command.split_once(" > ").map_or((command, None), |(command, target)| (command, Some(target)));
            let outcome = desk.run(&words(command));
            // Advice is quoted for the system's own shell.
            let shown =
                if cfg!(windows) && shown.contains("--map '") { shown.replace('\'', "\"") } else { shown.to_owned() };
            outcome.says(0, &shown.lines().filter(|line| *line != "…").collect::<Vec<_>>());
            if let Some(target) = target {
                desk.write(target, &outcome.out);
            }
            commands += 1;
        }
    }
    commands
}

#[test]
fn the_examples_in_the_manual_hold() {
    for page in [
        "README.md",
        "docs/panels.md",
        "docs/parts.md",
        "docs/table-to-header.md",
        "docs/scripts.md",
        "docs/max7219.md",
        "docs/captures.md",
        "docs/capture-files.md",
        "docs/command-line.md",
    ] {
        assert!(follow(page) > 0, "{page}");
    }
}
