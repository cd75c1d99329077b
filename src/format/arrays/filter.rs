//! The fields that say what was done to elements before they were split into planes.

use crate::error::{Error, Fault};
use crate::format::fields::{Cursor, Output};
use crate::kernel::numbers::planes::{Filter, Scheme};

/// A lag up to this leaves its first numbers as seeds. Among small differences, they would spoil the high planes.
const MAX_SEEDED_LAG: u32 = 64;

/// The filter that stands for differences with no lag. Each lag adds one.
const DIFFERENCES: usize = 2;

pub(crate) fn scheme(width: usize, filter: Filter, divisor: u64) -> Scheme {
    let seeds = filter.lags().map(|lag| if lag <= MAX_SEEDED_LAG { lag as usize } else { 0 });
    Scheme { width, filter, divisor, seeds }
}

/// Whether `count` elements are enough for the filter's lags.
pub(crate) fn fits(scheme: Scheme, count: usize) -> bool {
    let [first, second] = scheme.filter.lags();
    (first as usize) < count && scheme.seeds[0] + (second as usize) < count
}

/// A divisor is positive as a number with a sign.
pub(crate) fn max_divisor(width: usize) -> u64 {
    u64::MAX >> (65 - 8 * width)
}

pub(super) fn write(scheme: Scheme, output: &mut Output<'_>) {
    match scheme.filter {
        Filter::None => output.put_guarded(0),
        Filter::Rotation => output.put_guarded(1),
        Filter::Differences(lags) => {
            let lags = lags.into_iter().filter(|&lag| lag > 0);
            output.put_guarded((DIFFERENCES + lags.clone().count()) as u64);
            lags.for_each(|lag| output.put_guarded(lag.into()));
            output.put_guarded(scheme.divisor);
        }
    }
}

/// Reads all but the divisor, for `count` elements.
pub(in crate::format) fn read_front(cursor: &mut Cursor<'_>, width: usize, count: usize) -> Result<Filter, Error> {
    let offset = cursor.offset();
    let lag_count = match cursor.guarded("filter", 0, DIFFERENCES + 2)? {
        0 => return Ok(Filter::None),
        1 if width == 1 => {
            return Err(Fault::OutOfRange { field: "width of a rotated element", found: 1, min: 2, max: 8 }.at(offset));
        }
        1 => return Ok(Filter::Rotation),
        filter => filter - DIFFERENCES,
    };
    let mut lags = [0; 2];
    if lag_count > 0 {
        lags[0] = cursor.guarded("first lag", 1, count - 1)? as u32;
    }
    if lag_count > 1 {
        let seeds = scheme(width, Filter::Differences(lags), 1).seed_count();
        lags[1] = cursor.guarded("second lag", lags[0] as usize, count - seeds - 1)? as u32;
    }
    Ok(Filter::Differences(lags))
}

pub(super) fn read(cursor: &mut Cursor<'_>, width: usize, count: usize) -> Result<Scheme, Error> {
    let filter = read_front(cursor, width, count)?;
    let is_divided = matches!(filter, Filter::Differences(_));
    Ok(scheme(width, filter, if is_divided { cursor.guarded_u64("divisor", 1, max_divisor(width))? } else { 1 }))
}
