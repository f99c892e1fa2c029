//! What the window remembers. A file that is damaged, or a field that is, falls back to the default.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::render::Surround;

const FILE: &str = "settings.json";
const MOST_RECENT: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Side {
    Inspector,
    Script,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Bottom {
    Messages,
    BusLog,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub gallery: bool,
    pub side: Option<Side>,
    pub inspector_width: f32,
    pub editor_width: f32,
    pub bottom: Option<Bottom>,
    pub bottom_height: f32,
    pub timeline: bool,
    pub grid: bool,
    pub surround: Surround,
    pub picture_width_px: u32,
    pub gif_seconds: u32,
    pub recent: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            gallery: true,
            side: None,
            inspector_width: 400.0,
            editor_width: 560.0,
            bottom: None,
            bottom_height: 230.0,
            timeline: false,
            grid: false,
            surround: Surround::Dark,
            picture_width_px: crate::render::picture::USUAL_WIDTH_PX,
            gif_seconds: 5,
            recent: Vec::new(),
        }
    }
}

/// Where settings and unsaved scripts are kept.
pub fn folder() -> Option<PathBuf> {
    std::env::var_os("VPANEL_CONFIG").map(PathBuf::from).or_else(|| Some(dirs::config_dir()?.join("vpanel")))
}

impl Settings {
    pub fn load(folder: &Path) -> Settings {
        let stored = crate::source::read_bytes(&folder.join(FILE))
            .ok()
            .and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok());
        let fields = stored.as_ref().and_then(Value::as_object).into_iter().flatten();
        let sound = fields
            .filter(|(name, value)| serde_json::from_value::<Settings>(serde_json::json!({*name: value})).is_ok());
        let mut settings: Settings =
            serde_json::from_value(sound.map(|(name, value)| (name.clone(), value.clone())).collect())
                .unwrap_or_default();
        for length in [&mut settings.inspector_width, &mut settings.editor_width, &mut settings.bottom_height] {
            *length = length.clamp(0.0, 4000.0);
        }
        settings
    }

    /// Settings are a convenience, so a failure to save them is not worth an interruption.
    pub fn save(&self, folder: &Path) {
        if let (Ok(json), Ok(())) = (serde_json::to_vec_pretty(self), std::fs::create_dir_all(folder)) {
            let _ = crate::output::write_file(&folder.join(FILE), &json);
        }
    }

    pub fn width_of(&mut self, side: Side) -> &mut f32 {
        if side == Side::Script { &mut self.editor_width } else { &mut self.inspector_width }
    }

    pub fn remember(&mut self, path: &Path) {
        // JSON holds only Unicode paths.
        let Some(path) = std::path::absolute(path).ok().filter(|path| path.to_str().is_some()) else { return };
        self.recent.retain(|other| *other != path);
        self.recent.insert(0, path);
        self.recent.truncate(MOST_RECENT);
    }
}
