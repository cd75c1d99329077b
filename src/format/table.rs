//! A code's lengths, packed: each as a step from the one before, with gaps for the byte values that do not occur.
//!
//! Neighbouring byte values tend to be about equally common, so small steps get short tokens. There is no count: the
//! table ends when the code is complete.

use super::fields::{BitReader, BitWriter};
use crate::code::{Code, CodeBuilder};
use crate::error::Fault;

/// The length that the first step starts from.
const FIRST_REFERENCE: i16 = 8;

/// The token that announces absent byte values.
const GAP: u32 = 3;

/// The step that each token stands for. The last ones lead out of range from any length, and so get refused.
const STEPS: [i8; 24] = [0, 1, -1, 0, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7, 8, -8, 9, -9, 10, -10, 11, -11];

/// The token for each step from -10 to 10.
const TOKENS: [u8; 21] = [21, 19, 17, 15, 13, 11, 9, 7, 5, 2, 0, 1, 4, 6, 8, 10, 12, 14, 16, 18, 20];

#[inline(always)]
pub(super) fn write(code: &Code, bits: &mut BitWriter) {
    // No branch depends on the lengths: on short blocks, guessing wrong would cost more than all the rest.
    let mut present = [0; 256];
    let mut count = 0;
    for (symbol, &length) in code.lengths().iter().enumerate() {
        present[count % 256] = symbol as u8;
        count += usize::from(length != 0);
    }
    let mut previous = FIRST_REFERENCE;
    let mut next_symbol = 0;
    for &symbol in &present[..count] {
        let absent = u32::from(symbol) - next_symbol;
        let length = code.lengths()[usize::from(symbol)].into();
        let gap = rice(GAP).then(gamma(absent.max(1)));
        let step = rice(TOKENS[(length - previous + 10) as usize].into());
        let Field { value, width } = std::hint::select_unpredictable(absent > 0, gap.then(step), step);
        bits.put(value, width);
        (previous, next_symbol) = (length, u32::from(symbol) + 1);
    }
}

#[inline(always)]
pub(super) fn read(bits: &mut BitReader<'_>) -> Result<Code, Fault> {
    let mut builder = CodeBuilder::new();
    let mut length = FIRST_REFERENCE;
    let mut next_symbol = 0;
    while !builder.is_complete() {
        let mut token = read_token(bits);
        if token == GAP {
            // Eight zeros already mean a gap past the last byte value.
            let zeros = (bits.peek() | 1 << 23).leading_zeros();
            next_symbol += bits.take(2 * zeros + 1) | 1 << zeros;
            token = read_token(bits);
        }
        let symbol = u8::try_from(next_symbol).or(Err(Fault::IncompleteCode))?;
        if token == GAP {
            return Err(Fault::RepeatedGap);
        }
        length += i16::from(STEPS[token as usize]);
        builder.push(symbol, length)?;
        next_symbol += 1;
    }
    Ok(builder.build())
}

#[derive(Clone, Copy)]
struct Field {
    value: u32,
    width: u32,
}

impl Field {
    #[inline(always)]
    fn then(self, next: Self) -> Self {
        Self { value: self.value << next.width | next.value, width: self.width + next.width }
    }
}

/// Half the token as that many zeros and a one, then the token's lowest bit.
#[inline(always)]
fn rice(token: u32) -> Field {
    Field { value: 2 | token & 1, width: token / 2 + 2 }
}

/// A zero for each bit of `number` after its first, then those bits.
#[inline(always)]
fn gamma(number: u32) -> Field {
    Field { value: number, width: 2 * number.ilog2() + 1 }
}

#[inline(always)]
fn read_token(bits: &mut BitReader<'_>) -> u32 {
    let window = bits.peek();
    let zeros = (window | 1 << (32 - STEPS.len() / 2)).leading_zeros();
    bits.skip(zeros + 2);
    2 * zeros + (window >> (30 - zeros) & 1)
}
