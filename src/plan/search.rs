//! One search: the best recipe for some data, among plain bytes, the recipe in use and the candidate layouts.

use super::cost::{Cost, MARGIN};
use super::detect;
use super::effort::{Depth, Look, Search};
use super::recipe::{Recipe, Span};
use crate::kernel::Workspace;

/// Data that takes under a bit for so many plain bytes has too little to gain from a search. Tuned.
const NEGLIGIBLE: u64 = 16;

/// Numbers have to save one part in so many of plain bytes, whose runs and cuts a sample does not show. Tuned.
const MIN_SAVING: u64 = 128;

pub(super) struct Outcome {
    pub(super) recipe: Recipe,
    pub(super) cost: Cost,
    /// What the recipe in use would cost.
    pub(super) kept: Cost,
}

pub(super) fn is_negligible(as_bytes: Cost, len: usize) -> bool {
    as_bytes.bits * NEGLIGIBLE < len as u64
}

impl Search<'_> {
    /// Looks for long lags only if it `finds_rows`.
    #[inline(never)]
    pub(super) fn find(&self, work: &mut Workspace<'_>, span: Span<'_>, in_use: &Recipe, depth: Depth) -> Outcome {
        let len = span.data.len();
        let as_bytes = self.cost_of_bytes(span.data, Look::Full);
        let mut best = Outcome { recipe: Recipe::BYTES, cost: as_bytes, kept: as_bytes };
        if is_negligible(as_bytes, len) {
            // The writer falls back to plain bytes, and the recipe is still there when the numbers come back.
            return Outcome { recipe: *in_use, ..best };
        }
        let mut to_beat = self.weigh(as_bytes, len);
        to_beat -= to_beat / MIN_SAVING / self.effort.zoom as u64;
        let mut is_kept_known = in_use.is_bytes();
        detect::candidates(self, work, span, as_bytes.bits, in_use, depth, &mut |work, recipe| {
            let Some(cost) = self.choose(work, span, recipe, to_beat) else { return to_beat };
            if recipe == in_use {
                best.kept = cost;
                is_kept_known = true;
            }
            if self.weigh(cost, len) < to_beat {
                to_beat = self.weigh(cost, len);
                to_beat -= to_beat / MARGIN;
                best.recipe = *recipe;
                best.cost = cost;
            }
            to_beat
        });
        if !is_kept_known {
            best.kept = self.cost_of_recipe(work, span, in_use).unwrap_or(Cost { bits: 8 * len as u64, nanos: 0 });
        }
        let weighed = self.weigh(best.cost, len);
        if best.recipe != *in_use && self.weigh(best.kept, len) <= weighed + weighed / MARGIN {
            return Outcome { recipe: *in_use, cost: best.kept, ..best };
        }
        best
    }
}
