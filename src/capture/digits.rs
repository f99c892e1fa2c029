//! Reads up to eight decimal digits at once, each in a byte of one number.

const EACH_BYTE: u64 = u64::MAX / 255;

fn values(bytes: [u8; 8]) -> u64 {
    u64::from_le_bytes(bytes) ^ (EACH_BYTE * u64::from(b'0'))
}

/// How many digits the bytes start with.
#[inline]
pub fn count(bytes: [u8; 8]) -> usize {
    let over_nine = (values(bytes) | values(bytes).wrapping_add(EACH_BYTE * 6)) & (EACH_BYTE * 0xF0);
    over_nine.trailing_zeros() as usize / 8
}

/// The number that the first `count` bytes make. They must be digits.
#[inline]
pub fn number(bytes: [u8; 8], count: usize) -> u64 {
    // Shifting drops what follows the digits. Then neighbours are joined: twos, fours, all eight.
    let digits = values(bytes).checked_shl(64 - 8 * count as u32).unwrap_or(0);
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}
