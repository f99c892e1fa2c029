//! The window as a host's console.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use super::Live;
use crate::app::engine::{Note, Status};
use crate::engine::console::{Console, JoinedPin, TypedLine};
use crate::notice::Notice;
use crate::time::Time;

impl Console for Rc<RefCell<Live>> {
    fn print(&mut self, at: Time, line: &str) {
        self.borrow().publisher.note(Note::Printed(at, line.to_owned()));
    }

    fn tell(&mut self, notice: Notice) {
        self.borrow().publisher.note(Note::Told(notice));
    }

    fn depends_on(&mut self, files: &[PathBuf]) {
        self.borrow().publisher.note(Note::Uses(files.to_vec()));
    }

    fn set_building(&mut self, building: bool) {
        self.borrow_mut().status = if building { Status::Building } else { Status::Running };
    }

    fn diagnose(&mut self, faults: &[Notice]) {
        self.borrow_mut().host_faults = faults.to_vec();
    }

    fn follow_pins(&mut self, pins: &[JoinedPin]) {
        self.borrow().history.lock().keys.follow_pins(pins);
    }

    fn typed_line(&mut self) -> Option<TypedLine> {
        self.borrow_mut().typed_lines.pop_front().map(|text| TypedLine { text, at: None })
    }
}
