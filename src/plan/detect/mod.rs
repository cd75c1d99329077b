//! From bytes to a few candidate layouts. No file type is known here.
//!
//! The [`periods`] at which bytes resemble each other give the length of a frame or a record. The [`rough`] costs of
//! all the numbers that could be there give the widths, starts and byte orders of [`arrays`] and [`records`]. The signs
//! of the differences give the length of [`rows`]. [`borders`] and [`trim`] find where the data changes its kind.

mod arrays;
pub(super) mod borders;
mod periods;
mod records;
pub(super) mod rough;
mod rows;
pub(super) mod trim;

use super::effort::Search;
use super::recipe::{Field, Recipe};
use crate::kernel::numbers::NumberType;
use crate::layout::Layout;
use arrays::Array;
pub(super) use periods::MIN_LEN;
use periods::Periods;

/// Is shown each candidate, as a recipe whose steps are still to be chosen. Returns the weighed cost to beat.
type Visit<'a> = dyn FnMut(&mut Search<'_>, &mut Recipe) -> u64 + 'a;

/// Shows `visit` up to three arrays and one kind of record that the data may hold. It has at least [`MIN_LEN`] bytes,
/// and takes `plain_bits` as those. The recipe in use reaches `row_len` bytes back.
pub(super) fn candidates(search: &mut Search<'_>, plain_bits: u64, row_len: usize, visit: &mut Visit<'_>) {
    let recipe = &mut Recipe::default();
    if let Some(layout) = &search.settings.layout {
        return named(search, layout, recipe, visit);
    }
    let periods = Periods::new(search);
    let arrays = arrays::likeliest(search, &periods, plain_bits);
    let Some(likeliest) = arrays.iter().flatten().min_by_key(|array| array.bits) else { return };
    // Rows do not help numbers that gain nothing from their neighbours or from a dictionary.
    let has_rows = search.effort.tries_everything || !search.effort.is_close(plain_bits, likeliest.bits);
    let row = if has_rows { rows::find(search, likeliest.column(search.span), likeliest.channels) } else { 0 };
    let mut to_beat = plain_bits;
    for array in arrays.iter().flatten() {
        // Planes or a dictionary may gain what a rough cost does not see. Single bytes have only their differences.
        if array.number.width() > 1 || search.effort.is_close(array.bits, to_beat) {
            recipe.set(
                array.origin,
                array.lags([row * likeliest.number.width(), row_len]),
                [Field::plain(array.number)],
            );
            to_beat = visit(search, recipe);
        }
    }
    // Labels have no channels to tell apart, but they show that fields may take little.
    let frames = Array { bits: likeliest.bits, ..arrays[1].unwrap_or(*likeliest) };
    if records::find(search, &frames, periods.period, to_beat, recipe) {
        visit(search, recipe);
    }
}

/// Shows `visit` the ways to code a `layout` that the caller has named: as one array, and as records.
fn named(search: &mut Search<'_>, layout: &Layout, recipe: &mut Recipe, visit: &mut Visit<'_>) {
    // As an array, mixed fields are single bytes. A record is then a frame of channels, and the lags count numbers.
    let numbers = || layout.fields().iter().map(|field| field.number());
    let first = layout.fields()[0].number();
    let is_uniform = numbers().all(|number| number == first);
    // Versions 1 and 2 have no big-endian numbers, whose bytes they still part into planes.
    let is_big_endian = is_uniform && first.is_big_endian && search.settings.has_all_steps();
    let number = NumberType::new(if is_uniform { first.width() } else { 1 }, is_big_endian);
    let per_record = (numbers().map(NumberType::width).sum::<usize>() / number.width()) as u32;
    let [inner, middle, outer] = layout.lags().map(|lag| lag * per_record);
    let lags = if per_record > 1 { [per_record, inner, middle] } else { [inner, middle, outer] };
    recipe.set(layout.offset, lags, [Field::plain(number)]);
    visit(search, recipe);

    // An array's channels may be better off as the fields of records.
    let record_len = lags[0] as usize * number.width();
    let are_unlike = || records::are_unlike(search, layout.offset, number, record_len);
    if records::have_room(search, record_len) && (!is_uniform || are_unlike()) {
        let frames = (lags[0] / per_record) as usize;
        let fields = numbers().cycle().take(frames * layout.fields().len()).map(Field::plain);
        if let Some(records) = recipe.set(layout.offset, [lags[1] / lags[0], lags[2] / lags[0], 0], fields) {
            visit(search, records);
        }
    }
}
