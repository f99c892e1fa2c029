//! One line's edges, so that any stretch of a long run can be drawn at once.

use std::collections::VecDeque;

use super::varint;
use crate::time::Time;

const BLOCK_EDGES: usize = 256;
/// What the allocator takes beside a block's bytes.
const ALLOCATION_BYTES: usize = 16;

/// On a bus, the times from one edge to the next have few different lengths, so each takes only a few bits.
struct Block {
    first: Time,
    /// How many lengths there are, those lengths, and then for each gap the index of its length.
    packed: Box<[u8]>,
}

fn index_bits(lengths: usize) -> u32 {
    lengths.next_power_of_two().ilog2()
}

impl Block {
    fn pack(edges: &[Time]) -> Block {
        let gaps = || edges.windows(2).map(|pair| (pair[1] - pair[0]).ns());
        let mut lengths: Vec<u64> = gaps().collect();
        lengths.sort_unstable();
        lengths.dedup();
        let mut packed = Vec::with_capacity(BLOCK_EDGES);
        varint::push(&mut packed, lengths.len() as u64);
        lengths.iter().for_each(|&length| varint::push(&mut packed, length));
        let (mut bits, mut held) = (0, 0);
        for gap in gaps() {
            bits |= lengths.partition_point(|&length| length < gap) << held;
            held += index_bits(lengths.len());
            if held >= 8 {
                packed.push(bits as u8);
                (bits, held) = (bits >> 8, held - 8);
            }
        }
        packed.push(bits as u8);
        Block { first: edges[0], packed: packed[..].into() }
    }

    fn edges(&self) -> impl Iterator<Item = Time> {
        let mut bytes = self.packed.iter().copied();
        let count = varint::take(&mut bytes).unwrap_or(0);
        let lengths: Vec<u64> = (0..count).filter_map(|_| varint::take(&mut bytes)).collect();
        let (width, mut bits, mut held) = (index_bits(lengths.len()), 0, 0);
        let next = move |&time: &Time| {
            if held < width {
                (bits, held) = (bits | usize::from(bytes.next()?) << held, held + 8);
            }
            let index = bits & ((1 << width) - 1);
            (bits, held) = (bits >> width, held - width);
            Some(time + Time::from_ns(*lengths.get(index)?))
        };
        std::iter::successors(Some(self.first), next).take(BLOCK_EDGES)
    }
}

/// Edges are numbered from the start of the run.
pub struct Trace {
    is_high: bool,
    starts_high: bool,
    /// The number of the first block's first edge.
    dropped: u64,
    blocks: VecDeque<Block>,
    /// The edges after the last block.
    latest: Vec<Time>,
}

impl Trace {
    pub(super) fn new(starts_high: bool) -> Trace {
        Trace { is_high: starts_high, starts_high, dropped: 0, blocks: VecDeque::new(), latest: Vec::new() }
    }

    /// Adds an edge if this level is a new one. Gives the bytes that it took.
    #[inline]
    pub(super) fn follow(&mut self, time: Time, high: bool) -> usize {
        if high == self.is_high {
            return 0;
        }
        self.is_high = high;
        self.push(time)
    }

    /// Adds an edge. Gives the bytes that it took.
    pub(super) fn toggle(&mut self, time: Time) -> usize {
        self.follow(time, !self.is_high)
    }

    fn push(&mut self, time: Time) -> usize {
        self.latest.push(time);
        if self.latest.len() < BLOCK_EDGES {
            return 0;
        }
        let block = Block::pack(&self.latest);
        let bytes = size_of::<Block>() + ALLOCATION_BYTES + block.packed.len();
        self.blocks.push_back(block);
        self.latest.clear();
        bytes
    }

    pub(super) fn forget_before(&mut self, time: Time) {
        while self.blocks.get(1).is_some_and(|next| next.first < time) {
            self.blocks.pop_front();
            self.dropped += BLOCK_EDGES as u64;
        }
    }

    /// The level once there have been this many edges.
    pub fn level_after(&self, edges: u64) -> bool {
        self.starts_high ^ (edges & 1 == 1)
    }

    fn edges_before(&self, block: usize) -> u64 {
        self.dropped + (block * BLOCK_EDGES) as u64
    }

    /// How many edges there have been up to and including `time`.
    pub fn edges_by(&self, time: Time) -> u64 {
        let of_latest = self.latest.partition_point(|&edge| edge <= time);
        if of_latest > 0 {
            return self.edges_before(self.blocks.len()) + of_latest as u64;
        }
        let Some(index) = self.blocks.partition_point(|block| block.first <= time).checked_sub(1) else {
            return self.dropped;
        };
        self.edges_before(index) + self.blocks[index].edges().take_while(|&edge| edge <= time).count() as u64
    }

    /// The same, or a few more where that is quicker, so long as the next edge still comes by `limit`.
    pub fn edges_by_about(&self, time: Time, limit: Time) -> u64 {
        let next = self.blocks.partition_point(|block| block.first <= time);
        let is_near = next > 0 && self.blocks.get(next).is_some_and(|block| block.first <= limit);
        if is_near { self.edges_before(next) } else { self.edges_by(time) }
    }

    pub fn edge(&self, number: u64) -> Option<Time> {
        let index = usize::try_from(number.checked_sub(self.dropped)?).ok()?;
        match self.blocks.get(index / BLOCK_EDGES) {
            Some(block) => block.edges().nth(index % BLOCK_EDGES),
            None => self.latest.get(index - self.blocks.len() * BLOCK_EDGES).copied(),
        }
    }

    pub fn nearest_edge(&self, time: Time) -> Option<Time> {
        let next = self.edges_by(time);
        let around = [next.checked_sub(1), Some(next)].into_iter().flatten().filter_map(|number| self.edge(number));
        around.min_by_key(|edge| edge.ns().abs_diff(time.ns()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    /// With one length of gap, a few, or no two alike.
    fn gaps() -> impl Strategy<Value = Vec<u64>> {
        prop_oneof![Just(1u64), 2..300u64, Just(1 << 40)].prop_flat_map(|lengths| vec(0..lengths, 1..900))
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]
        #[test]
        fn every_edge_comes_back_at_its_time(gaps in gaps(), shortest in 0..2u64) {
            let (mut trace, mut edges, mut time) = (Trace::new(false), Vec::new(), Time::ZERO);
            for gap in gaps {
                time = time + Time::from_ns(shortest + gap);
                trace.follow(time, edges.len() % 2 == 0);
                edges.push(time);
            }
            prop_assert_eq!(&(0..).map_while(|number| trace.edge(number)).collect::<Vec<_>>(), &edges);
            for &time in &edges {
                prop_assert_eq!(trace.edges_by(time), edges.partition_point(|&edge| edge <= time) as u64);
            }
        }
    }
}
