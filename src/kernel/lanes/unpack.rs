//! Table-driven decoding, with several lanes in flight to hide the latency of each look-up.

use super::ROWS;
use crate::code::{CODE_SPACE, Code, MAX_LENGTH};
use crate::kernel::Backend;
use crate::kernel::steps::padded;
use byteorder::{BigEndian, ByteOrder};

/// For every value of the next 11 bits: the codeword's length in the low byte, and its symbol in the high one.
pub(super) type Table = [u16; CODE_SPACE as usize];

/// So many lanes are decoded side by side.
const MAX_GROUP: usize = 8;

/// Fills `symbols` from lanes that begin at the given bit positions of `packed`, and moves each position past the bits
/// used. `code` is complete and the number of lanes is a power of two.
///
/// Nothing stops a damaged lane at its end: it reads on into the next one, or into zeros after the last. The caller
/// sees that from the positions.
pub(crate) fn unpack(backend: Backend, code: &Code, packed: &[u8], positions: &mut [u32], symbols: &mut [u8]) {
    let mut table: Table = [0; _];
    backend.vectorize_modestly(
        #[inline(always)]
        || fill(&mut table, code),
    );
    let done = match positions.len() {
        1 => unpack_rounds::<1>(backend, &table, packed, positions, symbols),
        2 => unpack_rounds::<2>(backend, &table, packed, positions, symbols),
        4 => unpack_rounds::<4>(backend, &table, packed, positions, symbols),
        _ => unpack_rounds::<MAX_GROUP>(backend, &table, packed, positions, symbols),
    };
    for row in symbols[done..].chunks_mut(positions.len()) {
        for (symbol, position) in row.iter_mut().zip(&mut *positions) {
            let [length, found] = look_up(&table, window(packed, *position)).to_le_bytes();
            *symbol = found;
            *position += u32::from(length);
        }
    }
}

#[inline(always)]
pub(super) fn fill(table: &mut Table, code: &Code) {
    /// A constant width turns each codeword's entries into a few plain stores.
    #[inline(always)]
    fn fill_length<const WIDTH: usize>(table: &mut Table, code: &Code) {
        let length = MAX_LENGTH - WIDTH.ilog2() as usize;
        let entries = table[code.limit(length - 1).into()..].as_chunks_mut::<WIDTH>().0;
        for (entries, &symbol) in entries.iter_mut().zip(code.symbols_of_length(length)) {
            *entries = [u16::from_le_bytes([length as u8, symbol]); WIDTH];
        }
    }
    fill_length::<1024>(table, code);
    fill_length::<512>(table, code);
    fill_length::<256>(table, code);
    fill_length::<128>(table, code);
    fill_length::<64>(table, code);
    fill_length::<32>(table, code);
    fill_length::<16>(table, code);
    fill_length::<8>(table, code);
    fill_length::<4>(table, code);
    fill_length::<2>(table, code);
    fill_length::<1>(table, code);
}

/// Decodes whole rounds, `GROUP` lanes at a time, and returns the number of symbols that made.
fn unpack_rounds<const GROUP: usize>(
    backend: Backend,
    table: &Table,
    packed: &[u8],
    positions: &mut [u32],
    symbols: &mut [u8],
) -> usize {
    let done = symbols.len() - symbols.len() % (ROWS * positions.len());
    backend.scalar(
        #[inline(always)]
        move || {
            let groups = positions.as_chunks_mut::<GROUP>().0;
            let group_count = if GROUP < MAX_GROUP { 1 } else { groups.len() };
            let groups = &mut groups[..group_count];
            for round in symbols.as_chunks_mut::<GROUP>().0.chunks_exact_mut(ROWS * group_count) {
                for (group, positions) in groups.iter_mut().enumerate() {
                    // A marker bit below the codewords is shifted along with them, and so counts the bits used.
                    let mut windows = [0; GROUP];
                    for lane in 0..GROUP {
                        windows[lane] = window(packed, positions[lane]) | 1;
                    }
                    for row in 0..ROWS {
                        let row = &mut round[row * group_count + group];
                        for lane in 0..GROUP {
                            let entry = look_up(table, windows[lane]);
                            row[lane] = (entry >> 8) as u8;
                            windows[lane] = windows[lane].wrapping_shl(entry.into());
                        }
                    }
                    for lane in 0..GROUP {
                        positions[lane] += windows[lane].trailing_zeros();
                    }
                }
            }
        },
    );
    done
}

/// The 57 or more bits of `packed` from bit `position` on, at the top.
#[inline(always)]
fn window(packed: &[u8], position: u32) -> u64 {
    window_at(packed, position as usize / 8) << (position % 8)
}

/// The eight bytes from `offset` on, with zeros past the end.
#[inline(always)]
pub(super) fn window_at(packed: &[u8], offset: usize) -> u64 {
    match packed.get(offset..offset + 8) {
        Some(bytes) => BigEndian::read_u64(bytes),
        None => last_bits(packed, offset),
    }
}

#[cold]
fn last_bits(packed: &[u8], offset: usize) -> u64 {
    u64::from_be_bytes(padded(packed.get(offset..).unwrap_or_default()))
}

#[inline(always)]
pub(super) fn look_up(table: &Table, window: u64) -> u16 {
    table[(window >> (64 - MAX_LENGTH)) as usize]
}
