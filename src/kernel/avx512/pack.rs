//! Packing eleven rows a round, with one 16-byte store for each lane.
//!
//! The rows go in last first, each at the top of the window, so that the finished window is already aligned for its
//! store. The bits left over from the previous round go in last of all, like one more codeword.

use super::vector::*;
use super::with_avx512;
use crate::code::{Code, MAX_LENGTH};
use crate::kernel::PackedLanes;
use crate::kernel::lanes::STORE_SLACK;
use crate::kernel::rounds::ROWS;
use std::arch::x86_64::*;

struct Tables {
    lengths: [Vector; 4],
    /// Each codeword's low byte. A complete code of at most 256 symbols has only ones above it.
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
        let (buffer, ends): (&mut [u8], &mut [u32]) = packed.parts();
        let furthest: usize = ends.iter().max().map_or(0, |&end: &u32| end as usize) + rounds.len() * ROWS * MAX_LENGTH;
        assert!(ends.len() == LANES && furthest / 8 + STORE_SLACK <= buffer.len());

        let tables: Tables = tables(code);
        let zero: Vector = _mm512_setzero_si512();
        let (mut positions, mut offsets): (PerLane, PerLane) = (PerLane::new(ends), PerLane([0; 64]));
        advance::<LANES>(&mut positions, zero, &mut offsets);
        // The bits of each lane's unfinished byte, at the bottom of a word, and how many they are.
        let (mut pending, mut pending_counts): ([Vector; 2], Vector) = ([zero; 2], zero);
        for rows in rounds {
            let mut lanes: Lanes = Lanes { windows: [[zero; 8]; 2], gained: zero };
            encode_row::<1>(&tables, load_row(&rows[10]), &mut lanes);
            encode_row::<2>(&tables, load_row(&rows[9]), &mut lanes);
            encode_row::<3>(&tables, load_row(&rows[8]), &mut lanes);
            encode_row::<4>(&tables, load_row(&rows[7]), &mut lanes);
            encode_row::<5>(&tables, load_row(&rows[6]), &mut lanes);
            encode_row::<6>(&tables, load_row(&rows[5]), &mut lanes);
            encode_row::<7>(&tables, load_row(&rows[4]), &mut lanes);
            encode_row::<8>(&tables, load_row(&rows[3]), &mut lanes);
            encode_row::<9>(&tables, load_row(&rows[2]), &mut lanes);
            encode_row::<10>(&tables, load_row(&rows[1]), &mut lanes);
            encode_row::<11>(&tables, load_row(&rows[0]), &mut lanes);

            let totals: Vector = _mm512_add_epi8(lanes.gained, pending_counts);
            let [mut even, mut odd]: [Window; 2] = lanes.windows;
            prepend::<ROWS>(&mut even, pending[0], shift_counts(pending_counts)[0]);
            prepend::<ROWS>(&mut odd, pending[1], shift_counts(pending_counts)[1]);
            pending = [last_bits(&even, shift_counts(totals)[0]), last_bits(&odd, shift_counts(totals)[1])];
            pending_counts = _mm512_and_si512(totals, _mm512_set1_epi8(7));
            // SAFETY: `tables` has no length over `MAX_LENGTH`, so no position passes `furthest`, checked above.
            unsafe {
                store::<LANES, 0>(buffer, &offsets, even);
                store::<LANES, 1>(buffer, &offsets, odd);
            }
            advance::<LANES>(&mut positions, lanes.gained, &mut offsets);
        }
        for (end, &position) in ends.iter_mut().zip(&positions.0) {
            *end = position;
            // A round that fills all 16 bytes of its store does not clear the next one.
            buffer[position as usize / 8] &= !(0xFF >> (position % 8));
        }
        size_of_val(rounds)
    }

    fn tables(code: &Code) -> Tables {
        let mut codewords: [u8; 256] = [0; 256];
        for &symbol in &code.symbols_by_rank()[..code.symbol_count()] {
            codewords[usize::from(symbol)] = code.codeword_bits(symbol) as u8;
        }
        let lengths: [u8; 256] = code.lengths().map(|length: u8| length.min(MAX_LENGTH as u8));
        Tables { lengths: from_table(lengths), codewords: from_table(codewords) }
    }

    /// Puts a row in front of the `ROWS_HELD - 1` that follow it.
    #[inline]
    fn encode_row<const ROWS_HELD: usize>(tables: &Tables, symbols: Vector, lanes: &mut Lanes) {
        let lengths: Vector = look_up(&tables.lengths, symbols);
        let low_bytes: Vector = look_up(&tables.codewords, symbols);
        let even: Vector = _mm512_or_si512(low_bytes, _mm512_set1_epi16(!0xFF));
        let odd: Vector = _mm512_shrdi_epi16::<8>(low_bytes, _mm512_set1_epi16(!0));
        prepend::<ROWS_HELD>(&mut lanes.windows[0], even, shift_counts(lengths)[0]);
        prepend::<ROWS_HELD>(&mut lanes.windows[1], odd, shift_counts(lengths)[1]);
        lanes.gained = _mm512_add_epi8(lanes.gained, lengths);
    }

    /// Shifts the low `counts` bits of `bits` in at the top of each lane.
    #[inline]
    fn prepend<const ROWS_HELD: usize>(window: &mut Window, bits: Vector, counts: Vector) {
        for word in (1..words_for(ROWS_HELD)).rev() {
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
    /// `buffer` has [`STORE_SLACK`] bytes at each of the first `LANES` offsets.
    #[inline]
    unsafe fn store<const LANES: usize, const HALF: usize>(buffer: &mut [u8], offsets: &PerLane, window: Window) {
        for (index, register) in transpose(window).into_iter().enumerate() {
            let slots: [__m128i; 4] = [
                _mm512_castsi512_si128(register),
                _mm512_extracti32x4_epi32::<1>(register),
                _mm512_extracti32x4_epi32::<2>(register),
                _mm512_extracti32x4_epi32::<3>(register),
            ];
            for (slot, bytes) in slots.into_iter().enumerate() {
                let lane: usize = lane_at(HALF, index, slot);
                if lane < LANES {
                    // SAFETY: the caller's promise.
                    unsafe { _mm_storeu_si128(buffer.as_mut_ptr().add(offsets.load(lane)).cast(), bytes) };
                }
            }
        }
    }
);
