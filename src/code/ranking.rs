//! The symbols that occur, from the most frequent to the least.

use super::{ByLength, for_each_present};
use std::ops::{Add, BitOr, Shl, Shr};

/// An integer type with room for a count shifted left by a byte, and for eleven times the sum of all counts.
pub(crate) trait Weight:
    Copy + Ord + From<u8> + Add<Output = Self> + BitOr<Output = Self> + Shl<u32, Output = Self> + Shr<u32, Output = Self>
{
    const ZERO: Self;
    const MAX: Self;

    fn low_byte(self) -> u8;
}

impl Weight for u32 {
    const ZERO: Self = 0;
    const MAX: Self = u32::MAX;

    fn low_byte(self) -> u8 {
        self as u8
    }
}

impl Weight for u128 {
    const ZERO: Self = 0;
    const MAX: Self = u128::MAX;

    fn low_byte(self) -> u8 {
        self as u8
    }
}

pub(super) struct Ranking<W> {
    len: usize,
    /// The symbols that occur, by byte value.
    present: [u8; 256],
    /// The same, most frequent first; ties go by byte value.
    symbols: [u8; 256],
    weights: [W; 256],
}

impl<W: Weight> Ranking<W> {
    pub(super) fn new(counts: &[W; 256]) -> Self {
        let mut ranking = Self { len: 0, present: [0; 256], symbols: [0; 256], weights: [W::ZERO; 256] };
        let mut keys = [W::ZERO; 256];
        let mut len = 0;
        for_each_present(counts, |symbol, count| {
            keys[len] = count << 8 | W::from(!symbol);
            ranking.present[len] = symbol;
            len += 1;
        });
        keys[..len].sort_unstable();
        for (index, &key) in keys[..len].iter().rev().enumerate() {
            ranking.symbols[index] = !key.low_byte();
            ranking.weights[index] = key >> 8;
        }
        ranking.len = len;
        ranking
    }

    pub(super) fn present(&self) -> &[u8] {
        &self.present[..self.len]
    }

    /// The counts, largest first.
    pub(super) fn weights(&self) -> &[W] {
        &self.weights[..self.len]
    }

    /// Hands the shortest lengths to the most frequent symbols.
    pub(super) fn assign_lengths(&self, per_length: &ByLength<u16>) -> [u8; 256] {
        let mut lengths = [0; 256];
        let mut waiting = self.symbols.as_slice();
        for (length, &count) in per_length.iter().enumerate() {
            let (served, rest) = waiting.split_at(count.into());
            served.iter().for_each(|&symbol| lengths[usize::from(symbol)] = length as u8);
            waiting = rest;
        }
        lengths
    }
}
