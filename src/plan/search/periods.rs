//! How much each byte resembles the one a *lag* before it. That is most when the lag is a number, a record or a row.
//! This is far quicker than pricing a layout, and says which few are worth pricing.

use crate::kernel::{ROW, Workspace};
use crate::plan::census::scattered;

/// Bytes that are further apart than this are just unlike.
const MAX_DISTANCE: u8 = 15;

/// Places are looked at in stretches of this many, so that each byte of a number gets its turn.
const STRETCH: usize = 8;

/// Lags that fall in with few layouts, and so show how alike bytes are by chance.
const UNRELATED: [usize; 2] = [37, 41];

/// The shortest data that says anything.
pub(super) const MIN_LEN: usize = 3 * ROW;

/// The most lags that a column gets priced with.
const MAX_LAGS: usize = 5;

#[inline(always)]
pub(in crate::plan) fn distance(a: u8, b: u8) -> u8 {
    (a.wrapping_sub(b) as i8).unsigned_abs().min(MAX_DISTANCE)
}

pub(super) struct Periods<'a> {
    /// For each lag from 1 up, sixteen times the mean distance.
    means: &'a [u8],
}

impl<'a> Periods<'a> {
    /// Measures the lags up to `reach`, or up to a third of `data`, at so many `stretches` of it. `data` has
    /// [`MIN_LEN`] bytes or more. Also returns what is left of `work`.
    pub(super) fn new(
        work: &'a mut Workspace<'_>,
        data: &[u8],
        reach: usize,
        stretches: usize,
    ) -> (Self, Workspace<'a>) {
        let reach = reach.min(data.len() / 3) / ROW * ROW;
        let (means, work) = work.lend(reach);
        let stretches = stretches.min((data.len() - reach) / STRETCH);
        let share = (data.len() - reach) / stretches;
        let starts = (0..stretches).map(|index| reach + index * share + scattered(index, share - STRETCH + 1));
        let scale = (16 << 16) / (stretches * STRETCH) as u32;
        work.backend.vectorize(
            #[inline(always)]
            || {
                for (means, longest) in means.as_chunks_mut::<ROW>().0.iter_mut().zip((ROW..).step_by(ROW)) {
                    *means = sums(data, starts.clone(), longest).map(|sum| ((u32::from(sum) * scale) >> 16) as u8);
                    means.reverse();
                }
            },
        );
        (Self { means }, work)
    }

    fn mean(&self, lag: usize) -> usize {
        self.means[lag - 1].into()
    }

    fn by_chance(&self) -> usize {
        self.mean(UNRELATED[0]).max(self.mean(UNRELATED[1]))
    }

    /// The largest mean that is about as good as `least`.
    fn about(&self, least: usize) -> usize {
        least + self.by_chance().saturating_sub(least) / 5
    }

    /// The shortest multiple of `width` that is about as good as any.
    pub(super) fn period(&self, width: usize) -> usize {
        let mut lags = (width..=self.means.len()).step_by(width);
        let limit = self.about(lags.clone().map(|lag| self.mean(lag)).min().unwrap_or(0));
        lags.find(|&lag| self.mean(lag) <= limit).unwrap_or(width)
    }

    /// Whether the period beats chance by more than one part in `parts`. A long one has to gain up to `least_gain`.
    ///
    /// Runs make bytes alike at every short lag, so it has to beat a lag of 1 as well. That one, a plain signal of
    /// bytes, has to halve the distances, and to gain half as much.
    pub(super) fn stands_out(&self, parts: usize, least_gain: usize) -> bool {
        let (period, to_beat) = (self.period(1), self.by_chance().min(self.mean(1)));
        let is_signal = self.mean(1) + self.mean(1).max(least_gain / 2) < self.by_chance();
        is_signal || self.mean(period) + (to_beat / parts).max(least_gain.min(period / 6)) < to_beat
    }

    /// The lag, in strides, with the least distance in each doubling from `1 << first_octave` on, and that distance.
    fn least_by_octave(&self, stride: usize, first_octave: u32) -> impl Iterator<Item = (usize, u32)> {
        let end = self.means.len() / stride + 1;
        let starts = (first_octave..).map(|octave| 1 << octave).take_while(move |&start| start < end);
        starts.map(move |start| {
            let least =
                (start..end.min(2 * start)).map(|lag| self.mean(lag * stride) << 16 | lag).fold(usize::MAX, usize::min);
            (least >> 16, least as u16 as u32)
        })
    }

    /// A lag of 1, and the two likeliest others for a column with this `stride`. Distances grow with the lag but for a dip
    /// at each frame, so only the best of each doubling counts.
    pub(super) fn lags(&self, stride: usize) -> Lags {
        let mut lags = Lags::default();
        lags.push(1);
        let period = self.period(stride) / stride;
        lags.push(period as u32);
        least_two(self.least_by_octave(stride, 1)).take(3 - lags.len).for_each(|lag| lags.push(lag));
        lags
    }

    /// The two likeliest lags of 8 or more. A row's multiples are no better than it, so each doubling has to gain, and
    /// a lag gives way to a part of it that is about as good.
    pub(super) fn long_lags(&self) -> impl Iterator<Item = u32> {
        let scored = self.least_by_octave(1, 3).map(|(mean, lag)| (mean + mean * lag.ilog2() as usize / 64, lag));
        least_two(scored).map(|lag| {
            let (lag, limit) = (lag as usize, self.about(self.mean(lag as usize)));
            let mut parts = [4, 3, 2].into_iter().filter(|&parts| lag.is_multiple_of(parts) && lag / parts >= 8);
            (lag / parts.find(|parts| self.mean(lag / parts) <= limit).unwrap_or(1)) as u32
        })
    }
}

fn least_two(scored: impl Iterator<Item = (usize, u32)>) -> impl Iterator<Item = u32> {
    let none = (usize::MAX, 0);
    let least = scored.fold([none; 2], |[first, second], next| [first.min(next), second.min(first.max(next))]);
    least.into_iter().map(|(_, lag)| lag).filter(|&lag| lag > 0)
}

/// The lags that are worth pricing for a column.
#[derive(Clone, Copy, Default)]
pub(super) struct Lags {
    lags: [u32; MAX_LAGS],
    len: usize,
}

impl Lags {
    pub(super) fn push(&mut self, lag: u32) {
        if self.iter().all(|other| other != lag) {
            self.lags[self.len] = lag;
            self.len += 1;
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = u32> + Clone {
        self.lags[..self.len].iter().copied()
    }
}

/// The sums of the distances at a row of lags, from the `longest` down.
#[inline(always)]
fn sums(data: &[u8], starts: impl Iterator<Item = usize>, longest: usize) -> [u16; ROW] {
    let mut sums = [0; ROW];
    for start in starts {
        let earlier = &data[start - longest..][..ROW + STRETCH];
        let mut in_stretch = [0; ROW];
        for (place, &byte) in data[start..][..STRETCH].iter().enumerate() {
            for lag in 0..ROW {
                in_stretch[lag] += distance(byte, earlier[place + lag]);
            }
        }
        sums.iter_mut().zip(in_stretch).for_each(|(sum, more)| *sum += u16::from(more));
    }
    sums
}
