//! The integers that fill a vector's lanes, so that one loop serves every width.

use std::ops::{BitAnd, BitOr, BitXor, Shl, Shr};

/// `WIDTH` bytes, the least significant first. Arithmetic wraps.
pub(super) trait Lane<const WIDTH: usize>:
    Copy
    + Default
    + Eq
    + Into<u64>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    fn read(bytes: [u8; WIDTH]) -> Self;

    fn bytes(self) -> [u8; WIDTH];

    fn truncated(value: u64) -> Self;

    fn swapped(self) -> Self;

    fn plus(self, other: Self) -> Self;

    fn minus(self, other: Self) -> Self;

    fn times(self, other: Self) -> Self;

    /// Shifts down, bringing in copies of the top bit.
    fn shift_signed(self, bits: u32) -> Self;

    /// How many bits it has without leading zeros, or one more if rounding it to a float reaches a power of two. Its
    /// top bit is clear.
    fn bit_length(self) -> Self;
}

macro_rules! lanes {
    ($($unsigned:ty, $signed:ty);*) => {$(
        impl Lane<{ size_of::<$unsigned>() }> for $unsigned {
            #[inline(always)]
            fn read(bytes: [u8; size_of::<Self>()]) -> Self {
                Self::from_le_bytes(bytes)
            }

            #[inline(always)]
            fn bytes(self) -> [u8; size_of::<Self>()] {
                self.to_le_bytes()
            }

            #[inline(always)]
            fn truncated(value: u64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn swapped(self) -> Self {
                self.swap_bytes()
            }

            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }

            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }

            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }

            #[inline(always)]
            fn shift_signed(self, bits: u32) -> Self {
                (self as $signed >> bits) as Self
            }

            /// A float's exponent is a length in bits, and unlike that, every vector unit can find it.
            #[inline(always)]
            fn bit_length(self) -> Self {
                match Self::BITS {
                    ..=32 => (((self as i32 as f32).to_bits() >> 23).max(126) - 126) as Self,
                    _ => ((((self as u64) << 1 | 1) as f64).to_bits() >> 52).wrapping_sub(1023) as Self,
                }
            }
        }
    )*};
}
lanes!(u8, i8; u16, i16; u32, i32; u64, i64);
