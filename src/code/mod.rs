//! From counts to lengths, which are optimal or [`shaped`] for a quick decoder, and from lengths to canonical codewords
//! or to a tree of groups.

pub(crate) mod estimate;
mod huffman;
mod lengths;
mod package_merge;
mod present;
mod ranking;
pub(crate) mod shaped;
#[cfg(test)]
mod tests;
mod tree;
mod views;

use crate::error::{Error, Fault};
pub(crate) use lengths::Lengths;
pub(crate) use present::Present;
use ranking::{Ranking, Weight};
pub(crate) use tree::{MAX_TREE_LENGTH, Node, Shape, Tree, TreeLengths};

/// The longest codeword of a [`Code`], in bits.
pub(crate) const MAX_LENGTH: usize = 11;

/// How many codewords of the longest length there are. A codeword of length `n` takes `CODE_SPACE >> n` of them.
pub(crate) const CODE_SPACE: u32 = 1 << MAX_LENGTH;

/// How often each byte value occurs in at most one block.
pub(crate) type Counts = [u32; 256];

/// One value for each code length, indexed by it.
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

    /// A code for data like `sample`, with a codeword for every byte value, also for those that it lacks.
    pub fn from_sample(sample: &[u8]) -> Self {
        // A value that was not seen counts for a small part of one that was.
        const SEEN: u64 = 16;
        let mut counts = [1; 256];
        sample.iter().for_each(|&byte| counts[usize::from(byte)] += SEEN);
        Self::from_counts(&counts)
    }

    /// The code with these lengths, where zero means no codeword.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if a length is over 11 or the code is over-full or incomplete. The two incomplete
    /// codes that [`from_counts`](Self::from_counts) gives, with no symbol and with a lone one, are accepted.
    pub fn from_lengths(lengths: &[u8; 256]) -> Result<Self, Error> {
        let mut checked = Lengths::new();
        for (symbol, &length) in (0..=u8::MAX).zip(lengths).filter(|&(_, &length)| length != 0) {
            checked.push(symbol, length.into()).map_err(Error::InvalidArgument)?;
        }
        let is_trivial = lengths.iter().map(|&length| u32::from(length)).sum::<u32>() <= 1;
        if !checked.is_complete() && !is_trivial {
            return Err(Error::InvalidArgument(Fault::IncompleteCode));
        }
        Ok(Self::new(&checked))
    }

    /// Each byte value's codeword length in bits, or zero if it has none.
    pub fn lengths(&self) -> &[u8; 256] {
        &self.lengths
    }

    /// The codeword of `symbol`, if it has one.
    pub fn codeword(&self, symbol: u8) -> Option<Codeword> {
        let length = self.lengths[usize::from(symbol)];
        (length != 0).then(|| Codeword { bits: self.codeword_bits(symbol), length })
    }

    /// How many bits data with these counts takes, or `None` if it has a symbol without a codeword.
    pub fn cost(&self, counts: &[u64; 256]) -> Option<u128> {
        let cost_of = |(&count, &length)| (count == 0 || length != 0).then(|| u128::from(count) * u128::from(length));
        counts.iter().zip(&self.lengths).map(cost_of).sum()
    }

    pub(crate) fn optimal<W: Weight>(counts: &[W; 256]) -> Self {
        let present = Present::of(counts);
        let ranking = Ranking::new(counts, &present);
        let by_symbol = match ranking.weights() {
            [] | [_] => counts.map(|count| u8::from(count != W::ZERO)),
            weights => ranking
                .assign_lengths(&huffman::per_length(weights).unwrap_or_else(|| package_merge::per_length(weights))),
        };
        let mut lengths = Lengths::new();
        present.iter().for_each(|&symbol| lengths.push_valid(symbol, by_symbol[usize::from(symbol)]));
        Self::new(&lengths)
    }

    pub(crate) fn new(lengths: &Lengths<MAX_LENGTH>) -> Self {
        let mut symbols_by_rank = [0; 256];
        let first_rank = lengths.sort_into(&mut symbols_by_rank);
        let mut first_codeword = [0; 16];
        for length in 1..=MAX_LENGTH {
            first_codeword[length + 1] = (first_codeword[length] + lengths.per_length[length] as u16) << 1;
        }
        Self { lengths: lengths.by_symbol, places: lengths.places, symbols_by_rank, first_rank, first_codeword }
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
