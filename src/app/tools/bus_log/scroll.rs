//! Scrolling by rows, not by points: a million rows are more points than an `f32` can tell apart.

use std::ops::Range;

use egui::{Rect, Sense, Ui, vec2};

pub const ROW_HEIGHT: f32 = 17.0;
pub const BAR_WIDTH: f32 = 12.0;
const SHORTEST_HANDLE: f32 = 24.0;

#[derive(Default)]
pub struct Scroll {
    /// The row at the top. `None` follows the newest.
    top: Option<f64>,
}

impl Scroll {
    /// Follows the wheel and the scroll bar, brings a row into view, and gives the row at the top.
    pub fn show(&mut self, ui: &Ui, area: Rect, rows: Range<u64>, reveal: Option<u64>) -> f64 {
        let first = rows.start as f64;
        let count = (rows.end - rows.start) as f64;
        let visible = f64::from(area.height() / ROW_HEIGHT);
        let hidden = (count - visible).max(0.0);
        let mut above = self.top.map_or(hidden, |top| top - first);
        if ui.rect_contains_pointer(area) {
            above -= f64::from(ui.input(|input| input.smooth_scroll_delta.y) / ROW_HEIGHT);
        }
        if let Some(row) = reveal {
            above = revealing(row as f64 - first, above, visible);
        }

        let track = area.with_min_x(area.right() - BAR_WIDTH);
        let visible_share = (visible / count.max(1.0)) as f32;
        let handle_height = (track.height() * visible_share).max(SHORTEST_HANDLE).min(track.height());
        let travel = track.height() - handle_height;
        let bar = ui.interact(track, ui.scope_id().with("scroll bar"), Sense::DRAG | Sense::CLICK);
        if let Some(pointer) = bar.interact_pointer_pos() {
            let handle_offset = pointer.y - track.top() - handle_height / 2.0;
            above = f64::from(handle_offset / travel.max(1.0)) * hidden;
        }
        above = above.clamp(0.0, hidden);
        self.top = (above < hidden).then_some(first + above);

        if hidden > 0.0 {
            let handle_offset = (above / hidden) as f32 * travel;
            let handle = Rect::from_min_size(track.min + vec2(0.0, handle_offset), vec2(BAR_WIDTH, handle_height));
            let color = ui.style().interact(&bar).fg_stroke.color.gamma_multiply(0.45);
            ui.painter().rect_filled(handle.shrink2(vec2(3.0, 0.0)), 3.0, color);
        }
        first + above
    }
}

/// How many rows lie above the view once `row` is in it.
/// A row just outside comes to the edge, and a far one to the middle.
fn revealing(row: f64, above: f64, visible: f64) -> f64 {
    let is_in_view = row >= above && row + 1.0 <= above + visible;
    let is_just_outside = row > above - 2.0 && row < above + visible + 1.0;
    if is_in_view {
        above
    } else if is_just_outside {
        above.min(row).max(row + 1.0 - visible)
    } else {
        row - (visible / 2.0).floor()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_neighbour_comes_to_the_edge_and_a_far_row_to_the_middle() {
        // Rows 20 to 29 are in view.
        for (row, top) in [(20.0, 20.0), (29.0, 20.0), (19.0, 19.0), (30.0, 21.0), (100.0, 95.0), (10.0, 5.0)] {
            assert_eq!(revealing(row, 20.0, 10.0), top, "row {row}");
        }
    }
}
