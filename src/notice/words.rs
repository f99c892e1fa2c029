//! Several arguments in one text, quoted as the system's users expect.

/// Nothing if a quotation is not closed.
pub fn split_words(text: &str) -> Option<Vec<String>> {
    if cfg!(windows) { split_at_double_quotes(text) } else { shlex::split(text) }
}

/// The text that [`split_words`] takes for this one word.
pub fn typed_word(word: &str) -> String {
    if split_words(word).is_some_and(|words| words == [word]) {
        word.to_owned()
    } else if cfg!(windows) {
        format!("\"{}\"", word.replace('"', "\"\""))
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// Backslashes and apostrophes are parts of paths. Inside quotes, two quotes stand for one.
fn split_at_double_quotes(text: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut is_quoted = false;
    let mut rest = text.chars().peekable();
    while let Some(next) = rest.next() {
        if next.is_ascii_whitespace() && !is_quoted {
            words.extend(word.take());
            continue;
        }
        let word = word.get_or_insert_default();
        if next != '"' || (is_quoted && rest.next_if_eq(&'"').is_some()) {
            word.push(next);
        } else {
            is_quoted = !is_quoted;
        }
    }
    words.extend(word);
    (!is_quoted).then_some(words)
}

#[test]
fn on_windows_only_double_quotes_join_words() {
    let words = split_at_double_quotes(r#"C:\Bob's\f.txt  C:\Al's "C:\a b\" "" --say="a ""b""" #1"#).unwrap();
    assert_eq!(words, [r"C:\Bob's\f.txt", r"C:\Al's", r"C:\a b\", "", r#"--say=a "b""#, "#1"]);
    assert_eq!(split_at_double_quotes(r#"a "b"#), None);
}
