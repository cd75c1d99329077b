//! Finding the divisor that differences have in common, and dividing by it with a multiplication.

/// A divisor, as an odd number times a power of two. Wrapping multiplication by an odd number can always be undone.
/// That gives the quotient of a multiple, and a huge number for anything else.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    pub(super) shift: u32,
    pub(super) inverse: u64,
}

impl Divisor {
    pub(super) fn new(divisor: u64) -> Self {
        let shift = divisor.trailing_zeros();
        let odd = divisor >> shift;
        // An odd number is its own inverse in the lowest three bits, and each of Newton's steps doubles those.
        let step = |inverse: u64, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse)));
        Self { shift, inverse: (0..5).fold(odd, step) }
    }
}

/// The greatest common divisor of the numbers so far. It is 0 while all are 0.
pub(crate) struct CommonDivisor {
    pub(crate) value: u64,
    divisor: Divisor,
    largest_quotient: u64,
}

impl CommonDivisor {
    pub(crate) fn new() -> Self {
        Self { value: 0, divisor: Divisor::new(1), largest_quotient: 0 }
    }

    /// Takes in a number with a sign, whose lowest `spare_bits` are no part of it. Returns false once the divisor is 1.
    #[inline(always)]
    pub(crate) fn include(&mut self, number: u64, spare_bits: u32) -> bool {
        let mut other = (number as i64).unsigned_abs() >> spare_bits;
        if other.wrapping_mul(self.divisor.inverse).rotate_right(self.divisor.shift) > self.largest_quotient {
            // Euclid's algorithm.
            while other != 0 {
                self.value %= other;
                std::mem::swap(&mut self.value, &mut other);
            }
            self.divisor = Divisor::new(self.value);
            self.largest_quotient = u64::MAX / self.value;
        }
        self.value != 1
    }
}
