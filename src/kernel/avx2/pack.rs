//! The portable way of packing, on four lanes at once.
//!
//! Entries are fetched one by one: a gather is slower on many CPUs, and so is a chain of byte shuffles.

use super::vector::{Vector, broadcast, to_bytes};
use crate::code::Code;
use crate::kernel::portable::{self, Entry, ROWS};
use crate::kernel::{MAX_LANES, PackedLanes, x86};
use std::arch::x86_64::*;

/// Four lanes, one in each 64 bits of a register.
#[derive(Clone, Copy)]
struct Quad {
    /// The bits of the unfinished byte, at the top, and how many they are.
    pending: Vector,
    pending_counts: Vector,
    /// Where that byte is.
    offsets: [u64; 4],
}

/// Packs whole rounds into empty lanes, and returns the number of symbols that made.
#[target_feature(enable = "avx2")]
pub(super) fn pack_rounds<const LANES: usize>(code: &Code, symbols: &[u8], packed: &mut PackedLanes) -> usize {
    let rounds: &[[[u8; LANES]; ROWS]] = symbols.as_chunks().0.as_chunks().0;
    let (buffer, ends): (&mut [u8], &mut [u32; LANES]) = packed.with_room_for(rounds.len() * ROWS);
    let entries: [Entry; 256] = portable::entries(code);
    let zero: Vector = _mm256_setzero_si256();
    let quads: &mut [Quad] =
        &mut [Quad { pending: zero, pending_counts: zero, offsets: [0; 4] }; MAX_LANES / 4][..LANES / 4];
    for (lane, &end) in ends.iter().enumerate() {
        quads[lane / 4].offsets[lane % 4] = u64::from(end / 8);
    }

    for rows in rounds {
        x86::prefetch(rows.as_ptr().cast::<u8>().wrapping_add(symbols.len()), ROWS * LANES);
        for (index, quad) in quads.iter_mut().enumerate() {
            let (mut bits, mut lengths): (Vector, Vector) = (zero, zero);
            for row in rows.iter().rev() {
                let entries: Vector = gather(&entries, &row.as_chunks().0[index]);
                let length: Vector = _mm256_and_si256(entries, _mm256_set1_epi64x(0xFF));
                bits = _mm256_or_si256(_mm256_srlv_epi64(bits, length), entries);
                lengths = _mm256_add_epi64(lengths, length);
            }
            // SAFETY: there is room for all rounds, since no entry is longer than a codeword can be.
            unsafe { append(buffer, quad, bits, lengths) };
        }
    }

    for (lane, end) in ends.iter_mut().enumerate() {
        let quad: &Quad = &quads[lane / 4];
        *end = 8 * quad.offsets[lane % 4] as u32 + u32::from(to_bytes(quad.pending_counts)[8 * (lane % 4)]);
    }
    size_of_val(rounds)
}

#[inline]
#[target_feature(enable = "avx2")]
fn gather(entries: &[Entry; 256], symbols: &[u8; 4]) -> Vector {
    let entry = |lane: usize| -> Vector { _mm256_set1_epi64x(entries[usize::from(symbols[lane])] as i64) };
    let (even, odd): (Vector, Vector) =
        (_mm256_blend_epi32::<0xF0>(entry(0), entry(2)), _mm256_blend_epi32::<0xF0>(entry(1), entry(3)));
    _mm256_blend_epi32::<0xCC>(even, odd)
}

/// Adds the top `lengths` bits of `bits`, whose low bytes are ignored.
///
/// # Safety
///
/// `buffer` has eight bytes at each of the quad's offsets.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn append(buffer: &mut [u8], quad: &mut Quad, bits: Vector, lengths: Vector) {
    let bits: Vector = _mm256_srlv_epi64(_mm256_and_si256(bits, _mm256_set1_epi64x(!0xFF)), quad.pending_counts);
    let words: Vector = _mm256_or_si256(quad.pending, bits);
    let big_endian: Vector = broadcast([7, 6, 5, 4, 3, 2, 1, 0, 15, 14, 13, 12, 11, 10, 9, 8]);
    for (offset, &bytes) in quad.offsets.iter().zip(to_bytes(_mm256_shuffle_epi8(words, big_endian)).as_chunks::<8>().0)
    {
        // SAFETY: the caller's promise. The read is volatile so that the offset does not come from a register, slowly.
        unsafe { buffer.as_mut_ptr().add(std::ptr::read_volatile(offset) as usize).cast::<[u8; 8]>().write(bytes) };
    }
    let totals: Vector = _mm256_add_epi64(quad.pending_counts, lengths);
    quad.pending = _mm256_sllv_epi64(words, _mm256_and_si256(totals, _mm256_set1_epi64x(!7)));
    quad.pending_counts = _mm256_and_si256(totals, _mm256_set1_epi64x(7));
    let offsets: *mut Vector = quad.offsets.as_mut_ptr().cast();
    // SAFETY: the four offsets are 32 bytes.
    unsafe {
        _mm256_storeu_si256(offsets, _mm256_add_epi64(_mm256_loadu_si256(offsets), _mm256_srli_epi64::<3>(totals)))
    };
}
