//! The one estimate that every choice of a recipe rests on: how large a column's planes would be, judging by the
//! histograms of a sample, and how long they would take.

use super::recipe::Form;
use super::effort::{Look, Search};
use super::{recipe, steps};
use crate::format::arrays::heads::Extent;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::{Column, MAX_WIDTH};
use std::ops::Add;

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

/// Plain bytes that take under so many bits each are mostly runs. Those save one part in so many more than a histogram
/// shows. Tuned.
const SPARSE_BITS: u64 = 3;
const RUNS_SAVE: u64 = 8;

/// A divisor that fails costs much, so it is looked for in a sample of this many numbers. Tuned.
const DIVISOR_PROBES: usize = 4096;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cost {
    pub(super) bits: u64,
    pub(super) nanos: u64,
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { bits: self.bits + other.bits, nanos: self.nanos + other.nanos }
    }
}

impl std::iter::Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Self::add)
    }
}

/// A filter for some numbers, the divisor that they have with it, and what they take then.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) filter: Filter,
    pub(super) divisor: u64,
    pub(super) cost: Cost,
}

/// Measured: the time of a dictionary for each number and for each distinct value, and how many floats become decimals
/// in a nanosecond.
const INDEX_PICOS: u64 = 1250;
const VALUE_NANOS: u64 = 24;
const DECIMALS_PER_NANO: u64 = 2;

/// The time to bring `count` numbers into this `form`, with so many exceptions or values on the `side`.
pub(super) fn nanos(form: Form, count: usize, side: usize) -> u64 {
    match form {
        Form::Planes => 0,
        Form::Decimals => (count + side) as u64 / DECIMALS_PER_NANO,
        Form::Dictionary => INDEX_PICOS * count as u64 / 1000 + VALUE_NANOS * side as u64,
    }
}

/// What so many `values` among `count` numbers take, if each took `bits` before they were sorted, and the time to find
/// them. Even the nearest take a few bits.
pub(super) fn values_cost(count: usize, values: usize, bits: u64) -> Cost {
    let bits = values as u64 * bits.saturating_sub(values.ilog2().into()).max(3);
    Cost { bits, nanos: nanos(Form::Dictionary, count, values) }
}

impl Search<'_> {
    /// The bits of `cost`, with a surcharge for its time: bits * (1 + nanoseconds / (patience * len)). So a step is
    /// judged by the share of the size that it saves, against the share of the time that it adds.
    pub(super) fn weigh(&self, cost: Cost, len: usize) -> u64 {
        let allowance = self.effort.patience * (len as u64 + SETUP_LEN);
        cost.bits + cost.bits * cost.nanos / allowance
    }

    /// What `data` takes as plain bytes.
    pub(super) fn cost_of_bytes(&self, data: &[u8], look: Look) -> Cost {
        let cost = self.cost(Column::packed(data, 1), &Scheme::simple(1, Filter::None), look);
        let saved = if cost.bits < SPARSE_BITS * data.len() as u64 { cost.bits / RUNS_SAVE } else { 0 };
        Cost { bits: cost.bits - saved, ..cost }
    }

    fn scheme(&self, column: Column<'_>, filter: Filter, divisor: u64) -> Option<Scheme> {
        let extent = Extent { width: column.number.width(), count: column.count };
        (extent.count > 0).then(|| recipe::scheme(self.settings.version, extent, filter, divisor))?
    }

    /// The `candidates`' lags that give the shortest differences, and the sum of those lengths in a sample. This is
    /// several times quicker than their costs.
    pub(super) fn shortest(
        &self,
        column: Column<'_>,
        look: Look,
        candidates: &mut dyn Iterator<Item = [u32; 2]>,
    ) -> Option<(u64, [u32; 2])> {
        let lengths = candidates.filter_map(|lags| {
            let scheme = self.scheme(column, Filter::Differences(lags), 1)?;
            let magnitude = self.sample(column, look).magnitude(&scheme);
            let bits = magnitude.bits + magnitude.non_zero;
            // Among equals, a sample would pick any multiple of the true lag, so each doubling counts 0.2% more.
            Some((bits + bits * u64::from((lags[0] + lags[1] + 1).ilog2()) / 512, lags))
        });
        lengths.min()
    }

    /// What `column` takes with `filter`, or `None` if the format does not allow that.
    pub(super) fn cost_with(&self, column: Column<'_>, filter: Filter) -> Option<Choice> {
        let mut scheme = self.scheme(column, filter, 1)?;
        if self.has_all_steps()
            && let divisor @ 2.. = steps::divisor(self.settings.backend, column, scheme, DIVISOR_PROBES)
        {
            scheme = self.scheme(column, filter, divisor).unwrap_or(scheme);
        }
        Some(Choice { filter, divisor: scheme.divisor, cost: self.cost(column, &scheme, Look::Full) })
    }

    /// What `column` takes in the planes of `scheme`.
    fn cost(&self, column: Column<'_>, scheme: &Scheme, look: Look) -> Cost {
        let (count, width) = (column.count as u64, scheme.width as u64);
        let sample = self.sample(column, look);
        if sample.len() == 0 {
            return Cost { bits: 8 * width * (count + 1), nanos: 0 };
        }
        let mut histograms = [[0; 256]; MAX_WIDTH];
        let histograms = &mut histograms[..scheme.width];
        let seen = sample.count_planes(scheme, histograms).to_le_bytes();
        let planes = histograms.iter().zip(seen).map(|(histogram, seen)| {
            // No byte is above `seen`. Whole vectors of counts are quickest.
            self.cost_of_plane(&histogram[..=usize::from(seen | 31)], sample.len() as u64, count)
        });
        let lags = scheme.filter.lags().iter().filter(|&&lag| lag > 0).count() as u64;
        let filter =
            Cost { bits: 8 * width * scheme.seed_count() as u64, nanos: lags * width * count / SUBTRACTED_PER_NANO };
        planes.sum::<Cost>() + filter
    }

    /// What a plane of `len` bytes takes, of which so many were `sampled` into these `counts`.
    fn cost_of_plane(&self, counts: &[u16], sampled: u64, len: u64) -> Cost {
        if u64::from(counts[0]) == sampled {
            return Cost { bits: RUN_BITS, nanos: 0 };
        }
        self.spend(sampled / 2 + 60);
        let stored = Cost { bits: 8 * len + 8, nanos: 0 };
        let (seen_once, squares) = self.settings.backend.vectorize_modestly(
            #[inline(always)]
            || {
                let seen_once = counts.iter().map(|&count| u16::from(count == 1)).sum::<u16>();
                (u64::from(seen_once), u64::from(counts.iter().map(|&count| u32::from(count).pow(2)).sum::<u32>()))
            },
        );
        // In noise one pair of bytes in 256 is equal, give or take the root of their number.
        let by_chance = sampled * (sampled - 1) / 2 / 256;
        if (squares - sampled) / 2 <= by_chance + 2 * by_chance.isqrt() {
            return stored;
        }
        let estimate = self.settings.backend.estimate(counts);
        if estimate.symbols < 2 {
            return Cost { bits: RUN_BITS, nanos: 0 };
        }
        // A sample understates entropy by about 3/4 of a bit for each symbol (Miller and Madow), and it has missed
        // about as many symbols as it has seen just once.
        let symbols = u64::from(estimate.symbols);
        let unseen = (symbols - 1 + seen_once) * 3 / 4 * (len - sampled) / len;
        let missed = seen_once * (len - sampled) / len;
        let bits = if self.settings.allows_sparse(len as usize) { estimate.sparse_bits() } else { estimate.bits };
        let bits =
            (u64::from(bits) + unseen) * len / sampled + TABLE_BITS * (symbols + 2 * missed).min(256) + PLANE_BITS;
        if bits < 8 * len { Cost { bits, nanos: CODE_NANOS + len / CODED_PER_NANO } } else { stored }
    }
}
