//! Between floats and the integers that they are a power of ten apart from.
//!
//! IEEE 754 defines each operation here to the bit, so all CPUs agree.

use super::Column;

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

macro_rules! floats {
    ($($module:ident: $float:ty, $unsigned:ty, $signed:ty);*) => {$(
        mod $module {
            use super::{POWERS, Scale};

            /// Integers below this all give different floats, so no bit of one goes unnoticed.
            const LIMIT: $float = (1u64 << (<$float>::MANTISSA_DIGITS - 2)) as $float;

            /// Adding this rounds such a number to an integer, and leaves it in the lowest bits.
            const ROUNDER: $float = 3.0 * LIMIT;

            #[inline(always)]
            fn scaled(scale: Scale, integer: $float) -> $float {
                let power = POWERS[scale.exponent] as $float;
                if scale.multiplies { integer * (1.0 / power) } else { integer / power }
            }

            #[inline(always)]
            pub(super) fn integer(scale: Scale, bits: u64) -> Option<u64> {
                let float = <$float>::from_bits(bits as $unsigned);
                // Subnormal numbers never fit, and some CPUs take a hundred times as long over them.
                let float = if float.abs() < <$float>::MIN_POSITIVE { 0.0 } else { float };
                let product = float * POWERS[scale.exponent] as $float;
                let rounded = product + ROUNDER;
                let fits = product.abs() < LIMIT && scaled(scale, rounded - ROUNDER).to_bits() == bits as $unsigned;
                fits.then_some(rounded.to_bits().wrapping_sub(ROUNDER.to_bits()).into())
            }

            pub(super) fn round(scale: Scale, elements: &mut [u8]) {
                for element in elements.as_chunks_mut().0 {
                    let bits = <$unsigned>::from_le_bytes(*element).into();
                    *element = (integer(scale, bits).unwrap_or(bits) as $unsigned).to_le_bytes();
                }
            }

            pub(super) fn restore(scale: Scale, elements: &mut [u8]) {
                for element in elements.as_chunks_mut().0 {
                    *element = scaled(scale, <$signed>::from_le_bytes(*element) as $float).to_le_bytes();
                }
            }
        }
    )*};
}
floats!(single: f32, u32, i32; double: f64, u64, i64);

impl Scale {
    /// The integer that gives the float with these `bits`, if there is one.
    #[inline(always)]
    pub(crate) fn integer(self, width: usize, bits: u64) -> Option<u64> {
        if width == 4 { single::integer(self, bits) } else { double::integer(self, bits) }
    }

    /// Turns little-endian floats into their integers, and leaves those that have none.
    pub(super) fn round(self, width: usize, elements: &mut [u8]) {
        if width == 4 { single::round(self, elements) } else { double::round(self, elements) }
    }

    /// Turns little-endian integers into their floats.
    pub(crate) fn restore(self, width: usize, elements: &mut [u8]) {
        if width == 4 { single::restore(self, elements) } else { double::restore(self, elements) }
    }

    /// Fills `parts` with the integers and then the exceptions, the floats that have none, and sets the latter's bits
    /// in `mask`. Returns how many they are.
    pub(crate) fn take_apart(self, column: Column<'_>, mask: &mut [u8], parts: &mut [u8]) -> usize {
        match column.number.width() {
            4 => self.take_apart_as::<4>(column, mask, parts),
            _ => self.take_apart_as::<8>(column, mask, parts),
        }
    }

    fn take_apart_as<const WIDTH: usize>(self, column: Column<'_>, mask: &mut [u8], parts: &mut [u8]) -> usize {
        let parts = parts.as_chunks_mut::<WIDTH>().0;
        let element = |number: u64| std::array::from_fn(|place| number.to_le_bytes()[place]);
        let mut exceptions = 0;
        mask.fill(0);
        for index in 0..column.count {
            let bits = column.get(index);
            if let Some(integer) = self.integer(WIDTH, bits) {
                parts[index - exceptions] = element(integer);
            } else {
                exceptions += 1;
                parts[column.count - exceptions] = element(bits);
                mask[index / 8] |= 1 << (index % 8);
            }
        }
        parts[column.count - exceptions..].reverse();
        exceptions
    }
}

/// Spreads the numbers at the front of `elements` out to the clear bits of `mask`, and puts `exceptions` at the others,
/// which are as many.
pub(crate) fn insert_exceptions(width: usize, mask: &[u8], exceptions: &[u8], elements: &mut [u8]) {
    if width == 4 { insert_as::<4>(mask, exceptions, elements) } else { insert_as::<8>(mask, exceptions, elements) }
}

fn insert_as<const WIDTH: usize>(mask: &[u8], exceptions: &[u8], elements: &mut [u8]) {
    let elements = elements.as_chunks_mut::<WIDTH>().0;
    let exceptions = exceptions.as_chunks::<WIDTH>().0;
    // From the end, so that no number is written over before it has moved.
    let mut left = exceptions.len();
    let mut place = elements.len();
    while left > 0 {
        place -= 1;
        let is_exception = mask[place / 8] >> (place % 8) & 1 == 1;
        let number = elements[place.saturating_sub(left)];
        elements[place] = std::hint::select_unpredictable(is_exception, exceptions[left - 1], number);
        left -= usize::from(is_exception);
    }
}
