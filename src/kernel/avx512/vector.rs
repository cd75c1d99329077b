//! The small steps that the kernels share.

use super::with_avx512;
use std::arch::x86_64::*;

pub(super) type Vector = __m512i;

pub(super) const fn from_bytes(bytes: [u8; 64]) -> Vector {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(bytes) }
}

pub(super) const fn to_bytes(vector: Vector) -> [u8; 64] {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(vector) }
}

pub(super) const fn from_table(table: [u8; 256]) -> [Vector; 4] {
    // SAFETY: both types are 256 bytes of plain data.
    unsafe { std::mem::transmute(table) }
}

with_avx512!(
    /// `N` bytes, at most 64, then zeros.
    #[inline]
    pub(super) fn load_row<const N: usize>(row: &[u8; N]) -> Vector {
        // SAFETY: the mask covers the `N` bytes of `row` and no others.
        unsafe { _mm512_maskz_loadu_epi8(const { u64::MAX >> (64 - N) }, row.as_ptr().cast()) }
    }

    /// 64 look-ups in a table of 256 bytes.
    #[inline]
    pub(super) fn look_up(table: &[Vector; 4], indices: Vector) -> Vector {
        let low = _mm512_permutex2var_epi8(table[0], indices, table[1]);
        let high = _mm512_permutex2var_epi8(table[2], indices, table[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high)
    }

    /// Turns 16 bytes of each of 32 lanes into eight big-endian words of each, and the other way round. The lane in
    /// 128-bit slot `s` of register `r` on one side is in word `8s + r` of every register on the other.
    #[inline]
    pub(super) fn transpose(rows: [Vector; 8]) -> [Vector; 8] {
        let swap_bytes = _mm512_set4_epi32(0x0E0F_0C0D, 0x0A0B_0809, 0x0607_0405, 0x0203_0001);
        let swapped = |words| _mm512_shuffle_epi8(words, swap_bytes);
        crate::kernel::x86::transpose(
            rows,
            |a, b| [_mm512_unpacklo_epi16(a, b), _mm512_unpackhi_epi16(a, b)],
            |a, b| [_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b)],
            |a, b| [swapped(_mm512_unpacklo_epi64(a, b)), swapped(_mm512_unpackhi_epi64(a, b))],
        )
    }
);
