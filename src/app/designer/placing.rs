//! Where things should go: snapping, aligning, and room for what is new. Lengths are millimetres.

use egui::{Pos2, Rect, Vec2};

use super::selection::Alignment;
use super::sheet::Sheet;
use crate::app::stage::frame::point;
use crate::design::edit::{Edit, Stock};

const GRID_MM: f32 = 1.0;
/// Without snapping, numbers are still kept short.
const FINEST_MM: f32 = 0.1;

/// The lines that what is dragged is drawn to, across and down.
pub struct Magnets {
    edges: [Vec<f32>; 2],
    middles: [Vec<f32>; 2],
    reach: f32,
    grid: f32,
    /// The lines that it has come to rest on.
    pub guides: [Option<f32>; 2],
}

impl Magnets {
    /// Those of the board and of all that stays. Without a `reach` there are none.
    pub fn of(sheet: &Sheet, dragged: &[usize], reach: Option<f32>) -> Magnets {
        let others = sheet.things.iter().enumerate().filter(|(index, _)| !dragged.contains(index));
        let mut all: Vec<(Rect, Pos2)> = others.map(|(_, thing)| (thing.bounds, thing.middle)).collect();
        all.push((sheet.board(), sheet.board().center()));
        Magnets {
            edges: [0, 1].map(|axis| all.iter().flat_map(|(bounds, _)| [bounds.min[axis], bounds.max[axis]]).collect()),
            middles: [0, 1].map(|axis| all.iter().map(|(_, middle)| middle[axis]).collect()),
            reach: reach.unwrap_or(-1.0),
            grid: if reach.is_some() { GRID_MM } else { FINEST_MM },
            guides: [None; 2],
        }
    }

    pub fn on_grid(&self, value: f32) -> f32 {
        (value / self.grid).round() * self.grid
    }

    /// How much further to go for the middle or else an edge to meet a neighbour's, or else for `origin` to be on the grid.
    pub fn pull(&mut self, axis: usize, middle: Option<f32>, edges: &[f32], origin: f32) -> f32 {
        let nearest = |own: &[f32], lines: &[f32]| {
            let pulls = own.iter().flat_map(|own| lines.iter().map(move |line| (line - own, *line)));
            pulls.filter(|pull| pull.0.abs() <= self.reach).min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
        };
        let found = nearest(middle.as_slice(), &self.middles[axis]).or_else(|| nearest(edges, &self.edges[axis]));
        self.guides[axis] = found.map(|found| found.1);
        found.map_or(self.on_grid(origin) - origin, |found| found.0)
    }
}

/// Several are aligned with each other, and one alone with the board.
pub fn align(sheet: &Sheet, selection: &[usize], axis: usize, alignment: Alignment) -> Edit {
    let frame = if selection.len() > 1 { sheet.bounds(selection) } else { sheet.board() };
    let mut order = selection.to_vec();
    order.sort_by(|&a, &b| sheet.things[a].middle[axis].total_cmp(&sheet.things[b].middle[axis]));
    let length = |entry: &usize| sheet.things[*entry].bounds.size()[axis];
    let gap = (frame.size()[axis] - order.iter().map(length).sum::<f32>()) / (order.len().max(2) - 1) as f32;
    let moves =
        order.iter().enumerate().filter(|(_, entry)| sheet.entry(**entry).at().is_some()).map(|(rank, &entry)| {
            let (thing, mut by) = (&sheet.things[entry], Vec2::ZERO);
            by[axis] = match alignment {
                Alignment::Start => frame.min[axis] - thing.bounds.min[axis],
                Alignment::Middle => frame.center()[axis] - thing.middle[axis],
                Alignment::End => frame.max[axis] - thing.bounds.max[axis],
                Alignment::Spread => {
                    frame.min[axis] + order[..rank].iter().map(|before| length(before) + gap).sum::<f32>()
                        - thing.bounds.min[axis]
                }
            };
            (entry, point(by.to_pos2()))
        });
    Edit::Move(moves.collect())
}

/// Where it belongs if that is plain, and else the most central of the places that cover least.
pub fn place_for(sheet: &Sheet, stock: Stock) -> Pos2 {
    let of_kinds = |kinds: &[&str]| {
        let things = sheet.things.iter().enumerate().filter(|(index, _)| kinds.contains(&sheet.entry(*index).kind()));
        things.map(|(_, thing)| thing).collect::<Vec<_>>()
    };
    let (glasses, displays) = (of_kinds(&["Glass"]), of_kinds(&["Digits", "Matrix"]));
    let (homes, rivals) = match stock {
        Stock::Glass => (displays, glasses),
        Stock::Digits | Stock::Matrix => (glasses, displays),
        Stock::Colon => (of_kinds(&["Digits"]), Vec::new()),
        _ => Default::default(),
    };
    let home = homes.iter().find(|home| !rivals.iter().any(|rival| rival.bounds.intersects(home.bounds)));
    home.map_or_else(|| free_place(sheet, stock), |home| home.middle)
}

fn free_place(sheet: &Sheet, stock: Stock) -> Pos2 {
    const STEPS: u8 = 40;
    const MARGIN_MM: f32 = 1.5;
    let (board, room) = (sheet.board(), Vec2::from(stock.room()) + Vec2::splat(2.0 * MARGIN_MM));
    let wanted = board.lerp_inside([0.5, if matches!(stock, Stock::Key | Stock::Keys) { 0.78 } else { 0.36 }]).round();
    let share = |step: u8| f32::from(step) / f32::from(STEPS);
    let places = (0..STEPS).flat_map(|x| (0..STEPS).map(move |y| board.lerp_inside([share(x), share(y)]).round()));
    // Covering a square millimetre is worse than any distance.
    let cost = |place: &Pos2| {
        let taken = Rect::from_center_size(*place, room);
        let shared = |other: Rect| other.intersect(taken).size().max(Vec2::ZERO);
        let covered: f32 = sheet.things.iter().map(|thing| shared(thing.bounds).x * shared(thing.bounds).y).sum();
        let outside = taken.area() - shared(board).x * shared(board).y;
        (covered + 2.0 * outside) * board.size().length() + place.distance(wanted)
    };
    let costs = [wanted].into_iter().chain(places).map(|place| (place, cost(&place)));
    costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(wanted, |best| best.0)
}
