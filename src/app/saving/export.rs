//! What the window makes of a run: pictures, a recording of its lines, and what the user did to its keys and knobs.

use std::sync::Arc;

use super::tasks::Progress;
use crate::app::message::Purpose;
use crate::app::run::Run;
use crate::app::settings::Settings;
use crate::engine::Board;
use crate::engine::history::tape::Tape;
use crate::engine::schedule::{Gesture, Motion};
use crate::engine::session::Rig;
use crate::engine::sight::Sight;
use crate::error::Result;
use crate::host::recorder::Recorder;
use crate::output::PendingFile;
use crate::panel::Panel;
use crate::render::Scene;
use crate::render::gif::{FRAME, Film};
use crate::render::picture::{self, Camera};
use crate::source::Source;
use crate::time::Time;

/// Of the time that a GIF takes, going through the history is about this much.
const FILMING_SHARE: f32 = 0.15;

/// All that it takes to save a run on another thread.
pub struct Export {
    panel: Arc<Panel>,
    /// The moment on show.
    board: Board,
    tape: Tape,
    end: Time,
    settings: Settings,
}

impl Export {
    pub fn of(run: &Run, settings: &Settings) -> Export {
        let board = run.board_now();
        let history = run.link.history.lock();
        Export {
            panel: Arc::clone(&run.panel),
            board,
            tape: history.tape.clone(),
            end: history.end,
            settings: settings.clone(),
        }
    }

    pub fn save(self, purpose: Purpose, file: PendingFile, progress: Progress<'_>) -> Result<()> {
        if purpose == Purpose::Vcd {
            return self.record(file, progress);
        }
        let scene = Scene::new(Arc::clone(&self.panel));
        let sight = Sight::of(&self.board, self.board.now());
        let camera = || Camera::new(&scene, self.settings.picture_width_px, self.settings.surround);
        let bytes = match purpose {
            Purpose::Svg => picture::svg(&scene, &sight, self.settings.surround)?.into_bytes(),
            Purpose::Gif => {
                let film = self.film(&|share| progress(share * FILMING_SHARE))?;
                film.encode(&self.board, &mut camera()?, &|share| progress(egui::lerp(FILMING_SHARE..=1.0, share)))?
            }
            _ => picture::png(&camera()?.shoot(&sight))?,
        };
        progress(1.0)?;
        file.fill(&bytes)
    }

    fn film(&self, progress: Progress<'_>) -> Result<Film> {
        let end = self.board.now();
        let start = (end - Time::from_secs(self.settings.gif_seconds.into())).max(self.tape.start());
        let mut film = Film::starting_at(start);
        let mut time = start;
        while time < end {
            progress(((time - start).secs() / (end - start).secs()) as f32)?;
            if let Some(board) = self.tape.board_at(time).and_then(|board| board.on_wiring(self.board.wiring())) {
                film.expose(&board, time + FRAME);
            }
            time = time + FRAME;
        }
        Ok(film)
    }

    /// Plays the whole history to the recorder that `--vcd` uses.
    fn record(&self, file: PendingFile, progress: Progress<'_>) -> Result<()> {
        let chunks: Vec<_> = self.tape.chunks(Time::ZERO, Time::MAX).collect();
        let first = chunks.first().map_or(&self.board, |chunk| &chunk.start);
        let mut rig = Rig::new(first.clone(), vec![Box::new(Recorder::new(file, first)?)]);
        for (index, chunk) in chunks.iter().enumerate() {
            progress(index as f32 / chunks.len() as f32)?;
            rig.advance_to(chunk.start.now());
            rig.replace_board(chunk.start.clone());
            for (time, input) in chunk.inputs() {
                rig.advance_to(time);
                rig.apply(input);
            }
        }
        rig.advance_to(self.end);
        rig.finish(false)
    }
}

/// Exact to the nanosecond.
fn milliseconds(time: Time) -> String {
    format!("{}.{:06}", time.ns() / 1_000_000, time.ns() % 1_000_000)
}

/// With `--for`, so that the run lasts as long as this one has.
pub fn gestures_as_flags(gestures: &[Gesture], now: Time) -> String {
    let end = gestures.iter().map(Gesture::end).fold(now, Time::max);
    let flags: Vec<String> = gestures.iter().map(Gesture::typed).chain([format!("--for {}", end.exact())]).collect();
    flags.join(" ")
}

pub fn gestures_as_script(gestures: &[Gesture], script: &Source) -> String {
    let mut calls = String::new();
    for gesture in gestures {
        let id = gesture.id.replace('\\', "\\\\").replace('"', "\\\"");
        let (function, value) = match gesture.motion {
            Motion::Press(duration) => ("press_at", milliseconds(duration)),
            Motion::Turn(detents) => ("turn_at", detents.to_string()),
            Motion::Slide(share) => ("set_at", share.to_string()),
        };
        calls += &format!("{function}(\"{id}\", {}, {value});\n", milliseconds(gesture.at));
    }
    format!("// Recorded keys: which, when and for how long, in milliseconds.\n{calls}\n{}", script.text)
}
