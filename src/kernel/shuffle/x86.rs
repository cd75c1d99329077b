//! SSSE3, which x86 CPUs have had with POPCNT since Nehalem and Bulldozer, and AVX2, which is the same twice over.

use super::vectors::{PART, Vectors};
use std::arch::x86_64::*;
use std::is_x86_feature_detected as has;
use std::mem::transmute;

/// Proof that the CPU has SSSE3 and POPCNT.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) struct Ssse3(());

/// Proof that the CPU has those, AVX2 and the bit instructions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) struct Avx2(Ssse3);

impl Ssse3 {
    pub(in crate::kernel) fn detect() -> Option<Self> {
        (has!("ssse3") && has!("popcnt")).then_some(Self(()))
    }
}

impl Avx2 {
    pub(in crate::kernel) fn detect() -> Option<Self> {
        let has_all = has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("movbe");
        Ssse3::detect().filter(|_| has_all).map(Self)
    }

    #[inline(always)]
    pub(in crate::kernel) fn with_bit_instructions<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        #[target_feature(enable = "bmi1,bmi2,lzcnt,movbe,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { enabled(work) }
    }
}

/// The methods that differ between the two only in the names of their instructions.
macro_rules! shared_methods {
    (
        features: $features:literal, $($method:ident: $instruction:ident),*;
        $splat:ident, $splat_words:ident, $splat_pairs:ident, $splat_quads:ident, $shift_words:ident, $shift_quads:ident,
        $subtract_to_limit:ident, $top_bits:ident, $join_bytes:ident, $join_words:ident, $sum_differences:ident, $add_quads:ident,
        $max:ident, $interleave_low:ident, $interleave_high:ident, $add_words:ident, $add_pairs:ident
    ) => {
        const LOOKS_UP_DIFFERENCES: bool = true;

        #[inline(always)]
        fn enable<R>(self, work: impl FnOnce() -> R) -> R {
            #[inline(never)]
            #[target_feature(enable = $features)]
            fn enabled<R>(work: impl FnOnce() -> R) -> R {
                work()
            }
            // SAFETY: `self` proves that the CPU has the features.
            unsafe { enabled(work) }
        }

        $(
            #[inline(always)]
            fn $method(self, a: Self::Register, b: Self::Register) -> Self::Register {
                // SAFETY: `self` proves that the CPU has the instruction.
                unsafe { $instruction(a, b) }
            }
        )*

        #[inline(always)]
        fn load(self, bytes: &[u8]) -> Self::Register {
            // SAFETY: the slice has the size of a register, which is plain data.
            unsafe { bytes[..PART * Self::PARTS].as_ptr().cast::<Self::Register>().read_unaligned() }
        }

        #[inline(always)]
        fn store(self, register: Self::Register, bytes: &mut [u8]) {
            // SAFETY: the slice has the size of a register.
            unsafe { bytes[..PART * Self::PARTS].as_mut_ptr().cast::<Self::Register>().write_unaligned(register) }
        }

        #[inline(always)]
        fn splat(self, byte: u8) -> Self::Register {
            // SAFETY: `self` proves that the CPU has the instruction.
            unsafe { $splat(byte as i8) }
        }

        #[inline(always)]
        fn add_numbers<const WIDTH: usize>(self, a: Self::Register, b: Self::Register) -> Self::Register {
            // SAFETY: `self` proves that the CPU has the instructions.
            unsafe {
                match WIDTH {
                    1 => self.add(a, b),
                    2 => $add_words(a, b),
                    4 => $add_pairs(a, b),
                    _ => $add_quads(a, b),
                }
            }
        }

        #[inline(always)]
        fn reaches(self, bytes: Self::Register, pivot: u8) -> Self::Register {
            // SAFETY: `self` proves that the CPU has the instruction.
            self.equal(unsafe { $max(bytes, self.splat(pivot)) }, bytes)
        }

        #[inline(always)]
        fn interleave(self, a: Self::Register, b: Self::Register) -> [Self::Register; 2] {
            // SAFETY: `self` proves that the CPU has the instructions.
            unsafe { [$interleave_low(a, b), $interleave_high(a, b)] }
        }

        #[inline(always)]
        fn shift_words(self, words: Self::Register, bits: usize) -> Self::Register {
            // SAFETY: `self` proves that the CPU has the instructions.
            unsafe { $shift_words(words, _mm_cvtsi32_si128(bits as i32)) }
        }

        #[inline(always)]
        fn bitmap(self, register: impl Fn(usize) -> Self::Register) -> u64 {
            let mut bits = 0;
            for index in 0..4 / Self::PARTS {
                // SAFETY: `self` proves that the CPU has the instruction.
                bits |= u64::from(unsafe { $top_bits(register(index)) } as u32) << (PART * Self::PARTS * index);
            }
            bits
        }

        #[inline(always)]
        fn join_fields<const BITS: usize>(self, fields: Self::Register) -> Self::Register {
            // SAFETY: `self` proves that the CPU has the instructions.
            unsafe {
                let twos = $join_bytes($splat_words((1 | 1 << (8 + BITS)) as i16), fields);
                let fours = $join_words(twos, $splat_pairs(1 | 1 << (16 + 2 * BITS)));
                let low = self.and(fours, $splat_quads(u32::MAX.into()));
                self.xor(low, $shift_quads(self.xor(fours, low), _mm_cvtsi32_si128(32 - 4 * BITS as i32)))
            }
        }

        #[inline(always)]
        fn add_bytes_to(self, sums: Self::Register, bytes: Self::Register) -> Self::Register {
            // SAFETY: `self` proves that the CPU has the instructions.
            unsafe { $add_quads(sums, $sum_differences(bytes, self.splat(0))) }
        }

        #[inline(always)]
        fn prefetch(self, address: usize) {
            // SAFETY: every x86-64 CPU has this instruction, and it never faults.
            unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address)) };
        }

        /// Each part holds its difference from the one before. A shuffle ignores bits 4 to 6 of an index, so every
        /// part up to the right one takes effect, and then the index turns negative.
        #[inline(always)]
        fn look_up(self, table: &[Self::Register; 8], parts: usize, mut indices: Self::Register) -> Self::Register {
            let mut found = self.shuffle(table[0], indices);
            for &part in &table[1..parts] {
                // SAFETY: `self` proves that the CPU has the instruction.
                indices = unsafe { $subtract_to_limit(indices, self.splat(PART as u8)) };
                found = self.xor(found, self.shuffle(part, indices));
            }
            found
        }
    };
}

impl Vectors for Ssse3 {
    const NAME: &'static str = "ssse3";
    const PARTS: usize = 1;
    type Register = __m128i;

    shared_methods! {
        features: "ssse3,popcnt", and: _mm_and_si128, xor: _mm_xor_si128, add: _mm_add_epi8, subtract: _mm_sub_epi8,
        equal: _mm_cmpeq_epi8, multiply_words: _mm_mullo_epi16, shuffle: _mm_shuffle_epi8;
        _mm_set1_epi8, _mm_set1_epi16, _mm_set1_epi32, _mm_set1_epi64x, _mm_srl_epi16, _mm_srl_epi64,
        _mm_subs_epi8, _mm_movemask_epi8, _mm_maddubs_epi16, _mm_madd_epi16, _mm_sad_epu8, _mm_add_epi64,
        _mm_max_epu8, _mm_unpacklo_epi8, _mm_unpackhi_epi8, _mm_add_epi16, _mm_add_epi32
    }

    #[inline(always)]
    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8]) -> __m128i {
        self.load(part(0))
    }

    #[inline(always)]
    fn store_part(self, register: __m128i, _: usize, bytes: &mut [u8]) {
        self.store(register, bytes);
    }

    #[inline(always)]
    fn narrow(self) -> impl Vectors {
        self
    }
}

impl Vectors for Avx2 {
    const NAME: &'static str = "avx2";
    const PARTS: usize = 2;
    type Register = __m256i;

    shared_methods! {
        features: "avx2,bmi1,bmi2,lzcnt,movbe,popcnt", and: _mm256_and_si256, xor: _mm256_xor_si256,
        add: _mm256_add_epi8, subtract: _mm256_sub_epi8, equal: _mm256_cmpeq_epi8, multiply_words: _mm256_mullo_epi16,
        shuffle: _mm256_shuffle_epi8;
        _mm256_set1_epi8, _mm256_set1_epi16, _mm256_set1_epi32, _mm256_set1_epi64x, _mm256_srl_epi16, _mm256_srl_epi64,
        _mm256_subs_epi8, _mm256_movemask_epi8, _mm256_maddubs_epi16, _mm256_madd_epi16, _mm256_sad_epu8, _mm256_add_epi64,
        _mm256_max_epu8, _mm256_unpacklo_epi8, _mm256_unpackhi_epi8, _mm256_add_epi16, _mm256_add_epi32
    }

    #[inline(always)]
    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8]) -> __m256i {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { _mm256_set_m128i(self.0.load(part(1)), self.0.load(part(0))) }
    }

    #[inline(always)]
    fn store_part(self, register: __m256i, part: usize, bytes: &mut [u8]) {
        // SAFETY: both types are 32 bytes of plain data.
        self.0.store(unsafe { transmute::<__m256i, [__m128i; 2]>(register) }[part], bytes);
    }

    #[inline(always)]
    fn transpose_parts(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)] }
    }

    #[inline(always)]
    fn narrow(self) -> impl Vectors {
        self.0
    }
}
