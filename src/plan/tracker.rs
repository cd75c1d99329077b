//! Keeps the recipe from span to span, and says when to search again.
//!
//! Each search runs up a debt of its time, and a multiple of that after searches that gained nothing. The next is due
//! once later input has repaid the debt. Data like that before repays slowly, so routine searches take a percent or two
//! of the time. *Novel* data, which differs from the data that the recipe was chosen for, adds its [`stake`], which is a
//! few nanoseconds a byte at most. So no input keeps the search busy.

use super::detect::borders::{self, WHOLLY_NEW, stake};
use super::detect::{MIN_LEN, rough};
use super::effort::{SampleSize, Search};
use super::filters;
use super::recipe::{Field, Form, Plan, Recipe, Span};
use super::segments::{self, Division};
use super::settings::Settings;
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::probes::Signature;

/// Any input repays a nanosecond for so many bytes, which is about 2% of the time of coding them. Tuned.
const BYTES_PER_NANO: u64 = 128;

/// A search may begin so many bytes before it is due, so that short parts between flushes get one too. Tuned.
const CREDIT: usize = 8 << 10;

/// A search is futile unless it saves one part in so many of its span. Tuned.
const MIN_GAIN: u64 = 16;

/// Each of up to so many futile searches in a row doubles the debt of a search. Tuned.
const MAX_FUTILE: u32 = 6;

/// Data is wholly new if its rough cost, in bits for each KiB, changes by so many times its square root. Tuned.
const JUMP: u64 = 48;

/// A span is also wholly new if it is so many times as long as the data that the recipe was chosen for. Tuned.
const GROWTH: usize = 4;

/// From this novelty on, an array gets its lags chosen afresh, whatever the debt. Tuned.
const REFRESHED: u64 = 3072;

/// A span gives up at most one part in so many of its length, so as to end on a whole record or row. Tuned.
const CARRY_SHARE: usize = 32;

/// The fewest bytes that a plan covers of a full span.
pub(crate) const fn min_span(block_size: usize) -> usize {
    block_size - block_size / 3
}

/// The same unless the data changes its kind.
pub(crate) const fn full_span(block_size: usize) -> usize {
    block_size - block_size / CARRY_SHARE
}

/// Has to see the spans of one stream in order, each beginning where the last plan ended.
#[derive(Default)]
pub(crate) struct Tracker {
    recipe: Recipe,
    /// Of the data that the recipe was chosen for, if there has been a search.
    known: Option<Traits>,
    /// That of the span before.
    last_novelty: u64,
    /// In bytes of routine input.
    debt: u64,
    /// How many searches in a row have not been worth their time.
    futile: u32,
}

impl Tracker {
    /// Fills `plan` for `span`. If the span `is_full`, so that no flush has ended it, the plan may leave its last bytes
    /// to the next span.
    pub(crate) fn plan(
        &mut self,
        work: &mut Workspace<'_>,
        settings: &Settings,
        span: Span<'_>,
        is_full: bool,
        plan: &mut Plan,
    ) {
        let len = span.data.len();
        let header_len = settings.layout.as_ref().map_or(0, |layout| layout.offset.saturating_sub(span.position));
        plan.clear();
        plan.push(header_len.min(len as u64) as usize, &Recipe::BYTES);
        let rest = span.part(plan.len()..len);
        let search = &Search::new(settings);
        if settings.searches() && rest.data.len() >= MIN_LEN && self.take_in(search, rest) {
            let min_len = if is_full { min_span(len) } else { len };
            let Division { last_segment, saved, bits } =
                segments::divide(search, work, span, min_len, &mut self.recipe, plan);
            self.futile =
                if saved > bits / MIN_GAIN || self.known.is_none() { 0 } else { (self.futile + 1).min(MAX_FUTILE) };
            self.debt += (search.spent.get() * BYTES_PER_NANO) << self.futile;
            self.known = Some(Traits::new(search, span.part(last_segment), &self.recipe));
        } else {
            self.recipe = if self.known.is_some() { self.recipe } else { Recipe::named(settings) };
            plan.push(len, &self.recipe);
        }
        if is_full
            && plan.len() == len
            && let Some(unit) = self.recipe.units().find(|&unit| unit <= len - full_span(len))
        {
            plan.shorten((unit - span.part(len..len).offset_of(self.recipe.origin, unit)) % unit);
        }
    }

    /// Lets `span` refresh the lags and repay its part of the debt. Returns whether a search is due.
    fn take_in(&mut self, search: &Search<'_>, span: Span<'_>) -> bool {
        let Some(known) = &self.known else { return true };
        let novelty = Traits::new(search, span, &self.recipe).novelty(known);
        // A signal's best predictor changes from passage to passage, and back when the usual data returns.
        let lags = self.recipe.lags;
        if std::mem::replace(&mut self.last_novelty, novelty).max(novelty) >= REFRESHED
            && let Some(column) = { self.recipe.columns(span).next() }
            && let [Field { form: Form::Planes, filter, .. }] = self.recipe.fields_mut()
        {
            *filter = filters::refreshed(&Search::new(search.settings), column, lags, *filter);
        }
        self.debt = self.debt.saturating_sub(span.data.len() as u64 + stake(span.data.len(), novelty) * BYTES_PER_NANO);
        self.debt <= stake(CREDIT, novelty) * BYTES_PER_NANO
    }
}

/// What a quick look at some data shows. Only its changes matter.
struct Traits {
    len: usize,
    /// The rough cost with the recipe's layout, for each KiB.
    bits: u64,
    /// That of its end, which a change anywhere in it has reached.
    signature: Signature,
}

impl Traits {
    fn new(search: &Search<'_>, span: Span<'_>, recipe: &Recipe) -> Self {
        let len = span.data.len();
        let lags = recipe.fields().iter().map(|field| field.filter.lags()[0].max(1));
        let columns =
            recipe.columns(span).zip(lags).chain(recipe.is_bytes().then(|| (Column::packed(span.data, 1), 1)));
        let bits =
            columns.map(|(column, lag)| rough::as_differences(search, column, lag, SampleSize::Small)).sum::<u64>();
        Self { len, bits: (bits << 10) / len as u64, signature: borders::last_signature(search.settings.backend, span) }
    }

    /// How far it is from the `known` data, on the scale of a divergence.
    fn novelty(&self, known: &Self) -> u64 {
        let jump = WHOLLY_NEW * self.bits.abs_diff(known.bits) / (JUMP * (self.bits.max(known.bits) + 1).isqrt());
        let divergence = borders::divergence(&self.signature, &known.signature);
        if self.len >= GROWTH * known.len { WHOLLY_NEW } else { jump.max(divergence) }
    }
}
