//! The texts that a document has had, to go back and forth between.

use std::collections::VecDeque;

/// Tens of thousands of steps of a usual panel.
const MOST_BYTES: usize = 64 << 20;

pub struct Steps {
    past: VecDeque<String>,
    pub now: String,
    future: Vec<String>,
}

impl Steps {
    pub fn from(text: &str) -> Steps {
        Steps { past: VecDeque::new(), now: text.to_owned(), future: Vec::new() }
    }

    /// A text that is the same is no step.
    pub fn record(&mut self, text: &str) {
        if text != self.now {
            self.past.push_back(std::mem::replace(&mut self.now, text.to_owned()));
            let most_steps = MOST_BYTES / text.len().max(1);
            self.past.drain(..self.past.len().saturating_sub(most_steps));
            self.future.clear();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }

    pub fn undo(&mut self) {
        if let Some(earlier) = self.past.pop_back() {
            let left = std::mem::replace(&mut self.now, earlier);
            self.future.push(left);
        }
    }

    pub fn redo(&mut self) {
        if let Some(later) = self.future.pop() {
            let left = std::mem::replace(&mut self.now, later);
            self.past.push_back(left);
        }
    }
}
