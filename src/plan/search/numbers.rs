//! Which width, start and byte order an array's numbers have.

use super::periods::{Lags, Periods};
use super::{Found, Priced, Search};
use crate::kernel::Workspace;
use crate::kernel::numbers::planes::Filter;
use crate::kernel::numbers::{Column, MAX_WIDTH, NumberType};
use crate::plan::decimals;
use crate::plan::fields::Form;
use crate::plan::fields::{Field, Layout};
use crate::plan::sample::Numbers;

/// Where an array's numbers begin, and of which type they are.
#[derive(Clone, Copy)]
pub(super) struct Framing {
    pub(super) lead: usize,
    pub(super) number: NumberType,
}

impl Framing {
    /// With the same most significant bytes, and the others on their other side.
    fn mirrored(self) -> Self {
        let Self { lead, number } = self;
        let width = number.width();
        let lead = if number.is_big_endian { lead + 1 } else { lead + width - 1 } % width;
        Self { lead, number: NumberType::new(width, !number.is_big_endian) }
    }
}

/// A whole span as one column.
#[derive(Clone, Copy)]
pub(super) struct Array {
    pub(super) framing: Framing,
    lags: Lags,
    field: Field,
}

impl<'a> Search<'a> {
    pub(super) fn column(&self, Framing { lead, number }: Framing) -> Column<'a> {
        Column::new(&self.span.data[lead..], number.width(), number)
    }

    pub(super) fn found(&self, array: Priced<Array>) -> Priced<Found> {
        array.map(|Array { framing, lags, field }| Found {
            layout: Layout::new(self.span.position + framing.lead as u64, field),
            lags,
        })
    }

    /// The lead at which numbers would begin if the stream were one array.
    fn aligned_lead(&self, width: usize) -> usize {
        (width - (self.span.position % width as u64) as usize) % width
    }

    /// The types that the settings allow for numbers of `width` bytes.
    pub(super) fn types(&self, width: usize) -> impl Iterator<Item = NumberType> + use<> {
        let orders =
            if !self.settings.element.admits(width) { 0 } else { 1 + usize::from(width > 1 && self.has_all_steps()) };
        [false, true].into_iter().take(orders).map(move |is_big_endian| NumberType::new(width, is_big_endian))
    }

    fn likeliest_lead(&mut self, number: NumberType, lag: u32) -> Option<Priced<Framing>> {
        let width = number.width();
        let priced = (0..width).map(|lead| {
            let framing = Framing { lead, number };
            let bits = self.rough(&self.column(framing), lag, self.effort.framing);
            // Where the data cannot tell, the commonest case is the best bet for the spans that follow.
            let doubts = u64::from(lead != self.aligned_lead(width)) + 4 * u64::from(number.is_big_endian);
            // Rough prices miss what narrow numbers lose by sharing their planes.
            Priced { choice: framing, bits: bits + bits * doubts / 128 + bits / (8 * width as u64) }
        });
        priced.min_by_key(|priced| priced.bits)
    }

    fn likeliest_framing(&mut self, periods: &Periods<'_>, width: usize) -> Option<Priced<Framing>> {
        let lag = (periods.period(width) / width) as u32;
        let mut by_order = self.types(width).filter_map(|number| self.likeliest_lead(number, lag));
        let little = by_order.next()?;
        let Some(big) = by_order.next() else { return Some(little) };
        // Small steps show their byte order only when they carry, which a small sample may never see.
        let is_calm = little.bits < 2 * self.span.data.len() as u64;
        let mut prices = [little.bits, big.bits];
        if self.effort.is_thorough && width > 2 && is_calm && big.bits.abs_diff(little.bits) < little.bits / 16 {
            prices = [little, big].map(|priced| self.rough(&self.column(priced.choice), lag, self.effort.exact));
        }
        Some(if prices[1] + prices[1] / 256 < prices[0] { big } else { little })
    }

    /// The likeliest framing for each of a few widths. Single bytes, which are the slowest to decode, come last.
    pub(super) fn framings(&mut self, periods: &Periods<'_>) -> impl Iterator<Item = Framing> + use<> {
        let period = periods.period(1);
        let framings = [2, 3, 4, 8, 1].map(|width| {
            let is_named = self.settings.element.width() == Some(width);
            let is_likely = self.effort.tries_all_widths || period.is_multiple_of(width) || is_named;
            is_likely.then(|| self.likeliest_framing(periods, width))?
        });
        let least = framings.iter().flatten().map(|framing| framing.bits).min().unwrap_or(0);
        let limit = least + least / self.effort.framing_closeness;
        framings.into_iter().flatten().filter(move |framing| framing.bits <= limit).map(|framing| framing.choice)
    }

    /// The best steps short of long lags and a dictionary, unless that is to leave bytes as they are.
    pub(super) fn array(&mut self, periods: &Periods<'_>, framing: Framing) -> Option<Priced<Array>> {
        let lags = periods.lags(framing.number.width());
        let mut best = self.best_steps(&self.column(framing), lags)?.map(|field| Array { framing, lags, field });
        let Array { field, .. } = best.choice;
        if framing.number.width() == 1 && field.filter == Filter::None {
            return None;
        }
        // Rough prices hardly show the byte order of noisy floats, or of two bytes that seldom carry.
        let is_noisy = matches!(field.filter, Filter::None | Filter::Rotation);
        let is_in_doubt = framing.number.width() == 2 || framing.number.width() == 4 && is_noisy;
        if is_in_doubt && self.has_all_steps() && (self.effort.is_thorough || framing.number.is_big_endian) {
            let framing = framing.mirrored();
            let filter = if is_noisy { Filter::Rotation } else { field.filter };
            let field = Field { number: framing.number, form: Form::Planes, filter };
            let mut priced =
                self.exact(&Numbers::new(self.column(framing)), filter).map(|_| Array { framing, lags, field });
            // Swapping bytes takes time, so big-endian has to be the better by a little.
            if !framing.number.is_big_endian {
                std::mem::swap(&mut best, &mut priced);
            }
            best.challenge(priced, 200);
        }
        Some(best)
    }

    /// Gives `best` long lags to choose from too.
    pub(super) fn try_long_lags(&mut self, work: &mut Workspace<'_>, best: &mut Priced<Array>) {
        let Array { framing, field, .. } = best.choice;
        let column = self.column(framing);
        let scale = if field.form == Form::Decimals { decimals::scale(&column, 32) } else { None };
        let numbers = Numbers { column, scale };
        self.add_long_lags(work, &numbers, field.filter.lags()[0].max(1), &mut best.choice.lags);
        let lags = best.choice.lags;
        let likely = self.likely_differences(&numbers, lags).into_iter().flatten().map(|rough| rough.choice);
        for filter in likely.filter(|&filter| filter != field.filter) {
            let priced =
                self.exact(&numbers, filter).map(|filter| Array { framing, lags, field: Field { filter, ..field } });
            best.challenge(priced, self.effort.saving.filter);
        }
    }

    /// The same numbers with a dictionary.
    pub(super) fn with_dictionary(&mut self, work: &mut Workspace<'_>, array: Array) -> Option<Priced<Array>> {
        Some(self.dictionary(work, &self.column(array.framing), array.lags, 16)?.map(|field| Array { field, ..array }))
    }

    /// Data made of few phrases, such as numbers in text, needs no period to have few distinct words of eight bytes.
    pub(super) fn words(&mut self, work: &mut Workspace<'_>, periods: &Periods<'_>) -> Option<Priced<Array>> {
        let framing = Framing { lead: self.aligned_lead(MAX_WIDTH), number: self.types(MAX_WIDTH).next()? };
        let lags = periods.lags(MAX_WIDTH);
        Some(self.dictionary(work, &self.column(framing), lags, 2)?.map(|field| Array { framing, lags, field }))
    }
}
