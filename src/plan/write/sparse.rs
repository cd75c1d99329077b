//! Whether a sparse body pays.

use crate::code::Counts;
use crate::format::sparse::Split;
use crate::kernel::histogram::{self, Histogram};
use crate::kernel::{Backend, Workspace};
use crate::plan::settings::Level;

/// The bits of a sparse body's own fields and of its second body's, apart from the table.
const OVERHEAD: usize = 12 * 8;

/// What a level asks of a sparse body, which takes longer in both directions.
struct Demands {
    /// One byte in this many is the common one.
    common_share: usize,
    /// It saves one part in this many.
    saving: usize,
}

/// Tuned. The format asks for one byte in eight.
const DEFAULT: Demands = Demands { common_share: 3, saving: 7 };
const BEST: Demands = Demands { common_share: 8, saving: 128 };

/// The commonest byte, if one byte in `share` of `len` is that.
fn commonest(backend: Backend, histogram: &Histogram, len: usize, share: usize) -> Option<u8> {
    let largest = backend.vectorize_modestly(
        #[inline(always)]
        || histogram.counts.iter().copied().fold(0, u32::max),
    );
    if largest as usize * share < len {
        return None;
    }
    histogram.counts.iter().position(|&count| count == largest).map(|common| common as u8)
}

/// The common byte, if `data` looks smaller as a sparse body.
pub(super) fn common_byte(work: &mut Workspace<'_>, level: Level, data: &[u8], histogram: &Histogram) -> Option<u8> {
    let demands = if level == Level::Best { BEST } else { DEFAULT };
    let common = commonest(work.backend, histogram, data.len(), demands.common_share)?;
    if histogram.counts.iter().filter(|&&count| count > 0).count() == 1 {
        // The sample has missed the few others. Any code would spend a bit on every byte.
        return Some(common);
    }
    let whole = bits(work.backend, &histogram.counts, 1, false);
    (bits_apart(work, data, histogram, common) + whole / demands.saving < whole).then_some(common)
}

fn bits_apart(work: &mut Workspace<'_>, data: &[u8], histogram: &Histogram, common: u8) -> usize {
    let backend = work.backend;
    // Masks vary less than the data does, so half of its sample will do.
    let step = if histogram.step > 1 { 2 * histogram.step } else { 1 };
    let (sample, mut work) = histogram::sample(work, data, step);
    let mask = backend.count(Split::new(&mut work, common, sample).0.mask);
    let mut rest = histogram.counts;
    rest[usize::from(common)] = 0;
    bits(backend, &mask, step, true) + bits(backend, &rest, 1, true) + OVERHEAD
}

/// What a body with `scale` times these counts takes. If it `may_nest`, it can be sparse itself.
fn bits(backend: Backend, counts: &Counts, scale: usize, may_nest: bool) -> usize {
    let estimate = backend.estimate(counts);
    scale * if may_nest { estimate.sparse_bits() } else { estimate.bits } as usize + estimate.table_bits() as usize
}
