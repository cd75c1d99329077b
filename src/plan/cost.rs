//! The one estimate that every choice of a recipe rests on: how large a column's planes would be, judging by the
//! histograms of a sample, and how long they would take.

use super::effort::{Look, Search};
use super::estimate::{FRACTION_BITS, estimate, scalar_log2};
use super::sparse;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::sample::{RUN, Tally};
use crate::kernel::numbers::{Column, MAX_WIDTH};

/// What a plane takes apart from its codewords: its kind, length and padding, and its table for each symbol. Measured.
const PLANE_BITS: u64 = 48;
const TABLE_BITS: u64 = 4;

/// A kind and one byte.
const RUN_BITS: u64 = 16;

/// Measured: the time to make a code, and how many bytes are coded, or subtracted at a lag, in a nanosecond.
const CODE_NANOS: u64 = 300;
const CODED_PER_NANO: u64 = 12;
const SUBTRACTED_PER_NANO: u64 = 48;

/// A stream takes as long to set up as so many bytes take to code. Measured.
const SETUP_LEN: u64 = 16 << 10;

/// An estimate is off by about one part in so many, so a rival has to be better by as much. Tuned.
pub(super) const MARGIN: u64 = 128;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cost {
    pub(super) bits: u64,
    pub(super) nanos: u64,
}

impl std::ops::Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { bits: self.bits + other.bits, nanos: self.nanos + other.nanos }
    }
}

impl Search<'_> {
    /// The bits of `cost`, with a surcharge for its time: bits * (1 + nanoseconds / (patience * len)). So a step is
    /// judged by the share of the size that it saves, against the share of the time that it adds.
    pub(super) fn weigh(&self, cost: Cost, len: usize) -> u64 {
        let allowance = self.effort.patience * (len as u64 + SETUP_LEN);
        cost.bits + cost.bits * cost.nanos / allowance
    }

    /// What `data` takes as plain bytes.
    pub(super) fn cost_of_bytes(&mut self, data: &[u8]) -> Cost {
        self.cost(Column::packed(data, 1), &Scheme::simple(1, Filter::None))
    }

    /// What `column` takes in the planes of `scheme`.
    pub(super) fn cost(&mut self, column: Column<'_>, scheme: &Scheme) -> Cost {
        let (count, width) = (column.count as u64, scheme.width as u64);
        let sample = self.sample(column, Look::Full);
        if sample.len() == 0 {
            return Cost { bits: 8 * width * (count + 1), nanos: 0 };
        }
        let mut histograms = [[0; 256]; MAX_WIDTH];
        let tally = sample.count_planes(scheme, &mut histograms);
        let lags = scheme.filter.lags().iter().filter(|&&lag| lag > 0).count() as u64;
        let mut cost =
            Cost { bits: 8 * width * scheme.seed_count() as u64, nanos: lags * width * count / SUBTRACTED_PER_NANO };
        for (plane, histogram) in histograms[..scheme.width].iter_mut().enumerate() {
            let is_zeros = tally.seen.to_le_bytes()[plane] == 0;
            cost = cost
                + if is_zeros { Cost { bits: RUN_BITS, nanos: 0 } } else { self.plane(histogram, tally, plane, count) };
        }
        cost
    }

    /// What one plane of `len` bytes takes.
    fn plane(&mut self, histogram: &mut [u16; 256], tally: Tally, plane: usize, len: u64) -> Cost {
        let may_be_sparse = sparse::is_open_to(self.settings, len as usize);
        let sampled = (tally.counted + tally.flat) as u64;
        // A sparse body all but drops flat runs, but it is taken only where they are many.
        let flat =
            if may_be_sparse && tally.flat * sparse::COMMON_SHARE >= sampled as usize { tally.flat as u64 } else { 0 };
        let counted = sampled - flat;
        histogram[usize::from(tally.flat_value.to_le_bytes()[plane])] += (tally.flat as u64 - flat) as u16;
        histogram[0] = 0;
        let backend = self.settings.backend;
        let mut counts = [0; 256];
        let (seen_once, pairs) = backend.vectorize_modestly(
            #[inline(always)]
            || {
                let (mut total, mut seen_once, mut pairs) = (0, 0, 0);
                for (count, &seen) in counts.iter_mut().zip(&*histogram) {
                    *count = u32::from(seen);
                    total += *count;
                    seen_once += u32::from(seen == 1);
                    pairs += *count * count.wrapping_sub(1) / 2;
                }
                let zeros = counted as u32 - total;
                counts[0] = zeros;
                (seen_once + u32::from(zeros == 1), u64::from(pairs + zeros * zeros.wrapping_sub(1) / 2))
            },
        );
        let estimate = estimate(backend, &counts);
        self.spent += sampled / 2 + 60;
        if estimate.symbols < 2 {
            return Cost { bits: RUN_BITS, nanos: 0 };
        }
        // In noise one pair of bytes in 256 is equal, give or take the root of their number.
        let all_pairs = counted * (counted - 1) / 2;
        let is_noise = pairs <= all_pairs / 256 + 2 * (all_pairs / 256).isqrt();
        // A sample understates entropy by about 3/4 of a bit for each symbol (Miller and Madow), and it has missed about
        // as many symbols as it has seen just once. Nor is entropy below -log2 of the chance that two bytes are equal.
        let unseen = u64::from(estimate.symbols - 1 + seen_once) * 3 / 4 * len.saturating_sub(sampled) / len;
        let missed = u64::from(seen_once) * len.saturating_sub(sampled) / len;
        let by_pairs = scalar_log2(all_pairs as u32).saturating_sub(scalar_log2(pairs as u32 + 1));
        let by_counts = u64::from(if may_be_sparse { estimate.sparse_bits() } else { estimate.bits }) + unseen;
        let bits = if is_noise { 8 * counted } else { by_counts.max((u64::from(by_pairs) * counted) >> FRACTION_BITS) };
        // The mask takes about two bits to tell a flat run from another.
        let bits = (bits + 2 * flat.min(counted) / RUN as u64) * len / sampled;
        let symbols = (u64::from(estimate.symbols) + 2 * missed).min(256);
        let coded = bits + TABLE_BITS * symbols + PLANE_BITS;
        match coded < 8 * len {
            true => Cost { bits: coded, nanos: CODE_NANOS + len / CODED_PER_NANO },
            false => Cost { bits: 8 * len + 8, nanos: 0 },
        }
    }
}
