//! The panel and the tools, side by side or as tabs, wherever the user has dragged them.

use std::collections::BTreeSet;

use egui::{Color32, Stroke, Ui, Visuals, WidgetText};
use egui_tiles::{Behavior, Container, SimplificationOptions, TabState, Tile, TileId, Tiles, Tree, UiResponse};

use super::layout::{Layout, Pane};

const SIMPLIFY: SimplificationOptions = SimplificationOptions {
    prune_empty_tabs: true,
    prune_empty_containers: true,
    prune_single_child_tabs: true,
    prune_single_child_containers: true,
    all_panes_must_have_tabs: true,
    join_nested_linear_containers: true,
    flatten_tabs_in_tabs: true,
};

pub struct Dock(Tree<Pane>);

impl Dock {
    pub fn new(layout: &Layout, open: &BTreeSet<Pane>) -> Dock {
        let mut tiles = Tiles::default();
        let root = layout.build(&mut tiles);
        let mut dock = Dock(Tree::new(egui::Id::unique("dock"), root, tiles));
        dock.0.simplify(&SIMPLIFY);
        Pane::TOOLS.into_iter().filter(|tool| !open.contains(tool)).for_each(|tool| dock.close(tool));
        dock
    }

    /// Stands in while the real one is being drawn.
    pub fn empty() -> Dock {
        Dock(Tree::empty(egui::Id::unique("no dock")))
    }

    pub fn layout(&self) -> Option<Layout> {
        Layout::of(&self.0.tiles, self.0.root()?).filter(Layout::is_whole)
    }

    pub fn open_tools(&self) -> BTreeSet<Pane> {
        let is_open = |tool: &Pane| self.0.tiles.find_pane(tool).is_some_and(|id| self.0.is_visible(id));
        Pane::TOOLS.into_iter().filter(is_open).collect()
    }

    /// Whether it is open, and not behind another tab.
    pub fn shows(&self, pane: Pane) -> bool {
        self.0.tiles.find_pane(&pane).is_some_and(|id| self.0.is_visible(id) && self.0.active_tiles().contains(&id))
    }

    /// The share of the width that the panel had when it was last drawn.
    pub fn panel_share(&self) -> f32 {
        let width = |id: Option<TileId>| Some(self.0.tiles.rect(id?)?.width());
        width(self.0.tiles.find_pane(&Pane::Panel))
            .zip(width(self.0.root()))
            .map_or(1.0, |(panel, all)| panel / all.max(1.0))
    }

    pub fn open(&mut self, tool: Pane) {
        if let Some(id) = self.0.tiles.find_pane(&tool) {
            self.0.set_visible(id, true);
            self.0.make_active(|other, _| other == id);
        }
    }

    pub fn close(&mut self, tool: Pane) {
        self.0.tiles.find_pane(&tool).into_iter().for_each(|id| self.0.set_visible(id, false));
    }

    /// Gives the tool whose tab was closed.
    pub fn show(&mut self, ui: &mut Ui, contents: impl FnMut(&mut Ui, Pane)) -> Option<Pane> {
        self.0.simplify(&SIMPLIFY);
        let tiles = &self.0.tiles;
        let needs_no_bar = |(_, tile): &(&TileId, &Tile<Pane>)| {
            let Tile::Container(Container::Tabs(tabs)) = tile else { return false };
            let shown: Vec<&TileId> =
                tabs.children.iter().filter(|&&child| tiles.is_visible_in_layout(child)).collect();
            matches!(shown[..], [only] if tiles.get_pane(only).is_none_or(|&pane| pane == Pane::Panel))
        };
        let bare = tiles.iter().filter(needs_no_bar).map(|(&id, _)| id).collect();
        let mut docked = Docked { contents, bare, closed: None };
        self.0.ui(&mut docked, ui);
        docked.closed
    }
}

struct Docked<F> {
    contents: F,
    /// The sets of tabs that have no bar.
    bare: Vec<TileId>,
    closed: Option<Pane>,
}

fn titles(tiles: &Tiles<Pane>, id: TileId) -> Vec<&'static str> {
    match tiles.get(id).filter(|_| tiles.is_visible(id)) {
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
        crate::app::style::theme::named(response, &format!("{} tab", titles(tiles, id).join(", ")))
            .on_hover_text("Drag it to dock it elsewhere")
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
        !self.bare.contains(&id)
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
            _ => Stroke::new(2.0, crate::app::style::theme::GRID_INK),
        }
    }

    fn drag_preview_color(&self, _: &Visuals) -> Color32 {
        crate::app::style::theme::GRID_INK.gamma_multiply(0.35)
    }
}
