//! Where the panel and the tools are docked, in a form of our own that settings can keep for good.

use egui_tiles::{Container, Linear, LinearDir, Tabs, Tile, TileId, Tiles};
use serde::{Deserialize, Serialize};

/// Damaged settings must not make a pane vanish.
const LEAST_SHARE: f32 = 0.02;
const MOST_SHARE: f32 = 50.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Pane {
    Panel,
    Design,
    Inspector,
    Script,
    BusLog,
    Waveform,
    Keys,
    Messages,
    /// The panel's text.
    Source,
}

impl Pane {
    pub const TOOLS: [Pane; 8] = [
        Pane::Design,
        Pane::Inspector,
        Pane::Script,
        Pane::BusLog,
        Pane::Waveform,
        Pane::Keys,
        Pane::Messages,
        Pane::Source,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Pane::Panel => "Panel",
            Pane::Inspector => "Inspector",
            Pane::Script => "Script",
            Pane::BusLog => "Bus log",
            Pane::Waveform => "Waveform",
            Pane::Keys => "Keys",
            Pane::Messages => "Messages",
            Pane::Design => "Design",
            Pane::Source => "Source",
        }
    }
}

/// A tool that is closed keeps its place. Each part of a row or a column has its share of the length.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Layout {
    Pane(Pane),
    Tabs { front: usize, tabs: Vec<Layout> },
    Row(Vec<(f32, Layout)>),
    Column(Vec<(f32, Layout)>),
}

impl Default for Layout {
    fn default() -> Layout {
        Layout::sized(400.0, 560.0, 260.0)
    }
}

impl Layout {
    /// The usual one, with tools of these sizes in a window of the usual size.
    pub fn sized(inspector_width: f32, editor_width: f32, bottom_height: f32) -> Layout {
        const ROOM: egui::Vec2 = egui::vec2(1080.0, 640.0);
        // Relative to the panel's, which is 1.
        let share = |length: f32, room: f32| {
            let length = length.clamp(0.15 * room, 0.7 * room);
            length / (room - length)
        };
        let row = |panes: &[(f32, Pane)]| {
            Layout::Row(panes.iter().map(|&(share, pane)| (share, Layout::Pane(pane))).collect())
        };
        let editor = share(editor_width, ROOM.x);
        let inspector = share(inspector_width, ROOM.x);
        let top = row(&[(1.0, Pane::Panel), (editor, Pane::Script), (inspector, Pane::Inspector)]);
        let bottom = row(&[(1.6, Pane::Source), (0.9, Pane::Messages), (1.1, Pane::BusLog), (1.4, Pane::Waveform)]);
        let rest = Layout::Column(vec![(1.0, top), (share(bottom_height, ROOM.y), bottom)]);
        let mut layout = Layout::Row(vec![(1.0, rest), (0.37, Layout::Pane(Pane::Design))]);
        layout.add_keys_tool();
        layout
    }

    /// One that was stored before there was such a tool lacks it. It goes at the right, over the whole height.
    pub fn add_keys_tool(&mut self) {
        const SHARE: f32 = 0.8;
        if self.panes().contains(&Pane::Keys) {
            return;
        }
        match self {
            Layout::Row(parts) => {
                let widest = parts.iter().map(|&(share, _)| share).fold(0.0, f32::max);
                parts.push((SHARE * widest, Layout::Pane(Pane::Keys)));
            }
            _ => *self = Layout::Row(vec![(1.0, self.clone()), (SHARE, Layout::Pane(Pane::Keys))]),
        }
    }

    fn panes(&self) -> Vec<Pane> {
        match self {
            Layout::Pane(pane) => vec![*pane],
            Layout::Tabs { tabs, .. } => tabs.iter().flat_map(Layout::panes).collect(),
            Layout::Row(parts) | Layout::Column(parts) => parts.iter().flat_map(|(_, part)| part.panes()).collect(),
        }
    }

    /// Whether it has every pane, once.
    pub fn is_whole(&self) -> bool {
        let mut panes = self.panes();
        panes.sort();
        panes.into_iter().eq([Pane::Panel].into_iter().chain(Pane::TOOLS))
    }

    pub fn build(&self, tiles: &mut Tiles<Pane>) -> TileId {
        let (direction, parts) = match self {
            Layout::Pane(pane) => return tiles.insert_pane(*pane),
            Layout::Tabs { front, tabs } => {
                let children: Vec<TileId> = tabs.iter().map(|tab| tab.build(tiles)).collect();
                return tiles.insert_container(Tabs { active: children.get(*front).copied(), children });
            }
            Layout::Row(parts) => (LinearDir::Horizontal, parts),
            Layout::Column(parts) => (LinearDir::Vertical, parts),
        };
        let mut linear = Linear::new(direction, Vec::new());
        for (share, part) in parts {
            let child = part.build(tiles);
            linear.add_child(child);
            linear.shares.set_share(child, share.clamp(LEAST_SHARE, MOST_SHARE));
        }
        tiles.insert_container(linear)
    }

    pub fn of(tiles: &Tiles<Pane>, id: TileId) -> Option<Layout> {
        Some(match tiles.get(id)? {
            Tile::Pane(pane) => Layout::Pane(*pane),
            Tile::Container(Container::Tabs(tabs)) => Layout::Tabs {
                front: tabs.children.iter().position(|&child| tabs.is_active(child)).unwrap_or(0),
                tabs: tabs.children.iter().filter_map(|&child| Layout::of(tiles, child)).collect(),
            },
            Tile::Container(Container::Linear(linear)) => {
                let part = |&child: &TileId| Some((linear.shares[child], Layout::of(tiles, child)?));
                let parts = linear.children.iter().filter_map(part).collect();
                if linear.dir == LinearDir::Horizontal { Layout::Row(parts) } else { Layout::Column(parts) }
            }
            Tile::Container(Container::Grid(_)) => return None,
        })
    }
}
