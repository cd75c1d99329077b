//! From bytes to a few candidate layouts. No file type is known here.

mod arrays;
pub(super) mod borders;
mod periods;
mod records;
pub(super) mod rough;
mod rows;

use super::effort::{Depth, Search};
use super::layout::Layout;
use super::recipe::{Field, Recipe, Span};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::Workspace;
use crate::kernel::numbers::NumberType;
use arrays::Array;
pub(super) use periods::MIN_LEN;
use periods::Periods;

/// Numbers are near each other if plain bytes take one part in so many more than their differences. Tuned.
const NEAR_SHARE: u64 = 8;

/// Fewer records do not pay for a table for each of their bytes. Tuned.
const MIN_RECORDS: usize = 24;

/// A rough cost leaves out the table for each byte of a record, of about so many bits. Measured.
const TABLE_BITS: u64 = 300;
const RECORD_NANOS: u64 = 400;

const T_SLACK: u64 = 16;
const T_SECOND: u64 = 64;
const T_KEEP: u64 = 1;
const T_CLOSE2: u64 = 1;
const T_ROWOF: u64 = 1;
const T_FRAME: u64 = 1;
const T_CH: u64 = 14;
const T_REC: u64 = 16;
const T_TCAP: u64 = 8;

/// Is shown each candidate, as a recipe whose steps are still to be chosen. Returns the fewest bits so far.
pub(super) type Visit<'a> = dyn FnMut(&mut Workspace<'_>, &mut Recipe) -> u64 + 'a;

/// The likeliest layouts of `span`, which has at least [`MIN_LEN`] bytes, and takes `plain_bits` as those.
pub(super) fn candidates(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    plain_bits: u64,
    in_use: &Recipe,
    depth: Depth,
    visit: &mut Visit<'_>,
) {
    if depth == Depth::Cost { return; }
    if let Some(layout) = &search.settings.layout {
        return named(search, work, span, layout, visit);
    }
    let len = span.data.len();
    let periods = Periods::new(search, span.data);
    let arrays = arrays::likeliest(search, span, &periods);
    let least = arrays[0].map_or(plain_bits, |array| array.bits);
    let labels = arrays::likeliest_labels(search, work, span, &periods, plain_bits, least);
    let Some(first) = labels.or(arrays[0]) else { return };
    let others = arrays;
    let has_near_numbers = plain_bits > first.bits + first.bits / NEAR_SHARE || search.effort.tries_everything;
    let mut row_len = 0;
    if depth == Depth::Rows && has_near_numbers && !search.is_short(len) {
        let first = if T_ROWOF == 1 && plain_bits > least + least / NEAR_SHARE { arrays[0].unwrap_or(first) } else { first };
        row_len = first.number.width() * rows::find(search, work, first.column(span), first.channels);
    }
    let mut best = plain_bits;
    let twin = labels.and_then(|labels| arrays.iter().flatten().position(|array| (array.origin, array.number.width()) == (labels.origin, labels.number.width())));
    for (place, array) in arrays.into_iter().flatten().enumerate().chain(labels.filter(|_| twin.is_none()).map(|l| (9, l))) {
        let width = array.number.width();
        let known_len = if T_KEEP == 1 { in_use.reach() } else { 0 };
        let mut lags = [array.channels as usize * width, row_len, known_len].map(|len| if len.is_multiple_of(width) && len > width { (len / width) as u32 } else { 0 });
        if lags[1] == lags[0] { lags[1] = 0 }
        if lags[2] == lags[0] || lags[2] == lags[1] { lags[2] = 0 }
        // Planes or a dictionary may gain what a rough cost does not see. Single bytes have only their differences.
        let limit = if width > 1 && place == 0 { best * T_SLACK / 8 } else { best };
        if place == 9 && array.bits < best || Some(place) == twin || place != 9 && search.is_close(array.bits, limit) && (place == 0 || T_CLOSE2 > 0 && search.is_close(array.rank(len), arrays[0].unwrap_or(first).rank(len))) || width > 1 && width == periods.period && array.bits * 4 <= best * T_SECOND {
            best = visit(work, &mut Recipe::array(array.origin, lags, Field::plain(array.number)));
        }
    }
    let first = arrays[0].unwrap_or(first);
    let period = if T_FRAME == 1 { periods.period.max(first.channels as usize * first.number.width()) } else { periods.period };
    if let Some(mut records) = records(search, work, span, first, period, best) {
        visit(work, &mut records);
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
    let may_win = |bits: u64| {
        // Many planes need no table, so those count as an eighth at most.
        let bits = bits + (TABLE_BITS * record_len as u64).min(bits / T_TCAP);
        search.is_close(search.weigh(super::cost::Cost { bits, nanos: RECORD_NANOS * record_len as u64 * span.data.len().isqrt() as u64 / 362 }, span.data.len()), best)
    };
    if !may_win(array.bits * T_CH / 32) { return None; }
    records::unlike_channels(search, span, array.origin, array.number, record_len)
        .filter(|&bits| may_win(bits.min(array.bits) * T_CH / 16) || best <= array.bits && may_win(bits * T_CH / 16 * best / array.bits.max(1)))?;
    let (records, bits) = records::likeliest_records(search, work, span, record_len, parts as u32)?;
    let _rec = 0; may_win(bits * T_REC / 16).then_some(records)
}

fn has_room_for_records(search: &Search<'_>, span: Span<'_>, record_len: usize) -> bool {
    search.has_all_steps() && record_len <= MAX_RECORD_LEN.min(span.data.len() / MIN_RECORDS)
}

/// The ways to code a `layout` that the caller has named: as one array, and as records.
fn named(search: &Search<'_>, work: &mut Workspace<'_>, span: Span<'_>, layout: &Layout, visit: &mut Visit<'_>) {
    let numbers = || layout.fields().iter().map(|field| field.number());
    let first = layout.fields()[0].number();
    let is_uniform = numbers().all(|number| number == first);
    let number = if is_uniform { first } else { NumberType::new(1, false) };
    let per_record = (numbers().map(NumberType::width).sum::<usize>() / number.width()) as u32;
    let [inner, middle, outer] = layout.lags().map(|lag| lag.saturating_mul(per_record));
    let lags = if per_record > 1 { [per_record, inner, middle] } else { [inner, middle, outer] };
    // Versions 1 and 2 have no big-endian numbers, whose bytes they still part into planes.
    let number = NumberType::new(number.width(), number.is_big_endian && search.has_all_steps());
    visit(work, &mut Recipe::array(layout.offset, lags, Field::plain(number)));

    let record_len = (lags[0] as usize).saturating_mul(number.width());
    let records = if !has_room_for_records(search, span, record_len) || is_uniform && records::unlike_channels(search, span, layout.offset, number, record_len).is_none() {
        None
    } else if per_record == 1 {
        let lags = [middle / inner.max(1), outer / inner.max(1), 0];
        Recipe::records(layout.offset, lags, std::iter::repeat_n(Field::plain(number), inner as usize))
    } else {
        Recipe::records(layout.offset, layout.lags(), numbers().map(Field::plain))
    };
    if let Some(mut records) = records {
        visit(work, &mut records);
    }
}
