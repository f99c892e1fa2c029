//! An error's text, which may quote a line of source with a caret under its place.

use egui::{Color32, Label, RichText, TextStyle, Ui};

const LEAST_COLUMNS: usize = 10;

/// How many monospaced characters fit into a width.
pub fn columns_in(ui: &Ui, width: f32) -> usize {
    let font = TextStyle::Monospace.resolve(ui.style());
    (width / ui.fonts_mut(|fonts| fonts.glyph_width(&font, '0'))) as usize
}

pub fn show(ui: &mut Ui, text: &str, color: Color32) {
    let text = fold_quotations(text, columns_in(ui, ui.available_width()).saturating_sub(1).max(LEAST_COLUMNS));
    ui.add(Label::new(RichText::new(text).monospace().color(color)).selectable(true).wrap());
}

/// Words may follow the caret, and a gutter may come before it.
fn is_caret_line(line: &str) -> bool {
    line.trim_start_matches([' ', '|', '~']).starts_with('^')
}

/// Cuts a quoted line and its caret's at the same columns, and puts each piece of the one over that of the other.
fn fold_quotations(text: &str, columns: usize) -> String {
    let pieces = |line: &str| -> Vec<String> {
        line.chars().collect::<Vec<char>>().chunks(columns).map(String::from_iter).collect()
    };
    let mut folded: Vec<String> = Vec::new();
    for line in text.split('\n') {
        let Some(quoted) = folded.pop_if(|quoted| is_caret_line(line) && !quoted.is_empty()) else {
            folded.push(line.to_owned());
            continue;
        };
        let mut carets = pieces(line).into_iter();
        for piece in pieces(&quoted) {
            folded.push(piece);
            folded.extend(carets.next().filter(|caret| !caret.trim_matches([' ', '|']).is_empty()));
        }
        folded.extend(carets);
    }
    folded.join("\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_caret_stays_under_its_place_in_a_narrow_pane() {
        let error = "error: no such thing\n2 | int n = 3; thing(n);\n  |            ^~~~~";
        let folded = "error: no such thing\n2 | int n = \n3; thing(n);\n   ^~~~~";
        assert_eq!(super::fold_quotations(error, 12), folded);
        assert_eq!(super::fold_quotations(error, 40), error);
    }
}
