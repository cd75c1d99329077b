//! Decoding a row at a time, with the tables in registers.
//!
//! The first seven bits of a codeword give its length, the length turns the codeword into a rank, and the rank gives
//! the symbol.

use super::positions::Positions;
use super::vector::*;
use super::with_avx512;
use crate::code::{Code, MAX_LENGTH};
use crate::kernel::rounds::{self, FETCH};
use crate::kernel::x86::{self, ROWS};
use std::arch::x86_64::*;

struct Tables {
    /// By the first seven bits. If the code is not aligned, lengths over 8 show as 8.
    lengths: [Vector; 2],
    /// The highest 16 bits that begin with a codeword of at most 8, 9 and 10 bits.
    thresholds: [Vector; 3],
    rank_offsets: Vector,
    symbols: [Vector; 4],
}

/// 64 lanes are decoded as two halves, one after the other. Word `j` of a register belongs to a half's lane `j`.
const HALF: usize = 32;

/// The next bits of a half's lanes. The first register has seven of them, at the bottom of each word, where a table
/// look-up wants its index; the others have 16 each. That leaves just one look-up and one shift between two rows.
/// The last register is always zero, so that each of the others has a next one.
type Queue = [Vector; 10];

/// How many of the first word's 16 bits lie above those seven.
const SPARE_BITS: usize = 9;

struct Half {
    positions: Positions<2>,
    /// Each lane's position within its byte.
    skip: Vector,
}

/// One codeword from each of a half's lanes, in the low byte of each word. Ranks are below 256, so that is enough.
#[derive(Clone, Copy)]
struct Row {
    codewords: Vector,
    lengths: Vector,
}

with_avx512!(
    pub(super) fn unpack<const LANES: usize>(
        code: &Code,
        packed: &[u8],
        positions: &mut [u32; LANES],
        symbols: &mut [u8],
    ) {
        let tables: Tables = tables(code);
        let (aligned, few): (bool, bool) = (code.is_aligned(), code.symbol_count() <= 128);
        let whole_rounds = |packed: &[u8], positions: &mut [u32; LANES], symbols: &mut [u8]| -> usize {
            match (aligned, few) {
                (true, true) => whole_rounds::<LANES, true, true>(&tables, packed, positions, symbols),
                (true, false) => whole_rounds::<LANES, true, false>(&tables, packed, positions, symbols),
                (false, _) => whole_rounds::<LANES, false, false>(&tables, packed, positions, symbols),
            }
        };
        rounds::unpack(code, packed, positions, symbols, ROWS, whole_rounds);
    }

    fn tables(code: &Code) -> Tables {
        let lengths: [u8; 128] = code.lengths_by_prefix(if code.is_aligned() { MAX_LENGTH } else { 8 });
        let threshold = |length: usize| -> Vector { _mm512_set1_epi16(code.last_window(length) as i16) };
        Tables {
            lengths: [from_bytes(lengths.as_chunks().0[0]), from_bytes(lengths.as_chunks().0[1])],
            thresholds: [threshold(8), threshold(9), threshold(10)],
            rank_offsets: _mm512_broadcast_i32x4(_mm512_castsi512_si128(load_row(&code.rank_offsets()))),
            symbols: from_table(*code.symbols_by_rank()),
        }
    }

    /// `ALIGNED`: seven bits decide every length. `FEW`: there are at most 128 symbols.
    #[inline(never)]
    fn whole_rounds<const LANES: usize, const ALIGNED: bool, const FEW: bool>(
        tables: &Tables,
        packed: &[u8],
        positions: &mut [u32; LANES],
        symbols: &mut [u8],
    ) -> usize {
        let Some(last_offset) = packed.len().checked_sub(FETCH) else { return 0 };
        let last_offset: u32 = last_offset.try_into().unwrap_or(u32::MAX);
        let (first, second): (&mut [u32], &mut [u32]) = positions.split_at_mut(LANES.min(HALF));
        let mut halves: [Half; 2] = [new_half(first), new_half(second)];
        let mut done: usize = 0;
        let rounds: &mut [[[u8; LANES]; ROWS]] = symbols.as_chunks_mut().0.as_chunks_mut().0;
        for rows in rounds {
            if !halves[0].positions.are_within(last_offset) || !halves[1].positions.are_within(last_offset) {
                break;
            }
            x86::prefetch(packed.as_ptr_range().end.wrapping_add(done), ROWS * LANES);
            // SAFETY: as just checked, `packed` has `FETCH` bytes at every offset.
            let queue: Queue = unsafe { fetch::<LANES>(packed, &halves[0]) };
            decode_rows::<LANES, ALIGNED, FEW, 0>(tables, queue, &mut halves[0], rows);
            if LANES > HALF {
                // SAFETY: the same check covers this half, which has not moved since.
                let queue: Queue = unsafe { fetch::<LANES>(packed, &halves[1]) };
                decode_rows::<LANES, ALIGNED, FEW, HALF>(tables, queue, &mut halves[1], rows);
            }
            done += ROWS * LANES;
        }
        first.copy_from_slice(&halves[0].positions.as_numbers()[..first.len()]);
        second.copy_from_slice(&halves[1].positions.as_numbers()[..second.len()]);
        done
    }

    #[inline]
    fn new_half(bits: &[u32]) -> Half {
        let mut positions: Positions<2> = Positions::new(bits);
        let bits: &[u32] = positions.as_numbers();
        let skip: Vector = from_bytes(std::array::from_fn(|byte: usize| (bits[byte / 2] % 8) as u8));
        Half { positions, skip }
    }

    /// Loads 16 bytes of each lane, and drops the bits that it has used.
    ///
    /// # Safety
    ///
    /// `packed` has [`FETCH`] bytes at each of the half's offsets.
    #[inline]
    unsafe fn fetch<const LANES: usize>(packed: &[u8], half: &Half) -> Queue {
        let zero: Vector = _mm512_setzero_si512();
        let mut registers: [Vector; 8] = [zero; 8];
        for (index, register) in registers.iter_mut().enumerate() {
            let slot = |slot: usize| -> __m128i {
                let lane: usize = 8 * slot + index;
                if lane >= LANES {
                    return _mm_setzero_si128();
                }
                // SAFETY: the caller's promise.
                unsafe { _mm_loadu_si128(packed.as_ptr().add(half.positions.offset(lane)).cast()) }
            };
            let (low, high): (__m256i, __m256i) =
                (_mm256_set_m128i(slot(1), slot(0)), _mm256_set_m128i(slot(3), slot(2)));
            *register = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high);
        }
        let mut queue: Queue = [zero; _];
        queue[1..9].copy_from_slice(&transpose(registers));
        // Seven bits further than the lanes have come brings their next seven into the first register.
        drop_bits::<ROWS>(&mut queue, _mm512_add_epi8(half.skip, _mm512_set1_epi8(7)));
        queue
    }

    /// Shifts each lane left by its count, in those words that the next `ROWS_LEFT` rows can reach.
    #[inline]
    fn drop_bits<const ROWS_LEFT: usize>(queue: &mut Queue, counts: Vector) {
        for word in 0..(SPARE_BITS + ROWS_LEFT * MAX_LENGTH).div_ceil(16) {
            queue[word] = _mm512_shldv_epi16(queue[word], queue[word + 1], counts);
        }
    }

    /// Fills a half's part of `rows`, which begins at lane `FIRST`, and moves the half on.
    #[inline]
    fn decode_rows<const LANES: usize, const ALIGNED: bool, const FEW: bool, const FIRST: usize>(
        tables: &Tables,
        mut queue: Queue,
        half: &mut Half,
        rows: &mut [[u8; LANES]; ROWS],
    ) {
        let lanes: usize = LANES.min(HALF);
        let mut used: Vector = _mm512_setzero_si512();
        let mut store = |index: usize, pair: [Row; 2]| {
            let symbols: [u8; 64] = to_bytes(symbols_of::<FEW>(tables, pair));
            for (offset, row) in rows[index..].iter_mut().take(2).enumerate() {
                row[FIRST..][..lanes].copy_from_slice(&symbols[HALF * offset..][..lanes]);
                used = _mm512_add_epi8(used, pair[offset].lengths);
            }
        };
        store(0, [next_row::<ALIGNED, 10>(tables, &mut queue), next_row::<ALIGNED, 9>(tables, &mut queue)]);
        store(2, [next_row::<ALIGNED, 8>(tables, &mut queue), next_row::<ALIGNED, 7>(tables, &mut queue)]);
        store(4, [next_row::<ALIGNED, 6>(tables, &mut queue), next_row::<ALIGNED, 5>(tables, &mut queue)]);
        store(6, [next_row::<ALIGNED, 4>(tables, &mut queue), next_row::<ALIGNED, 3>(tables, &mut queue)]);
        store(8, [next_row::<ALIGNED, 2>(tables, &mut queue), next_row::<ALIGNED, 1>(tables, &mut queue)]);
        store(10, [next_row::<ALIGNED, 0>(tables, &mut queue); 2]);
        half.positions.advance::<2>(used, lanes);
        half.skip = _mm512_and_si512(_mm512_add_epi8(half.skip, used), _mm512_set1_epi8(7));
    }

    #[inline]
    fn next_row<const ALIGNED: bool, const ROWS_LEFT: usize>(tables: &Tables, queue: &mut Queue) -> Row {
        let mut lengths: Vector = _mm512_permutex2var_epi8(tables.lengths[0], queue[0], tables.lengths[1]);
        if !ALIGNED {
            let next_bits: Vector = _mm512_shldi_epi16::<{ SPARE_BITS as i32 }>(queue[0], queue[1]);
            for threshold in tables.thresholds {
                let longer: u32 = _mm512_cmpgt_epu16_mask(next_bits, threshold);
                lengths = _mm512_mask_add_epi16(lengths, longer, lengths, _mm512_set1_epi16(1));
            }
        }
        // With the old bits cleared, the shift leaves just the codeword above the next seven.
        queue[0] = _mm512_and_si512(queue[0], _mm512_set1_epi16(0x7F));
        drop_bits::<ROWS_LEFT>(queue, lengths);
        Row { codewords: _mm512_srli_epi16::<7>(queue[0]), lengths }
    }

    /// Two rows of a half fill a register of bytes.
    #[inline]
    fn symbols_of<const FEW: bool>(tables: &Tables, [first, second]: [Row; 2]) -> Vector {
        let low_bytes: Vector = from_bytes(std::array::from_fn(|byte: usize| 2 * byte as u8));
        let codewords: Vector = _mm512_permutex2var_epi8(first.codewords, low_bytes, second.codewords);
        let lengths: Vector = _mm512_permutex2var_epi8(first.lengths, low_bytes, second.lengths);
        let ranks: Vector = _mm512_add_epi8(codewords, _mm512_shuffle_epi8(tables.rank_offsets, lengths));
        if FEW {
            _mm512_permutex2var_epi8(tables.symbols[0], ranks, tables.symbols[1])
        } else {
            look_up(&tables.symbols, ranks)
        }
    }
);
