//! The symbols that occur, from the most frequent to the least.

use super::ByLength;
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

/// Counts below this are sorted by counting them. On a short block those are nearly all.
const LARGE: u8 = 47;

pub(super) struct Ranking<W> {
    len: usize,
    /// The most frequent first; ties go by byte value.
    symbols: [u8; 256],
    weights: [W; 256],
}

impl<W: Weight> Ranking<W> {
    #[inline(always)]
    pub(super) fn new(counts: &[W; 256], present: &[u8]) -> Self {
        let bin_of = |symbol: u8| usize::from(counts[usize::from(symbol)].min(W::from(LARGE)).low_byte());
        let mut bins = [0u32; LARGE as usize + 1];
        let mut places = [0; 256];
        for (&symbol, place) in present.iter().zip(&mut places) {
            let peers = &mut bins[bin_of(symbol)];
            *place = *peers as u8;
            *peers += 1;
        }
        let large = bins[usize::from(LARGE)] as usize;
        let mut start = 0;
        bins.iter_mut().rev().for_each(|bin| start += std::mem::replace(bin, start));

        let mut ranking = Self { len: present.len(), symbols: [0; 256], weights: [W::ZERO; 256] };
        let keys = &mut ranking.weights;
        for (&symbol, &place) in present.iter().zip(&places) {
            let rank = (bins[bin_of(symbol)] as u8).wrapping_add(place);
            keys[usize::from(rank)] = counts[usize::from(symbol)] << 8 | W::from(!symbol);
        }
        keys[..large].sort_unstable_by(|a, b| b.cmp(a));
        for (key, symbol) in keys[..present.len()].iter_mut().zip(&mut ranking.symbols) {
            (*key, *symbol) = (*key >> 8, !key.low_byte());
        }
        ranking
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
