use proptest::prelude::*;

use super::*;
use crate::chips::Model;
use crate::source::extension;
use crate::testing::in_terminal;
use crate::testing::{panel, panel_text, seeded};
use crate::wiring::{ChipId, dots};

const REGISTER: &str = "(model: \"74HC595\")";
const HTM1638: &str = "(model: \"HTM1638\")";

fn error(text: &str) -> String {
    Panel::parse(Source::new("p.ron", text)).unwrap_err().to_string()
}

fn wire(panel: &Panel, element: &str, slot: usize) -> String {
    panel.circuit.output_name(panel.elements[panel.element(element).unwrap()].wires[slot].unwrap())
}

fn lamp(wire: &str) -> String {
    format!("Lamps(id: \"a\", at: (1, 1), wire: \"{wire}\")")
}

#[test]
fn every_built_in_panel_and_bare_chip_opens_without_a_warning() {
    for name in BUILT_IN.iter().map(|panel| panel.name).chain(Model::all().flat_map(Model::names)) {
        assert_eq!(panel(&name.to_uppercase()).warnings, [], "{name}");
    }
}

#[test]
fn every_panel_file_is_built_in() {
    let files =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/panels")).unwrap().map(|entry| entry.unwrap().path());
    assert_eq!(files.filter(|path| extension(path) == "ron").count(), BUILT_IN.len());
}

#[test]
fn the_boards_are_wired_as_their_drivers_expect() {
    for (name, element, slot, expected) in [
        ("led-and-key", "digits", 3 * 8 + 7, "GRID4/SEG8"),
        ("led-and-key", "leds", 5, "GRID6/SEG9"),
        ("qyf-tm1638", "digits", 8 + 2, "GRID3/SEG7"),
        ("pdc-6x1", "digits", 5, "SEG11/COM3"),
        ("pdc-6x1", "battery", 2, "SEG10/COM0"),
        ("sure-24x16", "matrix", 13 * 24 + 20, "ROW20/COM13"),
        ("sure-32x16", "matrix", (9 * 32 + 3) * 2 + 1, "u3/ROW19/COM1"),
        ("adafruit-48x16", "matrix", 10 * 48 + 24 + 11, "u2/ROW10/COM11"),
        ("cascade-48x16", "matrix", 15 * 48 + 25, "u2/ROW1/COM15"),
    ] {
        assert_eq!(wire(&panel(name), element, slot), expected, "{name}");
    }
    let pins = |name| panel(name).circuit.lines.iter().map(|line| line.name.clone()).collect::<Vec<_>>().join(" ");
    assert_eq!(
        [pins("pdc-6x1"), pins("sure-32x16"), pins("cascade-48x16")],
        ["CS WR DATA", "CS CLK WR DATA", "CS1 CS2 WR RD DATA"]
    );
}

#[test]
fn an_output_is_named_by_its_pins_or_by_its_ram_bit() {
    for written in ["GRID6/SEG10", "seg10/grid6", "0x0B.1", "11.1", "u1/GRID6/SEG10", "u1:0x0b.1"] {
        assert_eq!(wire(&panel(&panel_text(HTM1638, &lamp(written))), "a", 0), "GRID6/SEG10", "{written}");
    }
}

#[test]
fn a_mistake_shows_its_place_its_line_and_the_nearest_name() {
    let report = error(&panel_text(HTM1638, "  Lamps(id: \"a\", at: (1, 1), colour: \"#ff0000\", wire: \"0.0\")"));
    assert!(
        report.contains("p.ron:4:30") && report.contains("did you mean `color`?") && report.contains("Lamps(id: \"a\""),
        "{report}"
    );
    let report = error(&panel_text(
        HTM1638,
        &format!("{},\n{}", lamp("GRID1/SEG1"), lamp("GRID1/SEG11").replace("\"a\"", "\"b\"")),
    ));
    assert!(report.contains("p.ron:5:35") && report.contains("no SEG11; it has SEG1–SEG10"), "{report}");
}

#[test]
fn each_kind_of_mistake_says_what_was_expected() {
    let matrix = "Matrix(id: \"m\", at: (0, 0), columns: 1000, rows: 1000, pitch: 1, wire: \"0.0\")";
    for (chips, elements, words) in [
        ("(model: \"HTM1683\")", "", "did you mean `HTM1638`"),
        ("", &lamp("SEG0/COM0"), "no chip for a `wire`"),
        ("(model: \"HT1632C-48\", commons: 16)", "", "cannot drive 16 commons"),
        ("(model: \"HT1621D\", clock: Crystal)", "", "no pins for `clock: Crystal`"),
        ("(model: \"HT1621\", pins: {\"CSS\": \"X\"})", "", "did you mean `CS`"),
        ("(model: \"HT1621\", commons: 3)", &lamp("SEG0/COM3"), "beyond the 3 commons"),
        ("(model: \"HT1621D\")", &lamp("SEG0/COM0"), "odd SEG1–SEG31"),
        ("(model: \"HT1632C\", commons: 16)", &lamp("ROW24/COM0"), "no ROW24 with 16 commons"),
        ("(model: \"HT1621\"), (model: \"HT1621\")", &lamp("SEG0/COM0"), "starts with a chip's id"),
        (HTM1638, &lamp("0x10.0"), "addresses 0–15"),
        (HTM1638, &lamp("GRID{m}/SEG1"), "unknown variable `m`"),
        (HTM1638, "Keys(id: \"k\", at: (1, 1), wire: \"K0/KS1\")", "K1–K3 × KS1–KS8"),
        (HTM1638, "Keys(id: \"k\", count: 2, at: (1, 1), wire: \"K1/KS{n+1}\")", "two keys are named `k`"),
        (HTM1638, "Digits(id: \"d\", at: (1, 1), wire: {\"1.a\": \"0.0\"})", "unknown position `1.a`"),
        (HTM1638, "Digit(id: \"d\")", "did you mean `Digits`"),
        (HTM1638, "Digits(id: \"d\", at: (1, 1))", "either `wire`"),
        (HTM1638, "Label(text: \"x\", at: (1, 1), color: \"red\")", "#rrggbb"),
        (HTM1638, "Label(text: \"x\", at: (NaN, 1))", "limit"),
        (HTM1638, "Part(kind: Pin, at: (1, 1), count: 4000000000)", "from 1 to 1024"),
        (HTM1638, "Buzzer(id: \"b\", at: (1, 1))", "needs an HT1621"),
        ("(model: \"HT1621\")", "Keys(id: \"k\", at: (1, 1), wire: \"UP\")", "scans no keys; put this one on a pin"),
        ("(model: \"TM1639\")", "Keys(id: \"k\", at: (1, 1), wire: \"UP\")", "such as `K0/KS1`"),
        ("", r#"Keys(id: "k", at: (1, 1), line: "R/C/D")"#, "one line or two"),
        ("", r#"Keys(id: "k", at: (1, 1), line: "R/r")"#, "joins a line to itself"),
        ("", r#"Keys(id: "k", at: (1, 1), line: "!R")"#, "`active: High`"),
        ("", r#"Keys(id: ["a", "b"], at: (1, 1), line: "K", analog: [0])"#, "a list of 2, not of 1"),
        ("", r#"Keys(id: "k", at: (1, 1), line: "K", analog: [1.5])"#, "from 0 to 1, not 1.5"),
        (
            HTM1638,
            r#"Keys(id: "k", at: (1, 1), wire: "K1/KS1", active: High)"#,
            "only for an element that has a `line`",
        ),
        (
            "",
            r#"Keys(id: "a", at: (1, 1), line: "K"), Keys(id: "b", at: (9, 9), line: "K", active: High)"#,
            "both up and down",
        ),
        ("", r#"Knob(id: "k", at: (1, 1), line: "A")"#, "a list of two"),
        ("", r#"Knob(id: "k", at: (1, 1), line: ["A", "B"], push: "a")"#, "a line of its own"),
        ("", r#"Slider(id: "s", at: (1, 1), line: "S"), Lamps(id: "l", at: (9, 9), line: "S")"#, "cannot have both"),
        ("", r#"Buzzer(id: "b", at: (1, 1), line: "B", tone: 5)"#, "from 20 to 20000"),
        ("", r#"Digits(id: "d", at: (1, 1), line: "S {s}/D")"#, "only letters"),
        (REGISTER, r#"Lamps(id: "l", at: (1, 1), line: "u1.Q8")"#, "it has Q0 to Q7"),
        (REGISTER, r#"Lamps(id: "l", at: (1, 1), line: "u2.Q0")"#, "did you mean `u1`"),
        (r#"(model: "74HC595", pins: {"SRCK": "C"})"#, "", "did you mean `SRCLK`"),
        (r#"(model: "74HC595", chained_to: "u1")"#, "", "unknown 74HC595"),
        (r#"(model: "74HC59")"#, "", "did you mean `74HC595`"),
        (HTM1638, "Keys(id: \"k\", at: (1, 1))", "either `wire`"),
        (HTM1638, "Keys(id: \"k\", at: (1, 1), line: \"clk\")", "a line of the chips"),
        (
            HTM1638,
            "Keys(id: \"k\", at: (1, 1), line: \"A\"), Lamps(id: \"l\", at: (9, 9), line: \"A\")",
            "both a key and a lamp",
        ),
        (HTM1638, "Label(text: \"x\", at: (1, 1), color: [255, 0, 0])", "`color` takes a colour in quotes"),
        (HTM1638, "Label(text: \"a: (\", at: 5)", "`at` takes two numbers"),
        (HTM1638, "Label(text: \"x\", at: (1, \"1\"))", "`at` takes two numbers"),
        (HTM1638, "Label(text: \"x\", at: (1, 1), height: \"3mm\")", "`height` takes a number of millimetres"),
        (HTM1638, "Glass(at: (1, 1), size: (9, 9), look: \"Lcd\")", "`look` takes Led"),
        (HTM1638, "Lamps(id: 7, at: (1, 1), wire: \"0.0\")", "`id` takes a name in quotes"),
        (HTM1638, "Lamps(id: \"l\", at: (1, 1), wire: 3)", "`wire` takes a chip's pins"),
        (HTM1638, "Lamps(id: \"l\", at: (1, 1), shape: \"round\", wire: \"0.0\")", "`shape` takes a shape"),
        (HTM1638, "Lamps(id: \"l\", at: (1, 1), shape: Cirle(3), wire: \"0.0\")", "did you mean `Circle`"),
        (
            HTM1638,
            "Lamps(id: \"l\", at: (1, 1), count: 3, color: [\"#ff0000\"], wire: \"0.{n}\")",
            "a list of 3, not of 1",
        ),
        (HTM1638, matrix, "limit of 65536 shapes"),
        (HTM1638, &format!("Label(text: \"{}\", at: (1, 1))", "W".repeat(257)), "limit of 256 characters"),
        (HTM1638, &format!("Label(text: \"{}\", at: (1, 1), count: 1024)", "W".repeat(65)), "limit of 65536 shapes"),
        (HTM1638, &matrix.replace("1000", "2").replace("wire", "shape: Circle(30), wire"), "would cover each other"),
        (&[HTM1638; 65].join(","), "", "limit of 64 chips"),
    ] {
        let report = error(&panel_text(chips, elements));
        assert!(report.contains(words) && report.contains("p.ron:"), "{words}: {report}");
    }
}

#[test]
fn every_problem_comes_in_one_go() {
    let elements = [
        lamp("GRID9/SEG1"),
        "Keys(id: \"k\", at: (1, 1), wire: \"K0/KS1\")".into(),
        "Digits(id: \"d\", at: (1, 1), wire: {\"a\": \"0.0\"})".into(),
    ];
    let report = error(&panel_text(HTM1638, &elements.join(",\n")));
    assert!(["no GRID9", "no K0/KS1", "lacks b, c, d, e, f, g"].iter().all(|words| report.contains(words)), "{report}");
}

#[test]
fn what_would_spoil_an_order_is_a_warning_unless_it_is_meant() {
    let elements = "Lamps(id: \"a\", at: (1, 1), count: 2, wire: \"0.0\"), Keys(id: \"k{n}\", at: (9, 9), count: 2, step: (5, 0), wire: \"K1/KS1\")";
    let warnings = in_terminal(&panel(&panel_text(HTM1638, elements)).warnings);
    assert!(
        ["GRID1/SEG1 is used twice, by `a[0]` and `a[1]`", "K1/KS1 is used twice", "overlap"]
            .iter()
            .all(|words| warnings.contains(words)),
        "{warnings}"
    );
    let meant = panel_text(HTM1638, &elements.replace("(5, 0)", "(6, 0)"))
        .replace("chips:", "shared: [\"0.0\", \"K1/KS1\"], chips:");
    assert_eq!((panel(&meant).warnings.len(), panel(&meant).free_outputs(ChipId::FIRST)), (0, (79, 80)));
}

#[test]
fn a_newer_version_is_refused_by_name_whatever_it_holds() {
    assert!(error("(holograms: [Cube(1)], version: 2)").contains("this panel is version 2"));
}

#[test]
fn a_file_loads_as_people_save_it() {
    let text = panel_text(HTM1638, &lamp("0.0").replace("\"a\"", "\"温度\"")).replace('\n', "\r\n\t");
    let utf16 = |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(u16::to_le_bytes, &marked),
        utf16(u16::to_be_bytes, &marked),
        utf16(u16::to_le_bytes, &text),
    ] {
        assert_eq!(Panel::parse(Source::decode(Path::new("p.ron"), &bytes).unwrap()).unwrap().elements[0].id, "温度");
    }
    let report = Source::decode(Path::new("p.ron"), b"(\n// 20 \xb0C").unwrap_err().to_string();
    assert!(report.contains("p.ron:2:7") && report.contains("UTF-8 encoding"), "{report}");
}

#[test]
fn seven_segment_digits_have_the_usual_codes_and_read_back() {
    let seven = SegmentFont::Seven;
    assert_eq!(seven.encode("0123456789"), [0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F]);
    assert_eq!(seven.encode(".1..-°"), [0x80, 0x86, 0x80, 0x40, 0x63]);
    assert_eq!(seven.read(&[0x7C, 0x27, 0x67, 0x80, 0x00, 0x14]), "b79 . ?");
    assert_eq!(seven.read(&seven.encode("SOLE HELP")), "50LE HELP");
}

/// The codes are those of the usual table, with a in bit 0.
#[test]
fn a_text_matches_when_it_lights_the_same_segments() {
    let font = SegmentFont::Seven;
    assert_eq!(font.read(&[0x77, 0x7C, 0x39, 0x5E]), "AbCd");
    for (masks, text, matches) in [
        (&[0x73, 0x3E, 0x6D, 0x76, 0][..], "PUSH", true),
        (&[0x73, 0x3E, 0x6D, 0x76], "PU5H  ", true),
        (&[0x73, 0x3E, 0x6D, 0x76], "PUS", false),
        (&[0x73, 0x3E, 0x6D], "PUSH", false),
        (&[0xFC, 0x27], "6.7", true),
        (&[0x7C, 0x27], "6.7", false),
        (&[0x7D], "b", false),
        (&[0x00, 0x06], "1", false),
    ] {
        assert_eq!(font.matches(masks, text), matches, "{text}");
    }
}

#[test]
fn every_font_has_printable_ascii_and_the_degree_sign() {
    for character in dots::repertoire().skip(1) {
        assert!(dots::dot_glyph(character).is_some_and(|glyph| glyph != [0; 5]), "{character}");
        for font in [SegmentFont::Seven, SegmentFont::Fourteen, SegmentFont::Sixteen] {
            assert!(font.glyph(character).is_some_and(|mask| mask != 0), "{font:?} {character}");
        }
    }
    let text = "THE QUICK BROWN FOX JUMPS OVER A LAZY DOG 0123456789.°";
    for font in [SegmentFont::Fourteen, SegmentFont::Sixteen] {
        assert_eq!(font.read(&font.encode(text)), text);
    }
    assert_eq!(dots::dot_columns("T!"), [1, 1, 0x7F, 1, 1, 0, 0x5F]);
}

#[test]
fn an_element_turns_clockwise_about_its_first_position() {
    let lamps = "Lamps(id: \"l\", at: (10, 10), count: 2, step: (6, 0), rotation: 90, wire: \"0.{n}\",
        color: [\"#ff0000\", \"#00ff00\"], shape: [Rect(4, 1), Circle(2)])";
    let panel = panel(&panel_text(HTM1638, lamps));
    let second = &panel.segments[1];
    assert_eq!([second.at.x.round(), second.at.y.round()], [10.0, 16.0]);
    assert_eq!(panel.colors_of(second), [Color([0, 255, 0])]);
    assert!(matches!(panel.figures[second.figure], Figure::Outline(Outline::Circle(_))));
    let keys = |rotation: u8| {
        format!(
            "Keys(id: \"k{{n}}\", at: (9, 9), count: 2, step: (7, 0), rotation: {rotation}, wire: \"K1/KS{{n+1}}\")"
        )
    };
    assert_eq!(crate::testing::panel(&panel_text(HTM1638, &keys(45))).warnings, []);
}

mod drawings {
    use super::*;
    use crate::panel::artwork::{Artwork, Binding};

    fn drawing(root: &str, body: &str) -> Artwork {
        let text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:inkscape=\"urn:i\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" {root}>{body}</svg>"
        );
        Artwork::parse(&Source::new("a.svg", &text), None).unwrap()
    }

    fn in_mm(body: &str) -> Artwork {
        drawing("width=\"100mm\" height=\"50mm\" viewBox=\"0 0 100 50\"", body)
    }

    /// Centre and size, in hundredths of a millimetre.
    fn extent(artwork: &mut Artwork, name: &str) -> [i32; 4] {
        let shape = artwork.bind(name, Binding::Lit).unwrap();
        [shape.centre.x, shape.centre.y, shape.size.width, shape.size.height].map(|mm| (mm * 100.0).round() as i32)
    }

    #[test]
    fn each_editors_way_of_naming_is_known() {
        let square = "x=\"10\" width=\"2\" height=\"2\"";
        for (name, body) in [
            ("1A", format!("<rect id=\"rect12\" inkscape:label=\"1A\" {square}/>")),
            ("1a", format!("<rect {square}><title>1A</title></rect>")),
            ("1A", format!("<rect id=\"_x31_A\" {square}/>")),
            ("low battery", format!("<rect id=\"low_battery\" {square}/>")),
            ("°C", format!("<rect id=\"_C-2\" data-name=\"°C\" {square}/>")),
            (
                "Digit 2/a",
                format!(
                    "<g id=\"Digit 1\"><rect id=\"a\" width=\"9\" height=\"9\"/></g><g id=\"Digit 2\"><rect id=\"a_2\" {square}/></g>"
                ),
            ),
        ] {
            assert_eq!(extent(&mut in_mm(&body), name), [1100, 100, 200, 200], "{body}");
        }
    }

    #[test]
    fn units_transforms_strokes_and_clones_come_out_right() {
        let body = "<g transform=\"translate(100 0) rotate(90)\"><rect id=\"r\" width=\"40\" height=\"20\"/></g>";
        assert_eq!(
            extent(&mut drawing("width=\"2in\" height=\"1in\" viewBox=\"0 0 200 100\"", body), "r"),
            [2286, 508, 508, 1016]
        );
        let mut artwork = in_mm(
            "<path id=\"s\" d=\"M10 10H20\" fill=\"none\" stroke=\"red\" stroke-width=\"2\"/><use id=\"u\" xlink:href=\"#s\" y=\"5\"/>",
        );
        assert_eq!(extent(&mut artwork, "s"), [1500, 1000, 1000, 200]);
        assert_eq!(artwork.face().matches("<path").count(), 1, "the clone stays in the face");
        assert_eq!(extent(&mut artwork, "u"), [1500, 1500, 1000, 200]);
        assert_eq!(artwork.face().matches("<path").count(), 0);
    }

    #[test]
    fn missing_and_forgotten_shapes_are_named() {
        let square = |id: &str, fill: &str| format!("<rect id=\"{id}\" fill=\"{fill}\" width=\"2\" height=\"2\"/>");
        let mut artwork = in_mm(
            &[square("bezel", "gray"), square("flame", "black"), square("fan", "black"), square("rect7", "black")]
                .concat(),
        );
        assert!(artwork.bind("flaem", Binding::Lit).unwrap_err().contains("did you mean `flame`"));
        artwork.bind("flame", Binding::Lit).unwrap();
        assert_eq!(artwork.unbound(), ["fan"]);
    }

    #[test]
    fn a_place_finds_one_part_of_a_path_and_leaves_the_rest_in_the_face() {
        let mut artwork =
            in_mm("<rect width=\"100\" height=\"50\"/><path d=\"M10 10h4v2h-4zM48 24h4v2h-4zM70 10h4v2h-4z\"/>");
        assert_eq!(extent(&mut artwork, "@50,25"), [5000, 2500, 400, 200]);
        assert_eq!(artwork.face().matches('M').count(), 3, "the background and two parts");
        assert_eq!(extent(&mut artwork, "@11,11 + @73,10.5"), [4200, 1100, 6400, 200]);
        assert!(artwork.bind("@200,1", Binding::Lit).unwrap_err().contains("no shape at 200, 1"));
    }

    #[test]
    fn affinitys_names_and_svg_from_a_web_page_are_read() {
        let text = "<svg viewBox=\"0 0 96 96\"><rect id=\"_1A1\" serif:id=\"1A\" width=\"96\" height=\"48\"/></svg>";
        assert_eq!(
            extent(&mut Artwork::parse(&Source::new("a.svg", text), None).unwrap(), "1a"),
            [1270, 635, 2540, 1270]
        );
    }

    #[test]
    fn artwork_loads_nothing_from_outside_itself() {
        let icon = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/icon.svg");
        assert!(!in_mm(&format!("<image width=\"9\" height=\"9\" href=\"{icon}\"/>")).face().contains("image"));
    }

    #[test]
    fn deep_nesting_is_refused() {
        let text = format!("<svg>{}", "<g>".repeat(100_000));
        assert!(Artwork::parse(&Source::new("a.svg", &text), None).err().unwrap().to_string().contains("limit of 128"));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_mangled_panel_opens_or_names_its_place(
        index in 0..BUILT_IN.len(),
        edits in proptest::collection::vec((0.0..1.0f64, 0..4usize, "[-0-9]{0,3}|[(){}\\[\\]\",:./*é\\\\\n]|9{25}|-9223372036854775808|1e38"), 1..4),
    ) {
        let mut text = BUILT_IN[index].panel.to_owned();
        for (share, length, replacement) in edits {
            let start = text.floor_char_boundary((share * text.len() as f64) as usize);
            text.replace_range(start..text.floor_char_boundary(start + length), &replacement);
        }
        if let Err(error) = compile::compile(Source::new("p.ron", &text), Some(&BUILT_IN[index])) {
            prop_assert!(error.to_string().contains("p.ron:"), "{error}");
        }
    }
}

#[test]
fn filters_that_would_take_minutes_are_left_out_with_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let open = |primitives: &str, shapes: &str| {
        let svg = format!(
            r#"<svg width="80mm" height="60mm" viewBox="0 0 80 60"><filter id="f">{primitives}</filter>{shapes}</svg>"#
        );
        std::fs::write(folder.path().join("a.svg"), svg).unwrap();
        let text = r#"(version: 1, artwork: "a.svg", chips: [(model: "HT1621")], elements: [])"#;
        std::fs::write(folder.path().join("a.ron"), text).unwrap();
        let panel = Panel::open(&folder.path().join("a.ron")).unwrap();
        let is_warned = in_terminal(&panel.warnings).contains("drawn without them");
        let face = panel.artwork().unwrap().unwrap().face();
        assert!(face.contains("<path") && face.contains("filter=") != is_warned, "{face}");
        is_warned
    };
    let (blur, noise) =
        (r#"<feGaussianBlur stdDeviation="2"/>"#, r#"<feTurbulence baseFrequency="1" numOctaves="999"/>"#);
    let rect = |side: u8| format!(r#"<rect width="{side}" height="{side}" style="filter: url(#f)"/>"#);
    assert!(!open(blur, &rect(60).repeat(20)) && !open(blur, &rect(3).repeat(2000)) && !open(noise, &rect(60)));
    assert!(
        open(blur, &rect(60).repeat(2000)) && open(&blur.repeat(2000), &rect(60)) && open(noise, &rect(60).repeat(50))
    );
    let masked = format!(
        r#"<mask id="m">{}</mask>{}"#,
        rect(60).repeat(30),
        r#"<rect width="60" height="60" mask="url(#m)"/>"#.repeat(30)
    );
    assert!(open(blur, &masked));
}
