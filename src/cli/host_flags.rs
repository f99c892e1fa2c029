//! The flags of a host's options, made from their statement in `notice/setting.rs`.

use std::marker::PhantomData;
use std::path::PathBuf;

use clap::builder::ValueParser;
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::host::options::{self, List, Options, Shape};
use crate::host::replay::Replay;
use crate::notice::{Audience, Setting};

/// Some of the options, which a command takes together.
pub trait Group {
    /// Without one, they stand under the heading that is in force.
    const HEADING: Option<&'static str>;

    fn has(setting: Setting) -> bool;

    fn settings() -> impl Iterator<Item = Setting> {
        Setting::ALL.iter().copied().filter(|&setting| Self::has(setting))
    }
}

pub struct ForPrograms;
pub struct ForCaptures;
/// Those of a capture that need no panel.
pub struct ForReading;
pub struct ForAnyHost;

impl Group for ForPrograms {
    const HEADING: Option<&'static str> = Some("Programs");

    fn has(setting: Setting) -> bool {
        !ForCaptures::has(setting) && !ForAnyHost::has(setting)
    }
}

impl Group for ForCaptures {
    const HEADING: Option<&'static str> = Some("Captures");

    fn has(setting: Setting) -> bool {
        setting.spec().hosts.capture && !ForAnyHost::has(setting)
    }
}

impl Group for ForReading {
    const HEADING: Option<&'static str> = ForCaptures::HEADING;

    fn has(setting: Setting) -> bool {
        setting.spec().hosts.capture_alone
    }
}

impl Group for ForAnyHost {
    const HEADING: Option<&'static str> = None;

    fn has(setting: Setting) -> bool {
        setting.spec().hosts.other
    }
}

/// A group's flags, to be flattened into a command. The options outside the group are at their defaults.
pub struct Flags<G> {
    pub options: Options,
    group: PhantomData<G>,
}

impl<G> Flags<G> {
    pub fn replay(&self, path: PathBuf) -> Replay {
        Replay { path, ..self.options.replay.clone() }
    }
}

impl<G: Group> Args for Flags<G> {
    fn augment_args(command: Command) -> Command {
        command.args(G::settings().map(|setting| argument(setting, G::HEADING)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<G: Group> FromArgMatches for Flags<G> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Flags { options: Options::default(), group: PhantomData };
        flags.update_from_arg_matches(matches)?;
        Ok(flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for setting in G::settings() {
            for text in matches.get_raw(options::key(setting)).into_iter().flatten() {
                let added = self.options.add(setting, text);
                added.map_err(|cause| clap::Error::raw(ErrorKind::ValueValidation, cause.words(Audience::Terminal)))?;
            }
        }
        Ok(())
    }
}

fn argument(setting: Setting, heading: Option<&'static str>) -> Arg {
    let spec = setting.spec();
    let shape = options::shape(setting);
    let mut arg = Arg::new(options::key(setting))
        .value_name(spec.value_name)
        .help(spec.help)
        .allow_hyphen_values(spec.may_start_with_hyphen)
        .ignore_case(spec.ignores_case);
    match (spec.flag.strip_prefix("--"), heading) {
        (Some(long), Some(heading)) => arg = arg.long(long).help_heading(heading),
        (Some(long), None) => arg = arg.long(long),
        (None, _) => arg = arg.num_args(1..),
    }
    match (spec.default, &shape) {
        (Some(default), Shape::Choice(choices)) if choices.has(default) => arg = arg.default_value(default),
        (Some(default), _) => arg = arg.help(format!("{} [default: {default}]", spec.help)),
        (None, _) => {}
    }
    if spec.splits_at_commas {
        arg = arg.value_delimiter(',');
    }
    if let Some(conflict) = &spec.conflict {
        arg = arg.conflicts_with(options::key(conflict.with));
    }
    // Values are tried while clap parses, so that it can name the flag at fault.
    let check = move |text: &str| {
        Options::default().add(setting, text.as_ref()).map_err(|cause| cause.words(Audience::Terminal))
    };
    match shape {
        Shape::Switch => arg.action(ArgAction::SetTrue),
        Shape::Text => arg.action(ArgAction::Set).value_parser(check),
        Shape::Choice(choices) => arg.action(ArgAction::Set).value_parser(choices.parser),
        // These need not be UTF-8.
        Shape::Path => arg.action(ArgAction::Set).value_parser(ValueParser::path_buf()),
        Shape::List(List::Folders) => arg.action(ArgAction::Append).value_parser(ValueParser::path_buf()),
        Shape::List(List::Words) => arg.action(ArgAction::Append).value_parser(ValueParser::os_string()),
        Shape::List(_) => arg.action(ArgAction::Append).value_parser(check),
    }
}
