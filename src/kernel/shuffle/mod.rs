//! One kernel for every instruction set that can shuffle 16 bytes: AVX2, SSSE3 and NEON.
//!
//! Tables turn each byte of a bitmap into the indices of a shuffle.

#[cfg(target_arch = "aarch64")]
mod neon;
mod tables;
mod vectors;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::search::ByteSet;
use super::steps::{ROW, Row, Side, Steps, table};
#[cfg(target_arch = "aarch64")]
pub(super) use neon::Neon;
use tables::{JOINS, MERGES, SORTS};
use vectors::{Narrow, PART, Part, Vectors};
#[cfg(target_arch = "x86_64")]
pub(super) use x86::{Avx2, Ssse3};

/// A register with this constant in each part.
macro_rules! constant {
    ($vectors:expr, $index:ident => $value:expr) => {{
        let part: &Part = &const { table!($index => ($value) as u8) };
        $vectors.load_parts(|_| part)
    }};
}

impl<V: Vectors> Steps for V {
    const NAME: &'static str = <V as Vectors>::NAME;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        self.enable(work)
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
    fn merge(self, bits: &[u8; 8], zeros: Side<&Row>, ones: &Row, merged: &mut Row) {
        let word = u64::from_le_bytes(*bits);
        for register in 0..ROW / PART / V::PARTS {
            let first = register * V::PARTS;
            let entry = |half: usize, part: usize| &MERGES.0[half][usize::from(bits[2 * (first + part) + half])][..];
            let indices = self.add(self.load_parts(|part| entry(0, part)), self.load_parts(|part| entry(1, part)));
            let taken = |part: usize| self.ones_before(word, 2 * (first + part));
            let ones = self.load_parts(|part| &ones[taken(part)..]);
            let result = match zeros {
                Side::Constant(byte) => {
                    self.xor(self.shuffle(self.xor(ones, self.splat(byte)), indices), self.splat(byte))
                }
                Side::Bytes(zeros) => {
                    let zeros = self.load_parts(|part| &zeros[PART * (first + part) - taken(part)..]);
                    self.xor(self.shuffle(ones, indices), self.shuffle(zeros, self.xor(indices, self.splat(0xFF))))
                }
            };
            self.store(result, &mut merged[PART * first..]);
        }
    }

    #[inline(always)]
    fn split(self, bits: &[u8; 8], row: &Row, zeros: Option<&mut Row>, ones: &mut Row) {
        let narrow = self.narrow();
        let mut zeros = zeros.map(|row| row.as_mut_ptr());
        let mut ones = ones.as_mut_ptr();
        for (part, bytes) in row.as_chunks::<PART>().0.iter().enumerate() {
            let sort = |half: usize| &SORTS[half][usize::from(bits[2 * part + half])];
            let sorted = narrow.shuffle(narrow.load(bytes), narrow.load_halves(sort(0), sort(1)));
            let first_ones = self.ones_in::<1>(bits, 2 * part);
            let all_ones = self.ones_in::<2>(bits, 2 * part);
            let [of_zeros, of_ones] = &JOINS.0[8 * first_ones + all_ones];
            // SAFETY: each of these four turns writes a part and moves on by at most as much, within a row.
            unsafe {
                if let Some(zeros) = &mut zeros {
                    narrow.store(narrow.shuffle(sorted, narrow.load(of_zeros)), &mut *zeros.cast::<Part>());
                    *zeros = zeros.add(PART - all_ones);
                }
                narrow.store(narrow.shuffle(sorted, narrow.load(of_ones)), &mut *ones.cast::<Part>());
                ones = ones.add(all_ones);
            }
        }
    }

    #[inline(always)]
    fn at_least(self, row: &Row, pivot: u8) -> u64 {
        test_row(
            self,
            row,
            #[inline(always)]
            |bytes| self.equal(self.max(bytes, self.splat(pivot)), bytes),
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
        let parts = (1usize << BITS.min(7)).div_ceil(PART);
        let low = self.prepare(table, parts);
        let high = self.prepare(&table[128..], if BITS == 8 { 8 } else { 0 });
        for (packed, symbols) in rows {
            // Text seldom needs the upper half of the table, which halves the time of the encoder's largest look-up.
            let needs_high = BITS == 8 && self.at_least(packed, 128) != 0;
            for register in 0..ROW / PART / V::PARTS {
                let first = register * V::PARTS;
                let fields = match BITS {
                    8 => self.load(&packed[PART * first..]),
                    _ => fields::<BITS, V>(self, self.load_parts(|part| &packed[2 * BITS * (first + part)..])),
                };
                let mut found = self.look_up(&low, parts, fields);
                if needs_high {
                    found = self.xor(found, self.look_up(&high, 8, self.xor(fields, self.splat(0x80))));
                }
                self.store(found, &mut symbols[PART * first..]);
            }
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
            let fields = self.and(self.add(ranks, self.splat(first.wrapping_neg())), self.splat((1 << BITS) - 1));
            let joined = self.shuffle(self.join_fields::<BITS>(fields), closing_up);
            for part in 0..V::PARTS {
                self.store_part(joined, part, &mut packed[2 * BITS * (V::PARTS * register + part)..]);
            }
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
