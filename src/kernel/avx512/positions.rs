//! Where each lane has come to. Vector code moves the lanes along, and scalar code reads their addresses.

use super::vector::{Vector, from_bytes};
use super::with_avx512;
use std::arch::x86_64::*;

/// The positions of up to `16 * VECTORS` lanes, in order.
pub(super) struct Positions<const VECTORS: usize> {
    bits: [Vector; VECTORS],
    bytes: [Vector; VECTORS],
}

impl<const VECTORS: usize> Positions<VECTORS> {
    with_avx512!(
        /// Lanes past those given begin at zero.
        #[inline]
        pub(super) fn new(bits: &[u32]) -> Self {
            let zeros: [Vector; VECTORS] = [_mm512_setzero_si512(); VECTORS];
            let mut positions: Self = Self { bits: zeros, bytes: zeros };
            positions.as_numbers()[..bits.len()].copy_from_slice(bits);
            positions.advance::<1>(_mm512_setzero_si512(), bits.len());
            positions
        }

        /// Moves the first `lanes` lanes on. Lane `n` goes as many bits as byte `STEP * n` of `counts` says.
        #[inline]
        pub(super) fn advance<const STEP: usize>(&mut self, counts: Vector, lanes: usize) {
            for part in 0..lanes.div_ceil(16) {
                let sources: Vector =
                    from_bytes(std::array::from_fn(|byte: usize| (STEP * (16 * part + byte / 4)) as u8));
                let counts: Vector = _mm512_maskz_permutexvar_epi8(0x1111_1111_1111_1111, sources, counts);
                self.bits[part] = _mm512_add_epi32(self.bits[part], counts);
                self.bytes[part] = _mm512_srli_epi32::<3>(self.bits[part]);
            }
        }

        /// Whether no lane's byte offset is over `limit`.
        #[inline]
        pub(super) fn are_within(&self, limit: u32) -> bool {
            let furthest: Vector =
                self.bytes.iter().fold(self.bytes[0], |a: Vector, &b: &Vector| _mm512_max_epu32(a, b));
            _mm512_cmpgt_epu32_mask(furthest, _mm512_set1_epi32(limit as i32)) == 0
        }
    );

    /// A lane's byte offset, by way of memory: left to itself the compiler would extract it from a register, slowly.
    #[inline(always)]
    pub(super) fn offset(&self, lane: usize) -> usize {
        assert!(lane < 16 * VECTORS);
        // SAFETY: each vector is 16 numbers, so the check keeps this within `bytes`.
        unsafe { self.bytes.as_ptr().cast::<u32>().add(lane).read_volatile() as usize }
    }

    /// The bit positions.
    #[inline(always)]
    pub(super) fn as_numbers(&mut self) -> &mut [u32] {
        // SAFETY: each vector is 16 numbers of plain data.
        unsafe { std::slice::from_raw_parts_mut(self.bits.as_mut_ptr().cast(), 16 * VECTORS) }
    }
}
