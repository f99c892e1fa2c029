//! One pass of a capture's samples over a board, with what has to be said about them.

use super::Replay;
use crate::capture::Timing;
use crate::engine::cause::Cause;
use crate::engine::session::{Halt, Port, Session};
use crate::engine::{Board, Input};
use crate::notice::{Notice, Setting, phrase};
use crate::protocol::timing::{Rule, Violation};
use crate::protocol::{Code, Role};
use crate::recognise::opening::{self, FirstFrame};
use crate::recognise::player::{Occurrences, Player};
use crate::recognise::pulses::PulseCounter;
use crate::recognise::rehearsal::Rehearsal;
use crate::recognise::samples::Sample;
use crate::recognise::{codes, running, sampling};
use crate::time::Time;
use crate::wiring::{ByChip, LineId};

/// Longer than any chip's limit.
const ANY_ERROR: Time = Time::from_ms(1000);
/// A rule for each code that a timing fault can have.
const TIMING_RULES: [Rule; 5] = [Rule::Period(Role::Clock), Rule::Setup, Rule::Hold, Rule::Deselect, Rule::ReadWait];

pub struct Playback {
    player: Player,
    pulses: PulseCounter,
    /// The file was sampled, at a rate that nothing shows.
    lacks_rate: bool,
}

impl Playback {
    /// Looks ahead at the first samples, and readies the board for them.
    pub fn begin(
        session: &mut Session,
        lines: &[LineId],
        opening: &mut [Sample],
        timing: Timing,
        replay: &Replay,
    ) -> Playback {
        let wiring = session.board().wiring().clone();
        let mut player = Player::new(&wiring.circuit, lines);
        let period = sampling::period(timing, opening, player.clocks);
        let tolerance = if timing == Timing::MadeUp { Some(ANY_ERROR) } else { period };
        if let Some(tolerance) = tolerance {
            session.apply(Input::Tolerate(tolerance));
        }
        match opening::prepare(session.board(), &mut player, opening) {
            FirstFrame::Ahead => {}
            FirstFrame::Used => {
                session.tell(Notice::note("the capture begins inside a frame; that looks whole, so it was used"));
            }
            FirstFrame::Skipped => player.cut_frames.add(opening[0].time),
        }
        if let Some(first) = opening.first() {
            player.begin_direct_lines(session, first.levels);
        }
        if replay.running {
            let rehearsal = Rehearsal::of(session.board().clone(), player.clone(), opening);
            assume_set_up(session, &rehearsal);
        }
        Playback {
            player,
            pulses: PulseCounter::new(&wiring.circuit, lines, period),
            lacks_rate: timing == Timing::Unstated && period.is_none(),
        }
    }

    pub fn play(&mut self, session: &mut Session, mut samples: &[Sample]) -> Result<(), Halt> {
        while let Some((&first, later)) = samples.split_first() {
            self.player.step(session, first)?;
            // What nobody would hear of goes straight to the board.
            let unwatched =
                session.unwatched_until().map_or(0, |end| later.partition_point(|sample| sample.time <= end));
            let board = &mut session.rig.board;
            let mut rest = &later[..unwatched];
            loop {
                let played = self.player.play_by_shortcut(board, rest);
                let Some((&next, after)) = rest[played..].split_first() else { break };
                self.player.step(board, next)?;
                rest = after;
            }
            self.pulses.follow(&samples[..=unwatched]);
            samples = &later[unwatched..];
        }
        Ok(())
    }

    /// What was wrong with the samples.
    pub fn finish(self, session: &mut Session) -> Vec<Notice> {
        if self.lacks_rate && has_timing_fault(session.board()) {
            session.tell(Notice::note(phrase!(
                "the file gives no sample rate, so its times were taken as exact; {} allows for one sample's error",
                Setting::SampleRate
            )));
        }
        let mut diagnostics = Vec::new();
        let Occurrences { count, first } = self.player.cut_frames;
        if count > 0 {
            let message = "A frame was under way where the capture begins, or at a gap in it. \
                           What is missing of it is unknown, so the rest was skipped.";
            diagnostics.push(Notice::note(message).diagnosed(codes::FRAME_SKIPPED, count, first));
        }
        diagnostics.extend(self.pulses.diagnostic());
        diagnostics
    }
}

/// Gives the chips the commands that a rehearsal of the opening implies, and says what was assumed.
fn assume_set_up(session: &mut Session, rehearsal: &Rehearsal) {
    let implied: ByChip<Vec<Code>> =
        rehearsal.board.chip_ids().map(|chip| running::implied_commands(rehearsal, chip)).collect();
    for note in running::notes(session.board(), &implied) {
        session.tell(note);
    }
    for (chip, commands) in implied.into_iter_enumerated() {
        for code in commands {
            session.apply(Input::Assume(chip, code));
        }
    }
}

fn has_timing_fault(board: &Board) -> bool {
    let causes = TIMING_RULES.map(|rule| Cause::Timing(Violation { rule, measured: Time::ZERO, limit: Time::ZERO }));
    super::audit::has_fault_like(board, &causes)
}
