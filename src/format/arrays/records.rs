//! A records body: a column for each field. The last record may stop anywhere, so only the part of one field is left
//! over at either end.

use super::column::Head;
use super::numbers::read_lead;
use crate::error::{Error, Fault};
use crate::format::Kind;
use crate::format::body::Slot;
use crate::format::fields::{Cursor, Output};
use crate::kernel::Workspace;
use crate::kernel::numbers::{Column, NumberType, scatter};

pub(crate) const MAX_RECORD_LEN: usize = 256;

/// A field is decoded apart from the output. With more data, that would pass the documented memory limit.
pub(crate) const MAX_DATA_LEN: usize = 512 << 10;

/// Where the tail begins in `len` bytes of records, if it is a part of the field at `offset`.
fn tail_start(len: usize, record_len: usize, offset: usize, number: NumberType) -> usize {
    (offset + number.count_in(len - offset, record_len) * record_len).min(len)
}

/// `data` has a whole record after its `lead`, and there are two or more `fields`.
pub(crate) fn write<Field: Copy>(
    lead: usize,
    fields: impl Iterator<Item = (NumberType, Field)> + Clone,
    data: &[u8],
    slot: &mut Slot<'_, '_>,
    mut write_column: impl FnMut(Field, Column<'_>, &mut Output<'_>),
) {
    let record_len = fields.clone().map(|(number, _)| number.width()).sum();
    let records = &data[lead..];
    slot.fill(Kind::Records, data.len(), |output| {
        output.put_guarded(lead as u64);
        output.put_guarded(record_len as u64);
        let (mut offset, mut end) = (0, records.len());
        for (number, field) in fields {
            write_column(field, Column::new(&records[offset..], record_len, number), output);
            end = end.min(tail_start(records.len(), record_len, offset, number));
            offset += number.width();
        }
        output.put(&data[..lead]);
        output.put(&records[end..]);
    });
}

/// Reads the lead and the record length of a body of `len` bytes.
pub(in crate::format) fn read_front(cursor: &mut Cursor<'_>, len: usize) -> Result<(usize, usize), Error> {
    Fault::check_range("decoded length of records", len as u64, 2, MAX_DATA_LEN)
        .map_err(|fault| fault.at(cursor.offset()))?;
    let lead = read_lead(cursor, len)?;
    Ok((lead, cursor.guarded("record length", 2, MAX_RECORD_LEN.min(len - lead))?))
}

pub(in crate::format) fn decode(work: &mut Workspace<'_>, whole: Cursor<'_>, data: &mut [u8]) -> Result<(), Error> {
    let mut cursor = whole;
    let (lead, record_len) = read_front(&mut cursor, data.len())?;
    let (lead, records) = data.split_at_mut(lead);
    let (mut offset, mut end) = (0, records.len());
    while offset < record_len {
        // A field that is the whole record would not fit the memory limit.
        let head = Head::read(&mut cursor, record_len - offset.max(1))?;
        let width = head.number.width();
        let (elements, mut work) = work.lend(head.number.count_in(records.len() - offset, record_len) * width);
        head.decode(&mut work, &mut cursor, elements)?;
        scatter(width, elements, &mut records[offset..], record_len);
        end = end.min(tail_start(records.len(), record_len, offset, head.number));
        offset += width;
    }
    cursor.fill(lead)?;
    cursor.fill(&mut records[end..])?;
    cursor.expect_end(whole)
}
