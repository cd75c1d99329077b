//! A code in the shapes that encoders and decoders build their tables from.

use super::{Code, Counts, MAX_LENGTH, Present};

impl Code {
    /// The codeword of `symbol`, in the low bits; meaningless if it has none.
    #[inline(always)]
    pub(crate) fn codeword_bits(&self, symbol: u8) -> u16 {
        let length = usize::from(self.lengths[usize::from(symbol)] % 16);
        self.first_codeword[length] + u16::from(self.places[usize::from(symbol)])
    }

    /// How many bits a block with these counts takes.
    #[inline(always)]
    pub(crate) fn block_cost(&self, counts: &Counts) -> usize {
        let cost_of = |(&count, &length)| count * u32::from(length);
        counts.iter().zip(&self.lengths).map(cost_of).sum::<u32>() as usize
    }

    pub(crate) fn symbol_count(&self) -> usize {
        self.first_rank[MAX_LENGTH + 1].into()
    }

    pub(crate) fn symbols_of_length(&self, length: usize) -> &[u8] {
        &self.symbols_by_rank[self.first_rank[length].into()..self.first_rank[length + 1].into()]
    }

    /// The part of [`CODE_SPACE`](super::CODE_SPACE) that codewords of at most `length` bits take. The next 11 bits of a lane begin
    /// with one of them exactly if they are below this.
    pub(crate) fn limit(&self, length: usize) -> u16 {
        self.first_codeword[length + 1] >> 1 << (MAX_LENGTH - length)
    }

    /// Each symbol that has a length, in rising order, with that length.
    #[inline(always)]
    pub(crate) fn listed(&self) -> impl Iterator<Item = (u8, u8)> {
        let present = Present::of(&self.lengths);
        (0..present.len()).map(move |index| (present[index], self.lengths[usize::from(present[index])]))
    }
}
