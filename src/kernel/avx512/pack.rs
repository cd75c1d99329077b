//! Packing eleven rows a round, with one 16-byte store for each lane.
//!
//! The rows go in last first, each at the top of the window, so that the finished window is already aligned for its
//! store. The bits left over from the previous round go in last of all, like one more codeword.

use super::positions::Positions;
use super::vector::*;
use super::with_avx512;
use crate::code::{Code, MAX_LENGTH};
use crate::kernel::PackedLanes;
use crate::kernel::x86::{self, ROWS};
use std::arch::x86_64::*;

/// 128 bits of each of 32 lanes: register `k` holds their `k`th words, the first bit at the top. Word `j` of a register
/// belongs to lane `2j` in the even half of the lanes, and to lane `2j + 1` in the odd half.
type Window = [Vector; 8];

struct Tables {
    lengths: [Vector; 4],
    /// Each codeword's low byte; the bits above it are ones.
    codewords: [Vector; 4],
}

/// What a round works on.
struct Lanes {
    windows: [Window; 2],
    /// How many bits each lane has gained in this round.
    gained: Vector,
}

with_avx512!(
    /// Packs whole rounds into empty lanes, and returns the number of symbols that made.
    pub(super) fn pack_rounds<const LANES: usize>(code: &Code, symbols: &[u8], packed: &mut PackedLanes) -> usize {
        let rounds: &[[[u8; LANES]; ROWS]] = symbols.as_chunks().0.as_chunks().0;
        let (buffer, ends): (&mut [u8], &mut [u32; LANES]) = packed.with_room_for(rounds.len() * ROWS);
        let tables: Tables = tables(code);
        let zero: Vector = _mm512_setzero_si512();
        let mut positions: Positions<4> = Positions::new(ends);
        // The bits of each lane's unfinished byte, at the bottom of a word, and how many they are.
        let (mut pending, mut pending_counts): ([Vector; 2], Vector) = ([zero; 2], zero);
        for rows in rounds {
            x86::prefetch(rows.as_ptr().cast::<u8>().wrapping_add(symbols.len()), ROWS * LANES);
            let mut lanes: Lanes = Lanes { windows: [[zero; 8]; 2], gained: zero };
            x86::for_each_row!(HELD => encode_row(&tables, load_row(&rows[ROWS - 1 - HELD]), &mut lanes, HELD + 1));

            let totals: Vector = _mm512_add_epi8(lanes.gained, pending_counts);
            let [mut even, mut odd]: [Window; 2] = lanes.windows;
            prepend(&mut even, pending[0], shift_counts(pending_counts)[0], ROWS);
            prepend(&mut odd, pending[1], shift_counts(pending_counts)[1], ROWS);
            pending = [last_bits(&even, shift_counts(totals)[0]), last_bits(&odd, shift_counts(totals)[1])];
            pending_counts = _mm512_and_si512(totals, _mm512_set1_epi8(7));
            // SAFETY: `tables` has no length over `MAX_LENGTH`, so there is room for all rounds.
            unsafe {
                store::<LANES, 0>(buffer, &positions, even);
                store::<LANES, 1>(buffer, &positions, odd);
            }
            positions.advance::<1>(lanes.gained, LANES);
        }
        for (end, &position) in ends.iter_mut().zip(&*positions.as_numbers()) {
            *end = position;
            // A round that fills all 16 bytes of its store does not clear the next one.
            buffer[position as usize / 8] &= !(0xFF >> (position % 8));
        }
        size_of_val(rounds)
    }

    fn tables(code: &Code) -> Tables {
        let lengths: [u8; 256] = code.lengths().map(|length: u8| length.min(MAX_LENGTH as u8));
        Tables { lengths: from_table(lengths), codewords: from_table(code.low_codeword_bytes()) }
    }

    /// Puts a row in front of the `rows_held - 1` that follow it.
    #[inline]
    fn encode_row(tables: &Tables, symbols: Vector, lanes: &mut Lanes, rows_held: usize) {
        let lengths: Vector = look_up(&tables.lengths, symbols);
        let low_bytes: Vector = look_up(&tables.codewords, symbols);
        let even: Vector = _mm512_or_si512(low_bytes, _mm512_set1_epi16(!0xFF));
        let odd: Vector = _mm512_shrdi_epi16::<8>(low_bytes, _mm512_set1_epi16(!0));
        prepend(&mut lanes.windows[0], even, shift_counts(lengths)[0], rows_held);
        prepend(&mut lanes.windows[1], odd, shift_counts(lengths)[1], rows_held);
        lanes.gained = _mm512_add_epi8(lanes.gained, lengths);
    }

    /// A row of shift counts as one for each half. Double shifts read only the low four bits of a word.
    #[inline]
    fn shift_counts(row: Vector) -> [Vector; 2] {
        [row, _mm512_srli_epi16::<8>(row)]
    }

    /// Shifts the low `counts` bits of `bits` in at the top of each lane.
    #[inline]
    fn prepend(window: &mut Window, bits: Vector, counts: Vector, rows_held: usize) {
        for word in (1..x86::words_for(rows_held)).rev() {
            window[word] = _mm512_shrdv_epi16(window[word], window[word - 1], counts);
        }
        window[0] = _mm512_shrdv_epi16(window[0], bits, counts);
    }

    /// The bits of each lane's unfinished word, moved to the bottom. `totals` has the lanes' lengths in its low bytes.
    #[inline]
    fn last_bits(window: &Window, totals: Vector) -> Vector {
        let mut words: Window = *window;
        for (candidates, bit) in [(4, 16), (2, 32), (1, 64)] {
            let later: u32 = _mm512_test_epi16_mask(totals, _mm512_set1_epi16(bit));
            for index in 0..candidates {
                words[index] = _mm512_mask_blend_epi16(later, words[2 * index], words[2 * index + 1]);
            }
        }
        _mm512_shldv_epi16(_mm512_setzero_si512(), words[0], totals)
    }

    /// # Safety
    ///
    /// `buffer` has 16 bytes at each of the first `LANES` offsets.
    #[inline]
    unsafe fn store<const LANES: usize, const HALF: usize>(
        buffer: &mut [u8],
        positions: &Positions<4>,
        window: Window,
    ) {
        for (index, register) in transpose(window).into_iter().enumerate() {
            let slots: [__m128i; 4] = [
                _mm512_castsi512_si128(register),
                _mm512_extracti32x4_epi32::<1>(register),
                _mm512_extracti32x4_epi32::<2>(register),
                _mm512_extracti32x4_epi32::<3>(register),
            ];
            for (slot, bytes) in slots.into_iter().enumerate() {
                let lane: usize = 2 * (8 * slot + index) + HALF;
                if lane < LANES {
                    // SAFETY: the caller's promise.
                    unsafe { _mm_storeu_si128(buffer.as_mut_ptr().add(positions.offset(lane)).cast(), bytes) };
                }
            }
        }
    }
);
