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
pub(in crate::plan) const WHOLLY_NEW: u64 = FULL_DIVERGENCE * 3 / 8;

/// Less is no border. If one byte in eight turns from constant into noise, the divergence is over 2,500. Tuned.
pub(in crate::plan) const MIN_DIVERGENCE: u64 = 1000;

/// The time of a signature, and of looking for a border beside it. Measured.
const CELL_NANOS: u64 = 16;

/// A [`Profile`] has up to so many cells, and one for each so many bytes. Tuned.
const PROFILE_CELLS: usize = 8;
const PROFILE_SPACING: usize = 4096;

/// A byte is *calm* if it is within this distance of the one a record before. Tuned.
const CALM: u8 = 2;

/// [`trim`] learns from so many records, of which one in so many may be unlike the rest. Tuned.
const TYPICAL_RECORDS: usize = 32;
const LAPSES: usize = 32;

/// A strange record outweighs so many typical ones, and [`trim`] stops after so many more typical ones. Tuned.
const STRANGENESS: i32 = 3;
const SETTLED: i32 = 24;

/// Where the first cell of `span` begins: at a multiple of 8 in the stream, so that signatures compare across spans.
fn first_cell(span: Span<'_>) -> usize {
    CELL_LAG + span.offset_of(0, 8)
}

/// The signatures of a few cells, evenly spread from the start of a span to its end.
#[derive(Clone, Copy, Default)]
pub(in crate::plan) struct Profile {
    cells: [Signature; PROFILE_CELLS],
    count: usize,
}

impl Profile {
    pub(in crate::plan) fn new(backend: Backend, span: Span<'_>) -> Self {
        let mut profile = Self::default();
        let first = first_cell(span);
        if let Some(room) = span.data.len().checked_sub(first + CELL_LEN) {
            profile.count = (1 + room / PROFILE_SPACING).min(PROFILE_CELLS);
            let spacing = room / profile.count.saturating_sub(1).max(1) / 8 * 8;
            let first = first + room / 8 * 8 - spacing * (profile.count - 1);
            backend.signatures(span.data, first, spacing, &mut profile.cells[..profile.count]);
        }
        profile
    }

    /// The greatest divergence of a cell from the nearest of those `before`, or 0 if all are near enough.
    pub(in crate::plan) fn divergence(&self, before: &Self) -> u64 {
        let novelties = self.cells[..self.count].iter().filter_map(|cell| {
            let from = |other: &Signature| {
                cell.iter().zip(other).map(|(&a, &b)| (i32::from(a) - i32::from(b)).pow(2)).sum::<i32>() as u64
            };
            before.cells[..before.count].iter().map(from).min()
        });
        novelties.filter(|&novelty| novelty >= MIN_DIVERGENCE).max().unwrap_or(0)
    }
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

    /// The divergence between the middles of two parts of the span, each as long as the shorter allows.
    pub(in crate::plan) fn divergence(&self, first: &Range<usize>, second: &Range<usize>) -> u64 {
        let cell = |offset: usize| (offset.saturating_sub(self.first) / CELL_LEN).min(self.sums.len() - 1);
        let len = [first, second].iter().fold(MAX_WINDOW, |len, range| len.min(cell(range.end) - cell(range.start)));
        let middle = |range: &Range<usize>| {
            let start = (cell(range.start) + cell(range.end) - len) / 2;
            [&self.sums[start], &self.sums[start + len]]
        };
        u64::from(squared_difference(middle(first), middle(second))) / (len * len).max(1) as u64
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
    // Compares the `record_len` bytes at `start` with those before them.
    let calm = |start: usize| {
        data[start..][..record_len].iter().zip(&data[start - record_len..]).map(|(&a, &b)| distance(a, b) <= CALM)
    };
    let mut times_calm = [0u8; MAX_RECORD_LEN];
    for record in (1..=TYPICAL_RECORDS).map(|index| count / 8 + scattered(index, count * 3 / 4)) {
        times_calm.iter_mut().zip(calm(record * record_len)).for_each(|(times, is_calm)| *times += u8::from(is_calm));
    }
    let times_calm = &times_calm[..record_len];
    let nearly_always = |times: u8| usize::from(times) >= TYPICAL_RECORDS - TYPICAL_RECORDS / LAPSES;
    let nearly_never = |times: u8| usize::from(times) <= TYPICAL_RECORDS / LAPSES;
    let has_noise = times_calm.iter().copied().any(nearly_never);
    let weight = |record: usize| {
        let bytes = || calm(record * record_len).zip(times_calm.iter().copied());
        if bytes().any(|(is_calm, times)| !is_calm && nearly_always(times)) {
            STRANGENESS
        } else if has_noise && bytes().all(|(is_calm, times)| is_calm || !nearly_never(times)) {
            i32::from(record > 1 && record < count - 1)
        } else {
            -1
        }
    };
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
