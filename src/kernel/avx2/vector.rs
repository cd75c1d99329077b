//! Register layouts, and stand-ins for what AVX2 lacks: it can neither shift words by different amounts nor look up
//! more than 16 bytes.

use crate::kernel::x86;
use std::arch::x86_64::*;

pub(super) type Vector = __m256i;

/// How many lanes a register of bytes covers.
pub(super) const GROUP: usize = 32;

/// 128 bits of each of 16 lanes: register `k` holds their `k`th words, the first bit at the top.
pub(super) type Window = [Vector; 8];

/// The lanes in the low and high 128 bits of `register`, on the memory side of [`transpose`]. A group has two windows:
/// [`widen`] puts lanes 0 to 7 and 16 to 23 in the first half, and the rest in the second.
pub(super) const fn lanes_at(half: usize, register: usize) -> [usize; 2] {
    [8 * half + register, 16 + 8 * half + register]
}

#[inline(always)]
pub(super) fn advance(positions: &mut [u32; GROUP], counts: Vector) {
    for (position, count) in positions.iter_mut().zip(to_bytes(counts)) {
        *position += u32::from(count);
    }
}

/// Bit positions as byte offsets, and as positions within those bytes.
#[inline(always)]
pub(super) fn split_positions(positions: &[u32; GROUP], offsets: &mut [u32; GROUP]) -> Vector {
    let mut bits: [u8; GROUP] = [0; GROUP];
    for lane in 0..GROUP {
        (offsets[lane], bits[lane]) = (positions[lane] / 8, (positions[lane] % 8) as u8);
    }
    // Through memory: left to itself the compiler would extract each offset from a register, slowly.
    std::hint::black_box(offsets);
    from_bytes(bits)
}

/// A table of 256 bytes: each run of 16, XORed with the run before it, starting afresh halfway.
pub(super) struct Table([Vector; 16]);

impl Table {
    #[target_feature(enable = "avx2")]
    pub(super) fn new(bytes: &[u8; 256]) -> Self {
        let runs: &[[u8; 16]] = bytes.as_chunks().0;
        let mut table: Self = Self([_mm256_setzero_si256(); 16]);
        for (index, entries) in table.0.iter_mut().enumerate() {
            let before: [u8; 16] = if index % 8 == 0 { [0; 16] } else { runs[index - 1] };
            *entries = _mm256_xor_si256(broadcast(runs[index]), broadcast(before));
        }
        table
    }

    /// Looks up `indices` that lie in the first `RUNS` runs.
    ///
    /// A shuffle gives zero for a negative index. So taking 16 off for each run leaves the XOR of the entries up to
    /// the index's own run, which is the byte wanted. Both halves of the table are searched by the low seven bits,
    /// and the top bit picks between them.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(super) fn look_up<const RUNS: usize>(&self, indices: Vector) -> Vector {
        let mut found: [Vector; 2] = [_mm256_setzero_si256(); 2];
        let mut remaining: Vector = if RUNS > 8 { _mm256_and_si256(indices, _mm256_set1_epi8(0x7F)) } else { indices };
        for run in 0..RUNS.min(8) {
            for (half, found) in found[..(RUNS - run).div_ceil(8)].iter_mut().enumerate() {
                *found = _mm256_xor_si256(*found, _mm256_shuffle_epi8(self.0[8 * half + run], remaining));
            }
            remaining = _mm256_sub_epi8(remaining, _mm256_set1_epi8(16));
        }
        if RUNS > 8 { _mm256_blendv_epi8(found[0], found[1], indices) } else { found[0] }
    }
}

/// Two to the power of each byte of `exponents`, up to 15, as words for each window. A word times such a power is
/// the word shifted left in the low half of the product, and the bits shifted out in the high half.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn powers_of_two(exponents: Vector) -> [Vector; 2] {
    const POWERS: u128 = 0x8040_2010_0804_0201;
    let low: Vector = _mm256_shuffle_epi8(broadcast(POWERS.to_le_bytes()), exponents);
    let high: Vector = _mm256_shuffle_epi8(broadcast((POWERS << 64).to_le_bytes()), exponents);
    widen(low, high)
}

/// Words for each window, of these low and high bytes.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn widen(low: Vector, high: Vector) -> [Vector; 2] {
    [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)]
}

/// Turns 16 bytes of each lane into a [`Window`], and the other way round.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn transpose(rows: Window) -> Window {
    let swap_bytes: Vector = broadcast([1, 0, 3, 2, 5, 4, 7, 6, 9, 8, 11, 10, 13, 12, 15, 14]);
    let swapped = |words: Vector| -> Vector { _mm256_shuffle_epi8(words, swap_bytes) };
    x86::transpose(
        rows,
        |a: Vector, b: Vector| [_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)],
        |a: Vector, b: Vector| [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)],
        |a: Vector, b: Vector| [swapped(_mm256_unpacklo_epi64(a, b)), swapped(_mm256_unpackhi_epi64(a, b))],
    )
}

pub(super) const fn broadcast(bytes: [u8; 16]) -> Vector {
    // SAFETY: both types are 32 bytes of plain data.
    unsafe { std::mem::transmute([bytes; 2]) }
}

pub(super) const fn from_bytes(bytes: [u8; GROUP]) -> Vector {
    // SAFETY: both types are 32 bytes of plain data.
    unsafe { std::mem::transmute(bytes) }
}

pub(super) const fn to_bytes(vector: Vector) -> [u8; GROUP] {
    // SAFETY: both types are 32 bytes of plain data.
    unsafe { std::mem::transmute(vector) }
}
