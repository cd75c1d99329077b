//! The back end for x86 CPUs with AVX-512 VBMI2 and GFNI: Intel since Ice Lake, AMD since Zen 4.
//!
//! A row is one register. A merge is two expansions, and a split two compressions.

mod count;

use super::search::ByteSet;
use super::shuffle::Avx2;
use super::steps::{NumberSteps, Row, Side, Steps};
use crate::code::Counts;
use std::arch::x86_64::*;

/// Proof that the CPU has every feature that [`with_avx512`] enables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Avx512(Avx2);

/// Compiles functions for this back end, so that the features are listed once.
macro_rules! with_avx512 {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx512f,avx512cd,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512bitalg,gfni")]
        #[target_feature(enable = "avx512vpopcntdq,bmi1,bmi2,lzcnt,movbe,popcnt")]
        $function
    )*};
}
use with_avx512;

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        use std::is_x86_feature_detected as has;
        let vector = has!("avx512f") && has!("avx512cd") && has!("avx512bw") && has!("avx512vl");
        let bytes = has!("avx512vbmi") && has!("avx512vbmi2");
        let bits = has!("avx512bitalg") && has!("avx512vpopcntdq") && has!("gfni");
        Avx2::detect().filter(|_| vector && bytes && bits).map(Self)
    }

    pub(super) fn avx2(self) -> Avx2 {
        self.0
    }
}

type Vector = __m512i;

#[inline(always)]
const fn from_row(row: Row) -> Vector {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(row) }
}

#[inline(always)]
const fn to_row(vector: Vector) -> Row {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(vector) }
}

/// A constant with this value in each byte.
macro_rules! bytes {
    ($index:ident => $value:expr) => {
const { from_row($crate::kernel::steps::table!($index => ($value) as u8)) }
    };
}
use bytes;

with_avx512!(
    #[inline(never)]
    fn vectorized<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    /// Keeps the compiler from folding a load into an expansion, which is far slower on Zen 4, and from unrolling a
    /// loop, which then ends with more than one wrong guess.
    #[inline]
    fn in_register(mut vector: Vector) -> Vector {
        // SAFETY: there is no instruction, only a comment.
        unsafe { std::arch::asm!("/* {0} */", inout(zmm_reg) vector, options(pure, nomem, nostack, preserves_flags)) };
        vector
    }
);

impl Steps for Avx512 {
    const NAME: &'static str = "avx512";

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { vectorized(work) }
    }

    fn on_numbers(self) -> impl NumberSteps {
        self.0
    }

    fn count(self, bytes: &[u8]) -> Counts {
        if bytes.len() < count::SHORT {
            return super::count::count(self, bytes);
        }
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { count::count(bytes) }
    }

    #[inline(always)]
    fn count_ones(self, rows: &[Row], last: &Row, mask: &Row) -> usize {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe {
            let mut sums = _mm512_popcnt_epi64(_mm512_and_si512(from_row(*last), from_row(*mask)));
            for &row in rows {
                sums = _mm512_add_epi64(sums, _mm512_popcnt_epi64(in_register(from_row(row))));
            }
            _mm512_reduce_add_epi64(sums) as usize
        }
    }

    #[inline(always)]
    fn prefetch(self, address: usize) {
        Steps::prefetch(self.0, address);
    }

    #[inline(always)]
    fn merge(self, bits: &[[u8; 8]], zeros: Side<&[Row]>, ones: &[Row], merged: &mut [Row]) {
        let bits = u64::from_le_bytes(bits[0]);
        // SAFETY: `self` proves that the CPU has the features.
        unsafe {
            let zeros = match zeros {
                Side::Constant(byte) => _mm512_set1_epi8(byte as i8),
                Side::Bytes(rows) => {
                    // Filling the gaps with zeros instead would make Zen 4 wait for the register's last value.
                    let row = in_register(from_row(rows[0]));
                    _mm512_mask_expand_epi8(row, !bits, row)
                }
            };
            merged[0] = to_row(_mm512_mask_expand_epi8(zeros, bits, in_register(from_row(ones[0]))));
        }
    }

    #[inline(always)]
    fn split(self, bits: &[u8; 8], row: &Row, zeros: Option<&mut Row>, ones: &mut Row) {
        let bits = u64::from_le_bytes(*bits);
        let row = from_row(*row);
        // SAFETY: `self` proves that the CPU has the features.
        unsafe {
            if let Some(zeros) = zeros {
                *zeros = to_row(_mm512_mask_compress_epi8(row, !bits, row));
            }
            *ones = to_row(_mm512_mask_compress_epi8(row, bits, row));
        }
    }

    #[inline(always)]
    fn at_least(self, row: &Row, pivot: u8) -> u64 {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { _mm512_cmpge_epu8_mask(from_row(*row), _mm512_set1_epi8(pivot as i8)) }
    }

    #[inline(always)]
    fn other_than(self, row: &Row, byte: u8) -> u64 {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { _mm512_cmpneq_epi8_mask(from_row(*row), _mm512_set1_epi8(byte as i8)) }
    }

    #[inline(always)]
    fn outside<const IS_ASCII: bool>(self, row: &Row, set: &ByteSet) -> u64 {
        const SELECT: i32 = 0xCA;
        let row = from_row(*row);
        if IS_ASCII {
            let quarter = |index: usize| from_row(set.members.as_chunks().0[index]);
            // SAFETY: `self` proves that the CPU has the features.
            return unsafe { _mm512_cmpneq_epi8_mask(_mm512_permutex2var_epi8(quarter(0), row, quarter(1)), row) };
        }
        // SAFETY: `self` proves that the CPU has the features, and each load reads one half of the set.
        unsafe {
            let half = |index: usize| _mm256_broadcastsi128_si256(_mm_loadu_si128(set.halves[index].as_ptr().cast()));
            let halves = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(half(0)), half(1));
            // A look-up reads six bits. These are each value's top six, and then its top one with its low five.
            let top = _mm512_srli_epi16::<2>(row);
            let place = _mm512_ternarylogic_epi64::<SELECT>(_mm512_set1_epi8(32), top, row);
            let bit = _mm512_permutexvar_epi8(top, bytes!(index => 1 << (index / 4 % 8)));
            _mm512_testn_epi8_mask(_mm512_permutexvar_epi8(place, halves), bit)
        }
    }

    #[inline(always)]
    fn unpack<'a, const BITS: usize>(self, table: &[u8; 256], rows: impl Iterator<Item = (&'a Row, &'a mut Row)>) {
        let is_ascii = BITS == 8 && table[128..] == [0; 128];
        let quarter = |index: usize| from_row(table.as_chunks().0[index]);
        let table = [quarter(0), quarter(1), quarter(2), quarter(3)];
        // SAFETY: `self` proves that the CPU has the features.
        unsafe {
            // A table that repeats makes the bits above a field harmless.
            let repeated = _mm512_permutexvar_epi8(bytes!(index => index % (1 << BITS)), table[0]);
            for (&packed, symbols) in rows {
                let packed = from_row(packed);
                let eight_to_a_word = _mm512_permutexvar_epi8(bytes!(index => index / 8 * BITS + index % 8), packed);
                let fields = _mm512_multishift_epi64_epi8(bytes!(index => index % 8 * BITS), eight_to_a_word);
                *symbols = to_row(match BITS {
                    ..7 => _mm512_permutexvar_epi8(fields, repeated),
                    7 => _mm512_permutex2var_epi8(table[0], fields, table[1]),
                    _ if is_ascii => {
                        _mm512_maskz_permutex2var_epi8(!_mm512_movepi8_mask(packed), table[0], packed, table[1])
                    }
                    _ => _mm512_mask_blend_epi8(
                        _mm512_movepi8_mask(packed),
                        _mm512_permutex2var_epi8(table[0], packed, table[1]),
                        _mm512_permutex2var_epi8(table[2], packed, table[3]),
                    ),
                });
            }
        }
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, row: &Row, first: u8, packed: &mut Row) {
        const SELECT: i32 = 0xCA;
        // SAFETY: `self` proves that the CPU has the features.
        unsafe {
            let fields = _mm512_sub_epi8(from_row(*row), _mm512_set1_epi8(first as i8));
            let fields = _mm512_and_si512(fields, _mm512_set1_epi8(((1 << BITS) - 1) as i8));
            if BITS == 1 {
                return packed[..8].copy_from_slice(&_mm512_test_epi8_mask(fields, fields).to_le_bytes());
            }
            let twos = _mm512_maddubs_epi16(_mm512_set1_epi16((1 | 1 << (8 + BITS)) as i16), fields);
            let fours = _mm512_madd_epi16(twos, _mm512_set1_epi32(1 | 1 << (16 + 2 * BITS)));
            let lowered = _mm512_srlv_epi64(fours, _mm512_set1_epi64(32 - 4 * BITS as i64));
            let eights = _mm512_ternarylogic_epi64::<SELECT>(_mm512_set1_epi64((1 << (4 * BITS)) - 1), fours, lowered);
            *packed = to_row(_mm512_permutexvar_epi8(bytes!(index => index / BITS * 8 + index % BITS), eights));
        }
    }
}
