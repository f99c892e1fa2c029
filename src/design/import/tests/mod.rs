mod artwork;
mod spreadsheets;

use proptest::prelude::*;

use super::{Flag, Imported, Options};
use crate::chips::Model;
use crate::design::import;
use crate::error::Result;
use crate::notice::Audience;
use crate::testing::{panel, seeded};

const TABLE: &str = "PIN,1,2,3,4,5,6,7,8
COM1,COM1,,,,1F,1A,2F,2A
COM2,,COM2,,,1G,1B,2G,2B
COM3,,,COM3,,1E,1C,2E,2C
COM4,,,,COM4,°C,1D,P1,2D
";

/// The summary and the warnings, as the terminal has them.
fn said(imported: &Imported) -> String {
    let warnings: String = imported.warnings.iter().map(|warning| warning.words(Audience::Terminal)).collect();
    imported.summary.as_table().words(Audience::Terminal) + warnings.as_str()
}

fn import_with(bytes: &[u8], model: &str, options: &Options) -> Result<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("glass.csv"), bytes).unwrap();
    import::panel(&folder.path().join("glass.csv"), Model::find(model).unwrap(), options).map(|imported| imported.text)
}

/// Each wired segment of the imported panel, as `name pins`.
fn map(bytes: &[u8], model: &str, options: &Options) -> Vec<String> {
    let panel = panel(&import_with(bytes, model, options).unwrap_or_else(|error| panic!("{error}")));
    let slots = panel.elements.iter().flat_map(|element| {
        element.wires.iter().enumerate().filter_map(move |(slot, wire)| Some((element.slot_name(slot), (*wire)?)))
    });
    slots.map(|(name, output)| format!("{} {}", name.to_lowercase(), panel.circuit.output_name(output))).collect()
}

#[test]
fn a_table_goes_to_seg0_and_com0_upward() {
    let map = map(TABLE.as_bytes(), "HT1621", &Options::default());
    assert_eq!(map.len(), 16);
    for expected in [
        "digits[0].f SEG0/COM0",
        "digits[0].d SEG1/COM3",
        "digits[0].dp SEG2/COM3",
        "digits[1].c SEG3/COM2",
        "°c SEG0/COM3",
    ] {
        assert!(map.contains(&expected.to_owned()), "{expected} in {map:?}");
    }
}

#[test]
fn pins_that_all_have_one_number_are_marked() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("glass.csv");
    std::fs::write(&path, TABLE.replace("5,6,7,8", "0,0,0,0")).unwrap();
    let imported = import::panel(&path, Model::find("HT1621").unwrap(), &Options::default()).unwrap();
    assert!(said(&imported).contains("several pins are headed `0`"));
}

#[test]
fn every_usual_form_of_a_table_gives_the_same_map() {
    let rows: Vec<Vec<&str>> = TABLE.lines().map(|line| line.split(',').collect()).collect();
    let joined = |rows: Vec<Vec<&str>>| rows.iter().map(|row| row.join(",") + "\n").collect::<String>();
    let pick = |columns: &[usize]| {
        joined(rows.iter().map(|row| columns.iter().map(|&column| row[column]).collect()).collect())
    };
    let forms = [
        joined((0..9).map(|column| rows.iter().map(|row| row[column]).collect()).collect()),
        format!("Glass XY-12;rev B\n\n{};;\nAll sizes in mm\n", TABLE.replace(',', ";").replace('\n', "\r\n;;;\r\n")),
        TABLE.to_lowercase().replace(',', "\t"),
        TABLE.replace(",,", ",/,").replace(",,", ",--,").replace("1A", "A1").replace("P1", "DP1"),
        TABLE.replace("COM1", "COM 0").replace("COM2", "COM 1").replace("COM3", "COM 2").replace("COM4", "COM 3"),
        pick(&[0, 8, 7, 6, 5]),
        pick(&[0, 1, 5, 6]) + pick(&[0, 7, 8]).as_str(),
        pick(&[0, 5, 6, 7, 8]).lines().skip(1).map(|line| format!(",{line}\n")).collect(),
    ];
    let aligned = |gap: usize| {
        rows.iter()
            .map(|row| row.iter().map(|cell| format!("{cell:gap$}")).collect::<String>() + "\n")
            .collect::<String>()
    };
    let commented = |table: String, mark: &str| table.lines().map(|line| format!("{mark}{line}\n")).collect::<String>();
    let in_markdown = commented(TABLE.replace(',', " | ").replace('\n', " |\n").replace("1A", "**1A**"), "| ");
    let more = [
        aligned(7),
        (5..9).fold("// glass pin  segment on COM1 COM2 COM3 COM4\n".to_owned(), |text, pin| {
            let cells: String = (1..5).map(|common| format!("{:5}", rows[common][pin])).collect();
            format!("{text}//  {pin}      PB{pin}     {cells} and so on\n{}", if pin == 6 { "//\n" } else { "" })
        }),
        aligned(5).lines().map(|line| format!("// |_| |  {line}\n")).collect(),
        TABLE.replace("COM1", "A").replace("COM2", "B").replace("COM3", "C").replace("COM4", "D"),
        TABLE.replace("1A", "D1-A").replace("2B", "DIG2_b").replace("P1", ".00"),
        format!(
            "#include <stdint.h>\n/* The glass, as its maker has it:\n{} */\nint x[] = {{1, 2}};\n",
            commented(aligned(5), " * ")
        ),
        commented(TABLE.replace(',', "\t"), "# "),
        format!(
            "# Glass\n\n| Pin | Use |\n|--|--|\n| COM1 | PA0 |\n| COM2 | PA1 |\n\n{}",
            in_markdown.replacen('\n', "\n|---|:-:|\n", 1)
        ),
        pick(&[1, 2, 3, 4, 5, 6, 7, 8]),
        TABLE.replacen('\n', "\nbit,,,,,D0,D1,D2,D3\n", 1).replace(",,", ",NC,"),
        pick(&[0, 5, 6, 7, 8])
            .lines()
            .zip([",,", ",D0,", ",D1,", ",D2,", ",D3,"])
            .map(|(line, bit)| line.replacen(',', bit, 1) + "\n")
            .collect(),
        pick(&[0, 5, 6, 7, 8])
            .lines()
            .zip(["Address", "0A", "0B", "0C", "0D"])
            .map(|(line, more)| format!("{line},{more}\n"))
            .collect(),
        (5..9)
            .flat_map(|pin| (1..5).map(move |common| (pin, common)))
            .map(|(pin, common)| format!("{},SEG{},COM{common}\n", rows[common][pin], pin - 5))
            .collect(),
    ];
    let forms: Vec<String> = forms.into_iter().chain(more).collect();
    let utf16 = format!("\u{feff}{TABLE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = encoding_rs::WINDOWS_1252.encode(TABLE).0.into_owned();
    for bytes in forms.into_iter().map(String::into_bytes).chain([utf16, legacy]) {
        assert_eq!(
            map(&bytes, "HT1621", &Options::default()),
            map(TABLE.as_bytes(), "HT1621", &Options::default()),
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    let chinese = TABLE.replace("°C", "电池电量");
    assert!(
        map(&encoding_rs::GBK.encode(&format!("液晶显示屏真值表\n{chinese}")).0, "HT1621", &Options::default())
            .contains(&"电池电量 SEG0/COM3".to_owned())
    );
}

fn mapped(pairs: &str) -> Options {
    let mut options = Options::default();
    options.set(Flag::Map, pairs).unwrap();
    options
}

#[test]
fn each_way_of_writing_a_digit_is_understood() {
    const STAR: &str = ",1,2,3,4\nCOM0,1A,1E,1K,1P\nCOM1,1B,1F,1M,1Q\nCOM2,1C,1G,1N,1J\nCOM3,1D,1H,1DP,1COL\n";
    const SIXTEEN: &str = ",1,2,3,4\nCOM0,A1,E1,K1,R1\nCOM1,B1,F1,M1,S1\nCOM2,C1,G1,N1,T1\nCOM3,D1,H1,P1,U1\n";
    for (model, table, expected) in [
        (
            "HT1621",
            "Glass pin     5    6    7\nChip pin name SEG3 SEG2 SEG9\nCOM0          1A   1F\nCOM1          1B   1G\n"
                .into(),
            &["digits[0].a SEG3/COM0"][..],
        ),
        ("HT1621", TABLE.replace("P1", "1H"), &["digits[0].dp SEG2/COM3"]),
        (
            "HT1621",
            TABLE.replace("2A", "2ADG").replace("2D", "x").replace("2G", "x"),
            &["digits[1].d SEG3/COM0", "digits[1].g SEG3/COM0"],
        ),
        ("HT1621", TABLE.replace("°C", "B1"), &["b1 SEG0/COM3", "digits[0].b SEG1/COM1"]),
        ("HT1621", TABLE.replace("°C", "P9"), &["p9 SEG0/COM3", "digits[0].dp SEG2/COM3"]),
        ("HT1621", TABLE.replace("°C", "5G"), &["5g SEG0/COM3"]),
        (
            "HT1621",
            TABLE
                .replace('2', "7")
                .replace("COM7", "COM2")
                .replace(",7,3", ",2,3")
                .replace("7D", "DOT1")
                .replace("P1", "7D"),
            &["digits[1].dp SEG3/COM3"],
        ),
        ("HT1621", ",1\nCOM1,BAR3\nCOM2,BAR1\nCOM3,BAR2\n".into(), &["bar[0] SEG0/COM1", "bar[2] SEG0/COM0"]),
        (
            "HT1621",
            STAR.into(),
            &["digits[0].g2 SEG2/COM1", "digits[0].l SEG3/COM1", "digits[0].m SEG3/COM0", "1col SEG3/COM3"],
        ),
        ("HT1621", SIXTEEN.into(), &["digits[0].a2 SEG0/COM1", "digits[0].d1 SEG1/COM1", "digits[0].g1 SEG3/COM3"]),
        (
            "HT1621",
            ",SEG0,SEG1,SEG2,SEG3\nCOM0,f,a,f,a\nCOM1,g,b,g,b\nCOM2,e,c,e,c\nCOM3,d,dp,d,\n".into(),
            &["digits[0].dp SEG1/COM3", "digits[1].f SEG2/COM0"],
        ),
        (
            "TM1638",
            ",SEG1,SEG2,SEG3,SEG4,SEG5,SEG6,SEG7\nGRID3,g,f,e,d,c,b,a\nGRID4,a,b,c,d,e,f,g\n".into(),
            &["digits[0].a GRID3/SEG7", "digits[1].a GRID4/SEG1"],
        ),
        ("TM1638", ",a,b,c,d,e,f,g\nGRID1,SEG7,SEG6,SEG5,SEG4,SEG3,SEG2,SEG1\n".into(), &["digits[0].b GRID1/SEG6"]),
    ] {
        let map = map(table.as_bytes(), model, &Options::default());
        assert!(expected.iter().all(|wire| map.iter().any(|found| found == wire)), "{expected:?} in {map:?}");
    }
}

#[test]
fn the_summary_names_each_guess_and_what_was_passed_over() {
    let folder = tempfile::tempdir().unwrap();
    let table =
        format!("{}\nAs in the sample\nspare,3A,3B,3C\n", TABLE.replace("8\n", "8,Note\n").replace("2A\n", "2A,top\n"));
    std::fs::write(folder.path().join("t.csv"), table).unwrap();
    let imported = import::panel(&folder.path().join("t.csv"), Model::find("HT1621").unwrap(), &Options::default());
    let summary = said(&imported.unwrap());
    for words in [
        "5–8 → SEG0–SEG3",
        "COM1–COM4 → COM0–COM3",
        "--reverse-digits",
        "P1 after 1",
        "°C",
        "column `Note`",
        "lines 8 are in no table",
    ] {
        assert!(summary.contains(words), "{words}: {summary}");
    }
}

#[test]
fn what_may_be_a_slip_is_marked() {
    let folder = tempfile::tempdir().unwrap();
    for (table, words) in [
        (TABLE.replace("COM4,°C,", "COM4,"), "line 5 has fewer cells"),
        (TABLE.replace("°C", "3G"), "digit 3 has only g"),
        (TABLE.replace("1B", "lB"), "digit 1 lacks b"),
        (TABLE.replace("PIN,1,2,3,4,5,6,7,8", ""), "no headings were found"),
        (
            TABLE.replace("COM1,COM1", "COM1,COM2").replace(",,COM2", ",,COM1"),
            "the diagonal has the commons in another order",
        ),
        (TABLE.replace("°C", "+").replace("P1", "-"), "icons        +, -"),
    ] {
        std::fs::write(folder.path().join("t.csv"), table).unwrap();
        let imported = import::panel(&folder.path().join("t.csv"), Model::find("HT1621").unwrap(), &Options::default());
        let summary = said(&imported.unwrap());
        assert!(summary.contains(words), "{words}: {summary}");
    }
}

#[test]
fn the_window_is_told_labels_and_a_cell_is_never_taken_for_a_flag_or_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.csv");
    std::fs::write(&path, TABLE.replace("°C", "x--map").replace("1B", "MADE UP")).unwrap();
    let imported = import::panel(&path, Model::find("HT1621").unwrap(), &Options::default()).unwrap();
    let words = imported.summary.as_table().words(Audience::Window);
    assert!(words.contains("x--map") && words.contains("(“First SEG”, “Reverse the pins”, “Pin map”)"), "{words}");
    let urgent = imported.summary.rows().filter(|(_, line)| line.topic.is_urgent());
    assert_eq!(urgent.map(|(heading, _)| heading).collect::<Vec<_>>(), ["CHECK"]);
    // The summary has told of the digit that lacks b.
    assert!(imported.warnings.is_empty() && !imported.is_made_up);
}

#[test]
fn all_problems_come_at_once() {
    let table = TABLE.replace("2G", "1A").replace("COM2,,COM2", "COM2,X1,COM2");
    let report = import_with(table.as_bytes(), "HT1621", &mapped("9=SEG1,5=SEG40")).unwrap_err().to_string();
    for words in ["is also in", "a common's own", "--map 9=SEG1", "--map names SEG40"] {
        assert!(report.contains(words), "{words}: {report}");
    }
}

#[test]
fn options_change_the_wiring() {
    for (model, options, expected) in [
        ("HT1621", Options { first_seg: Some(10), ..Options::default() }, "digits[0].f SEG10/COM0"),
        (
            "HT1621",
            Options { reverse_pins: true, reverse_commons: true, ..Options::default() },
            "digits[0].f SEG3/COM3",
        ),
        ("HT1621", Options { reverse_digits: true, ..Options::default() }, "digits[1].f SEG0/COM0"),
        ("HT1621", mapped("5=SEG9,6-8=SEG20"), "digits[1].a SEG22/COM0"),
        ("HT1621", mapped("5-8=SEG7-4,COM1=COM3"), "digits[0].a SEG6/COM3"),
        (
            "HT1621",
            Options { rename: vec![("P1".into(), "2DP".into())], ..Options::default() },
            "digits[1].dp SEG2/COM3",
        ),
        ("HT1621", Options { lettering: "G,B,C,D,E,F,A".parse().ok(), ..Options::default() }, "digits[0].g SEG1/COM0"),
        ("HTM1638", Options { first_com: Some(3), ..Options::default() }, "digits[0].f GRID3/SEG1"),
    ] {
        assert!(map(TABLE.as_bytes(), model, &options).contains(&expected.to_owned()), "{expected}");
    }
}

#[test]
fn what_is_ambiguous_names_its_cell() {
    const BARE: &str = "PIN,8,7,6,5\nCOM1,1F,1A,2F,2A\nCOM2,1G,1B,2G,2B\nCOM3,1E,1C,2E,2C\nCOM4,°C,1D,P1,2D\n";
    for (table, model, words) in [
        (TABLE.replace("2G", "1a"), "HT1621", ["cell H3: `1a` is also in cell G2", "glass.csv:3:20"]),
        (TABLE.replace(",6,", ",,"), "HT1621", ["cell G2: `1A` is on no pin", "glass.csv:2:17"]),
        (TABLE.replace(",6,", ",six,"), "HT1621", ["cell G1: expected a pin here", "glass.csv:1:15"]),
        (BARE.replace(",6,", ",,"), "HT1621", ["cell D2: `2F` is on no pin", "glass.csv:2:12"]),
        (BARE.replace(",8,", ",,"), "HT1621", ["cell B2: `1F` is on no pin", "glass.csv:2:6"]),
        (TABLE.replace("COM3,,,", "COM2,,,"), "HT1621", ["cell A4: COM2 is listed twice", "cell A3"]),
        (TABLE.replace("COM2,,COM2", "COM2,X1,COM2"), "HT1621", ["cell B3", "a common's own"]),
        (TABLE.replace("COM3,,,", "C0M3,,,"), "HT1621", ["cell A4", "expected a common's name"]),
        (TABLE.replace("°C", "P1"), "HT1621", ["cell H5", "twice"]),
        (TABLE.replace(",7,8", ",7,7"), "HT1621", ["cell I1", "listed twice"]),
        (format!("\n\n{TABLE}"), "HT1621D", ["cell A7", "has 3 commons"]),
    ] {
        let report = import_with(table.as_bytes(), model, &Options::default()).unwrap_err().to_string();
        assert!(words.iter().all(|words| report.contains(words)), "{words:?}: {report}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_mangled_table_gives_a_panel_or_names_itself(
        edits in proptest::collection::vec((0.0..1.0f64, 0..5usize, "[0-9]{1,11}|COM[0-9]|[A-HP][0-3]|[,;\"\n{\\\\é]{1,2}|digits|"), 1..5),
    ) {
        let mut text = TABLE.to_owned();
        for (share, length, replacement) in edits {
            let start = text.floor_char_boundary((share * text.len() as f64) as usize);
            text.replace_range(start..text.floor_char_boundary(start + length), &replacement);
        }
        match import_with(text.as_bytes(), "HT1621", &Options::default()) {
            Ok(imported) => prop_assert!(!panel(&imported).segments.is_empty()),
            Err(error) => prop_assert!(error.to_string().contains("glass.csv"), "{error}"),
        }
    }
}
