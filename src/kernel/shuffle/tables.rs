//! The shuffles of a split, for each value of a bitmap byte. A part takes two such bytes, one for each *half*.

use super::vectors::Part;
use crate::kernel::steps::table;

#[repr(align(64))]
pub(super) struct Aligned<T>(pub(super) T);

/// A split sorts a part: its ones in order, and then its zeros in reverse order. It begins with the second half.
pub(super) static SECOND_HALF: Aligned<[Part; 256]> =
    Aligned(table!(bits => table!(index => if index < 8 { index as u8 } else { 8 + sort_source(bits, index - 8) })));

/// Then it sorts the first half, and puts the second between that one's ones and its zeros.
pub(super) static FIRST_HALF: Aligned<[Part; 256]> = Aligned(table!(bits => table!(index => {
    match index.checked_sub(bits.count_ones() as usize) {
        None => sort_source(bits, index),
        Some(in_second @ ..8) => 8 + in_second as u8,
        Some(_) => sort_source(bits, index - 8),
    }
})));

const fn sort_source(bits: usize, index: usize) -> u8 {
    let (mut side, mut skipped) = if index < bits.count_ones() as usize { (bits, index) } else { (!bits, 7 - index) };
    while skipped > 0 {
        side &= side - 1;
        skipped -= 1;
    }
    side.trailing_zeros() as u8
}
