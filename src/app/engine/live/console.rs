//! The window as a host's console.

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use super::Live;
use crate::app::engine::{Note, Status};
use crate::engine::console::Console;
use crate::notice::Notice;

impl Console for Rc<RefCell<Live>> {
    fn print(&mut self, line: &str) {
        self.borrow().publisher.note(Note::Printed(line.to_owned()));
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

    fn typed_line(&mut self) -> Option<String> {
        self.borrow_mut().typed_lines.pop_front()
    }
}
