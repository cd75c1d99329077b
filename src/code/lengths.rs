//! Collecting and checking code lengths.

use super::ByLength;
use crate::error::Fault;
use std::ops::Range;

/// Code lengths of at most `LIMIT` bits, which arrive in the order of their symbols.
pub(crate) struct Lengths<const LIMIT: usize> {
    pub(super) by_symbol: [u8; 256],
    /// Each symbol's place among those of its length.
    pub(super) places: [u8; 256],
    /// Some CPUs count up narrower numbers at half the speed.
    pub(super) per_length: ByLength<u32>,
    /// The symbols that have a length, and how many they are.
    present: [u8; 256],
    count: usize,
    /// How many codewords of `LIMIT` bits these would make.
    used: u32,
}

impl<const LIMIT: usize> Lengths<LIMIT> {
    pub(crate) fn new() -> Self {
        Self { by_symbol: [0; 256], places: [0; 256], per_length: [0; 16], present: [0; 256], count: 0, used: 0 }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, symbol: u8, length: i16) -> Result<(), Fault> {
        if !(1..=LIMIT as i16).contains(&length) {
            return Err(match LIMIT {
                super::MAX_LENGTH => Fault::CodeLength { symbol, found: length },
                _ => Fault::TreeCodeLength { symbol, found: length },
            });
        }
        self.push_valid(symbol, length as u8);
        if self.used > 1 << LIMIT { Err(Fault::OverfullCode { symbol }) } else { Ok(()) }
    }

    #[inline(always)]
    pub(crate) fn push_valid(&mut self, symbol: u8, length: u8) {
        let peers = &mut self.per_length[usize::from(length % 16)];
        self.by_symbol[usize::from(symbol)] = length;
        self.places[usize::from(symbol)] = *peers as u8;
        *peers += 1;
        self.present[self.count % 256] = symbol;
        self.count += 1;
        self.used += 1 << LIMIT >> length;
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.used == 1 << LIMIT
    }

    /// Each symbol that has a length, in rising order, with that length.
    #[inline(always)]
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (u8, u8)> {
        self.present[..self.count].iter().map(|&symbol| (symbol, self.by_symbol[usize::from(symbol)]))
    }

    /// A short run of byte values that has nearly all of the code space, and so of the data. It starts at a multiple of
    /// its length, which is a power of two.
    #[inline(always)]
    pub(crate) fn usual_symbols(&self) -> Range<usize> {
        const SHORTEST: usize = 32;
        let mut spaces = [0; 256 / SHORTEST];
        for (space, lengths) in spaces.iter_mut().zip(self.by_symbol.as_chunks::<SHORTEST>().0) {
            // No length gives a whole code space, which the remainder takes away.
            *space = lengths.iter().map(|&length| (1u32 << LIMIT >> (length % 16)) % (1 << LIMIT)).sum::<u32>();
        }
        let mut runs = spaces.len();
        while runs > 1 {
            if let Some(run) = spaces[..runs].iter().position(|&space| space >= 255 << LIMIT >> 8) {
                return run * (256 / runs)..(run + 1) * (256 / runs);
            }
            runs /= 2;
            (0..runs).for_each(|run| spaces[run] = spaces[2 * run] + spaces[2 * run + 1]);
        }
        0..256
    }

    /// Puts the symbols into `sorted` by length and then by value, and returns where each length begins.
    pub(super) fn sort_into(&self, sorted: &mut [u8; 256]) -> ByLength<u16> {
        let mut starts = [0; 16];
        for length in 1..15 {
            starts[length + 1] = starts[length] + self.per_length[length] as u16;
        }
        for (symbol, length) in self.iter() {
            let place = (starts[usize::from(length % 16)] as u8).wrapping_add(self.places[usize::from(symbol)]);
            sorted[usize::from(place)] = symbol;
        }
        starts
    }
}
