//! The shuffles of a split, for each value of a bitmap byte. A part takes two such bytes, one for each *half*.

use super::vectors::Part;
use crate::kernel::steps::table;

#[repr(align(64))]
pub(super) struct Aligned<T>(pub(super) T);

/// A split first sorts each half: its ones in order, and then its zeros in reverse order.
pub(super) static SORTS: [[[u8; 8]; 256]; 2] =
    table!(half => table!(bits => table!(index => 8 * half as u8 + sort_source(bits, index))));

/// Then it puts the second half between the ones and the zeros of the first, which sorts the part in the same way.
pub(super) static JOINS: Aligned<[Part; 256]> = Aligned(table!(first_bits => table!(index => {
    let ones = first_bits.count_ones() as usize;
    (if index < ones { index } else if index < ones + 8 { index - ones + 8 } else { index - 8 }) as u8
})));

const fn sort_source(bits: usize, index: usize) -> u8 {
    let (mut side, mut skipped) = if index < bits.count_ones() as usize { (bits, index) } else { (!bits, 7 - index) };
    while skipped > 0 {
        side &= side - 1;
        skipped -= 1;
    }
    side.trailing_zeros() as u8
}
