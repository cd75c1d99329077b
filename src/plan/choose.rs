//! The steps for each field of a layout. Its column is tried as it is, as decimals if it has them, and with a dictionary
//! if a sample promises a gain. Each of those forms gets its best filter, and the least cost wins.

use super::cost::{self, Choice, Cost};
use super::effort::{SampleSize, Search};
use super::filters;
use super::recipe::{Field, Form, Lags, Recipe, Span};
use super::steps::{self, Vocabulary};
use crate::code::estimate::FRACTION_BITS;
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;

/// Each field has a head of about so many bits. Measured.
const HEAD_BITS: u64 = 48;

/// In a nanosecond, so many numbers are gathered from records, so many bytes split into planes, and so many floats
/// turned into decimals. Measured.
const GATHERED_PER_NANO: usize = 4;
const SPLIT_PER_NANO: usize = 32;
const DECIMALS_PER_NANO: usize = 2;

/// A guess at a dictionary's cost is too low by about one part in so many. Tuned.
const OPTIMISM: u64 = 4;

/// Gives each field of `recipe` its best steps for `span`, and returns what it takes then. A dictionary is built only if
/// its weighed cost may come in under `to_beat`.
pub(super) fn steps(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    recipe: &mut Recipe,
    to_beat: u64,
) -> Option<Cost> {
    let given = *recipe;
    recipe.fields_mut().iter_mut().zip(given.columns(span)).try_fold(Cost::default(), |total, (field, column)| {
        let cost;
        (*field, cost) = best_steps(search, work, column, given.lags, to_beat)?;
        Some(total + cost + overhead(&given, column))
    })
}

/// What `span` takes with `recipe` as it stands, or `None` if the steps of a field do not fit.
pub(super) fn cost_of(search: &Search<'_>, work: &mut Workspace<'_>, span: Span<'_>, recipe: &Recipe) -> Option<Cost> {
    recipe.fields().iter().zip(recipe.columns(span)).try_fold(Cost::default(), |total, (field, column)| {
        // A block falls back from decimals to planes. Numbers that overfill a dictionary would spoil that of their block.
        let fallback = (field.form == Form::Decimals).then_some((column, Cost::default()));
        let (numbers, rest) = transform(search, work, column, field.form).or(fallback)?;
        Some(total + cost::with_filter(search, numbers, field.filter)?.cost + rest + overhead(recipe, column))
    })
}

/// What a `column` of `recipe` costs whatever its steps.
fn overhead(recipe: &Recipe, column: Column<'_>) -> Cost {
    let gathered = if recipe.fields().len() > 1 { column.count } else { 0 };
    let nanos = gathered / GATHERED_PER_NANO + column.count * column.number.width() / SPLIT_PER_NANO;
    Cost { bits: HEAD_BITS, nanos: nanos as u64 }
}

/// The best form and filter for `column`, and its cost with those.
fn best_steps(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    column: Column<'_>,
    lags: Lags,
    to_beat: u64,
) -> Option<(Field, Cost)> {
    let weighed = |cost: Cost| cost.weighed(search, column.count * column.number.width());
    let mut best = filters::best(search, column, lags, true)?;
    let mut best_form = Form::Planes;
    for form in [Form::Decimals, Form::Dictionary] {
        let may_win = |guess| {
            weighed(guess) * (OPTIMISM + 1) / OPTIMISM < to_beat.min(weighed(best.cost))
                || search.effort.tries_everything
        };
        if (form == Form::Decimals || guess_at_dictionary(search, work, column, best).is_some_and(may_win))
            && let Some((numbers, rest)) = transform(search, work, column, form)
            && let Some(choice) = filters::best(search, numbers, lags, false)
            && weighed(choice.cost + rest) < weighed(best.cost)
        {
            best = Choice { cost: choice.cost + rest, ..choice };
            best_form = form;
        }
    }
    Some((Field { number: column.number, form: best_form, filter: best.filter }, best.cost))
}

/// The numbers that stand for `column` in this `form`, and what the form's other parts cost. `None` if it does not fit.
fn transform<'a>(
    search: &Search<'_>,
    work: &'a mut Workspace<'_>,
    column: Column<'a>,
    form: Form,
) -> Option<(Column<'a>, Cost)> {
    let width = column.number.width();
    let (head, contents, _) = match form {
        Form::Planes => return Some((column, Cost::default())),
        _ if !search.settings.has_all_steps() => return None,
        Form::Decimals => steps::decimals(work, column)?,
        Form::Dictionary => steps::dictionary(work, column, search.effort.max_values)?,
    };
    let side = Column::packed(contents.side, width);
    let nanos = match form {
        Form::Dictionary => cost::of_values(column.count, side.count, 0).nanos,
        _ => ((column.count + side.count) / DECIMALS_PER_NANO) as u64,
    };
    search.spend(nanos);
    let mut rest = Cost { bits: 0, nanos };
    if side.count > 0 {
        rest = rest + cost::with_filter(search, side, form.side_filter())?.cost;
    }
    if !contents.mask.is_empty() {
        rest = rest + cost::of_bytes(search, contents.mask, SampleSize::Large);
    }
    Some((Column::packed(contents.main, head.main().width), rest))
}

/// What a sample says that `column` takes with a dictionary, given the `best` choice without one. It gains by closing
/// the gaps between values, and pays for listing them.
fn guess_at_dictionary(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    column: Column<'_>,
    best: Choice,
) -> Option<Cost> {
    let count = column.count as u64;
    // Narrow numbers have few values, which a smaller sample shows.
    let size = if column.number.width() > 2 { SampleSize::Large } else { SampleSize::Medium };
    let Vocabulary { values, gap_bits } = Vocabulary::new(search, work, column, size, best.divisor)?;
    let saved = gap_bits.map_or(u64::MAX, |gap_bits| (count * gap_bits) >> FRACTION_BITS);
    // An index takes log2(values) if the numbers come in no order. Their order is expected to save half at most.
    let unordered = count * u64::from(values.ilog2());
    let bits = best.cost.bits.saturating_sub(saved).clamp(best.cost.bits.min(unordered) / 2, unordered + count);
    Some(Cost { bits, ..best.cost } + cost::of_values(column.count, values, best.cost.bits / count))
}
