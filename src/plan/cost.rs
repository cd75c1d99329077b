//! The one estimate that every choice of a recipe rests on: how large a column's planes would be, judging by the
//! histograms of a sample, and how long they would take.

use super::effort::{Effort, SampleSize, Search};
use super::steps;
use crate::code::estimate::TABLE_BITS;
use crate::format::arrays::heads::Extent;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::{Column, MAX_WIDTH};
use std::ops::Add;

/// What a plane takes apart from its table and codewords: its kind, length and padding. Measured.
const PLANE_BITS: u64 = 48;

/// A kind and one byte.
const RUN: Cost = Cost { bits: 16, nanos: 0 };

/// The time to make a code, and how many bytes are coded, or subtracted at a lag, in a nanosecond. Measured.
const CODE_NANOS: u64 = 1000;
const CODED_PER_NANO: u64 = 12;
const SUBTRACTED_PER_NANO: u64 = 48;

/// The time of a dictionary for each number and for each distinct value. Measured.
const INDEX_NANOS: u64 = 1;
const VALUE_NANOS: u64 = 24;

/// A sorted value takes so many bits at least. Tuned.
const MIN_VALUE_BITS: u64 = 3;

/// A stream takes as long to set up as so many bytes take to code. Measured.
const SETUP_LEN: u64 = 16 << 10;

/// An estimate is off by about one part in so many, so a rival or a cut has to gain as much. Tuned.
pub(super) const MARGIN: u64 = 128;

/// What a quick look cannot see, such as fields, labels or the order of indices, is expected to shrink a size by this
/// factor at most. Tuned.
pub(super) const MAX_SHRINK: u64 = 2;

/// Plain bytes that take under so many bits each are mostly runs. Those save one part in so many more than a histogram
/// shows. Tuned.
const SPARSE_BITS: u64 = 3;
const RUNS_SAVE: u64 = 8;

/// A divisor that fails costs much, so it is looked for in a sample of this many numbers. Tuned.
const DIVISOR_PROBES: usize = 4096;

#[derive(Clone, Copy, Default)]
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

impl Cost {
    /// Its bits, with a surcharge for its time: bits * (1 + nanoseconds / (patience * len)). So a step is judged by the
    /// share of the size that it saves, against the share of the time that it adds to coding `len` bytes.
    pub(super) fn weighed(self, effort: &Effort, len: usize) -> u64 {
        self.bits + self.bits * self.nanos / (effort.patience * (len as u64 + SETUP_LEN))
    }
}

/// A filter for some numbers, the divisor that they have with it, and what they take then.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) filter: Filter,
    pub(super) divisor: u64,
    pub(super) cost: Cost,
}

/// What the list of so many `values` among `count` numbers takes, if each took `bits` before they were sorted.
pub(super) fn of_values(count: usize, values: usize, bits: u64) -> Cost {
    let bits = values as u64 * bits.saturating_sub((values | 1).ilog2().into()).max(MIN_VALUE_BITS);
    Cost { bits, nanos: INDEX_NANOS * count as u64 + VALUE_NANOS * values as u64 }
}

/// What `data` takes as plain bytes.
pub(super) fn of_bytes(search: &Search<'_>, data: &[u8], size: SampleSize) -> Cost {
    let cost = of_planes(search, Column::packed(data, 1), &Scheme::simple(1, Filter::None), size);
    let saved = if cost.bits < SPARSE_BITS * data.len() as u64 { cost.bits / RUNS_SAVE } else { 0 };
    Cost { bits: cost.bits - saved, ..cost }
}

/// What `column` takes with `filter`, or `None` if the format does not allow that.
pub(super) fn with_filter(search: &Search<'_>, column: Column<'_>, filter: Filter) -> Option<Choice> {
    let extent = Extent { width: column.number.width(), count: column.count };
    let mut scheme = search.settings.scheme(extent, filter, 1)?;
    if search.settings.has_all_steps()
        && let divisor @ 2.. = steps::divisor(search.settings.backend, column, scheme, DIVISOR_PROBES)
    {
        scheme = search.settings.scheme(extent, filter, divisor).unwrap_or(scheme);
    }
    Some(Choice { filter, divisor: scheme.divisor, cost: of_planes(search, column, &scheme, SampleSize::Large) })
}

fn of_planes(search: &Search<'_>, column: Column<'_>, scheme: &Scheme, size: SampleSize) -> Cost {
    let (count, width) = (column.count as u64, scheme.width as u64);
    let sample = search.sample(column, size);
    if sample.len() == 0 {
        return Cost { bits: 8 * width * (count + 1), nanos: 0 };
    }
    let mut histograms = [[0; 256]; MAX_WIDTH];
    let seen = sample.count_planes(scheme, &mut histograms[..scheme.width]).to_le_bytes();
    let planes = histograms[..scheme.width].iter().zip(seen).map(|(histogram, seen)| {
        // No byte is above `seen`. Whole vectors of counts are quickest.
        of_plane(search, &histogram[..=usize::from(seen | 31)], sample.len() as u64, count)
    });
    let lags = scheme.filter.lags().iter().filter(|&&lag| lag > 0).count() as u64;
    let nanos = lags * width * count / SUBTRACTED_PER_NANO;
    planes.fold(Cost { bits: 8 * width * scheme.seed_count() as u64, nanos }, Cost::add)
}

/// What a plane of `len` bytes takes, of which so many were `sampled` into these `counts`.
fn of_plane(search: &Search<'_>, counts: &[u16], sampled: u64, len: u64) -> Cost {
    if u64::from(counts[0]) == sampled {
        return RUN;
    }
    let stored = Cost { bits: 8 * len + 8, nanos: 0 };
    let seen_once = u64::from(counts.iter().map(|&count| u16::from(count == 1)).sum::<u16>());
    let squares = u64::from(counts.iter().map(|&count| u32::from(count).pow(2)).sum::<u32>());
    // In noise one pair of bytes in 256 is equal, and their number is mostly within twice its root of that.
    let by_chance = sampled * (sampled - 1) / 2 / 256;
    if (squares - sampled) / 2 <= by_chance + 2 * by_chance.isqrt() {
        return stored;
    }
    let estimate = search.settings.backend.estimate(counts);
    let symbols @ 2.. = u64::from(estimate.symbols) else { return RUN };
    // A sample understates entropy by about 3/4 of a bit for each symbol (Miller and Madow), and it has missed about as
    // many symbols as it has seen just once.
    let unseen = (symbols - 1 + seen_once) * 3 / 4 * (len - sampled) / len;
    let missed = seen_once * (len - sampled) / len;
    let bits = if search.settings.allows_sparse(len as usize) { estimate.sparse_bits() } else { estimate.bits };
    let bits =
        (u64::from(bits) + unseen) * len / sampled + u64::from(TABLE_BITS) * (symbols + missed).min(256) + PLANE_BITS;
    if bits < 8 * len { Cost { bits, nanos: CODE_NANOS + len / CODED_PER_NANO } } else { stored }
}
