//! Decimal coding, as in ALP: floats such as 19.99 become integers such as 1999, and back.
//!
//! A float x has the integer i = round(x * 10^e) if the decoder's i / 10^e, or i * (1 / 10^e), gives x back bit for
//! bit. The other floats are *exceptions*. IEEE 754 defines each operation here to the bit, so all CPUs agree.
//!
//! The calling program may have changed the floating-point environment. So no operation here can overflow or meet a
//! NaN, which might trap. And unless the thread [rounds to nearest](rounds_to_nearest), no float is given an integer,
//! and integers become floats by [integer arithmetic](super::soft_float).

use super::{Column, soft_float};
use crate::kernel::Backend;
use std::hint::black_box;

/// How an integer becomes a float of 4 or 8 bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scale {
    pub(crate) exponent: usize,
    /// Whether it is multiplied by the float nearest to the power's reciprocal, and not divided by the power.
    pub(crate) multiplies: bool,
}

/// The largest power of ten that a float of `width` bytes holds exactly.
pub(crate) fn max_exponent(width: usize) -> usize {
    if width == 4 { 10 } else { 22 }
}

const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];

/// So many numbers are converted at a time, and have one word of the mask.
const GROUP: usize = 64;

/// Whether this thread rounds as the format requires. C's `fesetround` can change that.
pub(crate) fn rounds_to_nearest() -> bool {
    let one_plus = |last_places: f32| black_box(1.0f32) + black_box(last_places * f32::EPSILON);
    one_plus(0.25) == 1.0 && one_plus(0.75) > 1.0
}

/// What a float says about the digits of its column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Digits {
    /// Zero, NaN and the infinities say nothing.
    Any,
    /// It is within rounding of a number with so many digits after the point.
    Needs(usize),
    TooMany,
}

/// For the float of `width` bytes with these `bits`. The thread rounds to nearest.
///
/// One product tells: a number with few digits is also one with many, of which the last are zeros.
#[inline]
pub(crate) fn digits(width: usize, bits: u64) -> Digits {
    /// Any float is near an integer that is as long as its own significand. So many bits fewer seldom happens by
    /// chance.
    const SPARE_BITS: i32 = 4;
    let (precision, bias) = if width == 4 { (24, 127) } else { (53, 1023) };
    let magnitude = bits << (65 - 8 * width) >> (65 - 8 * width);
    let power = (magnitude >> (precision - 1)) as i32 - bias;
    if magnitude == 0 || power > bias {
        return Digits::Any;
    }
    // The float is at least 2^power, and a digit takes 1 / 0.302 bits.
    let room = precision - SPARE_BITS - power;
    if !(1..128).contains(&room) {
        return Digits::TooMany;
    }
    let float = if width == 4 { f32::from_bits(magnitude as u32).into() } else { f64::from_bits(magnitude) };
    let most = ((room * 77) as usize >> 8).min(max_exponent(width));
    let mut exponent = most - usize::from(float * POWERS[most] >= (1u64 << (precision - SPARE_BITS)) as f64);
    let product = float * POWERS[exponent];
    let mut integer = (product + 0.5) as i64;
    if (product - integer as f64).abs() * (1u64 << (precision - 1)) as f64 > product {
        return Digits::TooMany;
    }
    for (zeros, power) in [(8, 100_000_000), (4, 10_000), (2, 100), (1, 10)] {
        if exponent >= zeros && integer % power == 0 {
            integer /= power;
            exponent -= zeros;
        }
    }
    Digits::Needs(exponent)
}

macro_rules! floats {
    ($($module:ident: $float:ty, $unsigned:ty, $signed:ty);*) => {$(
        mod $module {
            use super::{Backend, GROUP, POWERS, Scale, soft_float};

            type Bytes = [u8; size_of::<$float>()];

            /// Integers below this all give different floats, so no bit of one goes unnoticed.
            const LIMIT: $float = (1u64 << (<$float>::MANTISSA_DIGITS - 2)) as $float;

            /// Adding this rounds such a number to an integer, and leaves it in the lowest bits.
            const ROUNDER: $float = 3.0 * LIMIT;

            #[inline(always)]
            fn scaled(scale: Scale, integer: $float) -> $float {
                let power = POWERS[scale.exponent] as $float;
                if scale.multiplies { integer * (1.0 / power) } else { integer / power }
            }

            /// The nearest integer, and whether it gives the float with these `bits` back.
            #[inline(always)]
            pub(super) fn integer(scale: Scale, bits: $unsigned) -> ($unsigned, bool) {
                // Subnormal and huge floats have no integer. They are slow or may trap, so zero stands in for them.
                let is_tame = (<$float>::MIN_POSITIVE.to_bits()..LIMIT.to_bits()).contains(&(bits << 1 >> 1));
                let float = <$float>::from_bits(bits & <$unsigned>::from(is_tame).wrapping_neg());
                let product = float * POWERS[scale.exponent] as $float;
                let rounded = product + ROUNDER;
                let fits = (product.abs() < LIMIT) & (scaled(scale, rounded - ROUNDER).to_bits() == bits);
                (rounded.to_bits().wrapping_sub(ROUNDER.to_bits()), fits)
            }

            #[inline(never)]
            pub(super) fn round(backend: Backend, scale: Scale, numbers: &mut [u8], is_exception: &mut [u8]) {
                backend.vectorize_modestly(
                    #[inline(always)]
                    move || {
                        for (number, is_exception) in numbers.as_chunks_mut().0.iter_mut().zip(is_exception) {
                            let bits = <$unsigned>::from_le_bytes(*number);
                            let (integer, fits) = integer(scale, bits);
                            *number = if fits { integer } else { bits }.to_le_bytes();
                            *is_exception = u8::from(!fits);
                        }
                    },
                );
            }

            pub(super) fn restore(backend: Backend, scale: Scale, numbers: &mut [u8]) {
                for group in numbers.as_chunks_mut().0.chunks_mut(8 * GROUP) {
                    if !backend.vectorize_modestly(#[inline(always)] || restore_small(scale, group)) {
                        for number in group {
                            *number = scaled(scale, <$signed>::from_le_bytes(*number) as $float).to_le_bytes();
                        }
                    }
                }
            }

            /// Few vector units convert 64-bit integers, but any can undo the [`ROUNDER`]. Does nothing and returns
            /// false if an integer is too large for that, as none of our encoder's is.
            #[inline(always)]
            fn restore_small(scale: Scale, numbers: &mut [Bytes]) -> bool {
                let limit = LIMIT as $unsigned;
                let raised = numbers.iter().map(|&number| <$unsigned>::from_le_bytes(number).wrapping_add(limit));
                if raised.fold(0, |all, number| all | number) >= 2 * limit {
                    return false;
                }
                for number in numbers {
                    let rounded = <$float>::from_bits(<$unsigned>::from_le_bytes(*number).wrapping_add(ROUNDER.to_bits()));
                    *number = scaled(scale, rounded - ROUNDER).to_le_bytes();
                }
                true
            }

            #[cold]
            pub(super) fn restore_in_any_mode(scale: Scale, numbers: &mut [u8]) {
                for number in numbers.as_chunks_mut().0 {
                    let integer = <$signed>::from_le_bytes(*number).into();
                    let float = soft_float::decimal(integer, scale.exponent as u32, scale.multiplies, <$float>::MANTISSA_DIGITS);
                    *number = (float as $float).to_le_bytes();
                }
            }
        }
    )*};
}
floats!(single: f32, u32, i32; double: f64, u64, i64);

impl Scale {
    /// Whether the float of `width` bytes with these `bits` has an integer. The thread rounds to nearest.
    #[inline(always)]
    pub(crate) fn fits(self, width: usize, bits: u64) -> bool {
        if width == 4 { single::integer(self, bits as u32).1 } else { double::integer(self, bits).1 }
    }

    /// The integer that is nearest to the float times the power, or 0 if the float is far too large or no number.
    #[inline(always)]
    pub(crate) fn nearest(self, width: usize, bits: u64) -> i64 {
        if width == 4 {
            (single::integer(self, bits as u32).0 as i32).into()
        } else {
            double::integer(self, bits).0 as i64
        }
    }

    /// Turns little-endian floats into their integers. It leaves the exceptions, and gives each a 1 in `is_exception`.
    fn round(self, backend: Backend, width: usize, numbers: &mut [u8], is_exception: &mut [u8]) {
        debug_assert!(rounds_to_nearest() && numbers.len() <= width * is_exception.len());
        let round = if width == 4 { single::round } else { double::round };
        round(backend, self, numbers, is_exception);
    }

    /// Turns little-endian integers into their floats.
    pub(crate) fn restore(self, backend: Backend, width: usize, numbers: &mut [u8]) {
        match (width, rounds_to_nearest()) {
            (4, true) => single::restore(backend, self, numbers),
            (_, true) => double::restore(backend, self, numbers),
            (4, false) => single::restore_in_any_mode(self, numbers),
            (_, false) => double::restore_in_any_mode(self, numbers),
        }
    }

    /// Fills `parts` with the column's integers and then its exceptions, and sets the latter's bits in `mask`, which
    /// has a whole number of 8-byte words. Returns how many they are.
    pub(crate) fn take_apart(self, backend: Backend, column: Column<'_>, mask: &mut [u8], parts: &mut [u8]) -> usize {
        let take_apart = if column.number.width() == 4 { Self::take_apart_as::<4> } else { Self::take_apart_as::<8> };
        take_apart(self, backend, column, mask.as_chunks_mut().0, parts)
    }

    /// Integers fill `parts` from the front and exceptions from the back, so each strip is converted in the gap.
    fn take_apart_as<const WIDTH: usize>(
        self,
        backend: Backend,
        column: Column<'_>,
        mask: &mut [[u8; 8]],
        parts: &mut [u8],
    ) -> usize {
        const STRIP: usize = 4 * GROUP;
        let parts = parts.as_chunks_mut::<WIDTH>().0;
        let mut integers = 0;
        let mut exceptions = 0;
        let mut set_aside = [[0; WIDTH]; STRIP];
        for (start, words) in (0..column.count).step_by(STRIP).zip(mask.chunks_mut(STRIP / GROUP)) {
            let len = STRIP.min(column.count - start);
            let strip = &mut parts[integers..][..len];
            let mut is_exception = [0; STRIP];
            column.read(backend, start, strip.as_flattened_mut());
            self.round(backend, WIDTH, strip.as_flattened_mut(), &mut is_exception);
            backend.pack_low_bits(&is_exception, words.as_flattened_mut());
            let mut kept = len;
            if words.iter().any(|word| *word != [0; 8]) {
                kept = 0;
                for place in 0..len {
                    let number = strip[place];
                    strip[kept] = number;
                    set_aside[(place - kept) % STRIP] = number;
                    kept += usize::from(is_exception[place] == 0);
                }
                let room = parts[..column.count - exceptions].iter_mut().rev();
                room.zip(&set_aside[..len - kept]).for_each(|(target, number)| *target = *number);
            }
            integers += kept;
            exceptions += len - kept;
        }
        parts[integers..].reverse();
        exceptions
    }
}

/// Spreads the numbers at the front of `numbers` out to the clear bits of `mask`, and puts `exceptions` at the set
/// bits, which are as many. `mask` goes on with zeros to a whole number of 8-byte words.
pub(crate) fn insert_exceptions(width: usize, mask: &[u8], exceptions: &[u8], numbers: &mut [u8]) {
    if width == 4 { insert_as::<4>(mask, exceptions, numbers) } else { insert_as::<8>(mask, exceptions, numbers) }
}

fn insert_as<const WIDTH: usize>(mask: &[u8], exceptions: &[u8], numbers: &mut [u8]) {
    let numbers = numbers.as_chunks_mut::<WIDTH>().0;
    let mut exceptions = exceptions.as_chunks::<WIDTH>().0;
    let mut sources = [[0; WIDTH]; GROUP];
    // From the end, so that no number is written over before it has moved.
    for (index, &word) in mask.as_chunks().0[..numbers.len().div_ceil(GROUP)].iter().enumerate().rev() {
        let mut word = u64::from_le_bytes(word);
        let Some(own) = exceptions.split_off(exceptions.len() - word.count_ones() as usize..) else { return };
        let start = index * GROUP;
        let len = GROUP.min(numbers.len() - start);
        let first_source = start - exceptions.len();
        if word == 0 {
            numbers.copy_within(first_source..first_source + len, start);
            continue;
        }
        sources[..len].copy_from_slice(&numbers[first_source..][..len]);
        let group = &mut numbers[start..][..len];
        let mut taken = 0;
        for (place, number) in group.iter_mut().enumerate() {
            *number = sources[taken % GROUP];
            taken += (!word >> place & 1) as usize;
        }
        for exception in own {
            group[word.trailing_zeros() as usize] = *exception;
            word &= word - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integer_arithmetic_gives_the_floats_that_the_cpu_does() {
        let bits = (0..4000u64).map(|index| (index.wrapping_mul(0x9E37_79B9_7F4A_7C15) as i64) >> (index % 64));
        let ties = (20..62).flat_map(|power| [1, 2, 3, 6].map(|odd| (1 << power) + odd));
        let integers: Vec<_> = bits.chain(ties).chain([0, i64::MIN, i32::MIN.into()]).collect();
        for (width, multiplies) in [(4, false), (4, true), (8, false), (8, true)] {
            let bytes: Vec<_> = integers.iter().flat_map(|integer| integer.to_le_bytes()[..width].to_vec()).collect();
            for scale in (0..=max_exponent(width)).map(|exponent| Scale { exponent, multiplies }) {
                let (mut by_cpu, mut by_integers) = (bytes.clone(), bytes.clone());
                scale.restore(Backend::default(), width, &mut by_cpu);
                let restore = if width == 4 { single::restore_in_any_mode } else { double::restore_in_any_mode };
                restore(scale, &mut by_integers);
                assert!(by_cpu == by_integers, "{width} bytes, {scale:?}");
            }
        }
    }
}
