//! Rough costs of a column, in bits, which are quick enough to try on every way to read some bytes.
//!
//! Read rightly, numbers have short differences, or few digits, or few distinct values. Read wrongly, a byte that is
//! noise comes to lie above bytes that are not, and makes them count as noise too.

use crate::code::estimate::{FRACTION_BITS, scalar_log2};
use crate::kernel::numbers::Column;
use crate::kernel::numbers::decimals::{Digits, Scale, digits};
use crate::kernel::numbers::divisor::CommonDivisor;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::sample::scattered;
use crate::plan::cost::{self, Cost};
use crate::plan::effort::{SampleSize, Search};
use crate::plan::steps::{self, Vocabulary};

/// So many floats are asked for their digits, and so many then for their differences. Tuned.
const DIGIT_PROBES: usize = 8;
const DECIMAL_PROBES: usize = 24;

/// Saying how long a difference is takes about so many bits. Tuned.
const LENGTH_BITS: u64 = 2;

/// What `column` takes as differences at `lag`, from their lengths. For decimals those are of the integers.
pub(in crate::plan) fn as_differences(search: &Search<'_>, column: Column<'_>, lag: u32, size: SampleSize) -> u64 {
    let width = column.number.width();
    let has_all_steps = search.settings.has_all_steps();
    let scheme = Scheme { seeds: [lag as usize, 0], ..Scheme::simple(width, Filter::Differences([lag, 0])) };
    let sample = search.sample(column, size);
    let magnitude = sample.magnitude(&scheme);
    let mut unit_bits = if has_all_steps { magnitude.low_zeros } else { 0 };
    if has_all_steps && magnitude.non_zero > 1 && width >= 4 && magnitude.may_have_odd_divisor() {
        unit_bits = sample.divisor(&scheme).max(1).ilog2();
    }
    // A lowest byte that never changes is likelier the highest of another number, so it saves a bit less.
    let saved = magnitude.non_zero.saturating_sub(1) * u64::from(unit_bits.saturating_sub(magnitude.low_zeros / 8));
    // Saying which are zero takes its entropy. The others' first bit is known from their length.
    let weighted_log = |count: u64| count * u64::from(scalar_log2(count as u32));
    let sampled = sample.len() as u64;
    let zeros = weighted_log(sampled) - weighted_log(sampled - magnitude.non_zero) - weighted_log(magnitude.non_zero);
    let bits = magnitude.bits.saturating_sub(saved) + (LENGTH_BITS - 1) * magnitude.non_zero + (zeros >> FRACTION_BITS);
    let bits = bits * column.count as u64 / sampled.max(1);
    let may_be_decimals = has_all_steps && (1..column.count).contains(&(lag as usize));
    may_be_decimals.then(|| as_decimals(column, lag as usize)).flatten().map_or(bits, |other| other.min(bits))
}

fn as_decimals(column: Column<'_>, lag: usize) -> Option<u64> {
    let width = column.number.width();
    let exponent = steps::exponent(column, DIGIT_PROBES)?;
    let [divides, multiplies] = [false, true].map(|multiplies| Scale { exponent, multiplies });
    let mut bits = LENGTH_BITS * DECIMAL_PROBES as u64;
    let mut non_zero = 0;
    let mut common = CommonDivisor::new();
    for index in (1..=DECIMAL_PROBES).map(|index| lag + scattered(index, column.count - lag)) {
        let [own, earlier] = [index, index - lag].map(|index| column.get(index));
        if divides.fits(width, own) || multiplies.fits(width, own) {
            let size = divides.nearest(width, own).abs_diff(divides.nearest(width, earlier));
            bits += u64::from(u64::BITS - size.leading_zeros());
            non_zero += u64::from(size > 0);
            common.include(size, 0);
        } else if digits(width, own) != Digits::Any {
            bits += 8 * width as u64;
        }
    }
    let saved = non_zero.saturating_sub(1) * u64::from(common.value.max(1).ilog2());
    Some((bits - saved) * column.count as u64 / DECIMAL_PROBES as u64)
}

/// What `column` takes with a dictionary if its numbers come in no order, weighed by its time.
pub(super) fn as_labels(search: &mut Search<'_>, column: Column<'_>, size: SampleSize) -> u64 {
    let Some(Vocabulary { values, .. }) = Vocabulary::new(search, column, size, 0) else { return u64::MAX };
    let width = column.number.width();
    let bits = (column.count as u64 * u64::from(scalar_log2(values as u32 + 1))) >> FRACTION_BITS;
    let cost = Cost { bits, nanos: 0 } + cost::of_values(column.count, values, 8 * width as u64);
    cost.weighed(search.effort, column.count * width)
}
