//! The diagnostics, and what the host printed.

use egui::{Color32, Label, RichText, ScrollArea, TextEdit, Ui};

use crate::app::engine::Status;
use crate::app::message::Message;
use crate::app::run::Run;
use crate::app::style::theme::named;
use crate::error::Error;
use crate::notice::{Audience, Level, Notice};

/// In a narrower pane, one half is above the other.
const SIDE_BY_SIDE_WIDTH: f32 = 520.0;

/// `errors` are those of files. `serial_line` is what has been typed for a host that has a serial input.
pub fn show(
    ui: &mut Ui,
    run: &Run,
    errors: Vec<&Error>,
    serial_line: Option<&mut String>,
    messages: &mut Vec<Message>,
) {
    if ui.available_width() >= SIDE_BY_SIDE_WIDTH {
        let usual = std::mem::replace(&mut ui.spacing_mut().item_spacing.x, 22.0);
        ui.columns_const(|[left, right]| {
            (left.spacing_mut().item_spacing.x, right.spacing_mut().item_spacing.x) = (usual, usual);
            left.strong("Diagnostics");
            let scroll = ScrollArea::vertical().id_salt("diagnostics").auto_shrink(false).min_scrolled_height(20.0);
            scroll.show(left, |ui| diagnostics(ui, run, errors, messages));
            output(right, run, serial_line, messages);
        });
    } else {
        let has_output = !run.transcript.is_empty() || serial_line.is_some();
        let height = ui.available_height() * if has_output { 0.55 } else { 1.0 };
        let scroll = ScrollArea::vertical().id_salt("diagnostics").auto_shrink([false, true]).min_scrolled_height(20.0);
        scroll.max_height(height).show(ui, |ui| diagnostics(ui, run, errors, messages));
        if has_output {
            ui.separator();
            output(ui, run, serial_line, messages);
        }
    }
}

fn report(ui: &mut Ui, text: &str, color: Color32) {
    ui.add(Label::new(RichText::new(text).monospace().color(color)).selectable(true).wrap());
}

fn diagnostics<'a>(ui: &mut Ui, run: &'a Run, mut errors: Vec<&'a Error>, messages: &mut Vec<Message>) {
    let panel = &run.panel;
    if let Status::Failed(error) = &run.now.status {
        errors.push(error);
    }
    errors.iter().for_each(|error| report(ui, &error.words(Audience::Window), ui.visuals().error_fg_color));
    for diagnostic in &run.now.diagnostics {
        let chip = diagnostic.place.chip().and_then(|id| panel.chip(id).ok());
        if entry(ui, diagnostic)
            && let Some(tally) = diagnostic.tally
        {
            messages.push(Message::FindFrame { chip: chip.unwrap_or(0), time: tally.first });
        }
    }
    panel.warnings.iter().for_each(|warning| report(ui, &warning.words(Audience::Window), ui.visuals().warn_fg_color));
    if errors.is_empty() && run.now.diagnostics.is_empty() && panel.warnings.is_empty() {
        ui.weak(if run.now.status == Status::Building { "It is being built." } else { "Nothing is wrong so far." });
    }
}

fn output(ui: &mut Ui, run: &Run, serial_line: Option<&mut String>, messages: &mut Vec<Message>) {
    ui.horizontal(|ui| {
        ui.strong("Output");
        if let Some(line) = serial_line {
            ui.add_enabled_ui(run.now.status == Status::Running, |ui| serial_input(ui, line, messages));
        }
    });
    // Long lines are cut into rows here, so that only the rows in view need be laid out.
    let font = egui::TextStyle::Monospace.resolve(ui.style());
    let columns =
        ((ui.available_width() - 12.0) / ui.fonts_mut(|fonts| fonts.glyph_width(&font, '0'))).max(10.0) as usize;
    let rows: Vec<&str> = run
        .transcript
        .entries()
        .iter()
        .flat_map(|entry| entry.text.split('\n'))
        .flat_map(|line| wrapped(line, columns))
        .collect();
    ui.spacing_mut().item_spacing.y = 1.0;
    let scroll =
        ScrollArea::both().id_salt("output").auto_shrink(false).min_scrolled_height(20.0).stick_to_bottom(true);
    scroll.show_rows(ui, ui.text_style_height(&egui::TextStyle::Monospace), rows.len(), |ui, in_view| {
        rows[in_view]
            .iter()
            .for_each(|row| drop(ui.add(Label::new(RichText::new(*row).monospace()).selectable(true).extend())));
    });
}

/// After a space where there is one.
fn wrapped(line: &str, columns: usize) -> impl Iterator<Item = &str> {
    let mut rest = Some(line);
    std::iter::from_fn(move || {
        let line = rest.take()?;
        let Some((limit, _)) = line.char_indices().nth(columns) else { return Some(line) };
        let (row, more) = line.split_at(line[..limit].rfind(' ').map_or(limit, |space| space + 1));
        rest = Some(more);
        Some(row)
    })
}

fn serial_input(ui: &mut Ui, line: &mut String, messages: &mut Vec<Message>) {
    let field = TextEdit::singleline(line).hint_text("Serial input; Enter sends the line").desired_width(f32::INFINITY);
    let field = named(ui.add(field), "Serial input");
    if field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter)) {
        messages.push(Message::SendLine(std::mem::take(line)));
        field.request_focus();
    }
}

/// Says whether its first frame was asked for.
fn entry(ui: &mut Ui, diagnostic: &Notice) -> bool {
    let Some((code, tally)) = diagnostic.code.zip(diagnostic.tally) else { return false };
    let color =
        if diagnostic.level == Level::Warning { ui.visuals().warn_fg_color } else { ui.visuals().hyperlink_color };
    let heading = ui.horizontal_wrapped(|ui| {
        ui.label(RichText::new(code).color(color));
        ui.weak(format!("{}, {tally}", diagnostic.place.chip().unwrap_or("the host")));
        // Traffic that reached no chip is in no frame.
        code != "no-traffic" && named(ui.small_button("First frame"), &format!("First frame of {code}")).clicked()
    });
    ui.add(Label::new(diagnostic.message.words(Audience::Window)).selectable(true).wrap());
    ui.add_space(4.0);
    heading.inner
}
