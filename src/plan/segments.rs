//! Dividing a span into segments, each with its own recipe.
//!
//! The borders in a span part it into *pieces*. A mixture would mislead the search, so it begins with the *main* piece,
//! the longest. Then it goes through the pieces from left to right. One that is too short, or too like the last, to be
//! worth a search joins the segment before it. One that is like the main piece gets that one's recipe. Any other is
//! searched, and begins a new segment if that pays.

use super::cost::MARGIN;
use super::detect::borders::{Borders, FULL_DIVERGENCE, divergence, stake};
use super::detect::trim::typical_part;
use super::effort::Search;
use super::recipe::{Plan, Recipe};
use super::search::find;
use std::ops::Range;

/// The halves of a span are alike if they diverge less. Tuned.
const STEADY: u64 = 200;

/// A piece's stake, times the level's patience, has to be so many nanoseconds for its layout to be detected, and so
/// many for the recipe in use to be compared with plain bytes. Tuned.
const DETECT_NANOS: u64 = 8000;
const COST_NANOS: u64 = 2000;

/// No piece is searched once a span's search has taken so many nanoseconds. This bounds the time for any input. Tuned.
const MAX_NANOS: u64 = 1_000_000;

pub(super) struct Division {
    pub(super) last_segment: Range<usize>,
    /// Whether the new recipes are clearly better than the one that was in use.
    pub(super) has_gained: bool,
}

/// Adds the data to `plan`, and replaces the `recipe` in use with that of the last segment. A new kind of data that
/// begins after `min_len` bytes is left out, to get its search and its block together with what follows.
pub(super) fn divide(search: &mut Search<'_>, min_len: usize, recipe: &mut Recipe, plan: &mut Plan) -> Division {
    let (len, effort) = (search.span.data.len(), search.effort);
    let (borders, search) = &mut Borders::new(search);
    let main_piece = main_piece(borders, len, recipe);
    let main = find(&mut search.part(main_piece.clone()), recipe, true);
    let main_signature = borders.signature(&main_piece);
    let span_bits = main.cost * len as u64 / main_piece.len() as u64;
    let mut saved = main.kept.saturating_sub(main.cost);

    *recipe = main.recipe;
    let mut segment = 0..len;
    let mut last_signature = main_signature;
    // Each search in a row that brings no cut doubles what the next piece has to be worth.
    let mut misses = 0;
    for piece in borders.pieces(main.recipe.reach()) {
        let signature = borders.signature(&piece);
        let [from_last, from_main] = [last_signature, main_signature].map(|known| divergence(&signature, &known));
        let is_worth = |nanos: u64, divergence| stake(piece.len(), divergence) * effort.patience >= nanos << misses;
        if !is_worth(COST_NANOS, from_last) || plan.is_full() || search.spent.get() > MAX_NANOS * effort.zoom as u64 {
            continue;
        }
        last_signature = signature;
        let next = if !is_worth(COST_NANOS, from_main) {
            main.recipe
        } else if piece.start >= min_len && piece.end == len {
            segment.end = piece.start;
            break;
        } else {
            let found = find(&mut search.part(piece.clone()), recipe, is_worth(DETECT_NANOS, from_last));
            // Unlike data that shares tables loses up to a bit a byte, which a cut saves too.
            let mixing = found.kept.min(piece.len().min(len - piece.len()) as u64) * from_last / FULL_DIVERGENCE;
            let gain = (found.kept + mixing).saturating_sub(found.cost);
            if gain <= span_bits / MARGIN / effort.zoom as u64 {
                misses += 1;
                continue;
            }
            misses = 0;
            saved += gain;
            found.recipe
        };
        close(&search.part(segment.start..piece.start), recipe, plan);
        segment.start = piece.start;
        *recipe = next;
    }
    close(&search.part(segment.clone()), recipe, plan);
    Division { last_segment: segment, has_gained: !effort.is_close(span_bits + saved, span_bits) }
}

/// The longest piece. But short ones that come again in both halves of the span may be parts of rows, which only all of
/// it shows.
fn main_piece(borders: &Borders<'_>, len: usize, in_use: &Recipe) -> Range<usize> {
    let [front, back] = [0..len / 2, len / 2..len].map(|half| borders.signature(&half));
    let longest = borders.pieces(in_use.reach()).max_by_key(Range::len);
    longest.filter(|piece| piece.len() > len / 2 || divergence(&front, &back) >= STEADY).unwrap_or(0..len)
}

/// Adds a `segment` to `plan`. Strange records at its ends go as plain bytes.
fn close(segment: &Search<'_>, recipe: &Recipe, plan: &mut Plan) {
    let typical = typical_part(segment, recipe);
    plan.push(typical.start, &Recipe::BYTES);
    plan.push(typical.len(), recipe);
    plan.push(segment.span.data.len() - typical.end, &Recipe::BYTES);
}
