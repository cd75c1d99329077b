//! The fields of records. Every number that could begin at each byte gets a rough cost, and dynamic programming finds
//! the cheapest way to cover a record with them. That is slow, so quicker tests have to promise a gain first.

use super::arrays::Array;
use super::rough::{as_differences, as_labels};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::numbers::{Column, MAX_WIDTH, NumberType, WIDTHS};
use crate::plan::cost::{Cost, MAX_SHRINK};
use crate::plan::effort::{SampleSize, Search};
use crate::plan::recipe::{Field, Recipe};

/// Fewer records do not pay for a table for each of their bytes. Tuned.
const MIN_RECORDS: usize = 48;

/// Each byte of a record takes so many nanoseconds to search and to set up, times the root of the data's length. Tuned.
const BYTE_NANOS: usize = 2;

/// Among covers, a field counts so many bits more, so that bytes which say nothing stay together. Tuned.
const FIELD_BITS: u64 = 512;

/// Channels are unlike if their rough costs are off their mean by a bit in so many numbers. Tuned.
const SPREAD: u64 = 2;

/// Makes `records` the likeliest with this `period`, and returns true, if they may cost less than `to_beat`. The data
/// is likeliest to be this `array` otherwise.
pub(super) fn find(search: &mut Search<'_>, array: &Array, period: usize, to_beat: u64, records: &mut Recipe) -> bool {
    let (len, effort) = (search.span.data.len(), search.effort);
    // A record that is too long for the format may be several of a shorter one.
    let parts = (period.div_ceil(MAX_RECORD_LEN)..period).find(|&parts| period.is_multiple_of(parts)).unwrap_or(period);
    let record_len = period / parts;
    let nanos = (BYTE_NANOS * record_len * len.isqrt()) as u64;
    let may_win = |bits: u64| effort.is_close(Cost { bits, nanos }.weighed(effort, len), to_beat);
    have_room(search, record_len)
        && may_win(array.bits / MAX_SHRINK)
        && are_unlike(search, array.origin, array.number, record_len)
        && cover(search, record_len, parts as u32, records).is_some_and(may_win)
}

pub(super) fn have_room(search: &Search<'_>, record_len: usize) -> bool {
    search.settings.has_all_steps()
        && (2..=MAX_RECORD_LEN.min(search.span.data.len() / MIN_RECORDS)).contains(&record_len)
}

/// Whether the channels of an array, whose frames have `record_len` bytes, are so unlike that they may be fields.
pub(super) fn are_unlike(search: &Search<'_>, origin: u64, number: NumberType, record_len: usize) -> bool {
    let number = if record_len.is_multiple_of(number.width()) { number } else { NumberType::new(1, false) };
    let (span, width) = (search.span, number.width());
    let mut costs = [0; MAX_RECORD_LEN];
    let costs @ [_, _, ..] = &mut costs[..record_len / width] else { return false };
    for (cost, offset) in costs.iter_mut().zip((span.offset_of(origin, width)..).step_by(width)) {
        *cost = as_differences(search, Column::new(&span.data[offset..], record_len, number), 1, SampleSize::Medium);
    }
    let total = costs.iter().sum::<u64>();
    let spread = costs.iter().map(|cost| cost.abs_diff(total / costs.len() as u64)).sum::<u64>();
    search.effort.tries_everything || spread * SPREAD >= total.min((span.data.len() / width) as u64)
}

/// Gives `records` the fields that cover `record_len` bytes at the least rough cost, with differences at `lag`. Returns
/// that cost.
#[inline(never)]
fn cover(search: &mut Search<'_>, record_len: usize, lag: u32, records: &mut Recipe) -> Option<u64> {
    /// A rough cost above a bit that says whether it is for big-endian numbers.
    type Key = u32;
    let span = search.span;
    // For each position in the stream modulo the record's length, and each width.
    let mut fields = [[Key::MAX; WIDTHS.len()]; MAX_RECORD_LEN];
    for (origin, keys) in fields[..record_len].iter_mut().enumerate() {
        let column = |number| Column::new(&span.data[span.offset_of(origin as u64, record_len)..], record_len, number);
        for (key, width) in keys.iter_mut().zip(WIDTHS).take_while(|&(_, width)| width < record_len) {
            let cost = |number| (as_differences(search, column(number), lag, SampleSize::Small), number.is_big_endian);
            let Some((mut bits, is_big_endian)) = search.settings.number_types(width).map(cost).min() else { continue };
            let column = column(NumberType::new(width, false));
            // Differences do little for labels.
            if width >= 4 && bits >= 8 * (width * column.count) as u64 / MAX_SHRINK {
                bits = bits.min(as_labels(search, column, SampleSize::Medium));
            }
            *key = ((bits + FIELD_BITS) as Key) << 1 | Key::from(is_big_endian);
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
    let bits = Some(covers[0].0).filter(|&bits| bits != Key::MAX)?;
    let offsets = std::iter::successors(Some(0), |&offset| Some(offset + covers[offset].1.width()));
    let fields = offsets.take_while(|&offset| offset < record_len).map(|offset| Field::plain(covers[offset].1));
    records.set(origin as u64, [if lag > 1 { lag } else { 0 }, 0, 0], fields)?;
    Some(u64::from(bits) - FIELD_BITS * records.fields().len() as u64)
}
