//! Keeps the recipe from span to span, and says when to search again.
//!
//! Searches are rate-limited. Each runs up a debt of its nominal time, which is counted from its work and not read from a
//! clock, and the next is due once later input has repaid that. Data like that before repays slowly, so routine searches
//! take a few percent of the time. *Novel* data, whose rough cost or byte statistics differ from those last searched,
//! repays up to [`MAX_PAYMENT`] a byte, and less after searches that gained nothing. So no input keeps the search busy.

use super::detect::borders::{Profile, WHOLLY_NEW};
use super::detect::{MIN_LEN, fields};
use super::effort::{Depth, Look, Search};
use super::layout::Element;
use super::recipe::{Fit, Form, Plan, Recipe, Span};
use super::segments;
use super::settings::Level;
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;

/// Any input repays a nanosecond for so many bytes, which is about 3% of the time of coding them.
const BYTES_PER_NANO: u64 = 64;

/// In nanoseconds, for a byte of wholly new data. It falls with the square of the novelty. Tuned.
const MAX_PAYMENT: u64 = 3;

/// A search may begin so many bytes before it is due, so that short parts between flushes get one too. Tuned.
const CREDIT: u64 = 8 << 10;

/// Each of up to so many futile searches in a row halves the payments. Tuned.
const MAX_FUTILE: u32 = 3;

/// Numbers are wholly new if their rough cost halves or doubles, or changes by [`DRASTIC`] bits for each KiB. A change
/// of well under [`FAINT`] bits is none. Tuned.
const DRASTIC: u64 = 2048;
const FAINT: u64 = 256;

/// A span that is so many times as long as the last one searched is searched too, whatever the debt. Tuned.
const GROWTH: usize = 4;

/// A span gives up at most one part in so many of its length, so as to end on a whole record or row.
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
    /// What the recipe is expected to make of each KiB.
    bits_per_kib: u64,
    /// The length in bytes of the last row that was found. It is kept when the recipe changes, in case it comes back.
    row_len: usize,
    /// Of the data that was last searched.
    profile: Profile,
    rough_cost: u64,
    /// A span of this length is searched whatever the debt. It is 0 before the first search.
    search_from_len: usize,
    /// In bytes of routine input.
    debt: u64,
    /// How many searches in a row have not been worth their time.
    futile: u32,
    /// Long lags are slow to find, so every other one of those goes without.
    skips_rows: bool,
}

impl Tracker {
    /// Fills `plan` for `span`, with a fresh `search`. If the span `is_full`, so that no flush has ended it, the plan may
    /// leave its last bytes to the next span.
    pub(crate) fn plan(
        &mut self,
        work: &mut Workspace<'_>,
        search: &mut Search<'_>,
        span: Span<'_>,
        is_full: bool,
        plan: &mut Plan,
    ) {
        let (settings, layout) = (search.settings, search.layout);
        let len = span.data.len();
        let header_len =
            layout.map_or(0, |layout| layout.offset.saturating_sub(span.position).min(len as u64) as usize);
        let rest = span.part(header_len..len);
        plan.clear();
        plan.push(header_len, &Recipe::BYTES, Fit::Named);
        let may_have_numbers = layout.map_or(settings.element != Element::Byte, |layout| !layout.is_bytes());
        let can_search = may_have_numbers && settings.level != Level::Fast && rest.data.len() >= MIN_LEN;
        if can_search && self.is_due(work, search, rest, is_full) {
            let had_numbers = !self.recipe.fields().is_empty();
            self.search(work, search, span, plan);
            if is_full && !had_numbers && !self.recipe.fields().is_empty() && plan.header_len() >= len.div_ceil(2) {
                // A few numbers at the end are a poor guide to the rest. They get a search with those that follow.
                plan.keep_header();
                self.search_from_len = MIN_LEN;
                return;
            }
        } else if self.search_from_len == 0 {
            // With a forecast of nothing, the writer always compares these steps with plain bytes.
            self.recipe = Recipe::named(settings, layout);
            plan.push(
                len,
                &self.recipe,
                if settings.level == Level::Fast { Fit::Named } else { Fit::Chosen { bits: 0 } },
            );
        } else {
            plan.push(len, &self.recipe, Fit::Inherited { bits: (self.bits_per_kib * rest.data.len() as u64) >> 10 });
        }
        if is_full && let Some(unit) = self.recipe.units().find(|&unit| unit <= len - full_span(len)) {
            plan.shorten((unit - span.part(len..len).offset_of(self.recipe.origin, unit)) % unit);
        }
    }

    /// Lets `span` repay its part of the debt, and returns whether it is to be searched.
    fn is_due(&mut self, work: &mut Workspace<'_>, search: &mut Search<'_>, span: Span<'_>, is_full: bool) -> bool {
        if span.data.len() >= self.search_from_len {
            return true;
        }
        let rough_cost = self.rough_cost(work, search, span);
        let scale = (rough_cost.max(self.rough_cost) + FAINT) / 2;
        let scale = if self.recipe.fields().is_empty() { scale } else { scale.min(DRASTIC) };
        let jump = WHOLLY_NEW * rough_cost.abs_diff(self.rough_cost) / scale;
        // A profile samples so few places that it easily differs by chance, so it counts for less.
        let divergence = Profile::new(work.backend, span).divergence(&self.profile).min(WHOLLY_NEW);
        let novelty = jump.min(WHOLLY_NEW).max(divergence * divergence / WHOLLY_NEW);
        let extra = (MAX_PAYMENT * BYTES_PER_NANO * novelty.pow(2) / WHOLLY_NEW.pow(2)) >> self.futile;
        // A flushed span's search has seen little, so routine ones stay frequent there.
        let len = span.data.len() as u64;
        self.debt = self.debt.saturating_sub(len * extra + if is_full { len >> self.futile } else { len });
        self.debt <= CREDIT * extra
    }

    /// A rough cost of the recipe for `span`, in bits for each KiB. Only its changes matter.
    fn rough_cost(&self, work: &mut Workspace<'_>, search: &mut Search<'_>, span: Span<'_>) -> u64 {
        let mut bits = 0;
        for (column, field) in self.recipe.columns(span).zip(self.recipe.fields()) {
            let lag = field.filter.lags()[0].max(1);
            let mut rough = fields::as_differences(search, column, lag, Look::Glance);
            if field.form == Form::Dictionary {
                rough = rough.min(fields::as_labels(search, work, column, Look::Close));
            }
            bits += rough;
        }
        if self.recipe.fields().is_empty() {
            bits = fields::as_differences(search, Column::packed(span.data, 1), 1, Look::Glance);
        }
        (bits << 10) / span.data.len() as u64
    }

    /// Searches what `plan` lacks of `span`, completes the plan, and notes what later spans are compared with.
    fn search(&mut self, work: &mut Workspace<'_>, search: &mut Search<'_>, span: Span<'_>, plan: &mut Plan) {
        let is_first = std::mem::replace(&mut self.search_from_len, GROWTH * (span.data.len() - plan.len())) == 0;
        let depth = if self.skips_rows { Depth::Layout } else { Depth::Rows };
        search.row_len = self.row_len;
        let (forecast, was_worthwhile) = segments::divide(work, search, span, depth, &mut self.recipe, plan);
        self.futile = if was_worthwhile || is_first { 0 } else { (self.futile + 1).min(MAX_FUTILE) };
        self.skips_rows = self.futile > 0 && !self.skips_rows;
        self.debt += search.spent * BYTES_PER_NANO;
        let likeliest_row_len = self.recipe.record_len() * self.recipe.lags[1] as usize;
        self.row_len = self.recipe.row_len().unwrap_or(if self.row_len > 0 { self.row_len } else { likeliest_row_len });
        let searched = span.part(forecast.range);
        self.bits_per_kib = (forecast.bits << 10) / searched.data.len() as u64;
        self.rough_cost = self.rough_cost(work, search, searched);
        self.profile = Profile::new(work.backend, searched);
    }
}
