//! Looking at a few of a column's numbers, in short stretches that are scattered over all of it.

use super::census::scattered;
use crate::kernel::numbers::Column;
use crate::kernel::numbers::decimals::Scale;
use crate::kernel::numbers::planes::Scheme;
use crate::kernel::numbers::sample::{STRETCH, STRETCHES, Sampler};

/// A column's numbers, or the integers that a scale makes of them.
#[derive(Clone, Copy)]
pub(super) struct Numbers<'a> {
    pub(super) column: Column<'a>,
    pub(super) scale: Option<Scale>,
}

impl<'a> Numbers<'a> {
    pub(super) fn new(column: Column<'a>) -> Self {
        Self { column, scale: None }
    }

    pub(super) fn width(&self) -> usize {
        self.column.number.width()
    }

    /// Shows `visit` about `size` of the numbers that the scheme would split, but unrotated, for as long as it returns
    /// true. If `size` is their count or more, it sees each of them, and a few twice.
    pub(super) fn sample(
        &self,
        sampler: &mut Sampler,
        scheme: &Scheme,
        size: usize,
        visit: &mut dyn FnMut(&[u64]) -> bool,
    ) {
        let first = scheme.seed_count();
        let count = self.column.count.saturating_sub(first);
        let len = count.min(STRETCH);
        let stretches = size.min(count).div_ceil(STRETCH);
        let share = (count / stretches.max(1)).max(len);
        let start_of = |index: usize| first + (index * share + scattered(index + 1, share - len + 1)).min(count - len);
        for batch in (0..stretches).step_by(STRETCHES) {
            let starts: [usize; STRETCHES] = std::array::from_fn(|index| start_of(batch + index));
            let starts = &starts[..STRETCHES.min(stretches - batch)];
            if !visit(sampler.read(&self.column, self.scale, scheme, starts, len)) {
                break;
            }
        }
    }
}

/// Spreads a number over a table of `1 << bits` places.
#[inline(always)]
pub(super) fn hash(number: u64, bits: u32) -> usize {
    ((number ^ number >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - bits)) as usize
}
