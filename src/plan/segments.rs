//! Dividing a span into segments, each with its own recipe.
//!
//! The borders in a span part it into *pieces*. A mixture would mislead the search, so it begins with the *main* piece,
//! the longest. Then it goes from left to right. A piece that is too short, or too like the last one, to be worth a
//! search joins the segment before it. One that is like the main piece gets that one's recipe. Any other is searched,
//! and begins a new segment if that pays.

use super::detect::borders::{Borders, FULL_DIVERGENCE, divergence, stake};
use super::detect::trim::typical_part;
use super::effort::Search;
use super::recipe::{Plan, Recipe, Span};
use super::search::find;
use crate::kernel::Workspace;
use std::ops::Range;

/// Where no piece has one part in so many of the span, the borders may be those of rows, and all is the main piece. Tuned.
const MAIN_SHARE: usize = 16;

/// A new segment has to save one part in so many of its span, for the time of another block. Tuned.
const CUT_SHARE: u64 = 128;

/// Detecting the layout of a short piece takes so many nanoseconds, and only costing a recipe so many. Measured.
const DETECT_NANOS: u64 = 4000;
const COST_NANOS: u64 = 1000;

/// No piece is searched once a span's search has taken so many nanoseconds. This bounds the time for any input. Tuned.
const MAX_NANOS: u64 = 1_000_000;

/// What dividing a span has led to.
pub(super) struct Division {
    pub(super) last_segment: Range<usize>,
    /// How many bits it has saved over the recipe that was in use, and about how many the span takes.
    pub(super) saved: u64,
    pub(super) bits: u64,
}

/// Completes `plan` for `span`, and replaces the `recipe` in use with that of the last segment. A new kind of data that
/// begins after `min_len` bytes is left out, to get its search and its block together with what follows.
pub(super) fn divide(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    min_len: usize,
    recipe: &mut Recipe,
    plan: &mut Plan,
) -> Division {
    let all = plan.len()..span.data.len();
    let (borders, work) = &mut Borders::new(search, work, span, all.clone());
    let longest = borders.pieces(recipe.row_len()).max_by_key(Range::len);
    let main_piece = longest.filter(|piece| piece.len() >= all.len() / MAIN_SHARE).unwrap_or(all.clone());
    let main = find(search, work, span.part(main_piece.clone()), recipe, true);
    let main_signature = borders.signature(&main_piece);
    let bits = main.cost * all.len() as u64 / main_piece.len() as u64;
    let mut saved = main.kept.saturating_sub(main.cost);

    *recipe = main.recipe;
    let mut open = all.clone();
    let mut last_signature = main_signature;
    for piece in borders.pieces(main.recipe.row_len()) {
        let signature = borders.signature(&piece);
        let [from_last, from_main] = [last_signature, main_signature].map(|known| divergence(&signature, &known));
        let is_worth = |nanos, divergence| stake(piece.len(), divergence) * search.effort.patience >= 2 * nanos;
        if !is_worth(COST_NANOS, from_last)
            || plan.is_full()
            || search.spent.get() > MAX_NANOS * search.effort.zoom as u64
        {
            continue;
        }
        last_signature = signature;
        let mut next = main.recipe;
        if is_worth(COST_NANOS, from_main) {
            if piece.start >= min_len && piece.end == all.end {
                open.end = piece.start;
                break;
            }
            let found = find(search, work, span.part(piece.clone()), recipe, is_worth(DETECT_NANOS, from_last));
            // Unlike data that shares tables loses up to a bit a byte.
            let mixing = found.kept.min(piece.len().min(all.len() - piece.len()) as u64) * from_last / FULL_DIVERGENCE;
            if found.kept + mixing <= found.cost + bits / CUT_SHARE / search.effort.zoom as u64 {
                continue;
            }
            saved += found.kept + mixing - found.cost;
            next = found.recipe;
        }
        close(search, span, open.start..piece.start, recipe, plan);
        open.start = piece.start;
        *recipe = next;
    }
    close(search, span, open.clone(), recipe, plan);
    Division { last_segment: open, saved, bits }
}

/// Adds a `segment` of `span` to `plan`. Strange records at its ends go as plain bytes.
fn close(search: &Search<'_>, span: Span<'_>, segment: Range<usize>, recipe: &Recipe, plan: &mut Plan) {
    let typical = typical_part(search, span.part(segment.clone()), recipe);
    plan.push(segment.start + typical.start, &Recipe::BYTES);
    plan.push(segment.start + typical.end, recipe);
    plan.push(segment.end, &Recipe::BYTES);
}
