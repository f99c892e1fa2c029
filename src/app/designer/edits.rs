//! Carrying out edits of the panel, and showing them while the run goes on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::app::App;
use crate::app::engine::{Job, Status};
use crate::app::files::{Files, Refusal, Subject, Target, source_at};
use crate::app::tools::editor;
use crate::app::workbench::layout::Pane;
use crate::chips::Model;
use crate::design::edit::{Edit, wires};
use crate::design::starter;
use crate::error::{Error, Result, counted};
use crate::host::Host;
use crate::notice::Audience;
use crate::panel::{Panel, Segment};
use crate::render::Scene;
use crate::source::Source;
use crate::wiring::Kind;

/// Typed text is shown once the keys have rested this long.
const COMPILE_DELAY_SECONDS: f64 = 0.3;

/// Whether a script would have had to write something else.
fn is_rewired(old: &Panel, new: &Panel) -> bool {
    let names = |panel: &Panel| {
        let ids = panel.elements.iter().map(|element| &element.id).chain(panel.keys.iter().map(|key| &key.id));
        ids.cloned().collect::<Vec<_>>()
    };
    wires(old) != wires(new) || names(old) != names(new)
}

impl App {
    pub fn is_designing(&self) -> bool {
        !self.presenting && self.dock.shows(Pane::Design) && self.files.is_editable()
    }

    pub fn is_typing_in(&self, subject: Subject) -> bool {
        self.ctx.memory(|memory| memory.has_focus(editor::id(self.files.document(subject))))
    }

    pub fn edit(&mut self, edit: &Edit, series: Option<u64>) {
        let outcome = self.files.edit(edit, series);
        self.show_design();
        match outcome {
            Ok(outcome) => {
                self.designer.selection = outcome.selection.unwrap_or(self.designer.selection.clone());
                self.designer.notice = outcome.remark.map(str::to_owned);
            }
            // The text that the error quotes was never written.
            Err(error) => {
                self.designer.notice = Some(format!("Not changed: {}", error.reason().words(Audience::Window)))
            }
        }
    }

    /// What would be missing or wrong in what is exported, as a note on the panel and for the message that it is saved.
    pub fn remark_on_export(&mut self) -> String {
        let panel = &self.files.panel;
        let is_point = |segment: &&Segment| matches!(panel.elements[segment.element].kind, Kind::Digits(font) if segment.slots.start % font.segments().len() == font.point());
        let unwired = panel.unwired.iter().filter(|segment| !is_point(segment)).count();
        let faults =
            [(panel.warnings.len(), "warning"), (unwired, "unwired segment")].into_iter().filter(|fault| fault.0 > 0);
        let faults = faults.map(|(count, noun)| counted(count, noun)).collect::<Vec<_>>().join(" and ");
        self.designer.notice = (!faults.is_empty()).then(|| format!("It was exported with {faults}."));
        if faults.is_empty() { faults } else { format!(", with {faults}") }
    }

    pub fn undo(&mut self) {
        if !self.designer.ask_again(&self.scene) {
            self.step_through_edits(Files::undo);
            self.designer.ask_again(&self.scene);
        }
    }

    pub fn step_through_edits(&mut self, step: fn(&mut Files)) {
        if !self.is_typing_in(Subject::Panel) {
            // A field of the properties would go on showing what was typed into it.
            self.ctx.memory_mut(|memory| memory.stop_text_input());
        }
        step(&mut self.files);
        self.show_design();
    }

    pub fn plan_compiling(&mut self) {
        self.compile_at = Some(self.ctx.input(|input| input.time) + COMPILE_DELAY_SECONDS);
    }

    pub fn follow_cursor(&mut self, at: usize) {
        if self.files.design.text == self.scene.panel.source.text {
            self.designer.select_at(&self.scene, at);
        }
    }

    /// Shows the panel as its text now is. A script starts again where the wiring is another, so that it shows the
    /// same as before; a program or a capture writes what it wrote, and so shows what the change does.
    pub fn show_design(&mut self) {
        self.files.follow_design();
        let (old, has_failed) = (Arc::clone(&self.scene.panel), matches!(self.run.now.status, Status::Failed(_)));
        if !Arc::ptr_eq(&old, &self.files.panel) {
            let is_script = matches!(self.files.host, Host::Script(_));
            if !self.refit() || (is_script && (has_failed || is_rewired(&old, &self.scene.panel))) {
                let typed = std::mem::take(&mut self.tools.typed);
                self.power_cycle();
                if !typed.is_empty() {
                    self.start_job(Job::Text(typed.clone()));
                }
                self.tools.typed = typed;
            }
            if old.face.artwork_path != self.scene.panel.face.artwork_path {
                self.watch_files();
            }
        }
        if !self.files.design.is_unsaved() {
            self.drop_remark_on_edits();
        }
        self.follow_file_error();
    }

    /// Puts another version of the panel on the stage. Says whether the run can go on with it.
    pub fn refit(&mut self) -> bool {
        let panel = Arc::clone(&self.files.panel);
        if panel.entries.len() != self.scene.panel.entries.len() {
            self.designer.selection.clear();
        }
        (self.stage, self.walked, self.designer.notice) = (self.stage.refitted(panel.keys.len()), None, None);
        self.scene = Scene::new(Arc::clone(&panel));
        self.run.refit(&panel) && !self.run.is_capture()
    }

    /// Lights the output that the designer asks about, and gives the pins back to the host afterwards.
    pub fn follow_probe(&mut self) {
        let probed = self.is_designing().then(|| self.designer.probed(&self.scene)).flatten();
        match (std::mem::replace(&mut self.is_probing, probed.is_some()), probed) {
            (_, Some(output)) if self.walked != probed => {
                self.walked = probed;
                self.start_job(Job::Only(output));
            }
            (true, None) => self.power_cycle(),
            _ => {}
        }
    }

    pub fn create(&mut self, target: &Target) -> Result<PathBuf, Refusal> {
        let made =
            self.new_panel.as_ref().and_then(|form| form.made()).ok_or_else(|| Error::new("there is no new panel"))?;
        let (panel, script, summary) = (Arc::clone(&made.panel), made.script, made.summary.clone());
        self.files.keep()?;
        let path = self.files.save_new(&panel, script, true, target)?;
        self.new_panel = None;
        self.open_new(&path)?;
        self.dock.open(Pane::Design);
        self.designer.start_on(&panel);
        self.designer.notice = match self.files.script.is_on_disk && script.is_none() {
            true => Some(format!("{} was there already, and runs as this panel's script.", self.files.host.name())),
            false => summary.contains("MADE UP").then(|| {
                "The outputs are made up. If the glass exists, wire it as it is before you export.".to_owned()
            }),
        };
        summary.lines().for_each(|line| self.run.say(line));
        Ok(path)
    }

    /// An empty board stands in until the text opens.
    pub fn open_to_mend(&mut self, path: &Path) -> Result<(), Refusal> {
        let source = source_at(path)?;
        let empty = Panel::parse(Source { text: starter::blank(Model::any()), ..source.clone() })?;
        let panel = Panel { source, ..empty };
        self.switch_to(Arc::new(panel.clone()), self.files.host_for(&panel)?)?;
        self.files.compile();
        self.dock.open(if self.files.error().is_some() { Pane::Source } else { Pane::Design });
        self.show_design();
        Ok(())
    }
}
