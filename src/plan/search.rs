//! One search: the best recipe for some data, among plain bytes, the recipe in use and the candidate layouts.

use super::cost::{Cost, MARGIN};
use super::detect::{self, borders};
use super::effort::{Depth, Search};
use super::recipe::{Recipe, Span};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::Workspace;
use std::ops::Range;

/// Data that takes under a bit for so many plain bytes has too little to gain from a search. Tuned.
const NEGLIGIBLE: u64 = 16;

/// Numbers have to save one part in so many of plain bytes, whose runs and cuts a sample does not show. Tuned.
const MIN_SAVING: u64 = 20;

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
    #[inline(never)]
    pub(super) fn find(&self, work: &mut Workspace<'_>, span: Span<'_>, in_use: &Recipe, depth: Depth) -> Outcome {
        let len = span.data.len();
        let as_bytes = self.cost_of_bytes(span.data);
        let mut best = Outcome { recipe: Recipe::BYTES, cost: as_bytes, kept: as_bytes };
        if is_negligible(as_bytes, len) {
            // The writer falls back to plain bytes, and the recipe is still there when the numbers come back.
            return Outcome { recipe: *in_use, ..best };
        }
        let mut to_beat = self.weigh(as_bytes, len);
        if !in_use.is_bytes() {
            let stored = Cost { bits: 8 * len as u64, nanos: 0 };
            best.kept = self.cost_of_recipe(work, span, in_use).unwrap_or(stored);
        }
        if self.weigh(best.kept, len) < to_beat {
            to_beat = self.weigh(best.kept, len);
            best.recipe = *in_use;
            best.cost = best.kept;
        } else {
            to_beat -= to_beat / MIN_SAVING / self.effort.zoom as u64;
        }
        let enter: &mut detect::Visit<'_> = &mut |search, work, candidate| {
            let typical = if search.is_short(len) { 0..len } else { search.typical_part(span, candidate) };
            let ends = Cost { bits: as_bytes.bits * (len - typical.len()) as u64 / len as u64, nanos: 0 };
            // Records with too many fields come as plain bytes, whose cost is known.
            if !candidate.is_bytes()
                && let Some(cost) = search.choose(work, span.part(typical), candidate, to_beat).map(|cost| cost + ends)
                && search.weigh(cost, len) < to_beat - to_beat / MARGIN
            {
                to_beat = search.weigh(cost, len);
                best.recipe = *candidate;
                best.cost = cost;
            }
            to_beat
        };
        match &self.settings.layout {
            _ if depth == Depth::Cost => {}
            Some(layout) => detect::named(self, work, span, layout, enter),
            None => detect::candidates(self, work, span, as_bytes.bits, depth, enter),
        }
        best
    }

    /// The part of `span` that holds typical records of `recipe`. Single bytes have no divisor or constant plane for
    /// others to spoil, and a caller who names the layout has said where the records begin.
    pub(super) fn typical_part(&self, span: Span<'_>, recipe: &Recipe) -> Range<usize> {
        if self.settings.layout.is_some() || recipe.record_len() < 2 {
            return 0..span.data.len();
        }
        let record_len = recipe.record_len();
        let frame_len = Some(record_len * recipe.lags[0].max(1) as usize).filter(|&len| len <= MAX_RECORD_LEN);
        let lead = span.offset_of(recipe.origin, record_len).min(span.data.len());
        let range = borders::trim(&span.data[lead..], frame_len.unwrap_or(record_len));
        (if range.start > 0 { lead + range.start } else { 0 })..lead + range.end
    }
}
