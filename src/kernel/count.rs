//! Counting with several tables, so that a run of one byte value is not one long chain of stores and loads.

use super::scatter::sift_rows;
use super::steps::{ROW, Row, Steps};
use crate::code::Counts;

/// Padded, so that one symbol's counters are not a multiple of 4 KiB apart, which stalls loads behind stores.
type Table = [u32; 256 + 8];

/// So many rows are sifted at a time.
const STRIP_ROWS: usize = 16;

pub(super) fn count(steps: impl Steps, bytes: &[u8]) -> Counts {
    // Each table has to be cleared and summed.
    match bytes.len() {
        ..8192 => steps.vectorize(
            #[inline(always)]
            || count_in::<4, _>(steps, bytes),
        ),
        _ => steps.vectorize(
            #[inline(always)]
            || count_in::<8, _>(steps, bytes),
        ),
    }
}

#[inline(always)]
fn count_in<const TABLES: usize, S: Steps>(steps: S, bytes: &[u8]) -> Counts {
    let mut tables: [Table; TABLES] = [[0; _]; TABLES];
    let (rows, mut rest) = bytes.as_chunks::<ROW>();
    match if S::SIFTS_TO_COUNT { common_byte(steps, rows) } else { None } {
        Some(common) => {
            let mut others = [0; (STRIP_ROWS + 1) * ROW];
            for strip in rows.chunks(STRIP_ROWS) {
                let len = sift_rows(steps, strip, common, &mut [[0; 8]; STRIP_ROWS], &mut others);
                // A whole group of the common byte is quicker than a loop of unknown length.
                others[len..][..8].fill(common);
                tally(&mut tables, others[..len.next_multiple_of(8)].as_chunks().0);
                tables[0][usize::from(common)] += (strip.len() * ROW - len.next_multiple_of(8)) as u32;
            }
        }
        None => {
            let groups;
            (groups, rest) = bytes.as_chunks();
            tally(&mut tables, groups);
        }
    }
    rest.iter().enumerate().for_each(|(index, &byte)| tables[index % TABLES][usize::from(byte)] += 1);
    let mut counts = [0; 256];
    for (symbol, count) in counts.iter_mut().enumerate() {
        *count = tables.iter().map(|table| table[symbol]).sum();
    }
    counts
}

#[inline(always)]
fn tally<const TABLES: usize>(tables: &mut [Table; TABLES], groups: &[[u8; 8]]) {
    for group in groups {
        for (index, &byte) in group.iter().enumerate() {
            tables[index % TABLES][usize::from(byte)] += 1;
        }
    }
}

/// A byte value that seems to make up a quarter of the rows or more. Sifting that out is quicker than counting it.
#[inline(always)]
fn common_byte(steps: impl Steps, rows: &[Row]) -> Option<u8> {
    let (early, late) = (rows.get(rows.len() / 4)?, rows.last()?);
    let mut best = (u32::MAX, 0);
    for &byte in &rows[rows.len() / 2][..5] {
        let others = steps.other_than(early, byte).count_ones() + steps.other_than(late, byte).count_ones();
        best = std::cmp::min_by_key(best, (others, byte), |&(others, _)| others);
    }
    (best.0 as usize <= 2 * ROW * 3 / 4).then_some(best.1)
}
