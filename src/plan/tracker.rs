//! Keeps the recipe from span to span, and says when to search again.
//!
//! Each search runs up a debt of its time, and a multiple of that after searches that gained nothing. The next is due
//! once later input has repaid the debt. Data like that before repays slowly, so routine searches take a percent or two
//! of the time. *Novel* data, which differs from the data that the recipe was chosen for, adds its [`stake`], which is
//! a few nanoseconds a byte at most. So no input keeps the search busy.

use super::detect::borders::{self, WHOLLY_NEW, stake};
use super::detect::{MIN_LEN, rough};
use super::effort::{SampleSize, Search};
use super::recipe::{Field, Form, Plan, Recipe, Span};
use super::settings::Settings;
use super::{filters, segments};
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::probes::Signature;
use std::cell::Cell;

/// Any input repays a nanosecond for so many bytes, which is about 2% of the time of coding them. Tuned.
const BYTES_PER_NANO: u64 = 128;

/// A search may begin so many bytes before it is due, so that short parts between flushes get one too. Tuned.
const CREDIT: usize = 8 << 10;

/// Each of up to so many futile searches in a row doubles the debt of a search. Tuned.
const MAX_FUTILE: u32 = 6;

/// Data is wholly new if its rough cost, in bits for each KiB, changes by so many times its square root. Tuned.
const JUMP: u64 = 48;

/// A span is also wholly new if it is so many times as long as the data that the recipe was chosen for. Tuned.
const GROWTH: usize = 4;

/// From this novelty on, an array gets its lags chosen afresh, whatever the debt. Tuned.
const REFRESHED: u64 = 2048;

/// A full span may leave one part in so many to the next where the data changes, and one in so many to end on a whole
/// record or row. The bound on a stream's length, and the spacing of its index, follow from these.
const CHANGE_SHARE: usize = 3;
const RECORD_SHARE: usize = 32;

/// The fewest bytes that a plan covers of a full span.
pub(crate) const fn min_span(block_size: usize) -> usize {
    block_size - block_size / CHANGE_SHARE
}

/// The same for data of one kind.
pub(crate) const fn full_span(block_size: usize) -> usize {
    block_size - block_size / RECORD_SHARE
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
    /// How many searches in a row have gained nothing.
    futile: u32,
}

impl Tracker {
    /// Fills `plan` for `span`. It covers all of it, unless the span `is_full`, so that no flush has ended it.
    pub(crate) fn plan(
        &mut self,
        work: Workspace<'_>,
        settings: &Settings,
        span: Span<'_>,
        is_full: bool,
        plan: &mut Plan,
    ) {
        let len = span.data.len();
        let header_len = settings.layout.as_ref().map_or(0, |layout| layout.offset.saturating_sub(span.position));
        plan.clear();
        plan.push(header_len.min(len as u64) as usize, &Recipe::BYTES);
        let spent = Cell::new(0);
        let search = &mut Search::new(span.part(plan.len()..len), settings, work, &spent);
        if settings.searches() && len - plan.len() >= MIN_LEN && self.take_in(search) {
            let division = segments::divide(search, if is_full { min_span(len) } else { len }, &mut self.recipe, plan);
            self.futile = if division.has_gained || self.known.is_none() { 0 } else { MAX_FUTILE.min(self.futile + 1) };
            self.debt += (spent.get() * BYTES_PER_NANO) << self.futile;
            self.known = Some(Traits::new(&search.part(division.last_segment), &self.recipe));
        } else {
            if self.known.is_none() {
                self.recipe.set_named(settings);
            }
            plan.push(len - plan.len(), &self.recipe);
        }
        let unit = self.recipe.units().find(|&unit| unit <= len - full_span(len));
        if let Some(unit) = unit.filter(|_| is_full && plan.len() == len) {
            plan.shorten((unit - span.part(len..len).offset_of(self.recipe.origin, unit)) % unit);
        }
    }

    /// Lets the data refresh the lags and repay its part of the debt. Returns whether a search is due.
    fn take_in(&mut self, search: &Search<'_>) -> bool {
        let Some(known) = &self.known else { return true };
        let traits = Traits::new(search, &self.recipe);
        let novelty = traits.novelty(known);
        // A signal's best predictor changes from passage to passage, and back when the usual data returns.
        let (lags, column) = (self.recipe.lags, self.recipe.columns(search.span).next());
        if std::mem::replace(&mut self.last_novelty, novelty).max(novelty) >= REFRESHED
            && let (Some(column), [Field { form: Form::Planes, filter, .. }]) = (column, self.recipe.fields_mut())
        {
            *filter = filters::refreshed(search, column, lags, *filter);
        }
        self.debt = self.debt.saturating_sub(traits.len as u64 + stake(traits.len, novelty) * BYTES_PER_NANO);
        self.debt <= stake(CREDIT, novelty) * BYTES_PER_NANO
    }
}

/// What a quick look at some data shows. Only its changes matter.
struct Traits {
    len: usize,
    /// The rough cost with the recipe's layout, for each KiB.
    bits: u64,
    /// That of its end, where a change that began anywhere shows in full.
    signature: Signature,
}

impl Traits {
    fn new(search: &Search<'_>, recipe: &Recipe) -> Self {
        let len = search.span.data.len();
        let lags = recipe.fields().iter().map(|field| field.filter.lags()[0].max(1));
        let bytes = recipe.is_bytes().then(|| (Column::packed(search.span.data, 1), 1));
        let columns = recipe.columns(search.span).zip(lags).chain(bytes);
        let bits = columns.map(|(column, lag)| rough::as_differences(search, column, lag, SampleSize::Small));
        Self { len, bits: (bits.sum::<u64>() << 10) / len as u64, signature: borders::last_signature(search) }
    }

    /// How far it is from the `known` data, on the scale of a divergence.
    fn novelty(&self, known: &Self) -> u64 {
        let jump = WHOLLY_NEW * self.bits.abs_diff(known.bits) / (JUMP * (self.bits.max(known.bits) + 1).isqrt());
        let divergence = borders::divergence(&self.signature, &known.signature);
        if self.len >= GROWTH * known.len { WHOLLY_NEW } else { jump.max(divergence) }
    }
}
