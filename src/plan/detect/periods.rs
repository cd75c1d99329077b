//! How far each byte is from the one a *lag* before it. That is least when the lag is a number, a frame of channels or
//! a record, and far quicker to measure than any layout's cost.

use crate::kernel::ROW;
use crate::kernel::numbers::sample::scattered;
use crate::kernel::probes::{MAX_DISTANCE, PROBE_LEN};
use crate::plan::effort::{SampleSize, Search};
use std::array::from_fn;

/// The shortest data that says anything.
pub(in crate::plan) const MIN_LEN: usize = 3 * ROW;

/// The longest period, which is two of the longest records.
const MAX_LAG: usize = 512;

/// The data has to hold so many periods. Tuned.
const MIN_PERIODS: usize = 16;

/// A multiple of every width.
const FOLD: usize = 24;

/// So many probes keep each sum within 16 bits.
const MAX_PROBES: usize = 512;

/// A lag is about as good as the best if it has all but one part in so many of that one's lead over the mean. Tuned.
const TOLERANCE: u32 = 5;

/// Without a lead of so many standard deviations over the mean, the best of some hundred lags is the best by chance.
/// Tuned.
const DEVIATIONS: u32 = 5;

/// Many lags together need less of a lead. Tuned.
const MIN_JOINT_LEAD: u32 = 64;

pub(super) struct Periods {
    /// The sum of the distances at each lag from 1 up to `reach`.
    sums: [u16; MAX_LAG],
    reach: usize,
    /// The mean of the sums for each lag modulo [`FOLD`], and of all.
    folded: [u32; FOLD],
    mean: u32,
    /// By how much a sum differs from the mean by chance.
    deviation: u32,
    /// The shortest lag that is about as good as any.
    pub(super) period: usize,
}

impl Periods {
    pub(super) fn new(search: &Search<'_>) -> Self {
        let data = search.span.data;
        debug_assert!(data.len() >= MIN_LEN);
        let reach = (data.len() / MIN_PERIODS / ROW * ROW).clamp(ROW, MAX_LAG);
        let room = data.len() - reach;
        let probes = (search.draw(room, SampleSize::Medium) / PROBE_LEN).min(MAX_PROBES).min(room / PROBE_LEN);
        let share = room / probes;
        let starts = (0..probes).map(|index| reach + index * share + scattered(index, share - PROBE_LEN + 1));
        let mut sums = [0; MAX_LAG];
        search.settings.backend.distances(data, starts, &mut sums[..reach]);
        let folds = sums[..reach].as_chunks::<FOLD>().0;
        let totals = folds.iter().fold([0; FOLD], |totals, sums| from_fn(|lag| totals[lag] + u32::from(sums[lag])));
        let folded = totals.map(|total| total / folds.len() as u32);
        let mean = sums[..reach].iter().map(|&sum| u32::from(sum)).sum::<u32>() / reach as u32;
        // Distances lie between 0 and their limit, so with a mean of m their variance is about 2/3 m (limit - m).
        let pairs = (probes * PROBE_LEN) as u32;
        let deviation = (2 * u64::from(mean) * u64::from(pairs * u32::from(MAX_DISTANCE) - mean) / u64::from(3 * pairs))
            .isqrt() as u32;
        let mut periods = Self { sums, reach, folded, mean, deviation, period: 0 };
        periods.period = periods.channels(1) as usize;
        periods
    }

    /// How many numbers of `width` bytes lie from one to the next of its kind: the least multiple of the width that is
    /// about as good as any.
    pub(super) fn channels(&self, width: usize) -> u32 {
        if self.period > 0 && self.period.is_multiple_of(width) {
            return (self.period / width) as u32;
        }
        let at_multiples = || self.sums[..self.reach].chunks_exact(width).map(|sums| u32::from(sums[width - 1]));
        let least = at_multiples().fold(u32::MAX, u32::min);
        let lead = self.mean.saturating_sub(least);
        let limit = least + (lead / TOLERANCE).max((DEVIATIONS - 1) * self.deviation);
        let shortest = at_multiples().position(|sum| sum <= limit).filter(|_| lead > DEVIATIONS * self.deviation);
        1 + shortest.unwrap_or(0) as u32
    }

    /// Whether numbers of `width` bytes would explain the period, or the multiples of that width stand out together.
    pub(super) fn suggests(&self, width: usize) -> bool {
        let mean_at = |width| {
            self.folded.chunks_exact(width).map(|sums| sums[width - 1]).sum::<u32>() * width as u32 / FOLD as u32
        };
        let narrower = || if width.is_multiple_of(4) { mean_at(width / 2) } else { self.mean };
        self.period.is_multiple_of(width) || mean_at(width) + self.mean / MIN_JOINT_LEAD < narrower()
    }
}
