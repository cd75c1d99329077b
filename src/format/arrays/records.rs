//! The records body of format version 3, which stores fixed-length records column by column, and the numbers body,
//! which is the case of one field.
//!
//! ```text
//! body = head, a column for each field, lead, tail
//! ```
//!
//! The data may begin and end anywhere in a record. The bytes in front of its first whole field are the *lead*, those
//! behind its last are the *tail*, and both are stored as they are. The columns come in the order in which the data has the fields
//! from the lead on, and the later ones may be one number shorter.

use super::column;
use super::heads::{BodyHead, ColumnHead};
use crate::error::Error;
use crate::format::Kind;
use crate::format::body::Slot;
use crate::format::fields::{Cursor, Output};
use crate::kernel::Workspace;
use crate::kernel::numbers::{Column, NumberType, scatter};

/// Writes `data` with the `fields` that `head` was made for. `write_column` gets each field's index and its numbers.
/// After the lead, `data` has to hold a whole record. A body that does not fit `slot` is left to the slot's owner.
pub(crate) fn write(
    head: BodyHead,
    fields: impl Iterator<Item = NumberType>,
    data: &[u8],
    slot: &mut Slot<'_, '_>,
    write_column: &mut dyn FnMut(usize, Column<'_>, &mut Output<'_>),
) {
    debug_assert!(head.lead() < data.len());
    let (lead, records) = data.split_at(head.lead());
    let kind = if head.record_len().is_some() { Kind::Records } else { Kind::Numbers };
    slot.fill(kind, data.len(), |output| {
        head.write(output);
        let mut offset = 0;
        let mut covered = 0;
        for (index, number) in fields.enumerate() {
            let column = Column::new(&records[offset..], head.record_len().unwrap_or(number.width()), number);
            write_column(index, column, output);
            offset += number.width();
            covered += column.count * number.width();
        }
        debug_assert!(head.record_len().is_none_or(|len| len == offset), "the head is for other fields");
        output.put(lead);
        output.put(&records[covered..]);
    });
}

/// Fills `data`, which has exactly the block's decoded length, from `whole`, which is all of a body of this `kind`.
pub(in crate::format) fn decode(
    work: &mut Workspace<'_>,
    kind: Kind,
    whole: Cursor<'_>,
    data: &mut [u8],
) -> Result<(), Error> {
    debug_assert!(matches!(kind, Kind::Numbers | Kind::Records));
    let mut cursor = whole;
    let len = data.len();
    let body = BodyHead::read(&mut cursor, kind == Kind::Records, len)?;
    let (lead, records) = data.split_at_mut(body.lead());
    let mut offset = 0;
    let mut covered = 0;
    // `offset` is that of the next field in a record. A numbers body has one column, decoded straight into the output.
    while offset < body.record_len().unwrap_or(1) {
        let head = ColumnHead::read(&mut cursor, body, len, offset)?;
        let width = head.number().width();
        if let Some(record_len) = body.record_len() {
            let (numbers, mut work) = work.lend(head.count() * width);
            column::decode(&mut work, head, &mut cursor, numbers)?;
            scatter(width, numbers, &mut records[offset..], record_len);
        } else {
            column::decode(work, head, &mut cursor, &mut records[..head.count() * width])?;
        }
        offset += width;
        covered += head.count() * width;
    }
    cursor.fill(lead)?;
    cursor.fill(&mut records[covered..])?;
    cursor.expect_end(whole)
}
