//! The decoder's loops: counting a bitmap's ones, merging two sides by it, and looking fields up.
//!
//! They work in whole rows for as long as every buffer has one left, and so run fastest on buffers that go on past
//! what is needed, which they may read or overwrite. What remains goes through padded copies.

use super::steps::{MAX_MERGE_ROWS, ROW, Row, Side, Steps, padded};
use super::{Backend, Upcoming, vectorized};
use std::ops::Range;

/// Takes the next of `ones` for each set bit of `bitmap`, and the next of `zeros` for each other one.
#[derive(Clone, Copy)]
pub(crate) struct Merge<'a> {
    pub(crate) bitmap: &'a [u8],
    pub(crate) zeros: Side<&'a [u8]>,
    pub(crate) ones: &'a [u8],
    pub(crate) upcoming: Upcoming,
}

impl Backend {
    /// How many bits are set in the first `len` bytes of `bitmap`.
    #[inline]
    pub(crate) fn count_ones(self, bitmap: &[u8], len: usize) -> usize {
        static ONES_THEN_ZEROS: [Row; 2] = [[0xFF; ROW], [0; ROW]];
        let mask = ONES_THEN_ZEROS.as_flattened()[ROW - len % ROW..].first_chunk().expect("a row is left");
        let (whole, rest) = bitmap.split_at(len - len % ROW);
        let count = |last: &Row| vectorized!(self, steps => steps.count_ones(whole.as_chunks().0, last, mask));
        match rest.first_chunk() {
            Some(last) => count(last),
            None => count(&padded(rest)),
        }
    }

    /// Makes the first `count` bytes of `merged`.
    pub(crate) fn merge(self, merge: Merge<'_>, count: usize, merged: &mut [u8]) {
        let done = self.merge_rows(merge, count.div_ceil(ROW), merged);
        if done < count {
            self.merge_rest(merge, done, &mut merged[..count]);
        }
    }

    /// Returns how many bytes it made.
    #[inline]
    fn merge_rows(self, merge: Merge<'_>, rows: usize, merged: &mut [u8]) -> usize {
        // Naming the side again gives each kind a loop of its own.
        match merge.zeros {
            Side::Constant(byte) => {
                vectorized!(self, steps => merge_rows(steps, Merge { zeros: Side::Constant(byte), ..merge }, rows, merged))
            }
            Side::Bytes(bytes) => {
                vectorized!(self, steps => merge_rows(steps, Merge { zeros: Side::Bytes(bytes), ..merge }, rows, merged))
            }
        }
    }

    #[cold]
    fn merge_rest(self, merge: Merge<'_>, mut done: usize, merged: &mut [u8]) {
        const LEN: usize = MAX_MERGE_ROWS * ROW;
        let rows_from = |bytes: &[u8], start: usize| padded::<LEN>(bytes.get(start..).unwrap_or_default());
        let mut taken = self.count_ones(merge.bitmap, done / 8);
        for wanted in merged[done..].chunks_mut(LEN) {
            let bits = padded::<{ LEN / 8 }>(&merge.bitmap[done / 8..]);
            let zeros = match merge.zeros {
                Side::Constant(byte) => [byte; LEN],
                Side::Bytes(bytes) => rows_from(bytes, done - taken),
            };
            let ones = rows_from(merge.ones, taken);
            let mut rows = [0; LEN];
            let merge = Merge { bitmap: &bits, zeros: Side::Bytes(&zeros), ones: &ones, ..merge };
            self.merge_rows(merge, MAX_MERGE_ROWS, &mut rows);
            wanted.copy_from_slice(&rows[..wanted.len()]);
            taken += u128::from_le_bytes(bits).count_ones() as usize;
            done += LEN;
        }
    }

    /// Looks each of `bytes` up in `table`, and puts what it finds at the front of `found`. That is quicker if nearly all
    /// of them are in `usual`, which starts at a multiple of its length, a power of two.
    pub(crate) fn translate(self, table: &[u8; 256], usual: Range<usize>, bytes: &[u8], found: &mut [u8]) {
        let translate = |rows: &[Row], found: &mut [Row]| {
            vectorized!(self, steps => steps.translate(table, usual.clone(), rows, found));
        };
        let (rows, rest) = bytes.as_chunks();
        let (found_rows, found_rest) = found[..bytes.len()].as_chunks_mut();
        translate(rows, found_rows);
        if !rest.is_empty() {
            let (mut last, mut found_last) = ([usual.start as u8; ROW], [[0; ROW]]);
            last[..rest.len()].copy_from_slice(rest);
            translate(&[last], &mut found_last);
            found_rest.copy_from_slice(&found_last[0][..rest.len()]);
        }
    }

    /// Makes the first `count` bytes of `symbols` by looking fields of `bits` bits, 1 to 8, up in `table`.
    pub(crate) fn unpack(self, bits: usize, table: &[u8; 256], packed: &[u8], count: usize, symbols: &mut [u8]) {
        if bits == 8 {
            return self.translate(table, 0..256, &packed[..count], symbols);
        }
        let mut done = self.unpack_rows(bits, table, packed, count.div_ceil(ROW), symbols);
        if done < count {
            // Less than a row of input is left, or of output; either way two rows of input are enough.
            let rest = padded::<{ 2 * ROW }>(&packed[done / 8 * bits..]);
            done += self.unpack_rows(bits, table, &rest, (count - done) / ROW, &mut symbols[done..]);
        }
        if done < count {
            let mut row = [0; ROW];
            self.unpack_rows(bits, table, &padded::<ROW>(&packed[done / 8 * bits..]), 1, &mut row);
            symbols[done..count].copy_from_slice(&row[..count - done]);
        }
    }

    /// Returns how many bytes it made.
    fn unpack_rows(self, bits: usize, table: &[u8; 256], packed: &[u8], rows: usize, symbols: &mut [u8]) -> usize {
        let unpack = match bits {
            1 => Self::unpack_as::<1>,
            2 => Self::unpack_as::<2>,
            3 => Self::unpack_as::<3>,
            4 => Self::unpack_as::<4>,
            5 => Self::unpack_as::<5>,
            6 => Self::unpack_as::<6>,
            _ => Self::unpack_as::<7>,
        };
        unpack(self, table, packed, rows, symbols)
    }

    fn unpack_as<const BITS: usize>(self, table: &[u8; 256], packed: &[u8], rows: usize, symbols: &mut [u8]) -> usize {
        let readable = packed.len().checked_sub(ROW).map_or(0, |last_start| last_start / (8 * BITS) + 1);
        let rows = rows.min(readable).min(symbols.len() / ROW);
        vectorized!(self, steps => {
            let targets = symbols.as_chunks_mut().0[..rows].iter_mut().enumerate();
            let pairs = targets.map_while(|(index, row)| Some((packed.get(8 * BITS * index..)?.first_chunk()?, row)));
            steps.unpack::<BITS>(table, pairs);
        });
        rows * ROW
    }
}

#[inline(always)]
fn merge_rows<S: Steps>(steps: S, merge: Merge<'_>, rows: usize, merged: &mut [u8]) -> usize {
    let Merge { bitmap, mut zeros, mut ones, upcoming } = merge;
    let len = S::MERGE_ROWS * ROW;
    let words = bitmap.as_chunks().0.chunks_exact(S::MERGE_ROWS);
    let targets = merged.as_chunks_mut().0.chunks_exact_mut(S::MERGE_ROWS);
    let turns = rows.div_ceil(S::MERGE_ROWS).min(words.len()).min(targets.len());
    for (turn, (words, targets)) in (0..turns).zip(words.zip(targets)) {
        let taken = words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum::<usize>();
        let Some(next_ones) = ones.get(..len) else { return turn * len };
        let next_zeros = match &mut zeros {
            Side::Constant(byte) => Side::Constant(*byte),
            Side::Bytes(bytes) => {
                let Some(next) = bytes.get(..len) else { return turn * len };
                *bytes = &bytes[len - taken..];
                Side::Bytes(next.as_chunks().0)
            }
        };
        steps.merge(words, next_zeros, next_ones.as_chunks().0, targets);
        ones = &ones[taken..];
        (0..S::MERGE_ROWS).for_each(|row| steps.prefetch(upcoming.row(turn * S::MERGE_ROWS + row)));
    }
    turns * len
}
