//! The steps for each field of a layout. Its column is tried as it is, as decimals if it has them, and with a
//! dictionary if a sample promises a gain. Each of those forms gets its best filter, and the least cost wins.

use super::cost::{self, Choice, Cost, MAX_SHRINK};
use super::effort::{SampleSize, Search};
use super::filters;
use super::recipe::{Field, Form, Lags, Recipe};
use super::steps::{self, Vocabulary};
use crate::code::estimate::FRACTION_BITS;
use crate::kernel::numbers::Column;

/// Each field has a head of about so many bits. Measured.
const HEAD_BITS: u64 = 48;

/// In a nanosecond, so many numbers are gathered from records, so many bytes split into planes, and so many floats
/// turned into decimals. Measured.
const GATHERED_PER_NANO: usize = 4;
const SPLIT_PER_NANO: usize = 32;
const DECIMALS_PER_NANO: usize = 2;

/// A guess at a dictionary's cost is about so many percent of the true one. Tuned.
const GUESS_PERCENT: u64 = 70;

/// Gives each field of `recipe` its best steps, and returns what the data takes then. A dictionary is built only if its
/// weighed cost may come in under `to_beat`.
pub(super) fn steps(search: &mut Search<'_>, recipe: &mut Recipe, to_beat: u64) -> Option<Cost> {
    let given = *recipe;
    let mut total = Cost::default();
    for (field, column) in recipe.fields_mut().iter_mut().zip(given.columns(search.span)) {
        let (form, choice) = best_form(search, column, given.lags, to_beat)?;
        *field = Field { form, filter: choice.filter, ..*field };
        total = total + choice.cost + overhead(&given, column);
    }
    Some(total)
}

/// What the data takes with `recipe` as it stands, or `None` if the steps of a field do not fit.
pub(super) fn cost_of(search: &mut Search<'_>, recipe: &Recipe) -> Option<Cost> {
    let mut total = Cost::default();
    for (field, column) in recipe.fields().iter().zip(recipe.columns(search.span)) {
        let filter: &Filtering<'_> = &|search, numbers| cost::with_filter(search, numbers, field.filter);
        let choice = match in_form(search, column, field.form, filter) {
            // The writer falls back to planes. Numbers that overfill a dictionary would spoil that of their block.
            None if field.form == Form::Decimals => filter(search, column),
            choice => choice,
        };
        total = total + choice?.cost + overhead(recipe, column);
    }
    Some(total)
}

/// What a `column` of `recipe` costs whatever its steps.
fn overhead(recipe: &Recipe, column: Column<'_>) -> Cost {
    let gathered = if recipe.fields().len() > 1 { column.count } else { 0 };
    let nanos = gathered / GATHERED_PER_NANO + column.count * column.number.width() / SPLIT_PER_NANO;
    Cost { bits: HEAD_BITS, nanos: nanos as u64 }
}

/// The form with the least weighed cost, and its filter.
fn best_form(search: &mut Search<'_>, column: Column<'_>, lags: Lags, to_beat: u64) -> Option<(Form, Choice)> {
    let len = column.count * column.number.width();
    let effort = search.effort;
    let weighed = |cost: Cost| cost.weighed(effort, len);
    let mut best = (Form::Planes, filters::best(search, column, lags, true)?);
    let filter: &Filtering<'_> = &|search, integers| filters::best(search, integers, lags, false);
    for form in [Form::Decimals, Form::Dictionary] {
        let least = weighed(best.1.cost);
        let may_win = |guess| effort.tries_everything || weighed(guess) < to_beat.min(least) * GUESS_PERCENT / 100;
        if (form == Form::Decimals || guess_at_dictionary(search, column, best.1).is_some_and(may_win))
            && let Some(choice) = in_form(search, column, form, filter)
            && weighed(choice.cost) < least
        {
            best = (form, choice);
        }
    }
    Some(best)
}

/// Picks the filter for the numbers, indices or integers of a column.
type Filtering<'a> = dyn Fn(&Search<'_>, Column<'_>) -> Option<Choice> + 'a;

/// What all parts of `column` take in this `form`, or `None` if it does not fit.
fn in_form(search: &mut Search<'_>, column: Column<'_>, form: Form, filter: &Filtering<'_>) -> Option<Choice> {
    let (head, contents, work) = match form {
        Form::Planes => return filter(search, column),
        _ if !search.settings.has_all_steps() => return None,
        Form::Decimals => steps::decimals(&mut search.work, column)?,
        Form::Dictionary => steps::dictionary(&mut search.work, column, search.effort.max_values)?,
    };
    let search = &Search { work, ..*search };
    let side = Column::packed(contents.side, column.number.width());
    let nanos = match form {
        Form::Dictionary => cost::of_values(column.count, side.count, 0).nanos,
        _ => ((column.count + side.count) / DECIMALS_PER_NANO) as u64,
    };
    search.spend(nanos);
    let main = filter(search, Column::packed(contents.main, head.main().width))?;
    let side = cost::with_filter(search, side, form.side_filter()).map(|side| side.cost);
    let mask =
        side.filter(|_| form == Form::Decimals).map(|_| cost::of_bytes(search, contents.mask, SampleSize::Large));
    let cost = main.cost + side.unwrap_or_default() + mask.unwrap_or_default() + Cost { bits: 0, nanos };
    Some(Choice { cost, ..main })
}

/// What a sample says that `column` takes with a dictionary, given the `best` choice without one. It gains by closing
/// the gaps between values, and pays for listing them.
fn guess_at_dictionary(search: &mut Search<'_>, column: Column<'_>, best: Choice) -> Option<Cost> {
    let count = column.count as u64;
    // Narrow numbers have few values, which a smaller sample shows.
    let size = if column.number.width() > 2 { SampleSize::Large } else { SampleSize::Medium };
    let Vocabulary { values, gap_bits } = Vocabulary::new(search, column, size, best.divisor)?;
    let saved = gap_bits.map_or(u64::MAX, |gap_bits| (count * gap_bits) >> FRACTION_BITS);
    // An index takes log2(values) if the numbers come in no order.
    let unordered = count * u64::from(values.ilog2());
    let least = best.cost.bits.min(unordered) / MAX_SHRINK;
    let bits = best.cost.bits.saturating_sub(saved).clamp(least, unordered + count);
    Some(Cost { bits, ..best.cost } + cost::of_values(column.count, values, best.cost.bits / count))
}
