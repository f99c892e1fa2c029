//! The tools that open when they are wanted. Each keeps only how it is being looked at.

mod axis;
pub mod bus_log;
pub mod editor;
mod inspector;
pub mod keys;
pub mod messages;
pub mod timeline;
pub mod waveform;

#[derive(Default)]
pub struct Tools {
    pub inspector: inspector::Inspector,
    /// Of the script.
    pub editor: editor::Editor,
    /// Of the panel's text.
    pub source: editor::Editor,
    pub bus_log: bus_log::BusLog,
    pub waveform: waveform::Waveform,
    /// The user has closed the waveform, so selecting a frame does not open it again.
    pub waveform_declined: bool,
    /// For the panel to show.
    pub typed: String,
    /// What is being typed for a program's serial input.
    pub serial_line: String,
}

impl Tools {
    /// For a new run. The editors and the log's filter stay.
    pub fn start_afresh(&mut self) {
        let filter = std::mem::take(&mut self.bus_log.filter);
        self.inspector = inspector::Inspector::default();
        self.waveform = waveform::Waveform::default();
        self.typed.clear();
        self.bus_log = bus_log::BusLog::default();
        self.bus_log.filter = filter;
    }
}

/// A row that is cut off in a narrow pane, where it would otherwise widen all that is below it.
fn controls_row(ui: &mut egui::Ui, contents: impl FnOnce(&mut egui::Ui)) {
    let (row, _) = ui.allocate_exact_size(egui::vec2(ui.available_width(), 24.0), egui::Sense::hover());
    let layout = egui::Layout::left_to_right(egui::Align::Center);
    let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(row).layout(layout));
    ui.spacing_mut().item_spacing.x = 3.0;
    ui.spacing_mut().button_padding.x = 6.0;
    contents(&mut ui);
}
