//! How a shim names a setting in a note or a refusal, so that the terminal can show a flag and the window a field.
//!
//! Between two [`MARK`]s stands `NAME`, `NAME to VALUE` with the very value that cures the fault, or `NAME like VALUE`
//! with an example. `VPANEL_HOST_SETTING` in `vpanel_link.h` and `setting` in `link.py` write that.

use crate::notice::{Phrase, Setting};

/// ASCII's unit separator, which no name of a file or a pin is likely to have.
const MARK: char = '\x1f';

pub fn parse(mut text: &str) -> Phrase {
    let mut message = Phrase::default();
    while let Some((before, after)) = text.split_once(MARK) {
        message.push(before);
        if let Some((marked, rest)) = after.split_once(MARK)
            && let Some(setting) = parse_setting(marked)
        {
            message.push(setting);
            text = rest;
        } else {
            // It is the program's own text.
            message.push(MARK);
            text = after;
        }
    }
    message.push(text);
    message
}

fn parse_setting(marked: &str) -> Option<Phrase> {
    let mut words = marked.splitn(3, ' ');
    let setting = match words.next()? {
        "board" => Setting::Board,
        "libraries" => Setting::Libraries,
        "macros" => Setting::Macros,
        "processor" => Setting::Processor,
        "serial-input" => Setting::SerialInput,
        _ => return None,
    };
    match (words.next(), words.next()) {
        (None, _) if setting == Setting::Libraries => Some(setting.placeholder("DIR").into()),
        (None, _) => Some(setting.into()),
        (Some("to"), Some(value)) => Some(setting.to(value).into()),
        (Some("like"), Some(value)) => Some(setting.example(value).into()),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notice::Audience;

    #[test]
    fn a_marked_setting_is_a_flag_in_the_terminal_and_a_field_in_the_window() {
        for (sent, terminal, window) in [
            ("use \x1fprocessor\x1f.", "use --mcu.", "use the host setting Processor."),
            ("use \x1flibraries\x1f", "use --lib DIR", "use the host setting Libraries"),
            ("\x1fboard to uno\x1f shows", "--board uno shows", "the host setting Board: uno shows"),
            ("use \x1fmacros like A=B\x1f", "use --define A=B", "use the host setting Macros: A=B"),
            ("`\x1f`: use \x1fserial-input\x1f", "`\x1f`: use --send", "`\x1f`: use the host setting Serial input"),
            ("no module `--lib`", "no module `--lib`", "no module `--lib`"),
        ] {
            assert_eq!(parse(sent).words(Audience::Terminal), terminal);
            assert_eq!(parse(sent).words(Audience::Window), window);
        }
    }

    #[test]
    fn the_shims_name_only_known_settings_and_no_flags() {
        let marked = regex::Regex::new(r#"(?:VPANEL_HOST_SETTING|\bsetting)\(["']([^"']*)["']\)"#).unwrap();
        let flag = regex::Regex::new(r#"^\s*[^\s/*#].*"[^"]*[ ("]--[a-z]"#).unwrap();
        let mut count = 0;
        for path in glob::glob("assets/hosts/**/*.*").unwrap().map(Result::unwrap) {
            let text = std::fs::read_to_string(&path).unwrap_or_default();
            for line in text.lines() {
                assert!(!flag.is_match(line), "{}: {line}", path.display());
                for found in marked.captures_iter(line) {
                    assert!(parse_setting(&found[1]).is_some(), "{}: {line}", path.display());
                    count += 1;
                }
            }
        }
        assert!(count >= 10, "{count}");
    }
}
