//! The back end for every CPU, in safe Rust: eight bytes to a 64-bit word, moved about with shifts and masks.

use super::search::ByteSet;
use super::steps::{NumberSteps, Row, Side, Steps, table};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Portable;

const LOW_BITS: u64 = u64::from_le_bytes([1; 8]);
const TOP_BITS: u64 = LOW_BITS << 7;

/// How a word's first bytes spread out over the set bits of one bitmap byte, and how they come back.
#[derive(Clone, Copy)]
struct Spread {
    /// The bytes that arrive from 4 places below, then from 2, then from 1.
    arrivals: [u64; 3],
    /// The bytes whose bit is set.
    chosen: u64,
}

static SPREADS: [Spread; 256] = table!(bits => Spread::new(bits));

/// Not every CPU has an instruction for this. The bound saves more checks than it costs.
#[inline(always)]
fn ones_in(bits: u8) -> usize {
    static ONES: [u8; 256] = table!(bits => bits.count_ones() as u8);
    usize::from(ONES[usize::from(bits)]).min(8)
}

impl Spread {
    const fn new(bits: usize) -> Self {
        let mut spread = Self { arrivals: [0; 3], chosen: 0 };
        let mut source = 0;
        let mut rest = bits;
        while rest != 0 {
            let target = rest.trailing_zeros();
            let distance = target - source;
            // Each step takes a byte as far as the bits of its distance down to that one.
            spread.arrivals[0] |= (0xFF * (distance as u64 >> 2 & 1)) << (8 * (source + (distance & 4)));
            spread.arrivals[1] |= (0xFF * (distance as u64 >> 1 & 1)) << (8 * (source + (distance & 6)));
            spread.arrivals[2] |= (0xFF * (distance as u64 & 1)) << (8 * target);
            spread.chosen |= 0xFF << (8 * target);
            rest &= rest - 1;
            source += 1;
        }
        spread
    }

    /// The bytes that are not chosen are undefined.
    #[inline(always)]
    fn expand(&self, mut word: u64) -> u64 {
        for (step, arrivals) in self.arrivals.iter().enumerate() {
            word ^= (word ^ word << (32 >> step)) & arrivals;
        }
        word
    }

    #[inline(always)]
    fn compress(&self, word: u64) -> u64 {
        let mut word = word & self.chosen;
        for (step, arrivals) in self.arrivals.iter().enumerate().rev() {
            let leaving = word & arrivals;
            word ^= leaving ^ leaving >> (32 >> step);
        }
        word
    }
}

/// The eight bytes from `start` on, which is at most 56.
#[inline(always)]
fn word_at(row: &Row, start: usize) -> u64 {
    u64::from_le_bytes(*row[start..].first_chunk().expect("the word is within the row"))
}

#[inline(always)]
fn put_word(row: &mut Row, start: usize, word: u64) {
    row[start..start + 8].copy_from_slice(&word.to_le_bytes());
}

/// A bitmap of the top bit of each byte that `test` returns for the words of `row`.
#[inline(always)]
fn top_bits(row: &Row, test: impl Fn(u64) -> u64) -> u64 {
    const GATHER: u64 = 0x0002_0408_1020_4081;
    let mut bits = 0;
    for part in 0..8 {
        bits |= ((test(word_at(row, 8 * part)) & TOP_BITS).wrapping_mul(GATHER) >> 56) << (8 * part);
    }
    bits
}

impl NumberSteps for Portable {}

impl Steps for Portable {
    const NAME: &'static str = "portable";

    #[inline(never)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    fn on_numbers(self) -> impl NumberSteps {
        self
    }

    #[inline(always)]
    fn count_ones(self, rows: &[Row], last: &Row, mask: &Row) -> usize {
        let whole = rows.as_flattened().as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        let last = (0..8).map(|part| word_at(last, 8 * part) & word_at(mask, 8 * part));
        (whole.map(u64::count_ones).sum::<u32>() + last.map(u64::count_ones).sum::<u32>()) as usize
    }

    #[inline(always)]
    fn merge(self, bits: &[[u8; 8]], zeros: Side<&[Row]>, ones: &[Row], merged: &mut [Row]) {
        let (bits, ones, merged) = (&bits[0], &ones[0], &mut merged[0]);
        let mut taken = 0;
        for (part, &bits) in bits.iter().enumerate() {
            let zeros = match zeros {
                Side::Constant(byte) => LOW_BITS * u64::from(byte),
                Side::Bytes(rows) => SPREADS[usize::from(!bits)].expand(word_at(&rows[0], 8 * part - taken)),
            };
            let spread = &SPREADS[usize::from(bits)];
            put_word(merged, 8 * part, zeros ^ (zeros ^ spread.expand(word_at(ones, taken))) & spread.chosen);
            taken += ones_in(bits);
        }
    }

    #[inline(always)]
    fn split(self, bits: &[u8; 8], row: &Row, mut zeros: Option<&mut Row>, ones: &mut Row) {
        let mut moved = 0;
        for (part, &bits) in bits.iter().enumerate() {
            let word = word_at(row, 8 * part);
            if let Some(zeros) = &mut zeros {
                put_word(zeros, 8 * part - moved, SPREADS[usize::from(!bits)].compress(word));
            }
            put_word(ones, moved, SPREADS[usize::from(bits)].compress(word));
            moved += ones_in(bits);
        }
    }

    #[inline(always)]
    fn at_least(self, row: &Row, pivot: u8) -> u64 {
        let pivots = LOW_BITS * u64::from(pivot);
        top_bits(row, |word| {
            // The low seven bits decide, unless the top ones differ.
            let low_is_at_least = (word | TOP_BITS) - (pivots & !TOP_BITS);
            word & !pivots | !(word ^ pivots) & low_is_at_least
        })
    }

    #[inline(always)]
    fn other_than(self, row: &Row, byte: u8) -> u64 {
        top_bits(row, |word| {
            let difference = word ^ (LOW_BITS * u64::from(byte));
            difference | ((difference | TOP_BITS) - LOW_BITS)
        })
    }

    #[inline(always)]
    fn outside<const IS_ASCII: bool>(self, row: &Row, set: &ByteSet) -> u64 {
        if row.iter().fold(0, |any, &value| any | (set.members[usize::from(value)] ^ value)) == 0 {
            return 0;
        }
        row.iter().rev().fold(0, |bits, &value| bits << 1 | u64::from(set.members[usize::from(value)] != value))
    }

    #[inline(always)]
    fn unpack<'a, const BITS: usize>(self, table: &[u8; 256], rows: impl Iterator<Item = (&'a Row, &'a mut Row)>) {
        for (packed, symbols) in rows {
            for (part, symbols) in symbols.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                let fields = word_at(packed, BITS * part);
                for (index, symbol) in symbols.iter_mut().enumerate() {
                    *symbol = table[(fields >> (BITS * index)) as usize % (1 << BITS)];
                }
            }
        }
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, row: &Row, first: u8, packed: &mut Row) {
        let join = |word: u64, low: u64, gap: usize| word & low | (word & !low) >> gap;
        for part in 0..8 {
            // A top bit in each byte stops borrows.
            let fields = (word_at(row, 8 * part) | TOP_BITS) - LOW_BITS * u64::from(first & 0x7F);
            let twos = join(fields & (LOW_BITS * ((1 << BITS) - 1)), 0x00FF_00FF_00FF_00FF, 8 - BITS);
            let fours = join(twos, 0x0000_FFFF_0000_FFFF, 16 - 2 * BITS);
            put_word(packed, BITS * part, join(fours, 0xFFFF_FFFF, 32 - 4 * BITS));
        }
    }
}
