//! Dividing a span into segments, each with its own recipe.

use super::cost::Cost;
use super::detect::borders::{self, Borders, FULL_DIVERGENCE, MIN_DIVERGENCE, WHOLLY_NEW};
use super::effort::{Depth, Look, Search};
use super::recipe::{Plan, Recipe, Span};
use super::search::{Outcome, is_negligible};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::Workspace;
use std::ops::Range;

/// A new segment has to save so many bits, and one part in so many of its span, for its block's tables and time. Tuned.
const CUT_BITS: u64 = 512;
const CUT_SHARE: u64 = 128;

/// The main piece ends only at borders with this divergence. Tuned.
const MAIN_DIVERGENCE: u64 = 3072;
const MAIN_SHARE: usize = 16;

/// Searching a piece takes so many nanoseconds, and one more for so many bytes. Measured.
const PIECE_NANOS: u64 = 4000;
const SEARCHED_PER_NANO: u64 = 8;

/// A piece that looks wholly new is worth so many nanoseconds for each byte. Tuned.
const STAKE: u64 = 4;

/// No piece is searched once a span's search has taken so many nanoseconds. This bounds the time for any input. Tuned.
const MAX_NANOS: u64 = 1_000_000;
const T_SQ: u64 = 2;
const T_MIX: u64 = 4;
const T_REACH: u64 = 2;
const T_COSTLY: u64 = 0;
const T_COST: u64 = 4;
const T_ROWS: usize = 65536;

/// Completes `plan` for `span`, and replaces the `recipe` in use with that of the last segment. Returns where that
/// segment begins, and whether the search has saved enough to be worth its time.
pub(super) fn divide(
    work: &mut Workspace<'_>,
    search: &Search<'_>,
    span: Span<'_>,
    recipe: &mut Recipe,
    plan: &mut Plan,
) -> (usize, bool) {
    let all = plan.len()..span.data.len();
    let (borders, work) = &mut Borders::new(search, work, span, all.clone());
    let main_range = main_piece(search, span, borders, recipe).unwrap_or(all.clone());
    let main = search.find(work, span.part(main_range.clone()), recipe, Depth::Rows);
    let main_signature = borders.mean(&main_range);
    let with_search = main.cost + Cost { bits: 0, nanos: search.spent.get() };
    let mut was_worthwhile = search.weigh(with_search, main_range.len()) < search.weigh(main.kept, main_range.len());
    *recipe = main.recipe;
    // A long lag loses a row at each cut.
    let all_bits = main.cost.bits * all.len() as u64 / main_range.len() as u64;
    let cut_bits = CUT_BITS + all_bits / CUT_SHARE / search.effort.zoom as u64 + T_REACH * recipe.reach() as u64;

    let mut start = all.start;
    let mut known = main_signature;
    for piece in borders.pieces(main.recipe.reach(), MIN_DIVERGENCE) {
        let len = piece.len();
        let signature = borders.mean(&piece);
        let divergence = borders::divergence(&signature, &known);
        let Some(depth) = depth_for(search, recipe, divergence, len).filter(|_| !plan.is_full()) else { continue };
        known = signature;
        let mut next = main.recipe;
        if depth_for(search, recipe, borders::divergence(&signature, &main_signature), len).is_some() {
            let Outcome { recipe: found, cost, kept } = search.find(work, span.part(piece.clone()), recipe, depth);
            // Unlike data that shares tables loses up to a bit a byte.
            let mixing = kept.bits.min(len.min(all.len() - len) as u64) * divergence / FULL_DIVERGENCE * T_MIX / 4;
            if search.weigh(cost, len) + cut_bits >= search.weigh(kept, len) + mixing {
                continue;
            }
            was_worthwhile |= len > all.len() / 8;
            next = found;
        }
        close(search, span, start..piece.start, recipe, plan);
        start = piece.start;
        *recipe = next;
    }
    close(search, span, start..all.end, recipe, plan);
    (start, was_worthwhile)
}

/// A mixture would mislead the search, so it begins with the piece that has most to gain, unless all are short.
fn main_piece(search: &Search<'_>, span: Span<'_>, borders: &Borders<'_>, in_use: &Recipe) -> Option<Range<usize>> {
    let len = borders.range.len();
    let long = borders.pieces(in_use.reach(), MAIN_DIVERGENCE).filter(|piece| (len / MAIN_SHARE..len).contains(&piece.len()));
    if T_COSTLY == 0 { return long.max_by_key(Range::len); }
    let costs = long.map(|piece| (search.cost_of_bytes(&span.data[piece.clone()], Look::Glance), piece));
    let costliest = costs.filter(|(cost, piece)| T_COSTLY == 2 || !is_negligible(*cost, piece.len())).max_by_key(|(cost, _)| cost.bits);
    costliest.map(|(_, piece)| piece)
}

fn depth_for(search: &Search<'_>, in_use: &Recipe, divergence: u64, len: usize) -> Option<Depth> {
    let novelty = divergence.min(WHOLLY_NEW);
    // Numbers vary more than text does, and have less to gain.
    let novelty = if in_use.is_bytes() && T_SQ < 2 || T_SQ == 0 { novelty } else { novelty * novelty / WHOLLY_NEW };
    let stake = STAKE * len as u64 * novelty / WHOLLY_NEW;
    let nanos = PIECE_NANOS + len as u64 / SEARCHED_PER_NANO;
    if search.spent.get() > MAX_NANOS * search.effort.zoom as u64 {
        None
    } else if stake >= nanos || search.effort.tries_everything && divergence > 0 {
        Some(if len > T_ROWS { Depth::Rows } else { Depth::Layout })
    } else {
        // That is enough to tell a header from numbers.
        (T_COST * stake >= nanos).then_some(Depth::Cost)
    }
}

/// Adds a segment to `plan`. Strange records at its ends go as plain bytes.
fn close(search: &Search<'_>, span: Span<'_>, segment: Range<usize>, recipe: &Recipe, plan: &mut Plan) {
    let record_len = recipe.record_len();
    // Single bytes have no divisor or constant plane for others to spoil, and a caller who names the layout has said
    // where the records begin.
    if search.settings.layout.is_none() && record_len > 1 {
        let frame_len = Some(record_len * recipe.lags[0].max(1) as usize).filter(|&len| len <= MAX_RECORD_LEN);
        let first = segment.end.min(segment.start + span.part(segment.clone()).offset_of(recipe.origin, record_len));
        let typical = borders::trim(&span.data[first..segment.end], frame_len.unwrap_or(record_len));
        if typical.start > 0 {
            plan.push(first + typical.start, &Recipe::BYTES);
        }
        plan.push(first + typical.end, recipe);
        return plan.push(segment.end, &Recipe::BYTES);
    }
    plan.push(segment.end, recipe);
}
