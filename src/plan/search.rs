//! One search: the best recipe for some data, among plain bytes, the recipe in use and the candidate layouts.

use super::choose::Costs;
use super::cost::{Cost, MARGIN};
use super::detect::{self, borders};
use super::effort::{Depth, Search};
use super::layout::Layout;
use super::recipe::{Form, Recipe, Span};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::Workspace;
use crate::kernel::numbers::planes::Filter;
use std::ops::Range;

/// Data that takes under a bit for so many plain bytes has too little to gain from a search. Tuned.
const NEGLIGIBLE: u64 = 16;

/// New numbers have to save one part in so many of plain bytes. Any have to save twice that of bytes that take under so
/// many bits each, whose runs and cuts a sample does not show. Tuned.
const MIN_SAVING: u64 = 20;
const SPARSE_BITS: u64 = 3;

pub(super) struct Outcome {
    pub(super) recipe: Recipe,
    pub(super) cost: Cost,
    /// What the recipe in use would cost.
    pub(super) kept: Cost,
}

pub(super) fn is_negligible(as_bytes: Cost, len: usize) -> bool {
    as_bytes.bits * NEGLIGIBLE < len as u64
}

/// The part of `span` that holds typical records. A caller who names the layout has said where they begin.
pub(super) fn trimmed(layout: Option<&Layout>, span: Span<'_>, recipe: &Recipe) -> Range<usize> {
    if layout.is_some() || recipe.fields().is_empty() {
        return 0..span.data.len();
    }
    let frame_len = recipe.record_len() * recipe.lags[0].max(1) as usize;
    let frame_len = if frame_len <= MAX_RECORD_LEN { frame_len } else { recipe.record_len() };
    let lead = span.offset_of(recipe.origin, recipe.record_len()).min(span.data.len());
    let range = borders::trim(&span.data[lead..], frame_len);
    (if range.start > 0 { lead + range.start } else { 0 })..lead + range.end
}

impl Search<'_> {
    #[inline(never)]
    pub(super) fn find(&mut self, work: &mut Workspace<'_>, span: Span<'_>, in_use: &Recipe, depth: Depth) -> Outcome {
        let (len, layout) = (span.data.len(), self.layout);
        let depth = if self.is_short(len) { depth.min(Depth::Layout) } else { depth };
        let as_bytes = self.cost_of_bytes(span.data);
        let mut best = Outcome { recipe: Recipe::BYTES, cost: as_bytes, kept: as_bytes };
        if is_negligible(as_bytes, len) {
            // The writer falls back to plain bytes, and the recipe is still there when the numbers come back.
            return Outcome { recipe: *in_use, ..best };
        }
        let mut has_tried_in_use = false;
        let mut enter = |search: &mut Search<'_>, work: &mut Workspace<'_>, candidate: &mut Recipe, is_open: bool| {
            let mut unbeaten = search.weigh(best.cost, len);
            let is_in_use = candidate.has_fields_of(in_use);
            if best.recipe.fields().is_empty() {
                let parts = if as_bytes.bits < SPARSE_BITS * len as u64 { 2 } else { u64::from(!is_in_use) };
                unbeaten -= parts * unbeaten / MIN_SAVING / search.effort.zoom as u64;
            }
            if candidate.fields().is_empty() || is_in_use && std::mem::replace(&mut has_tried_in_use, true) {
                return unbeaten;
            }
            if is_in_use {
                candidate.fields_mut().copy_from_slice(in_use.fields());
            } else if search.is_poor_variant(span, candidate, &best) {
                return unbeaten;
            }
            let numbers = if search.is_short(len) { 0..len } else { trimmed(layout, span, candidate) };
            let rest = Cost { bits: as_bytes.bits * (len - numbers.len()) as u64 / len as u64, nanos: 0 };
            let Some(Costs { before, after }) = search.choose(work, span.part(numbers), candidate, is_open, unbeaten)
            else {
                return unbeaten;
            };
            if is_in_use {
                best.kept = before + rest;
            }
            let weighed = search.weigh(after + rest, len);
            // A layout that has proved itself on other data wins a tie.
            if weighed * MARGIN < unbeaten * if is_in_use { MARGIN + 1 } else { MARGIN - 1 } {
                best.recipe = *candidate;
                best.cost = after + rest;
            }
            weighed.min(unbeaten)
        };
        let visit: &mut detect::Visit<'_> = &mut |search, work, candidate| enter(search, work, candidate, true);
        match layout {
            _ if depth == Depth::Cost => {}
            Some(layout) => detect::named(self, work, span, layout, visit),
            None => detect::candidates(self, work, span, in_use, as_bytes.bits, depth, visit),
        }
        // A layout that the detector has passed over is only priced as it stands.
        enter(self, work, &mut { *in_use }, false);
        best
    }

    /// Whether `candidate` is the `best` array with another start or byte order, and no better with its filter. That is quicker to
    /// find out than its own best steps.
    fn is_poor_variant(&mut self, span: Span<'_>, candidate: &Recipe, best: &Outcome) -> bool {
        let (&[own], &[other]) = (candidate.fields(), best.recipe.fields()) else { return false };
        let is_variant =
            own.number.width() == other.number.width() && (own.number != other.number || other.form == Form::Planes);
        // Without differences, both byte orders have the same planes.
        let needs_lag = own.number != other.number && other.filter.lags() == [0; 2];
        let mut filters =
            [other.filter].into_iter().chain(needs_lag.then_some(Filter::Differences([candidate.lags[0].max(1), 0])));
        let Some(column) = candidate.columns(span).next().filter(|_| is_variant) else { return false };
        filters.all(|filter| {
            self.cost_with(column, filter).is_some_and(|(cost, _)| cost.bits > best.cost.bits - best.cost.bits / MARGIN)
        })
    }
}
