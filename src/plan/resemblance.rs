//! How much each byte resembles the one a *stride* before it. In an array of numbers, that is most when the stride is
//! one element of each channel. This is far quicker than pricing a layout, and says which few are worth pricing.

use crate::kernel::Backend;

/// Each width times each number of channels.
const STRIDES: [usize; 11] = [1, 2, 3, 4, 6, 8, 9, 12, 16, 24, 32];

/// A stride that falls in with no layout, and so shows how alike bytes are by chance.
const UNRELATED: usize = 37;

/// A multiple of every width and of a vector's size. The first period of the sample is only compared with.
const PERIOD: usize = 96;

/// Bytes that are further apart than this are just unlike.
const MAX_DISTANCE: u8 = 16;

/// The shortest sample that says anything.
pub(super) const MIN_LEN: usize = 2 * PERIOD;

pub(super) struct Resemblance<'a> {
    backend: Backend,
    sample: &'a [u8],
    by_chance: u32,
    of_neighbours: u32,
    /// The sum of the distances at each stride, with that stride, the smallest first.
    ranked: [(u32, usize); STRIDES.len()],
}

impl<'a> Resemblance<'a> {
    pub(super) fn new(backend: Backend, sample: &'a [u8]) -> Self {
        let total = |stride| {
            backend.vectorize(
                #[inline(always)]
                || distances(sample, stride).into_iter().map(u32::from).sum(),
            )
        };
        let mut ranked = STRIDES.map(|stride| (total(stride), stride));
        let of_neighbours = ranked[0].0;
        ranked.sort_unstable();
        Self { backend, sample, by_chance: total(UNRELATED), of_neighbours, ranked }
    }

    /// Up to `most` strides that beat chance by more than one part in `parts`, the likeliest first.
    ///
    /// Runs make bytes alike at every short stride, so a stride has to beat that of 1 as well. That one, a plain
    /// signal of bytes, has to halve the distances.
    pub(super) fn strides(&self, most: usize, parts: u32) -> impl Iterator<Item = usize> + Clone {
        let to_beat = self.by_chance.min(self.of_neighbours);
        let stands_out = move |&(sum, stride): &(u32, usize)| match stride {
            1 => 2 * sum < self.by_chance,
            _ => sum + to_beat / parts < to_beat,
        };
        self.ranked.into_iter().take(most).filter(stands_out).map(|(_, stride)| stride)
    }

    /// Where elements of `width` bytes seem to begin: at a restless low byte that follows a calm high one.
    pub(super) fn lead(&self, width: usize, stride: usize) -> usize {
        let distances = self.backend.vectorize(
            #[inline(always)]
            || distances(self.sample, stride),
        );
        let at =
            |place: usize| distances[place % width..].iter().step_by(width).map(|&sum| i32::from(sum)).sum::<i32>();
        (0..width).min_by_key(|&lead| at(lead + width - 1) - at(lead)).unwrap_or(0)
    }
}

/// For each place in a period, the sum of the distances from the bytes `stride` before.
#[inline(always)]
fn distances(sample: &[u8], stride: usize) -> [u16; PERIOD] {
    let later = sample[PERIOD..].as_chunks::<PERIOD>().0;
    let earlier = sample[PERIOD - stride..].as_chunks::<PERIOD>().0;
    let mut sums = [0; PERIOD];
    for (later, earlier) in later.iter().zip(earlier) {
        for place in 0..PERIOD {
            let distance = (later[place].wrapping_sub(earlier[place]) as i8).unsigned_abs();
            sums[place] += u16::from(distance.min(MAX_DISTANCE));
        }
    }
    sums
}
