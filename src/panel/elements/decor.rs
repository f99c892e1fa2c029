//! Glass, labels, shapes and parts: what never changes.

use super::{Builder, Layout};
use crate::format::schema::{GlassSpec, LabelSpec, PartSpec, ShapeSpec};
use crate::format::table::Place;
use crate::format::values::{Count, Rotation, Text};
use crate::panel::{Decor, PartKind, Point, Size};

fn layout(at: Point, count: usize, columns: Option<Count>, step: Point, rotation: Rotation) -> Layout {
    Layout { at, rotation, step, count, columns: columns.map(|columns| columns.0) }
}

impl PartKind {
    pub fn usual_size(&self) -> Size {
        let (width, height) = match self {
            PartKind::Chip(_) => (17.9, 7.5),
            PartKind::Hole => (3.0, 3.0),
            PartKind::Pin => (2.54, 2.54),
            PartKind::Resistor | PartKind::Capacitor => (2.0, 1.25),
        };
        Size { width, height }
    }
}

impl Builder<'_, '_> {
    fn repeat(&mut self, layout: Layout, decor: Decor) -> Option<()> {
        let weight = match &decor {
            Decor::Shape { outline, .. } => Builder::weight(Some(outline)),
            Decor::Part { kind: PartKind::Chip(marking), .. } => 1 + marking.chars().count(),
            _ => 1,
        };
        self.reserve(&Text::default(), layout.count * weight)?;
        self.decor.extend((0..layout.count).map(|n| (layout.point(n), layout.rotation.0, decor.clone())));
        Some(())
    }

    pub(super) fn add_glass(&mut self, spec: &GlassSpec) -> Option<()> {
        // Modules butt against each other.
        let step = spec
            .step
            .unwrap_or(Point { x: spec.size.width, y: if spec.columns.is_some() { spec.size.height } else { 0.0 } });
        let glass = Decor::Glass { size: spec.size, look: spec.look.unwrap_or(self.look), color: spec.color };
        self.repeat(layout(spec.at, spec.count.0, spec.columns, step, spec.rotation), glass)
    }

    pub(super) fn add_shape(&mut self, spec: &ShapeSpec) -> Option<()> {
        let shape = Decor::Shape {
            outline: spec.shape.clone(),
            color: spec.color,
            stroke_mm: spec.stroke.map(|stroke| stroke.0),
        };
        self.repeat(layout(spec.at, spec.count.0, spec.columns, spec.step(), spec.rotation), shape)
    }

    pub(super) fn add_part(&mut self, spec: &PartSpec) -> Option<()> {
        self.repeat(
            layout(spec.at, spec.count.0, spec.columns, spec.step(), spec.rotation),
            Decor::Part { kind: spec.kind.clone(), size: spec.size },
        )
    }

    pub(super) fn add_label(&mut self, spec: &LabelSpec) -> Option<()> {
        let owner = spec.text.first()?;
        let layout = layout(spec.at, spec.text.count_or(spec.count), spec.columns, spec.step(), spec.rotation);
        self.problems.check_numbered(owner, Some(&spec.text), layout.count);
        for n in 0..layout.count {
            if let Some((_, text)) = self.problems.look_up(&spec.text, &Place::in_block(n, spec.columns)) {
                self.reserve(owner, text.chars().count().max(1))?;
                let height_mm = spec.height().0;
                let label = Decor::Label { text, height_mm, align: spec.align, color: spec.color };
                self.decor.push((layout.point(n), spec.rotation.0, label));
            }
        }
        Some(())
    }
}
