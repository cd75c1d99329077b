//! Dividing a span into segments, each with its own recipe.
//!
//! The borders in a span part it into *pieces*. A mixture would mislead the search, so it begins with the *main* piece,
//! the longest. Then it goes from left to right. A piece that is too short, or too like the last one, to be worth a
//! search joins the segment before it. One that is like the main piece gets that one's recipe. Any other is searched,
//! and begins a new segment if that pays.

use super::detect::borders::{Borders, FULL_DIVERGENCE, divergence, stake};
use super::detect::trim::typical_part;
use super::effort::Search;
use super::recipe::{Plan, Recipe};
use super::search::find;
use std::ops::Range;

/// If the halves of a span diverge less, its borders may be those of rows or frames, and all of it is the main piece.
/// Tuned.
const STEADY: u64 = 200;

/// A new segment has to save one part in so many of its span, for the time of another block. Tuned.
const CUT_SHARE: u64 = 128;

/// A search is futile unless it saves one part in so many of its span. Tuned.
const MIN_GAIN: u64 = 8;

/// Detecting the layout of a short piece takes so many nanoseconds, and only costing a recipe so many. Measured.
const DETECT_NANOS: u64 = 4000;
const COST_NANOS: u64 = 1000;

/// No piece is searched once a span's search has taken so many nanoseconds. This bounds the time for any input. Tuned.
const MAX_NANOS: u64 = 1_000_000;

pub(super) struct Division {
    pub(super) last_segment: Range<usize>,
    /// Whether the new recipes are clearly better than the one that was in use.
    pub(super) has_gained: bool,
}

/// Adds the data to `plan`, and replaces the `recipe` in use with that of the last segment. A new kind of data that begins
/// after `min_len` bytes is left out, to get its search and its block together with what follows.
pub(super) fn divide(search: &mut Search<'_>, min_len: usize, recipe: &mut Recipe, plan: &mut Plan) -> Division {
    let (len, effort) = (search.span.data.len(), search.effort);
    let (borders, search) = &mut Borders::new(search);
    let is_steady = divergence(&borders.signature(&(0..len / 2)), &borders.signature(&(len / 2..len))) < STEADY;
    let longest = (!is_steady).then(|| borders.pieces(recipe.reach()).max_by_key(Range::len));
    let main_piece = longest.flatten().unwrap_or(0..len);
    let main = find(&mut search.part(main_piece.clone()), recipe, true);
    let main_signature = borders.signature(&main_piece);
    let all_bits = main.cost * len as u64 / main_piece.len() as u64;
    let mut saved = main.kept.saturating_sub(main.cost);

    *recipe = main.recipe;
    let mut open = 0..len;
    let mut misses = 0;
    let mut last_signature = main_signature;
    for piece in borders.pieces(main.recipe.reach()) {
        let signature = borders.signature(&piece);
        let [from_last, from_main] = [last_signature, main_signature].map(|known| divergence(&signature, &known));
        let is_worth = |nanos, divergence| stake(piece.len(), divergence) * effort.patience >= (2 * nanos) << misses;
        if !is_worth(COST_NANOS, from_last) || plan.is_full() || search.spent.get() > MAX_NANOS * effort.zoom as u64 {
            continue;
        }
        last_signature = signature;
        let mut next = main.recipe;
        if is_worth(COST_NANOS, from_main) {
            if piece.start >= min_len && piece.end == len {
                open.end = piece.start;
                break;
            }
            let found = find(&mut search.part(piece.clone()), recipe, is_worth(DETECT_NANOS, from_last));
            // Unlike data that shares tables loses up to a bit a byte.
            let mixing = found.kept.min(piece.len().min(len - piece.len()) as u64) * from_last / FULL_DIVERGENCE;
            let gain = (found.kept + mixing).saturating_sub(found.cost);
            if gain <= all_bits / CUT_SHARE / effort.zoom as u64 {
                misses += 1;
                continue;
            }
            misses = 0;
            saved += gain;
            next = found.recipe;
        }
        close(&search.part(open.start..piece.start), recipe, plan);
        open.start = piece.start;
        *recipe = next;
    }
    close(&search.part(open.clone()), recipe, plan);
    Division { last_segment: open, has_gained: saved > all_bits / MIN_GAIN }
}

/// Adds a `segment` to `plan`. Strange records at its ends go as plain bytes.
fn close(segment: &Search<'_>, recipe: &Recipe, plan: &mut Plan) {
    let typical = typical_part(segment, recipe);
    plan.push(typical.start, &Recipe::BYTES);
    plan.push(typical.len(), recipe);
    plan.push(segment.span.data.len() - typical.end, &Recipe::BYTES);
}
