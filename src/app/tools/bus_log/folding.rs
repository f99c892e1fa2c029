//! Folds a sequence wherever it repeats itself: one item again and again, or a cycle of several.
//!
//! Nothing is lost by it. Each row of a cycle says how often it came, so the rows give the sequence back.

use std::collections::VecDeque;
use std::ops::Range;

/// A firmware's main loop is seldom longer.
const LONGEST_CYCLE: usize = 96;

/// A stretch of the sequence. With no period, each of its items is a row.
#[derive(Clone, Debug)]
struct Block {
    items: Range<u64>,
    period: Option<u64>,
    first_row: u64,
}

impl Block {
    fn length(&self) -> u64 {
        self.items.end - self.items.start
    }

    fn row_count(&self) -> u64 {
        self.period.unwrap_or(self.length())
    }

    fn rows(&self) -> Range<u64> {
        self.first_row..self.first_row + self.row_count()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    /// Its first item.
    pub item: u64,
    pub repeats: u64,
    /// Its place in its cycle, and the cycle's length.
    pub place: u64,
    pub period: u64,
}

/// Items and rows are numbered from the start, and keep their numbers when the oldest are dropped.
#[derive(Default)]
pub struct Folding {
    blocks: VecDeque<Block>,
    /// The latest items' digests, the newest first.
    recent: VecDeque<u64>,
    count: u64,
}

impl Folding {
    /// Adds items that are not to be folded.
    pub fn push_plain(&mut self, items: u64) {
        let start = self.count;
        let first_row = self.rows().end;
        self.count += items;
        match self.blocks.back_mut() {
            Some(last) if last.period.is_none() => last.items.end = self.count,
            _ => self.blocks.push_back(Block { items: start..self.count, period: None, first_row }),
        }
    }

    /// Adds an item. Equal items have equal digests.
    pub fn push(&mut self, digest: u64) {
        self.recent.truncate(2 * LONGEST_CYCLE - 1);
        self.recent.push_front(digest);
        if let Some(last) = self.blocks.back_mut()
            && let Some(period) = last.period
            && self.recent.get(period as usize) == Some(&digest)
        {
            self.count += 1;
            last.items.end = self.count;
            return;
        }
        self.push_plain(1);
        if let Some(period) = self.new_cycle() {
            self.fold_last(period);
        }
    }

    /// The period of the shortest cycle that the latest items have gone through twice.
    fn new_cycle(&self) -> Option<u64> {
        let has_come_twice = |period: usize| (0..period).all(|age| self.recent[age] == self.recent[age + period]);
        let longest = self.recent.len() as u64 / 2;
        (1..=longest).find(|&period| has_come_twice(period as usize) && self.can_cut_at(self.count - 2 * period))
    }

    /// A new cycle may swallow shorter ones whole, but not a part of one.
    fn can_cut_at(&self, item: u64) -> bool {
        self.block_of(item).is_some_and(|block| block.period.is_none() || block.items.start == item)
    }

    /// Makes one block of the last two rounds of a cycle.
    fn fold_last(&mut self, period: u64) {
        let start = self.count - 2 * period;
        let mut first_row = 0;
        while let Some(swallowed) = self.blocks.pop_back_if(|block| block.items.start >= start) {
            first_row = swallowed.first_row;
        }
        if let Some(before) = self.blocks.back_mut() {
            before.items.end = start;
            first_row = before.rows().end;
        }
        self.blocks.push_back(Block { items: start..self.count, period: Some(period), first_row });
    }

    /// Drops the items before this one, and at most a cycle more.
    pub fn forget_before(&mut self, item: u64) {
        // The last block stays, as it numbers the rows to come.
        while self.blocks.len() > 1 && self.blocks[0].items.end <= item {
            self.blocks.pop_front();
        }
        let Some(first) = self.blocks.front_mut().filter(|first| first.items.start < item) else { return };
        let end_row = first.rows().end;
        let dropped = (item - first.items.start).next_multiple_of(first.period.unwrap_or(1));
        first.items.start = (first.items.start + dropped).min(first.items.end);
        first.period = first.period.filter(|&period| first.length() > period);
        first.first_row = end_row - first.row_count();
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn rows(&self) -> Range<u64> {
        let start = self.blocks.front().map_or(0, |first| first.first_row);
        let end = self.blocks.back().map_or(0, |last| last.rows().end);
        start..end
    }

    fn block_of(&self, item: u64) -> Option<&Block> {
        let index = self.blocks.partition_point(|block| block.items.end <= item);
        self.blocks.get(index).filter(|block| block.items.contains(&item))
    }

    pub fn row(&self, row: u64) -> Option<Row> {
        let block = self.blocks.get(self.blocks.partition_point(|block| block.rows().end <= row))?;
        let place = row.checked_sub(block.first_row)?;
        let item = block.items.start + place;
        Some(match block.period {
            Some(period) => Row { item, repeats: (block.length() - place).div_ceil(period), place, period },
            None => Row { item, repeats: 1, place: 0, period: 1 },
        })
    }

    pub fn row_of(&self, item: u64) -> Option<u64> {
        let block = self.block_of(item)?;
        let offset = item - block.items.start;
        Some(block.first_row + block.period.map_or(offset, |period| offset % period))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folded(items: &[u8]) -> Folding {
        let mut folding = Folding::default();
        for &item in items {
            folding.push(item.into());
        }
        folding
    }

    #[test]
    fn a_poll_and_a_main_loop_fold_and_a_value_that_comes_back_does_not() {
        for (items, expected) in
            [("ikkkkwkk", "i k4 w k2"), ("iabcabcabx", "i a3 b3 c2 x"), ("aabaabaab", "a3 a3 b3"), ("121", "1 2 1")]
        {
            let folding = folded(items.as_bytes());
            let rows = folding.rows().map(|row| folding.row(row).unwrap());
            let text = |row: Row| {
                format!(
                    "{}{}",
                    &items[row.item as usize..][..1],
                    if row.repeats > 1 { row.repeats.to_string() } else { String::new() }
                )
            };
            assert_eq!(rows.map(text).collect::<Vec<_>>().join(" "), expected);
        }
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(500))]
        #[test]
        fn the_rows_give_the_sequence_back(items in proptest::collection::vec(0..3u8, 1..200), kept in 1..200u64) {
            let mut folding = Folding::default();
            for &item in &items {
                folding.push(item.into());
                folding.forget_before(folding.count().saturating_sub(kept));
            }
            let mut unfolded = std::collections::BTreeMap::new();
            for number in folding.rows() {
                let row = folding.row(number).unwrap();
                for item in (0..row.repeats).map(|repeat| row.item + repeat * row.period) {
                    proptest::prop_assert_eq!(folding.row_of(item), Some(number));
                    proptest::prop_assert_eq!(unfolded.insert(item as usize, items[row.item as usize]), None);
                }
            }
            let first = items.len() - unfolded.len();
            proptest::prop_assert!(unfolded.into_iter().eq(items.iter().copied().enumerate().skip(first)));
            proptest::prop_assert!(kept < items.len() as u64 || first == 0);
        }
    }
}
