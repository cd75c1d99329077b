//! Whether a sparse body pays.

use super::census::{self, Census};
use super::estimate::estimate;
use super::{Level, Settings};
use crate::code::Counts;
use crate::format::Kind;
use crate::format::sparse::Parts;
use crate::kernel::{Backend, Workspace};

/// In less, the second table eats the gain.
const MIN_LEN: usize = 256;

/// What the second body adds to the size, in bits, apart from its table.
const OVERHEAD: usize = 12 * 8;

/// What a level asks of a sparse body, which takes longer in both directions.
struct Demands {
    /// One byte in this many is the common one.
    common_share: usize,
    /// It saves one part in this many.
    saving: usize,
}

pub(super) fn is_open_to(settings: Settings, len: usize) -> bool {
    settings.version.has(Kind::Sparse) && settings.level != Level::Fast && len >= MIN_LEN
}

/// The common byte, if `data` looks smaller as a sparse body.
pub(super) fn common_byte(work: &mut Workspace<'_>, settings: Settings, data: &[u8], census: &Census) -> Option<u8> {
    let backend = work.backend;
    let demands = match settings.level {
        Level::Best => Demands { common_share: 8, saving: 128 },
        _ => Demands { common_share: 3, saving: 7 },
    };
    let largest = backend.vectorize(
        #[inline(always)]
        || census.counts.iter().copied().fold(0, u32::max),
    );
    if largest as usize * demands.common_share < data.len() {
        return None;
    }
    let common = census.counts.iter().position(|&count| count == largest)? as u8;

    // Masks vary less than the data does, so half of its sample will do.
    let step = if census.step > 1 { 2 * census.step } else { 1 };
    let (sample, mut work) = census::sample(work, data, step);
    let mask = backend.count(Parts::new(&mut work, common, sample).0.mask);
    let mut rest = census.counts;
    rest[usize::from(common)] = 0;
    let whole = bits(backend, &census.counts, 1, false);
    let apart = bits(backend, &mask, step, true) + bits(backend, &rest, 1, true) + OVERHEAD;
    (apart + whole / demands.saving < whole).then_some(common)
}

/// What a body with `scale` times these counts takes. If it `may_nest`, it can be sparse itself.
fn bits(backend: Backend, counts: &Counts, scale: usize, may_nest: bool) -> usize {
    let estimate = backend.vectorize(
        #[inline(always)]
        || estimate(counts),
    );
    scale * if may_nest { estimate.sparse_bits() } else { estimate.bits } as usize + 4 * estimate.symbols as usize
}
