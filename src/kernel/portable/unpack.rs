//! Table-driven decoding, with several lanes in flight to hide the latency of each look-up.

use super::{ROWS, zero_extended};
use crate::code::{CODE_SPACE, Code, MAX_LENGTH};
use crate::kernel::Kernels;
use byteorder::{BigEndian, ByteOrder};

/// For every value of the next 11 bits: the codeword's length in the low byte, and its symbol in the high one.
type Table = [u16; CODE_SPACE as usize];

pub(in crate::kernel) fn unpack(
    kernels: impl Kernels,
    code: &Code,
    packed: &[u8],
    positions: &mut [u32],
    symbols: &mut [u8],
) {
    let mut table: Table = [0; _];
    kernels.vectorize(
        #[inline(always)]
        || fill(&mut table, code),
    );
    let done = match positions.len() {
        1 => unpack_rounds::<1, 1>(kernels, &table, packed, positions, symbols),
        2 => unpack_rounds::<2, 2>(kernels, &table, packed, positions, symbols),
        4 => unpack_rounds::<4, 4>(kernels, &table, packed, positions, symbols),
        8 => unpack_rounds::<8, 8>(kernels, &table, packed, positions, symbols),
        16 => unpack_rounds::<16, 8>(kernels, &table, packed, positions, symbols),
        32 => unpack_rounds::<32, 8>(kernels, &table, packed, positions, symbols),
        _ => unpack_rounds::<64, 8>(kernels, &table, packed, positions, symbols),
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
fn fill(table: &mut Table, code: &Code) {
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
fn unpack_rounds<const LANES: usize, const GROUP: usize>(
    kernels: impl Kernels,
    table: &Table,
    packed: &[u8],
    positions: &mut [u32],
    symbols: &mut [u8],
) -> usize {
    let rounds = symbols.as_chunks_mut::<LANES>().0.as_chunks_mut::<ROWS>().0;
    let done = size_of_val(rounds);
    kernels.scalar(
        #[inline(always)]
        move || {
            let groups = positions[..LANES].as_chunks_mut::<GROUP>().0;
            for round in rounds {
                for (group, positions) in groups.iter_mut().enumerate() {
                    // A marker bit below the codewords is shifted along with them, and so counts the bits used.
                    let mut windows = [0; GROUP];
                    for lane in 0..GROUP {
                        windows[lane] = window(packed, positions[lane]) | 1;
                    }
                    for row in round.iter_mut() {
                        for lane in 0..GROUP {
                            let entry = look_up(table, windows[lane]);
                            row[group * GROUP + lane] = (entry >> 8) as u8;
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
    let offset = position as usize / 8;
    let bits = match packed.get(offset..offset + 8) {
        Some(bytes) => BigEndian::read_u64(bytes),
        None => u64::from_be_bytes(zero_extended(packed, offset)),
    };
    bits << (position % 8)
}

#[inline(always)]
fn look_up(table: &Table, window: u64) -> u16 {
    table[(window >> (64 - MAX_LENGTH)) as usize]
}
