//! What all bodies share. A *body* codes a known number of bytes, in the way that its kind says. It is the payload of a
//! block, or is *nested* in another body, as a byte plane or a mask is.
//!
//! This file has the two simplest, *stored* (the bytes themselves) and *run* (one byte, repeated), the length field
//! that all others begin with, and the dispatch on the kinds that can be nested.

use super::fields::Cursor;
pub(crate) use super::slot::Slot;
use super::{Kind, MAX_BLOCK_LEN, bitmaps, lanes, sparse};
use crate::error::Error;
use crate::kernel::Workspace;

pub(crate) fn write_stored(data: &[u8], slot: &mut Slot<'_, '_>) {
    slot.fill(Kind::Stored, data.len(), |output| output.put(data));
}

/// Writes `data`, all of which must be one byte value, as a run.
pub(crate) fn write_run(data: &[u8], slot: &mut Slot<'_, '_>) {
    debug_assert!(data.iter().all(|&byte| byte == data[0]));
    slot.fill(Kind::Run, data.len(), |output| output.put(&data[..1]));
}

/// Reads a body's length, if its kind has a field for that.
#[inline]
pub(super) fn read_len(cursor: &mut Cursor<'_>, kind: Kind, decoded_len: usize) -> Result<usize, Error> {
    kind.implied_body_len(decoded_len).map_or_else(|| cursor.length("body length", 0, MAX_BLOCK_LEN), Ok)
}

/// Takes the length and the bytes of a nested body.
pub(super) fn take<'a>(cursor: &mut Cursor<'a>, kind: Kind, decoded_len: usize) -> Result<Cursor<'a>, Error> {
    let len = read_len(cursor, kind, decoded_len)?;
    cursor.split(len)
}

/// Chooses a coding for some bytes, and writes them as a nested body. The planner provides it.
pub(crate) type WriteNested<'a> = dyn Fn(&mut Workspace<'_>, &[u8], Slot<'_, '_>) + 'a;

/// Fills `data` from `body`, which [`take`] or a block's header has cut to its length. `kind` must be one that can be
/// nested, and sparse bodies may lie `nesting` deep, this one included.
pub(super) fn decode(
    work: &mut Workspace<'_>,
    kind: Kind,
    body: Cursor<'_>,
    data: &mut [u8],
    nesting: usize,
) -> Result<(), Error> {
    match kind {
        Kind::Stored => data.copy_from_slice(body.rest()),
        Kind::Run => data.fill(body.rest()[0]),
        Kind::Lanes => lanes::decode(work.backend, body, data)?,
        Kind::Bitmaps => bitmaps::decode(work, body, data)?,
        Kind::Sparse => sparse::decode(work, body, data, nesting)?,
        _ => unreachable!("only a block has a body of kind {kind:?}"),
    }
    Ok(())
}
