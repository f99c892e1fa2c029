//! The host's own lines, and the parts that no driver chip looks after.

use egui::{Grid, Label, RichText, Ui};

use crate::engine::Board;
use crate::engine::sight::Sight;
use crate::engine::state::Reading;
use crate::protocol::{Drive, Pull, Role};
use crate::wiring::{LineId, registers};

/// Of a longer element, only the brightest position is given.
const MOST_LISTED: usize = 8;

pub fn show(ui: &mut Ui, board: &Board) {
    let wiring = board.wiring();
    Grid::new("lines").striped(true).spacing([12.0, 2.0]).min_col_width(20.0).show(ui, |ui| {
        for heading in ["Line", "Host", "Level", "Reads"] {
            ui.weak(heading);
        }
        ui.end_row();
        for (index, line) in wiring.circuit.direct_lines() {
            ui.strong(&line.name).on_hover_text(wiring.users_of(index));
            ui.label(host_setting(board, index));
            ui.label(level(board, index));
            ui.label(board.reads_of(index).to_string());
            ui.end_row();
        }
    });
    for (id, [shifted, latched]) in wiring.circuit.register_ids().zip(board.register_contents()) {
        let text = format!("{id} ({}): outputs {latched:08b}, shifted in {shifted:08b}", registers::MODEL);
        ui.add(Label::new(RichText::new(text).monospace()).wrap()).on_hover_text("Q7 comes first");
    }
    ui.separator();
    let sight = Sight::steady(board);
    for element in wiring.elements.iter().filter(|element| !element.leds.is_empty()) {
        let duties = sight.duties_of(element);
        let brightest = duties.iter().copied().fold(0.0, f64::max);
        let listed = if duties.len() <= MOST_LISTED { duties } else { vec![brightest] };
        let percents: Vec<String> = listed.iter().map(|duty| format!("{:.0}%", 100.0 * duty)).collect();
        ui.label(format!("{} is on for {} of the time", element.id, percents.join(", ")));
    }
    for (id, reading) in board.readings() {
        if matches!(reading, Reading::Buzzer { .. } | Reading::Knob { .. } | Reading::Slider { .. }) {
            ui.label(format!("{id}: {}", reading.lines().concat()));
        }
    }
}

fn host_setting(board: &Board, line: LineId) -> &'static str {
    match (board.drive_of(line), board.pull_of(line)) {
        (Drive::Low, _) => "drives low",
        (Drive::High, _) => "drives high",
        (Drive::Released, Pull::Up) => "pulls up",
        (Drive::Released, Pull::Down) => "pulls down",
        (Drive::Released, Pull::None) => "input",
    }
}

fn level(board: &Board, line: LineId) -> String {
    match board.wiring().circuit.lines[line].role {
        Role::Analog => board.analog_level(line).to_string(),
        _ if board.is_floating(line) => "floats".to_owned(),
        _ => if board.level(line) { "high" } else { "low" }.to_owned(),
    }
}
