//! WebAssembly's simd128. A module cannot ask for it at run time, so it is there if the build enables it.

use super::vectors::{PART, Vectors};
use std::arch::wasm32::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) struct Simd128;

/// Methods that are one instruction on two registers.
macro_rules! instructions {
    ($($method:ident: $instruction:ident),*) => {$(
        #[inline(always)]
        fn $method(self, a: v128, b: v128) -> v128 {
            $instruction(a, b)
        }
    )*};
}

impl Vectors for Simd128 {
    const NAME: &'static str = "simd128";
    const PARTS: usize = 1;
    type Register = v128;

    instructions!(and: v128_and, xor: v128_xor, add: u8x16_add, subtract: u8x16_sub, equal: u8x16_eq);
    instructions!(multiply_words: u16x8_mul, shuffle: u8x16_swizzle);

    #[inline(never)]
    fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn load(self, bytes: &[u8]) -> v128 {
        // SAFETY: the slice has the size of a register, and the load needs no alignment.
        unsafe { v128_load(bytes[..PART].as_ptr().cast()) }
    }

    #[inline(always)]
    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8]) -> v128 {
        self.load(part(0))
    }

    #[inline(always)]
    fn store(self, register: v128, bytes: &mut [u8]) {
        // SAFETY: the slice has the size of a register, and the store needs no alignment.
        unsafe { v128_store(bytes[..PART].as_mut_ptr().cast(), register) }
    }

    #[inline(always)]
    fn store_part(self, register: v128, _: usize, bytes: &mut [u8]) {
        self.store(register, bytes);
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> v128 {
        u8x16_splat(byte)
    }

    #[inline(always)]
    fn reaches(self, bytes: v128, pivot: u8) -> v128 {
        u8x16_ge(bytes, self.splat(pivot))
    }

    #[inline(always)]
    fn interleave(self, a: v128, b: v128) -> [v128; 2] {
        [
            u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(a, b),
            u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(a, b),
        ]
    }

    #[inline(always)]
    fn shift_words(self, words: v128, bits: usize) -> v128 {
        u16x8_shr(words, bits as u32)
    }

    #[inline(always)]
    fn add_numbers<const WIDTH: usize>(self, a: v128, b: v128) -> v128 {
        match WIDTH {
            1 => u8x16_add(a, b),
            2 => u16x8_add(a, b),
            4 => u32x4_add(a, b),
            _ => u64x2_add(a, b),
        }
    }

    #[inline(always)]
    fn narrow(self) -> impl Vectors {
        self
    }

    #[inline(always)]
    fn bitmap(self, register: impl Fn(usize) -> v128) -> u64 {
        let part = |index| u64::from(u8x16_bitmask(register(index))) << (PART * index);
        part(0) | part(1) | part(2) | part(3)
    }

    /// Each step moves the upper half of a unit down to where the lower half's fields end.
    #[inline(always)]
    fn join_fields<const BITS: usize>(self, fields: v128) -> v128 {
        let twos = v128_bitselect(fields, u16x8_shr(fields, 8 - BITS as u32), u16x8_splat((1 << BITS) - 1));
        let fours = i32x4_dot_i16x8(twos, u32x4_splat(1 | 1 << (16 + 2 * BITS)));
        v128_bitselect(fours, u64x2_shr(fours, 32 - 4 * BITS as u32), u64x2_splat((1 << (4 * BITS)) - 1))
    }

    #[inline(always)]
    fn add_bytes_to(self, sums: v128, bytes: v128) -> v128 {
        let fours = u32x4_extadd_pairwise_u16x8(u16x8_extadd_pairwise_u8x16(bytes));
        u64x2_add(sums, u64x2_shr(u64x2_add(fours, u64x2_shl(fours, 32)), 32))
    }

    #[inline(always)]
    fn ones_in_bytes(self, bytes: v128) -> v128 {
        u8x16_popcnt(bytes)
    }

    /// A shuffle gives zero for any index outside its part.
    #[inline(always)]
    fn look_up(self, table: &[v128; 8], parts: usize, indices: v128) -> v128 {
        let mut found = self.shuffle(table[0], indices);
        for (index, &part) in table[..parts].iter().enumerate().skip(1) {
            found = self.xor(found, self.shuffle(part, self.xor(indices, self.splat((PART * index) as u8))));
        }
        found
    }
}
