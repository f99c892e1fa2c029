use std::collections::BTreeSet;

use super::export::{self, Format};
use super::{import, starter};
use crate::chips::Model;
use crate::panel::{BUILT_IN, Panel};
use crate::testing::{panel, panel_text};
use crate::wiring::{ChipId, Kind};

#[test]
fn every_chip_has_a_starter_without_warnings() {
    for model in Model::all() {
        let panel = crate::panel::Panel::parse(crate::source::Source::new("new.ron", &starter::panel(model))).unwrap();
        assert!(panel.warnings.is_empty() && panel.segments.len() > 30, "{}", model.name);
    }
}

#[test]
fn the_csv_has_each_address_and_bit() {
    let csv = export::write(&panel("led-and-key"), Format::Csv).unwrap();
    for row in [
        "segment,digits[3].dp,u1,GRID4/SEG8,6,7,",
        "segment,leds[7],u1,GRID8/SEG9,15,0,",
        "key,S6,u1,K3/KS4,1,4,",
        "font7,U+0032 2,,,,,0x5B",
        ",0x8F",
    ] {
        assert!(csv.contains(row), "{row}");
    }
}

/// Each output that lights something and each key, with the segments that are on it.
fn wiring(panel: &Panel) -> BTreeSet<String> {
    let slots = panel.elements.iter().flat_map(|element| (0..element.wires.len()).map(move |slot| (element, slot)));
    let segments = slots.filter_map(|(element, slot)| {
        let letter = if let Kind::Digits(font) = element.kind { font.segments()[slot % element.parts()] } else { "" };
        Some(format!("{} {letter}", panel.circuit.output_name(element.wires[slot]?)))
    });
    let keys = panel.keys.iter().filter_map(|key| Some(format!("{} {}", key.switch_on(ChipId::FIRST)?, key.id)));
    segments.chain(keys).collect()
}

#[test]
fn the_table_of_every_built_in_panel_reads_back() {
    let folder = tempfile::tempdir().unwrap();
    for original in BUILT_IN.iter().map(|built_in| panel(built_in.name)).filter(|panel| panel.circuit.chips.len() == 1)
    {
        std::fs::write(folder.path().join("t.csv"), export::write(&original, Format::Table).unwrap()).unwrap();
        let imported = import::panel(
            &folder.path().join("t.csv"),
            original.circuit.chips[ChipId::FIRST].fitting.model,
            &Default::default(),
        );
        let imported = imported.unwrap_or_else(|error| panic!("{}: {error}", original.name));
        assert_eq!(wiring(&panel(&imported.text)), wiring(&original), "{}", original.name);
    }
}

#[test]
fn the_drawing_labels_each_segment_key_and_lamp() {
    let drawing = export::write(&panel("kitchen-scale"), Format::Drawing).unwrap();
    let document = usvg::roxmltree::Document::parse(&drawing).unwrap();
    let texts: Vec<&str> =
        document.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text()).collect();
    for label in [["digits[1].g", "SEG3/COM2"], ["tare", "TARE"], ["status[1]", "line OVER"]] {
        assert!(texts.windows(2).any(|pair| pair == label), "{label:?}");
    }
}

#[test]
fn the_header_says_which_key_is_on_a_line_of_the_host() {
    let header = export::write(&panel("kitchen-scale"), Format::C).unwrap();
    assert!(header.contains("for TARE: the key tare pulls it low"), "{header}");
}

#[test]
fn names_stay_plain_text_in_every_export() {
    let lamps = ["*/ int x; /*", "=1+1", "a\\nb\\\\", "a b", "a-b", "7up", "温度"]
        .map(|id| format!("Lamps(id: \"{id}\", at: (1, 1), wire: \"-\")"));
    let panel = panel(&panel_text("(model: \"HT1621\")", &lamps.join(",").replacen("\"-\"", "\"0.0\"", 2)));
    let header = export::write(&panel, Format::C).unwrap();
    let names: Vec<&str> =
        header.lines().filter_map(|line| line.strip_prefix("static const test_segment ")?.split(' ').next()).collect();
    assert_eq!(
        names,
        ["test_int_x", "test_n1_plus_1", "test_a_b", "test_a_b_2", "test_a_b_3", "test_n7up", "test_u6e29_u5ea6"]
    );
    assert!(header.lines().all(|line| line.matches("*/").count() <= 1 && !line.ends_with('\\')));
    assert!(export::write(&panel, Format::Csv).unwrap().contains("segment,'=1+1,"));
}
