//! Reads the times of a dump, of which one mostly differs from the last only in its last digits.

use super::tokens::is_space;
use crate::capture::digits;

/// The digits before the last eight, in the latest time that had as many.
#[derive(Default)]
pub struct Times {
    head_length: usize,
    /// Their bytes, and a mask that picks these from a word.
    head: u64,
    head_mask: u64,
    head_value: u64,
}

impl Times {
    /// How many bytes must be in view.
    pub const AHEAD: usize = 20;

    /// The time in `#123 `, and the length of that word, if it has 1 to 15 digits.
    #[inline(always)]
    pub fn read(&mut self, ahead: &[u8; Times::AHEAD]) -> Option<(u64, usize)> {
        let head_length = self.head_length % 8;
        let (first, tail) = (*ahead[1..].first_chunk()?, *ahead[1 + head_length..].first_chunk()?);
        let has_same_head = u64::from_le_bytes(first) & self.head_mask == self.head;
        if has_same_head && digits::count(tail) == 8 && is_space(ahead[head_length + 9]) {
            Some((self.head_value + digits::number(tail, 8), head_length + 9))
        } else {
            self.read_anew(ahead)
        }
    }

    #[inline(always)]
    fn read_anew(&mut self, ahead: &[u8; Times::AHEAD]) -> Option<(u64, usize)> {
        let (first, second) = (*ahead[1..].first_chunk()?, *ahead[9..].first_chunk()?);
        let (value, count) = match (digits::count(first), digits::count(second)) {
            (0, _) | (8, 8) => return None,
            (8, head_length) => {
                let head_mask = (1 << (8 * head_length)) - 1;
                let head_value = digits::number(first, head_length) * 100_000_000;
                *self = Times { head_length, head: u64::from_le_bytes(first) & head_mask, head_mask, head_value };
                (head_value + digits::number(*ahead[1 + head_length..].first_chunk()?, 8), 8 + head_length)
            }
            (count, _) => (digits::number(first, count), count),
        };
        is_space(ahead[1 + count]).then_some((value, 1 + count))
    }
}

#[cfg(test)]
mod tests {
    proptest::proptest! {
        #![proptest_config(crate::testing::seeded(5000))]
        #[test]
        fn a_time_reads_as_the_standard_library_reads_it(head in "[0-9]{0,9}", tails in ["[0-9]{0,9}", "[0-9]{7,9}"], next: u8, rest: [u8; 20]) {
            let mut times = super::Times::default();
            for (tail, next) in [(&tails[1], b'\n'), (&tails[0], next), (&tails[1], next), (&tails[1], b' ')] {
                let digits = format!("{head}{tail}");
                let bytes = [b"#", digits.as_bytes(), &[if next.is_ascii_digit() { b'\n' } else { next }], &rest].concat();
                let ends = bytes[1 + digits.len()].is_ascii_whitespace() && digits.len() < 16;
                let expected = digits.parse().ok().filter(|_| ends).map(|tick| (tick, 1 + digits.len()));
                proptest::prop_assert_eq!(times.read(bytes.first_chunk().unwrap()), expected);
            }
        }
    }
}
