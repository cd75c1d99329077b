//! Which body a block or plane gets.

use super::census::{self, Census};
use super::shape::{self, Effort};
use super::{Level, Settings, sparse};
use crate::code::{Code, Counts, TreeLengths};
use crate::format::Kind;
use crate::format::body::{self, Slot};
use crate::format::sparse::{MAX_NESTING, Parts, max_rest_len, writing_scratch_len};
use crate::format::{bitmaps, lanes};
use crate::kernel::lanes::MAX_PACKED_LANES;
use crate::kernel::{Backend, ROW};

/// Below this, the work for each node of a tree eats what bitmaps gain, and lanes are smaller.
const MIN_BITMAPS_LEN: usize = 1024;

/// A scalar decoder waits without several lanes, but each costs about 1.25 bytes.
const SYMBOLS_PER_LANE: usize = 256;

/// A stored body decodes several times faster, so coding has to save one byte in this many.
const MIN_SAVING: usize = 256;
const BEST_MIN_SAVING: usize = 4096;

/// A sample has misjudged the data if the size is off its forecast by more than one part in this many.
const MAX_SURPRISE: usize = 32;

/// The least that [`write`] needs for `len` bytes, or for fewer.
pub(super) fn scratch_len(settings: Settings, len: usize) -> usize {
    if uses_bitmaps(settings, len) { bitmaps::scratch_len(len) } else { lanes::scratch_len(len) }
}

fn uses_bitmaps(settings: Settings, len: usize) -> bool {
    settings.version.has(Kind::Bitmaps) && len >= MIN_BITMAPS_LEN
}

/// One row in how many is counted.
pub(super) fn sampling_step(settings: Settings, len: usize) -> usize {
    if settings.level == Level::Best || !uses_bitmaps(settings, len) { 1 } else { census::step_for(len) }
}

/// Writes the body that suits `data`. Sparse bodies may lie `nesting` deep in it, if `scratch` has room for them.
pub(super) fn write(settings: Settings, data: &[u8], nesting: usize, scratch: &mut [u8], slot: Slot<'_, '_>) {
    let mut census = Census::sampled(settings.backend, data, sampling_step(settings, data.len()), scratch);
    write_counted(settings, data, &mut census, nesting, scratch, slot);
}

/// The same for a plane. Many are noise, which a glance shows.
pub(super) fn write_plane(settings: Settings, plane: &[u8], scratch: &mut [u8], mut slot: Slot<'_, '_>) {
    let backend = settings.backend;
    let is_sampled = sampling_step(settings, plane.len()) > 1;
    if is_sampled && Census::glance(backend, plane, scratch).is_noise(backend, MIN_SAVING) {
        return body::write_stored(plane, &mut slot);
    }
    write(settings, plane, MAX_NESTING, scratch, slot);
}

/// The same for data that has been counted or sampled.
pub(super) fn write_counted(
    settings: Settings,
    data: &[u8],
    census: &mut Census,
    nesting: usize,
    scratch: &mut [u8],
    mut slot: Slot<'_, '_>,
) {
    let backend = settings.backend;
    let min_saving = if settings.level == Level::Best { BEST_MIN_SAVING } else { MIN_SAVING };
    if census.is_noise(backend, min_saving) {
        // Stored data is never compared with a forecast, so it gets a second look, at other places.
        if census.step == 1 || Census::glance(backend, &data[ROW..], scratch).is_noise(backend, min_saving) {
            return body::write_stored(data, &mut slot);
        }
        *census = Census::exact(backend, data);
    }
    if census.is_run(data) {
        return body::write_run(data, &mut slot);
    }
    let limit = data.len() - data.len() / min_saving;
    let size = write_sparse(settings, data, census, nesting, scratch, &mut slot).or_else(|| {
        census.complete(backend, data);
        match uses_bitmaps(settings, data.len()) {
            true => write_bitmaps(settings, data, census, limit, scratch, &mut slot),
            false => write_lanes(backend, data, &census.counts, limit, scratch, &mut slot),
        }
    });
    if size.is_none_or(|size| size >= limit) {
        body::write_stored(data, &mut slot);
    }
}

/// Returns the size, or `None` if a sparse body does not suit.
fn write_sparse(
    settings: Settings,
    data: &[u8],
    census: &Census,
    nesting: usize,
    scratch: &mut [u8],
    slot: &mut Slot<'_, '_>,
) -> Option<usize> {
    let has_room = scratch.len() >= writing_scratch_len(data.len()) + scratch_len(settings, max_rest_len(data.len()));
    if nesting == 0 || !sparse::is_open_to(settings, data.len()) || !has_room {
        return None;
    }
    let common = sparse::common_byte(settings, data, census, scratch)?;
    let (parts, scratch) = Parts::new(settings.backend, common, data, scratch);
    parts.write(slot, |part, slot| write(settings, part, nesting - 1, scratch, slot))
}

/// The least that a body takes whose codewords take `bits`: its table has two bits or more for each symbol.
fn forecast(bits: usize, symbols: usize) -> usize {
    bits / 8 + symbols / 4
}

/// Returns the size, or `None` if it would surely reach `limit`.
fn write_bitmaps(
    settings: Settings,
    data: &[u8],
    census: &Census,
    limit: usize,
    scratch: &mut [u8],
    slot: &mut Slot<'_, '_>,
) -> Option<usize> {
    let backend = settings.backend;
    let effort = match settings.level {
        Level::Best => Effort { merge_price: 4, beam: 6 },
        _ => Effort { merge_price: 14, beam: 2 },
    };
    let mut lengths = TreeLengths::new();
    let bits = backend.vectorize(
        #[inline(always)]
        || shape::lengths(&census.counts, effort, &mut lengths),
    );
    let forecast = forecast(bits, lengths.iter().len());
    if forecast >= limit {
        return None;
    }
    let size = bitmaps::write(backend, &lengths, data, scratch, slot);
    if census.step > 1 && size.abs_diff(forecast) > forecast / MAX_SURPRISE {
        return write_bitmaps(settings, data, &Census::exact(backend, data), limit, scratch, slot);
    }
    Some(size)
}

/// Returns the size, or `None` if it would surely reach `limit`.
fn write_lanes(
    backend: Backend,
    data: &[u8],
    counts: &Counts,
    limit: usize,
    scratch: &mut [u8],
    slot: &mut Slot<'_, '_>,
) -> Option<usize> {
    let code = Code::optimal(counts);
    let bits = backend.vectorize(
        #[inline(always)]
        || code.block_cost(counts),
    );
    let count = 1 << (data.len() / SYMBOLS_PER_LANE).clamp(1, MAX_PACKED_LANES).ilog2();
    (forecast(bits, code.symbol_count()) < limit).then(|| lanes::write(backend, &code, count, data, scratch, slot))
}
