//! What all bodies share, the two simplest ones, and the way to the others that can lie within a body.

use super::fields::{Cursor, Output};
use super::{Kind, MAX_BLOCK_LEN, bitmaps, lanes, sparse};
use crate::error::Error;
use crate::kernel::Workspace;

/// Where one body goes, with the fields that lead up to it there.
pub(crate) struct Slot<'a, 'buffer> {
    output: &'a mut Output<'buffer>,
    start: usize,
    place: Place,
}

#[derive(Clone, Copy)]
enum Place {
    /// In a block, after the kind and the decoded length.
    Block,
    /// In another body, which knows the decoded length, after the kind.
    Nested,
    /// The same, but the kind goes to this position, in a list.
    Listed(usize),
}

impl<'a, 'buffer> Slot<'a, 'buffer> {
    pub(super) fn of_block(output: &'a mut Output<'buffer>) -> Self {
        Self { start: output.position(), output, place: Place::Block }
    }

    pub(super) fn nested(output: &'a mut Output<'buffer>) -> Self {
        Self { start: output.position(), output, place: Place::Nested }
    }

    pub(super) fn listed(output: &'a mut Output<'buffer>, kind_position: usize) -> Self {
        Self { start: output.position(), output, place: Place::Listed(kind_position) }
    }

    /// Replaces what the slot holds with the body that `write` makes. Returns the size, with that of the length field.
    pub(super) fn fill(&mut self, kind: Kind, decoded_len: usize, write: impl FnOnce(&mut Output<'buffer>)) -> usize {
        self.output.rewind(self.start);
        match self.place {
            Place::Block | Place::Nested => self.output.put(&[kind as u8]),
            Place::Listed(position) => self.output.put_at(position, kind as u8),
        }
        if let Place::Block = self.place {
            self.output.put_varint(decoded_len as u64);
        }
        let start = self.output.position();
        match kind.implied_body_len(decoded_len) {
            Some(_) => write(self.output),
            None => self.output.put_with_length(decoded_len, write),
        }
        self.output.position() - start
    }
}

pub(crate) fn write_stored(data: &[u8], slot: &mut Slot<'_, '_>) {
    slot.fill(Kind::Stored, data.len(), |output| output.put(data));
}

/// All of `data` is one byte value.
pub(crate) fn write_run(data: &[u8], slot: &mut Slot<'_, '_>) {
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

/// Makes a body within another.
pub(crate) type WriteNested<'a> = dyn Fn(&mut Workspace<'_>, &[u8], Slot<'_, '_>) + 'a;

/// Fills `data` from the whole of `body`, in which sparse bodies may lie `nesting` deep.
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
