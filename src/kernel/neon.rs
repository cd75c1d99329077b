//! The back end for 64-bit ARM. Only decoding has a vector loop; the rest is the portable code.
//!
//! As there, each lane has a window of 64 bits that lasts five rows. Sixteen lanes make a group: register `k` holds the
//! windows of lanes `k` and `k + 8`, which lets transposes gather a row in order, and rotations hand its lengths back.

use super::portable::{self, ROWS};
use super::{Kernels, rounds};
use crate::code::{Code, MAX_LENGTH};
use std::arch::aarch64::*;

const GROUP: usize = 16;

type Windows = [uint64x2_t; 8];

/// Proof that the CPU has NEON.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }
}

impl Kernels for Neon {
    const NAME: &'static str = "neon";

    fn unpack(self, code: &Code, packed: &[u8], positions: &mut [u32], symbols: &mut [u8]) {
        // SAFETY: `self` proves that the CPU has the feature.
        unsafe {
            // The encoder gives this many lanes only to aligned codes.
            if !code.is_aligned() {
                portable::unpack(self, code, packed, positions, symbols);
            } else if let Some(positions) = positions.as_mut_array() {
                unpack::<64>(code, packed, positions, symbols);
            } else if let Some(positions) = positions.as_mut_array() {
                unpack::<32>(code, packed, positions, symbols);
            } else {
                portable::unpack(self, code, packed, positions, symbols);
            }
        }
    }
}

struct Tables {
    /// By the first six bits: the length if the seventh is zero in the low half of the byte, otherwise in the high.
    lengths: uint8x16x4_t,
    rank_offsets: uint8x16_t,
    symbols: [uint8x16x4_t; 4],
    symbol_count: usize,
}

#[target_feature(enable = "neon")]
fn unpack<const LANES: usize>(code: &Code, packed: &[u8], positions: &mut [u32; LANES], symbols: &mut [u8]) {
    let by_prefix: [u8; 128] = code.lengths_by_prefix(MAX_LENGTH);
    let lengths: [u8; 64] = std::array::from_fn(|index: usize| by_prefix[2 * index] | by_prefix[2 * index + 1] << 4);
    let tables: Tables = Tables {
        lengths: table(lengths),
        rank_offsets: from_bytes(code.rank_offsets()),
        symbols: std::array::from_fn(|quarter: usize| table(code.symbols_by_rank().as_chunks().0[quarter])),
        symbol_count: code.symbol_count(),
    };
    let whole_rounds = |packed: &[u8], positions: &mut [u32; LANES], symbols: &mut [u8]| -> usize {
        whole_rounds(&tables, packed, positions, symbols)
    };
    rounds::unpack(code, packed, positions, symbols, ROWS, whole_rounds);
}

#[inline(never)]
#[target_feature(enable = "neon")]
fn whole_rounds<const LANES: usize>(
    tables: &Tables,
    packed: &[u8],
    positions: &mut [u32; LANES],
    symbols: &mut [u8],
) -> usize {
    let mut done: usize = 0;
    let rounds: &mut [[[u8; LANES]; ROWS]] = symbols.as_chunks_mut().0.as_chunks_mut().0;
    for rows in rounds {
        if !rounds::can_fetch(packed, positions) {
            break;
        }
        // Two groups take turns, since each has a long wait between two of its rows.
        let pairs: &mut [[[u32; GROUP]; 2]] = positions.as_chunks_mut().0.as_chunks_mut().0;
        for (pair, positions) in pairs.iter_mut().enumerate() {
            // SAFETY: as just checked, `packed` has more than eight bytes at every position.
            let mut windows: [Windows; 2] = unsafe { [fetch(packed, &positions[0]), fetch(packed, &positions[1])] };
            let mut used: [uint8x16_t; 2] = [vdupq_n_u8(0); 2];
            for row in rows.iter_mut() {
                for group in 0..2 {
                    row.as_chunks_mut().0[2 * pair + group] =
                        to_bytes(next_ranks(tables, &mut windows[group], &mut used[group]));
                }
            }
            for group in 0..2 {
                for (position, used) in positions[group].iter_mut().zip(to_bytes(used[group])) {
                    *position += u32::from(used);
                }
            }
        }
        let ranks: &mut [[u8; GROUP]] = rows.as_flattened_mut().as_chunks_mut().0;
        match tables.symbol_count {
            ..=64 => ranks_to_symbols::<1>(tables, ranks),
            65..=128 => ranks_to_symbols::<2>(tables, ranks),
            129.. => ranks_to_symbols::<4>(tables, ranks),
        }
        done += ROWS * LANES;
    }
    done
}

/// # Safety
///
/// `packed` has eight bytes from the byte that each position is in.
#[inline]
#[target_feature(enable = "neon")]
unsafe fn fetch(packed: &[u8], positions: &[u32; GROUP]) -> Windows {
    let mut skip: [u8; GROUP] = [0; GROUP];
    skip.iter_mut().zip(positions).for_each(|(skip, position): (&mut u8, &u32)| *skip = (position % 8) as u8);
    // SAFETY: the caller's promise.
    let load = |lane: usize| -> uint8x8_t { unsafe { vld1_u8(packed.as_ptr().add(positions[lane] as usize / 8)) } };
    let mut windows: Windows = [vdupq_n_u64(0); 8];
    for (lane, window) in windows.iter_mut().enumerate() {
        *window = vreinterpretq_u64_u8(vrev64q_u8(vcombine_u8(load(lane), load(lane + 8))));
    }
    drop_bits(&mut windows, from_bytes(skip));
    windows
}

/// Shifts each lane left by its byte of `counts`. A shift reads only the low byte of each element.
#[inline]
#[target_feature(enable = "neon")]
fn drop_bits(windows: &mut Windows, counts: uint8x16_t) {
    let mut rotated: uint8x16_t = counts;
    for window in windows {
        *window = vshlq_u64(*window, vreinterpretq_s64_u8(rotated));
        rotated = vextq_u8::<1>(rotated, rotated);
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn next_ranks(tables: &Tables, windows: &mut Windows, used: &mut uint8x16_t) -> uint8x16_t {
    let top_halves = |lane: usize| -> uint16x8_t {
        vreinterpretq_u16_u32(vtrn2q_u32(
            vreinterpretq_u32_u64(windows[lane]),
            vreinterpretq_u32_u64(windows[lane + 4]),
        ))
    };
    let (even, odd): (uint16x8_t, uint16x8_t) =
        (vtrn2q_u16(top_halves(0), top_halves(2)), vtrn2q_u16(top_halves(1), top_halves(3)));
    let top_bytes: uint8x16_t = vtrn2q_u8(vreinterpretq_u8_u16(even), vreinterpretq_u8_u16(odd));
    let both: uint8x16_t = vqtbl4q_u8(tables.lengths, vshrq_n_u8::<2>(top_bytes));
    let lengths: uint8x16_t =
        vbslq_u8(vtstq_u8(top_bytes, vdupq_n_u8(2)), vshrq_n_u8::<4>(both), vandq_u8(both, vdupq_n_u8(15)));
    drop_bits(windows, lengths);
    *used = vaddq_u8(*used, lengths);

    // A negative count shifts right. Ranks are below 256, so the low byte of each codeword is enough.
    let counts: uint8x16_t = vsubq_u8(lengths, vdupq_n_u8(16));
    let codewords =
        |words: uint16x8_t, counts: uint8x16_t| vreinterpretq_u8_u16(vshlq_u16(words, vreinterpretq_s16_u8(counts)));
    let low_bytes: uint8x16_t = vtrn1q_u8(codewords(even, counts), codewords(odd, vextq_u8::<1>(counts, counts)));
    vaddq_u8(low_bytes, vqtbl1q_u8(tables.rank_offsets, lengths))
}

/// A look-up gives zero for an index past its table.
#[inline]
#[target_feature(enable = "neon")]
fn ranks_to_symbols<const QUARTERS: usize>(tables: &Tables, rows: &mut [[u8; GROUP]]) {
    let quarters: [uint8x16x4_t; 4] = tables.symbols;
    for row in rows {
        let mut symbols: uint8x16_t = vdupq_n_u8(0);
        for (index, &quarter) in quarters[..QUARTERS].iter().enumerate() {
            symbols = vorrq_u8(symbols, vqtbl4q_u8(quarter, vsubq_u8(from_bytes(*row), vdupq_n_u8(64 * index as u8))));
        }
        *row = to_bytes(symbols);
    }
}

const fn table(bytes: [u8; 64]) -> uint8x16x4_t {
    // SAFETY: both types are 64 bytes of plain data.
    unsafe { std::mem::transmute(bytes) }
}

const fn from_bytes(bytes: [u8; GROUP]) -> uint8x16_t {
    // SAFETY: both types are 16 bytes of plain data.
    unsafe { std::mem::transmute(bytes) }
}

const fn to_bytes(vector: uint8x16_t) -> [u8; GROUP] {
    // SAFETY: both types are 16 bytes of plain data.
    unsafe { std::mem::transmute(vector) }
}
