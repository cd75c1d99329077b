//! Where data changes its kind: between two arrays, or between an array and a header.
//!
//! Each cell of 256 bytes has a signature, which says how calm its bytes are at each position modulo 8. A *border* is
//! where the cells before differ most from those after. That is right to within a cell, and [`trim`] finds the very
//! record.

use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::numbers::sample::scattered;
use crate::kernel::probes::{CELL_LAG, CELL_LEN, Signature, SignatureSum, distance, squared_difference};
use crate::kernel::{Backend, Workspace};
use crate::plan::effort::Search;
use crate::plan::recipe::Span;
use std::ops::Range;

/// So many cells on either side of a border are compared, or [`MIN_ROWS`] rows or records if that is more. Tuned.
const MIN_WINDOW: usize = 4;
const MIN_ROWS: usize = 4;

/// The most cells whose squared difference fits 32 bits.
const MAX_WINDOW: usize = 256;

/// The *divergence* of two signatures is the sum of the squared differences of their counts. This is the most: 32
/// counts that differ by 32.
pub(in crate::plan) const FULL_DIVERGENCE: u64 = 32 * 32 * 32;

/// Data that diverges so far looks wholly new. Tuned.
pub(in crate::plan) const WHOLLY_NEW: u64 = 12288;

/// Less is no border. If one byte in eight turns from constant into noise, the divergence is over 2,500. Tuned.
pub(in crate::plan) const MIN_DIVERGENCE: u64 = 1000;

/// The time of a signature, and of looking for a border beside it. Measured.
const CELL_NANOS: u64 = 16;

/// [`trim`] learns from so many records. Tuned.
const TYPICAL_RECORDS: usize = 32;
const LEEWAY: u8 = 2;
const T_TIMES: u8 = 2;

/// A strange record outweighs so many typical ones, and [`trim`] stops after so many more typical ones. Tuned.
const STRANGENESS: i32 = 3;
const SETTLED: i32 = 24;

/// Where the first cell of `span` begins: at a multiple of 8 in the stream, so that signatures compare across spans.
fn first_cell(span: Span<'_>) -> usize {
    CELL_LAG + span.offset_of(0, 8)
}

pub(in crate::plan) fn divergence(first: &Signature, second: &Signature) -> u64 {
    first.iter().zip(second).map(|(&a, &b)| u64::from(a.abs_diff(b)).pow(2)).sum()
}

/// The mean signature of a few cells, evenly spread over `span`.
pub(in crate::plan) fn sampled(backend: Backend, span: Span<'_>) -> Signature {
    let mut cells = [[0; 32]; 8];
    let first = first_cell(span);
    if let Some(room) = span.data.len().checked_sub(first + CELL_LEN) {
        backend.signatures(span.data, first, room / (cells.len() - 1) / 8 * 8, &mut cells);
    }
    std::array::from_fn(|place| (cells.iter().map(|cell| usize::from(cell[place])).sum::<usize>() / cells.len()) as u8)
}

/// The running sums of the signatures of all cells in a part of a span.
pub(in crate::plan) struct Borders<'a> {
    backend: Backend,
    sums: &'a [SignatureSum],
    /// The part of the span that was looked at.
    pub(in crate::plan) range: Range<usize>,
    /// Where the first cell begins in the span.
    first: usize,
}

impl<'a> Borders<'a> {
    /// Short data is taken to have no borders. Also returns what is left of `work`.
    pub(in crate::plan) fn new(
        search: &Search<'_>,
        work: &'a mut Workspace<'_>,
        span: Span<'_>,
        range: Range<usize>,
    ) -> (Self, Workspace<'a>) {
        let first = range.start + first_cell(span.part(range.clone()));
        let cells = if search.is_short(range.len()) { 0 } else { (range.end - first) / CELL_LEN };
        search.spend(CELL_NANOS * cells as u64);
        let (sums, work) = work.lend((1 + cells) * size_of::<SignatureSum>());
        let sums = sums.as_chunks_mut().0.as_chunks_mut().0;
        work.backend.sum_signatures(span.data, first, sums);
        (Self { backend: work.backend, sums, range, first }, work)
    }

    /// What lies between the borders that have at least this divergence, passing over the changes within rows or
    /// records of `period` bytes.
    pub(in crate::plan) fn pieces(&self, period: usize, min_divergence: u64) -> impl Iterator<Item = Range<usize>> {
        let window = (MIN_ROWS * period).div_ceil(CELL_LEN).clamp(MIN_WINDOW, MAX_WINDOW);
        let mut start = self.range.start;
        let mut next = MIN_WINDOW;
        std::iter::from_fn(move || {
            let cell = self.next_border(next, window, min_divergence);
            let end = cell.map_or(self.range.end, |cell| self.first + cell * CELL_LEN);
            next = cell.map_or(self.sums.len(), |cell| cell + window);
            Some(std::mem::replace(&mut start, end)..end).filter(|range| !range.is_empty())
        })
    }

    /// The cell at the first peak of the divergence from the cell `next` on.
    fn next_border(&self, next: usize, window: usize, min_divergence: u64) -> Option<usize> {
        let sums = self.sums;
        self.backend.vectorize_modestly(
            #[inline(always)]
            move || {
                let mut peak = None;
                let mut least = min_divergence;
                for cell in next..sums.len().saturating_sub(MIN_WINDOW) {
                    let reach = window.min(cell).min(sums.len() - 1 - cell);
                    let squares =
                        squared_difference([&sums[cell - reach], &sums[cell]], [&sums[cell], &sums[cell + reach]]);
                    if u64::from(squares) >= least * (reach * reach) as u64 {
                        least = u64::from(squares / (reach * reach) as u32);
                        peak = Some(cell);
                    } else if peak.is_some_and(|peak| cell + 1 >= peak + window) {
                        break;
                    }
                }
                peak
            },
        )
    }

    /// The mean signature of a part of the span.
    pub(in crate::plan) fn mean(&self, range: &Range<usize>) -> Signature {
        let [start, end] = [range.start, range.end].map(|offset| offset.saturating_sub(self.first) / CELL_LEN);
        // The sums have room for so many cells.
        let count = (end.min(self.sums.len() - 1).saturating_sub(start)).min(2047);
        let start = start.min(self.sums.len() - 1);
        let sum = |cell: usize, place: usize| u16::from_ne_bytes(self.sums[cell][place]);
        std::array::from_fn(|place| (sum(start + count, place).wrapping_sub(sum(start, place)) / count.max(1) as u16) as u8)
    }
}

/// The part of `data` that is left without the strange records at its ends, up to a little more than a window of them.
/// Even one would spoil the divisor and the constant planes of all the others.
///
/// Some bytes of a typical record are nearly always calm, and some nearly never. A record is strange if one of the
/// former is not calm, or if all of the latter are.
pub(in crate::plan) fn trim(data: &[u8], record_len: usize) -> Range<usize> {
    let count = data.len() / record_len;
    if count < 2 * TYPICAL_RECORDS {
        return 0..data.len();
    }
    let distances = |record: usize| {
        let start = record * record_len;
        data[start..][..record_len].iter().zip(&data[start - record_len..]).map(|(&a, &b)| distance(a, b))
    };
    let mut limits = [0u8; MAX_RECORD_LEN];
    for record in (1..=TYPICAL_RECORDS).map(|index| count / 8 + scattered(index, count * 3 / 4)) {
        limits.iter_mut().zip(distances(record)).for_each(|(limit, distance)| *limit = distance.max(*limit));
    }
    let is_strange = |record| distances(record).zip(&limits).any(|(distance, &limit)| distance.saturating_sub(LEEWAY) / T_TIMES > limit);
    let weight = |record| if is_strange(record) { STRANGENESS } else { -1 };
    let reach = (count / 4).min((MIN_WINDOW + 1) * CELL_LEN / record_len);
    // How many of `records` to drop, so that the strange ones outweigh the others most.
    let strange_run = |records: &mut dyn Iterator<Item = usize>| {
        let (mut sum, mut peak) = (0, (0, 0));
        for (taken, record) in (1..=reach).zip(records) {
            sum += weight(record);
            peak = peak.max((sum, if sum > 0 { taken } else { 0 }));
            if sum + SETTLED < peak.0 {
                break;
            }
        }
        peak.1
    };
    let front = strange_run(&mut (1..count));
    let back = strange_run(&mut (1..count).rev());
    front * record_len..if back > 0 { (count - back) * record_len } else { data.len() }
}
