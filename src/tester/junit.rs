//! Results in JUnit's XML, which CI services show.

use std::fmt::Write;
use std::time::Duration;

/// One test, or one check of the examination.
pub struct Case {
    /// The name of its file.
    pub suite: String,
    pub name: String,
    pub took: Duration,
    /// All that was told of it. Its first line is the summary.
    pub failure: Option<String>,
}

/// XML cannot hold most control characters, even escaped.
fn escaped(text: &str) -> String {
    let is_allowed = |c: char| (!c.is_control() || c == '\n' || c == '\t') && !matches!(c, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.replace(|c| !is_allowed(c), "\u{fffd}")).into_owned()
}

fn counts(cases: &[Case]) -> String {
    let failures = cases.iter().filter(|case| case.failure.is_some()).count();
    let seconds: f64 = cases.iter().map(|case| case.took.as_secs_f64()).sum();
    format!(r#"tests="{}" failures="{failures}" time="{seconds:.3}""#, cases.len())
}

pub fn junit(cases: &[Case]) -> String {
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n", counts(cases));
    for cases in cases.chunk_by(|one, other| one.suite == other.suite) {
        let suite = escaped(&cases[0].suite);
        let _ = writeln!(xml, r#"  <testsuite name="{suite}" {}>"#, counts(cases));
        for Case { name, took, failure, .. } in cases {
            let _ = write!(
                xml,
                r#"    <testcase classname="{suite}" name="{}" time="{:.3}""#,
                escaped(name),
                took.as_secs_f64()
            );
            let _ = match failure {
                None => writeln!(xml, "/>"),
                Some(told) => {
                    let message = escaped(told.lines().next().unwrap_or_default());
                    writeln!(
                        xml,
                        ">\n      <failure message=\"{message}\">{}</failure>\n    </testcase>",
                        escaped(told)
                    )
                }
            };
        }
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}
