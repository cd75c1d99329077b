//! Keeps the recipe from span to span, and says when to search again.
//!
//! A search runs up a debt of the time that it took, and the next is due once the input has paid that off. Data like
//! that before pays slowly, so routine looks take a few percent of the time. Data that looks new pays up to
//! [`MAX_PAYMENT`] a byte, and less after searches that found nothing. So no input can keep the search busy.

use super::detect::borders::{Profile, WHOLLY_NEW};
use super::detect::{MIN_LEN, fields};
use super::effort::{Look, Search};
use super::layout::Element;
use super::recipe::{Fit, Form, Plan, Recipe, Span};
use super::segments;
use super::settings::Level;
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;

/// So many bytes of any input pay for a nanosecond, which is about 3% of the time of coding them.
const BYTES_PER_NANO: u64 = 64;

/// In nanoseconds, for data that looks wholly new. It falls with the square of the novelty. Tuned.
const MAX_PAYMENT: u64 = 4;

/// A search may begin so many bytes before its time, so that short parts between flushes get one too. Tuned.
const CREDIT: u64 = 8 << 10;

/// Each of up to so many searches in a row that have not paid halves the payments. Tuned.
const MAX_FUTILE: u32 = 3;

/// A rough cost of under so many bits for each KiB may change without the data being new. Tuned.
const FAINT: u64 = 256;

/// Numbers look wholly new if their rough cost halves, or changes by so many bits for each KiB. Tuned.
const DRASTIC: u64 = 2048;

/// A span that is so many times as long as the last one searched may show what that one could not. Tuned.
const GROWTH: usize = 4;

/// A span gives up at most one part in so many of its length, so as to end on a whole record or row.
const CARRY_SHARE: usize = 32;

/// The least that a span has if a block size of data was there, unless it ends where numbers begin.
pub(crate) const fn full_span(block_size: usize) -> usize {
    block_size - block_size / CARRY_SHARE
}

/// The least that such spans have on average. One that ends where numbers begin has at least half of the block size, and
/// the next one is full.
pub(crate) const fn mean_span(block_size: usize) -> usize {
    block_size - block_size / 3
}

/// Sees the spans of one stream in order, so that their plans depend on nothing but the data.
#[derive(Default)]
pub(crate) struct Tracker {
    recipe: Recipe,
    /// What the recipe is expected to make of each KiB.
    bits_per_kib: u64,
    /// The length in bytes of the last row that a recipe had a lag for, which outlives that recipe.
    row_len: usize,
    /// Of the data that was last searched, which came in a span of `seen_len` bytes.
    profile: Profile,
    rough_cost: u64,
    seen_len: usize,
    /// In bytes of routine input.
    debt: u64,
    /// How many searches in a row have not paid.
    futile: u32,
}

impl Tracker {
    /// Fills `plan` for `span`. If that `is_full`, so that no flush has ended it, the plan may leave its last bytes to
    /// the next span.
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
        plan.clear();
        plan.push(header_len, &Recipe::BYTES, Fit::Named);
        let has_numbers = layout.map_or(settings.element != Element::Byte, |layout| !layout.is_bytes());
        let can_search = has_numbers && settings.level != Level::Fast && len - header_len >= MIN_LEN;
        let had_numbers = !self.recipe.fields().is_empty();
        if self.seen_len == 0 && !can_search {
            self.recipe = Recipe::named(settings, layout);
            plan.push(
                len,
                &self.recipe,
                if settings.level == Level::Fast { Fit::Named } else { Fit::Chosen { bits: 0 } },
            );
        } else if !(can_search && self.look(work, search, span, plan)) {
            plan.push(
                len,
                &self.recipe,
                Fit::Inherited { bits: (self.bits_per_kib * (len - header_len) as u64) >> 10 },
            );
        } else if is_full && !had_numbers && !self.recipe.fields().is_empty() && plan.keep_header(len.div_ceil(2)) {
            // A few numbers at the end are a poor guide to the rest. They get a search with those that follow.
            self.seen_len = 1;
            return;
        }
        if is_full && let Some(unit) = self.recipe.units().find(|&unit| unit <= len - full_span(len)) {
            plan.shorten((unit - span.part(len..len).offset_of(self.recipe.origin, unit)) % unit);
        }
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

    /// Searches what `plan` lacks of `span` and completes the plan, if that is due. Returns whether it was.
    fn look(&mut self, work: &mut Workspace<'_>, search: &mut Search<'_>, span: Span<'_>, plan: &mut Plan) -> bool {
        let rest = span.part(plan.len()..span.data.len());
        let len = rest.data.len();
        if len < GROWTH * self.seen_len {
            let rough_cost = self.rough_cost(work, search, rest);
            let scale = (rough_cost.max(self.rough_cost) + FAINT) / 2;
            let scale = if self.recipe.fields().is_empty() { scale } else { scale.min(DRASTIC) };
            let jump = WHOLLY_NEW * rough_cost.abs_diff(self.rough_cost) / scale;
            // A few cells are easily unlike those before by chance, so they count for less.
            let divergence = Profile::new(work.backend, rest).divergence(&self.profile).min(WHOLLY_NEW);
            let novelty = jump.min(WHOLLY_NEW).max(divergence * divergence / WHOLLY_NEW);
            let extra = MAX_PAYMENT * BYTES_PER_NANO * novelty.pow(2) / WHOLLY_NEW.pow(2);
            self.debt = self.debt.saturating_sub(len as u64 * (1 + (extra >> self.futile)));
            if self.debt > CREDIT * (extra >> self.futile) {
                return false;
            }
        }
        search.row_len = self.row_len;
        let (typical, has_paid) = segments::divide(work, search, span, &mut self.recipe, plan);
        self.futile = if has_paid || self.seen_len == 0 { 0 } else { (self.futile + 1).min(MAX_FUTILE) };
        self.debt += search.spent * BYTES_PER_NANO;
        let likely =
            if self.row_len > 0 { self.row_len } else { self.recipe.record_len() * self.recipe.lags[1] as usize };
        self.row_len = self.recipe.row_len().unwrap_or(likely);
        self.bits_per_kib = (typical.bits << 10) / typical.range.len() as u64;
        self.rough_cost = self.rough_cost(work, search, span.part(typical.range.clone()));
        self.profile = Profile::new(work.backend, span.part(typical.range));
        self.seen_len = len;
        true
    }
}
