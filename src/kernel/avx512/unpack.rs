//! Decoding a row at a time, with the tables in registers.
//!
//! The first seven bits of a codeword give its length, the length turns the codeword into a rank, and the rank gives
//! the symbol.

use super::vector::*;
use super::with_avx512;
use crate::code::{Code, MAX_LENGTH};
use crate::kernel::rounds::{self, FETCH, ROWS};
use std::arch::x86_64::*;

struct Tables {
    /// By the first seven bits. If the code is not aligned, lengths over 8 show as 8.
    lengths: [Vector; 2],
    /// The highest 16 bits that begin with a codeword of at most 8, 9 and 10 bits.
    thresholds: [Vector; 3],
    rank_offsets: Vector,
    symbols: [Vector; 4],
}

/// What a round works on.
struct Lanes {
    windows: [Window; 2],
    /// How many bits each lane has used in this round.
    used: Vector,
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
        rounds::unpack(
            code,
            packed,
            positions,
            symbols,
            |packed: &[u8], positions: &mut [u32; LANES], symbols: &mut [u8]| match (aligned, few) {
                (true, true) => whole_rounds::<LANES, true, true>(&tables, packed, positions, symbols),
                (true, false) => whole_rounds::<LANES, true, false>(&tables, packed, positions, symbols),
                (false, _) => whole_rounds::<LANES, false, false>(&tables, packed, positions, symbols),
            },
        );
    }

    fn tables(code: &Code) -> Tables {
        let longest: usize = if code.is_aligned() { MAX_LENGTH } else { 8 };
        let mut lengths: [Vector; 2] = [_mm512_set1_epi8(1); 2];
        for (half, lengths) in lengths.iter_mut().enumerate() {
            let prefixes: Vector = from_bytes(std::array::from_fn(|index: usize| (64 * half + index) as u8));
            for length in 1..longest {
                let first_longer: u16 = code.limit(length).div_ceil(1 << (MAX_LENGTH - 7));
                let longer: u64 = _mm512_cmpge_epu8_mask(prefixes, _mm512_set1_epi8(first_longer as i8));
                *lengths = _mm512_mask_add_epi8(*lengths, longer, *lengths, _mm512_set1_epi8(1));
            }
        }
        // A complete code has a codeword of at most 8 bits, so none of these limits is zero.
        let threshold = |length: usize| -> Vector {
            _mm512_set1_epi16((code.limit(length) << (16 - MAX_LENGTH)).wrapping_sub(1) as i16)
        };
        Tables {
            lengths,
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
        lane_positions: &mut [u32; LANES],
        symbols: &mut [u8],
    ) -> usize {
        let Some(last_offset) = packed.len().checked_sub(FETCH) else { return 0 };
        let last_offset: Vector = _mm512_set1_epi32(last_offset.min(i32::MAX as usize) as i32);
        let (mut positions, mut offsets): (PerLane, PerLane) = (PerLane::new(lane_positions), PerLane([0; 64]));
        let mut skip: Vector = bit_offsets(&positions);
        advance::<LANES>(&mut positions, _mm512_setzero_si512(), &mut offsets);

        let mut done: usize = 0;
        let rounds: &mut [[[u8; LANES]; ROWS]] = symbols.as_chunks_mut().0.as_chunks_mut().0;
        for rows in rounds {
            let [a, b, c, d]: [Vector; 4] = *offsets.vectors();
            if _mm512_cmpgt_epu32_mask(_mm512_max_epu32(_mm512_max_epu32(a, b), _mm512_max_epu32(c, d)), last_offset)
                != 0
            {
                break;
            }
            let [skip_even, skip_odd]: [Vector; 2] = shift_counts(skip);
            // SAFETY: as just checked, `packed` has `FETCH` bytes at every offset.
            let windows: [Window; 2] = unsafe {
                [fetch::<LANES, 0>(packed, &offsets, skip_even), fetch::<LANES, 1>(packed, &offsets, skip_odd)]
            };
            let mut lanes: Lanes = Lanes { windows, used: _mm512_setzero_si512() };
            store_row(&mut rows[0], decode_row::<ALIGNED, FEW, 10>(tables, &mut lanes));
            store_row(&mut rows[1], decode_row::<ALIGNED, FEW, 9>(tables, &mut lanes));
            store_row(&mut rows[2], decode_row::<ALIGNED, FEW, 8>(tables, &mut lanes));
            store_row(&mut rows[3], decode_row::<ALIGNED, FEW, 7>(tables, &mut lanes));
            store_row(&mut rows[4], decode_row::<ALIGNED, FEW, 6>(tables, &mut lanes));
            store_row(&mut rows[5], decode_row::<ALIGNED, FEW, 5>(tables, &mut lanes));
            store_row(&mut rows[6], decode_row::<ALIGNED, FEW, 4>(tables, &mut lanes));
            store_row(&mut rows[7], decode_row::<ALIGNED, FEW, 3>(tables, &mut lanes));
            store_row(&mut rows[8], decode_row::<ALIGNED, FEW, 2>(tables, &mut lanes));
            store_row(&mut rows[9], decode_row::<ALIGNED, FEW, 1>(tables, &mut lanes));
            store_row(&mut rows[10], decode_row::<ALIGNED, FEW, 0>(tables, &mut lanes));
            advance::<LANES>(&mut positions, lanes.used, &mut offsets);
            skip = _mm512_and_si512(_mm512_add_epi8(skip, lanes.used), _mm512_set1_epi8(7));
            done += ROWS * LANES;
        }
        lane_positions.copy_from_slice(&positions.0[..LANES]);
        done
    }

    /// One half's window, less the first `skip` bits of each lane.
    ///
    /// # Safety
    ///
    /// `packed` has [`FETCH`] bytes at each of the first `LANES` offsets.
    #[inline]
    unsafe fn fetch<const LANES: usize, const HALF: usize>(packed: &[u8], offsets: &PerLane, skip: Vector) -> Window {
        let mut registers: [Vector; 8] = [_mm512_setzero_si512(); 8];
        for (index, register) in registers.iter_mut().enumerate() {
            let slot = |slot: usize| -> __m128i {
                let lane: usize = lane_at(HALF, index, slot);
                if lane >= LANES {
                    return _mm_setzero_si128();
                }
                // SAFETY: the caller's promise.
                unsafe { _mm_loadu_si128(packed.as_ptr().add(offsets.load(lane)).cast()) }
            };
            let (low, high): (__m256i, __m256i) =
                (_mm256_set_m128i(slot(1), slot(0)), _mm256_set_m128i(slot(3), slot(2)));
            *register = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high);
        }
        let mut window: Window = transpose(registers);
        drop_bits::<ROWS>(&mut window, skip);
        window
    }

    /// Shifts each lane left by its count, in those words that the next `ROWS_LEFT` rows can reach.
    #[inline]
    fn drop_bits<const ROWS_LEFT: usize>(window: &mut Window, counts: Vector) {
        for word in 0..words_for(ROWS_LEFT) {
            let next: Vector = window.get(word + 1).copied().unwrap_or(_mm512_setzero_si512());
            window[word] = _mm512_shldv_epi16(window[word], next, counts);
        }
    }

    #[inline]
    fn decode_row<const ALIGNED: bool, const FEW: bool, const ROWS_LEFT: usize>(
        tables: &Tables,
        lanes: &mut Lanes,
    ) -> Vector {
        let (even, odd): (Vector, Vector) = (lanes.windows[0][0], lanes.windows[1][0]);
        let prefixes: Vector = _mm512_mask_blend_epi8(ODD, _mm512_srli_epi16::<9>(even), _mm512_srli_epi16::<1>(odd));
        let mut lengths: Vector = _mm512_permutex2var_epi8(tables.lengths[0], prefixes, tables.lengths[1]);
        if !ALIGNED {
            let extra_bits = |window: Vector, one: i16| -> Vector {
                let mut extra: Vector = _mm512_setzero_si512();
                for threshold in tables.thresholds {
                    let longer: u32 = _mm512_cmpgt_epu16_mask(window, threshold);
                    extra = _mm512_mask_add_epi16(extra, longer, extra, _mm512_set1_epi16(one));
                }
                extra
            };
            lengths = _mm512_add_epi8(lengths, _mm512_or_si512(extra_bits(even, 0x0001), extra_bits(odd, 0x0100)));
        }
        let [even_lengths, odd_lengths]: [Vector; 2] = shift_counts(lengths);
        drop_bits::<ROWS_LEFT>(&mut lanes.windows[0], even_lengths);
        drop_bits::<ROWS_LEFT>(&mut lanes.windows[1], odd_lengths);
        lanes.used = _mm512_add_epi8(lanes.used, lengths);

        // Ranks are below 256, so the low byte of each codeword is enough.
        let even_codewords: Vector = _mm512_shldv_epi16(_mm512_setzero_si512(), even, even_lengths);
        let odd_codewords: Vector = _mm512_shldv_epi16(_mm512_setzero_si512(), odd, odd_lengths);
        let codewords: Vector = _mm512_mask_blend_epi8(ODD, even_codewords, _mm512_slli_epi16::<8>(odd_codewords));
        let ranks: Vector = _mm512_add_epi8(codewords, _mm512_shuffle_epi8(tables.rank_offsets, lengths));
        if FEW {
            _mm512_permutex2var_epi8(tables.symbols[0], ranks, tables.symbols[1])
        } else {
            look_up(&tables.symbols, ranks)
        }
    }
);
