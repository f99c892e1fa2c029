//! A capture as the host.

mod glitch;
mod mapping;
mod names;
mod player;
mod traffic;

use std::ops::ControlFlow;
use std::path::PathBuf;

pub use player::edge_order;

use super::Failure;
use crate::capture::{Capture, End};
use crate::engine::diagnostic::Diagnostic;
use crate::engine::session::{Port, Session};
use crate::error::Error;
use crate::time::Time;

const CHANGES_BETWEEN_REPORTS: u32 = 1 << 15;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Replay {
    pub path: PathBuf,
    /// Pins, each with the channel that the user gave it.
    pub map: Vec<(String, String)>,
    pub deglitch: Option<Time>,
    /// The capture starts after the device set its chips up.
    pub running: bool,
}

impl Replay {
    /// Plays the capture. `progress` hears the bytes read and the bytes in all, and `found` gets
    /// what is wrong with the capture itself.
    pub fn run(
        &self,
        session: &mut Session,
        progress: &dyn Fn(u64, u64),
        found: &mut Vec<Diagnostic>,
    ) -> Result<(), Failure> {
        let capture = Capture::open(&self.path).map_err(Failure::Unusable)?;
        let panel = session.board().panel().clone();
        let mapping = mapping::find(&panel, &capture, self).map_err(Failure::Unusable)?;
        if let Some(remark) = &mapping.remark {
            session.remark(remark);
        }
        let (lines, channels): (Vec<usize>, Vec<usize>) = mapping.pairs.iter().copied().unzip();
        let mut player = player::Player::new(&panel.circuit, &lines);
        let mut glitches = glitch::Watch::new(&panel.circuit, &lines);
        let mut changes = 0u32;
        let end = capture.read(&channels, self.deglitch, |time, levels| {
            changes = changes.wrapping_add(1);
            if changes.is_multiple_of(CHANGES_BETWEEN_REPORTS) {
                progress(capture.bytes_read(), capture.bytes);
            }
            if player.step(session, time, levels).is_err() {
                return ControlFlow::Break(());
            }
            glitches.step(time, levels);
            ControlFlow::Continue(())
        });
        found.extend(glitches.verdict());
        match end.map_err(Failure::Unusable)? {
            End::Stopped => return Err(Failure::Halted),
            End::Early(place) => {
                session.remark(&format!("warning: {place}: the file ends early; it was replayed as far as it goes"))
            }
            End::Whole if session.board().frame_unfinished() => {
                session.remark(&format!(
                    "warning: {} ends early, inside a frame; it was replayed as far as it goes",
                    self.path.display()
                ));
            }
            End::Whole if changes == 0 => {
                return Err(Failure::Unusable(Error::in_file(&self.path, "the capture holds no samples")));
            }
            End::Whole => {}
        }
        Ok(())
    }
}
