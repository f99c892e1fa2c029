//! How long a drawing's filters would take, since a few lines of SVG can ask for hours.

use usvg::filtra_types::Primitive;
use usvg::{Group, Node, Transform, Tree};

/// In blurs of the whole drawing. One takes about 15 ms at 1200 × 900 pixels.
const MOST_BLURS: f32 = 200.0;
/// The renderer cuts a filter's region to five times the picture each way.
const LARGEST_SHARE: f32 = 25.0;
/// What even the smallest filter takes, and what a look at a node counts for, so that the estimate itself ends.
const SMALLEST_SHARE: f32 = 0.002;
const LOOK: f32 = 0.000_05;

pub fn are_too_slow(tree: &Tree) -> bool {
    let mut estimate = Estimate { area: tree.size().width() * tree.size().height(), blurs: 0.0, looks: 0 };
    estimate.add(tree.root(), Transform::identity());
    estimate.is_over() && estimate.blurs > 0.0
}

struct Estimate {
    area: f32,
    blurs: f32,
    looks: u32,
}

impl Estimate {
    fn is_over(&self) -> bool {
        self.blurs + self.looks as f32 * LOOK > MOST_BLURS
    }

    fn add(&mut self, group: &Group, outer: Transform) {
        let transform = outer.pre_concat(group.transform());
        for filter in group.filters() {
            let region = filter.rect().transform(transform).map_or(0.0, |rect| rect.width() * rect.height());
            let share = (region / self.area).clamp(SMALLEST_SHARE, LARGEST_SHARE);
            self.blurs += share * filter.nodes().iter().map(|node| blurs(&node.primitive)).sum::<f32>();
        }
        for node in group.children() {
            self.looks += 1;
            match node {
                _ if self.is_over() => return,
                Node::Group(inner) => {
                    self.add(inner, transform);
                    node.subroots(|root| self.add(root, transform.pre_concat(inner.transform())));
                }
                _ => node.subroots(|root| self.add(root, transform)),
            }
        }
    }
}

/// As measured, against a blur of the same region.
fn blurs(primitive: &Primitive<Group>) -> f32 {
    match primitive {
        Primitive::Turbulence(noise) => 1.0 + 0.6 * noise.num_octaves.min(32) as f32,
        Primitive::ConvolveMatrix(convolution) => 1.0 + convolution.kernel.len() as f32 / 60.0,
        Primitive::DiffuseLighting(_) | Primitive::SpecularLighting(_) | Primitive::Morphology(_) => 2.0,
        _ => 1.0,
    }
}
