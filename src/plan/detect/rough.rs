//! Rough costs of a column, which are quick enough to try on every way to read some bytes.

use crate::code::estimate::{FRACTION_BITS, scalar_log2};
use crate::kernel::Workspace;
use crate::kernel::numbers::decimals::{Digits, Scale, digits};
use crate::kernel::numbers::divisor::CommonDivisor;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::sample::scattered;
use crate::kernel::numbers::{Column, NumberType};
use crate::plan::cost::{self, Cost};
use crate::plan::effort::{Look, Search};
use crate::plan::steps;

/// So many floats are asked for their digits, and so many then for their differences. Tuned.
const DIGIT_PROBES: usize = 8;
const DECIMAL_PROBES: usize = 24;

/// The byte orders that the settings allow for numbers of `width` bytes.
pub(super) fn types(search: &Search<'_>, width: usize) -> impl Iterator<Item = NumberType> + use<> {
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
        if T_ODD == 1 && width >= 4 && magnitude.may_have_odd_divisor() {
            unit_bits = unit_bits.max(sample.divisor(&scheme).max(1).ilog2().saturating_sub(magnitude.low_zeros / 8));
        }
    }
    // Saying how long a difference is takes two bits, but its first bit is then known. Zeros are cheap, though not
    // free.
    let zeros = sample.len() as u64 - magnitude.non_zero;
    let bits = magnitude.bits.saturating_sub(magnitude.non_zero.saturating_sub(1) * u64::from(unit_bits));
    let log = |count: u64| count * u64::from(scalar_log2(count as u32));
    let mask = (log(sample.len() as u64) - log(zeros) - log(magnitude.non_zero)) >> (FRACTION_BITS - 2);
    let quarters = 4 * bits + T_NZ * magnitude.non_zero + if T_H == 0 { 2 * zeros.min(magnitude.non_zero) } else { mask * T_H / 4 };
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
pub(super) fn as_labels(search: &Search<'_>, work: &mut Workspace<'_>, column: Column<'_>, look: Look) -> u64 {
    let width = column.number.width();
    search.vocabulary(work, column, look, 0).map_or(u64::MAX, |vocabulary| {
        let indices = Cost {
            bits: (column.count as u64 * u64::from(scalar_log2(vocabulary.values as u32 + 1))) >> FRACTION_BITS,
            nanos: 0,
        };
        search.weigh(
            indices + cost::values_cost(column.count, vocabulary.values, 8 * width as u64),
            column.count * width,
        )
    })
}

const T_NZ: u64 = 5;
const T_H: u64 = 0;
const T_ODD: u64 = 1;
