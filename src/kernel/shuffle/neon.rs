//! NEON, on 64-bit ARM.

use super::vectors::{PART, Vectors};
use std::arch::aarch64::*;

/// Proof that the CPU has NEON.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) struct Neon(());

impl Neon {
    pub(in crate::kernel) fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }

    /// Counting bits takes a trip to the vector unit, so one trip counts those of all eight bytes.
    #[inline(always)]
    fn ones_by_byte(self, bits: u64) -> u64 {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { vget_lane_u64::<0>(vreinterpret_u64_u8(vcnt_u8(vcreate_u8(bits)))) }
    }
}

/// Methods that are one instruction on two registers.
macro_rules! instructions {
    ($($method:ident: $instruction:ident),*) => {$(
        #[inline(always)]
        fn $method(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
            // SAFETY: `self` proves that the CPU has the instruction.
            unsafe { $instruction(a, b) }
        }
    )*};
}

impl Vectors for Neon {
    const NAME: &'static str = "neon";
    const PARTS: usize = 1;
    type Register = uint8x16_t;

    instructions!(and: vandq_u8, xor: veorq_u8, add: vaddq_u8, subtract: vsubq_u8);
    instructions!(equal: vceqq_u8, shuffle: vqtbl1q_u8);

    #[inline(always)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[inline(never)]
        #[target_feature(enable = "neon")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `self` proves that the CPU has the feature.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has the instruction, and the slice has the size of a register.
        unsafe { vld1q_u8(bytes[..PART].as_ptr()) }
    }

    #[inline(always)]
    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8]) -> uint8x16_t {
        self.load(part(0))
    }

    #[inline(always)]
    fn store(self, register: uint8x16_t, bytes: &mut [u8]) {
        // SAFETY: `self` proves that the CPU has the instruction, and the slice has the size of a register.
        unsafe { vst1q_u8(bytes[..PART].as_mut_ptr(), register) }
    }

    #[inline(always)]
    fn store_part(self, register: uint8x16_t, _: usize, bytes: &mut [u8]) {
        self.store(register, bytes);
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { vdupq_n_u8(byte) }
    }

    #[inline(always)]
    fn reaches(self, bytes: uint8x16_t, pivot: u8) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { vcgeq_u8(bytes, self.splat(pivot)) }
    }

    #[inline(always)]
    fn interleave(self, a: uint8x16_t, b: uint8x16_t) -> [uint8x16_t; 2] {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { [vzip1q_u8(a, b), vzip2q_u8(a, b)] }
    }

    #[inline(always)]
    fn multiply_words(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { vreinterpretq_u8_u16(vmulq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b))) }
    }

    #[inline(always)]
    fn shift_words(self, words: uint8x16_t, bits: usize) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { vreinterpretq_u8_u16(vshlq_u16(vreinterpretq_u16_u8(words), vdupq_n_s16(-(bits as i16)))) }
    }

    #[inline(always)]
    fn add_numbers<const WIDTH: usize>(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            match WIDTH {
                1 => vaddq_u8(a, b),
                2 => vreinterpretq_u8_u16(vaddq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b))),
                4 => vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b))),
                _ => vreinterpretq_u8_u64(vaddq_u64(vreinterpretq_u64_u8(a), vreinterpretq_u64_u8(b))),
            }
        }
    }

    #[inline(always)]
    fn narrow(self) -> impl Vectors {
        self
    }

    /// Gives each byte its bit's weight, and adds neighbours three times.
    #[inline(always)]
    fn bitmap(self, register: impl Fn(usize) -> uint8x16_t) -> u64 {
        let weights = self.load(&[1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128]);
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let low = vpaddq_u8(self.and(register(0), weights), self.and(register(1), weights));
            let high = vpaddq_u8(self.and(register(2), weights), self.and(register(3), weights));
            let fours = vpaddq_u8(low, high);
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
        }
    }

    /// Each step moves the upper half of a unit down to where the lower half's fields end.
    #[inline(always)]
    fn join_fields<const BITS: usize>(self, fields: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            let ones = vreinterpretq_u16_u8(fields);
            let twos = vbslq_u16(vdupq_n_u16((1 << BITS) - 1), ones, vshlq_u16(ones, vdupq_n_s16(BITS as i16 - 8)));
            let twos = vreinterpretq_u32_u16(twos);
            let lowered = vshlq_u32(twos, vdupq_n_s32(2 * BITS as i32 - 16));
            let fours = vreinterpretq_u64_u32(vbslq_u32(vdupq_n_u32((1 << (2 * BITS)) - 1), twos, lowered));
            let lowered = vshlq_u64(fours, vdupq_n_s64(4 * BITS as i64 - 32));
            vreinterpretq_u8_u64(vbslq_u64(vdupq_n_u64((1 << (4 * BITS)) - 1), fours, lowered))
        }
    }

    #[inline(always)]
    fn add_bytes_to(self, sums: uint8x16_t, bytes: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe { vreinterpretq_u8_u64(vpadalq_u32(vreinterpretq_u64_u8(sums), vpaddlq_u16(vpaddlq_u8(bytes)))) }
    }

    #[inline(always)]
    fn ones_in_bytes(self, bytes: uint8x16_t) -> uint8x16_t {
        // SAFETY: `self` proves that the CPU has the instruction.
        unsafe { vcntq_u8(bytes) }
    }

    #[inline(always)]
    fn ones_before(self, bits: u64, bytes: usize) -> usize {
        let sums = self.ones_by_byte(bits).wrapping_mul(0x0101_0101_0101_0100);
        let ones = usize::from(sums.to_le_bytes()[bytes]);
        // SAFETY: this is the number of set bits in so many bytes.
        unsafe { std::hint::assert_unchecked(ones <= 8 * bytes) };
        ones
    }

    #[inline(always)]
    fn look_up(self, table: &[uint8x16_t; 8], parts: usize, indices: uint8x16_t) -> uint8x16_t {
        let [a, b, c, d, e, f, g, h] = *table;
        // SAFETY: `self` proves that the CPU has the instructions.
        unsafe {
            match parts {
                1 => vqtbl1q_u8(a, indices),
                2 => vqtbl2q_u8(uint8x16x2_t(a, b), indices),
                4 => vqtbl4q_u8(uint8x16x4_t(a, b, c, d), indices),
                _ => self.xor(
                    vqtbl4q_u8(uint8x16x4_t(a, b, c, d), indices),
                    vqtbl4q_u8(uint8x16x4_t(e, f, g, h), self.xor(indices, self.splat(64))),
                ),
            }
        }
    }
}
