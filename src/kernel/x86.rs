//! What the two x86 back ends share. Both hold 128 bits of each lane as eight 16-bit words, in eight registers.

use crate::code::MAX_LENGTH;
use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};

/// How many rows a round decodes: 128 bits hold eleven codewords of 11 bits after an offset of up to 7.
pub(super) const ROWS: usize = 11;

/// Evaluates an expression once for each row of a round, with the row's index as a constant. A loop would leave it to
/// the compiler whether the windows stay in registers.
macro_rules! for_each_row {
    ($row:ident => $body:expr) => { $crate::kernel::x86::for_each_row!($row in 0 1 2 3 4 5 6 7 8 9 10 => $body) };
    ($row:ident in $($index:literal)* => $body:expr) => {$({
        const $row: usize = $index;
        $body;
    })*};
}
pub(super) use for_each_row;

/// How many 16-bit words `rows` codewords can reach into.
pub(super) const fn words_for(rows: usize) -> usize {
    (rows * MAX_LENGTH).div_ceil(16)
}

/// Asks for `len` bytes of what follows the current block, which is most likely the next one. No hardware prefetcher
/// keeps up with 64 lanes, and counting is too quick to hide a wait. Any address will do: a prefetch never faults.
#[inline(always)]
pub(super) fn prefetch(start: *const u8, len: usize) {
    for line in 0..len / 64 {
        // SAFETY: every x86-64 CPU has this instruction.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(start.wrapping_add(64 * line).cast()) };
    }
}

/// Transposes the eight by eight words in each 128 bits of `rows`. The three functions interleave two registers by
/// 16, 32 and 64 bits, and return the low and the high result.
#[inline(always)]
pub(super) fn transpose<V: Copy>(
    rows: [V; 8],
    zip_words: impl Fn(V, V) -> [V; 2],
    zip_pairs: impl Fn(V, V) -> [V; 2],
    zip_quads: impl Fn(V, V) -> [V; 2],
) -> [V; 8] {
    let (mut pairs, mut quads, mut columns): ([V; 8], [V; 8], [V; 8]) = (rows, rows, rows);
    for index in 0..4 {
        [pairs[index], pairs[index + 4]] = zip_words(rows[2 * index], rows[2 * index + 1]);
    }
    for (index, first) in [0, 1, 4, 5].into_iter().enumerate() {
        [quads[first], quads[first + 2]] = zip_pairs(pairs[2 * index], pairs[2 * index + 1]);
    }
    for index in 0..4 {
        [columns[2 * index], columns[2 * index + 1]] = zip_quads(quads[2 * index], quads[2 * index + 1]);
    }
    columns
}
