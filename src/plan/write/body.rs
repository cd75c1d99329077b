//! Which body a block or plane gets.

use super::sparse;
use crate::code::shaped::{self, Shaping};
use crate::code::{Code, TreeLengths};
use crate::format::body::{self, Slot};
use crate::format::sparse::{MAX_NESTING, Split};
use crate::format::{Kind, bitmaps, lanes};
use crate::kernel::histogram::Histogram;
use crate::kernel::lanes::MAX_PACKED_LANES;
use crate::kernel::{ROW, Workspace};
use crate::plan::settings::{Level, Settings};

/// A sample of this size makes the code about 0.2% worse, however long the data is. Measured.
const SAMPLE_LEN: usize = 8 << 10;

/// Below this, the work for each node of a tree eats what bitmaps gain, and lanes are smaller. Measured.
const MIN_BITMAPS_LEN: usize = 1024;

/// A scalar decoder waits without several lanes, but each costs about 1.25 bytes. Tuned.
const SYMBOLS_PER_LANE: usize = 256;

/// A stored body decodes several times faster, so coding has to save one byte in this many. Tuned.
const MIN_SAVING: usize = 256;
const BEST_MIN_SAVING: usize = 4096;

/// A sample has misjudged the data if the size is off its estimate by more than one part in this many. Tuned: a
/// stricter bound has many bodies written twice, and gains under 0.1%.
const MAX_ERROR: usize = 10;

/// So many more bytes can be taken apart in the 8 KiB that a workspace has beyond its multiple of the span's length.
const SPARE_LEN: usize = 2000;

/// How the search for code lengths trades size for speed, at [`Level::Best`] and below it. Tuned.
const THOROUGH: Shaping = Shaping { merge_price: 4, beam: 6 };
const QUICK: Shaping = Shaping { merge_price: 14, beam: 2 };

/// One row in how many of `len` bytes is worth counting.
pub(super) fn step_for(settings: &Settings, len: usize) -> usize {
    // A plane may be a few bytes short of a round size.
    let step = ((len + len / 64) / SAMPLE_LEN).max(1);
    if settings.level != Level::Best && settings.version.has(Kind::Bitmaps) { step } else { 1 }
}

/// Writes the body that suits `data`. Sparse bodies may lie `nesting` deep in it.
pub(super) fn write(work: &mut Workspace<'_>, settings: &Settings, data: &[u8], nesting: usize, slot: Slot<'_, '_>) {
    let histogram = &mut Histogram::sampled(work, data, step_for(settings, data.len()));
    Body { settings, data, histogram, slot }.write(work, nesting);
}

/// The same for a plane. Many are noise, which a small sample shows.
pub(super) fn write_plane(work: &mut Workspace<'_>, settings: &Settings, plane: &[u8], mut slot: Slot<'_, '_>) {
    let is_sampled = step_for(settings, plane.len()) > 1;
    if is_sampled && Histogram::small(work, plane).is_noise(settings.backend, MIN_SAVING) {
        return body::write_stored(plane, &mut slot);
    }
    write(work, settings, plane, MAX_NESTING, slot);
}

/// Data that has been counted or sampled, and the place for its body.
pub(super) struct Body<'a, 'slot, 'output> {
    pub(super) settings: &'a Settings,
    pub(super) data: &'a [u8],
    pub(super) histogram: &'a mut Histogram,
    pub(super) slot: Slot<'slot, 'output>,
}

impl Body<'_, '_, '_> {
    pub(super) fn write(&mut self, work: &mut Workspace<'_>, nesting: usize) {
        let (data, backend) = (self.data, work.backend);
        let min_saving = if self.settings.level == Level::Best { BEST_MIN_SAVING } else { MIN_SAVING };
        if self.histogram.is_noise(backend, min_saving) {
            // Stored data is never compared with an estimate, so it gets a second look, at other places.
            if self.histogram.step == 1 || Histogram::small(work, &data[ROW..]).is_noise(backend, min_saving) {
                return body::write_stored(data, &mut self.slot);
            }
            *self.histogram = Histogram::of_sample(backend, data, 1);
        }
        if self.histogram.is_run(data) {
            return body::write_run(data, &mut self.slot);
        }
        let limit = data.len() - data.len() / min_saving;
        let size = self.write_sparse(work, nesting).or_else(|| {
            self.histogram.complete(backend, data);
            let uses_bitmaps = self.settings.version.has(Kind::Bitmaps) && data.len() >= MIN_BITMAPS_LEN;
            if uses_bitmaps { self.write_bitmaps(work, limit) } else { self.write_lanes(work, limit) }
        });
        if size.is_none_or(|size| size >= limit) {
            body::write_stored(data, &mut self.slot);
        }
    }

    /// Returns the size, or `None` if a sparse body does not suit.
    fn write_sparse(&mut self, work: &mut Workspace<'_>, nesting: usize) -> Option<usize> {
        let Self { settings, data, .. } = *self;
        let is_allowed = nesting > 0 && settings.allows_sparse(data.len());
        let common = is_allowed.then(|| sparse::common_byte(work, settings.level, data, self.histogram))??;
        let (parts, mut work) = Split::new(work, common, data);
        // The workspace has room to take two thirds of the data apart again.
        let nesting = if parts.rest.len() > data.len() * 2 / 3 + SPARE_LEN { 0 } else { nesting - 1 };
        parts.write(&mut self.slot, |part, slot| write(&mut work, settings, part, nesting, slot))
    }

    /// Returns the size, or `None` if it would surely reach `limit`.
    fn write_bitmaps(&mut self, work: &mut Workspace<'_>, limit: usize) -> Option<usize> {
        let shaping = if self.settings.level == Level::Best { THOROUGH } else { QUICK };
        let pieces = self.data.len().div_ceil(bitmaps::PIECE_LEN);
        let mut lengths = TreeLengths::new();
        let bits = work.backend.vectorize_modestly(
            #[inline(always)]
            || shaped::lengths(&self.histogram.counts, pieces, shaping, &mut lengths),
        );
        let estimate = Some(least_size(bits, lengths.iter().len())).filter(|&size| size < limit)?;
        let size = bitmaps::write(work, &lengths, self.data, &mut self.slot);
        if self.histogram.step > 1 && size.abs_diff(estimate) > estimate / MAX_ERROR {
            *self.histogram = Histogram::of_sample(work.backend, self.data, 1);
            return self.write_bitmaps(work, limit);
        }
        Some(size)
    }

    /// Returns the size, or `None` if it would surely reach `limit`.
    fn write_lanes(&mut self, work: &mut Workspace<'_>, limit: usize) -> Option<usize> {
        let code = Code::optimal(&self.histogram.counts);
        let bits = work.backend.vectorize_modestly(
            #[inline(always)]
            || code.block_cost(&self.histogram.counts),
        );
        let count = 1 << (self.data.len() / SYMBOLS_PER_LANE).clamp(1, MAX_PACKED_LANES).ilog2();
        (least_size(bits, code.symbol_count()) < limit)
            .then(|| lanes::write(work, &code, count, self.data, &mut self.slot))
    }
}

/// The least that a body takes whose codewords take `bits`: its table has two bits or more for each symbol.
fn least_size(bits: usize, symbols: usize) -> usize {
    bits / 8 + symbols / 4
}
