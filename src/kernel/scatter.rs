//! The encoder's loops: splitting bytes in two under a bitmap, and packing them into fields.
//!
//! They work in whole rows, on the encoder's own buffers. They panic unless each of those goes on for a row past what
//! it has to hold, or the ranks of a split for three, and they leave that part undefined.

use super::steps::{ROW, Row, Steps};
use super::{Backend, Upcoming, vectorized};

/// How many rows the bitmap is ahead of the split, which therefore knows early where its stores go.
const LEAD: usize = 2;

const ROOM: &str = "the buffer has a row to spare";

impl Backend {
    /// Sets a bit for each of the first `count` `ranks` that is `pivot` or more, and moves those to `ones`. The others
    /// close up, if they are to be kept. Returns how many moved.
    pub(crate) fn split<const KEEPS_ZEROS: bool>(
        self,
        ranks: &mut [u8],
        count: usize,
        pivot: u8,
        bitmap: &mut [u8],
        ones: &mut [u8],
        upcoming: Upcoming,
    ) -> usize {
        vectorized!(self, steps => split::<KEEPS_ZEROS>(steps, ranks, count, pivot, bitmap, ones, upcoming))
    }

    /// Sets a bit for each byte of `data`, which needs no spare row, that is not `common`, and copies those bytes to
    /// `others`. Returns how many there are.
    pub(crate) fn sift(self, data: &[u8], common: u8, bitmap: &mut [u8], others: &mut [u8]) -> usize {
        let (rows, rest) = data.as_chunks();
        let mut last = [common; ROW];
        last[..rest.len()].copy_from_slice(rest);
        let (words, last_word) = bitmap.as_chunks_mut().0.split_at_mut(rows.len());
        let count = self.sift_rows(rows, common, words, others);
        count + self.sift_rows(&[last], common, &mut last_word[..1], &mut others[count..])
    }

    fn sift_rows(self, rows: &[Row], common: u8, words: &mut [[u8; 8]], others: &mut [u8]) -> usize {
        vectorized!(self, steps => sift_rows(steps, rows, common, words, others))
    }

    /// Makes each of the first `count` `ranks`, less `first`, a field of `bits` bits, 1 to 8.
    pub(crate) fn pack(self, bits: usize, ranks: &[u8], count: usize, first: u8, packed: &mut [u8]) {
        let rows = &ranks.as_chunks().0[..count.div_ceil(ROW)];
        match bits {
            1 => self.pack_as::<1>(rows, first, packed),
            2 => self.pack_as::<2>(rows, first, packed),
            3 => self.pack_as::<3>(rows, first, packed),
            4 => self.pack_as::<4>(rows, first, packed),
            5 => self.pack_as::<5>(rows, first, packed),
            6 => self.pack_as::<6>(rows, first, packed),
            7 => self.pack_as::<7>(rows, first, packed),
            _ => packed[..count].iter_mut().zip(ranks).for_each(|(field, rank)| *field = rank.wrapping_sub(first)),
        }
        packed[count * bits / 8] &= (1 << (count * bits % 8)) - 1;
    }

    fn pack_as<const BITS: usize>(self, rows: &[Row], first: u8, packed: &mut [u8]) {
        vectorized!(self, steps => {
            for (index, row) in rows.iter().enumerate() {
                steps.pack::<BITS>(row, first, packed[8 * BITS * index..].first_chunk_mut().expect(ROOM));
            }
        });
    }
}

#[inline(always)]
pub(super) fn sift_rows(
    steps: impl Steps,
    rows: &[Row],
    common: u8,
    words: &mut [[u8; 8]],
    others: &mut [u8],
) -> usize {
    let mut count = 0;
    for (row, word) in rows.iter().zip(words) {
        let bits = steps.other_than(row, common);
        *word = bits.to_le_bytes();
        steps.split(word, row, None, others[count..].first_chunk_mut().expect(ROOM));
        count += bits.count_ones() as usize;
    }
    count
}

#[inline(always)]
fn split<const KEEPS_ZEROS: bool>(
    steps: impl Steps,
    ranks: &mut [u8],
    count: usize,
    pivot: u8,
    bitmap: &mut [u8],
    mut ones: &mut [u8],
    upcoming: Upcoming,
) -> usize {
    // Zeros fill the last row, so that its bitmap is padded with them.
    ranks[count..][..ROW].fill(0);
    let rows = count.div_ceil(ROW);
    let ranks = &mut ranks[..(rows + LEAD) * ROW];
    let words = &mut bitmap.as_chunks_mut().0[..rows + LEAD];
    for (word, row) in words[..LEAD].iter_mut().zip(ranks.as_chunks().0) {
        *word = steps.at_least(row, pivot).to_le_bytes();
    }
    let room = ones.len();
    let mut kept = 0;
    for index in 0..rows {
        words[index + LEAD] = steps.at_least(&ranks.as_chunks().0[index + LEAD], pivot).to_le_bytes();
        let row = ranks.as_chunks().0[index];
        let zeros = if KEEPS_ZEROS { Some(ranks[kept..].first_chunk_mut().expect(ROOM)) } else { None };
        steps.split(&words[index], &row, zeros, ones.first_chunk_mut().expect(ROOM));
        let moved = u64::from_le_bytes(words[index]).count_ones() as usize;
        ones = &mut ones[moved..];
        kept += ROW - moved;
        steps.prefetch(upcoming.row(index));
    }
    room - ones.len()
}
