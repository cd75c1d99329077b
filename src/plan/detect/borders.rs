//! Where data changes its kind: between two arrays, or between an array and a header.
//!
//! Each cell of 256 bytes has a [`Signature`], which counts for each position modulo 8 how many bytes there are zero,
//! or near an earlier one. The *divergence* of two signatures is the sum of the squared differences of their counts. A
//! *border* is where the cells before diverge most from those after.

use crate::kernel::Backend;
use crate::kernel::probes::{CELL_LAG, CELL_LEN, Signature, SignatureSum, squared_difference};
use crate::plan::effort::Search;
use crate::plan::recipe::Span;
use std::array::from_fn;
use std::ops::Range;

/// So many cells on either side of a border are compared, or a row or record if that is more. Tuned.
pub(super) const MIN_WINDOW: usize = 6;

/// The most cells whose squared difference fits 32 bits.
const MAX_WINDOW: usize = 256;

/// The greatest divergence: 32 counts that differ by 32.
pub(in crate::plan) const FULL_DIVERGENCE: u64 = 32 * 32 * 32;

/// Less is no border. If one byte in eight turns from constant into noise, the divergence is over 2,500. Tuned.
const MIN_DIVERGENCE: u64 = 2000;

/// Data that diverges so far looks wholly new, and each byte of it is worth so many nanoseconds of search. Tuned.
pub(in crate::plan) const WHOLLY_NEW: u64 = 12288;
const MAX_STAKE: u64 = 6;

/// The time of a signature, and of looking for a border beside it. Measured.
const CELL_NANOS: u64 = 16;

/// The end of a span is one part in so many of it. Tuned.
const END_SHARE: usize = 4;

pub(in crate::plan) fn divergence(first: &Signature, second: &Signature) -> u64 {
    first.iter().zip(second).map(|(&first, &second)| u32::from(first.abs_diff(second)).pow(2)).sum::<u32>().into()
}

/// How many nanoseconds of search `len` bytes are worth, if they have this `divergence` from data whose recipe is
/// known.
pub(in crate::plan) fn stake(len: usize, divergence: u64) -> u64 {
    MAX_STAKE * len as u64 * divergence.min(WHOLLY_NEW).pow(2) / WHOLLY_NEW.pow(2)
}

/// Where the first cell of `span` begins: at a multiple of 8 in the stream, so that signatures compare across spans.
fn first_cell(span: Span<'_>) -> usize {
    CELL_LAG + span.offset_of(0, 8)
}

/// The mean signature of a few cells at the end of the data.
pub(in crate::plan) fn last_signature(search: &Search<'_>) -> Signature {
    let (data, first) = (search.span.data, first_cell(search.span));
    let mut cells = [[0; 32]; 8];
    if let Some(room) = data.len().checked_sub(first + CELL_LEN) {
        let spacing = room / END_SHARE / (cells.len() - 1) / 8 * 8;
        let start = first + room / 8 * 8 - spacing * (cells.len() - 1);
        search.work.backend.signatures(data, start, spacing, &mut cells);
    }
    from_fn(|place| (cells.iter().map(|cell| usize::from(cell[place])).sum::<usize>() / cells.len()) as u8)
}

/// The running sums of the signatures of all cells in a span.
pub(in crate::plan) struct Borders<'a> {
    backend: Backend,
    sums: &'a [SignatureSum],
    len: usize,
    /// Where the first cell begins in the span.
    first: usize,
}

impl<'a> Borders<'a> {
    /// Short data is taken to have no borders. The `search` goes on with the memory that is left.
    pub(in crate::plan) fn new(search: &'a mut Search<'_>) -> (Self, Search<'a>) {
        let (data, first) = (search.span.data, first_cell(search.span));
        let cells = if search.is_short() { 0 } else { (data.len() - first) / CELL_LEN };
        search.spend(CELL_NANOS * cells as u64);
        let (sums, work) = search.work.lend((1 + cells) * size_of::<SignatureSum>());
        let sums = sums.as_chunks_mut().0.as_chunks_mut().0;
        work.backend.sum_signatures(data, first, sums);
        (Self { backend: work.backend, sums, len: data.len(), first }, Search { work, ..*search })
    }

    /// What lies between the borders. The changes within a row or record of `period` bytes are none.
    pub(in crate::plan) fn pieces(&self, period: usize) -> impl Iterator<Item = Range<usize>> {
        let window = period.div_ceil(CELL_LEN).clamp(MIN_WINDOW, MAX_WINDOW);
        let mut start = 0;
        let mut next = MIN_WINDOW;
        std::iter::from_fn(move || {
            let cell = self.backend.vectorize_modestly(
                #[inline(always)]
                || self.next_border(next, window),
            );
            let end = cell.map_or(self.len, |cell| self.first + cell * CELL_LEN);
            next = cell.map_or(self.sums.len(), |cell| cell + window);
            Some(std::mem::replace(&mut start, end)..end).filter(|range| !range.is_empty())
        })
    }

    /// The cell at the first peak of the divergence from the cell `next` on.
    #[inline(always)]
    fn next_border(&self, next: usize, window: usize) -> Option<usize> {
        let mut least = MIN_DIVERGENCE;
        let sums = self.sums;
        let mut peak = None;
        for cell in next..sums.len().saturating_sub(MIN_WINDOW) {
            let reach = window.min(cell).min(sums.len() - 1 - cell);
            let squares = squared_difference([&sums[cell - reach], &sums[cell]], [&sums[cell], &sums[cell + reach]]);
            if u64::from(squares) >= least * (reach * reach) as u64 {
                least = u64::from(squares / (reach * reach) as u32);
                peak = Some(cell);
            } else if peak.is_some_and(|peak| cell + 1 >= peak + window) {
                break;
            }
        }
        peak
    }

    /// The mean signature of a part of the span, or of as many of its cells as a sum has room for.
    pub(in crate::plan) fn signature(&self, part: &Range<usize>) -> Signature {
        let cell = |offset: usize| (offset.saturating_sub(self.first) / CELL_LEN).min(self.sums.len() - 1);
        let start = cell(part.start);
        let count = (cell(part.end) - start).min(usize::from(u16::MAX) / 32);
        let sum = |cell: usize, place: usize| u16::from_ne_bytes(self.sums[cell][place]);
        let total = |place| u32::from(sum(start + count, place).wrapping_sub(sum(start, place)));
        let reciprocal = (1u32 << 16).div_ceil(count.max(1) as u32);
        from_fn(|place| ((total(place) * reciprocal) >> 16) as u8)
    }
}
