//! A capture as the host.

mod audit;
mod playback;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crossbeam_channel::Sender;

use super::Failure;
use crate::capture::{self, Capture, End};
use crate::engine::console::Silent;
use crate::engine::session::{Deadline, Observer, Port, Rig, Session};
use crate::engine::{Board, Start};
use crate::error::{Error, listed};
use crate::format::same_name;
use crate::notice::{Notice, Setting, phrase};
use crate::protocol::Role;
use crate::recognise::channels::{all_inverted_after, label};
use crate::recognise::identify::Candidate;
use crate::recognise::mapping::ChannelFinder;
use crate::recognise::samples::Sample;
use crate::recognise::traffic::{Link, lines_of, sources_of};
use crate::time::Time;
use crate::wiring::{LineId, Wiring};
use audit::Audit;
use playback::Playback;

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

/// What a replay leaves.
pub struct Outcome {
    pub board: Board,
    /// What is wrong with the capture itself.
    pub diagnostics: Vec<Notice>,
    /// A warning, if the file ends early.
    pub cut_short: Option<Notice>,
}

/// The warning for a file that ends early. `what` says where, and `use_made` what became of the rest, such as "read".
pub fn cut_short_warning(what: EarlyEnd<'_>, use_made: &str) -> Notice {
    let what = match what {
        EarlyEnd::At(place) => format!("{place}: the file ends early"),
        EarlyEnd::InsideFrame(path) => format!("{} ends early, inside a frame", path.display()),
    };
    Notice::warning(format!("{what}; it was {use_made} as far as it goes"))
}

pub enum EarlyEnd<'a> {
    /// The file's format shows it, at this place.
    At(&'a str),
    InsideFrame(&'a Path),
}

impl Replay {
    pub fn open(&self) -> Result<Capture, Error> {
        Capture::open(&self.path, &self.reading)
    }

    /// The same, with the settings that a candidate chip needs.
    pub fn fitted_to(&self, candidate: &Candidate, capture: &Capture) -> Replay {
        let pair = |link: &Link| {
            (candidate.wiring.circuit.lines[link.line].name.clone(), label(&capture.channels, link.source).to_owned())
        };
        let mut fitted = Replay {
            map: candidate.links.iter().map(pair).collect(),
            running: candidate.needs_running,
            deglitch: candidate.deglitch.or(self.deglitch),
            ..self.clone()
        };
        if candidate.is_inverted {
            fitted.reading.invert = all_inverted_after(capture, &sources_of(&candidate.links));
        }
        fitted
    }

    /// Plays it all on a board of its own.
    pub fn run_silently<O: Observer + 'static>(
        &self,
        wiring: &Arc<Wiring>,
        observer_for: impl FnOnce(&Board) -> O,
    ) -> Result<Outcome, Error> {
        let board = Board::new(Arc::clone(wiring), Start { sniffing: true, running: self.running, ..Start::default() });
        let observer = Box::new(observer_for(&board));
        let session = Session::shared(Rig::new(board, vec![observer]), Deadline::at(Time::MAX), Silent);
        let mut session = session.borrow_mut();
        let mut diagnostics = Vec::new();
        let cut_short = match self.play(&mut session, &|_, _| {}, &mut diagnostics) {
            Ok(cut_short) => cut_short,
            Err(Failure::Halted) => None,
            Err(Failure::Unusable(error) | Failure::Failed(error)) => return Err(error),
        };
        session.rig.finish(false)?;
        Ok(Outcome { board: session.board().clone(), diagnostics, cut_short })
    }

    /// Plays the capture. `progress` hears the bytes read and the bytes in all, and `found` gets
    /// what is wrong with the capture itself.
    pub fn run(
        &self,
        session: &mut Session,
        progress: &dyn Fn(u64, u64),
        found: &mut Vec<Notice>,
    ) -> Result<(), Failure> {
        if let Some(cut_short) = self.play(session, progress, found)? {
            session.tell(cut_short);
        }
        Ok(())
    }

    /// Gives the warning for a file that ends early.
    fn play(
        &self,
        session: &mut Session,
        progress: &dyn Fn(u64, u64),
        found: &mut Vec<Notice>,
    ) -> Result<Option<Notice>, Failure> {
        let capture = self.open()?;
        for remark in &capture.remarks {
            session.tell(Notice::note(remark));
        }
        let wiring = session.board().wiring().clone();
        let finder = ChannelFinder { wiring: &wiring, capture: &capture, path: &self.path, deglitch: self.deglitch };
        let mapping = finder.find(&self.map)?;
        let lines = lines_of(&mapping.links);
        let channels = sources_of(&mapping.links);
        for note in [mapping.note, self.note_on_direct_lines(&wiring, &lines), note_on_analog_lines(&wiring)]
            .into_iter()
            .flatten()
        {
            session.tell(note);
        }

        let words_before = session.board().words_taken();
        let (sender, batches) = crossbeam_channel::bounded(BATCHES_AHEAD);
        let mut sample_count = 0;
        let mut played = Ok(());
        // Reading takes about as long as playing, so it gets a core of its own.
        let read = std::thread::scope(|scope| {
            let reader = scope.spawn(|| read_ahead(&capture, &channels, self.deglitch, sender));
            let mut opening = batches.recv().unwrap_or_default();
            let mut playback = Playback::begin(session, &lines, &mut opening, capture.timing, self);
            for batch in std::iter::once(opening).chain(batches) {
                sample_count += batch.len();
                if sample_count > BATCH {
                    progress(capture.bytes_read(), capture.bytes);
                }
                played = playback.play(session, &batch);
                if played.is_err() {
                    break;
                }
            }
            found.extend(playback.finish(session));
            reader.join()
        });
        let end = read.unwrap_or_else(|panic| std::panic::resume_unwind(panic));

        let was_halted = played.is_err();
        // A window stops a replay to start another, and must not wait.
        let is_in_a_hurry = was_halted && session.is_live();
        if sample_count > 0 && end.is_ok() && !is_in_a_hurry {
            let audit = Audit {
                capture: &capture,
                deglitch: self.deglitch,
                links: &mapping.links,
                board: session.board(),
                has_taken_words: was_halted || session.board().words_taken() > words_before,
            };
            // Damage that only this reading meets is in a channel that was not played.
            found.extend(audit.diagnostics().unwrap_or_default());
        }
        // Damage beyond the point where the run was stopped is of no account.
        played?;
        match end? {
            End::Stopped => Err(Failure::Halted),
            End::Early(place) => Ok(Some(cut_short_warning(EarlyEnd::At(&place), "replayed"))),
            End::Whole if session.board().frame_unfinished() => {
                Ok(Some(cut_short_warning(EarlyEnd::InsideFrame(&self.path), "replayed")))
            }
            End::Whole if sample_count == 0 => Err(Error::in_file(&self.path, "the capture holds no samples").into()),
            End::Whole => Ok(None),
        }
    }

    /// Names the buttons and lamps that are not among the `played` lines, unless the user has said so.
    fn note_on_direct_lines(&self, wiring: &Wiring, played: &[LineId]) -> Option<Notice> {
        let mut absent = Vec::new();
        for (index, line) in wiring.circuit.lines.iter_enumerated() {
            let is_stated = self.map.iter().any(|(pin, _)| same_name(pin, &line.name));
            if line.role.is_direct() && line.role != Role::Analog && !played.contains(&index) && !is_stated {
                absent.push(line.name.as_str());
            }
        }
        let example = Setting::Channels.example(format!("{}=CHANNEL", absent.first()?));
        let names = listed(&absent, "or");
        Some(Notice::note(phrase!("no channel is named {names}; if one was captured, add {}", example)))
    }
}

fn note_on_analog_lines(wiring: &Wiring) -> Option<Notice> {
    let analog = wiring.circuit.lines.iter().filter(|line| line.role == Role::Analog);
    let names: Vec<&str> = analog.map(|line| line.name.as_str()).collect();
    let note = format!("a capture has only high and low, so it does not move what is on {}", listed(&names, "or"));
    (!names.is_empty()).then(|| Notice::note(note))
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
        batch.push(Sample { time, levels });
        if batch.len() < BATCH { ControlFlow::Continue(()) } else { send_batch(&mut batch, &sender) }
    });
    // It fails only if the replay has stopped.
    let _ = sender.send(batch);
    end
}

#[cold]
fn send_batch(batch: &mut Vec<Sample>, sender: &Sender<Vec<Sample>>) -> ControlFlow<()> {
    match sender.send(std::mem::replace(batch, Vec::with_capacity(BATCH))) {
        Ok(()) => ControlFlow::Continue(()),
        Err(_) => ControlFlow::Break(()),
    }
}
