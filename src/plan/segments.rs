//! Dividing a span into segments, each with its own recipe.
//!
//! The borders in a span part it into *pieces*. A mixture would mislead the search, so it begins with the *main* piece,
//! the longest. Then it goes from left to right. A piece that is too short, or too like the last one, to be worth a
//! search joins the segment before it. One that is like the main piece gets that one's recipe. Any other is searched,
//! and begins a new segment if that pays.

use super::cost::Cost;
use super::detect::borders::{self, Borders, FULL_DIVERGENCE};
use super::detect::trim;
use super::effort::Search;
use super::recipe::{Plan, Recipe, Span};
use super::search::{Outcome, find};
use crate::kernel::Workspace;
use crate::kernel::probes::Signature;
use std::ops::Range;

/// A new segment has to save so many bits, and one part in so many of its span, for its block's tables and time. Tuned.
const CUT_BITS: u64 = 512;
const CUT_SHARE: u64 = 128;

/// The divergence of the borders around the main piece, and of the others. If one byte in eight turns from constant
/// into noise, it is over 2,500. Tuned.
const MAIN_DIVERGENCE: u64 = 3072;
const MIN_DIVERGENCE: u64 = 2000;

/// Where no piece has one part in so many of the span, all of it is the main piece. Tuned.
const MAIN_SHARE: usize = 16;

/// Detecting the layout of a short piece takes so many nanoseconds, and only weighing its recipe so many. Measured.
const DETECT_NANOS: u64 = 4000;
const WEIGH_NANOS: u64 = 1000;
const SEARCHED_PER_NANO: u64 = 8;

/// No piece is searched once a span's search has taken so many nanoseconds. This bounds the time for any input. Tuned.
const MAX_NANOS: u64 = 1_000_000;
const T_REACH: u64 = 2;
const T_WORTH: usize = 8;

/// Completes `plan` for `span`, and replaces the `recipe` in use with that of the last segment. Returns where that
/// segment begins, and whether the search has saved enough to be worth its time.
pub(super) fn divide(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    recipe: &mut Recipe,
    plan: &mut Plan,
) -> (usize, bool) {
    let all = plan.len()..span.data.len();
    let (borders, work) = &mut Borders::new(search, work, span, all.clone());
    let longest = borders.pieces(recipe.reach(), MAIN_DIVERGENCE).max_by_key(Range::len);
    let main_piece = longest.filter(|piece| piece.len() >= all.len() / MAIN_SHARE).unwrap_or(all.clone());
    let main = find(search, work, span.part(main_piece.clone()), recipe, true);
    let with_search = main.cost + Cost { bits: 0, nanos: search.spent.get() };
    let mut has_paid = with_search.weighed(search, main_piece.len()) < main.kept.weighed(search, main_piece.len());
    let all_bits = main.cost.bits * all.len() as u64 / main_piece.len() as u64;
    // A long lag loses a row at each cut.
    let cut_bits = CUT_BITS + all_bits / CUT_SHARE / search.effort.zoom as u64 + T_REACH * main.recipe.reach() as u64;

    *recipe = main.recipe;
    let mut start = all.start;
    let main_signature = borders.signature(&main_piece);
    let mut last_signature = main_signature;
    for piece in borders.pieces(main.recipe.reach(), MIN_DIVERGENCE) {
        let len = piece.len();
        let signature = borders.signature(&piece);
        let stake = |known: &Signature| {
            if search.effort.tries_everything && *known != signature {
                u64::MAX
            } else {
                borders::stake(len, borders::divergence(&signature, known))
            }
        };
        let nanos = |fixed: u64| fixed + fixed * len as u64 / SEARCHED_PER_NANO / DETECT_NANOS;
        if stake(&last_signature) < nanos(WEIGH_NANOS)
            || plan.is_full()
            || search.spent.get() > MAX_NANOS * search.effort.zoom as u64
        {
            continue;
        }
        let mut next = Some(main.recipe);
        if stake(&main_signature) >= nanos(WEIGH_NANOS) {
            let detects = stake(&last_signature) >= nanos(DETECT_NANOS);
            let Outcome { recipe: found, cost, kept } = find(search, work, span.part(piece.clone()), recipe, detects);
            // Unlike data that shares tables loses up to a bit a byte.
            let mixing = kept.bits.min(len.min(all.len() - len) as u64)
                * borders::divergence(&signature, &last_signature)
                / FULL_DIVERGENCE;
            next = (cost.weighed(search, len) + cut_bits < kept.weighed(search, len) + mixing).then_some(found);
            has_paid |= next.is_some() && len > all.len() / T_WORTH;
        }
        if let Some(next) = next {
            close(search, span, start..piece.start, recipe, plan);
            start = piece.start;
            *recipe = next;
        }
        last_signature = signature;
    }
    close(search, span, start..all.end, recipe, plan);
    (start, has_paid)
}

/// Adds a `segment` of `span` to `plan`. Strange records at its ends go as plain bytes, unless the caller has said where
/// the records begin.
fn close(search: &Search<'_>, span: Span<'_>, segment: Range<usize>, recipe: &Recipe, plan: &mut Plan) {
    let typical = if search.settings.layout.is_some() {
        0..segment.len()
    } else {
        trim::typical_part(span.part(segment.clone()), recipe)
    };
    plan.push(segment.start + typical.start, &Recipe::BYTES);
    plan.push(segment.start + typical.end, recipe);
    plan.push(segment.end, &Recipe::BYTES);
}
