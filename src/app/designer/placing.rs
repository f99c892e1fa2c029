//! Where things should go: snapping, aligning, and room for what is new. Lengths are millimetres.

use egui::{Pos2, Rect, Vec2};

use super::selection::{ACROSS, Alignment, DOWN};
use super::sheet::Sheet;
use crate::app::stage::frame::point;
use crate::design::edit::{Edit, Stock};

const GRID_MM: f32 = 1.0;
/// Without snapping, numbers are still kept short.
const FINEST_MM: f32 = 0.1;

/// The lines that what is dragged is drawn to, across and down.
pub struct Snapping {
    edges: [Vec<f32>; 2],
    middles: [Vec<f32>; 2],
    /// Without one, nothing snaps.
    reach: Option<f32>,
    /// The lines that it has come to rest on.
    pub guides: [Option<f32>; 2],
}

/// A line that is within reach.
struct Pull {
    line: f32,
    by: f32,
}

impl Snapping {
    /// Those of the board and of all that stays.
    pub fn of(sheet: &Sheet, dragged: &[usize], reach: Option<f32>) -> Snapping {
        let others = sheet.footprints.iter().enumerate().filter(|(index, _)| !dragged.contains(index));
        let mut all: Vec<(Rect, Pos2)> = others.map(|(_, footprint)| (footprint.bounds, footprint.middle)).collect();
        all.push((sheet.board(), sheet.board().center()));
        let edges = |axis: usize| all.iter().flat_map(|(bounds, _)| [bounds.min[axis], bounds.max[axis]]).collect();
        let middles = |axis: usize| all.iter().map(|(_, middle)| middle[axis]).collect();
        Snapping { edges: [ACROSS, DOWN].map(edges), middles: [ACROSS, DOWN].map(middles), reach, guides: [None; 2] }
    }

    fn on_grid(&self, value: f32) -> f32 {
        let grid = if self.reach.is_some() { GRID_MM } else { FINEST_MM };
        (value / grid).round() * grid
    }

    /// How much further to go for the middle or else an edge to meet a neighbour's, or else for `origin` to be on the grid.
    pub fn pull(&mut self, axis: usize, middle: Option<f32>, edges: &[f32], origin: f32) -> f32 {
        let nearest = |own: &[f32], lines: &[f32]| {
            let reach = self.reach?;
            let pulls = own.iter().flat_map(|own| lines.iter().map(move |&line| Pull { line, by: line - own }));
            pulls.filter(|pull| pull.by.abs() <= reach).min_by(|a, b| a.by.abs().total_cmp(&b.by.abs()))
        };
        let pull = nearest(middle.as_slice(), &self.middles[axis]).or_else(|| nearest(edges, &self.edges[axis]));
        self.guides[axis] = pull.as_ref().map(|pull| pull.line);
        pull.map_or(self.on_grid(origin) - origin, |pull| pull.by)
    }
}

/// Several are aligned with each other, and one alone with the board.
pub fn align(sheet: &Sheet, selection: &[usize], axis: usize, alignment: Alignment) -> Edit {
    let frame = if selection.len() > 1 { sheet.bounds(selection) } else { sheet.board() };
    let mut order = selection.to_vec();
    order.sort_by(|&a, &b| sheet.footprints[a].middle[axis].total_cmp(&sheet.footprints[b].middle[axis]));
    let length = |entry: &usize| sheet.footprints[*entry].bounds.size()[axis];
    let gap = (frame.size()[axis] - order.iter().map(length).sum::<f32>()) / (order.len().max(2) - 1) as f32;
    let mut moves = Vec::new();
    for (rank, &entry) in order.iter().enumerate() {
        if sheet.entry(entry).at().is_none() {
            continue;
        }
        let footprint = &sheet.footprints[entry];
        let mut by = Vec2::ZERO;
        by[axis] = match alignment {
            Alignment::Start => frame.min[axis] - footprint.bounds.min[axis],
            Alignment::Middle => frame.center()[axis] - footprint.middle[axis],
            Alignment::End => frame.max[axis] - footprint.bounds.max[axis],
            Alignment::Spread => {
                let taken: f32 = order[..rank].iter().map(|before| length(before) + gap).sum();
                frame.min[axis] + taken - footprint.bounds.min[axis]
            }
        };
        moves.push((entry, point(by.to_pos2())));
    }
    Edit::Move(moves)
}

/// Where it belongs if that is plain, and else the most central of the places that cover least.
pub fn place_for(sheet: &Sheet, stock: Stock) -> Pos2 {
    let of_kinds = |kinds: &[&str]| {
        let footprints =
            sheet.footprints.iter().enumerate().filter(|(index, _)| kinds.contains(&sheet.entry(*index).kind()));
        footprints.map(|(_, footprint)| footprint).collect::<Vec<_>>()
    };
    let glasses = of_kinds(&["Glass"]);
    let displays = of_kinds(&["Digits", "Matrix"]);
    // It goes to the first home that no rival has taken.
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
    // How far down the board keys would like to be, and everything else.
    const KEYS_DOWN: f32 = 0.78;
    const OTHERS_DOWN: f32 = 0.36;
    let board = sheet.board();
    let room = Vec2::from(stock.room()) + Vec2::splat(2.0 * MARGIN_MM);
    let down = if matches!(stock, Stock::Key | Stock::Keys) { KEYS_DOWN } else { OTHERS_DOWN };
    let wanted = board.lerp_inside([0.5, down]).round();
    let share = |step: u8| f32::from(step) / f32::from(STEPS);
    let places = (0..STEPS).flat_map(|x| (0..STEPS).map(move |y| board.lerp_inside([share(x), share(y)]).round()));
    // Covering a square millimetre is worse than any distance.
    let cost = |place: &Pos2| {
        let taken = Rect::from_center_size(*place, room);
        let shared = |other: Rect| other.intersect(taken).size().max(Vec2::ZERO);
        let covered: f32 =
            sheet.footprints.iter().map(|footprint| shared(footprint.bounds).x * shared(footprint.bounds).y).sum();
        let outside = taken.area() - shared(board).x * shared(board).y;
        (covered + 2.0 * outside) * board.size().length() + place.distance(wanted)
    };
    let costs = [wanted].into_iter().chain(places).map(|place| (place, cost(&place)));
    costs.min_by(|(_, one), (_, other)| one.total_cmp(other)).map_or(wanted, |(place, _)| place)
}
