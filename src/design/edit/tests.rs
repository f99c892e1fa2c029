use super::setting::conflicts;
use super::*;
use crate::chips::{Cell, Model, Switch};
use crate::design::starter;
use crate::source::Source;
use crate::wiring::{ChipId, KeyId};

const CLOCK: &str = r#"// A clock.
(
    version: 1,
    size: (70, 40), // Wide enough.
    chips: [(model: "HTM1638")],
    elements: [
        /* first */ Digits(id: "time", at: (15.0, 14), count: 4, step: (13, 0), wire: "GRID{n+1}/SEG{s+1}"),
        // The keys.
        Keys(id: ["set", "up"], at: (44, 32), wire: "K1/KS{n+1}"),
    ],
)
"#;

fn parse(text: &str) -> Panel {
    Panel::parse(Source::new("p.ron", text)).unwrap()
}

fn after(panel: &Panel, edits: &[Edit]) -> Panel {
    apply(panel, &Edit::All(edits.to_vec())).unwrap().panel
}

fn set_field(entry: usize, field: &str, value: &str) -> Edit {
    Edit::Set(Path::entry(entry).key(field), Some(value.to_owned()))
}

fn output(row: u8, common: u8) -> Option<Output> {
    Some(Output { chip: ChipId::FIRST, cell: Cell { row, common } })
}

fn names(panel: &Panel, element: usize, slots: &[usize]) -> Vec<String> {
    slots
        .iter()
        .map(|&slot| {
            panel.elements[element].wires[slot].map_or("-".to_owned(), |output| panel.circuit.output_name(output))
        })
        .collect()
}

fn line_names(panel: &Panel) -> Vec<&str> {
    panel.circuit.lines.iter().map(|line| line.name.as_str()).collect()
}

const MIDDLE: Point = Point { x: 40.0, y: 25.0 };

#[test]
fn a_move_changes_one_number_and_a_rewiring_adds_one_exception() {
    let (clock, slot) = (parse(CLOCK), Slot { element: 0, slot: 2 * 8 + 7 });
    let moved = after(&clock, &[Edit::Move(vec![(0, Point { x: 0.0, y: 2.5 })])]);
    assert_eq!(moved.source.text, CLOCK.replace("(15.0, 14)", "(15.0, 16.5)"));

    let rewired = after(&clock, &[Edit::Wire(slot, output(8, 0))]);
    assert_eq!(
        rewired.source.text,
        CLOCK.replace(r#""GRID{n+1}/SEG{s+1}""#, r#"{"*": "GRID{n+1}/SEG{s+1}", "2.dp": "GRID1/SEG9"}"#)
    );
    assert_eq!(
        after(&rewired, &[Edit::Wire(slot, output(7, 2))]).source.text,
        CLOCK,
        "the exception goes with its reason"
    );

    let key = after(&clock, &[Edit::WireKey(KeyId(1), KeyWire::Matrix(ChipId::FIRST, Switch { input: 3, scan: 7 }))]);
    assert_eq!(key.source.text, CLOCK.replace(r#""K1/KS{n+1}""#, r#"{"*": "K1/KS{n+1}", "1": "K3/KS8"}"#));
}

#[test]
fn everything_on_the_palette_takes_free_outputs_on_every_chip() {
    for model in Model::all() {
        let mut panel = parse(&starter::blank(Some(model)));
        for (stock, _) in [Stock::ALL, Stock::ALL].concat() {
            let edited = apply(&panel, &Edit::Add(stock, MIDDLE))
                .unwrap_or_else(|error| panic!("{} {stock:?}: {error}", model.name));
            let is_full = edited.panel.free_outputs(ChipId::FIRST).0 == 0;
            assert!(
                conflicts(&edited.panel) == 0 && (edited.panel.unwired.is_empty() || is_full),
                "{}",
                edited.panel.source.text
            );
            assert_eq!(edited.remark.is_some(), edited.panel.unwired.len() > panel.unwired.len());
            panel = edited.panel;
        }
    }
}

#[test]
fn with_no_chip_new_lamps_and_digits_take_lines_of_the_host() {
    let bare = parse("(version: 1, size: (80, 50), chips: [], elements: [])");
    let lamps = after(&bare, &[Edit::Add(Stock::Lamp, MIDDLE), Edit::Add(Stock::Bar, MIDDLE)]);
    assert_eq!(line_names(&lamps), ["LED1", "LED2", "LED3", "LED4", "LED5"]);
    let digits = after(&bare, &[Edit::Add(Stock::Digits, MIDDLE)]);
    assert_eq!(line_names(&digits).join(" "), "SEG1 SEG2 SEG3 SEG4 SEG5 SEG6 SEG7 SEG8 DIG1 DIG2 DIG3 DIG4");
}

#[test]
fn a_segment_moves_to_a_registers_output_and_a_driver_chip_can_follow_registers() {
    let bare = parse("(version: 1, size: (80, 50), chips: [], elements: [])");
    let slot = Slot { element: 0, slot: 9 };
    let edits = [Edit::Add(Stock::Digits, MIDDLE), Edit::AddRegister, Edit::AddRegister, Edit::AddChip];
    let panel = after(&after(&bare, &edits), &[Edit::WireLed(slot, "u2.Q5/DIG2".to_owned())]);
    let name = |slot: usize| panel.leds[panel.elements[0].led(slot).unwrap()].name(&panel.circuit);
    assert_eq!([8, 9].map(name), ["SEG1/DIG2", "u2.Q5/DIG2"]);
    assert_eq!(panel.circuit.register_chains[0].ids, ["u1", "u2"]);
    let removed = after(&panel, &[Edit::Set(Path::chip(&panel.circuit.chips[ChipId::FIRST]), None)]);
    assert_eq!((removed.circuit.chips.len(), removed.circuit.register_ids().count()), (0, 2));
}

#[test]
fn a_copy_of_a_part_on_the_hosts_pins_gets_lines_of_its_own() {
    let bare = parse("(version: 1, size: (80, 50), chips: [], elements: [])");
    let parts = [Stock::Keypad, Stock::Switch, Stock::Knob, Stock::Slider, Stock::Buzzer, Stock::Digits, Stock::Matrix];
    for (stock, lines) in parts.into_iter().zip([8, 1, 3, 1, 1, 12, 16]) {
        let one = after(&bare, &[Edit::Add(stock, MIDDLE)]);
        let two = after(&one, &[Edit::Duplicate(vec![0])]);
        assert_eq!([one, two].map(|panel| panel.circuit.lines.len()), [lines, 2 * lines], "{stock:?}");
    }
}

#[test]
fn removing_the_only_chip_puts_its_keys_and_lamps_on_lines_of_the_host() {
    let clock = after(&parse(CLOCK), &[Edit::Add(Stock::Lamp, MIDDLE)]);
    let Edited { panel, remark, .. } = apply(&clock, &Edit::Set(Path::chips().index(0), None)).unwrap();
    assert!(panel.circuit.chips.is_empty());
    assert_eq!(line_names(&panel), ["KEY1", "KEY2", "LED1"]);
    assert_eq!(remark, Some(NO_CHIP));
}

#[test]
fn other_digits_follow_one_digits_pattern() {
    // Digit 1 of a glass, from the maker's table in docs/table-to-header.md, on SEG6 and SEG7.
    let blank = parse(&starter::blank(Model::find("HT1621").ok()));
    let cells = [(7, 0), (7, 1), (7, 2), (7, 3), (6, 2), (6, 0), (6, 1)];
    let wires = cells
        .into_iter()
        .zip(8..)
        .map(|((row, common), slot)| Edit::Wire(Slot { element: 0, slot }, output(row, common)));
    let edits = [Edit::Add(Stock::Digits, MIDDLE)]
        .into_iter()
        .chain(wires)
        .chain([Edit::Wire(Slot { element: 0, slot: 15 }, None)]);
    let glass = after(&blank, &edits.collect::<Vec<_>>());
    let follow = |panel: &Panel, downwards| {
        apply(panel, &Edit::Follow { entry: 0, digit: 1, downwards }).map(|edited| edited.panel)
    };
    assert_eq!(
        names(&follow(&glass, false).unwrap(), 0, &[0, 8, 28, 31]),
        ["SEG5/COM0", "SEG7/COM0", "SEG10/COM2", "-"]
    );
    assert_eq!(names(&follow(&glass, true).unwrap(), 0, &[0, 8, 28]), ["SEG9/COM0", "SEG7/COM0", "SEG2/COM2"]);

    let leds = after(&parse(CLOCK), &[Edit::Wire(Slot { element: 0, slot: 8 }, output(9, 1))]);
    assert_eq!(names(&follow(&leds, false).unwrap(), 0, &[0, 25]), ["GRID1/SEG10", "GRID4/SEG2"]);
    assert!(follow(&leds, true).err().unwrap().to_string().contains("no room"));
}

#[test]
fn a_larger_element_or_another_chip_gets_the_outputs_that_it_needs() {
    let clock = parse(CLOCK);
    assert_eq!(after(&clock, &[set_field(0, "count", "6")]).source.text, CLOCK.replace("count: 4", "count: 6"));
    let crowded = after(&clock, &[Edit::Duplicate(vec![0, 1]), set_field(0, "count", "5"), set_field(1, "count", "4")]);
    assert_eq!((conflicts(&crowded), crowded.unwired.len(), crowded.keys.len()), (0, 0, 6));
    assert_eq!(wires(&crowded).0[..32], wires(&clock).0);
    assert_eq!(wires(&after(&crowded, &[set_field(0, "count", "4")])).0[..32], wires(&clock).0);

    let glass = after(
        &clock,
        &[
            Edit::Set(Path::chips().index(0).key("model"), Some("\"HT1621\"".to_owned())),
            set_field(0, "segments", "14"),
        ],
    );
    assert_eq!(
        (conflicts(&glass), glass.segments.len(), glass.circuit.key_wire_name(glass.keys[KeyId(1)].wire)),
        (0, 60, "KEY2".to_owned())
    );
    let back = after(
        &glass,
        &[
            Edit::Set(Path::chips().index(0).key("model"), Some("\"HTM1638\"".to_owned())),
            Edit::WireKey(KeyId(1), KeyWire::Matrix(ChipId::FIRST, Switch { input: 2, scan: 0 })),
        ],
    );
    assert_eq!([0, 1].map(|key| back.circuit.key_wire_name(back.keys[KeyId(key)].wire)), ["K1/KS1", "K2/KS1"]);
    let two = after(&clock, &[Edit::AddChip]);
    assert!(wires(&two) == wires(&clock) && two.line("STB2").is_ok());
}

#[test]
fn turning_and_resizing_keep_the_point_that_should_stay() {
    let (clock, first) = (parse(CLOCK), Point { x: 15.0, y: 14.0 });
    let turned = after(&clock, &[Edit::Turn { entries: vec![0], centre: Point { x: 20.0, y: 14.0 }, degrees: 90.0 }]);
    assert!(
        turned
            .source
            .text
            .contains(r#"at: (20, 9), count: 4, step: (13, 0), wire: "GRID{n+1}/SEG{s+1}", rotation: 90)"#)
    );
    let doubled = after(&clock, &[Edit::Scale { entries: vec![0, 1], anchor: first, factors: [2.0, 2.0] }]);
    assert!(
        doubled
            .source
            .text
            .contains(r#"at: (15.0, 14), count: 4, step: (26, 0), wire: "GRID{n+1}/SEG{s+1}", height: 20)"#)
    );
    assert_eq!((doubled.keys[KeyId(1)].at, doubled.keys[KeyId(1)].size.width), (Point { x: 91.0, y: 50.0 }, 12.0));
}

#[test]
fn unnamed_shapes_become_digits_a_lamp_and_a_key() {
    let folder = tempfile::tempdir().unwrap();
    let bars = [(2, 0, 6, 1), (8, 1, 1, 6), (8, 8, 1, 6), (2, 14, 6, 1), (1, 8, 1, 6), (1, 1, 1, 6), (2, 7, 6, 1)];
    let rects = |left: i32| {
        bars.map(|(x, y, width, height)| {
            format!(r#"<rect x="{}" y="{}" width="{width}" height="{height}"/>"#, x + left, y + 2)
        })
        .concat()
    };
    let others = r#"<circle cx="10.5" cy="16.5" r=".6"/><circle cx="30" cy="5" r="2"/><rect id="mode" x="27" y="12" width="8" height="5"/>"#;
    let svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="40mm" height="20mm" viewBox="0 0 40 20">{}{}{others}</svg>"#,
        rects(12),
        rects(0)
    );
    std::fs::write(folder.path().join("a.svg"), svg).unwrap();
    let text = starter::on_artwork(Model::find("HT1621").unwrap(), &folder.path().join("a.svg"), None).unwrap();
    assert!(text.contains("look: Lcd") && text.contains("#aab5a0"), "dark shapes alone get glass");
    let blank =
        Panel::parse(Source { path: Some(folder.path().join("p.ron")), ..Source::new("p.ron", &text) }).unwrap();
    let panel = after(
        &blank,
        &[
            Edit::Make(Role::Digits, (0..15).collect()),
            Edit::Make(Role::Lamp, vec![15]),
            Edit::Make(Role::Key, vec![16]),
        ],
    );

    let centre = |slot: usize| {
        let segment = panel.segments.iter().find(|segment| segment.element == 0 && segment.slots.start == slot)?;
        let crate::panel::Figure::Art(shape) = &panel.figures[segment.figure] else { return None };
        Some([shape.centre.x, shape.centre.y].map(|mm| (mm * 10.0).round() / 10.0))
    };
    assert_eq!([0, 7, 8 + 2, 15].map(centre), [Some([5.0, 2.5]), Some([10.5, 16.5]), Some([20.5, 13.0]), None]);
    assert_eq!(
        (panel.elements[1].id.as_str(), panel.keys[KeyId(0)].id.as_str(), &panel.warnings),
        ("lamp", "mode", &Vec::new())
    );

    assert!(apply(&blank, &Edit::Make(Role::Digits, vec![0, 1, 2, 3, 4, 5, 15])).is_err(), "no order is assumed");
    let slot = Slot { element: 0, slot: 7 };
    let by_hand = [
        Edit::Make(Role::Digit, (7..14).collect()),
        Edit::Extend(0, (0..7).collect()),
        Edit::GiveShape(slot, vec![14]),
        Edit::Wire(slot, output(1, 3)),
    ];
    let by_hand = after(&blank, &by_hand);
    let shapes = |panel: &Panel| {
        let own = panel.segments.iter().filter(|segment| segment.element == 0);
        own.map(|segment| (segment.slots.start, panel.figures[segment.figure].clone())).collect::<Vec<_>>()
    };
    assert_eq!((shapes(&by_hand), conflicts(&by_hand)), (shapes(&panel), 0));
    let unwired = after(&panel, &[Edit::Wire(Slot { element: 1, slot: 0 }, None)]);
    assert_eq!(unwired.face.artwork, panel.face.artwork, "a shape that is not wired does not look lit");
}

#[test]
fn a_ladder_that_rests_at_zero_stays_so_and_grows_towards_zero() {
    let keys = r#"Keys(id: "k{n}", count: 2, at: (9, 9), line: "KEYS", analog: [1, 0.8], active: High)"#;
    let ladder = parse(&format!("(version: 1, size: (70, 40), chips: [], elements: [{keys}])"));
    let edited = after(&ladder, &[set_field(0, "analog", "[1, 0.5]"), set_field(0, "count", "3")]);
    let wires: Vec<String> = edited.keys.iter().map(|key| edited.circuit.key_wire_name(key.wire)).collect();
    assert_eq!(wires, ["KEYS at 1", "KEYS at 0.5", "KEYS at 0.25"]);
    assert!(edited.keys.iter().all(|key| key.is_active_high));
}
