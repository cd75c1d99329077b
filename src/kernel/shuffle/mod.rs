//! One kernel for every instruction set that can shuffle 16 bytes: AVX2, SSSE3, NEON and WebAssembly's simd128.

#[cfg(target_arch = "aarch64")]
mod neon;
mod numbers;
mod tables;
mod vectors;
#[cfg(target_arch = "wasm32")]
mod wasm;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::search::ByteSet;
use super::steps::{NumberSteps, ROW, Row, Side, Steps, padded, table};
#[cfg(target_arch = "aarch64")]
pub(super) use neon::Neon;
use std::ops::Range;
use tables::{FIRST_HALF, SECOND_HALF};
use vectors::{PART, Part, Vectors};
#[cfg(target_arch = "wasm32")]
pub(super) use wasm::Simd128;
#[cfg(target_arch = "x86_64")]
pub(super) use x86::{Avx2, Ssse3};

/// A register with this constant in each part.
macro_rules! constant {
    ($vectors:expr, $index:ident => $value:expr) => {{
        let part: &Part = &const { table!($index => ($value) as u8) };
        $vectors.load_parts(|_| part)
    }};
}
use constant;

impl<V: Vectors> Steps for V {
    const NAME: &'static str = <V as Vectors>::NAME;
    const MERGE_ROWS: usize = V::PARTS;
    const SIFTS_TO_COUNT: bool = true;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enable(work)
    }

    fn on_numbers(self) -> impl NumberSteps {
        self
    }

    #[inline(always)]
    fn count_ones(self, rows: &[Row], last: &Row, mask: &Row) -> usize {
        let mut sums = self.splat(0);
        for start in (0..ROW).step_by(PART * V::PARTS) {
            sums = self
                .add_bytes_to(sums, self.ones_in_bytes(self.and(self.load(&last[start..]), self.load(&mask[start..]))));
        }
        for row in rows {
            let mut ones = self.splat(0);
            for start in (0..ROW).step_by(PART * V::PARTS) {
                ones = self.add(ones, self.ones_in_bytes(self.load(&row[start..])));
            }
            sums = self.add_bytes_to(sums, ones);
        }
        let mut words = [[0; 8]; 4];
        self.store(sums, words.as_flattened_mut());
        words.into_iter().map(u64::from_le_bytes).sum::<u64>() as usize
    }

    #[inline(always)]
    fn prefetch(self, address: usize) {
        Vectors::prefetch(self, address);
    }

    #[inline(always)]
    fn merge(self, bits: &[[u8; 8]], zeros: Side<&[Row]>, ones: &[Row], merged: &mut [Row]) {
        // A copy, which the compiler knows that no store changes.
        let words = [bits[0], bits[V::PARTS - 1]].map(u64::from_le_bytes);
        let taken = |part: usize| {
            let earlier_row = if part < 4 { 0 } else { words[0].count_ones() as usize };
            earlier_row + self.ones_before(words[part / 4], part % 4 * 2)
        };
        let indices = merge_indices(self, bits.as_flattened());
        for register in 0..4 {
            let (first, indices) = (register * V::PARTS, indices[register]);
            let ones = self.load_parts(|part| &ones.as_flattened()[taken(first + part)..]);
            let result = match zeros {
                Side::Constant(byte) => {
                    self.xor(self.shuffle(self.xor(ones, self.splat(byte)), indices), self.splat(byte))
                }
                Side::Bytes(zeros) => {
                    let zeros = zeros.as_flattened();
                    let zeros = self.load_parts(|part| &zeros[PART * (first + part) - taken(first + part)..]);
                    let zeros_before = self.subtract(constant!(self, index => 128 + index), indices);
                    self.xor(self.shuffle(ones, indices), self.shuffle(zeros, zeros_before))
                }
            };
            self.store(result, &mut merged.as_flattened_mut()[PART * first..]);
        }
    }

    /// Stores are what limits this, and they are quicker when those to one side follow each other.
    #[inline(always)]
    fn split(self, bits: &[u8; 8], row: &Row, zeros: Option<&mut Row>, ones: &mut Row) {
        let narrow = self.narrow();
        let mut sorted = [narrow.splat(0); ROW / PART];
        for (part, sorted) in sorted.iter_mut().enumerate() {
            let (first, second) = (usize::from(bits[2 * part]), usize::from(bits[2 * part + 1]));
            let half_sorted = narrow.shuffle(narrow.load(&row[PART * part..]), narrow.load(&SECOND_HALF.0[second]));
            *sorted = narrow.shuffle(half_sorted, narrow.load(&FIRST_HALF.0[first]));
        }
        let word = u64::from_le_bytes(*bits);
        for (part, &sorted) in sorted.iter().enumerate() {
            narrow.store(sorted, &mut ones[self.ones_before(word, 2 * part)..]);
        }
        let Some(zeros) = zeros else { return };
        for (part, &sorted) in sorted.iter().enumerate() {
            let reversed = narrow.shuffle(sorted, constant!(narrow, index => PART - 1 - index));
            narrow.store(reversed, &mut zeros[PART * part - self.ones_before(word, 2 * part)..]);
        }
    }

    #[inline(always)]
    fn at_least(self, row: &Row, pivot: u8) -> u64 {
        test_row(
            self,
            row,
            #[inline(always)]
            |bytes| self.reaches(bytes, pivot),
        )
    }

    #[inline(always)]
    fn other_than(self, row: &Row, byte: u8) -> u64 {
        !test_row(
            self,
            row,
            #[inline(always)]
            |bytes| self.equal(bytes, self.splat(byte)),
        )
    }

    #[inline(always)]
    fn outside<const IS_ASCII: bool>(self, row: &Row, set: &ByteSet) -> u64 {
        test_row(
            self,
            row,
            #[inline(always)]
            |values| {
                let place = self.and(values, self.splat(0x8F));
                let low = self.shuffle(self.load_parts(|_| &set.halves[0]), place);
                let high = self.shuffle(self.load_parts(|_| &set.halves[1]), self.xor(place, self.splat(0x80)));
                let top = self.and(self.shift_words(values, 4), self.splat(7));
                let bit = self.shuffle(constant!(self, index => 1 << (index % 8)), top);
                self.equal(self.and(if IS_ASCII { low } else { self.xor(low, high) }, bit), self.splat(0))
            },
        )
    }

    #[inline(always)]
    fn unpack<'a, const BITS: usize>(self, table: &[u8; 256], rows: impl Iterator<Item = (&'a Row, &'a mut Row)>) {
        let parts = (1usize << BITS).div_ceil(PART);
        let table = self.prepare(table, parts);
        for (packed, symbols) in rows {
            for register in 0..ROW / PART / V::PARTS {
                let first = register * V::PARTS;
                let fields = fields::<BITS, V>(self, self.load_parts(|part| &packed[2 * BITS * (first + part)..]));
                self.store(self.look_up(&table, parts, fields), &mut symbols[PART * first..]);
            }
        }
    }

    #[inline(always)]
    fn translate(self, table: &[u8; 256], usual: Range<usize>, rows: &[Row], found: &mut [Row]) {
        match usual.len() {
            ..=32 => translate::<32, V>(self, table, usual.start, rows, found),
            33..=64 => translate::<64, V>(self, table, usual.start, rows, found),
            65..=128 => translate::<128, V>(self, table, usual.start, rows, found),
            _ => translate::<256, V>(self, table, usual.start, rows, found),
        }
    }

    #[inline(always)]
    fn pack<const BITS: usize>(self, row: &Row, first: u8, packed: &mut Row) {
        if BITS == 1 {
            return packed[..8].copy_from_slice(&self.other_than(row, first).to_le_bytes());
        }
        let closing_up = constant!(self, index => if index < BITS { index } else { (index + 8 - BITS) % PART });
        for register in 0..ROW / PART / V::PARTS {
            let ranks = self.load(&row[PART * V::PARTS * register..]);
            let fields = self.and(self.subtract(ranks, self.splat(first)), self.splat((1 << BITS) - 1));
            let joined = self.shuffle(self.join_fields::<BITS>(fields), closing_up);
            for part in 0..V::PARTS {
                self.store_part(joined, part, &mut packed[2 * BITS * (V::PARTS * register + part)..]);
            }
        }
    }
}

/// The shuffles that put the ones of a merge in place, for four registers. Each index is the number of ones before it in
/// its part, and 128 more where a zero goes.
///
/// Working these out for four bits at a time is quicker than loading them from tables.
#[inline(always)]
fn merge_indices<V: Vectors>(vectors: V, bits: &[u8]) -> [V::Register; 4] {
    // Each part of a register gets the two bytes of bits for that part of each of the four.
    let sources: &[Part; 2] =
        &const { table!(part => table!(index => ((index / 2 * V::PARTS + part) * 2 + index % 2) as u8 % 16)) };
    let bits: Part = padded(&bits[..8 * V::PARTS]);
    let bits = vectors.shuffle(vectors.load_parts(|_| &bits), vectors.load_parts(|part| &sources[part]));
    let low_four = |bytes| vectors.and(bytes, vectors.splat(15));
    let [nibbles, _] = vectors.interleave(low_four(bits), low_four(vectors.shift_words(bits, 4)));

    // The ones up to the end of each nibble, within its byte and then within its part.
    let ones = vectors.shuffle(constant!(vectors, nibble => nibble.count_ones()), nibbles);
    let ones = vectors.multiply_words(ones, vectors.splat(1));
    let of_first_byte = constant!(vectors, index => if index % 4 < 2 { 128 } else { index / 4 * 4 + 1 });
    let ones = vectors.add(ones, vectors.shuffle(ones, of_first_byte));

    let mut at_bit = [ones; 4];
    for (indices, steps) in at_bit.iter_mut().zip(&STEPS_BACK) {
        *indices = vectors.add(ones, vectors.shuffle(vectors.load_parts(|_| steps), nibbles));
    }
    let even = vectors.interleave(at_bit[0], at_bit[2]);
    let odd = vectors.interleave(at_bit[1], at_bit[3]);
    let ([first, second], [third, fourth]) = (vectors.interleave(even[0], odd[0]), vectors.interleave(even[1], odd[1]));
    [first, second, third, fourth]
}

/// For each bit of each nibble: what leads from the ones up to the nibble's end to that bit's index.
const STEPS_BACK: [Part; 4] = table!(bit => table!(nibble => {
    (if nibble >> bit & 1 == 1 { 0u8 } else { 128 }).wrapping_sub((nibble >> bit).count_ones() as u8)
}));

/// Shuffles find the `LEN` values around `usual`, and any others are looked up one by one.
#[inline(always)]
fn translate<const LEN: usize, V: Vectors>(
    vectors: V,
    table: &[u8; 256],
    usual: usize,
    rows: &[Row],
    found: &mut [Row],
) {
    let start = usual % 256 / LEN * LEN;
    let parts = LEN.min(128) / PART;
    let low = vectors.prepare(&table[start..], parts);
    let high = vectors.prepare(&table[128..], LEN / PART - parts);
    for (row, found) in rows.iter().zip(found) {
        let mut strays = 0;
        if LEN < 256 {
            strays = test_row(
                vectors,
                row,
                #[inline(always)]
                |bytes| vectors.reaches(vectors.xor(bytes, vectors.splat(start as u8)), LEN as u8),
            );
        }
        for register in 0..ROW / PART / V::PARTS {
            let offset = PART * V::PARTS * register;
            let indices = vectors.xor(vectors.load(&row[offset..]), vectors.splat(start as u8));
            let mut entries = vectors.look_up(&low, parts, indices);
            if LEN == 256 {
                entries = vectors.xor(entries, vectors.look_up(&high, 8, vectors.xor(indices, vectors.splat(128))));
            }
            vectors.store(entries, &mut found[offset..]);
        }
        while strays != 0 {
            let place = strays.trailing_zeros() as usize;
            found[place] = table[usize::from(row[place])];
            strays &= strays - 1;
        }
    }
}

/// A bitmap of the bytes that `test` makes all ones.
#[inline(always)]
fn test_row<V: Vectors>(vectors: V, row: &Row, test: impl Fn(V::Register) -> V::Register) -> u64 {
    vectors.bitmap(
        #[inline(always)]
        |register| test(vectors.load(&row[PART * V::PARTS * register..])),
    )
}

/// Spreads the first 16 fields of each part out to one byte each.
///
/// Each 16-bit word gets the two bytes that hold a field, and a multiplication lifts the field to the top. Up to six
/// bits, a word has room for a pair of them.
#[inline(always)]
fn fields<const BITS: usize, V: Vectors>(vectors: V, packed: V::Register) -> V::Register {
    let odd_bytes = constant!(vectors, index => if index % 2 == 1 { (1 << BITS) - 1 } else { 0 });
    let even_sources = constant!(vectors, index => index / 2 * 2 * BITS / 8 + index % 2);
    let even_words = vectors.shuffle(packed, even_sources);
    let (even, odd) = if BITS < 7 {
        let lift = constant!(vectors, index => factor_byte(index, index / 2 * 2 * BITS % 8 + 2 * BITS));
        let pairs = vectors.multiply_words(even_words, lift);
        let even_bytes = constant!(vectors, index => if index % 2 == 1 { 0 } else { (1 << BITS) - 1 });
        (vectors.and(vectors.shift_words(pairs, 16 - 2 * BITS), even_bytes), pairs)
    } else {
        let odd_words = vectors.shuffle(packed, constant!(vectors, index => (index | 1) * BITS / 8 + index % 2));
        let even_lift = constant!(vectors, index => factor_byte(index, (index & !1) * BITS % 8 + BITS));
        let odd_lift = constant!(vectors, index => factor_byte(index, (index | 1) * BITS % 8 + BITS));
        let even = vectors.shift_words(vectors.multiply_words(even_words, even_lift), 16 - BITS);
        (even, vectors.multiply_words(odd_words, odd_lift))
    };
    vectors.xor(even, vectors.and(vectors.shift_words(odd, 8 - BITS), odd_bytes))
}

/// Byte `index` of a register whose words lift what ends at bit `end` to their top.
const fn factor_byte(index: usize, end: usize) -> usize {
    0x1_0000 >> end >> (8 * (index % 2))
}
