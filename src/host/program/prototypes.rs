//! Turns a sketch into C++, by declaring each function ahead of the code that uses it too early.
//!
//! Every line keeps its file and number, so that the compiler's errors point at the user's own text.

use std::fmt::Write;
use std::ops::Range;

use crate::source::Source;

/// A declaration or definition at the top level of a file.
struct Item {
    range: Range<usize>,
    /// For a free function's definition: its name, and the end of its signature.
    function: Option<(Range<usize>, usize)>,
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The text twice, at the same offsets: its code alone, and its preprocessor lines alone.
/// Comments and what is between quotes are blanked.
fn separate(text: &str) -> (Vec<u8>, Vec<u8>) {
    let bytes = text.as_bytes();
    let (mut code, mut directives) = (vec![b' '; bytes.len()], vec![b' '; bytes.len()]);
    let (mut at, mut in_directive, mut line_blank) = (0, false, true);
    let find = |from: usize, end: &[u8]| {
        bytes[from..].windows(end.len()).position(|window| window == end).map_or(bytes.len(), |found| from + found)
    };
    while at < bytes.len() {
        at = match &bytes[at..] {
            [b'/', b'/', ..] => find(at, b"\n"),
            [b'/', b'*', ..] => find(at + 2, b"*/") + 2,
            [b'\\', b'\n', ..] => at + 2,
            [b'R', b'"', ..] if at == 0 || !is_word(bytes[at - 1]) => {
                let closer = [b")", &bytes[at + 2..find(at + 2, b"(")], b"\""].concat();
                find(at, &closer) + closer.len()
            }
            // An apostrophe after a digit only groups digits.
            &[quote @ (b'"' | b'\''), ..] if quote == b'"' || at == 0 || !bytes[at - 1].is_ascii_digit() => {
                let mut end = at + 1;
                while end < bytes.len() && bytes[end] != quote && bytes[end] != b'\n' {
                    end += if bytes[end] == b'\\' { 2 } else { 1 };
                }
                if !in_directive {
                    code[at] = b'"';
                }
                end + usize::from(bytes.get(end) == Some(&quote))
            }
            _ => {
                let byte = bytes[at];
                in_directive = byte != b'\n' && (in_directive || (byte == b'#' && line_blank));
                line_blank = byte == b'\n' || (line_blank && byte.is_ascii_whitespace());
                (if in_directive { &mut directives } else { &mut code })[at] = byte;
                at + 1
            }
        };
    }
    (code, directives)
}

fn items(code: &[u8]) -> Vec<Item> {
    let (mut items, mut start, mut depth, mut function) = (Vec::new(), None, 0usize, None);
    for (at, &byte) in code.iter().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace()) {
        let first = *start.get_or_insert(at);
        match byte {
            b'{' | b'(' => {
                if depth == 0 && byte == b'{' {
                    function = function_name(&code[first..at]).map(|name| (first + name.start..first + name.end, at));
                }
                depth += 1;
            }
            b'}' | b')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        // A class or an initialiser goes on to its semicolon; a function or a namespace does not.
        let is_block = || {
            code[first..].starts_with(b"namespace")
                || code[first..at]
                    .split(|&byte| byte == b'{')
                    .next()
                    .is_some_and(|head| head.contains(&b'(') && !head.contains(&b'='))
        };
        if depth == 0 && (byte == b';' || (byte == b'}' && (function.is_some() || is_block()))) {
            items.push(Item { range: first..at + 1, function: function.take() });
            start = None;
        }
    }
    items
}

/// Where the name is, if this is the signature of a free function.
fn function_name(head: &[u8]) -> Option<Range<usize>> {
    let before = head[..head.iter().position(|&byte| byte == b'(')?].trim_ascii_end();
    let start = before.iter().rposition(|&byte| !is_word(byte))? + 1;
    let kind = before[..start].trim_ascii();
    let is_free = start < before.len()
        && !kind.is_empty()
        && !kind.ends_with(b":")
        && !kind.ends_with(b"~")
        && !kind.contains(&b'=');
    (is_free && head.trim_ascii_end().ends_with(b")") && !before[start..].starts_with(b"__attribute"))
        .then_some(start..before.len())
}

fn mentions(code: &[u8], name: &[u8]) -> bool {
    code.split(|&byte| !is_word(byte)).any(|word| word == name)
}

/// Whether the text defines a function of one of these names.
pub fn defines(text: &str, names: &[&str]) -> bool {
    let code = separate(text).0;
    items(&code)
        .iter()
        .filter_map(|item| item.function.as_ref())
        .any(|(name, _)| names.iter().any(|wanted| wanted.as_bytes() == &code[name.clone()]))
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

pub fn translate(tabs: &[Source]) -> String {
    let text: String = tabs.iter().map(|tab| format!("{}\n", tab.text)).collect();
    let (code, directives) = separate(&text);
    let items = items(&code);
    let mut body = text.clone().into_bytes();
    // What to put in where, and the place that it was copied from.
    let mut insertions: Vec<(usize, usize, String)> = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let Some((name_at, signature_end)) = &item.function else { continue };
        let name = &code[name_at.clone()];
        let in_macro = mentions(&directives[..item.range.start], name);
        let declares = |earlier: &Item| {
            let head = &code[earlier.range.clone()];
            let own = head.strip_suffix(b";").and_then(function_name).map(|at| &head[at]);
            own == Some(name) && !head.contains(&b'{')
        };
        let earlier = items[..index].iter().take_while(|earlier| !declares(earlier));
        let users = earlier.filter(|earlier| {
            // An overload's own name is no use of this one.
            let from = earlier.function.as_ref().map_or(earlier.range.start, |function| function.1);
            mentions(&code[from..earlier.range.end], name) || (in_macro && earlier.function.is_some())
        });
        // Before each of them, since any may be inside an `#if`. Default values may be given only once.
        let defaults = defaults(&code, name_at.end..*signature_end);
        let users: Vec<&Item> = users.take(if defaults.is_empty() { usize::MAX } else { 1 }).collect();
        for user in &users {
            insertions.push((
                user.range.start,
                item.range.start,
                format!("{}\n;", &text[item.range.start..*signature_end]),
            ));
        }
        for default in defaults.into_iter().filter(|_| !users.is_empty()) {
            body[default].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
        }
    }

    let tab_starts: Vec<usize> =
        tabs.iter().scan(0, |next, tab| Some(std::mem::replace(next, *next + tab.text.len() + 1))).collect();
    insertions.extend(tab_starts.iter().map(|&start| (start, start, String::new())));
    insertions.sort();
    let line_directive = |at: usize| {
        let tab = tab_starts.partition_point(|&start| start <= at) - 1;
        let before = &text[tab_starts[tab]..at];
        let name = tabs[tab].name.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r");
        let indent = before.len() - before.rfind('\n').map_or(0, |at| at + 1);
        format!("\n#line {} \"{name}\"\n{:indent$}", before.matches('\n').count() + 1, "")
    };
    let (mut result, mut done) = ("#include <Arduino.h>".to_owned(), 0);
    for (at, from, prototype) in insertions {
        let _ = write!(
            result,
            "{}{}{prototype}{}",
            String::from_utf8_lossy(&body[done..at]),
            line_directive(from),
            line_directive(at)
        );
        done = at;
    }
    result + &*String::from_utf8_lossy(&body[done..])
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

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(2000))]
        #[test]
        fn never_panics_and_names_the_file(pieces in proptest::collection::vec("void |f|g|\\(|\\)|\\{|\\}|;|=|\"|'|R\"|/\\*|\\*/|//|\n|#|\\\\|é| ", 0..40)) {
            proptest::prop_assert!(translate(&[Source::new("a.ino", &pieces.concat())]).contains("#line 1 \"a.ino\""));
        }
    }
}
