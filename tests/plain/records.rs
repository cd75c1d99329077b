//! A column for each field, between a lead and a tail.

use super::column::Column;
use super::conventions::Reader;
use super::{Checked, numbers, require};

pub fn body(body: &mut Reader, out: &mut [u8]) -> Checked<()> {
    require((2..=524_288).contains(&out.len()), "the decoded length of records is out of range")?;
    let (lead_bytes, records) = out.split_at_mut(numbers::lead(body, out.len())?);
    let length = body.guarded_in(2..=256.min(records.len()), "the record length is out of range")?;
    let (mut start, mut in_columns) = (0, 0);
    while start < length {
        let column = Column::read(body)?;
        let field = start..start + column.width;
        require(column.width != length, "a field is the whole record")?;
        require(field.end <= length, "a field runs past its record")?;
        let places: Vec<_> = records.chunks_mut(length).filter_map(|record| record.get_mut(field.clone())).collect();
        let data = column.data(body, places.len())?;
        for (place, number) in places.into_iter().zip(data.chunks(column.width)) {
            place.copy_from_slice(number);
        }
        in_columns += data.len();
        start = field.end;
    }
    let tail_bytes = &mut records[in_columns..];
    lead_bytes.copy_from_slice(body.bytes(lead_bytes.len())?);
    tail_bytes.copy_from_slice(body.bytes(tail_bytes.len())?);
    Ok(())
}
