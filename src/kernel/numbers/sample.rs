//! Statistics of a sample of a column: short runs of numbers, one from each equal share of it.
//!
//! Each number is read into the top bytes of a `u64`. Sums then wrap, and signs show, as they do at its own width, so
//! one loop serves every width and byte order. A batch of runs is read first, and then looked at in vectors.

use super::planes::{Filter, Scheme};
use super::{
    Column, MAX_WIDTH,
    divisor::{CommonDivisor, Divisor},
};
use crate::kernel::Backend;

/// So many neighbours are read together, which shares their cache lines and shows where the data is flat.
pub(crate) const RUN: usize = 8;

/// So many runs are read at a time.
const BATCH: usize = 16;

type Run = [u64; RUN];

/// Which of so many `places` a sample takes in the share with this `index`. A fixed one would fall in with records of
/// the share's length.
#[inline(always)]
pub(crate) fn scattered(index: usize, places: usize) -> usize {
    ((u64::from((index as u32).wrapping_mul(0x9E37_79B9)) * places as u64) >> 32) as usize
}

#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    backend: Backend,
    column: Column<'a>,
    runs: usize,
    /// How many numbers lie from one share's start to the next one's, in 256ths.
    share: usize,
    /// The last index at which a run can begin, given that eight bytes are read for each number.
    last_start: usize,
}

/// How large the differences in a sample are.
#[derive(Clone, Copy, Default)]
pub(crate) struct Magnitude {
    /// The sum of their lengths in zigzag form. A flip of the numbers' top bit, which may be a float's sign, counts as
    /// two bits.
    pub(crate) bits: u64,
    pub(crate) non_zero: u64,
    /// How many low bits are zero in all of them.
    pub(crate) low_zeros: u32,
    /// A few of them.
    first_run: Run,
}

impl Magnitude {
    /// Whether a few differences are all multiples of 3, or all of 5, as those of times in a finer unit are. This is far
    /// quicker than finding that their [divisor](Sample::divisor) is 1.
    pub(crate) fn may_have_odd_divisor(&self) -> bool {
        let sizes = || self.first_run.iter().map(|&difference| (difference as i64).unsigned_abs());
        sizes().all(|size| size % 3 == 0) || sizes().all(|size| size % 5 == 0)
    }
}

/// What goes with the histograms of a sample's planes.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    /// How many numbers were counted. The count of the byte 0 is not kept up: it is this less the others.
    pub(crate) counted: usize,
    /// How many more were left out, as parts of flat runs: those in which all numbers are `flat_value`.
    pub(crate) flat: usize,
    pub(crate) flat_value: u64,
    /// The bits that were set in any number.
    pub(crate) seen: u64,
}

impl<'a> Sample<'a> {
    /// About `size` numbers, or nearly all if there are no more. It is empty if there are less than a run or two.
    pub(crate) fn new(backend: Backend, column: Column<'a>, size: usize) -> Self {
        let readable = column.bytes.len().checked_sub(8).map_or(0, |last| last / column.stride + 1).min(column.count);
        let runs = size.div_ceil(RUN).min(readable / RUN).min(usize::from(u16::MAX) / RUN);
        Self { backend, column, runs, share: (readable << 8) / runs.max(1), last_start: readable.saturating_sub(RUN) }
    }

    pub(crate) fn len(&self) -> usize {
        self.runs * RUN
    }

    /// The run at `start`. `WIDTH` is that of numbers with nothing between them, or 0 for any column.
    #[inline(always)]
    fn read<const WIDTH: usize>(&self, start: usize) -> Run {
        let Column { bytes, stride, number, .. } = self.column;
        let mut run = [0; RUN];
        if WIDTH > 0 {
            for (word, number) in run.iter_mut().zip(bytes[start * WIDTH..][..RUN * WIDTH].as_chunks::<WIDTH>().0) {
                let mut padded = [0; 8];
                padded[..WIDTH].copy_from_slice(number);
                *word = u64::from_le_bytes(padded);
            }
        } else {
            let bytes = &bytes[start * stride..][..(RUN - 1) * stride + 8];
            for (place, word) in run.iter_mut().enumerate() {
                // SAFETY: `place` is below `RUN`, so the eight bytes end within `bytes`. Only a column that has a whole run
                // is read, so no product overflows.
                *word = u64::from_le_bytes(unsafe { bytes.as_ptr().add(place * stride).cast::<[u8; 8]>().read() });
            }
        }
        run.iter_mut().for_each(|word| *word <<= self.column.spare_bits());
        if number.is_big_endian {
            run.iter_mut().for_each(|word| *word = word.swap_bytes() << self.column.spare_bits());
        }
        run
    }

    /// Fills `runs` with the differences at the scheme's lags, from the share `first` on. With a long lag, the first
    /// numbers have nothing to subtract.
    fn fill<const WIDTH: usize>(&self, scheme: &Scheme, first: usize, runs: &mut [Run]) {
        let sample = *self;
        let [near, far] = scheme.filter.lags().map(|lag| lag as usize);
        let least_start = scheme.seed_count().min(self.last_start);
        self.backend.vectorize_modestly(
            #[inline(always)]
            move || {
                for (index, run) in (first..).zip(runs) {
                    let start = (((index * sample.share) >> 8) + scattered(index + 1, (sample.share >> 8) - RUN + 1))
                        .max(least_start);
                    *run = sample.read::<WIDTH>(start);
                    if near > 0 && near <= start {
                        *run = minus(*run, sample.read::<WIDTH>(start - near));
                    }
                    if far > 0 && far <= start {
                        let before =
                            if near + far <= start { sample.read::<WIDTH>(start - far - near) } else { [0; RUN] };
                        *run = minus(*run, minus(sample.read::<WIDTH>(start - far), before));
                    }
                }
            },
        );
    }

    /// Shows `visit` the differences in batches, for as long as it returns true.
    #[inline(always)]
    fn for_batches(&self, scheme: &Scheme, mut visit: impl FnMut(&mut [Run]) -> bool) {
        let fill = match (self.column.stride, self.column.number.width()) {
            (1, 1) => Self::fill::<1>,
            (2, 2) => Self::fill::<2>,
            (4, 4) => Self::fill::<4>,
            _ => Self::fill::<0>,
        };
        let mut batch = [[0; RUN]; BATCH];
        for first in (0..self.runs).step_by(BATCH) {
            let batch = &mut batch[..BATCH.min(self.runs - first)];
            fill(self, scheme, first, batch);
            if !visit(batch) {
                break;
            }
        }
    }

    pub(crate) fn magnitude(&self, scheme: &Scheme) -> Magnitude {
        let spare = self.column.spare_bits();
        let mut total = Magnitude::default();
        let mut all = 0;
        self.for_batches(scheme, |batch| {
            let (bits, zeros, in_batch) = self.backend.vectorize_modestly(
                #[inline(always)]
                || {
                    let (mut bits, mut zeros, mut all) = (0u64, 0u64, 0);
                    for &difference in batch.as_flattened() {
                        let unsigned = difference << 1;
                        // A float's exponent is a length in bits, and unlike that, every vector unit can find it.
                        let length = (((zigzag(unsigned) >> spare | 1) as f64).to_bits() >> 52) - 1023;
                        bits = bits.wrapping_add(length).wrapping_add(2 * ((difference ^ unsigned) >> 63));
                        zeros = zeros.wrapping_add((difference == 0).into());
                        all |= difference;
                    }
                    (bits, zeros, all)
                },
            );
            total.bits += bits;
            total.non_zero += (RUN * batch.len()) as u64 - zeros;
            total.first_run = batch[0];
            all |= in_batch;
            true
        });
        Magnitude { low_zeros: all.trailing_zeros() - spare, ..total }
    }

    /// The greatest common divisor of the differences, or 0 if all are 0. Mostly the first few show that it is 1.
    pub(crate) fn divisor(&self, scheme: &Scheme) -> u64 {
        let spare = self.column.spare_bits();
        let mut common = CommonDivisor::new();
        let mut include =
            |batch: &mut [Run]| batch.as_flattened().iter().all(|&difference| common.include(difference, spare));
        let mut is_open = true;
        Self::new(self.backend, self.column, 2 * RUN)
            .for_batches(scheme, |batch| std::mem::replace(&mut is_open, include(batch)));
        if is_open {
            self.for_batches(scheme, include);
        }
        common.value
    }

    /// Counts the bytes that the scheme would put into each plane, up to a renaming of their values. The histograms begin as zeros.
    pub(crate) fn count_planes(&self, scheme: &Scheme, histograms: &mut [[u16; 256]]) -> Tally {
        let spare = self.column.spare_bits();
        let divisor = Divisor::new(scheme.divisor);
        // Without differences, taking out any one number's bits leaves zeros in the planes that never change.
        let reference = if self.runs > 0 { self.read::<0>(self.last_start / 2)[0] } else { 0 };
        let mut tally = Tally { counted: 0, flat: 0, flat_value: 0, seen: 0 };
        self.for_batches(scheme, |batch| {
            let numbers = batch.as_flattened_mut();
            let seen = self.backend.vectorize_modestly(
                #[inline(always)]
                || {
                    match (scheme.filter, scheme.divisor) {
                        (Filter::None, _) => {
                            numbers.iter_mut().for_each(|number| *number = (*number ^ reference) >> spare)
                        }
                        (Filter::Rotation, _) => {
                            numbers.iter_mut().for_each(|number| *number = rotated(*number ^ reference) >> spare)
                        }
                        (_, 1) => numbers.iter_mut().for_each(|number| *number = zigzag(*number) >> spare),
                        _ => numbers.iter_mut().for_each(|number| *number = zigzag(divisor.quotient(*number)) >> spare),
                    }
                    numbers.iter().fold(0, |seen, number| seen | number)
                },
            );
            tally.seen |= seen;
            let planes = MAX_WIDTH - seen.leading_zeros() as usize / 8;
            for run in batch {
                if run[0] == run[RUN - 1]
                    && (tally.flat == 0 || run[0] == tally.flat_value)
                    && run[1..] == run[..RUN - 1]
                {
                    tally.flat += RUN;
                    tally.flat_value = run[0];
                    continue;
                }
                tally.counted += RUN;
                let bytes = run.map(u64::to_le_bytes);
                for (plane, histogram) in histograms[..planes].iter_mut().enumerate() {
                    bytes.iter().for_each(|number| histogram[usize::from(number[plane % MAX_WIDTH])] += 1);
                }
            }
            true
        });
        tally
    }
}

#[inline(always)]
fn minus(mut run: Run, other: Run) -> Run {
    run.iter_mut().zip(other).for_each(|(number, other)| *number = number.wrapping_sub(other));
    run
}

#[inline(always)]
fn zigzag(number: u64) -> u64 {
    number << 1 ^ (number as i64 >> 63) as u64
}

/// Rotates the top 16 bits left by one.
#[inline(always)]
fn rotated(number: u64) -> u64 {
    u64::from(((number >> 48) as u16).rotate_left(1)) << 48 | number << 16 >> 16
}
