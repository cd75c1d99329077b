//! Where a new table pays for itself.
//!
//! A span is counted in small units, and neighbours are merged for as long as that makes the estimate no worse.

use super::body::lane_count;
use super::estimate::{Estimate, estimate};
use super::{Level, Settings};
use crate::code::Counts;
use crate::format::{CRC_LEN, MAX_HEADER_LEN};
use crate::kernel::Backend;

/// The shortest block that [`Level::Default`] cuts, and the saving in bytes that it wants for each cut. A short
/// block decodes more slowly: its table takes as long to read, and it has fewer lanes.
const DEFAULT_UNIT: usize = 16 << 10;
const DEFAULT_MIN_SAVING: u32 = 400;

const BEST_UNIT: usize = 512;

/// Units grow with long spans, which bounds memory and time.
const MAX_UNITS: usize = 256;

/// A stretch of data that becomes one block.
#[derive(Clone)]
pub(super) struct Segment {
    pub(super) counts: Counts,
    pub(super) len: usize,
    /// The estimated size of the block.
    size: u32,
}

impl Segment {
    fn new(settings: Settings, counts: Counts, len: usize) -> Self {
        let Estimate { bits, symbols } = settings.backend.vectorize(
            #[inline(always)]
            || estimate(&counts),
        );
        let lanes = lane_count(settings.level, len, bits as usize / 8) as u32;
        let body = bits / 8 + 3 + symbols / 2 + lanes * 5 / 4;
        Self { counts, len, size: body.min(len as u32) + (MAX_HEADER_LEN + CRC_LEN) as u32 }
    }

    fn merged(&self, settings: Settings, next: &Self) -> Self {
        Self::new(settings, sum(settings.backend, &self.counts, &next.counts), self.len + next.len)
    }

    /// How many bytes `self` and `next` save by being `merged`.
    fn saving(&self, next: &Self, merged: &Self) -> i64 {
        i64::from(self.size) + i64::from(next.size) - i64::from(merged.size)
    }
}

fn sum(backend: Backend, first: &Counts, second: &Counts) -> Counts {
    backend.vectorize(
        #[inline(always)]
        || std::array::from_fn(|symbol| first[symbol] + second[symbol]),
    )
}

fn unit_len(level: Level, len: usize) -> usize {
    if level == Level::Best { BEST_UNIT.max(len.div_ceil(MAX_UNITS)) } else { DEFAULT_UNIT }
}

pub(super) fn can_cut(level: Level, len: usize) -> bool {
    len > unit_len(level, len)
}

/// Replaces `segments` with those that `data` is best cut into.
pub(super) fn cut(settings: Settings, data: &[u8], segments: &mut Vec<Segment>) {
    let units = data.chunks(unit_len(settings.level, data.len()));
    let count = |unit: &[u8]| Segment::new(settings, settings.backend.count(unit), unit.len());
    segments.clear();
    segments.reserve_exact(units.len());
    if settings.level == Level::Best {
        segments.extend(units.map(count));
        merge_best_first(settings, segments);
    } else {
        units.map(count).for_each(|unit| merge_or_push(settings, unit, segments));
    }
}

fn merge_or_push(settings: Settings, unit: Segment, segments: &mut Vec<Segment>) {
    if let Some(last) = segments.last_mut() {
        let merged = last.merged(settings, &unit);
        if last.saving(&unit, &merged) > -i64::from(DEFAULT_MIN_SAVING) {
            *last = merged;
            return;
        }
    }
    segments.push(unit);
}

/// Merges the neighbours that save most, again and again. A merged segment stays in place with a length of zero
/// until the end, since segments are too large to shuffle along.
fn merge_best_first(settings: Settings, segments: &mut Vec<Segment>) {
    let next_after =
        |segments: &[Segment], index: usize| (index + 1..segments.len()).find(|&next| segments[next].len > 0);
    let saving_at = |segments: &[Segment], index: usize| {
        next_after(segments, index).map_or(i64::MIN, |next| {
            segments[index].saving(&segments[next], &segments[index].merged(settings, &segments[next]))
        })
    };
    let mut savings: [i64; MAX_UNITS] = std::array::from_fn(|index| saving_at(segments, index));
    while let Some(index) = (0..segments.len()).max_by_key(|&index| savings[index])
        && savings[index] >= 0
        && let Some(next) = next_after(segments, index)
    {
        segments[index] = segments[index].merged(settings, &segments[next]);
        (segments[next].len, savings[next]) = (0, i64::MIN);
        savings[index] = saving_at(segments, index);
        if let Some(previous) = segments[..index].iter().rposition(|segment| segment.len > 0) {
            savings[previous] = saving_at(segments, previous);
        }
    }
    segments.retain(|segment| segment.len > 0);
}
