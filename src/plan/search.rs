//! One search: the best recipe for some data, among plain bytes, the recipe in use and the candidate layouts.

use super::cost::{self, Cost, MARGIN};
use super::effort::{SampleSize, Search};
use super::recipe::{Recipe, Span};
use super::{choose, detect};
use crate::kernel::Workspace;

/// Data that takes under a bit for so many plain bytes has too little to gain from a search. Tuned.
const NEGLIGIBLE: u64 = 16;

pub(super) struct Outcome {
    pub(super) recipe: Recipe,
    pub(super) cost: Cost,
    /// What the recipe in use would cost.
    pub(super) kept: Cost,
}

/// Unless it `detects`, it asks only whether plain bytes beat the recipe `in_use`.
#[inline(never)]
pub(super) fn find(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    in_use: &Recipe,
    detects: bool,
) -> Outcome {
    let len = span.data.len();
    let as_bytes = cost::of_bytes(search, span.data, SampleSize::Large);
    if as_bytes.bits * NEGLIGIBLE < len as u64 {
        // The writer falls back to plain bytes, and the recipe is still there when the numbers come back.
        return Outcome { recipe: *in_use, cost: as_bytes, kept: as_bytes };
    }
    let to_beat = |cost: Cost| cost.weighed(search, len) * (MARGIN - 1) / MARGIN;
    let mut best = Outcome { recipe: Recipe::BYTES, cost: as_bytes, kept: as_bytes };
    let mut kept = in_use.is_bytes().then_some(as_bytes);
    if detects {
        detect::candidates(search, work, span, as_bytes.bits, in_use, &mut |work, recipe| {
            if let Some(cost) = choose::steps(search, work, span, recipe, to_beat(best.cost)) {
                kept = kept.or((recipe == in_use).then_some(cost));
                if cost.weighed(search, len) < to_beat(best.cost) {
                    best.recipe = *recipe;
                    best.cost = cost;
                }
            }
            to_beat(best.cost)
        });
    }
    let stored = Cost { bits: 8 * len as u64, nanos: 0 };
    let kept = kept.or_else(|| choose::cost_of(search, work, span, in_use)).unwrap_or(stored);
    // A candidate that is the recipe in use has fresher lags.
    if best.recipe != *in_use && to_beat(kept) <= best.cost.weighed(search, len) {
        return Outcome { recipe: *in_use, cost: kept, kept };
    }
    Outcome { kept, ..best }
}
