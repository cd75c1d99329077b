//! From bytes to a few candidate layouts. No file type is known here.
//!
//! The [`periods`] at which bytes resemble each other give the length of a frame or a record. Rough costs of all the
//! [`fields`] that could be there give widths, starts and byte orders. The signs of the differences give the length of
//! [`rows`]. [`borders`] finds where the data changes its kind.

pub(super) mod borders;
pub(super) mod fields;
mod periods;
mod rows;

use super::effort::{Depth, Search};
use super::layout::Layout;
use super::recipe::{Field, Recipe, Span};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::Workspace;
use crate::kernel::numbers::{MAX_WIDTH, NumberType};
use fields::Array;
pub(super) use periods::MIN_LEN;
use periods::Periods;

/// Numbers are near each other if plain bytes take one part in so many more than their differences. Tuned.
const NEAR_SHARE: u64 = 8;

/// Fewer records do not pay for a table for each of their bytes. Tuned.
const MIN_RECORDS: usize = 24;

/// A rough cost leaves out the table for each byte of a record, of about so many bits. Measured.
const TABLE_BITS: u64 = 300;

/// Fields are slow to find. So in a longer record than this, each byte more adds one part in so many to the rough cost,
/// and the data has to take so many bits a byte as it is. Tuned.
const SHORT_RECORD: usize = 32;
const LONG_RECORD_SHARE: u64 = 512;
const LONG_RECORD_BITS: u64 = 2;

/// Is shown each candidate, as a recipe whose steps are still to be chosen. Returns the least weighed cost so far.
pub(super) type Visit<'a> = dyn FnMut(&Search<'_>, &mut Workspace<'_>, &mut Recipe) -> u64 + 'a;

/// Shows `visit` the likeliest layouts of `span`, which has at least [`MIN_LEN`] bytes, and takes `plain_bits` as
/// those.
pub(super) fn candidates(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    plain_bits: u64,
    depth: Depth,
    visit: &mut Visit<'_>,
) {
    let len = span.data.len();
    let is_short = search.is_short(len);
    let periods = Periods::new(search, span.data);
    let period = periods.period;
    let arrays = fields::likeliest_arrays(search, span, &periods);
    let least = arrays[0].map_or(u64::MAX / 2, |array| array.bits);
    let has_near_numbers = plain_bits > least + least / NEAR_SHARE || search.effort.tries_everything;
    let row_len_of = |search: &Search<'_>, work: &mut Workspace<'_>, array: Array| match depth {
        Depth::Rows if !is_short => array.number.width() * rows::find(search, work, array.column(span), array.channels),
        _ => 0,
    };
    let mut best = plain_bits;

    // Labels come again and again without being near each other. A few show as a period, and many look like noise or
    // like lines of text.
    let may_be_any =
        plain_bits > 7 * len as u64 || period > MAX_WIDTH && has_near_numbers || search.effort.tries_everything;
    for width in [4, if period == 2 { 2 } else { 3 }].into_iter().take(if is_short { 1 } else { 2 }) {
        if least.min(best) > plain_bits / 2
            && (may_be_any || periods.suggests(width))
            && let Some(labels) = fields::likeliest_labels(search, work, span, width, least.min(best))
        {
            // Phrases are slow to list, and worth it only if they come again at one distance.
            let row_len = row_len_of(search, work, labels);
            if row_len > 0 || search.effort.tries_everything || !fields::are_phrases(search, work, span, labels) {
                best = visit(search, work, &mut labels.recipe(row_len));
            }
        }
    }

    // Planes or a dictionary may gain what a rough cost does not see. So the first array may seem twice as large as the
    // best, and one as wide as the period any size. Single bytes have only their differences.
    let mut row_len = None;
    for (place, array) in arrays.into_iter().flatten().enumerate() {
        let is_wide = array.number.width() > 1;
        let is_likely = search.is_close(array.bits, if is_wide && place == 0 { 2 * best } else { best })
            && arrays[0].is_some_and(|first| search.is_close(array.rank(len), first.rank(len)));
        if is_likely || is_wide && array.number.width() == period {
            let row_len =
                *row_len.get_or_insert_with(|| if has_near_numbers { row_len_of(search, work, array) } else { 0 });
            best = visit(search, work, &mut array.recipe(row_len));
        }
    }

    if let Some(array) = arrays[0]
        && (period <= SHORT_RECORD || plain_bits > LONG_RECORD_BITS * len as u64)
        && let Some(mut records) = records(search, work, span, array, period, best)
    {
        visit(search, work, &mut records);
    }
}

/// The likeliest records with this `period`, if they may cost less than `best`. Fields are slow to find, so the
/// channels of the likeliest `array` have to promise that first.
fn records(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    array: Array,
    period: usize,
    best: u64,
) -> Option<Recipe> {
    // A record that is too long for the format may be several of a shorter one.
    let parts = (1..=period).find(|&parts| period.is_multiple_of(parts) && period / parts <= MAX_RECORD_LEN)?;
    let record_len = Some(period / parts).filter(|&len| has_room_for_records(search, span, len))?;
    let may_win = |search: &Search<'_>, bits: u64, best| {
        // Many planes need no table, so those count as an eighth at most.
        let bits = bits + (TABLE_BITS * record_len as u64).min(bits / 8);
        let extra_len = record_len.saturating_sub(SHORT_RECORD) as u64;
        search.is_close(bits + bits * extra_len / (LONG_RECORD_SHARE * search.effort.zoom as u64), best)
    };
    fields::unlike_channels(search, span, array.origin, array.number, record_len)
        .filter(|bits| may_win(search, bits - bits / 8, best.max(array.bits)))?;
    let (records, bits) = fields::likeliest_records(search, work, span, record_len, parts as u32)?;
    may_win(search, bits, best).then_some(records)
}

fn has_room_for_records(search: &Search<'_>, span: Span<'_>, record_len: usize) -> bool {
    search.has_all_steps() && record_len <= MAX_RECORD_LEN.min(span.data.len() / MIN_RECORDS)
}

/// Shows `visit` the ways to code a `layout` that the caller has named: as one array, and as records.
pub(super) fn named(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    layout: &Layout,
    visit: &mut Visit<'_>,
) {
    let mut records = Recipe::named(search.settings);
    let numbers = || layout.fields().iter().map(|field| field.number());
    let first = layout.fields()[0].number();
    let is_uniform = numbers().all(|number| number == first);
    let number = if is_uniform { first } else { NumberType::new(1, false) };
    let per_record = (numbers().map(NumberType::width).sum::<usize>() / number.width()) as u32;
    let [inner, middle, outer] = records.lags.map(|lag| lag.saturating_mul(per_record));
    let lags = if per_record > 1 { [per_record, inner, middle] } else { [inner, middle, outer] };
    // Versions 1 and 2 have no big-endian numbers, whose bytes they still part into planes.
    let number = NumberType::new(number.width(), number.is_big_endian && search.has_all_steps());
    visit(search, work, &mut Recipe::new(layout.offset, lags, [Field::plain(number)]));

    let record_len = (lags[0] as usize).saturating_mul(number.width());
    if has_room_for_records(search, span, record_len) {
        if is_uniform && fields::unlike_channels(search, span, layout.offset, number, record_len).is_none() {
            return;
        }
        if per_record == 1 {
            let lags = [middle / inner.max(1), outer / inner.max(1), 0];
            records = Recipe::new(layout.offset, lags, std::iter::repeat_n(Field::plain(number), inner as usize));
        }
        visit(search, work, &mut records);
    }
}
