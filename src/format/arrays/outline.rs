//! Reading how each column of a numbers or records body is coded, without decoding it, for `huff -lv`.
//!
//! A column does not store its own size. So the way to the next one leads through the kind and length of each nested
//! body: one for each byte plane, and one for the mask of exceptions among decimals.

use super::heads::{BodyHead, ColumnHead, Extent, Form, PlaneSetHead};
use crate::error::Error;
use crate::format::fields::Cursor;
use crate::format::{Kind, body, sparse};

/// The heads that a column begins with.
#[derive(Clone, Copy)]
pub(in crate::format) struct Outline {
    pub(in crate::format) column: ColumnHead,
    /// The head of the column's first plane set.
    pub(in crate::format) planes: PlaneSetHead,
}

impl Outline {
    /// Reads the heads of the field at `offset` in the records of a `body` that has `len` bytes of data.
    pub(in crate::format) fn read(
        cursor: &mut Cursor<'_>,
        body: BodyHead,
        len: usize,
        offset: usize,
    ) -> Result<Self, Error> {
        let column = ColumnHead::read(cursor, body, len, offset)?;
        Ok(Self { column, planes: PlaneSetHead::read(cursor, column.main())? })
    }

    /// Moves `cursor` from where [`read`](Self::read) left it to the end of the column.
    pub(in crate::format) fn skip_rest(self, cursor: &mut Cursor<'_>) -> Result<(), Error> {
        skip_planes(cursor, self.planes, self.column.main())?;
        let Some(side) = self.column.side() else { return Ok(()) };
        let head = PlaneSetHead::read(cursor, side)?;
        skip_planes(cursor, head, side)?;
        match self.column.form() {
            Form::Decimals { .. } => skip_body(cursor, self.column.count().div_ceil(8)),
            Form::Planes | Form::Dictionary { .. } => Ok(()),
        }
    }
}

/// Skips a plane set after its head: the seeds, which are numbers stored as they are, and a body for each plane.
fn skip_planes(cursor: &mut Cursor<'_>, head: PlaneSetHead, Extent { width, count }: Extent) -> Result<(), Error> {
    let seeds = head.scheme().seed_count();
    cursor.take(seeds * width)?;
    (0..width).try_for_each(|_| skip_body(cursor, count - seeds))
}

fn skip_body(cursor: &mut Cursor<'_>, decoded_len: usize) -> Result<(), Error> {
    let kind = Kind::read(cursor, Kind::nested(sparse::MAX_NESTING))?;
    body::take(cursor, kind, decoded_len).map(drop)
}
