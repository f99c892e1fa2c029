//! Animated GIF: a film of what could be seen, and its encoding.

use std::borrow::Cow;

use super::palette::Palette;
use super::picture::Camera;
use crate::engine::Board;
use crate::engine::sight::Sight;
use crate::error::{Error, Result};
use crate::time::Time;

/// Viewers slow down any frame that is shorter.
pub const FRAME: Time = Time::from_ms(20);
const GIF_TICK_NS: u64 = 10_000_000;
pub const USUAL_WIDTH_PX: u32 = 720;
pub const MAX_FRAMES: usize = 10_000;

/// What could be seen every 20 ms, kept only where it changes.
pub struct Film {
    start: Time,
    frames: Vec<(Time, Sight)>,
}

impl Film {
    pub fn starting_at(start: Time) -> Film {
        Film { start, frames: Vec::new() }
    }

    /// The board is about to sit untouched until `until`.
    pub fn expose(&mut self, board: &Board, until: Time) {
        let due = |time: Time| self.start + Time::from_ns((time - self.start).ns().next_multiple_of(FRAME.ns()));
        let (mut time, mut last_change) = (due(board.now()), board.now());
        // Only a blink changes an untouched board, and it does so every half period.
        let patience = FRAME + board.blink_half() + board.blink_half();
        while time < until && self.frames.len() <= MAX_FRAMES && time - last_change <= patience {
            let sight = Sight::of(board, time);
            if self.frames.last().is_none_or(|last| last.1 != sight) {
                self.frames.push((time, sight));
                last_change = time;
            }
            time = time + FRAME;
        }
    }

    /// Ends the film on the board as it stands. `progress` hears the share that is done, and may cancel the rest.
    pub fn encode(
        mut self,
        board: &Board,
        camera: &mut Camera<'_>,
        progress: &dyn Fn(f32) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let (mut end, last) = (board.now(), Sight::of(board, board.now()));
        if self.frames.last().is_none_or(|frame| frame.1 != last) {
            self.frames.push((end, last));
            end = end + FRAME;
        }
        let ticks = |time: Time| (time - self.start).ns().div_ceil(GIF_TICK_NS);
        if self.frames.len() > MAX_FRAMES || ticks(end) > u64::from(u16::MAX) * MAX_FRAMES as u64 {
            return Err(Error::new(format_args!(
                "the GIF is over the limit of {MAX_FRAMES} frames; record a shorter run"
            )));
        }
        let sights: Vec<&Sight> = self.frames.iter().map(|frame| &frame.1).collect();
        let (mut palette, [width, height]) = (Palette::of(&sights, camera, &|| progress(0.0))?, camera.size_px());

        let mut encoder = gif::Encoder::new(Vec::new(), width as u16, height as u16, palette.colors.as_flattened())
            .map_err(Error::new)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(Error::new)?;
        let mut shown = Vec::new();
        for (index, (start, sight)) in self.frames.iter().enumerate() {
            progress(index as f32 / self.frames.len() as f32)?;
            let pixels = palette.indices(&camera.shoot(sight));
            let mut frame = changed_part(&shown, &pixels, width);
            let mut remaining = (ticks(self.frames.get(index + 1).map_or(end, |next| next.0)) - ticks(*start))
                .max(FRAME.ns() / GIF_TICK_NS);
            shown = pixels;
            while remaining > 0 {
                frame.delay = u16::try_from(remaining).unwrap_or(u16::MAX);
                encoder.write_frame(&frame).map_err(Error::new)?;
                remaining -= u64::from(frame.delay);
                frame = changed_part(&shown, &shown, width);
            }
        }
        encoder.into_inner().map_err(Error::new)
    }
}

/// A frame that covers what differs from the one before.
fn changed_part(before: &[u8], after: &[u8], width: usize) -> gif::Frame<'static> {
    let changed = (0..after.len())
        .filter(|&index| before.get(index) != Some(&after[index]))
        .map(|index| (index % width, index / width));
    let boxes = changed.map(|(x, y)| [x, y, x, y]);
    let [left, top, right, bottom] =
        boxes.reduce(|a, b| [a[0].min(b[0]), a[1].min(b[1]), a[2].max(b[2]), a[3].max(b[3])]).unwrap_or_default();
    gif::Frame {
        left: left as u16,
        top: top as u16,
        width: (right - left + 1) as u16,
        height: (bottom - top + 1) as u16,
        buffer: Cow::Owned((top..=bottom).flat_map(|y| &after[y * width..][left..=right]).copied().collect()),
        dispose: gif::DisposalMethod::Keep,
        ..gif::Frame::default()
    }
}
