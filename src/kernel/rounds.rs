//! What the vector back ends share: they work in rounds.
//!
//! A round fetches [`FETCH`] bytes from every lane and decodes a fixed number of rows from them. Near the end of the
//! input a lane may not have that many bytes, and the last rows may not fill a round. Both cases run the same vector
//! code on padded copies, so a back end needs no tail of its own.

use super::MAX_LANES;
use crate::code::{Code, MAX_LENGTH};

/// How many bytes a round reads from each lane.
pub(super) const FETCH: usize = 16;

/// How many rows a round decodes: 128 bits hold eleven codewords of 11 bits after an offset of up to 7.
pub(super) const ROWS: usize = 11;

/// Evaluates an expression once for each row of a round, with the row's index as a constant. A loop would leave it to
/// the compiler whether the windows stay in registers.
macro_rules! for_each_row {
    ($row:ident => $body:expr) => { $crate::kernel::rounds::for_each_row!($row in 0 1 2 3 4 5 6 7 8 9 10 => $body) };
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

/// Whether `packed` has [`FETCH`] bytes from the byte that each position is in.
#[inline(always)]
pub(super) fn can_fetch<const LANES: usize>(packed: &[u8], positions: &[u32; LANES]) -> bool {
    positions.iter().fold(0, |furthest: u32, &position: &u32| furthest.max(position)) as usize / 8 + FETCH
        <= packed.len()
}

/// Asks for `len` bytes of what follows the current block, which is most likely the next one. No hardware prefetcher
/// keeps up with 64 lanes, and counting is too quick to hide a wait. Any address will do: a prefetch never faults.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn prefetch(start: *const u8, len: usize) {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
    for line in 0..len / 64 {
        // SAFETY: every x86-64 CPU has this instruction.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(start.wrapping_add(64 * line).cast()) };
    }
}

/// Decodes all of `symbols`. `whole_rounds` takes the same three arguments, decodes rounds for as long as the output
/// has room for one and every lane has a fetch left, and returns the number of symbols that made.
#[inline(always)]
pub(super) fn unpack<const LANES: usize>(
    code: &Code,
    packed: &[u8],
    positions: &mut [u32; LANES],
    symbols: &mut [u8],
    whole_rounds: impl Fn(&[u8], &mut [u32; LANES], &mut [u8]) -> usize,
) {
    let done: usize = whole_rounds(packed, positions, symbols);
    let mut padded: [[u8; FETCH]; LANES] = [[0; FETCH]; LANES];
    let mut round: [u8; ROWS * MAX_LANES] = [0; ROWS * MAX_LANES];
    for wanted in symbols[done..].chunks_mut(ROWS * LANES) {
        let mut starts: [u32; LANES] = [0; LANES];
        for lane in 0..LANES {
            padded[lane] = fetch_padded(packed, positions[lane] as usize / 8);
            starts[lane] = (8 * FETCH * lane) as u32 + positions[lane] % 8;
        }
        let mut ends: [u32; LANES] = starts;
        if wanted.len() == ROWS * LANES {
            whole_rounds(padded.as_flattened(), &mut ends, wanted);
            (0..LANES).for_each(|lane: usize| positions[lane] += ends[lane] - starts[lane]);
        } else {
            whole_rounds(padded.as_flattened(), &mut ends, &mut round[..ROWS * LANES]);
            wanted.copy_from_slice(&round[..wanted.len()]);
            for (index, &symbol) in wanted.iter().enumerate() {
                positions[index % LANES] += u32::from(code.lengths()[usize::from(symbol)]);
            }
        }
    }
}

#[inline(always)]
fn fetch_padded(packed: &[u8], offset: usize) -> [u8; FETCH] {
    match packed.get(offset..).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => bytes,
        None => super::portable::zero_extended(packed, offset),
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
