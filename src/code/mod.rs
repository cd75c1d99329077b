//! From counts to optimal lengths to canonical codewords.

mod huffman;
mod package_merge;
mod ranking;
#[cfg(test)]
mod tests;

use crate::error::{Error, Fault};
use package_merge::Grouping;
use ranking::{Ranking, Weight};

/// The longest codeword, in bits.
pub(crate) const MAX_LENGTH: usize = 11;

/// How many codewords of the longest length there are. A codeword of length `n` takes `CODE_SPACE >> n` of them.
pub(crate) const CODE_SPACE: u32 = 1 << MAX_LENGTH;

/// How often each byte value occurs in at most one block.
pub(crate) type Counts = [u32; 256];

/// One value for each code length, indexed by it. Sixteen entries, so that a vector register can hold it.
pub(crate) type ByLength<T> = [T; 16];

/// A canonical Huffman code for bytes, with codewords of at most 11 bits.
///
/// Codewords count up from all zeros, shorter ones first and then by byte value, so the lengths alone define them.
///
/// ```
/// let mut counts = [0; 256];
/// for &byte in b"feed me more food" {
///     counts[usize::from(byte)] += 1;
/// }
/// let code = huffio::Code::from_counts(&counts);
/// assert_eq!(code.cost(&counts), Some(47));
/// assert_eq!(code.codeword(b'e').unwrap().to_string(), "00");
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Code {
    lengths: [u8; 256],
    /// Each symbol's place among those of its length.
    places: [u8; 256],
    symbols_by_rank: [u8; 256],
    first_rank: ByLength<u16>,
    first_codeword: ByLength<u16>,
}

impl Code {
    /// The code that spends the fewest bits on data with these counts.
    ///
    /// A byte value with a count of zero gets no codeword. A lone symbol gets length 1.
    pub fn from_counts(counts: &[u64; 256]) -> Self {
        // Sums of 64-bit counts need more than 64 bits.
        Self::optimal(&counts.map(u128::from))
    }

    /// The code with these lengths, where zero means no codeword.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if a length is over 11 or the code is over-full or incomplete. The two incomplete
    /// codes that [`from_counts`](Self::from_counts) gives, with no symbol and with a lone one, are accepted.
    pub fn from_lengths(lengths: &[u8; 256]) -> Result<Self, Error> {
        let mut builder: CodeBuilder = CodeBuilder::new();
        for (symbol, &length) in (0..=u8::MAX).zip(lengths).filter(|&(_, &length): &(u8, &u8)| length != 0) {
            builder.push(symbol, length.into()).map_err(Error::InvalidArgument)?;
        }
        let trivial: bool = builder.used == 0 || (builder.per_length[1] == 1 && builder.used == CODE_SPACE / 2);
        if !builder.is_complete() && !trivial {
            return Err(Error::InvalidArgument(Fault::IncompleteCode));
        }
        Ok(builder.build())
    }

    /// Each byte value's codeword length in bits, or zero if it has none.
    pub fn lengths(&self) -> &[u8; 256] {
        &self.lengths
    }

    /// The codeword of `symbol`, if it has one.
    pub fn codeword(&self, symbol: u8) -> Option<Codeword> {
        let length: u8 = self.lengths[usize::from(symbol)];
        (length != 0).then(|| Codeword { bits: self.codeword_bits(symbol), length })
    }

    /// How many bits data with these counts takes, or `None` if it has a symbol without a codeword.
    pub fn cost(&self, counts: &[u64; 256]) -> Option<u128> {
        let cost_of = |(&count, &length): (&u64, &u8)| -> Option<u128> {
            (count == 0 || length != 0).then(|| u128::from(count) * u128::from(length))
        };
        counts.iter().zip(&self.lengths).map(cost_of).sum()
    }

    pub(crate) fn optimal<W: Weight>(counts: &[W; 256]) -> Self {
        Self::from_ranking(counts, |weights: &[W]| {
            huffman::per_length(weights).unwrap_or_else(|| package_merge::per_length(weights, Grouping::None))
        })
    }

    /// The cheapest code that [is aligned](Self::is_aligned).
    pub(crate) fn aligned(counts: &Counts) -> Self {
        Self::from_ranking(counts, |weights: &[u32]| package_merge::per_length(weights, Grouping::Aligned))
    }

    /// `per_length` takes two or more weights, heaviest first, and says how many codewords have each length.
    fn from_ranking<W: Weight>(counts: &[W; 256], per_length: impl Fn(&[W]) -> ByLength<u16>) -> Self {
        let ranking: Ranking<W> = Ranking::new(counts);
        let lengths: [u8; 256] = match ranking.weights() {
            [] | [_] => counts.map(|count: W| u8::from(count != W::ZERO)),
            weights => ranking.assign_lengths(&per_length(weights)),
        };
        let mut builder: CodeBuilder = CodeBuilder::new();
        ranking.present().iter().for_each(|&symbol: &u8| builder.push_valid(symbol, lengths[usize::from(symbol)]));
        builder.build()
    }

    /// The codeword of `symbol`, in the low bits; meaningless if it has none.
    #[inline(always)]
    pub(crate) fn codeword_bits(&self, symbol: u8) -> u16 {
        let length: usize = usize::from(self.lengths[usize::from(symbol)] % 16);
        self.first_codeword[length] + u16::from(self.places[usize::from(symbol)])
    }

    /// The low byte of each symbol's codeword. A complete code of at most 256 symbols has only ones above it.
    #[inline(always)]
    pub(crate) fn low_codeword_bytes(&self) -> [u8; 256] {
        let mut bytes: [u8; 256] = self.places;
        for length in 1..=MAX_LENGTH {
            let first: u8 = self.first_codeword[length] as u8;
            for (byte, &own) in bytes.iter_mut().zip(&self.lengths) {
                *byte = byte.wrapping_add(if usize::from(own) == length { first } else { 0 });
            }
        }
        bytes
    }

    /// How many bits a block with these counts takes.
    #[inline(always)]
    pub(crate) fn block_cost(&self, counts: &Counts) -> usize {
        let cost_of = |(&count, &length): (&u32, &u8)| -> u32 { count * u32::from(length) };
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
        std::array::from_fn(|length: usize| self.first_rank[length].wrapping_sub(self.first_codeword[length]) as u8)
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

    /// Whether the first seven bits of every codeword decide its length, which lets a vector decoder find lengths
    /// with one look-up.
    pub(crate) fn is_aligned(&self) -> bool {
        (8..MAX_LENGTH).all(|length: usize| self.limit(length).is_multiple_of(CODE_SPACE as u16 >> 7))
    }
}

/// The bits that stand for one symbol. It displays as zeros and ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Codeword {
    /// The codeword in the low `length` bits. The most significant of them is written first.
    pub bits: u16,
    /// The number of bits, 1 to 11.
    pub length: u8,
}

impl std::fmt::Display for Codeword {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.pad(&format!("{:0width$b}", self.bits, width = self.length.into()))
    }
}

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
    fn push_valid(&mut self, symbol: u8, length: u8) {
        let peers: &mut u16 = &mut self.per_length[usize::from(length % 16)];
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
        let mut first_rank: ByLength<u16> = [0; 16];
        let mut first_codeword: ByLength<u16> = [0; 16];
        for length in 1..=MAX_LENGTH {
            first_rank[length + 1] = first_rank[length] + self.per_length[length];
            first_codeword[length + 1] = (first_codeword[length] + self.per_length[length]) << 1;
        }
        // Absent symbols land on a spare rank past the real ones, which saves an unpredictable branch.
        first_rank[0] = 256;
        let mut ranked: [u8; 512] = [0; 512];
        for symbol in 0..self.end.min(256) {
            let rank: u16 = first_rank[usize::from(self.lengths[symbol] % 16)] + u16::from(self.places[symbol]);
            ranked[usize::from(rank % 512)] = symbol as u8;
        }
        let symbols_by_rank: [u8; 256] = std::array::from_fn(|rank: usize| ranked[rank]);
        Code { lengths: self.lengths, places: self.places, symbols_by_rank, first_rank, first_codeword }
    }
}
