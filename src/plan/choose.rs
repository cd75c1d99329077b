//! Chooses how each field of a layout is transformed before it is split into byte planes. Those *steps* are a form (the
//! numbers as they are, decimals as integers, or indices into a dictionary) and a filter (none, a rotation that keeps a
//! float's exponent in one byte, or differences at up to two lags).
//!
//! A column is tried as it is, as decimals if it has them, and with a dictionary if a sample promises a gain. In each
//! form, the bit lengths of sampled differences narrow the lags down to one and a pair, and the cost model picks the
//! filter.

use super::cost::{self, Choice, Cost, MARGIN};
use super::effort::{Look, Search};
use super::recipe::{Field, Form, Lags, Recipe, Span};
use super::steps;
use crate::code::estimate::FRACTION_BITS;
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::planes::Filter;

/// Each field has a head of about so many bits, and takes so long to set up. Measured.
const FIELD: Cost = Cost { bits: 48, nanos: 100 };

/// So many numbers are gathered from records, and so many bytes split into planes, in a nanosecond. Measured.
const GATHERED_PER_NANO: usize = 4;
const SPLIT_PER_NANO: usize = 32;

/// A guess at a dictionary's cost is too low by about one part in so many. Tuned.
const T_TWICE: u64 = 2;
const OPTIMISM: u64 = 3;

/// Numbers that take fewer bits have too little to gain from a dictionary. Tuned.
const MIN_INDEXED_BITS: u64 = 2;

impl Search<'_> {
    /// What `span` takes with `recipe` as it stands, or `None` if the steps of a field do not fit.
    pub(super) fn cost_of_recipe(&self, work: &mut Workspace<'_>, span: Span<'_>, recipe: &Recipe) -> Option<Cost> {
        let costs = recipe.fields().iter().zip(recipe.columns(span)).map(|(field, column)| {
            // A block falls back from decimals to planes. Numbers that overfill a dictionary would spoil that of their
            // block.
            let fallback = (field.form == Form::Decimals).then_some((column, Cost::default()));
            let (numbers, rest) = self.transform(work, column, field.form).or(fallback)?;
            Some(self.cost_with(numbers, field.filter)?.cost + rest + overhead(recipe, column))
        });
        costs.sum()
    }

    /// Gives each field of `recipe` its best steps for `span`, and returns what it takes then. A dictionary is built
    /// only if it may come in under `to_beat`, which is a result of [`Search::weigh`].
    pub(super) fn choose(
        &self,
        work: &mut Workspace<'_>,
        span: Span<'_>,
        recipe: &mut Recipe,
        to_beat: u64,
    ) -> Option<Cost> {
        let given = *recipe;
        let costs = recipe.fields_mut().iter_mut().zip(given.columns(span)).map(|(field, column)| {
            let (best, cost) = self.best_steps(work, column, given.lags, to_beat)?;
            *field = best;
            Some(cost + overhead(&given, column))
        });
        costs.sum()
    }

    /// Gives an array of plain numbers the differences that suit `span`. A signal's best predictor changes from passage
    /// to passage, and this takes a small part of the time of a search.
    pub(super) fn retune(&self, span: Span<'_>, recipe: &mut Recipe) {
        let (Some(column), lags) = (recipe.columns(span).next(), recipe.lags) else { return };
        let [Field { form: Form::Planes, filter, .. }] = recipe.fields_mut() else { return };
        let likeliest = self.likely_differences(column, lags).into_iter().flatten().min_by_key(|&(bits, _)| bits);
        let Some((_, rival)) = likeliest.filter(|(_, rival)| rival != filter) else { return };
        let [own, other] =
            [*filter, rival].map(|filter| self.cost_with(column, filter).map_or(u64::MAX, |choice| choice.cost.bits));
        if other < own - own / MARGIN {
            *filter = rival;
        }
    }

    /// The best form and filter for `column`, and its whole cost with those.
    fn best_steps(
        &self,
        work: &mut Workspace<'_>,
        column: Column<'_>,
        lags: Lags,
        to_beat: u64,
    ) -> Option<(Field, Cost)> {
        let len = column.count * column.number.width();
        let mut best = self.best_filter(column, lags, true)?;
        let mut best_form = Form::Planes;
        for form in [Form::Decimals, Form::Dictionary] {
            let to_beat = to_beat.min(self.weigh(best.cost, len));
            if (form == Form::Decimals || self.dictionary_may_pay(work, column, best, to_beat))
                && let Some((numbers, rest)) = self.transform(work, column, form)
                && let Some(choice) = self.best_filter(numbers, lags, false)
                && self.weigh(choice.cost + rest, len) < self.weigh(best.cost, len)
            {
                best = Choice { cost: choice.cost + rest, ..choice };
                best_form = form;
            }
        }
        Some((Field { number: column.number, form: best_form, filter: best.filter }, best.cost))
    }

    /// The numbers that stand for `column` in this `form`, and what the form's other parts cost. `None` if it does not
    /// fit.
    fn transform<'a>(&self, work: &'a mut Workspace<'_>, column: Column<'a>, form: Form) -> Option<(Column<'a>, Cost)> {
        let width = column.number.width();
        let (head, contents, _) = match form {
            Form::Planes => return Some((column, Cost::default())),
            _ if !self.has_all_steps() => return None,
            Form::Decimals => steps::decimals(work, column)?,
            Form::Dictionary => {
                let most = self.max_values(column);
                let built = steps::dictionary(work, column, most);
                self.spend(if built.is_none() { cost::nanos(form, column.count, most) / 2 } else { 0 });
                built?
            }
        };
        let nanos = cost::nanos(form, column.count, contents.side.len() / width);
        self.spend(nanos);
        let mut rest = Cost { bits: 0, nanos };
        if !contents.side.is_empty() {
            rest = rest + self.cost_with(Column::packed(contents.side, width), form.side_filter())?.cost;
        }
        if !contents.mask.is_empty() {
            rest = rest + self.cost_of_bytes(contents.mask, Look::Full);
        }
        Some((Column::packed(contents.main, head.main().width), rest))
    }

    /// Whether a sample says that a dictionary may cost less than `to_beat`, given the `best` choice without one. It
    /// gains by closing the gaps between values, and pays for listing them.
    fn dictionary_may_pay(&self, work: &mut Workspace<'_>, column: Column<'_>, best: Choice, to_beat: u64) -> bool {
        let count = column.count as u64;
        if best.cost.bits < MIN_INDEXED_BITS * count {
            return false;
        }
        // Narrow numbers have few values, which a smaller sample shows.
        let look = if column.number.width() > 2 { Look::Full } else { Look::Close };
        let Some(vocabulary) = self.vocabulary(work, column, look, best.divisor) else { return false };
        let saved = vocabulary.gap_bits.map_or(u64::MAX, |gap_bits| (count * gap_bits) >> FRACTION_BITS);
        // An index takes log2(values) if the numbers come in no order. Their order is expected to save half at most.
        let unordered = count * u64::from(vocabulary.values.ilog2());
        let bits = best.cost.bits.saturating_sub(saved).clamp(best.cost.bits.min(unordered) / 2, unordered + count);
        let cost =
            Cost { bits, ..best.cost } + cost::values_cost(column.count, vocabulary.values, best.cost.bits / count);
        let guess = self.weigh(cost, column.count * column.number.width());
        guess + guess / OPTIMISM < to_beat || self.effort.tries_everything
    }

    /// The best of no filter, the likeliest differences and, if these numbers `may_be_floats`, a rotation.
    fn best_filter(&self, numbers: Column<'_>, lags: Lags, may_be_floats: bool) -> Option<Choice> {
        const NO_LAG: Filter = Filter::Differences([0; 2]);
        let width = numbers.number.width();
        let [single, pair] = self.likely_differences(numbers, lags).map(|found| found.map(|(_, filter)| filter));
        let unfiltered = self.cost_with(numbers, Filter::None)?;
        let mut best = unfiltered;
        for filter in [single, pair, Some(Filter::Rotation), Some(NO_LAG).filter(|_| single != Some(NO_LAG))] {
            let may_win = match filter {
                // This is for floats with 8-bit exponents, and saves them a bit at most.
                Some(Filter::Rotation) => {
                    may_be_floats
                        && matches!(width, 2 | 4)
                        && unfiltered.cost.bits < best.cost.bits + numbers.count as u64
                }
                // Only differences have a divisor, so these stand in for numbers that are best left as they are.
                Some(NO_LAG) => filter == single || best.divisor > 1,
                _ => true,
            };
            let rival = filter.filter(|_| may_win).and_then(|filter| self.cost_with(numbers, filter));
            // A rotation's gain is small but sure, so it wins within a sample's error.
            let rank = |choice: Choice| {
                self.weigh(choice.cost, numbers.count * width) * (MARGIN - u64::from(choice.filter == Filter::Rotation))
            };
            best = rival.filter(|&rival| rank(rival) < rank(best)).unwrap_or(best);
        }
        Some(best)
    }

    /// The likeliest differences with up to one of the `lags`, and those with a second if they come close. With each
    /// comes the sum of its lengths in a sample.
    fn likely_differences(&self, column: Column<'_>, lags: Lags) -> [Option<(u64, Filter)>; 2] {
        let lags = [1].into_iter().chain(lags).filter(|&lag| lag > 0);
        let single = self.shortest(column, Look::Close, &mut [0].into_iter().chain(lags.clone()).map(|lag| [lag, 0]));
        let pair = single.filter(|&(_, [first, _])| first > 0).and_then(|(bits, [first, _])| {
            let pair =
                self.shortest(column, Look::Close, &mut lags.chain((T_TWICE == 1 || T_TWICE == 2 && first > 1).then_some(2 * first)).map(|second| [first.min(second), first.max(second)]));
            pair.filter(|&(pair_bits, _)| self.is_close(pair_bits, bits))
        });
        [single, pair].map(|found| found.map(|(bits, lags)| (bits, Filter::Differences(lags))))
    }
}

/// What a `column` of `recipe` costs whatever its steps.
fn overhead(recipe: &Recipe, column: Column<'_>) -> Cost {
    let gathered = if recipe.fields().len() > 1 { column.count } else { 0 };
    let nanos = gathered / GATHERED_PER_NANO + column.count * column.number.width() / SPLIT_PER_NANO;
    FIELD + Cost { bits: 0, nanos: nanos as u64 }
}
