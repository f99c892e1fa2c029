//! Keeps what the user does, through power cycles, to be saved as a test.

use std::path::PathBuf;

use super::Job;
use crate::app::App;
use crate::app::message::Purpose;
use crate::host::Host;
use crate::host::options::Options;
use crate::host::program::Eeprom;
use crate::tester::Trial;

pub struct Recording {
    /// One for each power-on that is over.
    trials: Vec<Trial>,
    /// What the run under way started with. Nothing once the recording has ended.
    eeprom: Option<Eeprom>,
    /// What the user had before.
    users_eeprom: Eeprom,
}

impl Recording {
    pub fn has_ended(&self) -> bool {
        self.eeprom.is_none()
    }
}

impl App {
    /// It starts as every test does.
    pub(super) fn start_recording(&mut self) {
        let users_eeprom = self.eeprom_now();
        if let Host::Program(program) = &mut self.files.host {
            program.eeprom = Eeprom::default();
            // A file that cannot be read is told of as the run starts.
            let _ = program.eeprom.load(program.options.eeprom_file.as_deref());
        }
        let eeprom = Some(self.eeprom_now());
        self.power_cycle();
        self.tester.recording = Some(Recording { trials: Vec::new(), eeprom, users_eeprom });
    }

    pub(super) fn close_recording(&mut self) {
        let Some(recording) = self.tester.recording.take() else { return };
        self.fit_eeprom(recording.users_eeprom);
        self.power_cycle();
    }

    /// Adds the run so far to the recording, if one is under way. Says whether one was.
    fn record_run(&mut self) -> bool {
        let Some(recording) = &mut self.tester.recording else { return false };
        let Some(eeprom) = recording.eeprom.take() else { return false };
        let mut options = Options::default();
        options.program.sends.clone_from(&self.run.sent_lines);
        let gestures = self.run.gestures();
        recording.trials.push(Trial { gestures, until: self.run.end(), options, eeprom, has_diodes: false });
        true
    }

    /// Before the next run starts.
    pub fn follow_power_cycle(&mut self) {
        self.end_playback();
        let eeprom = self.eeprom_now();
        if self.record_run()
            && let Some(recording) = &mut self.tester.recording
        {
            recording.eeprom = Some(eeprom);
        }
    }

    pub(super) fn end_recording(&mut self) {
        self.record_run();
        self.choose(Purpose::Test);
    }

    pub fn save_recorded_test(&mut self, path: PathBuf) {
        if let Some(recording) = &self.tester.recording {
            self.tester.job = Some(Job::write(self.subject(), recording.trials.clone(), path));
        }
    }
}
