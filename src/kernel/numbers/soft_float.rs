//! The floats of a decimals column by integer arithmetic, for a thread whose own floats do not round to nearest.

/// A positive number: `significand * 2^exponent`.
#[derive(Clone, Copy)]
struct Binary {
    significand: u128,
    exponent: i32,
}

impl Binary {
    /// To so many significant bits: to nearest, with ties to even.
    fn rounded(self, precision: u32) -> Self {
        let excess = (self.significand.ilog2() + 1).saturating_sub(precision);
        let kept = self.significand >> excess;
        let twice_dropped = (self.significand - (kept << excess)) << 1;
        let rounds_up = twice_dropped + kept % 2 > 1 << excess;
        Self { significand: kept + u128::from(rounds_up), exponent: self.exponent + excess as i32 }
    }

    /// Divided by 10^power, which is 5^power * 2^power. The quotient has over 70 bits, and its lowest stands for any
    /// remainder, so it rounds as the exact one would.
    fn over_ten_to(self, power: u32) -> Self {
        let shift = self.significand.leading_zeros();
        let dividend = self.significand << shift;
        let divisor = 5u128.pow(power);
        let significand = (dividend / divisor) | u128::from(!dividend.is_multiple_of(divisor));
        Self { significand, exponent: self.exponent - (shift + power) as i32 }
    }

    fn times(self, other: Self) -> Self {
        Self { significand: self.significand * other.significand, exponent: self.exponent + other.exponent }
    }
}

/// `integer / 10^power`, or `integer * (1 / 10^power)`, with each value rounded to `precision` bits.
pub(super) fn decimal(integer: i64, power: u32, multiplies: bool, precision: u32) -> f64 {
    debug_assert!(power <= 22 && precision <= f64::MANTISSA_DIGITS);
    if integer == 0 {
        return 0.0;
    }
    let magnitude = Binary { significand: integer.unsigned_abs().into(), exponent: 0 }.rounded(precision);
    let exact = match multiplies {
        true => magnitude.times(Binary { significand: 1, exponent: 0 }.over_ten_to(power).rounded(precision)),
        false => magnitude.over_ten_to(power),
    };
    let Binary { significand, exponent } = exact.rounded(precision);
    // The conversion and the product are exact, so the rounding mode has no say in them.
    (significand as i64 * integer.signum()) as f64 * f64::from_bits(((1023 + exponent) as u64) << 52)
}
