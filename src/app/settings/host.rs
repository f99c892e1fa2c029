//! The settings that the host runs with: those stored for it, overruled by the command line's flags.

use super::options::{Form, Options};
use super::{Flags, Settings, storable};
use crate::app::App;
use crate::app::dialogs::{self, Dialog};
use crate::host::Host;
use crate::notice::Cure;
use crate::panel::Panel;

pub struct HostSettings {
    /// Those in use.
    pub options: Options,
    /// They hold until the user changes a setting in the window.
    pub flags: Flags,
}

/// What a host's settings are stored under.
fn key_of(host: &Host) -> String {
    match host.path().and_then(storable) {
        Some(path) => path.display().to_string(),
        None => host.name(),
    }
}

impl HostSettings {
    pub fn from_flags(options: Options, host: &Host) -> HostSettings {
        let flags = Flags { host: key_of(host), form: Form::of(&options) };
        HostSettings { options, flags }
    }

    /// Fills in what the flags left out with what is stored for their host. Says whether that was anything.
    pub fn recall(&mut self, settings: &Settings, panel: &Panel) -> bool {
        let form = settings.form_for(&self.flags.host, &self.flags);
        if form == self.flags.form {
            return false;
        }
        if let Ok(options) = form.options() {
            self.options = options;
        }
        self.options.fit(panel);
        true
    }

    /// What a host would run with if it were opened now.
    pub fn options_for(&self, host: &Host, settings: &Settings) -> Options {
        settings.form_for(&key_of(host), &self.flags).options().unwrap_or_default()
    }

    /// Keeps the user's choice for a host. The flags no longer overrule it.
    pub fn store(&mut self, host: &Host, options: &Options, settings: &mut Settings) {
        self.flags = Flags::default();
        if *options == Options::default() {
            settings.hosts.remove(&key_of(host));
        } else {
            settings.hosts.insert(key_of(host), Form::of(options));
        }
    }
}

impl App {
    /// Starts the host again with these.
    pub fn use_options(&mut self, options: Options) {
        self.host_settings.store(&self.files.host, &options, &mut self.settings);
        self.files.host = options.applied_to(self.files.host.clone());
        self.host_settings.options = options;
        self.power_cycle();
    }

    /// Host settings opens instead if the cure has no value, or one that the form refuses.
    pub fn use_cure(&mut self, cure: &Cure) {
        let form = Form::of(&self.host_settings.options.with_line_names_of(&self.files.panel));
        let cured = form.cured(cure);
        match cured.options() {
            Ok(options) if cured != form => self.use_options(options),
            _ => {
                dialogs::focus_on(&self.ctx, cure.setting);
                self.ask(Some(Dialog::HostSettings(Box::new(cured))));
            }
        }
    }
}
