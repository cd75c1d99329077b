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
pub(super) use periods::MIN_LEN;
use periods::Periods;

/// Fewer records do not pay for a table for each of their bytes. Tuned.
const MIN_RECORDS: usize = 24;

/// A rough cost leaves out each plane's table, of about so many bits. Many planes need none, so the tables count as an
/// eighth of the cost at most. Only long records, which are slow to search, count in full. Tuned.
const SHORT_RECORD: usize = 32;
const RECORD_BYTE_BITS: u64 = 300;

/// Is shown each candidate, as a recipe whose steps are still to be chosen. Returns the least weighed cost so far.
pub(super) type Visit<'a> = dyn FnMut(&mut Search<'_>, &mut Workspace<'_>, &mut Recipe) -> u64 + 'a;

/// Shows `visit` the likeliest layouts of `span`, which has at least [`MIN_LEN`] bytes, and takes `plain_bits` as those.
pub(super) fn candidates(
    search: &mut Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    in_use: &Recipe,
    plain_bits: u64,
    depth: Depth,
    visit: &mut Visit<'_>,
) {
    let periods = Periods::new(search, span.data);
    let period = periods.of_records()[0];
    let arrays = fields::likeliest_arrays(search, span, &periods);
    let least = arrays[0].map_or(u64::MAX / 2, |array| array.bits);
    let has_near_numbers = !search.is_close(plain_bits, least) || search.effort.tries_everything;
    let mut best = plain_bits;
    if in_use.fields().len() > 1 && in_use.record_len() == period {
        best = visit(search, work, &mut { *in_use });
        if best < least && !search.effort.tries_everything {
            return;
        }
    }
    let takes_text = period > MAX_WIDTH && has_near_numbers || search.effort.tries_everything;
    let label_widths = [4, if period == 2 { 2 } else { 3 }];
    for &width in &label_widths[..if search.is_short(span.data.len()) { 1 } else { 2 }] {
        // Few labels show as a period, and many look like noise.
        if least.min(best) > plain_bits / 2
            && (periods.suggests(width) || plain_bits > 7 * span.data.len() as u64 || takes_text)
            && let Some(labels) =
                fields::likeliest_labels(search, work, span, width, takes_text, best.min(least + least / 4))
        {
            let rows = if depth == Depth::Rows { rows::find(search, work, labels.column(span), 1) } else { [0; 2] };
            let lags = [0, rows[0] as u32, 0];
            best = visit(search, work, &mut Recipe::new(labels.origin, lags, [Field::plain(labels.number)]));
        }
    }
    let mut row_lens = None;
    for (place, array) in arrays.into_iter().flatten().enumerate() {
        let width = array.number.width();
        // Planes or a dictionary may gain what a rough cost does not see, but single bytes have only their differences.
        let limit = match (width, place) {
            (1, _) => best,
            (_, 0) => best.saturating_mul(2),
            _ if width == period && arrays[0].is_some_and(|first| first.number.width() != width) => u64::MAX,
            _ => best + best / 16,
        };
        if !search.is_close(array.bits, limit) {
            continue;
        }
        let known = search.row_len;
        let [first, second] = *row_lens.get_or_insert_with(|| {
            let looks = has_near_numbers && depth == Depth::Rows;
            let found = if looks { rows::find(search, work, array.column(span), array.channels) } else { [0; 2] };
            let [first, second] = found.map(|row| row * width);
            [first, if known == 0 || known == first { second } else { known }]
        });
        let [first, second] =
            [first, second].map(|len| if len.is_multiple_of(width) { (len / width) as u32 } else { 0 });
        let mut lags = [array.channels, first, second];
        for place in 0..lags.len() {
            if lags[place] == 1 || lags[..place].contains(&lags[place]) {
                lags[place] = 0;
            }
        }
        best = visit(search, work, &mut Recipe::new(array.origin, lags, [Field::plain(array.number)]));
    }
    let Some(array) = arrays[0] else { return };
    let mut tried = 0;
    for period in periods.of_records() {
        if tried > array.number.width() && !search.effort.tries_everything {
            break;
        }
        // A record that is too long for the format may be several of a shorter one.
        let parts = (1..=period).find(|&parts| period.is_multiple_of(parts) && period / parts <= MAX_RECORD_LEN);
        let (record_len, lag) = parts.map_or((period, 1), |parts| (period / parts, parts as u32));
        let [tables, surcharge] =
            [record_len, record_len.saturating_sub(SHORT_RECORD)].map(|len| RECORD_BYTE_BITS * len as u64);
        let may_win = |search: &Search<'_>, bits, best| search.is_close(bits + tables.min(bits / 8 + surcharge), best);
        if std::mem::replace(&mut tried, record_len) != record_len
            && has_room_for_records(search, span, record_len)
            && may_win(search, least * 3 / 4, best.max(least))
            && fields::unlike_channels(search, span, array.origin, array.number, record_len)
                .is_some_and(|bits| may_win(search, bits * 7 / 8, best.max(least)))
            && let Some((mut records, bits)) = fields::likeliest_records(search, work, span, record_len, lag)
            && may_win(search, bits, best)
        {
            best = visit(search, work, &mut records);
        }
    }
}

fn has_room_for_records(search: &Search<'_>, span: Span<'_>, record_len: usize) -> bool {
    search.has_all_steps() && record_len <= MAX_RECORD_LEN.min(span.data.len() / MIN_RECORDS)
}

/// Shows `visit` the ways to code a `layout` that the caller has named: as one array, and as records.
pub(super) fn named(
    search: &mut Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    layout: &Layout,
    visit: &mut Visit<'_>,
) {
    let mut records = Recipe::named(search.settings, Some(layout));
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
