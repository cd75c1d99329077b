//! Statistics of a sample of a column: short runs of numbers, one from each equal share of it.
//!
//! Each number is read into the top bytes of a *lane*, which is a `u32` or a `u64`. Sums then wrap, and signs show, as
//! they do at its own width, so two loops serve every width and byte order.

use super::divisor::{CommonDivisor, Divisor};
use super::lane::Lane;
use super::planes::{Filter, Scheme, ZEROS};
use super::{Column, differences};
use crate::kernel::Backend;
use std::ops::Range;

/// So many neighbours are read together, which shares their cache lines and fills a vector.
pub(crate) const RUN: usize = 8;

/// So many bytes of lanes are looked at together.
const BATCH_LEN: usize = 512;

/// How often each byte value occurs in one plane of a sample.
pub(crate) type PlaneCounts = [u16; 256];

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
    /// A few of them, without their signs and times a power of two.
    last_run: [u64; RUN],
}

impl Magnitude {
    /// From each lane's sum of lengths, count of non-zeros, OR of differences and last difference.
    #[inline(never)]
    fn new<N: Lane<LEN>, const LEN: usize>([bits, non_zero, all, last]: &[[N; RUN]; 4], spare: u32) -> Self {
        let sum = |lanes: &[N; RUN]| lanes.iter().copied().fold(N::default(), N::plus).into();
        let all: u64 = all.iter().copied().fold(N::default(), N::bitor).into();
        let last_run = last.map(|lane| ((lane.into() << (64 - 8 * LEN)) as i64).unsigned_abs());
        Self { bits: sum(bits), non_zero: sum(non_zero), low_zeros: (all >> spare).trailing_zeros(), last_run }
    }

    /// Whether a few differences are all multiples of 3, or all of 5, as those of times in a finer unit are. This is
    /// far quicker than finding that their [divisor](Sample::divisor) is 1.
    pub(crate) fn may_have_odd_divisor(&self) -> bool {
        self.last_run.iter().all(|size| size % 3 == 0) || self.last_run.iter().all(|size| size % 5 == 0)
    }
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

    pub(crate) fn magnitude(&self, scheme: &Scheme) -> Magnitude {
        self.scan(scheme, 0..self.runs, &mut [])
    }

    /// The greatest common divisor of the differences, or 0 if all are 0. Mostly the first few show that it is 1.
    pub(crate) fn divisor(&self, scheme: &Scheme) -> u64 {
        let lane_len = self.lane_len();
        let mut common = CommonDivisor::new();
        let spare = self.column.spare_bits();
        let mut include = |lanes: &mut [u8]| match lane_len {
            4 => {
                lanes.as_chunks().0.iter().all(|&lane| common.include(u64::from(u32::from_le_bytes(lane)) << 32, spare))
            }
            _ => lanes.as_chunks().0.iter().all(|&lane| common.include(u64::from_le_bytes(lane), spare)),
        };
        let _ = Self::new(self.backend, self.column, 2 * RUN).all_batches(scheme, &mut include)
            && self.all_batches(scheme, &mut include);
        common.value
    }

    /// Counts the bytes that the scheme would put into each plane, up to a renaming of their values. The `histograms`,
    /// one for each plane, begin as zeros. Returns the bits that are set in any number, which bound the bytes that were
    /// counted.
    pub(crate) fn count_planes(&self, scheme: &Scheme, histograms: &mut [PlaneCounts]) -> u64 {
        let lane_len = self.lane_len();
        let padding = lane_len - scheme.width;
        let divisor = (scheme.divisor > 1).then(|| Divisor::new(scheme.divisor));
        let mut residuals = [0; BATCH_LEN];
        let mut reference = None;
        let mut seen = 0;
        self.all_batches(scheme, &mut |lanes| {
            let residuals = &mut residuals[..lanes.len()];
            if scheme.filter == Filter::Rotation {
                for [.., low, high] in lanes.as_chunks_mut::<4>().0 {
                    [*low, *high] = u16::from_le_bytes([*low, *high]).rotate_left(1).to_le_bytes();
                }
            }
            let in_batch = if let Filter::Differences(_) = scheme.filter {
                differences::subtract(self.backend, lane_len, [lanes, &ZEROS, &ZEROS, &ZEROS], divisor, residuals)
                    .residuals
            } else {
                // Taking out any one number's bits leaves zeros in the planes that never change.
                let reference = *reference.get_or_insert_with(|| std::array::from_fn(|place| lanes[place % lane_len]));
                flip(lanes, u64::from_le_bytes(reference), residuals, lane_len)
            };
            seen |= in_batch >> (8 * padding);
            for (histogram, place) in histograms.iter_mut().zip(padding..) {
                match (in_batch >> (8 * place)) as u8 {
                    0 => histogram[0] += (lanes.len() / lane_len) as u16,
                    _ if lane_len == 4 => count::<4>(residuals, place, histogram),
                    _ => count::<8>(residuals, place, histogram),
                }
            }
            true
        });
        seen
    }

    fn lane_len(&self) -> usize {
        self.column.number.width().next_multiple_of(4)
    }

    /// Shows `visit` the differences in batches of little-endian lanes, and returns whether it returned true for all.
    fn all_batches(&self, scheme: &Scheme, visit: &mut dyn FnMut(&mut [u8]) -> bool) -> bool {
        let run_len = RUN * self.lane_len();
        let mut batch = [0; BATCH_LEN];
        (0..self.runs).step_by(BATCH_LEN / run_len).all(|first| {
            let runs = first..self.runs.min(first + BATCH_LEN / run_len);
            let lanes = &mut batch[..runs.len() * run_len];
            self.scan(scheme, runs, lanes);
            visit(lanes)
        })
    }

    /// Measures the differences in these `runs`, and keeps as many of them in `lanes` as fit.
    fn scan(&self, scheme: &Scheme, runs: Range<usize>, lanes: &mut [u8]) -> Magnitude {
        let scan = match (self.column.stride, self.column.number.width()) {
            (1, 1) => Self::scan_as::<u32, 4, 1>,
            (2, 2) => Self::scan_as::<u32, 4, 2>,
            (4, 4) => Self::scan_as::<u32, 4, 4>,
            (8, 8) => Self::scan_as::<u64, 8, 8>,
            (_, 8) => Self::scan_as::<u64, 8, 0>,
            _ => Self::scan_as::<u32, 4, 0>,
        };
        scan(*self, scheme, runs, lanes)
    }

    /// `PACKED` is the width of numbers with nothing between them, or 0 for any column.
    fn scan_as<N: Lane<LEN>, const LEN: usize, const PACKED: usize>(
        self,
        scheme: &Scheme,
        runs: Range<usize>,
        lanes: &mut [u8],
    ) -> Magnitude {
        let [near, far] = scheme.filter.lags().map(|lag| lag as usize);
        let least_start = scheme.seed_count().min(self.last_start);
        let spare = 8 * (LEN - self.column.number.width()) as u32;
        let top = 8 * LEN as u32 - 1;
        // Taken in turn, each minus all before it, these give x[i] - x[i-near] + x[i-near-far] - x[i-far].
        let distances = &[far, near + far, near, 0][if far > 0 { 0 } else { 2 + usize::from(near == 0) }..];
        let totals = self.backend.vectorize_modestly(
            #[inline(always)]
            move || {
                let [mut bits, mut non_zero, mut all, mut run] = [[N::default(); RUN]; 4];
                let mut targets = lanes.as_chunks_mut::<LEN>().0.as_chunks_mut::<RUN>().0.iter_mut();
                for index in runs {
                    let offset = scattered(index + 1, (self.share >> 8) - RUN + 1);
                    let start = least_start.max(((index * self.share) >> 8) + offset);
                    run = [N::default(); RUN];
                    for &distance in distances {
                        // With a long lag, the first numbers have nothing to subtract.
                        let term = match start.checked_sub(distance) {
                            Some(start) => self.read::<N, LEN, PACKED>(start, spare),
                            None => [N::default(); RUN],
                        };
                        (0..RUN).for_each(|place| run[place] = term[place].minus(run[place]));
                    }
                    for place in 0..RUN {
                        let unsigned = run[place] << 1;
                        let length = ((unsigned ^ unsigned.shift_signed(top)) >> spare).bit_length();
                        bits[place] = bits[place].plus(length).plus((run[place] ^ unsigned) >> top << 1);
                        non_zero[place] = non_zero[place].plus(N::truncated((run[place] != N::default()).into()));
                        all[place] = all[place] | run[place];
                    }
                    if let Some(target) = targets.next() {
                        *target = run.map(N::bytes);
                    }
                }
                [bits, non_zero, all, run]
            },
        );
        Magnitude::new(&totals, spare)
    }

    /// The run at `start`, each number above so many `spare` bits.
    #[inline(always)]
    fn read<N: Lane<LEN>, const LEN: usize, const PACKED: usize>(&self, start: usize, spare: u32) -> [N; RUN] {
        let Column { bytes, stride, number, .. } = self.column;
        let mut run = [N::default(); RUN];
        if PACKED > 0 {
            for (lane, number) in run.iter_mut().zip(bytes[start * PACKED..][..RUN * PACKED].as_chunks::<PACKED>().0) {
                let mut padded = [0; LEN];
                padded[..PACKED].copy_from_slice(number);
                *lane = N::read(padded);
            }
        } else {
            let bytes = &bytes[start * stride..][..(RUN - 1) * stride + LEN];
            for (place, lane) in run.iter_mut().enumerate() {
                // SAFETY: `place` is below `RUN`, so the lane's bytes end within `bytes`. Only a column that has a
                // whole run is read, so no product overflows.
                *lane = N::read(unsafe { bytes.as_ptr().add(place * stride).cast::<[u8; LEN]>().read() });
            }
        }
        run.iter_mut().for_each(|lane| *lane = *lane << spare);
        if number.is_big_endian {
            run.iter_mut().for_each(|lane| *lane = lane.swapped() << spare);
        }
        run
    }
}

/// Fills `flipped` with `lanes` XOR `reference`, eight bytes at a time, and returns the bits that are set in any lane.
fn flip(lanes: &[u8], reference: u64, flipped: &mut [u8], lane_len: usize) -> u64 {
    let mut seen = 0;
    for (target, &word) in flipped.as_chunks_mut().0.iter_mut().zip(lanes.as_chunks().0) {
        let word = u64::from_le_bytes(word) ^ reference;
        *target = word.to_le_bytes();
        seen |= word;
    }
    if lane_len == 4 { u64::from(seen as u32) | seen >> 32 } else { seen }
}

/// Counts the byte at this `place` of each lane.
fn count<const LEN: usize>(lanes: &[u8], place: usize, histogram: &mut PlaneCounts) {
    for run in lanes.as_chunks::<LEN>().0.as_chunks::<RUN>().0 {
        run.iter().for_each(|lane| histogram[usize::from(lane[place % LEN])] += 1);
    }
}
