//! Counting with several tables, so that a run of one byte value is not one long chain of stores and loads.

use crate::code::Counts;
use crate::kernel::steps::Steps;

/// Padded, so that one symbol's counters are not a multiple of 4 KiB apart, which stalls loads behind stores.
type Table = [u32; 256 + 8];

pub(in crate::kernel) fn count(steps: impl Steps, bytes: &[u8]) -> Counts {
    // Each table has to be cleared and summed.
    match bytes.len() {
        ..1024 => steps.vectorize(
            #[inline(always)]
            || count_in::<1>(bytes),
        ),
        1024..8192 => steps.vectorize(
            #[inline(always)]
            || count_in::<4>(bytes),
        ),
        _ => steps.vectorize(
            #[inline(always)]
            || count_in::<8>(bytes),
        ),
    }
}

#[inline(always)]
fn count_in<const TABLES: usize>(bytes: &[u8]) -> Counts {
    let mut tables: [Table; TABLES] = [[0; _]; TABLES];
    let (groups, rest) = bytes.as_chunks::<8>();
    for group in groups {
        for (index, &byte) in group.iter().enumerate() {
            tables[index % TABLES][usize::from(byte)] += 1;
        }
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    let mut counts = [0; 256];
    for (symbol, count) in counts.iter_mut().enumerate() {
        *count = tables.iter().map(|table| table[symbol]).sum();
    }
    counts
}
