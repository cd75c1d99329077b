//! Where an array's numbers begin, how wide they are and in which byte order, by a rough cost of each possibility.

use super::periods::Periods;
use super::rough::{as_differences, as_labels};
use crate::kernel::numbers::{Column, MAX_WIDTH, NumberType, WIDTHS};
use crate::plan::cost::MAX_SHRINK;
use crate::plan::effort::{SampleSize, Search};
use crate::plan::recipe::{Lags, Span};

/// Where the data cannot tell, the commonest case is the best bet: an array that is not aligned in the stream counts
/// one part in so many more, and a big-endian one twice that. Tuned.
const DOUBT: u64 = 128;

/// Smaller numbers are a better bet too, so one part in so many of their own lengths counts. Tuned.
const SIZE_SHARE: u64 = 32;

/// Narrow numbers that are parts of a wide one would share their planes, which a rough cost does not see. So single
/// bytes count one part in so many more, and wider numbers less in proportion. Tuned.
const NARROWNESS: u64 = 4;

/// Many labels look like noise, which takes so many bits a byte or more. Tuned.
const NOISE_BITS: u64 = 7;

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

    /// A lag for its channels, and one for each of these `lengths` in bytes that is a whole number of its numbers.
    pub(super) fn lags(&self, lengths: [usize; 2]) -> Lags {
        let width = self.number.width();
        let [row, other] = lengths.map(|len| if len.is_multiple_of(width) { (len / width) as u32 } else { 0 });
        let all = [1, self.channels, row, other];
        [1, 2, 3].map(|place| if all[..place].contains(&all[place]) { 0 } else { all[place] })
    }

    /// Its rough cost with the surcharges for being unusual or narrow.
    fn rank(&self) -> u64 {
        let doubts = u64::from(self.origin != 0) + 2 * u64::from(self.number.is_big_endian);
        self.bits + self.bits * doubts / DOUBT + self.bits / (NARROWNESS * self.number.width() as u64)
    }
}

/// The best labels, which come again and again without being near each other; the array with the shortest differences;
/// and the one that is as wide as the period, or else single bytes. No two are the same.
pub(super) fn likeliest(search: &mut Search<'_>, periods: &Periods, plain_bits: u64) -> [Option<Array>; 3] {
    let len = search.span.data.len();
    let (effort, named) = (search.effort, search.settings.element.width());
    let is_likely = |width| periods.suggests(width) || effort.tries_everything || named == Some(width);
    let by_width = WIDTHS.into_iter().filter(|&width| is_likely(width));
    let own_width = if WIDTHS.contains(&periods.period) { periods.period } else { 1 };
    let (mut best, mut natural) = (None::<Array>, None);
    for array in by_width.filter_map(|width| near_numbers(search, width, periods.channels(width))) {
        best = best.filter(|best| best.rank() <= array.rank()).or(Some(array));
        natural = natural.or(Some(array).filter(|_| array.number.width() == own_width));
    }
    natural = natural.filter(|array| best.is_some_and(|best| best.number != array.number));

    // Differences do little for labels. A few show as a period, and many look like noise or like lines of text.
    let least = best.map_or(plain_bits, |best| best.bits.min(plain_bits));
    let may_be_any = plain_bits > NOISE_BITS * len as u64 || periods.period > MAX_WIDTH && least < plain_bits;
    let may_be_labels = |&width: &usize| least > plain_bits / MAX_SHRINK && (may_be_any || is_likely(width));
    let widths = [4, 3].into_iter().filter(may_be_labels).take(if search.is_short() { 1 } else { 2 });
    let mut labels = widths.filter_map(|width| labels(search, width, least)).min_by_key(|array| array.bits);
    let place = |array: &Array| (array.origin, array.number);
    for array in [&mut best, &mut natural].into_iter().flatten() {
        array.bits = labels.take_if(|labels| place(labels) == place(array)).map_or(array.bits, |twin| twin.bits);
    }
    [labels, best, natural]
}

/// The best start and byte order for numbers of `width` bytes that are near those of the frame before.
fn near_numbers(search: &Search<'_>, width: usize, channels: u32) -> Option<Array> {
    let bits = |way: &Array, lag, size| as_differences(search, way.column(search.span), lag, size);
    let costed = |way: Array, size| Array { bits: bits(&way, channels, size), ..way };
    let starts = |number| (0..width as u64).map(move |origin| Array { origin, number, channels, bits: 0 });
    let mut ways = search.settings.number_types(width).flat_map(starts);
    let all: [_; 2 * MAX_WIDTH] = std::array::from_fn(|_| ways.next().map(|way| costed(way, SampleSize::Small)));
    let best = all.iter().flatten().map(Array::rank).min()?;
    let close = all.iter().flatten().filter(|way| search.effort.is_close(way.rank(), best));
    // Where the differences cannot tell, the sizes of the numbers themselves do.
    let has_rivals = close.clone().count() > 1;
    let size = |way: &Array| if has_rivals { bits(way, 0, SampleSize::Small) / SIZE_SHARE } else { 0 };
    close.map(|&way| costed(way, SampleSize::Medium)).min_by_key(|way| way.rank() + size(way))
}

/// The best labels of `width` bytes or twice as many, if they take less than `to_beat`. The halves of wide labels come
/// again too, so narrow ones show where either kind begins.
fn labels(search: &mut Search<'_>, width: usize, to_beat: u64) -> Option<Array> {
    let element = search.settings.element;
    let mut costed = |width, origin, size| {
        let array = Array { origin, number: NumberType::new(width, false), channels: 1, bits: 0 };
        Array { bits: as_labels(search, array.column(search.span), size), ..array }
    };
    let narrow =
        (0..width as u64).map(|origin| costed(width, origin, SampleSize::Medium)).min_by_key(|array| array.bits);
    let origin = narrow.filter(|narrow| narrow.bits / MAX_SHRINK <= to_beat)?.origin;
    let ways = [(2 * width, origin), (2 * width, origin + width as u64), (width, origin)];
    let ways = ways.into_iter().filter(|&(width, _)| WIDTHS.contains(&width) && element.admits(width));
    let best = ways.map(|(width, origin)| costed(width, origin, SampleSize::Large)).min_by_key(|array| array.bits);
    best.filter(|array| array.bits < to_beat)
}
