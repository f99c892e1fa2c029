use std::collections::HashMap;

use super::parse;
use super::schema::{ElementSpec, all_fields};
use super::values::Table;
use crate::source::Source;

fn file_with(elements: &str) -> Source {
    Source::new("p.ron", &format!("(version: 1, chips: [(model: \"HT1621\")], elements: [\n{elements}\n])"))
}

#[test]
fn a_string_knows_its_place_however_it_is_written() {
    for (written, inside, value) in [
        (r#""plain""#, "plain", "plain"),
        (r#""""#, "", ""),
        (r#""\u{b0}C""#, r"\u{b0}C", "°C"),
        (r#""\x41\t\n\r\0\'\\""#, r"\x41\t\n\r\0\'\\", "A\t\n\r\0'\\"),
        (r###""é\"## \"""###, r###"é\"## \""###, "é\"## \""),
        ("\"a\\\n   b\"", "a\\\n   b", "ab"),
        (r#"r"a\u{41}\""#, r"a\u{41}\", r"a\u{41}\"),
        (r###"r##"a"#b"##"###, r##"a"#b"##, "a\"#b"),
    ] {
        // The same string stands in a shape, and quotes stand in comments, before each that is asked about.
        let source = file_with(&format!(
            "Shape(shape: Text({written}, 2), at: (0, 0)), /* \" /* ' */ \" */ // \"\n\
             Lamps(id: {written},\nwire: {written},\nline: [{written}],\nart: {{{written}:\n{written}}})"
        ));
        let file = parse(&source).unwrap_or_else(|error| panic!("{error}"));
        let ElementSpec::Lamps(lamps) = &file.elements[1] else { panic!("{written}") };
        let (Some(Table::One(wire)), Some(Table::List(lines)), Some(Table::Map(art))) =
            (&lamps.wire, &lamps.line, &lamps.art)
        else {
            panic!("{written}")
        };
        let (key, shape) = &art[0];
        for (text, before) in
            [(&lamps.id, "id: "), (wire, "wire: "), (&lines[0], "line: ["), (key, "art: {"), (shape, ":\n")]
        {
            let start = source.text.find(&format!("{before}{written}")).unwrap() + before.len();
            let start = start + written.find('"').unwrap() + 1;
            assert_eq!((text.value.as_str(), text.span()), (value, start..start + inside.len()), "{before}{written}");
        }
    }
}

#[test]
fn a_character_in_place_of_a_string_knows_its_place() {
    let source = file_with("Lamps(id: \"a\", // 'a'\nwire: 'a')");
    let ElementSpec::Lamps(lamps) = &parse(&source).unwrap().elements[0] else { panic!() };
    let start = source.text.find("a')").unwrap();
    assert_eq!(lamps.wire.as_ref().and_then(Table::first).unwrap().span(), start..start + 1);
}

#[test]
fn a_fault_after_an_escape_has_its_own_line_and_hint() {
    for id in [r#""\u{b0}\"(""#, r##"r#"a"("#"##] {
        let error = parse(&file_with(&format!("Buzzer(id: {id},\nat: 5)"))).err().unwrap().to_string();
        assert!(error.contains("`at` takes two numbers") && error.contains("p.ron:3:5"), "{error}");
    }
}

#[test]
fn a_wrong_escape_is_shown_on_its_line() {
    let error = parse(&file_with("Buzzer(at: (0, 0),\nid: \"\\u{d800}\")")).err().unwrap().to_string();
    assert!(error.contains("p.ron:3:"), "{error}");
}

#[test]
fn fields_of_one_name_have_one_hint() {
    let mut hints = HashMap::new();
    for field in all_fields() {
        assert_eq!(*hints.entry(field.name).or_insert(field.takes()), field.takes(), "{}", field.name);
    }
    assert_eq!(hints["look"].as_deref(), Some("Led, Lcd, BacklitLcd or NegativeLcd, without quotes"));
    assert_eq!(hints["mos"].as_deref(), Some("N or P, without quotes"));
    assert_eq!(hints["rows"].as_deref(), Some("a whole number, without quotes"));
    hints.retain(|_, hint| hint.is_none());
    assert_eq!(hints.into_keys().collect::<Vec<_>>(), ["selector"]);
}

#[test]
fn a_default_stands_for_none_too() {
    let file = parse(&file_with(r#"Digits(id: "a", wire: "-", slant: None, height: Some(4))"#)).unwrap();
    let ElementSpec::Digits(digits) = &file.elements[0] else { panic!("expected digits") };
    assert_eq!((digits.slant().0, digits.height().0, digits.segments(), digits.count.0), (6.0, 4.0, 7, 1));
}
