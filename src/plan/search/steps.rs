//! Which steps suit one column.

use super::effort::SampleSize;
use super::periods::Lags;
use super::{Priced, Search};
use crate::format::arrays::heads::{Extent, PlanesHead};
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::dictionary::index_width;
use crate::kernel::numbers::planes::Filter;
use crate::plan::column::FOR_VALUES;
use crate::plan::fields::Form;
use crate::plan::fields::{Field, allows};
use crate::plan::sample::Numbers;
use crate::plan::{decimals, dictionary};

impl Search<'_> {
    /// A quick guess at what the best steps would make of `column`, for telling where numbers begin and end.
    pub(super) fn rough(&mut self, column: &Column<'_>, lag: u32, sample: SampleSize) -> u64 {
        let size = sample.size(column.count);
        let scale = if self.has_all_steps() { decimals::scale(column, 8) } else { None };
        let mut differences = |scale| self.pricing.rough(&Numbers { column: *column, scale }, [lag, 0], size);
        let as_differences = differences(None).min(scale.map_or(u64::MAX, |_| differences(scale)));
        // Repeats are the same in either byte order, so a short search leaves them to little-endian.
        if column.number.is_big_endian && !self.effort.is_thorough {
            return as_differences;
        }
        as_differences.min(self.pricing.rough_repeats(&Numbers::new(*column), size))
    }

    /// The best steps short of a dictionary. `None` if the format's version has none for these numbers.
    pub(super) fn best_steps(&mut self, column: &Column<'_>, lags: Lags) -> Option<Priced<Field>> {
        let field = |form| move |filter| Field { number: column.number, form, filter };
        let mut best = self.best_filter(&Numbers::new(*column), lags)?.map(field(Form::Planes));
        if self.has_all_steps()
            && let scale @ Some(_) = decimals::scale(column, 32)
            && let Some(filter) = self.best_filter(&Numbers { column: *column, scale }, lags)
        {
            best.challenge(filter.map(field(Form::Decimals)), self.effort.saving.decimals);
        }
        Some(best)
    }

    /// The column with a dictionary, if one in `parts` of a sample's numbers is a repeat. Its price includes its time.
    pub(super) fn dictionary(
        &mut self,
        work: &mut Workspace<'_>,
        column: &Column<'_>,
        lags: Lags,
        parts: usize,
    ) -> Option<Priced<Field>> {
        let width = column.number.width();
        let size = self.effort.repeats.size(column.count);
        let is_allowed = self.has_all_steps() && width > 1;
        if !is_allowed || !dictionary::is_promising(&mut self.pricing.sampler, column, size, parts) {
            return None;
        }
        let (dictionary, _) = dictionary::build(work, self.settings.level, column)?;
        let indices = Numbers::new(Column::packed(dictionary.indices, index_width(dictionary.count)));
        let values = Numbers::new(Column::packed(dictionary.values, width));
        let mut priced = self.best_filter(&indices, lags)?;
        priced.bits += self.exact(&values, FOR_VALUES).bits;
        Some(priced.map(|filter| Field { number: column.number, form: Form::Dictionary, filter }))
    }

    pub(super) fn exact(&mut self, numbers: &Numbers<'_>, filter: Filter) -> Priced<Filter> {
        let size = self.effort.exact.size(numbers.column.count);
        Priced { choice: filter, bits: self.pricing.exact(numbers, filter, size) }
    }

    fn allows(&self, numbers: &Numbers<'_>, filter: Filter) -> bool {
        let extent = Extent { width: numbers.width(), count: numbers.column.count };
        allows(self.settings.version, extent.width, filter) && PlanesHead::new(extent, filter, 1).is_some()
    }

    /// The likeliest of `candidates`, by its rough price.
    fn likeliest(
        &mut self,
        numbers: &Numbers<'_>,
        candidates: &mut dyn Iterator<Item = [u32; 2]>,
    ) -> Option<Priced<[u32; 2]>> {
        let size = self.effort.lag.size(numbers.column.count);
        let priced = candidates.filter_map(|lags| {
            let bits =
                self.allows(numbers, Filter::Differences(lags)).then(|| self.pricing.rough(numbers, lags, size))?;
            // Among equals, a sample would pick any multiple of the true lag.
            Some(Priced { choice: lags, bits: bits + bits * u64::from((lags[0] + lags[1] + 1).ilog2()) / 512 })
        });
        priced.min_by_key(|priced| priced.bits)
    }

    /// The likeliest differences with up to one lag, and those with two if they come close.
    pub(super) fn likely_differences(&mut self, numbers: &Numbers<'_>, lags: Lags) -> [Option<Priced<Filter>>; 2] {
        let single = self.likeliest(numbers, &mut [0].into_iter().chain(lags.iter()).map(|lag| [lag, 0]));
        let pair = single.filter(|single| single.choice[0] > 0).and_then(|Priced { choice: [first, _], bits }| {
            let pair = self.likeliest(numbers, &mut lags.iter().map(|second| [first.min(second), first.max(second)]));
            pair.filter(|pair| pair.bits < bits + bits / self.effort.closeness)
        });
        [single, pair].map(|lags| lags.map(|lags| lags.map(Filter::Differences)))
    }

    fn best_filter(&mut self, numbers: &Numbers<'_>, lags: Lags) -> Option<Priced<Filter>> {
        let mut best = self.allows(numbers, Filter::None).then(|| self.exact(numbers, Filter::None));
        let unfiltered = best.map_or(u64::MAX, |best| best.bits);
        for rough in self.likely_differences(numbers, lags).into_iter().flatten() {
            let priced = self.exact(numbers, rough.choice);
            best.get_or_insert(priced).challenge(priced, self.effort.saving.filter);
        }
        // Rotation is for floats with 8-bit exponents. It takes no time, so any gain will do.
        let mut best = best?;
        if matches!(numbers.width(), 2 | 4) && numbers.scale.is_none() && unfiltered <= best.bits + best.bits / 16 {
            best.challenge(self.exact(numbers, Filter::Rotation), u64::MAX);
        }
        Some(best)
    }
}
