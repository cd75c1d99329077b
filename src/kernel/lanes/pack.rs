//! Packing five codewords a lane with one store.

use super::ROWS;
use crate::code::{Code, MAX_LENGTH};
use crate::kernel::Backend;
use byteorder::{BigEndian, ByteOrder};

/// More lanes would not make the decoder faster.
pub(crate) const MAX_PACKED_LANES: usize = 8;

/// The width of a store at the end of a lane.
pub(super) const STORE: usize = 8;

/// Lanes side by side in one buffer, each with room for the longest codewords.
pub(crate) struct PackedLanes<'a> {
    buffer: &'a mut [u8],
    /// The bit position in `buffer` at which each lane ends.
    ends: [u32; MAX_PACKED_LANES],
    count: usize,
    stride: usize,
}

fn stride(count: usize, symbols: usize) -> usize {
    (symbols.div_ceil(count) * MAX_LENGTH).div_ceil(8) + STORE
}

impl<'a> PackedLanes<'a> {
    /// What `symbols` symbols need in any number of lanes.
    pub(crate) fn scratch_len(symbols: usize) -> usize {
        MAX_PACKED_LANES * stride(MAX_PACKED_LANES, symbols)
    }

    /// Deals `symbols` out to `count` lanes, a power of two.
    pub(crate) fn new(backend: Backend, code: &Code, count: usize, symbols: &[u8], buffer: &'a mut [u8]) -> Self {
        let stride = stride(count, symbols.len());
        let mut ends = [0; MAX_PACKED_LANES];
        for (lane, end) in ends[..count].iter_mut().enumerate() {
            buffer[lane * stride] = 0;
            *end = (8 * lane * stride) as u32;
        }
        let pack_rounds = match count {
            1 => pack_rounds::<1>,
            2 => pack_rounds::<2>,
            4 => pack_rounds::<4>,
            _ => pack_rounds::<8>,
        };
        let entries = entries(code);
        let done = pack_rounds(backend, &entries, symbols, buffer, &mut ends);
        for (index, &symbol) in symbols[done..].iter().enumerate() {
            let entry = entries[usize::from(symbol)];
            append(buffer, &mut ends[index % count], entry, entry as u32 & 0xFF);
        }
        Self { buffer, ends, count, stride }
    }

    /// Each lane's bytes, padded with zeros.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.count).map(|lane| &self.buffer[lane * self.stride..self.ends[lane].div_ceil(8) as usize])
    }
}

/// A codeword in the top bits and its length in the low byte, where a shift instruction looks for its count.
pub(super) type Entry = u64;

/// Every symbol's entry. No length is over [`MAX_LENGTH`].
pub(super) fn entries(code: &Code) -> [Entry; 256] {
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

/// Packs whole rounds, and returns the number of symbols that made.
fn pack_rounds<const LANES: usize>(
    backend: Backend,
    entries: &[Entry; 256],
    symbols: &[u8],
    buffer: &mut [u8],
    ends: &mut [u32; MAX_PACKED_LANES],
) -> usize {
    let rounds = symbols.as_chunks::<LANES>().0.as_chunks::<ROWS>().0;
    backend.scalar(
        #[inline(always)]
        || {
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

/// Adds the top `length` bits of `bits`, whose low byte is ignored, to the lane that ends at bit `end`.
#[inline(always)]
fn append(buffer: &mut [u8], end: &mut u32, bits: u64, length: u32) {
    let offset = *end as usize / 8;
    let target = &mut buffer[offset..offset + STORE];
    BigEndian::write_u64(target, u64::from(target[0]) << 56 | (bits & !0xFF) >> (*end % 8));
    *end += length;
}
