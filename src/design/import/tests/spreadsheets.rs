use super::*;

fn spreadsheet(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/tables/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
fn an_xls_or_ods_file_gives_the_map_of_its_csv() {
    let expected = map(TABLE.as_bytes(), "HT1621", &Options::default());
    for name in ["two-digits.xls", "two-digits.ods"] {
        assert_eq!(map(&spreadsheet(name), "HT1621", &Options::default()), expected, "{name}");
    }
}

#[test]
fn a_small_spreadsheet_that_would_take_gigabytes_is_refused() {
    for (name, limit) in [
        ("far-corners.xls", "limit of 20 million cells"),
        ("far-corners.ods", "limit of 20 million cells"),
        ("repeated-cell.ods", "limit of 64 MB"),
        ("repeated-text.xlsx", "limit of 64 MB"),
    ] {
        let error = import_with(&spreadsheet(name), "HT1621", &Options::default()).unwrap_err().to_string();
        assert!(error.contains(limit), "{name}: {error}");
    }
}

#[test]
fn a_hidden_sheet_and_formulas_without_results_are_marked() {
    let import = |name: &str| {
        let path = format!("{}/tests/data/tables/{name}", env!("CARGO_MANIFEST_DIR"));
        import::panel(path.as_ref(), Model::find("HT1621").unwrap(), &Options::default()).map(|made| super::said(&made))
    };
    // The first has a formula in place of a segment, and the second in place of a heading.
    let (summary, error) = (import("hidden-formulas.xls").unwrap(), import("hidden-formulas.xlsx").unwrap_err());
    for (said, cell) in [(summary, "C5"), (error.to_string(), "C1")] {
        assert!(said.contains("the sheet Old is hidden"), "{said}");
        assert!(said.contains(&format!("the formulas in {cell} of Old have no result")), "{said}");
    }
    assert!(!import("two-digits.xls").unwrap().contains("CHECK"));
}

#[test]
fn a_password_is_named_as_the_cause() {
    let error = import_with(&spreadsheet("password.xlsx"), "HT1621", &Options::default()).unwrap_err().to_string();
    assert!(error.contains("has a password"), "{error}");
}
