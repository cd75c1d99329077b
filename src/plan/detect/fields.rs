//! Where numbers begin, how wide they are and in which byte order, by a rough cost of each possibility.
//!
//! Read rightly, numbers have short differences, or few digits, or few distinct values. Read wrongly, a byte that is
//! noise comes to lie above bytes that are not, and makes them count as noise too.

use super::periods::Periods;
use crate::code::estimate::{FRACTION_BITS, scalar_log2};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::Workspace;
use crate::kernel::numbers::decimals::{Digits, Scale, digits};
use crate::kernel::numbers::divisor::CommonDivisor;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::sample::scattered;
use crate::kernel::numbers::{Column, MAX_WIDTH, NumberType, WIDTHS};
use crate::plan::cost::Cost;
use crate::plan::effort::{Look, Search};
use crate::plan::recipe::{Field, Recipe, Span};
use crate::plan::steps;

/// A way to read an array gets a second look, with a larger sample, if the first puts it within one part in so many of
/// the best of its width. Tuned.
const SECOND_LOOK: u64 = 4;

/// So many floats are asked for their digits, and so many then for their differences. Tuned.
const DIGIT_PROBES: usize = 8;
const DECIMAL_PROBES: usize = 24;

/// Where the data cannot tell, the commonest case is the best bet: an array that is not aligned in the stream counts
/// one part in so many more, and a big-endian one twice that. Tuned.
const DOUBT: u64 = 128;

/// Smaller numbers are a better bet too, so one part in so many of their own lengths counts. Tuned.
const SIZE_SHARE: u64 = 64;

/// A field counts so many bits more, so that bytes which say nothing stay together. Tuned.
const FIELD_BITS: u64 = 128;

/// Channels are worth coding apart if their rough costs are a bit in so many numbers off their mean. Tuned.
const SPREAD: u64 = 2;

/// One way to read a span as an array.
#[derive(Clone, Copy)]
pub(super) struct Array {
    pub(super) origin: u64,
    pub(super) number: NumberType,
    pub(super) channels: u32,
    /// Its rough cost.
    pub(super) bits: u64,
}

impl Array {
    pub(super) fn column<'a>(&self, span: Span<'a>) -> Column<'a> {
        let width = self.number.width();
        Column::new(&span.data[span.offset_of(self.origin, width)..], width, self.number)
    }

    /// With a lag for its channels, and one for rows of this length in bytes, which may be 0.
    pub(super) fn recipe(&self, row_len: usize) -> Recipe {
        let width = self.number.width();
        let row = if row_len.is_multiple_of(width) { (row_len / width) as u32 } else { 0 };
        let lags = [
            if self.channels > 1 { self.channels } else { 0 },
            if row > 1 && row != self.channels { row } else { 0 },
            0,
        ];
        Recipe::new(self.origin, lags, [Field::plain(self.number)])
    }

    /// Arrays are ranked by this.
    pub(super) fn rank(&self, len: usize) -> u64 {
        let doubts = u64::from(self.origin != 0) + 2 * u64::from(self.number.is_big_endian);
        // Narrow numbers that are parts of a wide one would share their planes, which a rough cost does not see.
        self.bits + (self.bits + 2 * len as u64) * doubts / DOUBT + self.bits / (8 * self.number.width() as u64)
    }

    fn priced(self, search: &Search<'_>, span: Span<'_>, look: Look) -> Self {
        Self { bits: as_differences(search, self.column(span), self.channels, look), ..self }
    }
}

/// The byte orders that the settings allow for numbers of `width` bytes.
fn types(search: &Search<'_>, width: usize) -> impl Iterator<Item = NumberType> + use<> {
    let orders =
        if search.settings.element.admits(width) { 1 + usize::from(width > 1 && search.has_all_steps()) } else { 0 };
    [false, true].into_iter().take(orders).map(move |is_big_endian| NumberType::new(width, is_big_endian))
}

/// Roughly the bits that `column` takes as differences at `lag`, from their lengths.
pub(in crate::plan) fn as_differences(search: &Search<'_>, column: Column<'_>, lag: u32, look: Look) -> u64 {
    let width = column.number.width();
    let scheme = Scheme { seeds: [lag as usize, 0], ..Scheme::simple(width, Filter::Differences([lag, 0])) };
    let sample = search.sample(column, look);
    let magnitude = sample.magnitude(&scheme);
    let mut unit_bits = 0;
    if search.has_all_steps() && magnitude.non_zero > 1 {
        // A lowest byte that never changes is likelier the highest of another number, so it saves a bit less.
        unit_bits = magnitude.low_zeros - magnitude.low_zeros / 8;
        if width >= 4 && magnitude.may_have_odd_divisor() {
            unit_bits = unit_bits.max(sample.divisor(&scheme).max(1).ilog2().saturating_sub(magnitude.low_zeros / 8));
        }
    }
    // Saying how long a difference is takes two bits, but its first bit is then known. Zeros are cheap, though not
    // free.
    let zeros = sample.len() as u64 - magnitude.non_zero;
    let bits = magnitude.bits.saturating_sub(magnitude.non_zero.saturating_sub(1) * u64::from(unit_bits));
    let quarters = 4 * bits + 5 * magnitude.non_zero + 2 * zeros.min(magnitude.non_zero);
    let bits = quarters * column.count as u64 / (4 * sample.len().max(1) as u64);
    let may_be_decimals = search.has_all_steps() && (1..column.count).contains(&(lag as usize));
    may_be_decimals
        .then(|| as_decimals(column, lag as usize))
        .flatten()
        .map_or(bits, |as_decimals| as_decimals.min(bits))
}

/// The same for the integers that it has if it is decimals.
fn as_decimals(column: Column<'_>, lag: usize) -> Option<u64> {
    let width = column.number.width();
    let exponent = steps::exponent(column, DIGIT_PROBES)?;
    let [divides, multiplies] = [false, true].map(|multiplies| Scale { exponent, multiplies });
    let mut bits = 0;
    let mut non_zero = 0;
    let mut common = CommonDivisor::new();
    for index in (1..=DECIMAL_PROBES).map(|index| lag + scattered(index, column.count - lag)) {
        let [own, earlier] = [index, index - lag].map(|index| column.get(index));
        if divides.fits(width, own) || multiplies.fits(width, own) {
            let size = divides.nearest(width, own).abs_diff(divides.nearest(width, earlier));
            bits += u64::from(u64::BITS - size.leading_zeros()) + 2;
            non_zero += u64::from(size > 0);
            common.include(size, 0);
        } else {
            bits += if digits(width, own) == Digits::Any { 2 } else { 8 * width as u64 };
        }
    }
    let saved = non_zero.saturating_sub(1) * u64::from(common.value.max(1).ilog2());
    Some((bits - saved) * column.count as u64 / DECIMAL_PROBES as u64)
}

/// Roughly the bits that `column` takes with a dictionary if its numbers come in no order, weighed by its time.
fn as_labels(search: &Search<'_>, work: &mut Workspace<'_>, column: Column<'_>, look: Look) -> u64 {
    let width = column.number.width();
    search.vocabulary(work, column, look, 0).map_or(u64::MAX, |vocabulary| {
        let indices = Cost {
            bits: (column.count as u64 * u64::from(scalar_log2(vocabulary.values as u32 + 1))) >> FRACTION_BITS,
            nanos: 0,
        };
        search.weigh(
            indices + steps::values_cost(column.count, vocabulary.values, 8 * width as u64),
            column.count * width,
        )
    })
}

/// For each width, the best way to read `span` as an array of numbers that are near each other. The best of all is
/// first.
pub(super) fn likeliest_arrays(
    search: &Search<'_>,
    span: Span<'_>,
    periods: &Periods,
) -> [Option<Array>; WIDTHS.len()] {
    let rank = |array: &Array| array.rank(span.data.len());
    let mut arrays = WIDTHS.map(|width| {
        if !(periods.suggests(width)
            || search.effort.tries_everything
            || search.settings.element.width() == Some(width))
        {
            return None;
        }
        let channels = periods.channels(width);
        let mut ways = types(search, width)
            .flat_map(|number| (0..width as u64).map(move |origin| Array { origin, number, channels, bits: 0 }));
        let glanced: [_; 2 * MAX_WIDTH] =
            std::array::from_fn(|_| ways.next().map(|way| way.priced(search, span, Look::Glance)));
        let best = glanced.iter().flatten().map(rank).min()?;
        let mut close = glanced.iter().flatten().filter(|way| rank(way) <= best + best / SECOND_LOOK);
        if close.clone().count() == 1 && search.is_short(span.data.len()) {
            return close.next().copied();
        }
        // Where the differences cannot tell, the sizes of the numbers themselves do.
        let looked = close.map(|way| {
            let way = way.priced(search, span, Look::Close);
            (rank(&way) + as_differences(search, way.column(span), 0, Look::Glance) / SIZE_SHARE, way)
        });
        looked.min_by_key(|&(rank, _)| rank).map(|(_, way)| way)
    });
    arrays.sort_by_key(|array| array.as_ref().map_or(u64::MAX, rank));
    arrays
}

/// The best way to read `span` as labels of `width` bytes or twice as many: numbers that come again and again, but are
/// not near each other. The halves of wide labels come again too, so narrow ones show where either kind begins.
pub(super) fn likeliest_labels(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    width: usize,
    to_beat: u64,
) -> Option<Array> {
    let element = search.settings.element;
    let mut priced = |width, origin, look| {
        let array = Array { origin, number: NumberType::new(width, false), channels: 1, bits: 0 };
        Array { bits: as_labels(search, work, array.column(span), look), ..array }
    };
    let narrow = (0..width as u64).map(|origin| priced(width, origin, Look::Close)).min_by_key(|array| array.bits);
    let narrow = narrow.filter(|narrow| narrow.bits / 2 <= to_beat)?;
    let choices = [(2 * width, narrow.origin), (2 * width, narrow.origin + width as u64), (width, narrow.origin)];
    let choices = choices.into_iter().filter(|&(width, _)| WIDTHS.contains(&width) && element.admits(width));
    let best = choices.map(|(width, origin)| priced(width, origin, Look::Full)).min_by_key(|array| array.bits);
    best.filter(|array| array.bits < to_beat)
}

/// Whether these `labels` come again about as often wherever they begin, as the phrases of a text do.
pub(super) fn are_phrases(search: &Search<'_>, work: &mut Workspace<'_>, span: Span<'_>, labels: Array) -> bool {
    let [values, misread] = [labels, Array { origin: labels.origin + 1, ..labels }].map(|array| {
        search.vocabulary(work, array.column(span), Look::Full, 0).map_or(usize::MAX, |found| found.values)
    });
    misread / 2 < values
}

/// The rough cost of an array's channels, whose frames have `record_len` bytes, if they are so unlike that they may be
/// fields.
pub(super) fn unlike_channels(
    search: &Search<'_>,
    span: Span<'_>,
    origin: u64,
    number: NumberType,
    record_len: usize,
) -> Option<u64> {
    let number = if record_len.is_multiple_of(number.width()) { number } else { NumberType::new(1, false) };
    let width = number.width();
    let mut costs = [0; MAX_RECORD_LEN];
    let costs = costs.get_mut(..record_len / width).filter(|costs| costs.len() > 1)?;
    for (cost, offset) in costs.iter_mut().zip((span.offset_of(origin, width)..).step_by(width)) {
        *cost = as_differences(search, Column::new(&span.data[offset..], record_len, number), 1, Look::Close) as u32;
    }
    let total = costs.iter().map(|&cost| u64::from(cost)).sum::<u64>();
    let spread = costs.iter().map(|&cost| u64::from(cost).abs_diff(total / costs.len() as u64)).sum::<u64>();
    let count = (span.data.len() / width) as u64;
    (search.effort.tries_everything || spread * SPREAD >= count.min(total)).then_some(total)
}

/// The fields that cover records of `record_len` bytes at the least rough cost, with differences at `lag`, and that
/// cost.
#[inline(never)]
pub(super) fn likeliest_records(
    search: &Search<'_>,
    work: &mut Workspace<'_>,
    span: Span<'_>,
    record_len: usize,
    lag: u32,
) -> Option<(Recipe, u64)> {
    /// A rough cost above a bit that says whether it is for big-endian numbers.
    type Key = u32;
    // For each position in the stream modulo the record's length, and each width.
    let mut fields = [[Key::MAX; WIDTHS.len()]; MAX_RECORD_LEN];
    for (origin, keys) in fields[..record_len].iter_mut().enumerate() {
        let bytes = &span.data[span.offset_of(origin as u64, record_len)..];
        for (key, width) in keys.iter_mut().zip(WIDTHS).take_while(|&(_, width)| width < record_len) {
            let column = |number| Column::new(bytes, record_len, number);
            let costs = types(search, width)
                .map(|number| (as_differences(search, column(number), lag, Look::Glance), number.is_big_endian));
            let Some((mut bits, is_big_endian)) = costs.min() else { continue };
            let column = column(NumberType::new(width, false));
            // Only numbers whose differences fill half of their bits can be labels.
            if width >= 4 && bits >= 4 * (width * column.count) as u64 {
                bits = bits.min(as_labels(search, work, column, Look::Close));
            }
            *key = ((bits + FIELD_BITS + column.count as u64 / 2) as Key) << 1 | Key::from(is_big_endian);
        }
    }
    // For each offset from `origin`, the least cost of the rest of the record, and the field that it begins with.
    let covers_from = |origin: usize| {
        let mut covers = [(Key::MAX, NumberType::new(1, false)); MAX_RECORD_LEN + 1];
        covers[record_len].0 = 0;
        for offset in (0..record_len).rev() {
            for (key, width) in fields[(origin + offset) % record_len].into_iter().zip(WIDTHS).rev() {
                let rest = covers.get(offset + width).map_or(Key::MAX, |&(bits, _)| bits);
                if key != Key::MAX && rest.saturating_add(key >> 1) < covers[offset].0 {
                    covers[offset] = (rest + (key >> 1), NumberType::new(width, key & 1 == 1));
                }
            }
        }
        covers
    };
    // Some field begins within any eight bytes.
    let origin = (0..record_len.min(MAX_WIDTH)).min_by_key(|&origin| covers_from(origin)[0].0)?;
    let covers = covers_from(origin);
    let offsets = std::iter::successors(Some(0), |&offset| {
        Some(offset + covers[offset].1.width()).filter(|&next| next < record_len)
    });
    let lags = [if lag > 1 { lag } else { 0 }, 0, 0];
    let recipe = || Recipe::new(origin as u64, lags, offsets.map(|offset| Field::plain(covers[offset].1)));
    (covers[0].0 != Key::MAX).then(|| (recipe(), covers[0].0.into()))
}
