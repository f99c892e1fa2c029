use super::*;
use crate::panel::{Color, Figure, Look, Panel};

/// The segments a to g of a slanted digit whose left edge is at `x`, as parts of a path.
fn bars(x: f32) -> [String; 7] {
    let bar = |left: f32, top: f32, width: f32, height: f32| {
        format!("M{} {top}h{width}l{} {height}h-{width}z", x + left - top * 0.1, -height * 0.1)
    };
    let (flat, upright) = (|top| bar(3.5, top, 5.0, 1.4), |left, top| bar(left, top, 1.4, 5.0));
    [flat(3.0), upright(8.6, 4.5), upright(8.6, 11.0), flat(16.1), upright(2.0, 11.0), upright(2.0, 4.5), flat(9.55)]
}

fn imported(table: Option<&str>, body: &str, model: &str) -> (std::sync::Arc<Panel>, String) {
    let folder = tempfile::tempdir().unwrap();
    let (art, csv) = (folder.path().join("a.svg"), folder.path().join("t.csv"));
    let root = "xmlns=\"http://www.w3.org/2000/svg\" width=\"40mm\" height=\"21mm\" viewBox=\"0 0 40 21\"";
    std::fs::write(&art, format!("<svg {root}>{body}</svg>")).unwrap();
    std::fs::write(&csv, table.unwrap_or_default()).unwrap();
    let options = Options { artwork: table.map(|_| art.clone()), ..Options::default() };
    let imported =
        import::panel(if table.is_some() { &csv } else { &art }, Model::find(model).unwrap(), &options).unwrap();
    (panel(&imported.text), super::said(&imported))
}

/// The whole millimetres of the middle of what lights for an output.
fn drawn_at(panel: &Panel, wire: &str) -> Option<(String, [i32; 2])> {
    let segment = panel
        .segments
        .iter()
        .find(|segment| panel.outputs_of(segment).any(|output| panel.circuit.output_name(output) == wire))?;
    let Figure::Art(shape) = &panel.figures[segment.figure] else { return None };
    Some((
        panel.elements[segment.element].slot_name(segment.slots.start),
        [shape.centre.x as i32, shape.centre.y as i32],
    ))
}

#[test]
fn digits_that_are_one_path_are_found_with_their_point() {
    let body = format!("<path d=\"{}{}M21.5 16h1.4v1.4h-1.4z\"/>", bars(12.0).concat(), bars(0.0).concat());
    let (panel, summary) = imported(Some(TABLE), &body, "HT1621");
    assert_eq!(drawn_at(&panel, "SEG1/COM0"), Some(("digits[0].a".into(), [5, 3])));
    assert_eq!(drawn_at(&panel, "SEG2/COM2"), Some(("digits[1].e".into(), [13, 13])));
    assert_eq!(drawn_at(&panel, "SEG2/COM3"), Some(("digits[1].dp".into(), [22, 16])), "P1 is drawn after digit 2");
    assert!(summary.contains("no shape for °C"), "{summary}");
    assert_eq!((panel.face.color.is_some_and(Color::is_light), panel.elements[0].look), (true, Look::Lcd));
}

#[test]
fn a_leading_one_is_not_taken_for_the_next_digits_side() {
    let table = "PIN,1,2,3\nCOM1,1BC,2F,2A\nCOM2,/,2G,2B\nCOM3,/,2E,2C\nCOM4,/,/,2D\n";
    let body = format!("<path d=\"{}{}\"/>", bars(0.0)[1..3].concat(), bars(10.0).concat());
    let (panel, _) = imported(Some(table), &body, "HT1621");
    assert_eq!(drawn_at(&panel, "SEG0/COM0"), Some(("digits[0].b".into(), [8, 7])));
    assert_eq!(drawn_at(&panel, "SEG1/COM0"), Some(("digits[1].f".into(), [12, 7])));
}

#[test]
fn digits_that_stand_close_do_not_take_their_neighbours_sides() {
    // The flat bars are a little off centre, which counts for less in a wider frame.
    let digit = |x: f32| {
        let flat = [3.0, 9.5, 16.0].map(|top| format!("M{} {top}h6v1.4h-6z", x + 1.0));
        let upright = [(0.0, 4.5), (0.0, 11.0), (6.0, 4.5), (6.0, 11.0)];
        [flat.concat(), upright.map(|(left, top)| format!("M{} {top}h1.4v5h-1.4z", x + left)).concat()].concat()
    };
    let body = format!("<path d=\"{}\"/>", [1.0, 9.5, 18.0, 26.5].map(digit).concat());
    let (panel, _) = imported(None, &body, "HT1621");
    assert_eq!(panel.elements[0].positions(), 4);
    assert_eq!(drawn_at(&panel, "SEG3/COM1"), Some(("digits[1].f".into(), [10, 7])));
    assert!(panel.source.text.contains("the outputs were made up"));
}

#[test]
fn a_digit_whose_shapes_are_named_as_two_is_marked() {
    let names = ["1A", "2B", "1C", "1D", "1E", "1F", "1G", "2A", "1B", "2C", "2D", "2E", "2F", "2G"];
    let paths = [bars(0.0), bars(13.0)].concat().into_iter().zip(names);
    let body: String = paths.map(|(data, name)| format!("<path id=\"s{name}\" d=\"{data}\"/>")).collect();
    let (_, summary) = imported(None, &body, "HT1621");
    assert!(summary.contains("s1A, s2B, s1C, s1D, s1E, s1F, s1G lie as one digit"), "{summary}");
}

#[test]
fn a_ring_is_not_taken_for_the_dot_in_its_middle() {
    let ring = "<path data-seg=\"0\" data-com=\"0\" fill-rule=\"evenodd\" d=\"M2 2h16v16h-16zM4 4h12v12h-12z\"/>";
    let dot = "<path data-seg=\"0\" data-com=\"1\" d=\"M7 7h6v6h-6z\"/>";
    let (panel, _) = imported(None, &format!("{ring}{dot}"), "HT1621");
    let width = |figure: &Figure| if let Figure::Art(shape) = figure { shape.size.width.round() } else { 0.0 };
    let widths: Vec<f32> = panel.segments.iter().map(|segment| width(&panel.figures[segment.figure])).collect();
    assert_eq!(widths, [16.0, 6.0]);
}

#[test]
fn shapes_whose_names_are_swapped_light_where_they_should() {
    let named = bars(0.5)
        .into_iter()
        .zip("AFCDEBG".chars())
        .map(|(data, letter)| format!("<path id=\"1{letter}\" d=\"{data}\"/>"));
    let (panel, summary) = imported(Some(TABLE), &named.collect::<String>(), "HT1621");
    assert_eq!(drawn_at(&panel, "SEG1/COM1"), Some(("digits[0].b".into(), [9, 7])));
    assert!(summary.contains("the shapes 1F, 1B are drawn as other segments"), "{summary}");
}

#[test]
fn a_point_that_is_drawn_as_a_colon_is_one() {
    let colon = "<g id=\"P1\"><circle cx=\"11.5\" cy=\"7\" r=\".7\"/><circle cx=\"11\" cy=\"13\" r=\".7\"/></g>";
    let (panel, summary) =
        imported(Some(TABLE), &format!("<path d=\"{}{}\"/>{colon}", bars(0.0).concat(), bars(13.0).concat()), "HT1621");
    assert_eq!(drawn_at(&panel, "SEG2/COM3"), Some(("P1".into(), [11, 10])));
    assert!(summary.contains("colons       P1 after 1"), "{summary}");
}

#[test]
fn shapes_may_carry_their_wiring_and_keep_their_colours() {
    let shape = |(index, data): (usize, &String)| {
        format!("<path data-seg=\"{}\" data-com=\"{}\" fill=\"#e0f0ff\" d=\"{data}\"/>", 9 - index / 3, index % 3)
    };
    let digit: String = bars(0.0).iter().enumerate().map(shape).collect();
    let lamp = "<circle id=\"bell\" data-seg=\"20\" data-com=\"2\" cx=\"30\" cy=\"9\" r=\"2\" fill=\"#ff8000\"/>";
    let (panel, _) = imported(None, &format!("<rect width=\"40\" height=\"21\"/>{digit}{lamp}"), "HT1621");
    assert_eq!(drawn_at(&panel, "SEG7/COM0"), Some(("digits[0].g".into(), [4, 10])));
    assert_eq!(drawn_at(&panel, "SEG20/COM2"), Some(("bell".into(), [30, 9])));
    let bell = &panel.elements[1];
    assert_eq!((bell.look, bell.colors[0]), (Look::NegativeLcd, Color([255, 128, 0])));
}

#[test]
fn an_outline_lights_filled_and_made_up_wiring_is_called_so() {
    let body = format!("<path fill=\"none\" stroke=\"#000\" stroke-width=\".08\" d=\"{}\"/>", bars(0.0).concat());
    let (panel, summary) = imported(None, &body, "TM1638");
    let scene = crate::render::Scene::new(panel);
    let middle_of_b = crate::panel::Point { x: 8.6, y: 7.0 };
    assert!(
        matches!(&scene.panel.figures[scene.panel.segments[1].figure], Figure::Art(shape) if shape.paths.len() == 2)
    );
    assert_eq!((scene.segment_at(middle_of_b), summary.contains("MADE UP")), (Some(1), true));
}

#[test]
fn a_photo_gets_plain_digits_over_it() {
    let photo = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/tables/face.png");
    let options = Options { artwork: Some(photo.into()), ..Options::default() };
    let panel = panel(&import_with(TABLE.as_bytes(), "HT1621", &options).unwrap());
    assert!(panel.face.artwork.as_ref().unwrap().contains("image/png") && panel.segments.len() == 16);
}
