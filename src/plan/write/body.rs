//! Which body a block or plane gets.

use super::census::{self, Census};
use super::sparse;
use crate::code::shaped::{self, Shaping};
use crate::code::{Code, Counts, TreeLengths};
use crate::format::Kind;
use crate::format::body::{self, Slot};
use crate::format::sparse::{MAX_NESTING, Split};
use crate::format::{bitmaps, lanes};
use crate::kernel::lanes::MAX_PACKED_LANES;
use crate::kernel::{ROW, Workspace};
use crate::plan::settings::{Level, Settings};

/// Below this, the work for each node of a tree eats what bitmaps gain, and lanes are smaller. Measured.
const MIN_BITMAPS_LEN: usize = 1024;

/// A scalar decoder waits without several lanes, but each costs about 1.25 bytes. Tuned.
const SYMBOLS_PER_LANE: usize = 256;

/// A stored body decodes several times faster, so coding has to save one byte in this many. Tuned.
const MIN_SAVING: usize = 256;
const BEST_MIN_SAVING: usize = 4096;

/// A sample has misjudged the data if the size is off its forecast by more than one part in this many. Tuned: a
/// stricter bound has many bodies written twice, and gains under 0.1%.
const MAX_FORECAST_ERROR: usize = 10;

/// How the search for code lengths trades size for speed, at [`Level::Best`] and below it. Tuned.
const THOROUGH: Shaping = Shaping { merge_price: 4, beam: 6 };
const QUICK: Shaping = Shaping { merge_price: 14, beam: 2 };

fn uses_bitmaps(settings: &Settings, len: usize) -> bool {
    settings.version.has(Kind::Bitmaps) && len >= MIN_BITMAPS_LEN
}

/// One row in how many is counted.
pub(super) fn sampling_step(settings: &Settings, len: usize) -> usize {
    if settings.level == Level::Best || !uses_bitmaps(settings, len) { 1 } else { census::step_for(len) }
}

/// Writes the body that suits `data`. Sparse bodies may lie `nesting` deep in it.
pub(super) fn write(work: &mut Workspace<'_>, settings: &Settings, data: &[u8], nesting: usize, slot: Slot<'_, '_>) {
    let mut census = Census::sampled(work, data, sampling_step(settings, data.len()));
    write_counted(work, settings, data, &mut census, nesting, slot);
}

/// The same for a plane. Many are noise, which a glance shows.
pub(super) fn write_plane(work: &mut Workspace<'_>, settings: &Settings, plane: &[u8], mut slot: Slot<'_, '_>) {
    let backend = work.backend;
    let is_sampled = sampling_step(settings, plane.len()) > 1;
    if is_sampled && Census::glance(work, plane).is_noise(backend, MIN_SAVING) {
        return body::write_stored(plane, &mut slot);
    }
    write(work, settings, plane, MAX_NESTING, slot);
}

/// The same for data that has been counted or sampled.
pub(super) fn write_counted(
    work: &mut Workspace<'_>,
    settings: &Settings,
    data: &[u8],
    census: &mut Census,
    nesting: usize,
    mut slot: Slot<'_, '_>,
) {
    let backend = work.backend;
    let min_saving = if settings.level == Level::Best { BEST_MIN_SAVING } else { MIN_SAVING };
    if census.is_noise(backend, min_saving) {
        // Stored data is never compared with a forecast, so it gets a second look, at other places.
        if census.step == 1 || Census::glance(work, &data[ROW..]).is_noise(backend, min_saving) {
            return body::write_stored(data, &mut slot);
        }
        *census = Census::exact(backend, data);
    }
    if census.is_run(data) {
        return body::write_run(data, &mut slot);
    }
    let limit = data.len() - data.len() / min_saving;
    let size = write_sparse(work, settings, data, census, nesting, &mut slot).or_else(|| {
        census.complete(backend, data);
        match uses_bitmaps(settings, data.len()) {
            true => write_bitmaps(work, settings, data, census, limit, &mut slot),
            false => write_lanes(work, data, &census.counts, limit, &mut slot),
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
    census: &Census,
    nesting: usize,
    slot: &mut Slot<'_, '_>,
) -> Option<usize> {
    if nesting == 0 || !settings.allows_sparse(data.len()) {
        return None;
    }
    let common = sparse::common_byte(work, settings, data, census)?;
    let (parts, mut work) = Split::new(work, common, data);
    // Taking a longer rest apart again would pass the documented memory limit.
    let nesting = if 3 * parts.rest.len() > 2 * data.len() + 6000 { 0 } else { nesting - 1 };
    parts.write(slot, |part, slot| write(&mut work, settings, part, nesting, slot))
}

/// The least that a body takes whose codewords take `bits`: its table has two bits or more for each symbol.
fn forecast(bits: usize, symbols: usize) -> usize {
    bits / 8 + symbols / 4
}

/// Returns the size, or `None` if it would surely reach `limit`.
fn write_bitmaps(
    work: &mut Workspace<'_>,
    settings: &Settings,
    data: &[u8],
    census: &Census,
    limit: usize,
    slot: &mut Slot<'_, '_>,
) -> Option<usize> {
    let backend = work.backend;
    let shaping = if settings.level == Level::Best { THOROUGH } else { QUICK };
    let mut lengths = TreeLengths::new();
    let bits = backend.vectorize_modestly(
        #[inline(always)]
        || shaped::lengths(&census.counts, data.len().div_ceil(bitmaps::PIECE_LEN), shaping, &mut lengths),
    );
    let forecast = forecast(bits, lengths.iter().len());
    if forecast >= limit {
        return None;
    }
    let size = bitmaps::write(work, &lengths, data, slot);
    if census.step > 1 && size.abs_diff(forecast) > forecast / MAX_FORECAST_ERROR {
        return write_bitmaps(work, settings, data, &Census::exact(backend, data), limit, slot);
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
    (forecast(bits, code.symbol_count()) < limit).then(|| lanes::write(work, &code, count, data, slot))
}
