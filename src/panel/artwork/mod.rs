//! A designer's SVG, split into the shapes that light up and the fixed face.

mod names;

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use usvg::roxmltree::{Document, ParsingOptions};
use usvg::tiny_skia_path::{self, Rect, Transform};
use usvg::{FillRule, Group, Node, Paint, Tree, WriteOptions};

use super::values::MAX_MM;
use super::{Point, Size, svg};
use crate::error::{Error, Result, unknown};
use crate::source::{Source, read_bytes};

const MM_PER_PIXEL: f32 = 25.4 / 96.0;
const MAX_NESTING: usize = 128;
const MAX_NODES: u32 = 200_000;
const DRAWN: [&str; 11] = ["g", "path", "rect", "circle", "ellipse", "line", "polyline", "polygon", "text", "use", "a"];
/// Keeps the artwork's ids apart from those of the scene around it.
const ID_PREFIX: &str = "art-";

/// Filled outlines in panel millimetres. Strokes have become outlines too.
#[derive(Debug, PartialEq)]
pub struct ArtShape {
    /// Each with whether it is filled by the even-odd rule.
    pub paths: Vec<(tiny_skia_path::Path, bool)>,
    pub centre: Point,
    pub size: Size,
}

/// A shape or group of the drawing.
struct Item {
    id: String,
    names: Vec<String>,
    /// The items around it, the nearest first.
    ancestors: Vec<usize>,
    /// Whether it is bound, and if so whether it lights.
    bound: Option<bool>,
}

pub struct Artwork {
    pub size: Size,
    pub path: Option<PathBuf>,
    tree: Tree,
    mm_per_unit: f32,
    items: Vec<Item>,
}

impl Artwork {
    /// Reads the file in the encoding that its XML declaration names.
    pub fn read(path: &Path) -> Result<Source> {
        let bytes = read_bytes(path)?;
        let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]).into_owned();
        let label = head.split_once("encoding=").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        let declared = label.and_then(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
        Source::decode(path, &bytes, declared.map_or(encoding_rs::UTF_8, encoding_rs::Encoding::output_encoding))
    }

    /// With a `size`, the drawing is scaled to fit it. Without, it keeps its own.
    pub fn parse(source: &Source, size: Option<Size>) -> Result<Artwork> {
        let (text, items) = list_items(source)?;
        let tree = svg::parse(&text, true).map_err(|cause| Error::new(format_args!("{}: {cause}", source.name)))?;
        let (width, height) = (tree.size().width(), tree.size().height());
        let mm_per_unit = size.map_or(MM_PER_PIXEL, |size| (size.width / width).min(size.height / height));
        let size = Size { width: width * mm_per_unit, height: height * mm_per_unit };
        if size.width.max(size.height) > MAX_MM || size.width.min(size.height) < 0.01 {
            let message = format!(
                "{}: a drawing must be between 0.01 and {MAX_MM} mm each way; give the panel a `size`",
                source.name
            );
            return Err(Error::new(message));
        }
        Ok(Artwork { size, path: source.path.clone(), tree, mm_per_unit, items })
    }

    /// The items called `name`, or `group/name`.
    fn find(&self, name: &str) -> Vec<usize> {
        let among = |wanted: &str, inside: Option<&[usize]>| {
            let candidates = || {
                let within = |item: &Item| {
                    inside.is_none_or(|groups| item.ancestors.iter().any(|ancestor| groups.contains(ancestor)))
                };
                self.items.iter().enumerate().filter(move |(_, item)| within(item))
            };
            let called = |tidy: fn(&str) -> &str| -> Vec<usize> {
                let found =
                    candidates().filter(|(_, item)| item.names.iter().any(|name| names::matches(tidy(name), wanted)));
                found.map(|(index, _)| index).collect()
            };
            Some(called(|name| name)).filter(|found| !found.is_empty()).unwrap_or_else(|| called(names::without_serial))
        };
        match (among(name, None), name.rsplit_once('/')) {
            (found, Some((group, child))) if found.is_empty() && group.matches('/').count() < MAX_NESTING => {
                among(child, Some(&self.find(group)))
            }
            (found, _) => found,
        }
    }

    pub fn has(&self, name: &str) -> bool {
        !self.find(name).is_empty()
    }

    /// The shape of this name. If it is `lit`, the fixed face no longer shows it.
    pub fn bind(&mut self, name: &str, lit: bool) -> Result<ArtShape, String> {
        let found = self.find(name);
        if found.is_empty() {
            return Err(unknown("shape", name, self.known_names(name.contains('/'))));
        }
        let mut paths = Vec::new();
        for index in found {
            let item = &mut self.items[index];
            item.bound = item.bound.max(Some(lit));
            if let Some((node, outer)) =
                locate(self.tree.root(), &item.id, Transform::from_scale(self.mm_per_unit, self.mm_per_unit))
            {
                outlines(node, outer, &mut paths);
            }
        }
        let boxes = paths.iter().filter_map(|(path, _)| path.compute_tight_bounds());
        let bounds = boxes.reduce(|a, b| Rect::join(&a, &b).unwrap_or(a));
        let bounds = bounds
            .ok_or_else(|| format!("the shape `{name}` draws nothing; it is hidden, or has neither fill nor stroke"))?;
        let size = Size { width: bounds.width(), height: bounds.height() };
        Ok(ArtShape {
            paths,
            centre: Point { x: bounds.x() + size.width / 2.0, y: bounds.y() + size.height / 2.0 },
            size,
        })
    }

    fn known_names(&self, with_group: bool) -> Vec<String> {
        let given = |item: &Item| item.names.first().filter(|name| !names::is_automatic(name)).cloned();
        let full = |item: &Item| match item.ancestors.first().and_then(|&parent| given(&self.items[parent])) {
            Some(group) if with_group => Some(format!("{group}/{}", given(item)?)),
            _ => given(item),
        };
        let mut seen = HashSet::new();
        self.items.iter().filter_map(full).filter(|name| seen.insert(name.clone())).collect()
    }

    /// Named shapes in the colour of a lit one that nothing is bound to: most likely forgotten.
    pub fn unbound(&self) -> Vec<&str> {
        let inks_of = |item: &Item| self.tree.node_by_id(&item.id).map(inks).unwrap_or_default();
        let mut lit_inks: Vec<_> =
            self.items.iter().filter(|item| item.bound == Some(true)).flat_map(inks_of).collect();
        lit_inks.dedup();
        let looks_lit = |inks: Vec<_>| {
            !inks.is_empty() && inks.iter().all(|ink: &Option<_>| ink.is_some() && lit_inks.contains(ink))
        };
        let bound = self.items.iter().filter(|item| item.bound.is_some());
        let mut settled: HashSet<usize> = bound.flat_map(|item| item.ancestors.iter().copied()).collect();
        let mut unbound: Vec<&str> = Vec::new();
        let mut covered = HashSet::new();
        for (index, item) in self.items.iter().enumerate() {
            if item.bound.is_some() || item.ancestors.iter().any(|ancestor| covered.contains(ancestor)) {
                covered.insert(index);
            } else if let Some(name) = item.names.first().filter(|name| !names::is_automatic(name))
                && settled.insert(index)
                && looks_lit(inks_of(item))
            {
                covered.insert(index);
                unbound.push(name);
            }
        }
        unbound
    }

    /// The drawing without its lit shapes, as an SVG fragment in millimetres.
    pub fn face(&self) -> String {
        // The written form has clones resolved, so cutting a shape out cannot take its clones along.
        let written =
            self.tree.to_string(&WriteOptions { id_prefix: Some(ID_PREFIX.to_owned()), ..WriteOptions::default() });
        let Ok(document) = Document::parse(&written) else { return String::new() };
        let lit: HashSet<&str> =
            self.items.iter().filter(|item| item.bound == Some(true)).map(|item| item.id.as_str()).collect();
        let is_lit = |id: &str| lit.contains(id.strip_prefix(ID_PREFIX).unwrap_or(id));
        let cuts = document
            .descendants()
            .filter(|node| node.attribute("id").is_some_and(is_lit))
            .map(|node| (node.range(), String::new()));
        format!("<g transform=\"scale({})\">{}</g>", self.mm_per_unit, splice(&written, cuts))
    }
}

/// Lists the named items, and gives the text with an id on each, which is all that usvg keeps.
fn list_items(source: &Source) -> Result<(String, Vec<Item>)> {
    if let Some(at) = too_deep(&source.text) {
        return Err(source.error(at..at + 1, &format!("the nesting is over the limit of {MAX_NESTING} levels")));
    }
    let options = ParsingOptions { allow_dtd: true, nodes_limit: MAX_NODES, ..ParsingOptions::default() };
    let document = Document::parse_with_options(&source.text, options).map_err(|cause| {
        let at = source.offset(cause.pos().row as usize, cause.pos().col as usize);
        source.error(at..at, &format!("this is not well-formed SVG: {cause}"))
    })?;
    let (mut items, mut edits) = (Vec::new(), Vec::new());
    let (mut indices, mut ids) = (HashMap::new(), HashSet::new());
    for node in document.descendants().filter(|node| DRAWN.contains(&node.tag_name().name())) {
        let names = names::of(node);
        if names.is_empty() {
            continue;
        }
        let fresh = format!("vpanel-item-{}", items.len());
        let id = match node.attribute_node("id") {
            Some(id) if !id.value().is_empty() && ids.insert(id.value()) => id.value().to_owned(),
            Some(repeated) => {
                edits.push((repeated.range_value(), fresh.clone()));
                fresh
            }
            None => {
                let start = node.range().start;
                let name_end = start
                    + source.text[start..].find(|c: char| c.is_whitespace() || matches!(c, '/' | '>')).unwrap_or(0);
                edits.push((name_end..name_end, format!(" id=\"{fresh}\"")));
                fresh
            }
        };
        let ancestors = node.ancestors().filter_map(|ancestor| indices.get(&ancestor.id()).copied()).collect();
        indices.insert(node.id(), items.len());
        items.push(Item { id, names, ancestors, bound: None });
    }
    Ok((splice(&source.text, edits.into_iter()), items))
}

/// Where tags first nest past the limit. The XML parser recurses, so this comes before it.
fn too_deep(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    text.match_indices(['<', '>']).map(|(at, _)| at).find(|&at| {
        match (&text.as_bytes()[..at], &text.as_bytes()[at..]) {
            (_, [b'<', b'/', ..]) | ([.., b'/'], [b'>', ..]) => depth = depth.saturating_sub(1),
            (_, [b'<', b'!' | b'?', ..] | [b'>', ..]) => {}
            _ => depth += 1,
        }
        depth > MAX_NESTING
    })
}

/// Applies replacements that come in order. One inside an earlier one is passed over.
fn splice(text: &str, edits: impl Iterator<Item = (Range<usize>, String)>) -> String {
    let (mut result, mut done) = (String::new(), 0);
    for (range, replacement) in edits {
        if range.start >= done {
            result = result + &text[done..range.start] + replacement.as_str();
            done = range.end;
        }
    }
    result + &text[done..]
}

/// A node, and the transform of the groups around it.
fn locate<'a>(group: &'a Group, id: &str, outer: Transform) -> Option<(&'a Node, Transform)> {
    let transform = outer.pre_concat(group.transform());
    group.children().iter().find_map(|child| match child {
        _ if child.id() == id => Some((child, transform)),
        Node::Group(inner) => locate(inner, id, transform),
        _ => None,
    })
}

fn outlines(node: &Node, outer: Transform, paths: &mut Vec<(tiny_skia_path::Path, bool)>) {
    let mut descend = |group: &Group| {
        group.children().iter().for_each(|child| outlines(child, outer.pre_concat(group.transform()), paths))
    };
    match node {
        Node::Group(group) => descend(group),
        Node::Text(text) => descend(text.flattened()),
        Node::Path(path) if path.is_visible() => {
            // Curves are stroked to a five-hundredth of a millimetre.
            let precision = 125.0 * outer.get_scale().0.max(outer.get_scale().1);
            let filled = path.fill().map(|fill| (path.data().clone(), fill.rule() == FillRule::EvenOdd));
            let stroked = path.stroke().map(usvg::Stroke::to_tiny_skia).and_then(|stroke| {
                let dashed = stroke.dash.as_ref().and_then(|dash| path.data().dash(dash, precision));
                Some((dashed.as_ref().unwrap_or(path.data()).stroke(&stroke, precision)?, false))
            });
            paths.extend(
                [filled, stroked]
                    .into_iter()
                    .flatten()
                    .filter_map(|(path, even_odd)| Some((path.transform(outer)?, even_odd))),
            );
        }
        _ => {}
    }
}

/// The colour of each path, where it has a plain one.
fn inks(node: &Node) -> Vec<Option<usvg::Color>> {
    match node {
        Node::Group(group) => group.children().iter().flat_map(inks).collect(),
        Node::Text(text) => text.flattened().children().iter().flat_map(inks).collect(),
        Node::Path(path) => match path.fill().map(usvg::Fill::paint).or(path.stroke().map(usvg::Stroke::paint)) {
            Some(Paint::Color(color)) => vec![Some(*color)],
            _ => vec![None],
        },
        Node::Image(_) => vec![None],
    }
}
