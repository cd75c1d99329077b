//! A cheap sign that data has changed its kind: how restless each byte of a record is.

use super::census::scattered;
use super::fields::Layout;
use super::search::distance;
use super::span::Span;
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::{Backend, ROW};

/// All but records is watched at a period that every width divides, so that a change of width shows.
const ARRAY_PERIOD: usize = 24;

/// So many stretches of a row or a record are looked at.
const STRETCHES: usize = 24;

/// The root of the mean square change that counts as another kind, in sixteenths.
const MAX_CHANGE: usize = 48;

/// In calm data less will do: this, and as much as there was.
const MIN_CHANGE: usize = 10;

pub(super) struct Profile {
    period: usize,
    /// For each place in the period, sixteen times the mean distance from the byte that predicts it.
    means: [u8; MAX_RECORD_LEN],
}

impl Profile {
    pub(super) fn new(backend: Backend, span: Span<'_>, layout: Option<&Layout>) -> Self {
        let data = span.data;
        let record_len = layout.map_or(ARRAY_PERIOD, Layout::record_len);
        let period = if ARRAY_PERIOD.is_multiple_of(record_len) { ARRAY_PERIOD } else { record_len };
        let lag = record_len * layout.map_or(1, |layout| layout.fields()[0].filter.lags()[0].max(1) as usize);
        let stretch_len = ROW.next_multiple_of(period);
        let first = lag + (period - (span.position % period as u64) as usize) % period;
        let mut means = [0; MAX_RECORD_LEN];
        let Some(room) = data.len().checked_sub(first + stretch_len) else { return Self { period, means } };
        let mut sums = [0u16; MAX_RECORD_LEN];
        backend.vectorize(
            #[inline(always)]
            || {
                for start in (0..STRETCHES).map(|index| first + period * scattered(index, room / period + 1)) {
                    let pairs = data[start..][..stretch_len].iter().zip(&data[start - lag..]);
                    sums.iter_mut()
                        .zip(pairs)
                        .for_each(|(sum, (&own, &earlier))| *sum += u16::from(distance(own, earlier)));
                }
            },
        );
        let scale = (16 << 16) / (STRETCHES * stretch_len / period) as u32;
        for (place, mean) in means[..period].iter_mut().enumerate() {
            let sum = sums[place..stretch_len].iter().step_by(period).map(|&sum| u32::from(sum)).sum::<u32>();
            *mean = ((sum * scale) >> 16) as u8;
        }
        Self { period, means }
    }

    /// Both are for the same layout. The square of the change has to be so many `times` the usual limit.
    pub(super) fn differs(&self, other: &Self, times: usize) -> bool {
        let changes =
            self.means[..self.period].iter().zip(other.means).map(|(own, other)| usize::from(own.abs_diff(other)));
        let change = changes.map(|change| change * change).sum::<usize>();
        let size =
            |profile: &Self| profile.means[..self.period].iter().map(|&mean| usize::from(mean).pow(2)).sum::<usize>();
        let when_calm = size(self).min(size(other)) + self.period * MIN_CHANGE.pow(2);
        change > times * when_calm.min(self.period * MAX_CHANGE.pow(2))
    }
}
