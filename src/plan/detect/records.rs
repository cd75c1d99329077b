//! Records: which fields cover them best.

use super::rough::{as_differences, as_labels, types};
use crate::format::arrays::heads::MAX_RECORD_LEN;
use crate::kernel::Workspace;
use crate::kernel::numbers::{Column, MAX_WIDTH, NumberType, WIDTHS};
use crate::plan::effort::{Look, Search};
use crate::plan::recipe::{Field, Recipe, Span};

/// A field counts so many bits more, so that bytes which say nothing stay together. Tuned.
const FIELD_BITS: u64 = 128;

/// Channels are worth coding apart if their rough costs are a bit in so many numbers off their mean. Tuned.
const SPREAD: u64 = 2;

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
    let bits = Some(covers[0].0).filter(|&bits| bits != Key::MAX)?;
    Some((Recipe::records(origin as u64, lags, offsets.map(|offset| Field::plain(covers[offset].1)))?, bits.into()))
}
