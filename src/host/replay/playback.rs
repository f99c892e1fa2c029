//! One pass of a capture's samples over a board, with what has to be said about them.

use super::opening::{self, FirstFrame};
use super::player::{Player, Sample};
use super::pulses::Watch;
use super::rehearsal::Rehearsal;
use super::{running, sampling};
use crate::capture::Timing;
use crate::engine::Input;
use crate::engine::session::{Halt, Port, Session};
use crate::notice::Notice;
use crate::time::Time;

/// Longer than any chip's limit.
const ANY_ERROR: Time = Time::from_ms(1000);
const TIMING_CODES: [&str; 5] = ["clock-too-fast", "setup-time", "hold-time", "select-timing", "read-too-soon"];

pub struct Playback {
    player: Player,
    watch: Watch,
    /// The file was sampled, at a rate that nothing shows.
    lacks_rate: bool,
}

impl Playback {
    /// Looks ahead at the first samples, and readies the board for them.
    pub fn begin(
        session: &mut Session,
        lines: &[usize],
        opening: &mut [Sample],
        timing: Timing,
        is_running: bool,
    ) -> Playback {
        let wiring = session.board().wiring().clone();
        let mut player = Player::new(&wiring.circuit, lines);
        let period = sampling::period(timing, opening, player.clocks);
        if let Some(tolerance) = period.or((timing == Timing::MadeUp).then_some(ANY_ERROR)) {
            session.apply(Input::Tolerate(tolerance));
        }
        match opening::judge(session.board(), &mut player, opening) {
            FirstFrame::Ahead => {}
            FirstFrame::Used => {
                session.remark("note: the capture begins inside a frame; that looks whole, so it was used")
            }
            FirstFrame::Skipped => player.cut_frames.add(opening[0].0),
        }
        if is_running {
            let rehearsal = Rehearsal::of(session.board().clone(), player.clone(), opening);
            let implied: Vec<_> =
                (0..wiring.circuit.chips.len()).map(|chip| running::implied(&rehearsal, chip)).collect();
            running::remarks(session.board(), &implied).iter().for_each(|remark| session.remark(remark));
            for (chip, codes) in implied.iter().enumerate() {
                codes.iter().for_each(|&code| session.apply(Input::Assume(chip, code)));
            }
        }
        let lacks_rate = timing == Timing::Unstated && period.is_none();
        Playback { player, watch: Watch::new(&wiring.circuit, lines, period), lacks_rate }
    }

    pub fn play(&mut self, session: &mut Session, mut samples: &[Sample]) -> Result<(), Halt> {
        while let Some((&(time, levels), later)) = samples.split_first() {
            self.player.step(session, time, levels)?;
            let unwatched = session.unwatched_until().map_or(0, |end| later.partition_point(|sample| sample.0 <= end));
            let (board, mut rest) = (&mut session.rig.board, &later[..unwatched]);
            while let [(time, levels), after @ ..] = &rest[self.player.hurry(board, rest)..] {
                self.player.step(board, *time, *levels)?;
                rest = after;
            }
            self.watch.follow(&samples[..=unwatched]);
            samples = &later[unwatched..];
        }
        Ok(())
    }

    /// What was wrong with the samples.
    pub fn finish(self, session: &mut Session) -> Vec<Notice> {
        if self.lacks_rate
            && session.board().diagnostics(false).iter().any(|found| TIMING_CODES.contains(&&*found.code))
        {
            session.remark("note: the file gives no sample rate, so its times were taken as exact; --rate allows for one sample's error");
        }
        let cut = self.player.cut_frames;
        let message = "A frame was under way where the capture begins, or at a gap in it. What is missing of it is unknown, so the rest was skipped.";
        let skipped = Notice::note(message).diagnosed("frame-skipped", cut.count, cut.first);
        (cut.count > 0).then_some(skipped).into_iter().chain(self.watch.verdict()).collect()
    }
}
