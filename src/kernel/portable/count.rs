//! Counting with several tables, so that a run of one byte value is not one long chain of stores and loads.

use crate::code::Counts;

const TABLES: usize = 8;

/// Below this, clearing and summing the tables costs more than they save.
const SHORT: usize = 1024;

/// Padded, so that one symbol's counters are not a multiple of 4 KiB apart, which stalls loads behind stores.
type Table = [u32; 256 + 8];

pub(in crate::kernel) fn count(bytes: &[u8]) -> Counts {
    let mut counts = [0; 256];
    let (groups, rest) = if bytes.len() < SHORT { (&[][..], bytes) } else { bytes.as_chunks::<TABLES>() };
    if !groups.is_empty() {
        let mut tables: [Table; TABLES] = [[0; _]; TABLES];
        for group in groups {
            for (table, &byte) in tables.iter_mut().zip(group) {
                table[usize::from(byte)] += 1;
            }
        }
        for (symbol, count) in counts.iter_mut().enumerate() {
            *count = tables.iter().map(|table| table[symbol]).sum();
        }
    }
    rest.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    counts
}
