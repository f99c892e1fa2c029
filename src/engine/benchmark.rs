//! The engine alone, for `benches/speed`.

use std::sync::Arc;

use super::{Board, Input, Start};
use crate::chips::scramble;
use crate::error::Result;
use crate::protocol::Drive;
use crate::time::Time;
use crate::wiring::Wiring;

/// Random full frames for `sure-24x16` at 500 kHz, ready to be played.
pub struct Edges {
    board: Board,
    /// Each with the time since the one before.
    edges: Vec<(Time, Input)>,
}

impl Edges {
    /// For this many frames.
    pub fn new(frames: u64) -> Result<Edges> {
        let wiring = Arc::new(Wiring::open("sure-24x16".as_ref())?);
        let [cs, wr, data] = ["CS", "WR", "DATA"].map(|name| wiring.line(name).unwrap_or_default());
        let half = Time::from_us(1);
        let mut level = true;
        let mut edges = Vec::new();
        for frame in 0..frames {
            edges.push((half, Input::Line(cs, Drive::Low)));
            // A write from address 0: the ID 101, and seven bits of address.
            let head = (0..10).map(|n| n == 0 || n == 2);
            let random = (10..10 + 96 * 4).map(|n| scramble(frame << 10 | n) & 1 == 1);
            for bit in head.chain(random) {
                edges.push((half, Input::Line(wr, Drive::Low)));
                if bit != level {
                    level = bit;
                    edges.push((Time::ZERO, Input::Line(data, bit.into())));
                }
                edges.push((half, Input::Line(wr, Drive::High)));
            }
            edges.push((half, Input::Line(cs, Drive::High)));
        }
        Ok(Edges { board: Board::new(wiring, Start { running: true, ..Start::default() }), edges })
    }

    /// Plays them all, with every check on, and gives their number.
    pub fn play(&mut self) -> usize {
        for &(delay, input) in &self.edges {
            self.board.advance_to(self.board.now() + delay);
            self.board.apply(input, &mut |_| {});
        }
        self.edges.len()
    }
}
