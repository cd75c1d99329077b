//! Chooses how each field of a layout is transformed before it is split into byte planes. Those *steps* are a form (the
//! numbers as they are, decimals as integers, or indices into a dictionary) and a filter (none, a rotation that keeps a
//! float's exponent in one byte, or differences at up to two lags).
//!
//! A column is tried as it is, as decimals if it has them, and with a dictionary if a sample promises a gain. In each
//! form, the bit lengths of sampled differences narrow the lags down to one and a pair, and the cost model picks the filter.

use super::cost::{Cost, MARGIN};
use super::detect::fields::as_differences;
use super::effort::{Look, Search};
use super::estimate::FRACTION_BITS;
use super::recipe::{self, Field, Form, Lags, Recipe, Span};
use super::steps::{self, FOR_VALUES};
use crate::format::arrays::heads::Extent;
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::dictionary::index_width;
use crate::kernel::numbers::planes::{Filter, Scheme};

/// Each field has a head of about so many bits, and takes so long to set up. Measured.
const FIELD: Cost = Cost { bits: 48, nanos: 100 };

/// So many numbers are gathered from records, or scattered into them, in a nanosecond. Measured.
const GATHERED_PER_NANO: u64 = 4;

/// A dictionary's indices are expected to take at least `min(the numbers' bits, log2(values)) / INDEX_SHARE` each. Tuned.
const INDEX_SHARE: u64 = 2;

/// A guess at a dictionary's cost is too low by about one part in so many. Tuned.
const OPTIMISM: u64 = 10;

/// Numbers that take fewer bits have too little to gain from a dictionary. Tuned.
const MIN_INDEXED_BITS: u64 = 2;

/// A divisor that fails costs much, so it is looked for in a sample of this many numbers. Tuned.
const DIVISOR_PROBES: usize = 4096;

/// A recipe's cost with the steps that it came with, and with the best ones.
#[derive(Clone, Copy, Default)]
pub(super) struct Costs {
    pub(super) before: Cost,
    pub(super) after: Cost,
}

/// One column's search.
struct Contest<'a, 'layout> {
    search: &'a mut Search<'layout>,
    /// Whether other steps than the given ones take part.
    is_open: bool,
    to_beat: u64,
    lags: Lags,
    /// The column's length in bytes.
    len: usize,
    /// The steps that it came with, and their cost once that is known.
    given: Field,
    given_cost: Option<Cost>,
    best: Option<(Field, Cost)>,
    /// What the best steps' main planes take, and their divisor.
    main: Cost,
    divisor: u64,
}

impl Search<'_> {
    /// Gives each field of `recipe` its best steps for `span`, or unless the choice `is_open`, only prices those that it
    /// has. A dictionary is built only if it may come in under `to_beat`, which is a result of [`Search::weigh`].
    /// Returns `None`, and leaves `recipe` partly changed, if the format cannot hold one of the fields.
    pub(super) fn choose(
        &mut self,
        work: &mut Workspace<'_>,
        span: Span<'_>,
        recipe: &mut Recipe,
        is_open: bool,
        to_beat: u64,
    ) -> Option<Costs> {
        let given = *recipe;
        let mut costs = Costs::default();
        for (field, column) in recipe.fields_mut().iter_mut().zip(given.columns(span)) {
            let len = column.count * column.number.width();
            let mut contest = Contest {
                search: self,
                is_open,
                to_beat,
                lags: given.lags,
                len,
                given: *field,
                given_cost: None,
                best: None,
                main: Cost::default(),
                divisor: 1,
            };
            contest.run(work, column);
            let (best, cost) = contest.best?;
            let gathered = if given.fields().len() > 1 { column.count as u64 } else { 0 } + len as u64 / 8;
            let overhead = FIELD + Cost { bits: 0, nanos: gathered / GATHERED_PER_NANO };
            *field = best;
            costs.before = costs.before + contest.given_cost? + overhead;
            costs.after = costs.after + cost + overhead;
        }
        Some(costs)
    }

    pub(super) fn scheme(&self, column: Column<'_>, filter: Filter) -> Option<Scheme> {
        let extent = Extent { width: column.number.width(), count: column.count };
        (extent.count > 0).then(|| recipe::scheme(self.settings.version, extent, filter))?
    }

    /// The `candidates`' lags that give the shortest differences, and the sum of those lengths in a sample.
    pub(super) fn shortest(
        &mut self,
        column: Column<'_>,
        look: Look,
        candidates: &mut dyn Iterator<Item = [u32; 2]>,
    ) -> Option<(u64, [u32; 2])> {
        let lengths = candidates.filter_map(|lags| {
            let scheme = self.scheme(column, Filter::Differences(lags))?;
            let magnitude = self.sample(column, look).magnitude(&scheme);
            let bits = magnitude.bits + magnitude.non_zero;
            // Among equals, a sample would pick any multiple of the true lag, so each doubling counts 0.2% more.
            Some((bits + bits * u64::from((lags[0] + lags[1] + 1).ilog2()) / 512, lags))
        });
        lengths.min()
    }

    /// The likeliest differences with up to one of the `lags`, and those with a second if they come close.
    fn likely_differences(&mut self, column: Column<'_>, lags: Lags, look: Look) -> [Option<(u64, Filter)>; 2] {
        let lags = [1].into_iter().chain(lags).filter(|&lag| lag > 0);
        let single = self.shortest(column, look, &mut [0].into_iter().chain(lags.clone()).map(|lag| [lag, 0]));
        let pair = single.filter(|&(_, [first, _])| first > 0).and_then(|(bits, [first, _])| {
            let pair = self.shortest(column, look, &mut lags.map(|second| [first.min(second), first.max(second)]));
            pair.filter(|&(pair_bits, _)| self.is_close(pair_bits, bits))
        });
        [single, pair].map(|found| found.map(|(bits, lags)| (bits, Filter::Differences(lags))))
    }

    /// The better of `filter` and the likeliest differences. A signal's best predictor changes from passage to passage,
    /// and this takes a small part of the time of a search.
    pub(super) fn retune(&mut self, column: Column<'_>, lags: Lags, filter: Filter) -> Filter {
        let likeliest =
            self.likely_differences(column, lags, Look::Close).into_iter().flatten().min_by_key(|&(bits, _)| bits);
        let Some((_, rival)) = likeliest.filter(|&(_, rival)| rival != filter) else { return filter };
        let [own, other] =
            [filter, rival].map(|filter| self.cost_with(column, filter).map_or(u64::MAX, |(cost, _)| cost.bits));
        if other < own - own / MARGIN { rival } else { filter }
    }

    /// What `column` takes with `filter`, and the divisor that it has then.
    pub(super) fn cost_with(&mut self, column: Column<'_>, filter: Filter) -> Option<(Cost, u64)> {
        let mut scheme = self.scheme(column, filter)?;
        if self.has_all_steps() {
            scheme = steps::with_divisor(self.settings.backend, column, scheme, DIVISOR_PROBES);
        }
        Some((self.cost(column, &scheme), scheme.divisor))
    }

    /// The same for the values or exceptions of a column, which may be none.
    fn cost_of_side(&mut self, numbers: &[u8], width: usize, filter: Filter) -> Cost {
        let as_they_are = Cost { bits: 8 * numbers.len() as u64, nanos: 0 };
        self.cost_with(Column::packed(numbers, width), filter).map_or(as_they_are, |(cost, _)| cost)
    }
}

impl Contest<'_, '_> {
    fn run(&mut self, work: &mut Workspace<'_>, column: Column<'_>) {
        let width = column.number.width();
        self.try_filters(Form::Planes, column, Cost::default());
        if !self.search.has_all_steps() {
            return;
        }
        if self.given.form == Form::Dictionary {
            // This stands if no dictionary can be built: in a block that has one, each of these numbers would be a new value.
            self.given_cost = Some(Cost { bits: 8 * self.len as u64, nanos: 0 });
        }
        let mut most_values = None;
        if (self.is_open || self.given.form == Form::Decimals)
            && let Some((_, contents, mut work)) = steps::decimals(work, column)
        {
            let nanos = steps::decimals_nanos(column.count, contents.side.len() / width);
            let mut rest = Cost { bits: 0, nanos };
            if !contents.side.is_empty() {
                rest = rest + self.search.cost_of_side(contents.side, width, Filter::None);
                rest = rest + self.search.cost_of_bytes(contents.mask);
            }
            self.search.spent += nanos;
            let integers = Column::packed(contents.main, width);
            self.try_filters(Form::Decimals, integers, rest);
            if self.best.is_some_and(|(field, _)| field.form == Form::Decimals) {
                most_values = Some(self.most_values(&mut work, integers));
            }
        }
        if let Some(most) = most_values.unwrap_or_else(|| self.most_values(work, column)) {
            let most = most.min(self.search.max_values(column));
            let Some((_, contents, _)) = steps::dictionary(work, column, most) else {
                self.search.spent += steps::dictionary_nanos(column.count, most.min(column.count / 2)) / 2;
                return;
            };
            let values = contents.side.len() / width;
            let time = Cost { bits: 0, nanos: steps::dictionary_nanos(column.count, values) };
            self.search.spent += time.nanos;
            let rest = time + self.search.cost_of_side(contents.side, width, FOR_VALUES);
            self.try_filters(Form::Dictionary, Column::packed(contents.main, index_width(values)), rest);
        }
    }

    /// The most values with which a dictionary may beat the best steps that have been tried, which have made `numbers` of the column.
    /// It gains by closing the gaps between values, and pays for listing them. `None` if there seem to be more.
    fn most_values(&mut self, work: &mut Workspace<'_>, numbers: Column<'_>) -> Option<usize> {
        let (field, best) = self.best?;
        let count = numbers.count as u64;
        let is_given = self.given.form == Form::Dictionary;
        if !is_given && (!self.is_open || self.main.bits < MIN_INDEXED_BITS * count) {
            return None;
        }
        // Narrow numbers have few values, which a smaller sample shows.
        let look = if numbers.number.width() > 2 { Look::Full } else { Look::Close };
        let vocabulary = self.search.vocabulary(work, numbers, look, self.divisor)?;
        if is_given || self.search.effort.tries_everything {
            return Some(usize::MAX);
        }
        let saved = vocabulary.gap_bits.map_or(u64::MAX, |gap_bits| (count * gap_bits) >> FRACTION_BITS);
        let to_beat = self.search.weigh(best, self.len).min(self.to_beat);
        let unordered = count * u64::from(vocabulary.values.ilog2());
        let wins = |search: &Search<'_>, index_bits: u64, values: usize| {
            let indices =
                Cost { bits: self.main.bits.saturating_sub(saved).max(index_bits).min(unordered + count), ..self.main };
            let bits =
                search.weigh(indices + steps::values_cost(numbers.count, values, self.main.bits / count), self.len);
            bits + bits / OPTIMISM < to_beat
        };
        let least = self.main.bits.min(unordered) / INDEX_SHARE;
        if !wins(self.search, least, vocabulary.values) {
            return None;
        }
        // Indices keep the order of the values, so differences save them as many bits as they save the numbers. That
        // saving shows against differences from a far-off number.
        let lags = [field.filter.lags()[0].max(1), 1 + count as u32 / 16];
        let [near, far] = lags.map(|lag| as_differences(self.search, numbers, lag, Look::Close));
        let index_bits =
            (count * u64::from(vocabulary.usual.ilog2())).saturating_sub(far.saturating_sub(near)).max(least);
        let growing = std::iter::successors(Some(vocabulary.values), |&values| Some(values + values.div_ceil(4)));
        growing
            .take_while(|&values| values <= numbers.count && wins(self.search, index_bits, values))
            .last()
            .map(|most| most + most / 4)
    }

    /// Tries the likely filters on `numbers`, which stand for the column in this `form`. `rest` is what the form's
    /// other parts cost.
    fn try_filters(&mut self, form: Form, numbers: Column<'_>, rest: Cost) {
        let given = (self.given.form == form).then_some(self.given.filter);
        let mut filters = [given.or(Some(Filter::None)), None, None, None];
        if self.is_open {
            let [single, pair] = self
                .search
                .likely_differences(numbers, self.lags, Look::Full)
                .map(|found| found.map(|(_, filter)| filter));
            filters = [Some(Filter::None), single, pair, given];
        }
        let is_open = self.is_open;
        let mut try_filter = |filter| {
            let (cost, divisor) = self.search.cost_with(numbers, filter)?;
            self.enter(Field { form, filter, ..self.given }, cost, rest, divisor);
            Some((cost.bits, divisor))
        };
        let is_new = |index: usize| !filters[..index].contains(&filters[index]);
        let results: [_; 4] = std::array::from_fn(|index| try_filter(filters[index].filter(|_| is_new(index))?));
        let (Some((unfiltered, _)), Some(&(least, divisor))) = (results[0], results.iter().flatten().min()) else {
            return;
        };
        // Rotation is for floats with 8-bit exponents, and saves them a bit at most.
        let may_rotate = form == Form::Planes
            && matches!(numbers.number.width(), 2 | 4)
            && unfiltered < least + numbers.count as u64;
        // Only differences have a divisor, so those at no lag stand in for numbers that are best left as they are.
        for (is_likely, filter) in [(may_rotate, Filter::Rotation), (divisor > 1, Filter::Differences([0; 2]))] {
            if is_open && is_likely && !filters.contains(&Some(filter)) {
                try_filter(filter);
            }
        }
    }

    fn enter(&mut self, field: Field, main: Cost, rest: Cost, divisor: u64) {
        let cost = main + rest;
        // A block falls back to plain planes if its form fails, and those are entered first.
        if field == self.given || self.given_cost.is_none() {
            self.given_cost = Some(cost);
        }
        // Within a sample's error, steps that have proved themselves on other data are the better bet. So is rotation,
        // whose gain is small but sure.
        let rank = |field: Field, cost| {
            let bonus =
                u64::from(field == self.given && field.filter != Filter::None || field.filter == Filter::Rotation);
            self.search.weigh(cost, self.len) * (MARGIN - bonus)
        };
        if self.best.is_none_or(|(best, best_cost)| rank(field, cost) < rank(best, best_cost)) {
            self.best = Some((field, cost));
            self.main = main;
            self.divisor = divisor;
        }
    }
}
