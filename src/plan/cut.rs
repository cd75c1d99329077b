//! Where a new table pays for itself.
//!
//! A span is counted in small units, and neighbours are merged unless the estimate says that a cut saves enough.

use super::census::{self, Census, USUAL_STEP};
use super::estimate::{Estimate, estimate};
use super::{Level, Settings, body};
use crate::format::{CRC_LEN, MAX_HEADER_LEN};
use crate::kernel::{Backend, ROW, Workspace};

/// The shortest block that [`Level::Default`] cuts, and the saving in bytes that it wants for each cut. A short
/// block decodes more slowly: its table and its tree take as long as a long one's.
const DEFAULT_UNIT: usize = 16 << 10;
const DEFAULT_MIN_SAVING: i64 = 1000;

/// The same for [`Level::Best`].
const BEST_UNIT: usize = 512;
const BEST_MIN_SAVING: i64 = 300;

/// About what the padding of its nodes or the sizes of its lanes add to a body.
const BODY_OVERHEAD: u32 = 10;

/// Units grow with long spans, which bounds memory and time.
const MAX_UNITS: usize = 256;

/// A stretch of data that becomes one block.
#[derive(Clone)]
pub(super) struct Segment {
    pub(super) census: Census,
    pub(super) len: usize,
    /// The estimated size of the block.
    size: u32,
}

impl Segment {
    fn new(backend: Backend, census: Census, len: usize) -> Self {
        let Estimate { bits, symbols, .. } = backend.vectorize(
            #[inline(always)]
            || estimate(&census.counts),
        );
        // A sample understates entropy by about 0.72 bits for each symbol in it (Miller and Madow).
        let unseen = symbols * (census.step as u32 - 1) * 3 / 4;
        let body = (bits + unseen) / 8 + symbols / 2 + BODY_OVERHEAD;
        Self { census, len, size: body.min(len as u32) + (MAX_HEADER_LEN + CRC_LEN) as u32 }
    }

    fn merged(&self, backend: Backend, next: &Self) -> Self {
        let counts = backend.vectorize(
            #[inline(always)]
            || std::array::from_fn(|symbol| self.census.counts[symbol] + next.census.counts[symbol]),
        );
        Self::new(backend, Census { counts, step: self.census.step }, self.len + next.len)
    }

    /// How many bytes `self` and `next` save by being `merged`.
    fn saving(&self, next: &Self, merged: &Self) -> i64 {
        i64::from(self.size) + i64::from(next.size) - i64::from(merged.size)
    }
}

fn unit_len(level: Level, len: usize) -> usize {
    if level == Level::Best { BEST_UNIT.max(len.div_ceil(MAX_UNITS)) } else { DEFAULT_UNIT }
}

pub(super) fn can_cut(level: Level, len: usize) -> bool {
    len > unit_len(level, len)
}

/// Replaces `segments` with those that `data` is best cut into.
///
/// The units share out the sample of all the data, so data that is not cut gets the very code that [`Level::Fast`] gives
/// it.
pub(super) fn cut(work: &mut Workspace<'_>, settings: Settings, data: &[u8], segments: &mut Vec<Segment>) {
    let backend = work.backend;
    // A thinner sample of a unit would be too noisy to cut by.
    let step = body::sampling_step(settings, data.len()).min(USUAL_STEP);
    let (sample, _) = census::sample(work, data, step);
    let units = sample.chunks((unit_len(settings.level, data.len()) / step).next_multiple_of(ROW));
    let last = units.len() - 1;
    let unsampled_tail = data.len() - step * sample.len();
    let units = units.enumerate().map(|(index, unit)| {
        let len = step * unit.len() + if index == last { unsampled_tail } else { 0 };
        Segment::new(backend, Census::of_sample(backend, unit, step), len)
    });
    segments.clear();
    if segments.capacity() < units.len() {
        // The old table goes before the new one comes, which the documented memory limit rests on.
        *segments = Vec::new();
    }
    segments.reserve_exact(units.len());
    if settings.level == Level::Best {
        segments.extend(units);
        merge_best_first(backend, segments);
    } else {
        units.for_each(|unit| merge_or_push(backend, unit, segments));
    }
}

fn merge_or_push(backend: Backend, unit: Segment, segments: &mut Vec<Segment>) {
    if let Some(last) = segments.last_mut() {
        let merged = last.merged(backend, &unit);
        if last.saving(&unit, &merged) > -DEFAULT_MIN_SAVING {
            *last = merged;
            return;
        }
    }
    segments.push(unit);
}

/// Merges the neighbours that save most, again and again. A merged segment stays in place with a length of zero
/// until the end, since segments are too large to shuffle along.
fn merge_best_first(backend: Backend, segments: &mut Vec<Segment>) {
    let next_after =
        |segments: &[Segment], index: usize| (index + 1..segments.len()).find(|&next| segments[next].len > 0);
    let saving_at = |segments: &[Segment], index: usize| {
        next_after(segments, index).map_or(i64::MIN, |next| {
            segments[index].saving(&segments[next], &segments[index].merged(backend, &segments[next]))
        })
    };
    let mut savings: [i64; MAX_UNITS] = std::array::from_fn(|index| saving_at(segments, index));
    while let Some(index) = (0..segments.len()).max_by_key(|&index| savings[index])
        && savings[index] >= -BEST_MIN_SAVING
        && let Some(next) = next_after(segments, index)
    {
        segments[index] = segments[index].merged(backend, &segments[next]);
        (segments[next].len, savings[next]) = (0, i64::MIN);
        savings[index] = saving_at(segments, index);
        if let Some(previous) = segments[..index].iter().rposition(|segment| segment.len > 0) {
            savings[previous] = saving_at(segments, previous);
        }
    }
    segments.retain(|segment| segment.len > 0);
}
