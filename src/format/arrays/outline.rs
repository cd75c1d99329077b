//! Going through the columns of a numbers or records body for their heads alone, to show how it is coded.

use super::heads::{BodyHead, ColumnHead, Extent, Form, PlanesHead};
use crate::error::Error;
use crate::format::fields::Cursor;
use crate::format::{Kind, body, sparse};

/// The heads that a column begins with.
#[derive(Clone, Copy)]
pub(in crate::format) struct Outline {
    pub(in crate::format) column: ColumnHead,
    /// That of its main planes.
    pub(in crate::format) planes: PlanesHead,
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
        Ok(Self { column, planes: PlanesHead::read(cursor, column.main())? })
    }

    /// Passes what follows the heads, up to the next column.
    pub(in crate::format) fn pass_rest(self, cursor: &mut Cursor<'_>) -> Result<(), Error> {
        pass_planes(cursor, self.planes, self.column.main())?;
        let Some(side) = self.column.side() else { return Ok(()) };
        let head = PlanesHead::read(cursor, side)?;
        pass_planes(cursor, head, side)?;
        match self.column.form() {
            Form::Decimals { .. } => pass_body(cursor, self.column.count().div_ceil(8)),
            Form::Planes | Form::Dictionary { .. } => Ok(()),
        }
    }
}

fn pass_planes(cursor: &mut Cursor<'_>, head: PlanesHead, Extent { width, count }: Extent) -> Result<(), Error> {
    let seeds = head.scheme().seed_count();
    cursor.take(seeds * width)?;
    (0..width).try_for_each(|_| pass_body(cursor, count - seeds))
}

fn pass_body(cursor: &mut Cursor<'_>, decoded_len: usize) -> Result<(), Error> {
    let kind = Kind::read(cursor, Kind::nested(sparse::MAX_NESTING))?;
    body::take(cursor, kind, decoded_len).map(drop)
}
