//! Turns a sketch into C++, by declaring each function ahead of the code that uses it too early.
//!
//! Every line keeps its file and number, so that the compiler's errors point at the user's own text.

use std::fmt::Write;
use std::ops::Range;

use super::loops;
use super::text::{Directive, Item, Text, function_name, line_directive, mentions};
use crate::source::Source;

/// An open `#if`: its line, and those of its branches up to the current one.
type Condition<'a> = Vec<&'a Directive>;

fn conditions_at(text: &Text, at: usize) -> Vec<Condition<'_>> {
    let mut open: Vec<Condition<'_>> = Vec::new();
    for directive in text.directives.iter().take_while(|directive| directive.range.start < at) {
        match open.last_mut() {
            _ if directive.opens() => open.push(vec![directive]),
            Some(condition) if directive.branches() => condition.push(directive),
            Some(_) if directive.closes() => drop(open.pop()),
            _ => {}
        }
    }
    open
}

/// The lines that go before and after a signature when it is copied to `place`, to keep it under its conditions.
fn guard(text: &Text, signature: Range<usize>, place: usize) -> (String, String) {
    let [before, after, there] = [signature.start, signature.end, place].map(|at| conditions_at(text, at));
    let branch = |conditions: &[Condition<'_>], level: usize| Some(conditions.get(level)?.last()?.range.start);
    let is_shared =
        |&level: &usize| [&after, &there].iter().all(|other| branch(other, level) == branch(&before, level));
    let shared = (0..before.len()).take_while(is_shared).count();
    let opening =
        before[shared..].iter().flatten().map(|directive| format!("\n#{} {}", directive.name, directive.rest));
    (opening.collect(), "\n#endif".repeat(after.len() - shared))
}

/// The `= value` parts of a parameter list.
fn defaults(code: &[u8], parameters: Range<usize>) -> Vec<Range<usize>> {
    let (mut found, mut depth, mut start) = (Vec::new(), 0, None);
    for at in parameters {
        match code[at] {
            b'=' if depth == 1 => start = start.or(Some(at)),
            b',' | b')' if depth == 1 => found.extend(start.take().map(|start| start..at)),
            _ => {}
        }
        depth += i32::from(b"({".contains(&code[at])) - i32::from(b")}".contains(&code[at]));
    }
    found
}

/// The items before a function that use it, up to one that declares it.
fn early_users<'a>(text: &Text, earlier: &'a [Item], name: &[u8], start: usize) -> Vec<&'a Item> {
    let directives = text.directives.iter().take_while(|directive| directive.range.start < start);
    let in_macro = directives.into_iter().any(|directive| mentions(directive.rest.as_bytes(), name));
    let declares = |item: &Item| {
        let head = &text.code[item.range.clone()];
        let own = head.strip_suffix(b";").and_then(function_name).map(|at| &head[at]);
        own == Some(name) && !head.contains(&b'{')
    };
    let uses = |item: &&Item| {
        // An overload's own name is no use of this one.
        let from = item.function.as_ref().map_or(item.range.start, |function| function.1);
        mentions(&text.code[from..item.range.end], name) || (in_macro && item.function.is_some())
    };
    earlier.iter().take_while(|item| !declares(item)).filter(uses).collect()
}

pub fn translate(tabs: &[Source]) -> String {
    let filled = |tab: &Source| {
        let text = Text::new(tab.text.as_bytes());
        String::from_utf8_lossy(&loops::fill(&text).unwrap_or(text.bytes)).into_owned() + "\n"
    };
    let texts: Vec<String> = tabs.iter().map(filled).collect();
    let tab_starts: Vec<usize> =
        texts.iter().scan(0, |next, text| Some(std::mem::replace(next, *next + text.len()))).collect();
    let text = Text::new(texts.concat().as_bytes());
    let piece = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let resume_at = |at: usize| {
        let tab = tab_starts.partition_point(|&start| start <= at) - 1;
        let lines: Vec<&[u8]> = text.bytes[tab_starts[tab]..at].split(|&byte| byte == b'\n').collect();
        let indent = lines.last().map_or(0, |line| line.len());
        format!("\n{}{:indent$}", line_directive(lines.len(), &tabs[tab].name), "")
    };

    let (items, mut body) = (text.items(), text.bytes.clone());
    let mut insertions: Vec<(usize, String)> = tab_starts.iter().map(|&start| (start, String::new())).collect();
    for (index, item) in items.iter().enumerate() {
        let Some((name, signature_end)) = item.function.clone() else { continue };
        let signature = item.range.start..signature_end;
        let defaults = defaults(&text.code, name.end..signature_end);
        let mut users = early_users(&text, &items[..index], &text.code[name], signature.start);
        // Before each of them, since any may be inside an `#if`. Default values may be given only once.
        users.truncate(if defaults.is_empty() { usize::MAX } else { 1 });
        for user in &users {
            let (opening, closing) = guard(&text, signature.clone(), user.range.start);
            let (place, copy) = (resume_at(signature.start), piece(&text.bytes[signature.clone()]));
            insertions.push((user.range.start, format!("{opening}{place}{copy}\n;{closing}")));
        }
        for default in defaults.into_iter().filter(|_| !users.is_empty()) {
            body[default].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
        }
    }
    // A `#line` in a branch that is left out would be lost, and later lines miscounted.
    let branch_ends = text.directives.iter().filter(|directive| directive.branches() || directive.closes());
    insertions.extend(branch_ends.map(|directive| ((directive.range.end + 1).min(body.len()), String::new())));
    insertions.sort_by_key(|insertion| insertion.0);

    let (mut result, mut done) = ("#include <Arduino.h>".to_owned(), 0);
    for (at, prototype) in insertions {
        let _ = write!(result, "{}{prototype}{}", piece(&body[done..at]), resume_at(at));
        done = at;
    }
    result + &*piece(&body[done..])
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
