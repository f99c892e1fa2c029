//! Just enough reading of C and C++ to find includes, functions and loops. It works on bytes, in any encoding.

use std::ops::Range;
use std::path::Path;

use crate::source::read_bytes;

pub struct Text {
    pub bytes: Vec<u8>,
    /// The same with all but code blanked: comments, preprocessor lines, and what is between quotes.
    pub code: Vec<u8>,
    pub directives: Vec<Directive>,
}

/// A preprocessor line.
pub struct Directive {
    pub range: Range<usize>,
    /// Such as `include`.
    pub name: String,
    /// What follows the name, on one line and without comments.
    pub rest: String,
}

/// A declaration or definition at the top level of a file.
pub struct Item {
    pub range: Range<usize>,
    /// For a free function's definition: its name, and the end of its signature.
    pub function: Option<(Range<usize>, usize)>,
}

pub struct Include {
    pub name: String,
    pub is_quoted: bool,
}

pub fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

pub fn words(code: &[u8]) -> impl Iterator<Item = &[u8]> {
    code.split(|&byte| !is_word(byte)).filter(|word| !word.is_empty())
}

pub fn mentions(code: &[u8], name: &[u8]) -> bool {
    words(code).any(|word| word == name)
}

/// Makes the compiler count lines as in the user's own file.
pub fn line_directive(line: usize, file: &str) -> String {
    let file = file.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace('\r', "\\r");
    format!("#line {line} \"{file}\"\n")
}

/// The end of the comment, literal or spliced line end that starts here, if one does.
fn opaque_end(bytes: &[u8], at: usize) -> Option<usize> {
    let find = |from: usize, end: &[u8]| {
        bytes[from..].windows(end.len()).position(|window| window == end).map_or(bytes.len(), |found| from + found)
    };
    let word_before = || &bytes[bytes[..at].iter().rposition(|&byte| !is_word(byte)).map_or(0, |gap| gap + 1)..at];
    let end = match &bytes[at..] {
        [b'/', b'/', ..] => find(at, b"\n"),
        [b'/', b'*', ..] => find(at + 2, b"*/") + 2,
        [b'\\', b'\n', ..] => at + 2,
        [b'\\', b'\r', b'\n', ..] => at + 3,
        [b'R', b'"', ..] if word_before().is_empty() => {
            let closer = [b")", &bytes[at + 2..find(at + 2, b"(")], b"\""].concat();
            find(at, &closer) + closer.len()
        }
        // An apostrophe in a number only groups digits.
        [b'\'', ..] if word_before().first().is_some_and(u8::is_ascii_digit) => return None,
        &[quote @ (b'"' | b'\''), ..] => {
            let mut end = at + 1;
            while end < bytes.len() && bytes[end] != quote && bytes[end] != b'\n' {
                end += if bytes[end] == b'\\' { 2 } else { 1 };
            }
            end + usize::from(bytes.get(end) == Some(&quote))
        }
        _ => return None,
    };
    Some(end.min(bytes.len()))
}

impl Directive {
    fn read(bytes: &[u8], start: usize) -> Directive {
        let (mut line, mut at) = (Vec::new(), start + 1);
        while at < bytes.len() && bytes[at] != b'\n' {
            let end = opaque_end(bytes, at);
            let is_gap = end.is_some() && matches!(bytes[at], b'/' | b'\\');
            let end = end.unwrap_or(at + 1);
            line.extend(if is_gap { b" " } else { &bytes[at..end] });
            at = end;
        }
        let line = String::from_utf8_lossy(line.trim_ascii());
        let (name, rest) = line.split_at(line.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(line.len()));
        Directive { range: start..at, name: name.to_owned(), rest: rest.trim().to_owned() }
    }

    pub fn opens(&self) -> bool {
        self.name.starts_with("if")
    }

    pub fn branches(&self) -> bool {
        self.name.starts_with("el")
    }

    pub fn closes(&self) -> bool {
        self.name == "endif"
    }
}

impl Text {
    pub fn new(bytes: &[u8]) -> Text {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let (mut code, mut directives) = (vec![b' '; bytes.len()], Vec::new());
        let (mut at, mut line_blank) = (0, true);
        while at < bytes.len() {
            if let Some(end) = opaque_end(bytes, at) {
                code[at] = if matches!(bytes[at], b'/' | b'\\') { b' ' } else { b'"' };
                at = end;
            } else if bytes[at] == b'#' && line_blank {
                let directive = Directive::read(bytes, at);
                at = directive.range.end;
                directives.push(directive);
            } else {
                line_blank = bytes[at] == b'\n' || (line_blank && bytes[at].is_ascii_whitespace());
                code[at] = bytes[at];
                at += 1;
            }
        }
        blank_confusing_branches(&mut code, &directives);
        Text { bytes: bytes.to_vec(), code, directives }
    }

    /// A file that cannot be read is empty here, and the compiler says why.
    pub fn read(path: &Path) -> Text {
        Text::new(&read_bytes(path).unwrap_or_default())
    }

    /// All of them, whatever `#if` they are in.
    pub fn includes(&self) -> impl Iterator<Item = Include> {
        self.directives.iter().filter(|directive| directive.name == "include").filter_map(|directive| {
            let is_quoted = directive.rest.starts_with('"');
            let (name, _) = directive.rest.strip_prefix(['"', '<'])?.split_once(if is_quoted { '"' } else { '>' })?;
            Some(Include { name: name.to_owned(), is_quoted })
        })
    }

    /// The names and values of its `#define`s.
    pub fn macros(&self) -> impl Iterator<Item = (&str, &str)> {
        let definitions = self.directives.iter().filter(|directive| directive.name == "define");
        definitions.map(|directive| directive.rest.split_once([' ', '\t', '(']).unwrap_or((&directive.rest, "")))
    }

    /// Those of its code and of its preprocessor lines.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let in_directives = self.directives.iter().flat_map(|directive| words(directive.rest.as_bytes()));
        words(&self.code).chain(in_directives).map(|word| String::from_utf8_lossy(word).into_owned())
    }

    pub fn items(&self) -> Vec<Item> {
        let code = &self.code;
        let (mut items, mut start, mut depth, mut function, mut is_block) = (Vec::new(), None, 0usize, None, false);
        for (at, &byte) in code.iter().enumerate().filter(|(_, byte)| !byte.is_ascii_whitespace()) {
            let first = *start.get_or_insert(at);
            if depth == 0 && byte == b'{' {
                let head = code[first..at].trim_ascii_end();
                function = function_name(head).map(|name| (first + name.start..first + name.end, at));
                // A class or an initialiser goes on to its semicolon; a function or a namespace does not.
                is_block = function.is_some()
                    || head.starts_with(b"namespace")
                    || head.ends_with(b"\"")
                    || (head.contains(&b'(') && (!head.contains(&b'=') || mentions(head, b"operator")));
            }
            depth = (depth + usize::from(b"{(".contains(&byte))).saturating_sub(usize::from(b"})".contains(&byte)));
            if depth == 0 && (byte == b';' || (byte == b'}' && is_block)) {
                items.push(Item { range: first..at + 1, function: function.take() });
                start = None;
            }
        }
        items
    }

    pub fn defines_function(&self, wanted: &str) -> bool {
        let mut names = self.items().into_iter().filter_map(|item| item.function);
        names.any(|(name, _)| wanted.as_bytes() == &self.code[name])
    }

    /// Whether it seems to define a function, a method or a variable of this name.
    pub fn defines(&self, name: &str) -> bool {
        self.items().into_iter().any(|item| {
            let code = &self.code[item.range];
            let head = code.split(|byte| b"({=".contains(byte)).next().unwrap_or_default();
            let is_prototype = code.get(head.len()) == Some(&b'(') && code.ends_with(b";");
            let is_hidden = ["extern", "static", "typedef"].iter().any(|word| mentions(head, word.as_bytes()));
            mentions(head, name.as_bytes()) && !is_prototype && !is_hidden
        })
    }
}

/// Blanks what is under `#if 0`, and the later branches of an `#if` whose first opens or closes a brace, as where
/// each has a function's head. So the braces that remain pair up.
fn blank_confusing_branches(code: &mut [u8], directives: &[Directive]) {
    // For each open `#if`: its current branch, and whether a branch before was lopsided.
    let mut open: Vec<(&Directive, bool)> = Vec::new();
    for directive in directives {
        if directive.opens() {
            open.push((directive, false));
        } else if let Some((branch, was_lopsided)) = open.pop_if(|_| directive.branches() || directive.closes()) {
            let body = &mut code[branch.range.end..directive.range.start];
            if was_lopsided || branch.rest == "0" {
                body.fill(b' ');
            }
            let count = |brace: u8| body.iter().filter(|&&byte| byte == brace).count();
            open.extend(directive.branches().then(|| (directive, was_lopsided || count(b'{') != count(b'}'))));
        }
    }
}

/// Where the name is, if this is the signature of a free function.
pub fn function_name(head: &[u8]) -> Option<Range<usize>> {
    let before = head[..head.iter().position(|&byte| byte == b'(')?].trim_ascii_end();
    let start = before.iter().rposition(|&byte| !is_word(byte)).map_or(0, |gap| gap + 1);
    let (kind, name) = (before[..start].trim_ascii(), &before[start..]);
    // Without a type it is a macro such as ISR, or old C.
    let is_free = (!kind.is_empty() || name == b"main")
        && !kind.ends_with(b":")
        && !kind.ends_with(b"~")
        && !kind.contains(&b'=');
    let is_named = !name.is_empty() && !name.starts_with(b"__attribute");
    (is_free && is_named && head.trim_ascii_end().ends_with(b")")).then_some(start..before.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_includes_as_they_are_spelt() {
        let text = Text::new(
            b"\xef\xbb\xbf#include<a.h>\r\n // #include <no.h>\n # include \"src\\tm.h\" /* \xb0 */\n#include NAME",
        );
        let found: Vec<_> = text.includes().map(|include| (include.name, include.is_quoted)).collect();
        assert_eq!(found, [("a.h".to_owned(), false), ("src\\tm.h".to_owned(), true)]);
    }

    #[test]
    fn tells_definitions_from_declarations() {
        let text = Text::new(b"extern \"C\" {\n}\nint a, b[2] = {1};\nextern int c;\nvoid d(int e);\nstatic void f() {}\nmain() { g(); }");
        let defined: Vec<&str> =
            ["a", "b", "c", "d", "e", "f", "g", "main"].into_iter().filter(|name| text.defines(name)).collect();
        assert_eq!(defined, ["a", "b", "main"]);
    }

    #[test]
    fn sees_past_a_function_with_two_heads() {
        let text =
            Text::new(b"#if A\nvoid f() {\n#else\nvoid f(int) {\n#endif\n}\n#if 0\nit's {\n#endif\nvoid loop() {}");
        assert!(text.defines_function("loop"));
    }
}
