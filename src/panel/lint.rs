//! Warnings about a panel's looks: what runs, but would spoil a board order.

use super::Key;
use super::artwork::{Binding, FILTERS_CURE, SLOW_FILTERS};
use super::elements::Builder;
use crate::error::{excerpt, listed};
use crate::format::schema::PanelFile;

const MOST_NAMED: usize = 16;

// The codes of these warnings.
const OVERLAPPING_KEYS: &str = "overlapping-keys";
const LINKED_PICTURE: &str = "linked-picture";
const DROPPED_FILTERS: &str = "dropped-filters";
pub const UNBOUND_ARTWORK: &str = "unbound-artwork";

pub fn run(file: &PanelFile, builder: &mut Builder<'_, '_>) {
    overlapping_keys(builder);
    unbound_artwork(file, builder);
}

fn overlapping_keys(builder: &mut Builder<'_, '_>) {
    // Keys may touch.
    const SLACK_MM: f32 = 0.01;
    // Two keys are apart if they are so along the sides of either.
    let are_apart = |a: &Key, b: &Key| {
        let at = b.at.turned(a.at, -a.rotation_degrees);
        let size = b.size.turned(b.rotation_degrees - a.rotation_degrees);
        (a.at.x - at.x).abs() + SLACK_MM >= (a.size.width + size.width) / 2.0
            || (a.at.y - at.y).abs() + SLACK_MM >= (a.size.height + size.height) / 2.0
    };
    let overlap = |a: &Key, b: &Key| !are_apart(a, b) && !are_apart(b, a);
    for (index, key) in builder.keys.iter_enumerated() {
        if let Some(other) = builder.keys[..index].iter().find(|other| overlap(key, other)) {
            builder.problems.warn_once(
                builder.key_origins[index.0],
                OVERLAPPING_KEYS,
                format!("the keys `{}` and `{}` overlap", other.id, key.id),
            );
        }
    }
}

fn unbound_artwork(file: &PanelFile, builder: &mut Builder<'_, '_>) {
    let (Some(artwork), Some(origin)) = (&mut builder.artwork, &file.artwork) else { return };
    for name in &file.fixed {
        builder.problems.check(name, artwork.bind(&name.value, Binding::Fixed));
    }
    if !artwork.links.is_empty() {
        let links: Vec<String> = artwork.links.iter().map(|link| excerpt(link)).collect();
        let message = format!(
            "the artwork links to {}, which is not loaded. Embed the picture in the SVG, or make it the `artwork` itself",
            listed(&links, "and")
        );
        builder.problems.warn_once(origin, LINKED_PICTURE, message);
    }
    if artwork.lacks_filters {
        builder.problems.warn_once(
            origin,
            DROPPED_FILTERS,
            format!("{SLOW_FILTERS}, so it is drawn without them. {FILTERS_CURE}"),
        );
    }
    let unbound = artwork.unbound();
    if !unbound.is_empty() {
        let rest = if unbound.len() > MOST_NAMED {
            format!(", nor {} more", unbound.len() - MOST_NAMED)
        } else {
            String::new()
        };
        let message = format!(
            "unbound artwork: nothing lights {}, drawn like the shapes that do light. List a name in `fixed` if that is meant",
            listed(&unbound[..unbound.len().min(MOST_NAMED)], "or") + rest.as_str()
        );
        builder.problems.warn_once(origin, UNBOUND_ARTWORK, message);
    }
}
