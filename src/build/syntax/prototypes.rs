//! Turns a sketch into C++, by declaring each function ahead of the code that uses it too early.
//!
//! Every line keeps its file and number, so that the compiler's errors point at the user's own text.

use std::fmt::Write;
use std::ops::Range;

use super::{Directive, Item, Text, depth_change, function_name, line_directive, loops, mentions};
use crate::source::Source;

/// An open `#if`: its line, and those of its branches up to the current one.
type Condition<'a> = Vec<&'a Directive>;

fn conditions_at(text: &Text, at: usize) -> Vec<Condition<'_>> {
    let mut open: Vec<Condition<'_>> = Vec::new();
    for directive in text.directives.iter().take_while(|directive| directive.range.start < at) {
        if directive.opens() {
            open.push(vec![directive]);
        } else if directive.closes() {
            open.pop();
        } else if directive.branches()
            && let Some(condition) = open.last_mut()
        {
            condition.push(directive);
        }
    }
    open
}

/// The lines that go before and after a signature when it is copied to `place`, to keep it under its conditions.
fn guard(text: &Text, signature: Range<usize>, place: usize) -> (String, String) {
    let at_start = conditions_at(text, signature.start);
    let at_end = conditions_at(text, signature.end);
    let at_place = conditions_at(text, place);
    let branch = |conditions: &[Condition<'_>], level: usize| Some(conditions.get(level)?.last()?.range.start);
    let is_shared = |&level: &usize| {
        let own = branch(&at_start, level);
        branch(&at_end, level) == own && branch(&at_place, level) == own
    };
    let shared = (0..at_start.len()).take_while(is_shared).count();
    let opening =
        at_start[shared..].iter().flatten().map(|directive| format!("\n#{} {}", directive.name, directive.rest));
    (opening.collect(), "\n#endif".repeat(at_end.len() - shared))
}

/// The `= value` parts of a parameter list.
fn defaults(code: &[u8], parameters: Range<usize>) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    let mut depth = 0;
    let mut start = None;
    for at in parameters {
        match code[at] {
            b'=' if depth == 1 && start.is_none() => start = Some(at),
            b',' | b')' if depth == 1 => found.extend(start.take().map(|start| start..at)),
            _ => {}
        }
        depth += depth_change(code[at]);
    }
    found
}

/// The items before a function that use it, up to one that declares it.
fn early_users<'a>(text: &Text, earlier: &'a [Item], name: &[u8], start: usize) -> Vec<&'a Item> {
    let mut directives = text.directives.iter().take_while(|directive| directive.range.start < start);
    let is_in_macro = directives.any(|directive| mentions(directive.rest.as_bytes(), name));
    let declares = |item: &Item| {
        let head = &text.code[item.range.clone()];
        let own = head.strip_suffix(b";").and_then(function_name).map(|at| &head[at]);
        own == Some(name) && !head.contains(&b'{')
    };
    let uses = |item: &&Item| {
        // Only a function's body counts, since its own name may be that of an overload.
        let from = item.function.as_ref().map_or(item.range.start, |function| function.body_start);
        mentions(&text.code[from..item.range.end], name) || (is_in_macro && item.function.is_some())
    };
    earlier.iter().take_while(|item| !declares(item)).filter(uses).collect()
}

/// A sketch's tabs as one text, with their waiting loops filled.
struct Joined<'a> {
    tabs: &'a [Source],
    tab_starts: Vec<usize>,
    text: Text,
}

impl<'a> Joined<'a> {
    fn new(tabs: &'a [Source]) -> Joined<'a> {
        let mut joined = String::new();
        let mut tab_starts = Vec::new();
        for tab in tabs {
            tab_starts.push(joined.len());
            let text = Text::new(tab.text.as_bytes());
            joined.push_str(&String::from_utf8_lossy(&loops::fill(&text).unwrap_or(text.bytes)));
            joined.push('\n');
        }
        Joined { tabs, tab_starts, text: Text::new(joined.as_bytes()) }
    }

    /// What makes the compiler take the text after it to be at this place: a `#line`, and spaces up to its column.
    fn position_marker(&self, at: usize) -> String {
        let tab = self.tab_starts.partition_point(|&start| start <= at) - 1;
        let lines: Vec<&[u8]> = self.text.bytes[self.tab_starts[tab]..at].split(|&byte| byte == b'\n').collect();
        let indent = lines.last().map_or(0, |line| line.len());
        format!("\n{}{:indent$}", line_directive(lines.len(), &self.tabs[tab].name), "")
    }

    /// A declaration with this signature, to be put at `place`.
    fn prototype(&self, signature: Range<usize>, place: usize) -> String {
        let (opening, closing) = guard(&self.text, signature.clone(), place);
        let marker = self.position_marker(signature.start);
        let copy = String::from_utf8_lossy(&self.text.bytes[signature]);
        format!("{opening}{marker}{copy}\n;{closing}")
    }
}

/// A place in the joined text that gets a position marker, after a prototype if it has one.
struct Insertion {
    at: usize,
    prototype: String,
}

impl Insertion {
    fn marker_only(at: usize) -> Insertion {
        Insertion { at, prototype: String::new() }
    }
}

pub fn translate(tabs: &[Source]) -> String {
    let joined = Joined::new(tabs);
    let text = &joined.text;
    let items = text.items();
    let mut body = text.bytes.clone();
    let mut insertions: Vec<Insertion> = joined.tab_starts.iter().copied().map(Insertion::marker_only).collect();
    for (index, item) in items.iter().enumerate() {
        let Some(function) = &item.function else { continue };
        let signature = item.range.start..function.body_start;
        let mut users = early_users(text, &items[..index], &text.code[function.name.clone()], signature.start);
        if users.is_empty() {
            continue;
        }
        // Default values may be given only once, so they move to a single prototype.
        for default in defaults(&text.code, function.name.end..signature.end) {
            users.truncate(1);
            for byte in body[default].iter_mut().filter(|byte| **byte != b'\n') {
                *byte = b' ';
            }
        }
        // Otherwise each user gets one, since any of them may be inside an `#if`.
        for user in users {
            let at = user.range.start;
            insertions.push(Insertion { at, prototype: joined.prototype(signature.clone(), at) });
        }
    }
    // A `#line` in a branch that is left out would be lost, and later lines miscounted.
    for directive in text.directives.iter().filter(|directive| directive.branches() || directive.closes()) {
        insertions.push(Insertion::marker_only((directive.range.end + 1).min(body.len())));
    }
    insertions.sort_by_key(|insertion| insertion.at);

    let mut result = "#include <Arduino.h>".to_owned();
    let mut copied_to = 0;
    for Insertion { at, prototype } in insertions {
        let before = String::from_utf8_lossy(&body[copied_to..at]);
        let _ = write!(result, "{before}{prototype}{}", joined.position_marker(at));
        copied_to = at;
    }
    result.push_str(&String::from_utf8_lossy(&body[copied_to..]));
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The translation without its directives and spacing.
    fn translated(sketch: &str) -> String {
        let text = translate(&[Source::new("a.ino", sketch)]);
        text.lines().filter(|line| !line.starts_with('#')).flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn declares_a_function_after_its_types_and_before_its_first_use() {
        let sketch = "void setup() {}\nstruct P { int x; };\nvoid loop() { go(P{1}); }\nint *go(P p) { return 0; }";
        assert_eq!(
            translated(sketch),
            "void setup() {} struct P { int x; }; int *go(P p) ; void loop() { go(P{1}); } int *go(P p) { return 0; }"
        );
    }

    #[test]
    fn moves_default_values_to_the_declaration() {
        assert_eq!(
            translated("void a() { b(); }\nvoid b(int n = f(1, 2)) {}"),
            "void b(int n = f(1, 2)) ; void a() { b(); } void b(int n ) {}"
        );
    }

    #[test]
    fn leaves_alone_what_is_declared_quoted_or_a_method() {
        for sketch in [
            "void b(); void a() { b(); } void b() {}",
            "void a() { p(\"b() {\"); /* b */ } void b() {}",
            "void a() { x.b(); } void X::b() {}",
        ] {
            assert_eq!(translated(sketch), sketch);
        }
    }

    #[test]
    fn declares_a_function_only_where_it_is_defined() {
        let sketch = "void a() { b(1); }\n#ifdef ESP32 // no\nvoid b(Esp e) {}\n#else\nvoid b(int n) {}\n#endif";
        let text = translate(&[Source::new("a.ino", sketch)]);
        let lines: Vec<&str> =
            text.lines().map(str::trim).filter(|line| !line.starts_with("#line") && !line.is_empty()).collect();
        assert_eq!(
            lines[1..11].join("|"),
            "#ifdef ESP32|void b(Esp e)|;|#endif|#ifdef ESP32|#else|void b(int n)|;|#endif|void a() { b(1); }"
        );
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn never_panics_and_names_the_file(pieces in proptest::collection::vec("void |f|g|\\(|\\)|\\{|\\}|;|=|\"|'|R\"|/\\*|\\*/|//|\n|#|\n#if 0\n|\n#else\n|\n#endif\n|while|do |\\\\|é| ", 0..40)) {
            proptest::prop_assert!(translate(&[Source::new("a.ino", &pieces.concat())]).contains("#line 1 \"a.ino\""));
        }
    }
}
