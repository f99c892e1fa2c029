//! A RON text with the place of each value, and changes to it that leave every other byte as it was.

use std::ops::Range;

use ron2::ast::{Expr, StructBody, StructField, TupleElement};

use crate::error::{Error, Result};
use crate::format::same_name;
use crate::wiring::FittedChip;

#[derive(Clone, Debug, PartialEq)]
pub enum Form {
    /// A number, a truth value or a bare name.
    Word,
    Text(String),
    List,
    Map,
    /// In parentheses, with or without a name in front and names inside.
    Group,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub form: Form,
    /// The word itself, or the name in front of a group.
    pub name: String,
    pub span: Range<usize>,
    pub items: Vec<Item>,
}

#[derive(Clone, Debug)]
pub struct Item {
    pub key: Option<String>,
    pub value: Node,
    /// From its key to the end of its value.
    pub span: Range<usize>,
    comma: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    Key(String),
    Index(usize),
}

/// The way from the panel to one of its values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Path(pub Vec<Step>);

impl Path {
    pub fn elements() -> Path {
        Path::default().key("elements")
    }

    pub fn entry(index: usize) -> Path {
        Path::elements().index(index)
    }

    pub fn chips() -> Path {
        Path::default().key("chips")
    }

    pub fn chip(chip: &FittedChip) -> Path {
        Path::chips().index(chip.entry)
    }

    pub fn key(&self, key: &str) -> Path {
        Path([self.0.clone(), vec![Step::Key(key.to_owned())]].concat())
    }

    pub fn index(&self, index: usize) -> Path {
        Path([self.0.clone(), vec![Step::Index(index)]].concat())
    }

    fn split(&self) -> Option<(Path, &Step)> {
        self.0.split_last().map(|(last, rest)| (Path(rest.to_vec()), last))
    }
}

pub fn gone() -> Error {
    Error::new("that is no longer in the file")
}

/// New text for a stretch of the old.
pub struct Change {
    pub span: Range<usize>,
    pub text: String,
}

impl Change {
    pub fn replace(span: Range<usize>, text: impl Into<String>) -> Change {
        Change { span, text: text.into() }
    }

    pub fn insert(at: usize, text: impl Into<String>) -> Change {
        Change::replace(at..at, text)
    }
}

fn range(span: &ron2::error::Span) -> Range<usize> {
    span.start_offset..span.end_offset
}

impl Item {
    fn end_with_comma(&self) -> usize {
        self.comma.map_or(self.span.end, |comma| comma + 1)
    }

    fn of(key: Option<(String, usize)>, value: &Expr<'_>, comma: Option<ron2::error::Span>, text: &str) -> Item {
        let (key, key_start) = key.unzip();
        let span = key_start.unwrap_or(value.span().start_offset)..value.span().end_offset;
        Item { key, value: Node::of(value, text), span, comma: comma.map(|comma| comma.start_offset) }
    }
}

impl Node {
    fn of(expr: &Expr<'_>, text: &str) -> Node {
        let field = |field: &StructField<'_>| {
            Item::of(Some((field.name.name.to_string(), field.name.span.start_offset)), &field.value, field.comma, text)
        };
        let element = |element: &TupleElement<'_>| Item::of(None, &element.expr, element.comma, text);
        let span = range(expr.span());
        let mut name = String::new();
        let (form, items) = match expr {
            Expr::Option(option) if let Some(inner) = &option.value => return Node::of(&inner.expr, text),
            Expr::String(string) => (Form::Text(string.value.clone()), Vec::new()),
            Expr::Seq(list) => {
                (Form::List, list.items.iter().map(|item| Item::of(None, &item.expr, item.comma, text)).collect())
            }
            Expr::Map(map) => {
                let key = |key: &Expr<'_>| Some((Node::of(key, text).text()?.to_owned(), key.span().start_offset));
                (
                    Form::Map,
                    map.entries
                        .iter()
                        .map(|entry| Item::of(key(&entry.key), &entry.value, entry.comma, text))
                        .collect(),
                )
            }
            Expr::Tuple(tuple) => (Form::Group, tuple.elements.iter().map(element).collect()),
            Expr::AnonStruct(group) => (Form::Group, group.fields.iter().map(field).collect()),
            Expr::Struct(named) if let Some(body) = &named.body => {
                name = named.name.name.to_string();
                match body {
                    StructBody::Tuple(tuple) => (Form::Group, tuple.elements.iter().map(element).collect()),
                    StructBody::Fields(group) => (Form::Group, group.fields.iter().map(field).collect()),
                }
            }
            _ => {
                name = text[span.clone()].to_owned();
                (Form::Word, Vec::new())
            }
        };
        Node { form, name, span, items }
    }

    fn position(&self, step: &Step) -> Option<usize> {
        match step {
            Step::Index(index) => Some(*index).filter(|&index| index < self.items.len()),
            Step::Key(key) => {
                self.items.iter().position(|item| item.key.as_ref().is_some_and(|own| same_name(own, key)))
            }
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Form::Text(text) = &self.form { Some(text) } else { None }
    }

    pub fn number(&self) -> Option<f32> {
        if self.form == Form::Word { ron::from_str(&self.name).ok() } else { None }
    }

    pub fn values(&self) -> impl Iterator<Item = &Node> {
        self.items.iter().map(|item| &item.value)
    }
}

/// As RON writes a string.
pub fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n").replace(char::is_control, " ")
    )
}

/// To a hundredth, and no longer than that needs.
pub fn number(value: f32) -> String {
    // Adding zero turns -0 into 0.
    ((value * 100.0).round() / 100.0 + 0.0).to_string()
}

pub fn pair(x: f32, y: f32) -> String {
    format!("({}, {})", number(x), number(y))
}

#[derive(Clone, Debug)]
pub struct Ron {
    pub text: String,
    root: Node,
}

impl Ron {
    pub fn parse(text: String) -> Result<Ron> {
        let document =
            ron2::ast::parse_document(&text).map_err(|cause| Error::new(format_args!("this is not RON: {cause}")))?;
        let root = Node::of(document.value.as_ref().ok_or_else(|| Error::new("the file is empty"))?, &text);
        Ok(Ron { root, text })
    }

    /// Nothing for a value that is left out, or is `None`.
    pub fn get(&self, path: &Path) -> Option<&Node> {
        let node = path.0.iter().try_fold(&self.root, |node, step| Some(&node.items[node.position(step)?].value))?;
        Some(node).filter(|node| node.name != "None")
    }

    pub fn raw(&self, path: &Path) -> Option<&str> {
        self.get(path).map(|node| &self.text[node.span.clone()])
    }

    pub fn number(&self, path: &Path) -> Option<f32> {
        self.get(path)?.number()
    }

    pub fn length(&self, path: &Path) -> usize {
        self.get(path).map_or(0, |node| node.items.len())
    }

    fn container(&self, path: &Path) -> Result<Node> {
        self.get(path)
            .filter(|node| matches!(node.form, Form::List | Form::Map | Form::Group))
            .cloned()
            .ok_or_else(gone)
    }

    /// The changes come in the order of the text.
    pub fn splice(&mut self, changes: Vec<Change>) -> Result<()> {
        let mut text = self.text.clone();
        for change in changes.into_iter().rev() {
            text.replace_range(change.span, &change.text);
        }
        *self = Ron::parse(text)?;
        Ok(())
    }

    /// Replaces a value, or adds it as the last of its kind.
    pub fn set(&mut self, path: &Path, value: &str) -> Result<()> {
        let Some((parent, step)) = path.split() else { return Ok(()) };
        let node = self.container(&parent)?;
        match (node.position(step), step) {
            (Some(index), _) => self.splice(vec![Change::replace(node.items[index].value.span.clone(), value)]),
            (None, Step::Index(_)) => self.insert(&parent, node.items.len(), value),
            (None, Step::Key(key)) => {
                let key = if node.form == Form::Map { quoted(key) } else { key.clone() };
                // A panel's own fields belong above its long lists.
                let is_panel = node.position(&Step::Key("chips".to_owned())).is_some();
                self.insert(&parent, if is_panel { 1 } else { node.items.len() }, &format!("{key}: {value}"))
            }
        }
    }

    /// The same, but the parts of the old value that are the same keep their spelling and their comments.
    pub fn merge(&mut self, path: &Path, value: &str) -> Result<()> {
        let new = Ron::parse(value.to_owned())?;
        let Some(old) = self.get(path).filter(|old| old.form == new.root.form) else { return self.set(path, value) };
        let is_plain = |node: &Node| !node.items.is_empty() && node.items.iter().all(|item| item.key.is_none());
        if is_plain(old)
            && is_plain(&new.root)
            && (&old.name, old.items.len()) == (&new.root.name, new.root.items.len())
        {
            let mut items = new.root.values().enumerate();
            return items.try_for_each(|(index, item)| self.merge(&path.index(index), &value[item.span.clone()]));
        }
        let is_same = old.text().is_some() || (old.number().is_some() && old.number() == new.root.number());
        if is_same { Ok(()) } else { self.set(path, value) }
    }

    /// A number keeps its spelling unless it changes.
    pub fn set_number(&mut self, path: &Path, value: f32) -> Result<()> {
        if self.number(path).is_some_and(|old| (old - value).abs() < 1e-4) {
            Ok(())
        } else {
            self.set(path, &number(value))
        }
    }

    pub fn set_pair(&mut self, path: &Path, [x, y]: [f32; 2]) -> Result<()> {
        if self.length(path) != 2 {
            return self.set(path, &pair(x, y));
        }
        self.set_number(&path.index(0), x)?;
        self.set_number(&path.index(1), y)
    }

    fn line_around(&self, at: usize) -> Range<usize> {
        let start = self.text[..at].rfind('\n').map_or(0, |end| end + 1);
        let end = self.text[at..].find('\n').map_or(self.text.len(), |length| at + length);
        start..end
    }

    /// The blanks before a place, if there is nothing else before it on its line.
    fn margin(&self, at: usize) -> Option<&str> {
        Some(&self.text[self.line_around(at).start..at]).filter(|margin| margin.trim().is_empty())
    }

    /// Puts an item in at an index, on a line of its own where its neighbours have theirs.
    pub fn insert(&mut self, parent: &Path, index: usize, item: &str) -> Result<()> {
        let node = self.container(parent)?;
        let close = node.span.end - 1;
        let before = index.checked_sub(1).and_then(|before| node.items.get(before));
        let changes = match (before, node.items.first()) {
            (Some(before), _) => self.changes_to_follow(before, close, item),
            (None, Some(first)) => {
                let gap = self.margin(first.span.start).map_or(" ".to_owned(), |margin| format!("\n{margin}"));
                vec![Change::insert(first.span.start, format!("{item},{gap}"))]
            }
            (None, None) => match self.margin(close) {
                Some(margin) => vec![Change::insert(close, format!("    {item},\n{margin}"))],
                None => vec![Change::insert(close, item)],
            },
        };
        self.splice(changes)
    }

    /// What puts an item after `before`, in a list whose bracket closes at `close`.
    fn changes_to_follow(&self, before: &Item, close: usize, item: &str) -> Vec<Change> {
        let end = before.end_with_comma();
        let line_end = self.line_around(end).end;
        let rest = self.text[end..line_end].trim();
        let ends_its_line = self.margin(close).is_some() && (rest.is_empty() || rest.starts_with("//"));
        let mut changes = Vec::new();
        if before.comma.is_none() {
            changes.push(Change::insert(end, ","));
        }
        changes.push(match self.margin(before.span.start) {
            Some(margin) if ends_its_line => Change::insert(line_end, format!("\n{margin}{item},")),
            _ if before.comma.is_some() => Change::insert(end, format!(" {item},")),
            _ => Change::insert(end, format!(" {item}")),
        });
        changes
    }

    /// Its line goes too if nothing else is on it. Comments stay.
    pub fn remove(&mut self, path: &Path) -> Result<()> {
        let Some((parent, step)) = path.split() else { return Ok(()) };
        let Some(node) = self.get(&parent) else { return Ok(()) };
        let Some(index) = node.position(step) else { return Ok(()) };
        let item = &node.items[index];
        let (start, end) = (item.span.start, item.end_with_comma());
        // What lies between a value and its comma is blanks or comments.
        let comments = item.comma.map_or("", |comma| &self.text[item.span.end..comma]);
        if !comments.trim().is_empty() {
            return self.splice(vec![Change::replace(start..end, comments)]);
        }
        let line_end = self.line_around(end).end;
        let rest = &self.text[end..line_end];
        let comma_before = index.checked_sub(1).and_then(|before| node.items[before].comma);
        let removed = match (self.margin(start), comma_before) {
            (Some(margin), _) if rest.trim().is_empty() && line_end < self.text.len() => {
                start - margin.len()..line_end + 1
            }
            (_, Some(comma)) if item.comma.is_none() && self.text[comma + 1..start].trim().is_empty() => comma..end,
            (None, _) if rest.trim().is_empty() => self.text[..start].trim_end_matches(' ').len()..end,
            _ => start..line_end - rest.trim_start().len(),
        };
        self.splice(vec![Change::replace(removed, "")])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_touches_only_its_own_value() {
        let changed = |text: &str, key: &str, value: Option<&str>| {
            let (mut ron, path) = (Ron::parse(text.to_owned()).unwrap(), Path::default().key(key));
            if let Some(value) = value { ron.merge(&path, value) } else { ron.remove(&path) }.unwrap();
            ron.text
        };
        for (before, key, value, after) in [
            ("(a: /* é */ 1.0, b: 2)", "a", Some("3"), "(a: /* é */ 3, b: 2)"),
            ("(a: R(1.0, /* b */ 2))", "a", Some("R(1, 3)"), "(a: R(1.0, /* b */ 3))"),
            ("(a: Some(1))", "a", Some("2"), "(a: Some(2))"),
            ("(a: None)", "a", Some("2"), "(a: 2)"),
            ("X(a: 1)", "b", Some("2"), "X(a: 1, b: 2)"),
            ("(\n  a: 1 // one\n)", "b", Some("2"), "(\n  a: 1, // one\n  b: 2,\n)"),
            ("{}", "0.a", Some("1"), "{\"0.a\": 1}"),
            ("(a: 1, b: 2, c: 3)", "b", None, "(a: 1, c: 3)"),
            ("(a: 1,\n  b: 2)", "b", None, "(a: 1)"),
            ("(\n  // one\n  a: 1,\n  b: 2, // two\n)", "a", None, "(\n  // one\n  b: 2, // two\n)"),
            ("(\n  a: 1,\n  b: 2, // two\n)", "b", None, "(\n  a: 1,\n  // two\n)"),
        ] {
            assert_eq!(changed(before, key, value), after);
        }
    }
}
