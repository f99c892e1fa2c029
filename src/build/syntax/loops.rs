//! Lets time pass in a program's waiting loops, which on this computer would call nothing and so hang.

use super::{Text, depth_change, is_word};

const ENDLESS_HEADS: [&[u8]; 7] = [b"(1)", b"(1U)", b"(true)", b"(True)", b"(TRUE)", b"(HIGH)", b"(;;)"];

fn skip_space(code: &[u8], from: usize) -> usize {
    code.len() - code[from..].trim_ascii_start().len()
}

/// Just past the bracket that closes the one at `open`.
fn bracket_end(code: &[u8], open: usize) -> Option<usize> {
    let mut depth = 0;
    for (at, &byte) in code.iter().enumerate().skip(open) {
        depth += depth_change(byte);
        if depth == 0 {
            return Some(at + 1);
        }
    }
    None
}

/// For the loop whose head opens at `open`: where its body starts, and which call of `vpanel_link.h` it gets.
fn call_for(code: &[u8], keyword: &[u8], open: usize) -> Option<(usize, &'static str)> {
    let head_end = bracket_end(code, open)?;
    let head: Vec<u8> = code[open..head_end].iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let is_endless = ENDLESS_HEADS.contains(&head.as_slice());
    let body = skip_space(code, head_end);
    let is_empty = match code.get(body)? {
        b';' => true,
        b'{' => code[body + 1..].iter().find(|byte| !byte.is_ascii_whitespace() && **byte != b';') == Some(&b'}'),
        _ => return None,
    };
    match (is_empty, is_endless) {
        (true, true) => Some((body, "{vpanel_idle();}")),
        (false, true) => Some((body, "{vpanel_busy();}")),
        // A `for` with a count ends by itself.
        (true, false) if keyword == b"while" => Some((body, "{vpanel_spin();}")),
        _ => None,
    }
}

/// The text with a call in each such loop, if it has any. Every line keeps its number.
pub fn fill(text: &Text) -> Option<Vec<u8>> {
    let code = &text.code;
    let mut filled = Vec::new();
    let mut copied_to = 0;
    let mut at = 0;
    // The `while` that ends a `do` has a semicolon after it, which is no empty body.
    let mut ends_of_do_blocks = Vec::new();
    let mut open_braceless_dos = 0;
    while at < code.len() {
        let start = at;
        at += code[at..].iter().take_while(|&&byte| is_word(byte)).count().max(1);
        let word = &code[start..at];
        if ![&b"do"[..], b"while", b"for"].contains(&word) {
            continue;
        }
        let next = skip_space(code, at);
        match (word, code.get(next)) {
            (b"do", Some(b'{')) => ends_of_do_blocks.extend(bracket_end(code, next).map(|end| skip_space(code, end))),
            (b"do", _) => open_braceless_dos += 1,
            (b"while", _) if ends_of_do_blocks.contains(&start) => {}
            (b"while", _) if open_braceless_dos > 0 => open_braceless_dos -= 1,
            (_, Some(b'(')) => {
                let Some((body, call)) = call_for(code, word, next) else { continue };
                // The call follows a brace, and takes a semicolon's place.
                let kept_to = if code[body] == b'{' { body + 1 } else { body };
                filled.extend(&text.bytes[copied_to..kept_to]);
                filled.extend(call.bytes());
                at = body + 1;
                copied_to = at;
            }
            _ => {}
        }
    }
    if filled.is_empty() {
        return None;
    }
    filled.extend(&text.bytes[copied_to..]);
    Some(filled)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(code: &str) -> Option<String> {
        fill(&Text::new(code.as_bytes())).map(|bytes| String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn fills_every_form_of_a_waiting_loop() {
        for (before, after) in [
            ("if (a) while (1); else b();", "if (a) while (1){vpanel_idle();} else b();"),
            ("for ( ; ; )\n{ /* rest */ }", "for ( ; ; )\n{{vpanel_idle();} /* rest */ }"),
            ("while (!ready(0)) { ; }", "while (!ready(0)) {{vpanel_spin();} ; }"),
            ("while (true) { if (flag) a(); }", "while (true) {{vpanel_busy();} if (flag) a(); }"),
            ("do { while (a); } while (b);", "do { while (a){vpanel_spin();} } while (b);"),
        ] {
            assert_eq!(filled(before).as_deref(), Some(after));
        }
    }

    #[test]
    fn leaves_other_loops_alone() {
        for code in ["do a(); while (1);", "do {} while (1);", "while (1) a();", "for (n = 9; n--;);", "\"while (1);\""]
        {
            assert_eq!(filled(code), None, "{code}");
        }
    }
}
