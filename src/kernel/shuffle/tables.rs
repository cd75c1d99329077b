//! The shuffles for each value of a bitmap byte. A part takes two such bytes, one for each *half* of eight.

use super::vectors::Part;
use crate::kernel::steps::table;

#[repr(align(64))]
pub(super) struct Aligned<T>(pub(super) T);

/// The sum of an entry for each half has `n` where the `n`th of the ones goes, and `!n` for the `n`th of the zeros.
pub(super) static MERGES: Aligned<[[Part; 256]; 2]> = Aligned([
    table!(bits => table!(index => if index < 8 { merge_source(bits, index, 0) } else { ones_before(bits, 8) })),
    table!(bits => table!(index => if index < 8 { 0 } else { merge_source(bits, index - 8, 8) })),
]);

/// A split first sorts each half, so that its ones come before its zeros.
pub(super) static SORTS: [[[u8; 8]; 256]; 2] =
    table!(half => table!(bits => table!(index => 8 * half as u8 + sort_source(bits, index))));

/// Then it joins the zeros of both halves, and their ones. The entry for `a` and `b` ones is at `9 * a + b`.
pub(super) static JOINS: Aligned<[[Part; 2]; 81]> = Aligned(table!(ones => [
    table!(index => (ones / 9 + index + if index < 8 - ones / 9 { 0 } else { ones % 9 }) as u8),
    table!(index => (index + if index < ones / 9 { 0 } else { 8 - ones / 9 }) as u8),
]));

const fn ones_before(bits: usize, place: usize) -> u8 {
    (bits % (1 << place)).count_ones() as u8
}

/// Takes the `skipped` bytes before this half for zeros. Each one among them adds 1, which is right for both sides.
const fn merge_source(bits: usize, place: usize, skipped: u8) -> u8 {
    let ones = ones_before(bits, place);
    if bits >> place & 1 == 1 { ones } else { !(skipped + place as u8 - ones) }
}

const fn sort_source(bits: usize, mut index: usize) -> u8 {
    let mut ones_then_zeros = bits | (bits ^ 0xFF) << 8;
    while index > 0 {
        ones_then_zeros &= ones_then_zeros - 1;
        index -= 1;
    }
    ones_then_zeros.trailing_zeros() as u8 % 8
}
