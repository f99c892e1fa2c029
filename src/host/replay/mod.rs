//! A capture as the host.

mod audit;
pub mod identify;
pub mod mapping;
mod opening;
mod playback;
mod player;
mod pulses;
mod rehearsal;
mod running;
mod sampling;
#[cfg(test)]
mod tests;
pub mod traffic;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use crossbeam_channel::Sender;
pub use player::edge_order;

use super::Failure;
use crate::capture::{self, Capture, End};
use crate::engine::console::Silent;
use crate::engine::session::{Observer, Port, Rig, Session, Until};
use crate::engine::{Board, Start};
use crate::error::{Error, listed};
use crate::format::same_name;
use crate::notice::Notice;
use crate::time::Time;
use crate::wiring::Wiring;
use audit::Audit;
use playback::Playback;
use player::Sample;

/// The first batch is what is looked at before anything is played. Each may wake a thread, so smaller ones are slower.
const BATCH: usize = 12_288;
const BATCHES_AHEAD: usize = 8;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Replay {
    pub path: PathBuf,
    /// Pins, each with the channel that the user gave it.
    pub map: Vec<(String, String)>,
    pub deglitch: Option<Time>,
    pub reading: capture::Options,
    /// The capture starts after the device set its chips up.
    pub running: bool,
}

pub struct Replayed {
    pub board: Board,
    /// What is wrong with the capture itself.
    pub diagnostics: Vec<Notice>,
    /// A warning, if the file ends early.
    pub cut_short: Option<String>,
}

impl Replay {
    pub fn open(&self) -> Result<Capture, Error> {
        Capture::open(&self.path, &self.reading)
    }

    /// Plays it all on a board of its own, in silence.
    pub fn run_on<O: Observer + 'static>(
        &self,
        wiring: &Arc<Wiring>,
        observer_for: impl FnOnce(&Board) -> O,
    ) -> Result<Replayed, Error> {
        let board = Board::new(Arc::clone(wiring), Start { sniffing: true, running: self.running, ..Start::default() });
        let observer = Box::new(observer_for(&board));
        let (session, mut found) =
            (Session::shared(Rig::new(board, vec![observer]), Until(Time::MAX), Silent), Vec::new());
        let mut session = session.borrow_mut();
        let cut_short = match self.play(&mut session, &|_, _| {}, &mut found) {
            Err(Failure::Unusable(error) | Failure::Failed(error)) => return Err(error),
            played => played.unwrap_or_default(),
        };
        session.rig.finish(false)?;
        Ok(Replayed { board: session.board().clone(), diagnostics: found, cut_short })
    }

    /// Plays the capture. `progress` hears the bytes read and the bytes in all, and `found` gets
    /// what is wrong with the capture itself.
    pub fn run(
        &self,
        session: &mut Session,
        progress: &dyn Fn(u64, u64),
        found: &mut Vec<Notice>,
    ) -> Result<(), Failure> {
        self.play(session, progress, found)?.inspect(|warning| session.remark(warning));
        Ok(())
    }

    /// Gives the warning for a file that ends early.
    fn play(
        &self,
        session: &mut Session,
        progress: &dyn Fn(u64, u64),
        found: &mut Vec<Notice>,
    ) -> Result<Option<String>, Failure> {
        let capture = self.open()?;
        capture.remarks.iter().for_each(|remark| session.tell(Notice::note(remark)));
        let wiring = session.board().wiring().clone();
        let mapping = mapping::find(&wiring, &capture, self).map_err(Failure::Unusable)?;
        if let Some(remark) = &mapping.remark {
            session.remark(remark);
        }
        let (lines, channels): (Vec<usize>, Vec<usize>) = mapping.pairs.iter().copied().unzip();
        let is_absent = |line: &usize| wiring.circuit.lines[*line].role.is_direct() && !lines.contains(line);
        let absent = (0..wiring.circuit.lines.len()).filter(is_absent).map(|line| &wiring.circuit.lines[line].name);
        let absent: Vec<&String> =
            absent.filter(|name| self.map.iter().all(|pair| !same_name(&pair.0, name))).collect();
        if let Some(first) = absent.first() {
            let names = listed(&absent, "or");
            session
                .remark(&format!("note: no channel is named {names}; if one was captured, add --map {first}=CHANNEL"));
        }
        let (sender, batches) = crossbeam_channel::bounded(BATCHES_AHEAD);
        let words_before = session.board().words_taken();
        let (mut samples, mut played, mut findings) = (0, Ok(()), Vec::new());
        // Reading takes about as long as playing, so it gets a core of its own.
        let read = std::thread::scope(|scope| {
            let reader = scope.spawn(|| read_ahead(&capture, &channels, self.deglitch, sender));
            let mut opening = batches.recv().unwrap_or_default();
            let mut playback = Playback::begin(session, &lines, &mut opening, capture.timing, self.running);
            played = std::iter::once(opening).chain(batches).try_for_each(|batch| {
                samples += batch.len();
                if samples > BATCH {
                    progress(capture.bytes_read(), capture.bytes);
                }
                playback.play(session, &batch)
            });
            findings = playback.finish(session);
            reader.join()
        });
        let end = read.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        found.extend(findings);
        // A window stops a replay to start another, and must not wait.
        if samples > 0 && (played.is_ok() || !session.is_live()) && end.is_ok() {
            let has_taken_words = session.board().words_taken() > words_before;
            let audit = Audit {
                replay: self,
                capture: &capture,
                pairs: &mapping.pairs,
                board: session.board(),
                has_taken_words: has_taken_words || played.is_err(),
            };
            // Damage that only this reading meets is in a channel that was not played.
            found.extend(audit.verdicts().unwrap_or_default());
        }
        // Damage beyond the point where the run was stopped is of no account.
        played?;
        match end.map_err(Failure::Unusable)? {
            End::Stopped => Err(Failure::Halted),
            End::Early(place) => {
                Ok(Some(format!("warning: {place}: the file ends early; it was replayed as far as it goes")))
            }
            End::Whole if session.board().frame_unfinished() => Ok(Some(format!(
                "warning: {} ends early, inside a frame; it was replayed as far as it goes",
                self.path.display()
            ))),
            End::Whole if samples == 0 => {
                Err(Failure::Unusable(Error::in_file(&self.path, "the capture holds no samples")))
            }
            End::Whole => Ok(None),
        }
    }
}

/// Sends the capture on in batches, until it ends or they are no longer wanted.
fn read_ahead(
    capture: &Capture,
    channels: &[usize],
    deglitch: Option<Time>,
    sender: Sender<Vec<Sample>>,
) -> Result<End, Error> {
    let mut batch = Vec::with_capacity(BATCH);
    let end = capture.read(channels, deglitch, |time, levels| {
        batch.push((time, levels));
        if batch.len() < BATCH { ControlFlow::Continue(()) } else { hand_on(&mut batch, &sender) }
    });
    let _ = sender.send(batch);
    end
}

#[cold]
fn hand_on(batch: &mut Vec<Sample>, sender: &Sender<Vec<Sample>>) -> ControlFlow<()> {
    match sender.send(std::mem::replace(batch, Vec::with_capacity(BATCH))) {
        Ok(()) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    }
}
