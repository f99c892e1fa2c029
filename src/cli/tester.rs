//! `test`: runs tests beside a host, or examines its key scanning, and tells the results.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use indicatif::{ProgressBar, ProgressStyle};

use super::Status;
use super::args::TestArgs;
use super::console::Terminal;
use super::terminal::{self, Stream};
use crate::engine::sight::Sight;
use crate::error::{Error, Result, counted, unknown};
use crate::host::options::Options;
use crate::host::{Failure, Host};
use crate::notice::{Audience, Level, Notice};
use crate::output::{Inputs, PendingFile, write_file};
use crate::panel::Panel;
use crate::render::picture::{self, Camera};
use crate::render::{Scene, Surround};
use crate::source::{Source, extension, read_bytes};
use crate::tester::exam::{self, Check, Progress};
use crate::tester::suite::{Fault, Suite};
use crate::tester::{Case, Testbed, junit};

/// Nothing if the user has given up.
pub fn prepare(panel: Arc<Panel>, host: Host, any_host: &Options, console: &Terminal) -> Result<Option<Testbed>> {
    let mut options = any_host.clone();
    if let Host::Program(program) = &host {
        options.program = program.options.clone();
    }
    unless_halted(Testbed::prepare(panel, host, options, console.for_rehearsal(), Arc::new(terminal::is_given_up)))
}

fn unless_halted<T>(outcome: Result<T, Failure>) -> Result<Option<T>> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(Failure::Halted) => Ok(None),
        Err(Failure::Unusable(error) | Failure::Failed(error)) => Err(error),
    }
}

pub fn execute(panel: Panel, host: Host, args: &TestArgs) -> Result<Status> {
    terminal::catch_interrupt(terminal::exit_soon);
    let suites = read_suites(args)?;
    if suites.is_empty() && args.host.options().has_debugger() {
        return Err(Error::new(
            "the examination makes too many runs for a debugger; add that to a finding's own command",
        ));
    }
    if args.host.host.is_none() {
        Stream::Err.tell(&Notice::note(format!("the host is {}; name your firmware with --host", host.name())));
    }
    let console = Terminal::new(Stream::Out, host.inputs(&panel));
    console.memory().inputs.add(&args.files, "a file of tests");
    let report = args.junit.as_deref().map(PendingFile::create).transpose()?;

    let Some(testbed) = prepare(Arc::new(panel), host, &args.any_host.options, &console)? else {
        return Ok(Status::Interrupted);
    };
    if let Some(path) = &args.junit {
        console.memory().inputs.protect_from(path)?;
        // The report's name may have been forgotten, and a file of tests taken for it.
        if path.is_file()
            && read_bytes(path).is_ok_and(|old| !old.is_empty() && !old.trim_ascii_start().starts_with(b"<"))
        {
            return Err(Error::in_file(
                path,
                "this is no report, and would be written over; name another file for --junit",
            ));
        }
    }
    let outcome = if suites.is_empty() { examine(&testbed) } else { run_suites(testbed, &suites, args, &console) };
    let Some(cases) = unless_halted(outcome)? else { return Ok(Status::Interrupted) };
    if let Some(report) = report {
        report.fill(junit(&cases).as_bytes())?;
    }
    let failed = cases.iter().filter(|case| case.failure.is_some()).count();
    Stream::Out.line(&format!("{} passed, {failed} failed", cases.len() - failed));
    Ok(if failed > 0 { Status::Failed } else { Status::Success })
}

/// From `FILE` or `FILE:NAME`.
pub fn named_test(text: &str) -> Result<(Suite, Option<String>)> {
    let named = text.rsplit_once(':').filter(|_| !Path::new(text).is_file());
    let suite = Suite::new(Source::read(named.map_or(text, |(file, _)| file).as_ref())?)?;
    match named {
        Some((_, name)) if !suite.names.iter().any(|own| own == name) => {
            Err(Error::new(unknown("test", name, &suite.names)))
        }
        _ => Ok((suite, named.map(|(_, name)| name.to_owned()))),
    }
}

fn read_suites(args: &TestArgs) -> Result<Vec<Suite>> {
    let read = |path: &PathBuf| match Host::is_host_file(path) && extension(path) != "rhai" {
        true => Err(Error::in_file(path, format_args!("this is a host, not a test; say --host {}", path.display()))),
        false => Suite::new(Source::read(path)?),
    };
    let mut suites = args.files.iter().map(read).collect::<Result<Vec<Suite>>>()?;
    if let Some(only) = &args.only {
        if !suites.iter().any(|suite| suite.names.contains(only)) {
            return Err(Error::new(unknown("test", only, suites.iter().flat_map(|suite| &suite.names))));
        }
        for suite in &mut suites {
            suite.names.retain(|name| name == only);
        }
    }
    Ok(suites)
}

fn run_suites(
    mut testbed: Testbed,
    suites: &[Suite],
    args: &TestArgs,
    console: &Terminal,
) -> Result<Vec<Case>, Failure> {
    let mut cases = Vec::new();
    let mut diagnostics: Vec<Notice> = Vec::new();
    for (suite, name) in suites.iter().flat_map(|suite| suite.names.iter().map(move |name| (suite, name))) {
        let started = Instant::now();
        let outcome = suite.run(name, &mut testbed, console.clone())?;
        let warning = outcome.diagnostics.iter().find(|diagnostic| args.strict && diagnostic.level == Level::Warning);
        let failure = match (&outcome.fault, warning) {
            (Some(fault), _) => Some(describe(
                fault,
                name,
                &save_picture(fault, suite, name, &testbed, args, &console.memory().inputs)?,
            )),
            (None, Some(warning)) => {
                Some(format!("{name} failed under --strict\n{}", warning.words(Audience::Terminal)))
            }
            (None, None) => None,
        };
        Stream::Out.line(&failure.as_ref().map_or_else(|| format!("{name} passed"), |told| format!("{told}\n")));
        cases.push(Case { suite: suite.source.name.clone(), name: name.clone(), took: started.elapsed(), failure });
        for diagnostic in outcome.diagnostics {
            if diagnostics.iter().all(|known| known.code != diagnostic.code) {
                diagnostics.push(diagnostic);
            }
        }
    }
    Stream::Out.tell_all(&diagnostics);
    Ok(cases)
}

fn describe(fault: &Fault, name: &str, picture: &Path) -> String {
    let mut lines =
        vec![format!("{name} FAILED at {}, at {}", fault.place, fault.board.now()), fault.error.to_string()];
    lines.extend(fault.story.iter().cloned());
    lines.push(format!("A picture: {}", picture.display()));
    lines.push(format!("To see it: {}", fault.command));
    lines.join("\n")
}

fn save_picture(
    fault: &Fault,
    suite: &Suite,
    name: &str,
    testbed: &Testbed,
    args: &TestArgs,
    inputs: &Inputs,
) -> Result<PathBuf> {
    let folder = &args.artifacts;
    std::fs::create_dir_all(folder).map_err(|cause| Error::in_file(folder, cause))?;
    let stem = Path::new(&suite.source.name).file_stem().unwrap_or_default().to_string_lossy();
    let path = folder.join(format!("{stem}-{name}.png"));
    inputs.protect_from(&path)?;
    let scene = Scene::new(Arc::clone(&testbed.panel));
    let shot = Camera::new(&scene, picture::USUAL_WIDTH_PX, Surround::default())?
        .shoot(&Sight::of(&fault.board, fault.board.now()));
    write_file(&path, &picture::png(&shot)?)?;
    Ok(path)
}

fn examine(testbed: &Testbed) -> Result<Vec<Case>, Failure> {
    const STEPS: f32 = 100.0;
    let style =
        ProgressStyle::with_template("examining {bar:30} {msg}").unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS as u64).with_style(style);
    let stage = std::sync::Mutex::new("");
    let checks = exam::examine(testbed, &|Progress { title, share_done, runs }| {
        bar.set_position((share_done * STEPS) as u64);
        bar.set_message(format!("{title}, {}", counted(runs, "run")));
        // A log has no bar.
        if bar.is_hidden() && stage.lock().is_ok_and(|mut stage| std::mem::replace(&mut *stage, title) != title) {
            Stream::Err.line(&format!("examining: {}", title.to_lowercase()));
        }
    });
    bar.finish_and_clear();
    let checks = checks?;

    let width = checks.iter().map(|check| check.title.len()).max().unwrap_or(0);
    for Check { title, verdict, .. } in &checks {
        let mark = if verdict.has_failed() {
            "FAILED"
        } else if verdict.is_skipped {
            ""
        } else {
            "ok"
        };
        Stream::Out.line(&format!("{title:width$}  {mark:6}  {}", verdict.summary));
    }
    Stream::Out.line("");
    let mut cases = Vec::new();
    for Check { title, verdict, took } in checks.iter().filter(|check| !check.verdict.is_skipped) {
        let mut told = String::new();
        for finding in &verdict.findings {
            let repeat = format!("To repeat it: {}\n", testbed.command_for(&finding.trial));
            Stream::Out.tell(&finding.notice);
            Stream::Out.line(&repeat);
            told += &format!("{}\n{repeat}", finding.notice.words(Audience::Terminal));
        }
        let failure = verdict.has_failed().then_some(told);
        cases.push(Case { suite: "examination".to_owned(), name: (*title).to_owned(), took: *took, failure });
    }
    Ok(cases)
}
