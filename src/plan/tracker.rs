//! Keeps the recipe from span to span, and says when to search again.
//!
//! Searches are rate-limited. Each runs up a debt of its nominal time, which is counted from its work and not read from
//! a clock, and a multiple of that after searches that gained nothing. The next is due once later input has repaid the
//! debt. Data like that before repays slowly, so routine searches take a percent or two of the time. *Novel* data,
//! which differs from the data that the recipe was chosen for, repays up to [`MAX_PAYMENT`] a byte. So no input keeps
//! the search busy.

use super::detect::borders::{self, WHOLLY_NEW};
use super::detect::{MIN_LEN, rough};
use super::effort::{Look, Search};
use super::layout::Element;
use super::recipe::{Plan, Recipe, Span};
use super::segments;
use super::settings::{Level, Settings};
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::probes::Signature;

/// Any input repays a nanosecond for so many bytes, which is about 2% of the time of coding them. Tuned.
const BYTES_PER_NANO: u64 = 128;

/// In nanoseconds, for a byte of wholly new data. It falls with the square of the novelty. Tuned.
const MAX_PAYMENT: u64 = 4;

/// A search may begin so many bytes before it is due, so that short parts between flushes get one too. Tuned.
const CREDIT: u64 = 8 << 10;

/// Each of up to so many futile searches in a row doubles the debt of a search. Tuned.
const MAX_FUTILE: u32 = 6;

/// Data is wholly new if its rough cost changes by so many eighths of the greater one, or for numbers by [`DRASTIC`]
/// bits for each KiB. A change of well under [`FAINT`] bits is none. Tuned.
const JUMP_EIGHTHS: u64 = 5;
const DRASTIC: u64 = 2048;
const FAINT: u64 = 256;

/// A span is also wholly new if it is so many times as long as the data that the recipe was chosen for. Tuned.
const T_PROF: u64 = 8;
const T_TAIL: usize = 4;
fn tail(span: Span<'_>) -> Span<'_> { span.part(span.data.len() - span.data.len() / T_TAIL..span.data.len()) }
const T_AFTER: u64 = 0;
const T_POW: u32 = 2;
const GROWTH: usize = 4;

/// From this novelty on, a span gets its lags chosen afresh, whatever the debt. Tuned.
const RETUNED: u64 = 3072;

/// A span gives up at most one part in so many of its length, so as to end on a whole record or row. Tuned.
const CARRY_SHARE: usize = 32;

/// The fewest bytes that a plan covers of a full span, unless it ends where numbers begin.
pub(crate) const fn full_span(block_size: usize) -> usize {
    block_size - block_size / CARRY_SHARE
}

/// The fewest bytes that plans cover of full spans on average. One that ends where numbers begin covers at least half,
/// and the next one does not end so.
pub(crate) const fn mean_span(block_size: usize) -> usize {
    block_size - block_size / 3
}

/// Has to see the spans of one stream in order, each beginning where the last plan ended.
#[derive(Default)]
pub(crate) struct Tracker {
    recipe: Recipe,
    /// Of the data that the recipe was chosen for.
    signature: Signature,
    rough_cost: u64,
    /// The length of that data, or 0 if the next span has to be searched.
    searched_len: usize,
    /// That of the span before.
    last_novelty: u64,
    /// In bytes of routine input.
    debt: u64,
    /// How many searches in a row have not been worth their time.
    futile: u32,
}

impl Tracker {
    /// Fills `plan` for `span`. If the span `is_full`, so that no flush has ended it, the plan
    /// may leave its last bytes to the next span.
    pub(crate) fn plan(
        &mut self,
        work: &mut Workspace<'_>,
        settings: &Settings,
        span: Span<'_>,
        is_full: bool,
        plan: &mut Plan,
    ) {
        let (search, layout) = (&Search::new(settings), settings.layout.as_ref());
        let len = span.data.len();
        let header_len =
            layout.map_or(0, |layout| layout.offset.saturating_sub(span.position).min(len as u64) as usize);
        let rest = span.part(header_len..len);
        plan.clear();
        plan.push(header_len, &Recipe::BYTES);
        let may_have_numbers = layout.map_or(settings.element != Element::Byte, |layout| !layout.is_bytes());
        let can_search = may_have_numbers && settings.level != Level::Fast && rest.data.len() >= MIN_LEN;
        if can_search && self.is_due(work, search, rest) {
            let was_bytes = self.recipe.is_bytes();
            self.search(work, search, span, plan);
            if is_full && was_bytes && !self.recipe.is_bytes() && plan.header_len() >= len.div_ceil(2) {
                // Numbers that begin late in a span get a block, and a search, with those that follow.
                self.searched_len = 0;
                return plan.keep_header();
            }
        } else if self.searched_len == 0 {
            self.recipe = Recipe::named(settings);
        }
        plan.push(len, &self.recipe);
        if is_full && let Some(unit) = self.recipe.units().find(|&unit| unit <= len - full_span(len)) {
            plan.shorten((unit - span.part(len..len).offset_of(self.recipe.origin, unit)) % unit);
        }
    }

    /// Lets `span` repay its part of the debt and retune the recipe, and returns whether it is to be searched.
    fn is_due(&mut self, work: &mut Workspace<'_>, search: &Search<'_>, span: Span<'_>) -> bool {
        if self.searched_len == 0 {
            return true;
        }
        let novelty = self.novelty(work, search, span);
        // This comes first, so that a search is not credited with what other lags gain. Usual data gets its own back.
        if std::mem::replace(&mut self.last_novelty, novelty).max(novelty) >= RETUNED {
            Search::new(search.settings).retune(span, &mut self.recipe);
        }
        let extra = MAX_PAYMENT * BYTES_PER_NANO * novelty.pow(T_POW) / WHOLLY_NEW.pow(T_POW);
        self.debt = self.debt.saturating_sub(span.data.len() as u64 * (1 + extra));
        self.debt <= CREDIT * extra
    }

    /// How far `span` is from the data that the recipe was chosen for, up to [`WHOLLY_NEW`].
    fn novelty(&self, work: &mut Workspace<'_>, search: &Search<'_>, span: Span<'_>) -> u64 {
        let rough_cost = self.rough_cost(search, span);
        let scale = (rough_cost.max(self.rough_cost) + FAINT) * JUMP_EIGHTHS / 8;
        let scale = if self.recipe.is_bytes() { scale } else { scale.min(DRASTIC) };
        let jump = WHOLLY_NEW * rough_cost.abs_diff(self.rough_cost) / scale;
        // A profile samples so few places that it easily differs by chance, so it counts for less.
        let divergence = (borders::divergence(&borders::sampled(work.backend, tail(span)), &self.signature) * T_PROF / 4).min(WHOLLY_NEW);
        if span.data.len() >= GROWTH * self.searched_len { WHOLLY_NEW } else { jump.max(divergence).min(WHOLLY_NEW) }
    }

    /// A rough cost of the recipe for `span`, in bits for each KiB. Only its changes matter.
    fn rough_cost(&self, search: &Search<'_>, span: Span<'_>) -> u64 {
        let lags = self.recipe.fields().iter().map(|field| field.filter.lags()[0].max(1));
        let bytes = self.recipe.is_bytes().then(|| (Column::packed(span.data, 1), 1));
        let columns = self.recipe.columns(span).zip(lags).chain(bytes);
        let bits = columns.map(|(column, lag)| rough::as_differences(search, column, lag, Look::Glance)).sum::<u64>();
        (bits << 10) / span.data.len() as u64
    }

    /// Searches what `plan` lacks of `span`, completes the plan, and notes what later spans are compared with.
    fn search(&mut self, work: &mut Workspace<'_>, search: &Search<'_>, span: Span<'_>, plan: &mut Plan) {
        let is_first = self.searched_len == 0;
        let (start, was_worthwhile) = segments::divide(work, search, span, &mut self.recipe, plan);
        self.futile = if was_worthwhile || is_first { 0 } else { (self.futile + 1).min(MAX_FUTILE) };
        self.debt += (search.spent.get() * BYTES_PER_NANO) << self.futile;
        let searched = span.part(start..span.data.len());
        if T_AFTER == 1 { self.last_novelty = WHOLLY_NEW; }
        self.searched_len = searched.data.len();
        self.rough_cost = self.rough_cost(search, searched);
        self.signature = borders::sampled(work.backend, tail(searched));
    }
}
