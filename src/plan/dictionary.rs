//! Whether a dictionary is worth making: numbers have to come again, and leave gaps between them.

use super::Level;
use super::sample::{Numbers, hash};
use crate::kernel::Workspace;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::dictionary::Dictionary;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::sample::Sampler;

const TABLE_BITS: u32 = 15;

/// Whether one in `parts` of a sample of `size` has been seen before, and far more often than the number above it has.
/// Numbers without gaps are their own indices.
pub(super) fn is_promising(sampler: &mut Sampler, column: &Column<'_>, size: usize, parts: usize) -> bool {
    let mut seen = [0u64; 1 << (TABLE_BITS - 6)];
    let (mut counted, mut again, mut neighbours) = (0, 0, 0);
    let mut previous = 0;
    Numbers::new(*column).sample(sampler, &Scheme::simple(column.number.width(), Filter::None), size, &mut |numbers| {
        for &number in numbers {
            let [own, above] = [number, number.wrapping_add(1)].map(|number| hash(number, TABLE_BITS));
            // Runs are for differences to take out.
            let counts = u64::from(number != std::mem::replace(&mut previous, number));
            again += seen[own / 64] >> (own % 64) & counts;
            neighbours += seen[above / 64] >> (above % 64) & counts;
            counted += counts;
            seen[own / 64] |= 1 << (own % 64);
        }
        true
    });
    again > counted / parts as u64 && 2 * again > 3 * neighbours + 16
}

/// Also returns what is left of `work`. Fails if the values are too many to pay, or for the memory limit.
pub(super) fn build<'a>(
    work: &'a mut Workspace<'_>,
    level: Level,
    column: &Column<'_>,
) -> Option<(Dictionary<'a>, Workspace<'a>)> {
    // Each value takes as long to find and to sort as coding a few dozen bytes.
    let bytes_per_value = if level == Level::Best { 8 } else { 24 };
    let most = (column.count / 2).min(column.count * column.number.width() / bytes_per_value).min(1 << 15);
    Dictionary::new(work, *column, most)
}
