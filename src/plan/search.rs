//! One search: the best recipe for some data, among plain bytes, the recipe in use and the candidate layouts.

use super::cost::{self, Cost, MARGIN};
use super::detect::trim::typical_part;
use super::effort::{SampleSize, Search};
use super::recipe::{Recipe, Span};
use super::{choose, detect};
use crate::kernel::Workspace;

/// Data that takes under a bit for so many plain bytes has too little to gain from a search. Tuned.
const NEGLIGIBLE: u64 = 16;

/// The best recipe, its weighed cost, and that of keeping the recipe in use.
pub(super) struct Outcome {
    pub(super) recipe: Recipe,
    pub(super) cost: u64,
    pub(super) kept: u64,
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
    let mut best = (Recipe::BYTES, as_bytes.weighed(search, len));
    if as_bytes.bits * NEGLIGIBLE < len as u64 {
        // The writer falls back to plain bytes, and the recipe is still there when the numbers come back.
        return Outcome { recipe: *in_use, cost: best.1, kept: best.1 };
    }
    let to_beat = |cost: u64| cost - cost / MARGIN;
    let mut kept = in_use.is_bytes().then_some(best.1);
    if detects {
        detect::candidates(search, work, span, as_bytes.bits, in_use, &mut |work, recipe| {
            let typical = if search.is_short(len) { 0..len } else { typical_part(search, span, recipe) };
            let ends = Cost { bits: as_bytes.bits * (len - typical.len()) as u64 / len as u64, nanos: 0 };
            let cost = choose::steps(search, work, span.part(typical), recipe, to_beat(best.1));
            let cost = cost.map_or(u64::MAX, |cost| (cost + ends).weighed(search, len));
            kept = kept.or((recipe == in_use).then_some(cost));
            if cost < to_beat(best.1) {
                best = (*recipe, cost);
            }
            to_beat(best.1)
        });
    }
    let kept = kept.or_else(|| Some(choose::cost_of(search, work, span, in_use)?.weighed(search, len)));
    let kept = kept.unwrap_or(8 * len as u64);
    // A candidate that equals the recipe in use has fresher lags.
    let (recipe, cost) = if best.0 != *in_use && to_beat(kept) <= best.1 { (*in_use, kept) } else { best };
    Outcome { recipe, cost, kept }
}
