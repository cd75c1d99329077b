//! A code in the shapes that encoders and decoders build their tables from.

#![cfg_attr(not(target_arch = "x86_64"), allow(dead_code, reason = "some are for back ends of other CPUs"))]

use super::{ByLength, CODE_SPACE, Code, Counts, MAX_LENGTH};

impl Code {
    /// The codeword of `symbol`, in the low bits; meaningless if it has none.
    #[inline(always)]
    pub(crate) fn codeword_bits(&self, symbol: u8) -> u16 {
        let length = usize::from(self.lengths[usize::from(symbol)] % 16);
        self.first_codeword[length] + u16::from(self.places[usize::from(symbol)])
    }

    /// The low byte of each symbol's codeword. A complete code of at most 256 symbols has only ones above it.
    #[inline(always)]
    pub(crate) fn low_codeword_bytes(&self) -> [u8; 256] {
        let mut bytes = self.places;
        for length in 1..=MAX_LENGTH {
            let first = self.first_codeword[length] as u8;
            for (byte, &own) in bytes.iter_mut().zip(&self.lengths) {
                *byte = byte.wrapping_add(if usize::from(own) == length { first } else { 0 });
            }
        }
        bytes
    }

    /// How many bits a block with these counts takes.
    #[inline(always)]
    pub(crate) fn block_cost(&self, counts: &Counts) -> usize {
        let cost_of = |(&count, &length)| count * u32::from(length);
        counts.iter().zip(&self.lengths).map(cost_of).sum::<u32>() as usize
    }

    /// The symbols in the order of their codewords, then zeros. A symbol's index here is its rank.
    pub(crate) fn symbols_by_rank(&self) -> &[u8; 256] {
        &self.symbols_by_rank
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.first_rank[MAX_LENGTH + 1].into()
    }

    pub(crate) fn symbols_of_length(&self, length: usize) -> &[u8] {
        &self.symbols_by_rank[self.first_rank[length].into()..self.first_rank[length + 1].into()]
    }

    /// What to add to a codeword of each length to get its rank, modulo 256.
    pub(crate) fn rank_offsets(&self) -> ByLength<u8> {
        std::array::from_fn(|length| self.first_rank[length].wrapping_sub(self.first_codeword[length]) as u8)
    }

    /// The part of [`CODE_SPACE`] that codewords of at most `length` bits take. The next 11 bits of a lane begin
    /// with one of them exactly if they are below this.
    pub(crate) fn limit(&self, length: usize) -> u16 {
        self.first_codeword[length + 1] >> 1 << (MAX_LENGTH - length)
    }

    /// The highest 16 bits that begin with a codeword of at most `length` bits; all ones if there is none so short.
    pub(crate) fn last_window(&self, length: usize) -> u16 {
        (self.limit(length) << (16 - MAX_LENGTH)).wrapping_sub(1)
    }

    /// For each value of the next seven bits, the shortest length that they can begin, but no more than `longest`.
    #[inline(always)]
    pub(crate) fn lengths_by_prefix(&self, longest: usize) -> [u8; 128] {
        let mut lengths = [1; 128];
        for length in 1..longest {
            let first_longer = self.limit(length).div_ceil(CODE_SPACE as u16 >> 7) as u8;
            for (prefix, entry) in lengths.iter_mut().enumerate() {
                *entry += u8::from(prefix as u8 >= first_longer);
            }
        }
        lengths
    }

    /// Whether the first seven bits of every codeword decide its length, which lets a vector decoder find lengths
    /// with one look-up.
    pub(crate) fn is_aligned(&self) -> bool {
        (8..MAX_LENGTH).all(|length| self.limit(length).is_multiple_of(CODE_SPACE as u16 >> 7))
    }
}
