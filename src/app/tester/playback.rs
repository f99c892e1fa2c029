//! Plays trials in the window, one power-on after another. Runs repeat exactly, so they show what the tester saw.

use std::collections::VecDeque;

use crate::app::App;
use crate::app::engine::Command;
use crate::tester::Trial;
use crate::time::Time;

/// As fast as any host can go.
const RUSH: f64 = 1000.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    Watched,
    /// Only the end is of interest.
    Rushed,
}

pub struct Playback {
    pub title: String,
    /// Of the trial that is running.
    end: Time,
    to_come: VecDeque<Trial>,
    /// The user's own, if it is rushed.
    speed_before: Option<f64>,
}

impl App {
    pub(super) fn play(&mut self, title: &str, trials: Vec<Trial>, pace: Pace) {
        self.end_playback();
        let speed_before = (pace == Pace::Rushed).then(|| std::mem::replace(&mut self.run.speed, RUSH));
        self.tester.playback =
            Some(Playback { title: title.to_owned(), end: Time::ZERO, to_come: trials.into(), speed_before });
        self.play_next();
    }

    fn play_next(&mut self) {
        let Some(playback) = &mut self.tester.playback else { return };
        let Some(trial) = playback.to_come.pop_front() else {
            let words = format!("This is where {} ends. Run goes on from here.", playback.title);
            self.end_playback();
            return self.run.say(words);
        };
        playback.end = trial.until;
        let host = trial.host(&self.files.host);
        let start = host.start(&trial.options);
        self.start_run(host, start, vec![Command::Play(trial.gestures, trial.until)]);
    }

    pub(super) fn follow_playback(&mut self) {
        let now = &self.run.now;
        if self.tester.playback.as_ref().is_some_and(|playback| now.paused && now.board.now() >= playback.end) {
            self.play_next();
        }
    }

    pub(super) fn end_playback(&mut self) {
        if let Some(speed) = self.tester.playback.take().and_then(|playback| playback.speed_before) {
            self.run.set_speed(speed);
        }
    }
}
