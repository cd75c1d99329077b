//! What a Huffman code would cost, without building it.

/// Logarithms and sums of them have this many bits after the point. A block's 8 Mibit then just fit in a `u32`.
pub(crate) const FRACTION_BITS: u32 = 8;

/// What a table takes for each symbol. Measured.
pub(crate) const TABLE_BITS: u32 = 4;

#[derive(Clone, Copy)]
pub(crate) struct Estimate {
    /// What the codewords take.
    pub(crate) bits: u32,
    /// What they would take if none had to have a whole bit.
    entropy: u32,
    /// How many byte values occur.
    pub(crate) symbols: u32,
}

impl Estimate {
    /// About what the table of lengths takes.
    pub(crate) fn table_bits(self) -> u32 {
        TABLE_BITS * self.symbols
    }

    /// What the data takes if it may be sparse, which comes within about an eighth of the entropy.
    pub(crate) fn sparse_bits(self) -> u32 {
        self.bits.min(self.entropy + self.entropy / 8)
    }
}

/// The entropy of `counts`, corrected for the fact that no codeword is shorter than one bit.
#[inline(always)]
pub(crate) fn estimate(counts: &[impl Copy + Into<u32>]) -> Estimate {
    let mut total = 0;
    let mut largest = 0;
    let mut symbols = 0;
    let mut weighted_logs = 0u32;
    for count in counts.iter().map(|&count| count.into()) {
        total += count;
        largest = largest.max(count);
        symbols += u32::from(count != 0);
        // The sums may wrap, but their difference, the entropy, fits.
        weighted_logs = weighted_logs.wrapping_add(weighted_log(count));
    }
    let entropy = |total, logs| weighted_log(total).wrapping_sub(logs) >> FRACTION_BITS;
    let bits = if largest == total {
        0
    } else if 5 * largest > 2 * total {
        // Huffman's algorithm gives such a symbol one bit, and the rest share the other half of the code.
        total + entropy(total - largest, weighted_logs.wrapping_sub(weighted_log(largest)))
    } else {
        entropy(total, weighted_logs)
    };
    Estimate { bits, entropy: entropy(total, weighted_logs), symbols }
}

/// `count` times its binary logarithm, modulo 2^32.
#[inline(always)]
fn weighted_log(count: u32) -> u32 {
    count.wrapping_mul(log2(count))
}

/// Never decreases as `value` grows, which keeps entropies from going negative. Zero counts as one.
#[inline(always)]
const fn log2(value: u32) -> u32 {
    // The conversion is exact for any count, and unlike counting leading zeros every vector unit has it.
    let float = ((value | (value == 0) as u32) as i32 as f32).to_bits();
    // log2(1 + x) is within 0.001 of x + x (1 - x) (0.4228 - 0.1563 x); x has 15 bits after the point.
    let x = float >> 8 & 0x7FFF;
    let bulge = ((x * (0x8000 - x)) >> 15) * (13_854 - ((5_122 * x) >> 15));
    let fraction = (x << 15) + bulge + (1 << (29 - FRACTION_BITS));
    (((float >> 23) - 127) << FRACTION_BITS) + (fraction >> (30 - FRACTION_BITS))
}

/// Nearly the same from a table, which is quicker for one value at a time.
#[inline(always)]
pub(crate) fn scalar_log2(value: u32) -> u32 {
    static FRACTIONS: [u8; 256] = {
        let mut fractions = [0; 256];
        let mut index = 0;
        while index < 256 {
            fractions[index] = log2(256 + index as u32) as u8;
            index += 1;
        }
        fractions
    };
    let zeros = (value | 1).leading_zeros();
    (31 - zeros) << FRACTION_BITS | u32::from(FRACTIONS[(value << zeros >> 23) as usize % 256])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logarithms_are_close_and_never_decrease() {
        for value in 1..=1 << 20 {
            assert!((f64::from(log2(value)) / 256.0 - f64::from(value).log2()).abs() < 0.004, "{value}");
            assert!(log2(value) >= log2(value - 1), "{value}");
            assert!(
                scalar_log2(value).abs_diff(log2(value)) <= 2 && scalar_log2(value) >= scalar_log2(value - 1),
                "{value}"
            );
        }
    }

    #[test]
    fn estimates_match_simple_codes() {
        let bits = |counts: &[u32]| estimate(counts).bits;
        assert_eq!(bits(&[1000]), 0);
        assert_eq!(bits(&[1000, 1]), 1001);
        assert_eq!(bits(&[1000, 8, 8]), 1032);
        assert_eq!(bits(&[4096; 256]), 8 << 20);
    }
}
