//! The very record at which an array begins or ends. Even one stray record, such as the end of a header, would spoil
//! the divisor and the constant planes of all the others.
//!
//! Some bytes of a typical record are always near those of the record before. A record is *strange* if one of them is
//! much farther than in any record of a sample.

use super::borders::MIN_WINDOW;
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::numbers::sample::scattered;
use crate::kernel::probes::{CELL_LEN, distance};
use crate::plan::effort::Search;
use crate::plan::recipe::Recipe;
use std::ops::Range;

/// So many records show what is typical. Tuned.
const TYPICAL_RECORDS: usize = 32;

/// Up to so many bytes are taken off each end. A longer header has a border.
const MAX_LEN: usize = (MIN_WINDOW + 1) * CELL_LEN;

/// A strange byte is so many times as far from the one before as any typical one. Tuned.
const LEEWAY: u8 = 2;

/// A strange record outweighs so many typical ones, and so many more typical ones end the search. Tuned.
const STRANGENESS: i32 = 2;
const SETTLED: i32 = 16;

/// What is left of the data without the strange records at its ends.
pub(in crate::plan) fn typical_part(search: &Search<'_>, recipe: &Recipe) -> Range<usize> {
    let span = search.span;
    let frame_len = Some(recipe.record_len() * recipe.lags[0].max(1) as usize).filter(|&len| len <= MAX_RECORD_LEN);
    let record_len = frame_len.unwrap_or(recipe.record_len());
    // Single bytes have nothing to spoil, and a caller who names the layout has said where the records begin.
    let needs_trimming = recipe.record_len() > 1 && search.settings.layout.is_none();
    if !needs_trimming || span.data.len() < 2 * TYPICAL_RECORDS * record_len {
        return 0..span.data.len();
    }
    let lead = span.offset_of(recipe.origin, recipe.record_len());
    let count = (span.data.len() - lead) / record_len;
    let distances = |record: usize| {
        let (earlier, own) = span.data[lead + (record - 1) * record_len..][..2 * record_len].split_at(record_len);
        own.iter().zip(earlier).map(|(&own, &earlier)| distance(own, earlier))
    };
    // The sample needs the middle half.
    let reach = (count / 4).min(MAX_LEN / record_len);
    let mut limits = [1; MAX_RECORD_LEN];
    for record in (1..=TYPICAL_RECORDS).map(|index| reach + scattered(index, count - 2 * reach)) {
        limits.iter_mut().zip(distances(record)).for_each(|(limit, distance)| *limit = distance.max(*limit));
    }
    // How many of `records` to drop, so that the strange ones outweigh the others most.
    let strange_run = |records: &mut dyn Iterator<Item = usize>| {
        let mut sum = 0;
        let mut peak = (0, 0);
        for (taken, record) in (1..=reach).zip(records) {
            let is_strange = distances(record).zip(&limits).any(|(distance, &limit)| distance / LEEWAY > limit);
            sum += if is_strange { STRANGENESS } else { -1 };
            peak = peak.max((sum, if sum > 0 { taken } else { 0 }));
            if sum + SETTLED < peak.0 {
                break;
            }
        }
        peak.1
    };
    let front = strange_run(&mut (1..count));
    let back = strange_run(&mut (1..count).rev());
    let start = if front > 0 { lead + front * record_len } else { 0 };
    start..if back > 0 { lead + (count - back) * record_len } else { span.data.len() }
}
