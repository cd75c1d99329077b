//! Register layouts and the small steps that packing and unpacking share.

use super::with_avx512;
use std::arch::x86_64::*;

pub(super) type Vector = __m512i;

/// 128 bits of each of a half's 32 lanes: register `k` holds their `k`th words, the first bit at the top.
pub(super) type Window = [Vector; 8];

/// The bytes of a row that belong to the odd half.
pub(super) const ODD: u64 = 0xAAAA_AAAA_AAAA_AAAA;

/// The lane whose 16 bytes are in `slot` of `register` on the memory side of [`transpose`].
pub(super) const fn lane_at(half: usize, register: usize, slot: usize) -> usize {
    16 * slot + 2 * register + half
}

/// How many registers of a window `rows` codewords of the longest length reach into.
pub(super) const fn words_for(rows: usize) -> usize {
    (rows * crate::code::MAX_LENGTH).div_ceil(16)
}

pub(super) const fn from_bytes(bytes: [u8; 64]) -> Vector {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(bytes) }
}

pub(super) const fn from_table(table: [u8; 256]) -> [Vector; 4] {
    // SAFETY: both types are 256 bytes of plain data.
    unsafe { std::mem::transmute(table) }
}

/// A 32-bit number for each of 64 lanes, in order.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct PerLane(pub(super) [u32; 64]);

impl PerLane {
    /// Zero for the lanes past those given.
    pub(super) fn new(values: &[u32]) -> Self {
        let mut all: Self = Self([0; 64]);
        all.0[..values.len()].copy_from_slice(values);
        all
    }

    pub(super) fn vectors(&mut self) -> &mut [Vector; 4] {
        // SAFETY: both types are 256 bytes of plain data, aligned to 64.
        unsafe { &mut *std::ptr::from_mut(self).cast() }
    }

    /// One lane's number, by way of memory: left to itself the compiler would extract it from a register, slowly.
    #[inline(always)]
    pub(super) fn load(&self, lane: usize) -> usize {
        // SAFETY: the pointer comes from a reference.
        unsafe { std::ptr::from_ref(&self.0[lane]).read_volatile() as usize }
    }
}

with_avx512!(
    /// `N` bytes, at most 64, then zeros.
    #[inline]
    pub(super) fn load_row<const N: usize>(row: &[u8; N]) -> Vector {
        // SAFETY: the mask covers the `N` bytes of `row` and no others.
        unsafe { _mm512_maskz_loadu_epi8(const { u64::MAX >> (64 - N) }, row.as_ptr().cast()) }
    }

    /// Stores the first `N` bytes, at most 64.
    #[inline]
    pub(super) fn store_row<const N: usize>(row: &mut [u8; N], bytes: Vector) {
        // SAFETY: both types are 64 bytes of plain data.
        let bytes: [u8; 64] = unsafe { std::mem::transmute(bytes) };
        row.copy_from_slice(&bytes[..N]);
    }

    /// 64 look-ups in a table of 256 bytes.
    #[inline]
    pub(super) fn look_up(table: &[Vector; 4], indices: Vector) -> Vector {
        let low: Vector = _mm512_permutex2var_epi8(table[0], indices, table[1]);
        let high: Vector = _mm512_permutex2var_epi8(table[2], indices, table[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high)
    }

    /// A row of shift counts as one for each half. Double shifts read only the low four bits of a word.
    #[inline]
    pub(super) fn shift_counts(row: Vector) -> [Vector; 2] {
        [row, _mm512_srli_epi16::<8>(row)]
    }

    /// Each lane's bit position within its byte, as a row.
    #[inline]
    pub(super) fn bit_offsets(positions: &PerLane) -> Vector {
        from_bytes(positions.0.map(|position: u32| (position % 8) as u8))
    }

    /// Adds a row of bit counts to the positions of the first `LANES` lanes, and returns their byte offsets.
    #[inline]
    pub(super) fn advance<const LANES: usize>(positions: &mut PerLane, bits: Vector, offsets: &mut PerLane) {
        let quarters: [__m128i; 4] = [
            _mm512_castsi512_si128(bits),
            _mm512_extracti32x4_epi32::<1>(bits),
            _mm512_extracti32x4_epi32::<2>(bits),
            _mm512_extracti32x4_epi32::<3>(bits),
        ];
        for (quarter, &bits) in quarters[..LANES.div_ceil(16)].iter().enumerate() {
            let position: &mut Vector = &mut positions.vectors()[quarter];
            *position = _mm512_add_epi32(*position, _mm512_cvtepu8_epi32(bits));
            offsets.vectors()[quarter] = _mm512_srli_epi32::<3>(*position);
        }
    }

    /// Turns 16 bytes of each lane, placed as [`lane_at`] says, into a [`Window`], and the other way round. It
    /// transposes the eight by eight words of each 128-bit slot and swaps each word's bytes.
    #[inline]
    pub(super) fn transpose(rows: [Vector; 8]) -> [Vector; 8] {
        let (mut pairs, mut quads, mut columns): ([Vector; 8], [Vector; 8], [Vector; 8]) = (rows, rows, rows);
        for index in 0..4 {
            pairs[index] = _mm512_unpacklo_epi16(rows[2 * index], rows[2 * index + 1]);
            pairs[index + 4] = _mm512_unpackhi_epi16(rows[2 * index], rows[2 * index + 1]);
        }
        for index in 0..4 {
            let first: usize = index / 2 * 4 + index % 2;
            quads[first] = _mm512_unpacklo_epi32(pairs[2 * index], pairs[2 * index + 1]);
            quads[first + 2] = _mm512_unpackhi_epi32(pairs[2 * index], pairs[2 * index + 1]);
        }
        let swap_bytes: Vector = _mm512_set4_epi32(0x0E0F_0C0D, 0x0A0B_0809, 0x0607_0405, 0x0203_0001);
        for index in 0..4 {
            let (left, right): (Vector, Vector) = (quads[2 * index], quads[2 * index + 1]);
            columns[2 * index] = _mm512_shuffle_epi8(_mm512_unpacklo_epi64(left, right), swap_bytes);
            columns[2 * index + 1] = _mm512_shuffle_epi8(_mm512_unpackhi_epi64(left, right), swap_bytes);
        }
        columns
    }
);
