//! Which body a block or plane gets.

use super::histogram::{self, Histogram};
use super::sparse;
use crate::code::shaped::{self, Shaping};
use crate::code::{Code, Counts, TreeLengths};
use crate::format::body::{self, Slot};
use crate::format::sparse::{MAX_NESTING, Split};
use crate::format::{bitmaps, lanes};
use crate::kernel::lanes::MAX_PACKED_LANES;
use crate::kernel::{ROW, Workspace};
use crate::plan::settings::{Level, Settings};

/// A scalar decoder waits without several lanes, but each costs about 1.25 bytes. Tuned.
const SYMBOLS_PER_LANE: usize = 256;

/// A stored body decodes several times faster, so coding has to save one byte in this many. Tuned.
const MIN_SAVING: usize = 256;
const BEST_MIN_SAVING: usize = 4096;

/// A sample has misjudged the data if the size is off its estimate by more than one part in this many. Tuned: a
/// stricter bound has many bodies written twice, and gains under 0.1%.
const MAX_ERROR: usize = 10;

/// What any workspace has room for beyond its share. Measured.
const SPARE_LEN: usize = 2000;

/// How the search for code lengths trades size for speed, at [`Level::Best`] and below it. Tuned.
const THOROUGH: Shaping = Shaping { merge_price: 4, beam: 6 };
const QUICK: Shaping = Shaping { merge_price: 14, beam: 2 };

/// Writes the body that suits `data`. Sparse bodies may lie `nesting` deep in it.
pub(super) fn write(work: &mut Workspace<'_>, settings: &Settings, data: &[u8], nesting: usize, slot: Slot<'_, '_>) {
    let mut histogram = Histogram::sampled(work, data, histogram::step_for(settings, data.len()));
    write_counted(work, settings, data, &mut histogram, nesting, slot);
}

/// The same for a plane. Many are noise, which a small sample shows.
pub(super) fn write_plane(work: &mut Workspace<'_>, settings: &Settings, plane: &[u8], mut slot: Slot<'_, '_>) {
    let backend = work.backend;
    let is_sampled = histogram::step_for(settings, plane.len()) > 1;
    if is_sampled && Histogram::small(work, plane).is_noise(backend, MIN_SAVING) {
        return body::write_stored(plane, &mut slot);
    }
    write(work, settings, plane, MAX_NESTING, slot);
}

/// The same for data that has been counted or sampled.
pub(super) fn write_counted(
    work: &mut Workspace<'_>,
    settings: &Settings,
    data: &[u8],
    histogram: &mut Histogram,
    nesting: usize,
    mut slot: Slot<'_, '_>,
) {
    let backend = work.backend;
    let min_saving = if settings.level == Level::Best { BEST_MIN_SAVING } else { MIN_SAVING };
    if histogram.is_noise(backend, min_saving) {
        // Stored data is never compared with an estimate, so it gets a second look, at other places.
        if histogram.step == 1 || Histogram::small(work, &data[ROW..]).is_noise(backend, min_saving) {
            return body::write_stored(data, &mut slot);
        }
        *histogram = Histogram::of_sample(backend, data, 1);
    }
    if histogram.is_run(data) {
        return body::write_run(data, &mut slot);
    }
    let limit = data.len() - data.len() / min_saving;
    let size = write_sparse(work, settings, data, histogram, nesting, &mut slot).or_else(|| {
        histogram.complete(backend, data);
        match settings.uses_bitmaps(data.len()) {
            true => write_bitmaps(work, settings, data, histogram, limit, &mut slot),
            false => write_lanes(work, data, &histogram.counts, limit, &mut slot),
        }
    });
    if size.is_none_or(|size| size >= limit) {
        body::write_stored(data, &mut slot);
    }
}

/// Returns the size, or `None` if a sparse body does not suit.
fn write_sparse(
    work: &mut Workspace<'_>,
    settings: &Settings,
    data: &[u8],
    histogram: &Histogram,
    nesting: usize,
    slot: &mut Slot<'_, '_>,
) -> Option<usize> {
    if nesting == 0 || !settings.allows_sparse(data.len()) {
        return None;
    }
    let common = sparse::common_byte(work, settings, data, histogram)?;
    let (parts, mut work) = Split::new(work, common, data);
    // The workspace has room to take two thirds of the data apart again, and its spare bytes for a little more.
    let nesting = if parts.rest.len() > data.len() * 2 / 3 + SPARE_LEN { 0 } else { nesting - 1 };
    parts.write(slot, |part, slot| write(&mut work, settings, part, nesting, slot))
}

/// The least that a body takes whose codewords take `bits`: its table has two bits or more for each symbol.
fn least_size(bits: usize, symbols: usize) -> usize {
    bits / 8 + symbols / 4
}

/// Returns the size, or `None` if it would surely reach `limit`.
fn write_bitmaps(
    work: &mut Workspace<'_>,
    settings: &Settings,
    data: &[u8],
    histogram: &Histogram,
    limit: usize,
    slot: &mut Slot<'_, '_>,
) -> Option<usize> {
    let backend = work.backend;
    let shaping = if settings.level == Level::Best { THOROUGH } else { QUICK };
    let mut lengths = TreeLengths::new();
    let bits = backend.vectorize_modestly(
        #[inline(always)]
        || shaped::lengths(&histogram.counts, data.len().div_ceil(bitmaps::PIECE_LEN), shaping, &mut lengths),
    );
    let estimate = least_size(bits, lengths.iter().len());
    if estimate >= limit {
        return None;
    }
    let size = bitmaps::write(work, &lengths, data, slot);
    if histogram.step > 1 && size.abs_diff(estimate) > estimate / MAX_ERROR {
        return write_bitmaps(work, settings, data, &Histogram::of_sample(backend, data, 1), limit, slot);
    }
    Some(size)
}

/// Returns the size, or `None` if it would surely reach `limit`.
fn write_lanes(
    work: &mut Workspace<'_>,
    data: &[u8],
    counts: &Counts,
    limit: usize,
    slot: &mut Slot<'_, '_>,
) -> Option<usize> {
    let code = Code::optimal(counts);
    let bits = work.backend.vectorize_modestly(
        #[inline(always)]
        || code.block_cost(counts),
    );
    let count = 1 << (data.len() / SYMBOLS_PER_LANE).clamp(1, MAX_PACKED_LANES).ilog2();
    (least_size(bits, code.symbol_count()) < limit).then(|| lanes::write(work, &code, count, data, slot))
}
