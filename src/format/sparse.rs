//! A sparse body, for data that one byte value dominates. It can get under Huffman's floor of one bit a symbol.
//!
//! ```text
//! body = the common byte, the mask: a bit for each symbol, set if it is another value; the rest: those other symbols
//! ```
//!
//! So `..a.b` is `.`, the bits 00101, and `ab`. Mask and rest are nested bodies, and may be sparse once more.

use super::Kind;
use super::body;
use super::fields::{Cursor, has_padding_set};
use super::slot::Slot;
use crate::error::{Error, Fault};
use crate::kernel::{Merge, ROW, Side, Workspace};

/// How many sparse bodies may lie one within the other.
pub(crate) const MAX_NESTING: usize = 2;

/// The decoder spreads the rest out over this many symbols at a time, which stay in the L1 cache.
const SEGMENT_LEN: usize = 8 << 10;

/// The most of `len` symbols that may be in the rest.
const fn max_rest_len(len: usize) -> usize {
    len - len / 8
}

/// The size of a buffer for `len` bytes, since the kernels work on [`ROW`] bytes at a time and may touch one row more.
fn room_for(len: usize) -> usize {
    len.next_multiple_of(ROW) + ROW
}

/// Symbols, split into the mask and the rest.
pub(crate) struct Split<'a> {
    common: u8,
    len: usize,
    pub(crate) mask: &'a [u8],
    pub(crate) rest: &'a [u8],
}

impl<'a> Split<'a> {
    /// Splits `symbols` into buffers that `work` lends, and also returns what is left of `work`.
    pub(crate) fn new(work: &'a mut Workspace<'_>, common: u8, symbols: &[u8]) -> (Self, Workspace<'a>) {
        let backend = work.backend;
        let mask_len = symbols.len().div_ceil(8);
        let (parts, work) = work.lend_filled(room_for(mask_len) + room_for(symbols.len()), |room| {
            let (mask, rest) = room.split_at_mut(room_for(mask_len));
            mask.len() + backend.sift(symbols, common, mask, rest)
        });
        let (mask, rest) = parts.split_at(room_for(mask_len));
        (Self { common, len: symbols.len(), mask: &mask[..mask_len], rest }, work)
    }

    /// Has `write_part` make the bodies of mask and rest, and returns the size. Writes nothing and returns `None` if
    /// the rest is empty or over 7/8 of the symbols, which the format forbids.
    pub(crate) fn write(
        &self,
        slot: &mut Slot<'_, '_>,
        mut write_part: impl FnMut(&[u8], Slot<'_, '_>),
    ) -> Option<usize> {
        (1..=max_rest_len(self.len)).contains(&self.rest.len()).then(|| {
            slot.fill(Kind::Sparse, self.len, |output| {
                output.put(&[self.common]);
                write_part(self.mask, Slot::nested(output));
                write_part(self.rest, Slot::nested(output));
            })
        })
    }
}

/// Fills `symbols` from `whole`, which is all of a sparse body. `nesting` levels of them are allowed, this one
/// included.
pub(super) fn decode(
    work: &mut Workspace<'_>,
    whole: Cursor<'_>,
    symbols: &mut [u8],
    nesting: usize,
) -> Result<(), Error> {
    debug_assert!((1..=MAX_NESTING).contains(&nesting));
    let backend = work.backend;
    let len = symbols.len();
    let mask_len = len.div_ceil(8);
    let (mask, mut work) = work.lend(room_for(mask_len));
    let mut cursor = whole;
    let common = cursor.byte()?;
    let mask_offset = cursor.offset();
    let mut decode_part = |part: &mut [u8]| {
        let kind = Kind::read(&mut cursor, Kind::nested(nesting - 1))?;
        body::decode(&mut work, kind, body::take(&mut cursor, kind, part.len())?, part, nesting - 1)
    };

    decode_part(&mut mask[..mask_len])?;
    if has_padding_set(mask, len) {
        return Err(Fault::NonZeroPadding.at(mask_offset));
    }
    let ones = backend.count_ones(mask, mask_len) as u64;
    let rest_len = Fault::check_range("number of set bits in the mask", ones, 1, max_rest_len(len))
        .map_err(|fault| fault.at(mask_offset))?;
    decode_part(&mut symbols[len - rest_len..])?;
    cursor.expect_end(whole)?;

    // The rest waits at the end of `symbols`, so the part of it that is still needed is never written over.
    let mut next = len - rest_len;
    let (buffer, work) = work.lend(room_for(rest_len.min(SEGMENT_LEN)) + ROW);
    for start in (0..len).step_by(SEGMENT_LEN) {
        let count = SEGMENT_LEN.min(len - start);
        let bitmap = &mask[start / 8..];
        let ones = backend.count_ones(bitmap, count.div_ceil(8));
        buffer[..ones].copy_from_slice(&symbols[next..][..ones]);
        next += ones;
        let upcoming = work.upcoming.take(count, &symbols[start + count..]);
        let merge = Merge { bitmap, zeros: Side::Constant(common), ones: buffer, upcoming };
        backend.merge(merge, count, &mut symbols[start..][..count]);
    }
    Ok(())
}
