//! One search: the best recipe for some data, among plain bytes, the recipe in use and the candidate layouts.

use super::cost::{self, Cost, MARGIN};
use super::detect::trim::typical_part;
use super::effort::{SampleSize, Search};
use super::recipe::Recipe;
use super::{choose, detect};

/// Data that takes under a bit for so many plain bytes has too little to gain from a search. Tuned.
const NEGLIGIBLE: u64 = 8;

/// The best recipe, its weighed cost, and that of keeping the recipe in use.
pub(super) struct Outcome {
    pub(super) recipe: Recipe,
    pub(super) cost: u64,
    pub(super) kept: u64,
}

/// Unless it `detects`, it asks only whether plain bytes beat the recipe `in_use`.
#[inline(never)]
pub(super) fn find(search: &mut Search<'_>, in_use: &Recipe, detects: bool) -> Outcome {
    let len = search.span.data.len();
    let as_bytes = cost::of_bytes(search, search.span.data, SampleSize::Large);
    let mut best = Recipe::BYTES;
    let mut least = as_bytes.weighed(search.effort, len);
    if as_bytes.bits * NEGLIGIBLE < len as u64 {
        // The writer falls back to plain bytes, and the recipe is still there when the numbers come back.
        return Outcome { recipe: *in_use, cost: least, kept: least };
    }
    let to_beat = |cost: u64| cost - cost / MARGIN;
    let mut kept = in_use.is_bytes().then_some(least);
    if detects {
        detect::candidates(search, as_bytes.bits, in_use.reach(), &mut |search, recipe| {
            let typical = if search.is_short() { 0..len } else { typical_part(search, recipe) };
            let ends = Cost { bits: as_bytes.bits * (len - typical.len()) as u64 / len as u64, nanos: 0 };
            let cost = choose::steps(&mut search.part(typical), recipe, to_beat(least));
            let cost = cost.map(|cost| (cost + ends).weighed(search.effort, len));
            kept = kept.or(cost.filter(|_| recipe == in_use));
            if let Some(cost) = cost.filter(|&cost| cost < to_beat(least)) {
                best = *recipe;
                least = cost;
            }
            to_beat(least)
        });
    }
    let kept = kept.or_else(|| Some(choose::cost_of(search, in_use)?.weighed(search.effort, len)));
    let kept = kept.unwrap_or(8 * len as u64);
    // A candidate that equals the recipe in use has fresher lags.
    let keeps = best != *in_use && to_beat(kept) <= least;
    if keeps { Outcome { recipe: *in_use, cost: kept, kept } } else { Outcome { recipe: best, cost: least, kept } }
}
