//! The panel and the tools, side by side or as tabs, wherever the user has dragged them.

use std::collections::BTreeSet;

use egui::{Color32, Stroke, Ui, Visuals, WidgetText};
use egui_tiles::{Behavior, Container, SimplificationOptions, TabState, Tile, TileId, Tiles, Tree, UiResponse};

use super::layout::{Layout, Pane};
use crate::app::style::theme::{GRID_INK, named};

const SIMPLIFY: SimplificationOptions = SimplificationOptions {
    prune_empty_tabs: true,
    prune_empty_containers: true,
    prune_single_child_tabs: true,
    prune_single_child_containers: true,
    all_panes_must_have_tabs: true,
    join_nested_linear_containers: true,
    flatten_tabs_in_tabs: true,
};

pub struct Dock {
    tree: Tree<Pane>,
}

impl Dock {
    pub fn new(layout: &Layout, open: &BTreeSet<Pane>) -> Dock {
        let mut tiles = Tiles::default();
        let root = layout.build(&mut tiles);
        let mut dock = Dock { tree: Tree::new(egui::Id::unique("dock"), root, tiles) };
        dock.tree.simplify(&SIMPLIFY);
        for tool in Pane::TOOLS {
            if !open.contains(&tool) {
                dock.close(tool);
            }
        }
        dock
    }

    /// Stands in while the real one is being drawn.
    pub fn empty() -> Dock {
        Dock { tree: Tree::empty(egui::Id::unique("no dock")) }
    }

    pub fn layout(&self) -> Option<Layout> {
        Layout::of(&self.tree.tiles, self.tree.root()?).filter(Layout::is_whole)
    }

    pub fn open_tools(&self) -> BTreeSet<Pane> {
        let is_open = |tool: &Pane| self.tree.tiles.find_pane(tool).is_some_and(|id| self.tree.is_visible(id));
        Pane::TOOLS.into_iter().filter(is_open).collect()
    }

    /// Whether it is open, and not behind another tab.
    pub fn shows(&self, pane: Pane) -> bool {
        self.tree
            .tiles
            .find_pane(&pane)
            .is_some_and(|id| self.tree.is_visible(id) && self.tree.active_tiles().contains(&id))
    }

    /// The share of the width that the panel had when it was last drawn.
    pub fn panel_share(&self) -> f32 {
        let width = |id: Option<TileId>| Some(self.tree.tiles.rect(id?)?.width());
        match (width(self.tree.tiles.find_pane(&Pane::Panel)), width(self.tree.root())) {
            (Some(panel), Some(all)) => panel / all.max(1.0),
            _ => 1.0,
        }
    }

    pub fn open(&mut self, tool: Pane) {
        if let Some(id) = self.tree.tiles.find_pane(&tool) {
            self.tree.set_visible(id, true);
            self.tree.make_active(|other, _| other == id);
        }
    }

    pub fn close(&mut self, tool: Pane) {
        if let Some(id) = self.tree.tiles.find_pane(&tool) {
            self.tree.set_visible(id, false);
        }
    }

    /// Gives the tool whose tab was closed.
    pub fn show(&mut self, ui: &mut Ui, contents: impl FnMut(&mut Ui, Pane)) -> Option<Pane> {
        self.tree.simplify(&SIMPLIFY);
        let tiles = &self.tree.tiles;
        let without_bar = tiles.iter().filter(|(_, tile)| needs_no_bar(tiles, tile)).map(|(&id, _)| id).collect();
        let mut docked = Docked { contents, without_bar, closed: None };
        self.tree.ui(&mut docked, ui);
        docked.closed
    }
}

/// A lone tool has a tab to be dragged by. The panel alone needs none, and nor does a lone row or column.
fn needs_no_bar(tiles: &Tiles<Pane>, tile: &Tile<Pane>) -> bool {
    let Tile::Container(Container::Tabs(tabs)) = tile else { return false };
    let shown: Vec<&TileId> = tabs.children.iter().filter(|&&child| tiles.is_visible_in_layout(child)).collect();
    let [only] = shown[..] else { return false };
    tiles.get_pane(only).is_none_or(|&pane| pane == Pane::Panel)
}

struct Docked<F> {
    contents: F,
    /// The sets of tabs that have no bar.
    without_bar: Vec<TileId>,
    closed: Option<Pane>,
}

/// Of the open panes in a tile.
fn titles(tiles: &Tiles<Pane>, id: TileId) -> Vec<&'static str> {
    if !tiles.is_visible(id) {
        return Vec::new();
    }
    match tiles.get(id) {
        Some(Tile::Pane(pane)) => vec![pane.title()],
        Some(Tile::Container(container)) => container.children().flat_map(|&child| titles(tiles, child)).collect(),
        None => Vec::new(),
    }
}

impl<F: FnMut(&mut Ui, Pane)> Behavior<Pane> for Docked<F> {
    fn pane_ui(&mut self, ui: &mut Ui, _: TileId, pane: &mut Pane) -> UiResponse {
        ui.painter().rect_filled(ui.max_rect(), 0.0, ui.visuals().panel_fill);
        (self.contents)(ui, *pane);
        UiResponse::None
    }

    fn tab_title_for_pane(&mut self, pane: &Pane) -> WidgetText {
        pane.title().into()
    }

    fn tab_title_for_tile(&mut self, tiles: &Tiles<Pane>, id: TileId) -> WidgetText {
        egui::RichText::new(titles(tiles, id).join(", ")).size(13.0).into()
    }

    fn on_tab_button(&mut self, tiles: &mut Tiles<Pane>, id: TileId, response: egui::Response) -> egui::Response {
        named(response, &format!("{} tab", titles(tiles, id).join(", "))).on_hover_text("Drag it to dock it elsewhere")
    }

    fn is_tab_closable(&self, tiles: &Tiles<Pane>, id: TileId) -> bool {
        tiles.get_pane(&id).is_some_and(|&pane| pane != Pane::Panel)
    }

    /// The tile stays, to keep its place.
    fn on_tab_close(&mut self, tiles: &mut Tiles<Pane>, id: TileId) -> bool {
        self.closed = tiles.get_pane(&id).copied();
        false
    }

    fn is_tab_bar_visible(&self, id: TileId, _: &egui_tiles::Tabs) -> bool {
        !self.without_bar.contains(&id)
    }

    fn simplification_options(&self) -> SimplificationOptions {
        SIMPLIFY
    }

    fn min_size(&self) -> f32 {
        110.0
    }

    fn tab_bar_height(&self, _: &egui::Style) -> f32 {
        22.0
    }

    fn tab_bar_color(&self, visuals: &Visuals) -> Color32 {
        visuals.text_edit_bg_color()
    }

    fn tab_outline_stroke(&self, visuals: &Visuals, _: &Tiles<Pane>, _: TileId, state: &TabState) -> Stroke {
        if state.active { visuals.widgets.noninteractive.bg_stroke } else { Stroke::NONE }
    }

    fn resize_stroke(&self, style: &egui::Style, state: egui_tiles::ResizeState) -> Stroke {
        match state {
            egui_tiles::ResizeState::Idle => style.visuals.widgets.noninteractive.bg_stroke,
            _ => Stroke::new(2.0, GRID_INK),
        }
    }

    fn drag_preview_color(&self, _: &Visuals) -> Color32 {
        GRID_INK.gamma_multiply(0.35)
    }
}
