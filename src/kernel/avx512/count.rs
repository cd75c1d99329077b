//! Counting without a store for each byte, after the method that Harold Aptroot published in 2024.
//!
//! Bytes are first sorted into four bins by their top two bits. The other six bits then pick one bit of a 64-bit
//! word, and counting a bin is counting how often each bit position is set. Carry-save adders do that for 512
//! positions at once, keeping the counters in binary, one register for each digit.

use super::{Vector, bytes, from_row, to_row, with_avx512};
use crate::code::Counts;
use std::arch::x86_64::*;
use std::mem::MaybeUninit;

/// Below this many bytes the scalar loop is quicker.
pub(super) const SHORT: usize = 1024;

/// How many bytes are sorted before the bins are drained; few enough that the bins leave room on the stack.
const PIECE: usize = 2048;

/// A bin is drained in batches of 32 registers of eight one-hot words.
const BATCH: usize = 256;

/// Room for a piece, what the last drain left, and the rest of a full-width store or a padded batch.
const BIN_SIZE: usize = PIECE + 2 * BATCH;

/// The counters of one bin's 64 symbols.
#[derive(Clone, Copy)]
struct Tally {
    /// The binary digits of weight 1 to 16, for each of eight words.
    digits: [Vector; 5],
    /// Carries out of those, of weight 32, summed over the eight words.
    carries: [u32; 64],
}

/// Left uninitialised, since clearing them would take a third as long as counting a piece.
#[repr(align(64))]
struct Bins([[MaybeUninit<u8>; BIN_SIZE]; 4]);

with_avx512!(
    pub(super) fn count(bytes: &[u8]) -> Counts {
        let mut bins = Bins([[MaybeUninit::uninit(); BIN_SIZE]; 4]);
        let mut filled = [0; 4];
        let mut tallies = [Tally { digits: [_mm512_setzero_si512(); 5], carries: [0; 64] }; 4];
        let (rows, rest) = bytes.as_chunks();
        for piece in rows.chunks(PIECE / 64) {
            sort_into_bins(piece, &mut bins, &mut filled);
            for ((bin, filled), tally) in bins.0.iter_mut().zip(&mut filled).zip(&mut tallies) {
                let drained = *filled - *filled % BATCH;
                if drained > 0 {
                    // SAFETY: the first `filled` bytes of a bin have been written.
                    add_batches(tally, unsafe { bin[..drained].assume_init_ref() }.as_chunks().0);
                    bin.copy_within(drained..drained + BATCH, 0);
                    *filled -= drained;
                }
            }
        }

        let mut counts = [0; 256];
        for (index, counts) in counts.as_chunks_mut::<64>().0.iter_mut().enumerate() {
            let bin = &mut bins.0[index];
            let tally = &mut tallies[index];
            if filled[index] > 0 {
                // Zeros fill the last batch, and are taken off the first symbol's count again.
                bin[filled[index]..][..BATCH].fill(MaybeUninit::new(0));
                // SAFETY: the first `filled` bytes had been written, and now a batch more.
                add_batches(tally, unsafe { bin[..BATCH].assume_init_ref() }.as_chunks().0);
            }
            // Five digits of eight words come to less than 256.
            let mut sums = _mm512_setzero_si512();
            for &digit in tally.digits.iter().rev() {
                sums = _mm512_add_epi8(_mm512_add_epi8(sums, sums), count_positions(digit));
            }
            counts.iter_mut().zip(&tally.carries).for_each(|(count, carries)| *count = 32 * carries);
            add_row(counts, sums);
            counts[0] -= ((BATCH - filled[index]) % BATCH) as u32;
        }
        rest.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        counts
    }

    #[inline]
    fn sort_into_bins(rows: &[[u8; 64]], bins: &mut Bins, filled: &mut [usize; 4]) {
        assert!(rows.len() <= PIECE / 64 && filled.iter().all(|&filled| filled < BATCH));
        let mut append = |bin: usize, members: u64, row| {
            // SAFETY: a row adds at most 64 bytes to a bin, so with the check above this store ends within
            // `BATCH + PIECE` bytes.
            unsafe {
                let end = bins.0[bin].as_mut_ptr().add(filled[bin]);
                _mm512_storeu_si512(end.cast(), _mm512_mask_compress_epi8(row, members, row));
            }
            filled[bin] += members.count_ones() as usize;
        };
        let all = rows.iter().fold(_mm512_setzero_si512(), |all, row| _mm512_or_si512(all, from_row(*row)));
        let is_ascii = _mm512_movepi8_mask(all) == 0;
        for row in rows {
            let row = from_row(*row);
            let bit7 = _mm512_movepi8_mask(row);
            let bit6 = _mm512_movepi8_mask(_mm512_add_epi8(row, row));
            if is_ascii {
                append(0, !bit6, row);
                append(1, bit6, row);
            } else {
                append(0, !bit7 & !bit6, row);
                append(1, !bit7 & bit6, row);
                append(2, bit7 & !bit6, row);
                append(3, bit7 & bit6, row);
            }
        }
    }

    #[inline]
    fn add_batches(tally: &mut Tally, batches: &[[u8; BATCH]]) {
        const { assert!(BIN_SIZE / BATCH * 8 <= u8::MAX as usize, "the carries of a whole bin fit in bytes") };
        let mut digits = tally.digits;
        let mut carries = _mm512_setzero_si512();
        for batch in batches {
            let rows = batch.as_chunks::<64>().0;
            let mut sixteens = [carries; 2];
            for (pair, sixteen) in sixteens.iter_mut().enumerate() {
                let first = add_row_of_symbols(&mut digits, from_row(rows[2 * pair]));
                let second = add_row_of_symbols(&mut digits, from_row(rows[2 * pair + 1]));
                *sixteen = carry_save(&mut digits[3], first, second);
            }
            carries = _mm512_add_epi8(carries, count_positions(carry_save(&mut digits[4], sixteens[0], sixteens[1])));
        }
        tally.digits = digits;
        add_row(&mut tally.carries, carries);
    }

    /// Adds 64 symbols to the three lowest digits, and returns the carry.
    #[inline]
    fn add_row_of_symbols(digits: &mut [Vector; 5], row: Vector) -> Vector {
        // A rotation reads the low six bits of each word, so each byte takes its turn there.
        let one_hot = |shifted| _mm512_rolv_epi64(_mm512_set1_epi64(1), shifted);
        let mut add_two = |first, second| carry_save(&mut digits[0], one_hot(first), one_hot(second));
        let twos = [
            add_two(row, _mm512_bsrli_epi128::<1>(row)),
            add_two(_mm512_bsrli_epi128::<2>(row), _mm512_bsrli_epi128::<3>(row)),
            add_two(_mm512_bsrli_epi128::<4>(row), _mm512_bsrli_epi128::<5>(row)),
            add_two(_mm512_bsrli_epi128::<6>(row), _mm512_bsrli_epi128::<7>(row)),
        ];
        let first_fours = carry_save(&mut digits[1], twos[0], twos[1]);
        let second_fours = carry_save(&mut digits[1], twos[2], twos[3]);
        carry_save(&mut digits[2], first_fours, second_fours)
    }

    /// Adds two bits to each bit of `digit`, and returns the carries.
    #[inline]
    fn carry_save(digit: &mut Vector, first: Vector, second: Vector) -> Vector {
        const XOR: i32 = 0x96;
        // The majority of the old digit and the two bits, worked out from the new digit to save a register copy.
        const CARRY: i32 = 0xD4;
        *digit = _mm512_ternarylogic_epi64::<XOR>(*digit, first, second);
        _mm512_ternarylogic_epi64::<CARRY>(first, second, *digit)
    }

    /// Byte `n` of the result is how many of the eight words have bit `n` set.
    #[inline]
    fn count_positions(words: Vector) -> Vector {
        let transposition = bytes!(index => index % 8 * 8 + index / 8);
        let by_byte = _mm512_permutexvar_epi8(transposition, words);
        let by_bit = _mm512_gf2p8affine_epi64_epi8::<0>(_mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64), by_byte);
        _mm512_popcnt_epi8(by_bit)
    }

    #[inline]
    fn add_row(counts: &mut [u32; 64], row: Vector) {
        counts.iter_mut().zip(to_row(row)).for_each(|(count, byte)| *count += u32::from(byte));
    }
);
