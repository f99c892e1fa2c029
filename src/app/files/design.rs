//! Editing the panel. Its text is the truth, and the panel in use is the last of its texts that opened.

use std::path::Path;
use std::sync::Arc;

use super::{Document, Files, Subject};
use crate::design::edit::{self, Edit, Edited};
use crate::error::{Error, Result};
use crate::panel::Panel;
use crate::source::Source;

/// Edits that follow each other as one value is dragged or typed. Each takes the place of the one before.
pub(super) struct Adjustment {
    series: u64,
    before: Arc<Panel>,
}

/// What the designer is to select and to say after an edit.
pub struct Outcome {
    pub selection: Option<Vec<usize>>,
    pub remark: Option<&'static str>,
}

/// The text of a panel file that may be broken or gone.
pub fn source_at(path: &Path) -> Result<Source> {
    let gone = Source { path: Some(path.to_owned()), ..Source::new(path.display().to_string(), "") };
    if path.exists() { Source::read(path) } else { Ok(gone) }
}

impl Files {
    /// Only a panel that has a file can be edited.
    pub fn is_editable(&self) -> bool {
        self.design.saved.path.is_some()
    }

    /// Whether unsaved edits of a panel file are waiting.
    pub fn has_edits_of(&self, path: &Path) -> bool {
        source_at(path).is_ok_and(|source| Document::open(Subject::Panel, source, self.config.as_deref()).is_unsaved())
    }

    /// Fails unless the panel on show is what its text says.
    pub fn check_design(&mut self) -> Result<()> {
        self.follow_design();
        match &self.panel_error {
            Some(error) => Err(error.clone()),
            None => Ok(()),
        }
    }

    /// Edits with the same `series` are one step, until [`Files::end_adjustment`].
    pub fn edit(&mut self, edit: &Edit, series: Option<u64>) -> Result<Outcome> {
        if !self.is_editable() {
            return Err(Error::new("a built-in panel cannot be changed; edit a copy"));
        }
        self.check_design().map_err(|_| Error::new("the panel's text has an error; mend it, or undo"))?;
        self.adjustment.take_if(|old| Some(old.series) != series);
        let before = Arc::clone(self.adjustment.as_ref().map_or(&self.panel, |old| &old.before));
        // A refused edit undoes the rest of its series too, such as the first letters of a name.
        let (panel, outcome) = match edit::apply(&before, edit) {
            Ok(Edited { panel, selection, remark }) => (Arc::new(panel), Ok(Outcome { selection, remark })),
            Err(error) => (Arc::clone(&before), Err(error)),
        };
        // The series' last edit gives way to this one.
        if self.steps.now != before.source.text {
            self.steps.undo();
        }
        self.steps.record(&panel.source.text);
        self.design.text.clone_from(&self.steps.now);
        self.adjustment = series.map(|series| Adjustment { series, before });
        if panel.source != self.panel.source {
            self.panel = panel;
        }
        outcome
    }

    pub fn end_adjustment(&mut self) {
        self.adjustment = None;
    }

    pub fn undo(&mut self) {
        self.step_through(super::Steps::undo);
    }

    pub fn redo(&mut self) {
        self.step_through(super::Steps::redo);
    }

    fn step_through(&mut self, step: fn(&mut super::Steps)) {
        self.steps.record(&self.design.text);
        step(&mut self.steps);
        self.design.text.clone_from(&self.steps.now);
        self.design.follow_undo();
        self.adjustment = None;
        self.compile();
    }

    /// Takes in a text that was typed, reloaded or reverted, as one step.
    pub fn follow_design(&mut self) {
        if self.design.text != self.steps.now {
            self.steps.record(&self.design.text);
            self.adjustment = None;
            self.compile();
        }
    }

    /// The artwork is read afresh too.
    pub fn compile(&mut self) {
        match self.panel.with_text(self.design.text.clone()) {
            Ok(new) => {
                self.panel_error = None;
                let old = &self.panel;
                if new.source != old.source || new.face.artwork != old.face.artwork || new.figures != old.figures {
                    self.panel = Arc::new(new);
                }
            }
            Err(error) => self.panel_error = Some(error),
        }
    }
}
