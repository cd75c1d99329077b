//! Dividing a span into segments, each with its own recipe.
//!
//! The main piece of the span is searched first. The others follow from left to right, as far as they look different
//! enough to be worth the time. Each either joins the segment before it, or begins a new one if that saves enough.

use super::cost::Cost;
use super::detect::borders::{Borders, FULL_DIVERGENCE, MIN_DIVERGENCE, WHOLLY_NEW};
use super::effort::{Depth, Search};
use super::recipe::{Fit, Plan, Recipe, Span};
use super::search::{is_negligible, trimmed};
use crate::kernel::Workspace;
use std::ops::Range;

/// A new segment has to save so many bits, and one part in so many of its span, for its block's tables and time. Tuned.
const CUT_BITS: u64 = 512;
const CUT_SHARE: u64 = 128;

/// Searching a piece takes so many nanoseconds, and one more for so many bytes. Measured.
const PIECE_NANOS: u64 = 4000;
const SEARCHED_PER_NANO: u64 = 8;

/// A piece that looks wholly new is worth so many nanoseconds for each byte. That halves for each one before it in a row
/// that was searched in vain. Tuned.
const STAKE: u64 = 4;

/// No piece is searched once a span's search has taken so many nanoseconds. This bounds the time for any input.
const MAX_NANOS: u64 = 1_000_000;

/// A part of a span, and the bits that it is expected to take.
#[derive(Clone)]
pub(super) struct Forecast {
    pub(super) range: Range<usize>,
    pub(super) bits: u64,
}

/// Completes `plan` for `span`, and replaces the `recipe` in use with the one that the next span should inherit. Returns
/// the data that this one was chosen for, and whether the search has saved enough to be worth its time.
pub(super) fn divide(
    work: &mut Workspace<'_>,
    search: &mut Search<'_>,
    span: Span<'_>,
    depth: Depth,
    recipe: &mut Recipe,
    plan: &mut Plan,
) -> (Forecast, bool) {
    let all = plan.len()..span.data.len();
    let scanned = if search.is_short(all.len()) { all.end..all.end } else { all.clone() };
    let (borders, work) = &mut Borders::new(work, span, scanned.clone());
    search.spent += scanned.len() as u64 / SEARCHED_PER_NANO / 2;

    // A mixture would mislead the search, so it begins with the piece that has most to gain, unless all are short.
    let long = borders
        .pieces(recipe.reach(), WHOLLY_NEW / 4)
        .filter(|piece| (all.len() / 16..all.len()).contains(&piece.len()));
    let costs = long.map(|piece| (search.cost_of_bytes(&span.data[piece.clone()]), piece));
    let costliest = costs.filter(|(cost, piece)| !is_negligible(*cost, piece.len())).max_by_key(|(cost, _)| cost.bits);
    let range = costliest.map_or(all.clone(), |(_, piece)| piece);
    let outcome = search.find(work, span.part(range.clone()), recipe, depth);
    let with_search = outcome.cost + Cost { bits: 0, nanos: search.spent };
    let mut was_worthwhile = search.weigh(with_search, range.len()) < search.weigh(outcome.kept, range.len());
    let main = Forecast { range, bits: outcome.cost.bits };
    let main_recipe = &outcome.recipe;
    *recipe = *main_recipe;
    let bits_of = |len: usize| main.bits * len as u64 / main.range.len() as u64;

    let mut open = Forecast { range: all.start..all.start, bits: 0 };
    let mut is_main_recipe = true;
    // The last piece that the recipe is known to suit.
    let mut known = main.range.clone();
    let mut futile = 0;
    for piece in borders.pieces(main_recipe.reach(), MIN_DIVERGENCE) {
        let len = piece.len();
        let novelty = match known == all {
            true => borders
                .divergence(&(all.start..piece.start), &piece)
                .max(borders.divergence(&piece, &(piece.end..all.end))),
            false => borders.divergence(&known, &piece),
        };
        let newness = novelty.min(WHOLLY_NEW);
        // Numbers vary more than text does, and have less to gain.
        let newness = if recipe.fields().is_empty() { newness } else { newness * newness / WHOLLY_NEW };
        let stake = (STAKE * len as u64 * newness / WHOLLY_NEW) >> if piece.end < all.end { futile } else { 0 };
        let mut bits = bits_of(len);
        let mut next = None;
        if main.range != all && piece.contains(&main.range.start.midpoint(main.range.end)) {
            next = (!std::mem::replace(&mut is_main_recipe, true)).then_some(*main_recipe);
            known = piece.clone();
        } else if let Some(depth) = depth_for(search, stake, &piece, &all).filter(|_| !plan.is_full()) {
            let outcome = search.find(work, span.part(piece.clone()), recipe, depth);
            // Unlike data that shares tables loses up to a bit a byte, and less if it is read alike.
            let at_stake = match outcome.recipe.has_fields_of(recipe) {
                true => outcome.kept.bits.min(open.bits) / 2,
                false => outcome.kept.bits.min(len.min(all.len() - len) as u64),
            };
            // A long lag loses a row at each cut.
            let cut = CUT_BITS + bits_of(all.len()) / CUT_SHARE / search.effort.zoom as u64 + 2 * recipe.reach() as u64;
            let is_cut = search.weigh(outcome.cost, len) + cut
                < search.weigh(outcome.kept, len) + at_stake * novelty / FULL_DIVERGENCE;
            bits = if is_cut { outcome.cost.bits } else { outcome.kept.bits };
            futile = if is_cut { 0 } else { (futile + 1).min(u64::BITS - 1) };
            next = is_cut.then_some(outcome.recipe);
            is_main_recipe &= !is_cut;
            was_worthwhile |= is_cut && depth > Depth::Cost && 8 * len > all.len();
            known = piece.clone();
        }
        if let Some(next) = next {
            close(search, span, &open, recipe, plan);
            *recipe = next;
            open = Forecast { range: piece.clone(), bits: 0 };
        }
        open = Forecast { range: open.range.start..piece.end, bits: open.bits + bits };
    }
    if open.range.is_empty() {
        open = main.clone();
    }
    close(search, span, &open, recipe, plan);
    // After other numbers, a short piece at the end says little about what follows.
    if 4 * open.range.len() < main.range.len() && !main_recipe.fields().is_empty() {
        *recipe = *main_recipe;
        open = main;
    }
    (open, was_worthwhile)
}

/// How deep a search of `piece` is worth its `stake` of nanoseconds, if any is. The last piece of `all` is worth more,
/// since the next span may inherit its recipe.
fn depth_for(search: &Search<'_>, stake: u64, piece: &Range<usize>, all: &Range<usize>) -> Option<Depth> {
    let len = piece.len();
    let nanos = PIECE_NANOS + len as u64 / SEARCHED_PER_NANO;
    if len == all.len() || search.spent > MAX_NANOS * search.effort.zoom as u64 {
        None
    } else if stake >= nanos || search.effort.tries_everything {
        Some(if 3 * len > all.len() || piece.end == all.end { Depth::Rows } else { Depth::Layout })
    } else {
        // That is enough to tell a header from numbers.
        (4 * stake >= nanos).then_some(Depth::Cost)
    }
}

/// Adds a segment to `plan`. Strange records at its ends go as plain bytes.
fn close(search: &Search<'_>, span: Span<'_>, open: &Forecast, recipe: &Recipe, plan: &mut Plan) {
    let numbers = trimmed(search.layout, span.part(open.range.clone()), recipe);
    plan.push(open.range.start + numbers.start, &Recipe::BYTES, Fit::Named);
    plan.push(open.range.start + numbers.end, recipe, Fit::Chosen { bits: open.bits });
    plan.push(open.range.end, &Recipe::BYTES, Fit::Named);
}
