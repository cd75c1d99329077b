//! Decoding 32 lanes at a time.
//!
//! A short codeword's length is looked up, and a long one's is found by counting the thresholds that the next bits
//! pass. The length turns the codeword into a rank, and the ranks of a round become symbols in a pass of their own.

use super::vector::*;
use crate::code::{Code, MAX_LENGTH};
use crate::kernel::rounds::{self, FETCH};
use crate::kernel::x86::{self, ROWS};
use std::arch::x86_64::*;

#[derive(Clone, Copy)]
struct Group {
    windows: [Window; 2],
    /// How many bits each lane has used in this round.
    used: Vector,
}

struct Tables {
    /// By the first four bits: the length if they decide it, and otherwise the shortest length over 4 that is possible.
    short_lengths: Vector,
    /// For each length from 5 to 10, the highest next bits that begin with a codeword no longer than that; all ones
    /// below the shortest length. Seven bits if the code is aligned and fifteen if not, as comparisons are signed.
    thresholds: [Vector; MAX_LENGTH - 5],
    rank_offsets: Vector,
    symbols: Table,
    symbol_count: usize,
}

#[target_feature(enable = "avx2")]
pub(super) fn unpack<const LANES: usize>(code: &Code, packed: &[u8], positions: &mut [u32; LANES], symbols: &mut [u8]) {
    let (tables, aligned): (Tables, bool) = (tables(code), code.is_aligned());
    let whole_rounds = |packed: &[u8], positions: &mut [u32; LANES], symbols: &mut [u8]| -> usize {
        if aligned {
            whole_rounds::<LANES, true>(&tables, packed, positions, symbols)
        } else {
            whole_rounds::<LANES, false>(&tables, packed, positions, symbols)
        }
    };
    rounds::unpack(code, packed, positions, symbols, ROWS, whole_rounds);
}

#[target_feature(enable = "avx2")]
fn tables(code: &Code) -> Tables {
    let aligned: bool = code.is_aligned();
    let threshold = |index: usize| -> Vector {
        let highest: u16 = code.last_window(index + 5);
        if aligned { _mm256_set1_epi8((highest >> 9) as i8) } else { _mm256_set1_epi16((highest >> 1) as i16) }
    };
    let (by_prefix, shortest): ([u8; 128], u8) =
        (code.lengths_by_prefix(5), code.lengths()[usize::from(code.symbols_by_rank()[0])]);
    Tables {
        short_lengths: broadcast(std::array::from_fn(|bits: usize| by_prefix[8 * bits].max(shortest))),
        thresholds: std::array::from_fn(threshold),
        rank_offsets: broadcast(code.rank_offsets()),
        symbols: Table::new(code.symbols_by_rank()),
        symbol_count: code.symbol_count(),
    }
}

#[inline(never)]
#[target_feature(enable = "avx2")]
fn whole_rounds<const LANES: usize, const ALIGNED: bool>(
    tables: &Tables,
    packed: &[u8],
    positions: &mut [u32; LANES],
    symbols: &mut [u8],
) -> usize {
    let mut done: usize = 0;
    let zero: Vector = _mm256_setzero_si256();
    let groups: &mut [Group] = &mut [Group { windows: [[zero; 8]; 2], used: zero }; 2][..LANES / GROUP];
    let rounds: &mut [[[u8; LANES]; ROWS]] = symbols.as_chunks_mut().0.as_chunks_mut().0;
    for rows in rounds {
        if !rounds::can_fetch(packed, positions) {
            break;
        }
        x86::prefetch(packed.as_ptr_range().end.wrapping_add(done), ROWS * LANES);
        for (group, positions) in groups.iter_mut().zip(positions.as_chunks().0) {
            // SAFETY: as just checked, `packed` has `FETCH` bytes at every position.
            unsafe { fetch(packed, positions, group) };
        }
        x86::for_each_row!(ROW => decode_row::<LANES, ALIGNED, ROW>(tables, groups, &mut rows[ROW]));
        for (group, positions) in groups.iter().zip(positions.as_chunks_mut().0) {
            advance(positions, group.used);
        }
        let ranks: &mut [[u8; GROUP]] = rows.as_flattened_mut().as_chunks_mut().0;
        match tables.symbol_count {
            ..=48 => ranks_to_symbols::<3>(tables, ranks),
            49..=80 => ranks_to_symbols::<5>(tables, ranks),
            81..=112 => ranks_to_symbols::<7>(tables, ranks),
            113..=176 => ranks_to_symbols::<11>(tables, ranks),
            177.. => ranks_to_symbols::<16>(tables, ranks),
        }
        done += ROWS * LANES;
    }
    done
}

/// # Safety
///
/// `packed` has [`FETCH`] bytes from the byte that each position is in.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn fetch(packed: &[u8], positions: &[u32; GROUP], group: &mut Group) {
    const { assert!(FETCH == size_of::<__m128i>()) };
    let mut offsets: [u32; GROUP] = [0; GROUP];
    let factors: [Vector; 2] = powers_of_two(split_positions(positions, &mut offsets));
    let address = |lane: usize| -> *const __m128i { packed.as_ptr().wrapping_add(offsets[lane] as usize).cast() };
    for (half, window) in group.windows.iter_mut().enumerate() {
        for (index, register) in window.iter_mut().enumerate() {
            let [low, high]: [usize; 2] = lanes_at(half, index);
            // SAFETY: the caller's promise.
            *register = unsafe { _mm256_loadu2_m128i(address(high), address(low)) };
        }
        *window = transpose(*window);
        drop_bits(window, factors[half], ROWS);
    }
    group.used = _mm256_setzero_si256();
}

/// Shifts each lane left, in those words that the next `rows_left` rows can reach.
#[inline]
#[target_feature(enable = "avx2")]
fn drop_bits(window: &mut Window, factors: Vector, rows_left: usize) {
    for word in 0..x86::words_for(rows_left) {
        window[word] = _mm256_mullo_epi16(window[word], factors);
        if let Some(&next) = window.get(word + 1) {
            window[word] = _mm256_or_si256(window[word], _mm256_mulhi_epu16(next, factors));
        }
    }
}

/// Writes a row of ranks. The groups take turns, since each has a long wait between two of its rows.
#[inline]
#[target_feature(enable = "avx2")]
fn decode_row<const LANES: usize, const ALIGNED: bool, const ROW: usize>(
    tables: &Tables,
    groups: &mut [Group],
    row: &mut [u8; LANES],
) {
    for (group, ranks) in groups[..LANES / GROUP].iter_mut().zip(row.as_chunks_mut().0) {
        let heads: [Vector; 2] = [group.windows[0][0], group.windows[1][0]];
        let lengths: Vector = lengths_of::<ALIGNED>(tables, heads);
        let factors: [Vector; 2] = powers_of_two(lengths);
        drop_bits(&mut group.windows[0], factors[0], ROWS - 1 - ROW);
        drop_bits(&mut group.windows[1], factors[1], ROWS - 1 - ROW);
        group.used = _mm256_add_epi8(group.used, lengths);
        // Ranks are below 256, so the low byte of each codeword is enough.
        let low_bytes = |half: usize| -> Vector {
            _mm256_and_si256(_mm256_mulhi_epu16(heads[half], factors[half]), _mm256_set1_epi16(0xFF))
        };
        let codewords: Vector = _mm256_packus_epi16(low_bytes(0), low_bytes(1));
        *ranks = to_bytes(_mm256_add_epi8(codewords, _mm256_shuffle_epi8(tables.rank_offsets, lengths)));
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn lengths_of<const ALIGNED: bool>(tables: &Tables, heads: [Vector; 2]) -> Vector {
    let top_bits = |count: i32| -> Vector {
        let shift: __m128i = _mm_cvtsi32_si128(16 - count);
        _mm256_packus_epi16(_mm256_srl_epi16(heads[0], shift), _mm256_srl_epi16(heads[1], shift))
    };
    // Minus one where a lane is past the threshold.
    let passed = |index: usize| -> Vector {
        let in_words = |half: usize| -> Vector {
            _mm256_cmpgt_epi16(_mm256_srli_epi16::<1>(heads[half]), tables.thresholds[index])
        };
        if ALIGNED {
            _mm256_cmpgt_epi8(top_bits(7), tables.thresholds[index])
        } else {
            _mm256_packs_epi16(in_words(0), in_words(1))
        }
    };
    // Every row waits for these sums. They saturate only so that the compiler does not turn the tree into a chain.
    let pair = |first: usize| -> Vector { _mm256_adds_epi8(passed(first), passed(first + 1)) };
    let short: Vector = _mm256_shuffle_epi8(tables.short_lengths, top_bits(4));
    _mm256_subs_epi8(_mm256_subs_epi8(short, pair(0)), _mm256_adds_epi8(pair(2), pair(4)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn ranks_to_symbols<const RUNS: usize>(tables: &Tables, rows: &mut [[u8; GROUP]]) {
    for row in rows {
        *row = to_bytes(tables.symbols.look_up::<RUNS>(from_bytes(*row)));
    }
}
