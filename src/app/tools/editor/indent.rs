//! Indenting as one types. Places are byte offsets.

use std::ops::Range;

const STEP: &str = "    ";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    NewLine,
    Deeper,
    Shallower,
    /// A closing bracket is about to be typed.
    Closing,
}

fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |length| at + length)
}

fn without_step(line: &str) -> &str {
    let spaces = line.len() - line.trim_start_matches(' ').len();
    line.strip_prefix('\t').unwrap_or(&line[spaces.min(STEP.len())..])
}

/// Leaves the cursor after the new text.
pub fn replace(text: &mut String, range: Range<usize>, new: &str) -> Range<usize> {
    let cursor = range.start + new.len();
    text.replace_range(range, new);
    cursor..cursor
}

/// Gives what is selected afterwards.
pub fn apply(edit: Edit, text: &mut String, selected: Range<usize>) -> Range<usize> {
    let start = line_start(text, selected.start);
    let before = text[start..selected.start].to_owned();
    let margin = &before[..before.len() - before.trim_start().len()];
    match edit {
        Edit::NewLine => {
            let is_comment = before.trim_start().starts_with("//");
            let opens_block = before.trim_end().ends_with(['{', '[', '(']) && !is_comment;
            let new_line = format!("\n{margin}");
            if !opens_block {
                return replace(text, selected, &new_line);
            }
            // A closing bracket right after the cursor gets a line of its own.
            if text[selected.end..].starts_with(['}', ']', ')']) {
                text.insert_str(selected.end, &new_line);
            }
            replace(text, selected, &format!("{new_line}{STEP}"))
        }
        Edit::Closing if margin == before && selected.is_empty() => {
            replace(text, start..selected.start, without_step(margin))
        }
        Edit::Closing => selected,
        Edit::Deeper if selected.is_empty() => {
            let past_tab_stop = before.chars().count() % STEP.len();
            replace(text, selected, &STEP[past_tab_stop..])
        }
        Edit::Deeper | Edit::Shallower => shift_lines(edit, text, selected),
    }
}

fn shift_lines(edit: Edit, text: &mut String, selected: Range<usize>) -> Range<usize> {
    // A selection that ends at a line's start leaves that line alone.
    let last = if text[selected.clone()].ends_with('\n') { selected.end - 1 } else { selected.end };
    let lines = line_start(text, selected.start)..line_end(text, last);
    let shift = |line: &str| {
        if edit == Edit::Deeper && !line.is_empty() { format!("{STEP}{line}") } else { without_step(line).to_owned() }
    };
    let shifted = text[lines.clone()].split('\n').map(shift).collect::<Vec<_>>().join("\n");
    text.replace_range(lines.clone(), &shifted);
    if selected.is_empty() {
        let cursor = (selected.start + shifted.len()).saturating_sub(lines.len()).max(lines.start);
        cursor..cursor
    } else {
        lines.start..lines.start + shifted.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_edit_does_what_code_editors_do() {
        // The selection lies between the bars.
        for (edit, before, after) in [
            (Edit::NewLine, "  é();||", "  é();\n  ||"),
            (Edit::NewLine, "  loop {||}", "  loop {\n      ||\n  }"),
            (Edit::NewLine, "// (||", "// (\n||"),
            (Edit::Closing, "{\n        ||", "{\n    ||"),
            (Edit::Closing, "    f(||", "    f(||"),
            (Edit::Deeper, "a||b", "a   ||b"),
            (Edit::Deeper, "a|a\n\nb\n|c", "|    aa\n\n    b|\nc"),
            (Edit::Shallower, "|\ta\n      b|", "|a\n  b|"),
            (Edit::Shallower, "x\n    a||b", "x\na||b"),
        ] {
            let mut text = before.replace('|', "");
            let selected = before.find('|').unwrap()..before.rfind('|').unwrap() - 1;
            let selected = apply(edit, &mut text, selected);
            text.insert(selected.end, '|');
            text.insert(selected.start, '|');
            assert_eq!(text, after);
        }
    }
}
