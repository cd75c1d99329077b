//! The loops with which the detector looks at bytes whose layout it does not know yet. Each compares many places at
//! once, in arrays of a fixed length that the compiler vectorises.

use super::steps::Steps;
use super::{Backend, ROW, vectorized};

/// [`Backend::distances`] compares so many bytes at each place, so that each byte of a number gets its turn.
pub(crate) const PROBE_LEN: usize = 8;

/// Bytes that are further apart than this are just unlike.
pub(crate) const MAX_DISTANCE: u8 = 15;

/// A [`Signature`] describes so many bytes.
pub(crate) const CELL_LEN: usize = 256;

/// It compares each with the one so far before it: a multiple of every width.
pub(crate) const CELL_LAG: usize = 24;

/// For each position modulo 8, how many of a cell's 32 bytes there are zero; then how many are equal to the byte
/// [`CELL_LAG`] before, within 3 of it, and within 24 of it.
pub(crate) type Signature = [u8; 32];

/// The sums of many signatures' counts, each a `u16`.
pub(crate) type SignatureSum = [[u8; 2]; 32];

/// The sum of the squared differences between the counts of two runs of cells of one length, which is at most 256. Each
/// run is given by the running sums at its start and its end.
#[inline(always)]
pub(crate) fn squared_difference(first: [&SignatureSum; 2], second: [&SignatureSum; 2]) -> u32 {
    let mut total = 0u32;
    for place in 0..32 {
        let count = |[start, end]: [&SignatureSum; 2]| {
            i16::from_ne_bytes(end[place]).wrapping_sub(i16::from_ne_bytes(start[place]))
        };
        let difference = i32::from(count(first).wrapping_sub(count(second)));
        total = total.wrapping_add((difference * difference) as u32);
    }
    total
}

/// How far apart two bytes are, with 255 next to 0.
#[inline(always)]
pub(crate) fn distance(a: u8, b: u8) -> u8 {
    (a.wrapping_sub(b) as i8).unsigned_abs()
}

/// [`Backend::best_match`] compares so many words at a time.
pub(crate) const GROUP: usize = 3;

/// The fewest `mismatches` and their lag, among the `best` so far and the lags from `first` on that are at least
/// `shortest`.
#[inline(never)]
fn improved(best: (u64, usize), first: usize, mismatches: &[u64], shortest: usize) -> (u64, usize) {
    mismatches.iter().copied().zip(first..).filter(|&(_, lag)| lag >= shortest).fold(best, Ord::min)
}

impl Backend {
    /// Sets `sums[lag - 1]` to the sum of the distances between the bytes at `starts` and those `lag` before. `sums` is
    /// a whole number of rows, no start is less than its length, and there are at most 512 of them.
    pub(crate) fn distances(self, data: &[u8], starts: impl Iterator<Item = usize> + Clone, sums: &mut [u16]) {
        self.vectorize_modestly(
            #[inline(always)]
            || {
                for (sums, longest) in sums.as_chunks_mut::<ROW>().0.iter_mut().zip((ROW..).step_by(ROW)) {
                    let mut backwards = [0u16; ROW];
                    for start in starts.clone() {
                        let earlier = &data[start - longest..][..ROW + PROBE_LEN];
                        let mut in_probe = [0; ROW];
                        for (place, &byte) in data[start..][..PROBE_LEN].iter().enumerate() {
                            for lag in 0..ROW {
                                in_probe[lag] += distance(byte, earlier[place + lag]).min(MAX_DISTANCE);
                            }
                        }
                        backwards.iter_mut().zip(in_probe).for_each(|(sum, more)| *sum += u16::from(more));
                    }
                    *sums = backwards;
                    sums.reverse();
                }
            },
        );
    }

    /// Describes the cell at `first`, which is at least [`CELL_LAG`], and those that follow `spacing` apart.
    pub(crate) fn signatures(self, data: &[u8], first: usize, spacing: usize, signatures: &mut [Signature]) {
        const LANES: usize = 32;
        self.vectorize_modestly(
            #[inline(always)]
            || {
                for (index, signature) in signatures.iter_mut().enumerate() {
                    let bytes = &data[first + index * spacing - CELL_LAG..][..CELL_LAG + CELL_LEN];
                    let mut counts = [[0u8; LANES]; 4];
                    for (own, earlier) in
                        bytes[CELL_LAG..].as_chunks::<LANES>().0.iter().zip(bytes.as_chunks::<LANES>().0)
                    {
                        for lane in 0..LANES {
                            let distance = distance(own[lane], earlier[lane]);
                            counts[0][lane] += u8::from(own[lane] == 0);
                            counts[1][lane] += u8::from(distance == 0);
                            counts[2][lane] += u8::from(distance <= 3);
                            counts[3][lane] += u8::from(distance <= 24);
                        }
                    }
                    for (sums, counts) in signature.as_chunks_mut().0.iter_mut().zip(&counts) {
                        // No byte of the sum carries.
                        *sums = counts
                            .as_chunks()
                            .0
                            .iter()
                            .map(|&eight| u64::from_ne_bytes(eight))
                            .sum::<u64>()
                            .to_ne_bytes();
                    }
                }
            },
        );
    }

    /// Sets `sums[n]` to the sum of the signatures of the `n` cells from `first` on, wrapping.
    pub(crate) fn sum_signatures(self, data: &[u8], first: usize, sums: &mut [SignatureSum]) {
        let mut total = [0u16; 32];
        let mut batch = [[0; 32]; 32];
        sums[0] = [[0; 2]; 32];
        for (sums, first) in sums[1..].chunks_mut(batch.len()).zip((first..).step_by(batch.len() * CELL_LEN)) {
            self.signatures(data, first, CELL_LEN, &mut batch[..sums.len()]);
            for (sum, signature) in sums.iter_mut().zip(&batch) {
                for ((sum, total), &count) in sum.iter_mut().zip(&mut total).zip(signature) {
                    *total = total.wrapping_add(count.into());
                    *sum = total.to_ne_bytes();
                }
            }
        }
    }

    /// Compares the 64 bits at each of the `references`, which index `words`, with those at every lag from
    /// `64 * word_lags.start` up to `64 * word_lags.end`, and at least `shortest`. Returns the lag that matches best,
    /// or 0 if there is none. The references are whole [`GROUP`]s. A word follows each, and `word_lags.end` words come
    /// before it. `scratch` has 512 bytes for each.
    pub(crate) fn best_match(
        self,
        words: &[[u8; 8]],
        references: &[usize],
        word_lags: std::ops::Range<usize>,
        shortest: usize,
        scratch: &mut [u8],
    ) -> usize {
        let word = |index: usize| u64::from_le_bytes(words[index]);
        let shifted = &mut scratch.as_chunks_mut::<8>().0.as_chunks_mut::<64>().0[..references.len()];
        self.vectorize(
            #[inline(always)]
            move || {
                // Moving a reference on by some bits adds as many to the lag, and leaves the other side whole words.
                for (shifted, &reference) in shifted.iter_mut().zip(references) {
                    let (low, high) = (word(reference), word(reference + 1) << 1);
                    *shifted = std::array::from_fn(|shift| (low >> shift | high << (63 - shift)).to_ne_bytes());
                }
                let mut best = (u64::MAX / 2, 0);
                for word_lag in word_lags {
                    let mut mismatches = [0u64; 64];
                    for (shifted, references) in
                        shifted.as_chunks::<GROUP>().0.iter().zip(references.as_chunks::<GROUP>().0)
                    {
                        let earlier = references.map(|reference| word(reference - word_lag));
                        for shift in 0..64 {
                            for place in 0..GROUP {
                                mismatches[shift] += u64::from(
                                    (u64::from_ne_bytes(shifted[place][shift]) ^ earlier[place]).count_ones(),
                                );
                            }
                        }
                    }
                    // The sign of a difference is the quickest way to compare in every instruction set.
                    if mismatches.iter().fold(0, |signs, count| signs | count.wrapping_sub(best.0)) >> 63 == 1 {
                        best = improved(best, 64 * word_lag, &mismatches, shortest);
                    }
                }
                best.1
            },
        )
    }

    /// Packs the lowest bit of each of `bytes`, which are whole rows, into `bits`: eight to a byte, the first at the
    /// bottom.
    pub(crate) fn pack_low_bits(self, bytes: &[u8], bits: &mut [u8]) {
        vectorized!(self, steps => {
            for (word, row) in bits.as_chunks_mut().0.iter_mut().zip(bytes.as_chunks::<ROW>().0) {
                *word = steps.other_than(&row.map(|byte| byte & 1), 0).to_le_bytes();
            }
        });
    }
}
