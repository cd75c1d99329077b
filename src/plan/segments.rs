//! Dividing a span into segments, each with its own recipe.
//!
//! The borders in a span part it into *pieces*. The main one is searched first. The others follow from left to right,
//! as far as they look different enough to be worth the time. Each either joins the segment before it, or begins a new
//! one.

use super::cost::Cost;
use super::detect::borders::{Borders, FULL_DIVERGENCE, MIN_DIVERGENCE, WHOLLY_NEW};
use super::effort::{Depth, Search};
use super::recipe::{Plan, Recipe, Span};
use super::search::{Outcome, is_negligible};
use crate::kernel::Workspace;
use std::ops::Range;

/// A new segment has to save so many bits, and one part in so many of its span, for its block's tables and time. Tuned.
const CUT_BITS: u64 = 512;
const CUT_SHARE: u64 = 128;

/// The main piece ends only at borders with this divergence. Tuned.
const MAIN_DIVERGENCE: u64 = WHOLLY_NEW / 4;

/// Under one part in so many is too little to count: of the main piece, if another piece has the rest, or of a span, if
/// it gets its own recipe. Tuned.
const MINOR_SHARE: usize = 8;

/// Searching a piece takes so many nanoseconds, and one more for so many bytes. Measured.
const PIECE_NANOS: u64 = 4000;
const SEARCHED_PER_NANO: u64 = 8;

/// A piece that looks wholly new is worth so many nanoseconds for each byte. Tuned.
const STAKE: u64 = 4;

/// No piece is searched once a span's search has taken so many nanoseconds. This bounds the time for any input. Tuned.
const MAX_NANOS: u64 = 1_000_000;

/// A part of a span, and the bits that it is expected to take.
pub(super) struct Forecast {
    pub(super) range: Range<usize>,
    pub(super) bits: u64,
}

/// Completes `plan` for `span`, and replaces the `recipe` in use with that of the last segment. Returns that segment's
/// forecast, and whether the search has saved enough to be worth its time.
pub(super) fn divide(
    work: &mut Workspace<'_>,
    search: &Search<'_>,
    span: Span<'_>,
    recipe: &mut Recipe,
    plan: &mut Plan,
) -> (Forecast, bool) {
    let all = plan.len()..span.data.len();
    let (borders, work) = &mut Borders::new(search, work, span, all.clone());
    let main_range = main_piece(search, span, borders, recipe).unwrap_or(all.clone());
    let main = search.find(work, span.part(main_range.clone()), recipe, Depth::Rows);
    let with_search = main.cost + Cost { bits: 0, nanos: search.spent.get() };
    let mut was_worthwhile = search.weigh(with_search, main_range.len()) < search.weigh(main.kept, main_range.len());
    *recipe = main.recipe;
    let like_main = |len: usize| main.cost.bits * len as u64 / main_range.len() as u64;
    // A long lag loses a row at each cut.
    let cut_bits = CUT_BITS + like_main(all.len()) / CUT_SHARE / search.effort.zoom as u64 + 2 * recipe.reach() as u64;

    let mut open = Forecast { range: all.start..all.start, bits: 0 };
    // The last piece that the recipe is known to suit.
    let mut known = main_range.clone();
    // What changes within a row is no border, even if the steps make no use of the row.
    let row_len = main.recipe.record_len() * main.recipe.lags[1] as usize;
    for piece in borders.pieces(row_len.max(main.recipe.reach()), MIN_DIVERGENCE) {
        let len = piece.len();
        let from = |other: Range<usize>| borders.divergence(&other, &piece);
        // A recipe for all of the span may suit none of its pieces, so those are compared with what lies beside them.
        let divergence =
            if known == all { from(all.start..piece.start).max(from(piece.end..all.end)) } else { from(known.clone()) };
        let mut bits = like_main(len);
        let mut next = None;
        let shared_len = piece.end.min(main_range.end).saturating_sub(piece.start.max(main_range.start));
        if main_range.len() - shared_len < main_range.len().div_ceil(MINOR_SHARE) {
            next = (open.range.start > all.start || *recipe != main.recipe).then_some(main.recipe);
            known = piece.clone();
        } else if let Some(depth) = depth_for(search, recipe, divergence, len, all.len()).filter(|_| !plan.is_full()) {
            let Outcome { recipe: found, cost, kept } = search.find(work, span.part(piece.clone()), recipe, depth);
            // Unlike data that shares tables loses up to a bit a byte.
            let mixing = kept.bits.min(len.min(all.len() - len) as u64) * divergence / FULL_DIVERGENCE;
            let is_cut = search.weigh(cost, len) + cut_bits < search.weigh(kept, len) + mixing;
            bits = if is_cut { cost.bits } else { kept.bits };
            next = is_cut.then_some(found);
            was_worthwhile |= is_cut && len > all.len() / MINOR_SHARE;
            known = piece.clone();
        }
        if let Some(next) = next {
            close(search, span, &open, recipe, plan);
            *recipe = next;
            open = Forecast { range: piece.clone(), bits: 0 };
        }
        open = Forecast { range: open.range.start..piece.end, bits: open.bits + bits };
    }
    close(search, span, &open, recipe, plan);
    (open, was_worthwhile)
}

/// A mixture would mislead the search, so it begins with the piece that has most to gain, unless all are short.
fn main_piece(search: &Search<'_>, span: Span<'_>, borders: &Borders<'_>, in_use: &Recipe) -> Option<Range<usize>> {
    let len = borders.range.len();
    let long = borders.pieces(in_use.reach(), MAIN_DIVERGENCE).filter(|piece| (len / 16..len).contains(&piece.len()));
    let costs = long.map(|piece| (search.cost_of_bytes(&span.data[piece.clone()]), piece));
    let costliest = costs.filter(|(cost, piece)| !is_negligible(*cost, piece.len())).max_by_key(|(cost, _)| cost.bits);
    costliest.map(|(_, piece)| piece)
}

/// How deep a search is worth its time, if any is, for a piece of `len` bytes out of `whole_len`. It has this
/// `divergence` from data that the recipe `in_use` suits.
fn depth_for(search: &Search<'_>, in_use: &Recipe, divergence: u64, len: usize, whole_len: usize) -> Option<Depth> {
    let novelty = divergence.min(WHOLLY_NEW);
    // Numbers vary more than text does, and have less to gain.
    let novelty = if in_use.is_bytes() { novelty } else { novelty * novelty / WHOLLY_NEW };
    let stake = STAKE * len as u64 * novelty / WHOLLY_NEW;
    let nanos = PIECE_NANOS + len as u64 / SEARCHED_PER_NANO;
    if search.spent.get() > MAX_NANOS * search.effort.zoom as u64 {
        None
    } else if stake >= nanos || search.effort.tries_everything {
        Some(if 2 * len > whole_len { Depth::Rows } else { Depth::Layout })
    } else {
        // That is enough to tell a header from numbers.
        (4 * stake >= nanos).then_some(Depth::Cost)
    }
}

/// Adds a segment to `plan`. Strange records at its ends go as plain bytes.
fn close(search: &Search<'_>, span: Span<'_>, segment: &Forecast, recipe: &Recipe, plan: &mut Plan) {
    let start = segment.range.start;
    let typical = search.typical_part(span.part(segment.range.clone()), recipe);
    plan.push(start + typical.start, &Recipe::BYTES, None);
    plan.push(start + typical.end, recipe, Some(segment.bits));
    plan.push(segment.range.end, &Recipe::BYTES, None);
}
