//! Messages are written for the command line. Here their flags become the window's own controls.

use super::settings::options::LABELS;

/// Phrases that need more than a flag's label.
const PHRASES: [(&str, &str); 10] = [
    ("from the traffic: --pins ", "from the traffic: "),
    ("give --host ", "open "),
    ("--log shows", "The bus log shows"),
    ("with that and --log, you see", "with that, the bus log shows"),
    ("add --running", "tick “Starts after set-up” in Host settings"),
    ("--mcu and --mcu-hz choose", "the host settings Processor and Clock choose"),
    ("--board and --mcu", "the host settings Board and Processor"),
    ("and no --board", "and no Board"),
    ("what follows `--`", "the host setting Arguments"),
    (" DIR", ""),
];

pub fn for_window(text: &str) -> String {
    // A line of the user's own code, as an error quotes it, stays as it is.
    let reword = |line: &str| if line.contains("--") && !line.contains(" | ") { reword(line) } else { line.to_owned() };
    text.split('\n').map(reword).collect::<Vec<_>>().join("\n")
}

fn reword(line: &str) -> String {
    let mut line = PHRASES.iter().fold(line.to_owned(), |line, (phrase, instead)| line.replace(phrase, instead));
    // The flag is repeated for each channel, and they are quoted for a shell.
    if let Some((before, maps)) = line.split_once("--map ") {
        line = format!("{before}--map {}", maps.replace(" --map ", ", ").replace(['\'', '"'], ""));
    }
    for (flag, label) in LABELS {
        let mut from = 0;
        while let Some(at) = line[from..].find(flag).map(|at| from + at) {
            let (before, after) = (&line[..at], &line[at + flag.len()..]);
            let is_word = !before.ends_with(|c: char| c.is_alphanumeric() || c == '/')
                && !after.starts_with(|c: char| c.is_alphanumeric() || c == '-');
            from = at + 1;
            if is_word {
                let article = if before.ends_with(". ") { "The" } else { "the" };
                let colon = if after.strip_prefix(' ').is_some_and(starts_with_value) { ":" } else { "" };
                line = format!("{before}{article} host setting {label}{colon}{after}");
            }
        }
    }
    line
}

fn starts_with_value(text: &str) -> bool {
    let word = text.split(' ').next().unwrap_or_default();
    word.starts_with("uno")
        || word.contains(['=', '/'])
        || word.starts_with(|c: char| c.is_uppercase() || c.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_become_settings_and_quoted_code_stays() {
        for (text, expected) in [
            ("Use --pins STB=4,CLK=6.", "Use the host setting Pins: STB=4,CLK=6."),
            ("add its folder with --lib DIR.", "add its folder with the host setting Libraries."),
            ("  --map 'STB=Channel 2' --map CLK=D1", "  the host setting Channels: STB=Channel 2, CLK=D1"),
            ("It ran. --mcu-hz chooses another", "It ran. The host setting Clock chooses another"),
            ("   12 | x = --map; --pins", "   12 | x = --map; --pins"),
            ("my--lib/--board.h --mapped", "my--lib/--board.h --mapped"),
        ] {
            assert_eq!(for_window(text), expected);
        }
    }

    #[test]
    fn no_message_of_a_host_or_a_chip_keeps_a_flag() {
        let (flag, mut checked) = (regex::Regex::new("[ (]--[a-z]").unwrap(), 0);
        let files = [
            "src/host/*/**/*.rs",
            "src/engine/diagnostic/*.rs",
            "src/capture/**/*.rs",
            "assets/hosts/python/*/**/*.py",
        ];
        for path in files.iter().flat_map(|pattern| glob::glob(pattern).unwrap()).map(Result::unwrap) {
            let text = std::fs::read_to_string(&path).unwrap();
            let is_message = |line: &&str| line.contains('"') && !line.trim().starts_with("//") && flag.is_match(line);
            for line in text.lines().filter(is_message).filter(|_| !path.ends_with("tests.rs")) {
                assert!(!flag.is_match(&for_window(line)), "{}: {}", path.display(), for_window(line));
                checked += 1;
            }
        }
        assert!(checked > 25);
    }
}
