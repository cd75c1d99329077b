//! The table of a canonical Huffman code: only its code lengths, in the order of the byte values.
//!
//! Each length is a *step* from the one before, since neighbouring byte values tend to be about equally common. A *gap*
//! skips byte values that do not occur. Steps and gaps are numbered as *tokens* (0, +1, -1, gap, +2, -2, ...) and
//! written in a Rice code with one low bit; a gap's size follows in Elias gamma code. There is no count: the table ends
//! when the code is complete, that is when the sum of 2^-length reaches 1.

use super::fields::{BitReader, BitWriter, Cursor};
use crate::code::Lengths;
use crate::error::{Error, Fault};

/// The length that the first step starts from.
const FIRST_REFERENCE: i16 = 8;

/// The token that announces absent byte values.
const GAP: u32 = 3;

/// The step that each token stands for. The last ones lead out of range from any length, and so get refused.
const STEPS: [i8; 32] = [
    0, 1, -1, 0, 2, -2, 3, -3, 4, -4, 5, -5, 6, -6, 7, -7, 8, -8, 9, -9, 10, -10, 11, -11, 12, -12, 13, -13, 14, -14,
    15, -15,
];

/// The bits of each step's token, indexed by the step modulo 32. Built from the last token down, so that step 0 gets
/// token 0 and not the gap's.
const STEP_FIELDS: [Bits; 32] = {
    let mut fields = [Bits::EMPTY; 32];
    let mut token = STEPS.len();
    while token > 0 {
        token -= 1;
        fields[STEPS[token] as usize % 32] = rice(token as u32);
    }
    fields
};

/// The bits of a gap of each size: its token and the size. A gap of 0 has none.
static GAP_FIELDS: [Bits; 256] = {
    let mut fields = [Bits::EMPTY; 256];
    let mut absent = 1;
    while absent < 256 {
        fields[absent] = rice(GAP).then(gamma(absent as u32));
        absent += 1;
    }
    fields
};

/// Writes a complete code. `lengths` has `(symbol, length)` for each symbol that occurs, by rising symbol.
#[inline(always)]
pub(super) fn write(lengths: impl Iterator<Item = (u8, u8)>, bits: &mut BitWriter) {
    let mut previous = FIRST_REFERENCE;
    let mut next_symbol = 0;
    bits.put_all(lengths.map(
        #[inline(always)]
        |(symbol, length)| {
            let gap = GAP_FIELDS[usize::from(symbol.wrapping_sub(next_symbol))];
            let step = STEP_FIELDS[(i16::from(length) - previous) as usize % 32];
            previous = length.into();
            next_symbol = symbol.wrapping_add(1);
            (u64::from(gap.value) << step.width | u64::from(step.value), gap.width + step.width)
        },
    ));
}

/// Reads a table and its padding from `bits`, which began where `body` does, and moves `body` past them.
#[inline(always)]
pub(super) fn read<const LIMIT: usize>(
    mut bits: BitReader<'_>,
    body: &mut Cursor<'_>,
    lengths: &mut Lengths<LIMIT>,
) -> Result<(), Error> {
    let start = body.offset() + bits.position() as u64 / 8;
    let outcome = read_lengths(&mut bits, lengths);
    let padding = bits.take(bits.position().wrapping_neg() as u32 % 8);
    // `bits` gives zeros past the end of the body. That overrun is the cause of any other error, so it comes first.
    body.take(bits.position() / 8)?;
    outcome.map_err(|fault| fault.at(start))?;
    if padding == 0 { Ok(()) } else { Err(Fault::NonZeroPadding.at(body.offset() - 1)) }
}

#[inline(always)]
fn read_lengths<const LIMIT: usize>(bits: &mut BitReader<'_>, lengths: &mut Lengths<LIMIT>) -> Result<(), Fault> {
    let mut length = FIRST_REFERENCE;
    let mut next_symbol = 0;
    while !lengths.is_complete() {
        let mut token = read_token::<LIMIT>(bits);
        if token == GAP {
            // Eight zeros already mean a gap past the last byte value.
            let zeros = (bits.peek() | 1 << 23).leading_zeros();
            next_symbol += bits.take(2 * zeros + 1) | 1 << zeros;
            token = read_token::<LIMIT>(bits);
        }
        let symbol = u8::try_from(next_symbol).or(Err(Fault::IncompleteCode))?;
        if token == GAP {
            return Err(Fault::RepeatedGap);
        }
        length += i16::from(STEPS[token as usize]);
        lengths.push(symbol, length)?;
        next_symbol += 1;
    }
    Ok(())
}

/// A bit field: the low `width` bits of `value`.
#[derive(Clone, Copy)]
struct Bits {
    value: u32,
    width: u32,
}

impl Bits {
    const EMPTY: Self = Self { value: 0, width: 0 };

    const fn then(self, next: Self) -> Self {
        Self { value: self.value << next.width | next.value, width: self.width + next.width }
    }
}

/// Rice code: `token / 2` zeros, a one, and the token's lowest bit.
const fn rice(token: u32) -> Bits {
    Bits { value: 2 | token & 1, width: token / 2 + 2 }
}

/// Elias gamma code: a zero for each bit of `number` after its first, and then all its bits.
const fn gamma(number: u32) -> Bits {
    Bits { value: number, width: 2 * number.ilog2() + 1 }
}

/// Reads a Rice code. It counts at most `LIMIT` zeros, which already give a step that is out of range.
#[inline(always)]
fn read_token<const LIMIT: usize>(bits: &mut BitReader<'_>) -> u32 {
    let window = bits.peek();
    let zeros = (window | 1 << (31 - LIMIT)).leading_zeros();
    bits.skip(zeros + 2);
    2 * zeros + (window >> (30 - zeros) & 1)
}
