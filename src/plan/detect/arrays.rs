//! Where an array's numbers begin, how wide they are and in which byte order, by a rough cost of each possibility.

use super::periods::Periods;
use super::rough::{as_differences, as_labels, types};
use crate::kernel::Workspace;
use crate::kernel::numbers::{Column, MAX_WIDTH, NumberType, WIDTHS};
use crate::plan::effort::{Look, Search};
use crate::plan::recipe::Span;

/// A way to read an array gets a second look, with a larger sample, if the first puts it within one part in so many of
/// the best of its width. Tuned.
const SECOND_LOOK: u64 = 4;

/// Where the data cannot tell, the commonest case is the best bet: an array that is not aligned in the stream counts
/// one part in so many more, and a big-endian one twice that. Tuned.
const DOUBT: u64 = 128;
const NARROW: u64 = 8;
const T_LABEL_GATE: u64 = 4;
const T_NOISY: u64 = 56;
const T_MINW: usize = 3;
const T_ANY: usize = 1;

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

    /// Arrays are ranked by this.
    pub(super) fn rank(&self, len: usize) -> u64 {
        let doubts = u64::from(self.origin != 0) + 2 * u64::from(self.number.is_big_endian);
        // Narrow numbers that are parts of a wide one would share their planes, which a rough cost does not see.
        self.bits + (self.bits + 2 * len as u64) * doubts / DOUBT + self.bits / (NARROW * self.number.width() as u64)
    }
}

/// For each width, the best way to read `span` as an array. The best of all is first.
pub(super) fn likeliest(search: &Search<'_>, span: Span<'_>, periods: &Periods) -> [Option<Array>; WIDTHS.len()] {
    let mut arrays = WIDTHS.map(|width| {
        let is_suggested = periods.suggests(width) || search.effort.tries_everything || search.settings.element.width() == Some(width);
        is_suggested.then(|| near_numbers(search, span, width, periods.channels(width)))?
    });
    arrays.sort_by_key(|array| array.map_or(u64::MAX, |array| array.rank(span.data.len())));
    arrays
}

pub(super) fn likeliest_labels(search: &Search<'_>, work: &mut Workspace<'_>, span: Span<'_>, periods: &Periods, plain_bits: u64, least: u64) -> Option<Array> {
    let len = span.data.len();
    // Labels come again and again without being near each other. A few show as a period, and many look like noise or
    // like lines of text.
    let may_be_any = 8 * plain_bits > T_NOISY * len as u64 || T_ANY == 1 && periods.period > MAX_WIDTH && plain_bits > least + least / 8 || search.effort.tries_everything;
    let widths = WIDTHS.into_iter().filter(|&width| width >= T_MINW && search.settings.element.admits(width) && 8 * least > T_LABEL_GATE * plain_bits && (periods.suggests(width) || may_be_any && width > 2 && (width != 3 || !search.is_short(len))));
    widths.filter_map(|width| labels(search, work, span, width, least.min(plain_bits))).min_by_key(|array| array.bits)
}

fn near_numbers(search: &Search<'_>, span: Span<'_>, width: usize, channels: u32) -> Option<Array> {
    let rank = |array: &Array| array.rank(span.data.len());
    let priced = |way: Array, look| Array { bits: as_differences(search, way.column(span), channels, look), ..way };
    let mut ways = types(search, width)
        .flat_map(|number| (0..width as u64).map(move |origin| Array { origin, number, channels, bits: 0 }));
    let glanced: [_; 2 * MAX_WIDTH] = std::array::from_fn(|_| ways.next().map(|way| priced(way, Look::Glance)));
    let best = glanced.iter().flatten().map(rank).min()?;
    let close = glanced.iter().flatten().filter(|way| rank(way) <= best + best / SECOND_LOOK);
    close.map(|&way| priced(way, Look::Close)).min_by_key(rank)
}

fn labels(search: &Search<'_>, work: &mut Workspace<'_>, span: Span<'_>, width: usize, to_beat: u64) -> Option<Array> {
    let mut priced = |origin, look| {
        let array = Array { origin, number: NumberType::new(width, false), channels: 1, bits: 0 };
        Array { bits: as_labels(search, work, array.column(span), look), ..array }
    };
    let best = (0..width as u64).map(|origin| priced(origin, Look::Close)).min_by_key(|array| array.bits);
    best.filter(|best| best.bits / 2 < to_beat).map(|best| priced(best.origin, Look::Full)).filter(|best| best.bits < to_beat)
}
