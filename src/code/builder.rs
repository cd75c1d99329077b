//! Canonical codewords from lengths.

use super::{ByLength, CODE_SPACE, Code, MAX_LENGTH};
use crate::error::Fault;

/// Makes a [`Code`] of lengths that arrive in the order of their symbols.
pub(crate) struct CodeBuilder {
    lengths: [u8; 256],
    places: [u8; 256],
    per_length: ByLength<u16>,
    /// The part of [`CODE_SPACE`] taken so far.
    used: u32,
    /// One past the last symbol.
    end: usize,
}

impl CodeBuilder {
    pub(crate) fn new() -> Self {
        Self { lengths: [0; 256], places: [0; 256], per_length: [0; 16], used: 0, end: 0 }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, symbol: u8, length: i16) -> Result<(), Fault> {
        if !(1..=MAX_LENGTH as i16).contains(&length) {
            return Err(Fault::CodeLength { symbol, found: length });
        }
        self.push_valid(symbol, length as u8);
        if self.used > CODE_SPACE { Err(Fault::OverfullCode { symbol }) } else { Ok(()) }
    }

    #[inline(always)]
    pub(super) fn push_valid(&mut self, symbol: u8, length: u8) {
        let peers = &mut self.per_length[usize::from(length % 16)];
        self.lengths[usize::from(symbol)] = length;
        self.places[usize::from(symbol)] = *peers as u8;
        *peers += 1;
        self.used += CODE_SPACE >> length;
        self.end = usize::from(symbol) + 1;
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.used == CODE_SPACE
    }

    pub(crate) fn build(&self) -> Code {
        let mut first_rank = [0; 16];
        let mut first_codeword = [0; 16];
        for length in 1..=MAX_LENGTH {
            first_rank[length + 1] = first_rank[length] + self.per_length[length];
            first_codeword[length + 1] = (first_codeword[length] + self.per_length[length]) << 1;
        }
        // Absent symbols land on a spare rank past the real ones, which saves an unpredictable branch.
        first_rank[0] = 256;
        let mut ranked = [0; 512];
        for symbol in 0..self.end.min(256) {
            let rank = first_rank[usize::from(self.lengths[symbol] % 16)] + u16::from(self.places[symbol]);
            ranked[usize::from(rank % 512)] = symbol as u8;
        }
        let symbols_by_rank: [u8; 256] = std::array::from_fn(|rank| ranked[rank]);
        Code { lengths: self.lengths, places: self.places, symbols_by_rank, first_rank, first_codeword }
    }
}
