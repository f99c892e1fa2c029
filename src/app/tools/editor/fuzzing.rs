//! What reads a text as it is typed, for `crate::fuzzing`.

use super::highlight::highlight;
use super::indent::{self, Edit};

pub fn type_in(text: &str) {
    assert_eq!(highlight(&egui::Style::default(), text).text, text);
    let place = |thirds: usize| text.floor_char_boundary(text.len() * thirds / 3);
    for edit in [Edit::NewLine, Edit::Deeper, Edit::Shallower, Edit::Closing] {
        for selected in [place(1)..place(1), place(1)..place(2), 0..text.len()] {
            let mut edited = text.to_owned();
            let selected = indent::apply(edit, &mut edited, selected);
            assert!(edited.get(selected).is_some(), "the selection is not in the text");
        }
    }
}
