//! A numbers body: one column, and the bytes in front of its first number and behind its last.

use super::column::Head;
use crate::error::Error;
use crate::format::Kind;
use crate::format::body::Slot;
use crate::format::fields::{Cursor, Output};
use crate::kernel::Workspace;
use crate::kernel::numbers::{Column, MAX_WIDTH, NumberType};

/// `data` has a whole number after its `lead`.
pub(crate) fn write(
    lead: usize,
    number: NumberType,
    data: &[u8],
    slot: &mut Slot<'_, '_>,
    write_column: impl FnOnce(Column<'_>, &mut Output<'_>),
) {
    let column = Column::new(&data[lead..], number.width(), number);
    slot.fill(Kind::Numbers, data.len(), |output| {
        output.put_guarded(lead as u64);
        write_column(column, output);
        output.put(&data[..lead]);
        output.put(&data[lead + column.count * number.width()..]);
    });
}

/// Reads the lead of a numbers or records body of `len` bytes.
pub(in crate::format) fn read_lead(cursor: &mut Cursor<'_>, len: usize) -> Result<usize, Error> {
    cursor.guarded("lead", 0, len.min(MAX_WIDTH) - 1)
}

pub(in crate::format) fn decode(work: &mut Workspace<'_>, whole: Cursor<'_>, data: &mut [u8]) -> Result<(), Error> {
    let mut cursor = whole;
    let (lead, rest) = data.split_at_mut(read_lead(&mut cursor, data.len())?);
    let head = Head::read(&mut cursor, rest.len())?;
    let (elements, tail) = rest.split_at_mut(rest.len() - rest.len() % head.number.width());
    head.decode(work, &mut cursor, elements)?;
    cursor.fill(lead)?;
    cursor.fill(tail)?;
    cursor.expect_end(whole)
}
