//! Whether floats are decimals, and with how many digits after the point.

use super::census::scattered;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::decimals::{Scale, max_exponent, rounds_to_nearest};

/// Numbers that are no decimals may outnumber those that are by this many, before the rest is left unseen.
const PATIENCE: usize = 2;

/// What one float shows.
enum Digits {
    /// Zero, NaN and the infinities say nothing about the others.
    Any,
    Needs(usize),
    TooMany,
}

fn digits(width: usize, bits: u64) -> Digits {
    let (fraction_bits, bias) = if width == 4 { (23, 127) } else { (52, 1023) };
    let biased = (bits >> fraction_bits) as i32 & (2 * bias + 1);
    if bits << (65 - 8 * width) == 0 || biased == 2 * bias + 1 {
        return Digits::Any;
    }
    // Any float has an integer that is nearly as long as itself. Five bits fewer seldom happens by chance.
    let room = fraction_bits - 5 - (biased - bias);
    let most = (room * 3 / 10).min(max_exponent(width) as i32);
    let least = ((bias - biased) * 3 / 10).max(0);
    let fits = |&exponent: &usize| {
        [false, true].into_iter().any(|multiplies| Scale { exponent, multiplies }.fits(width, bits))
    };
    (least..=most).map(|exponent| exponent as usize).find(fits).map_or(Digits::TooMany, Digits::Needs)
}

/// The scale that suits so many `probes` of the column best, unless most fit none.
pub(super) fn scale(column: &Column<'_>, probes: usize) -> Option<Scale> {
    let width = column.number.width();
    if !matches!(width, 4 | 8) || !rounds_to_nearest() {
        return None;
    }
    let share = (column.count / probes).max(1);
    // In an order that leaps about, so that the first few do not all lie in a header.
    let probes = (0..probes.min(column.count)).map(|index| {
        let stretch = scattered(index + 1, column.count / share);
        column.get(stretch * share + scattered(stretch + index, share))
    });
    let mut by_exponent = [0; 23];
    let (mut decimals, mut others) = (0, 0);
    for bits in probes.clone() {
        match digits(width, bits) {
            Digits::Any => {}
            Digits::Needs(exponent) => (by_exponent[exponent], decimals) = (by_exponent[exponent] + 1, decimals + 1),
            Digits::TooMany if others == decimals + PATIENCE => return None,
            Digits::TooMany => others += 1,
        }
    }
    // A digit takes 10/3 bits from each number, and an exception takes all of its own and a place in the mask.
    let cost = |&exponent: &usize| {
        10 * exponent * decimals + 3 * (8 * width + 8) * by_exponent[exponent + 1..].iter().sum::<usize>()
    };
    let exponent = (0..=max_exponent(width)).filter(|&exponent| by_exponent[exponent] > 0).min_by_key(cost)?;
    let exceptions = |scale: &Scale| probes.clone().filter(|&bits| !scale.fits(width, bits)).count();
    [false, true].map(|multiplies| Scale { exponent, multiplies }).into_iter().min_by_key(exceptions)
}
