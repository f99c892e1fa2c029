//! Help, and About.

use egui::{Label, Ui};

const TOPIC_WIDTH: f32 = 100.0;
const TOPICS: [(&str, &str); 9] = [
    ("Press a key", "Click it, or type its shortcut. Right-click latches it, for chords."),
    (
        "Turn a knob",
        "Drag its rim round, or use the wheel or the arrow keys. Click its middle to push it. Sliders drag too.",
    ),
    (
        "Run your own",
        "Open a sketch, a Python or C program, firmware, a script or a capture, or drop it on the window. It stays when you choose another panel. Host > Host settings has its pins and libraries.",
    ),
    (
        "Test the keys",
        "Keys says what your program made of each click. Examine looks for the usual faults of key scanning, and Record a test keeps what you do as a test.",
    ),
    (
        "Make a panel",
        "File > New panel, or drop a table of pins, artwork or a photo on the window. Design lays it out and wires it, and File > Export gives the header.",
    ),
    (
        "Why is it lit?",
        "Right-click a segment to go to the write that changed it. If the panel is dark, Messages says why.",
    ),
    (
        "Go back",
        "Click the timeline, a row of the bus log, or the waveform's ruler. Every tool shows that moment. Run plays on from there.",
    ),
    ("Measure", "In the waveform, the wheel zooms and dragging pans. Click for cursor A, and right-click for B."),
    ("Arrange", "Drag a tool's tab to any edge, or onto another tab. View > Reset the layout puts them back."),
];

pub fn guide(ui: &mut Ui) {
    for (topic, text) in TOPICS {
        ui.horizontal_top(|ui| {
            ui.allocate_ui(egui::vec2(TOPIC_WIDTH, 0.0), |ui| {
                ui.set_min_width(TOPIC_WIDTH);
                ui.strong(topic);
            });
            ui.add(Label::new(text).wrap());
        });
    }
    ui.weak("The manual is the docs folder of vpanel's source.");
}

pub fn about(ui: &mut Ui, config: Option<&std::path::Path>) {
    ui.add(Label::new(concat!("Version ", env!("CARGO_PKG_VERSION"))).selectable(true));
    ui.add(Label::new(concat!(env!("CARGO_PKG_DESCRIPTION"), ".")).wrap());
    if let Some(folder) = config {
        ui.add(
            Label::new(format!("Settings and unsaved edits are kept in {}", folder.display())).wrap().selectable(true),
        );
    }
}
