//! The edges of a block, for vector decoders that only know whole rounds.
//!
//! A round fetches [`FETCH`] bytes from every lane and decodes a fixed number of rows from them. Near the end of the
//! input a lane may not have that many bytes, and the last rows may not fill a round. Both cases run the same vector
//! code on padded copies, so a back end needs no tail of its own.

use super::MAX_LANES;
use crate::code::Code;

/// The most bytes that a round reads from each lane.
pub(super) const FETCH: usize = 16;

/// Whether `packed` has [`FETCH`] bytes from the byte that each position is in.
#[inline(always)]
pub(super) fn can_fetch<const LANES: usize>(packed: &[u8], positions: &[u32; LANES]) -> bool {
    positions.iter().fold(0, |furthest: u32, &position: &u32| furthest.max(position)) as usize / 8 + FETCH
        <= packed.len()
}

/// Decodes all of `symbols`. `whole_rounds` takes the same three buffers, decodes rounds of `rows` rows for as long as
/// the output has room for one and every lane has a fetch left, and returns the number of symbols that made.
#[inline(always)]
pub(super) fn unpack<const LANES: usize>(
    code: &Code,
    packed: &[u8],
    positions: &mut [u32; LANES],
    symbols: &mut [u8],
    rows: usize,
    whole_rounds: impl Fn(&[u8], &mut [u32; LANES], &mut [u8]) -> usize,
) {
    let done: usize = whole_rounds(packed, positions, symbols);
    let mut padded: [[u8; FETCH]; LANES] = [[0; FETCH]; LANES];
    let mut round: [u8; FETCH * MAX_LANES] = [0; _];
    for wanted in symbols[done..].chunks_mut(rows * LANES) {
        let mut starts: [u32; LANES] = [0; LANES];
        for lane in 0..LANES {
            padded[lane] = fetch_padded(packed, positions[lane] as usize / 8);
            starts[lane] = (8 * FETCH * lane) as u32 + positions[lane] % 8;
        }
        let mut ends: [u32; LANES] = starts;
        if wanted.len() == rows * LANES {
            whole_rounds(padded.as_flattened(), &mut ends, wanted);
            (0..LANES).for_each(|lane: usize| positions[lane] += ends[lane] - starts[lane]);
        } else {
            whole_rounds(padded.as_flattened(), &mut ends, &mut round[..rows * LANES]);
            wanted.copy_from_slice(&round[..wanted.len()]);
            for (index, &symbol) in wanted.iter().enumerate() {
                positions[index % LANES] += u32::from(code.lengths()[usize::from(symbol)]);
            }
        }
    }
}

#[inline(always)]
fn fetch_padded(packed: &[u8], offset: usize) -> [u8; FETCH] {
    match packed.get(offset..).and_then(<[u8]>::first_chunk) {
        Some(&bytes) => bytes,
        None => super::portable::zero_extended(packed, offset),
    }
}
