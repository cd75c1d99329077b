//! Packing five codewords a lane with one store.

use super::ROWS;
use crate::code::{Code, MAX_LENGTH};
use crate::kernel::{Kernels, PackedLanes};
use byteorder::{BigEndian, ByteOrder};

/// A codeword in the top bits and its length in the low byte, where a shift instruction looks for its count.
pub(in crate::kernel) type Entry = u64;

#[inline(always)]
fn entry(code: &Code, symbol: u8) -> Entry {
    let length = code.lengths()[usize::from(symbol)];
    u64::from(code.codeword_bits(symbol)).rotate_right(length.into()) | u64::from(length)
}

/// Every symbol's entry. No length is over [`MAX_LENGTH`].
pub(in crate::kernel) fn entries(code: &Code) -> [Entry; 256] {
    let mut entries = [0; 256];
    for length in 1..=MAX_LENGTH {
        let mut entry = u64::from(code.limit(length - 1)) << (64 - MAX_LENGTH) | length as u64;
        for &symbol in code.symbols_of_length(length) {
            entries[usize::from(symbol)] = entry;
            entry = entry.wrapping_add(1 << (64 - length));
        }
    }
    entries
}

pub(in crate::kernel) fn pack_rows(
    kernels: impl Kernels,
    code: &Code,
    symbols: &[u8],
    lanes: &mut PackedLanes,
) -> usize {
    let entries = entries(code);
    match lanes.count() {
        1 => pack_rounds::<1>(kernels, &entries, symbols, lanes),
        2 => pack_rounds::<2>(kernels, &entries, symbols, lanes),
        4 => pack_rounds::<4>(kernels, &entries, symbols, lanes),
        8 => pack_rounds::<8>(kernels, &entries, symbols, lanes),
        16 => pack_rounds::<16>(kernels, &entries, symbols, lanes),
        32 => pack_rounds::<32>(kernels, &entries, symbols, lanes),
        _ => pack_rounds::<64>(kernels, &entries, symbols, lanes),
    }
}

fn pack_rounds<const LANES: usize>(
    kernels: impl Kernels,
    entries: &[Entry; 256],
    symbols: &[u8],
    lanes: &mut PackedLanes,
) -> usize {
    let rounds = symbols.as_chunks::<LANES>().0.as_chunks::<ROWS>().0;
    kernels.scalar(
        #[inline(always)]
        || {
            let (buffer, ends) = lanes.parts();
            for round in rounds {
                for (lane, end) in ends[..LANES].iter_mut().enumerate() {
                    // Last row first: each codeword then goes in at the top, with no shift of its own.
                    let mut bits = 0u64;
                    let mut length = 0u64;
                    for row in round.iter().rev() {
                        let entry = entries[usize::from(row[lane])];
                        bits = bits.wrapping_shr(entry as u32) | entry;
                        length = length.wrapping_add(entry);
                    }
                    append(buffer, end, bits, length as u32);
                }
            }
        },
    );
    size_of_val(rounds)
}

/// Packs symbols one by one, beginning with the first lane.
pub(in crate::kernel) fn pack_rest(code: &Code, symbols: &[u8], lanes: &mut PackedLanes) {
    let (buffer, ends) = lanes.parts();
    for row in symbols.chunks(ends.len()) {
        for (&symbol, end) in row.iter().zip(&mut *ends) {
            let entry = entry(code, symbol);
            append(buffer, end, entry, entry as u32);
        }
    }
}

/// Adds the top `length` bits of `bits`, whose low byte is ignored, to the lane that ends at bit `end`.
#[inline(always)]
fn append(buffer: &mut [u8], end: &mut u32, bits: u64, length: u32) {
    let offset = *end as usize / 8;
    let target = &mut buffer[offset..offset + 8];
    BigEndian::write_u64(target, u64::from(target[0]) << 56 | (bits & !0xFF) >> (*end % 8));
    *end += length;
}
