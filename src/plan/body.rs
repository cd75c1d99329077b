//! Which body a block or plane gets.

use super::{Level, Settings};
use crate::code::{Code, Counts};
use crate::format::body::{self, Slot};
use crate::format::lanes;
use crate::kernel::{MAX_LANES, PackedLanes};

/// A lane costs about 1.25 bytes, so with this many coded bytes in each the lanes add at most 0.5%.
const BYTES_PER_LANE: usize = 256;

/// The first few lanes are worth more than that, since a scalar decoder waits without them. Each is had for this many
/// symbols, and [`Level::Best`] takes no others.
const SCALAR_LANES: usize = 8;
const SYMBOLS_PER_SCALAR_LANE: usize = 256;
const BEST_SYMBOLS_PER_LANE: usize = 4096;

/// A stored body decodes several times faster, so Huffman coding has to save one byte in this many.
const MIN_SAVING: usize = 256;

/// Writes a stored, run or Huffman body, whichever suits.
pub(super) fn write(settings: Settings, data: &[u8], counts: &Counts, lanes: &mut PackedLanes, mut slot: Slot<'_, '_>) {
    if counts[usize::from(data[0])] as usize == data.len() {
        body::write_run(data, &mut slot);
    } else if !try_coding(settings, data, counts, lanes, &mut slot) {
        body::write_stored(data, &mut slot);
    }
}

/// Codes `data`, and says whether that saved enough.
fn try_coding(
    settings: Settings,
    data: &[u8],
    counts: &Counts,
    lanes: &mut PackedLanes,
    slot: &mut Slot<'_, '_>,
) -> bool {
    // If no count is over twice another, the best code has eight bits for every byte value.
    let is_flat = settings.backend.vectorize(
        #[inline(always)]
        || counts.iter().copied().fold(0, u32::max) <= 2 * counts.iter().copied().fold(u32::MAX, u32::min),
    );
    if is_flat {
        return false;
    }
    let is_best = settings.level == Level::Best;
    let code = if is_best { Code::optimal(counts) } else { Code::aligned(counts) };
    let coded_len = settings.backend.vectorize(
        #[inline(always)]
        || code.block_cost(counts) / 8,
    );
    let worthwhile = if is_best { data.len() } else { data.len() - data.len() / MIN_SAVING };
    // A table takes at least two bits for each symbol.
    if coded_len + code.symbol_count() / 4 >= worthwhile {
        return false;
    }
    lanes::write(settings.backend, &code, lane_count(settings.level, data.len(), coded_len), data, lanes, slot)
        < worthwhile
}

/// How many lanes a body gets whose `len` symbols take `coded_len` bytes.
pub(super) fn lane_count(level: Level, len: usize, coded_len: usize) -> usize {
    let affordable = match level {
        Level::Best => (len / BEST_SYMBOLS_PER_LANE).min(SCALAR_LANES),
        _ => (coded_len / BYTES_PER_LANE).clamp((len / SYMBOLS_PER_SCALAR_LANE).min(SCALAR_LANES), MAX_LANES),
    };
    1 << affordable.max(1).ilog2()
}
