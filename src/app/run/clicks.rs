//! How long a click on a key lasts.

use serde::{Deserialize, Serialize};

use crate::app::App;
use crate::app::engine::{Command, Timing};
use crate::app::stage::keys::Holder;
use crate::host::Host;
use crate::time::Time;
use crate::wiring::KeyId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Clicks {
    #[default]
    AsHeld,
    /// So many milliseconds.
    Fixed(u32),
    /// Until the host has read the key.
    Stretched,
}

impl Clicks {
    pub const CHOICES: [Clicks; 7] = [
        Clicks::AsHeld,
        Clicks::Fixed(20),
        Clicks::Fixed(50),
        Clicks::Fixed(100),
        Clicks::Fixed(300),
        Clicks::Fixed(1500),
        Clicks::Stretched,
    ];

    pub fn title(self) -> String {
        match self {
            Clicks::AsHeld => "As long as held".to_owned(),
            Clicks::Fixed(ms) => format!("{ms} ms each"),
            Clicks::Stretched => "Stretched until read".to_owned(),
        }
    }

    /// A script is a demo, which should see every click.
    pub fn for_host(self, host: &Host) -> Clicks {
        if matches!(host, Host::Program(_)) { self } else { Clicks::Stretched }
    }
}

impl App {
    /// The times here are by the user's clock.
    pub fn hold_key(&mut self, key: KeyId, holder: Option<Holder>, time: Time) {
        let Some(state) = self.stage.keys.get_mut(key) else { return };
        state.holder = holder;
        match self.settings.clicks.for_host(&self.files.host) {
            _ if state.is_latched => {}
            Clicks::Fixed(_) if holder.is_none() => {}
            Clicks::Fixed(ms) => {
                self.move_key(key, true, time);
                self.move_key(key, false, time + Time::from_secs(f64::from(ms) / 1000.0 / self.run.speed));
            }
            Clicks::AsHeld | Clicks::Stretched => self.move_key(key, holder.is_some(), time),
        }
    }

    pub fn toggle_latch(&mut self, key: KeyId, time: Time) {
        let Some(state) = self.stage.keys.get_mut(key) else { return };
        state.is_latched = !state.is_latched;
        let is_down = state.is_down();
        self.move_key(key, is_down, time);
    }

    fn move_key(&self, key: KeyId, is_press: bool, time: Time) {
        let is_stretched = self.settings.clicks.for_host(&self.files.host) == Clicks::Stretched;
        self.run.link.send(Command::Key(
            key,
            is_press,
            if is_stretched { Timing::Stretched } else { Timing::At(time) },
        ));
    }
}
