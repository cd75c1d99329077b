//! One column between a lead and a tail.

use super::column::Column;
use super::conventions::Reader;
use super::{Checked, require};

pub fn body(body: &mut Reader, out: &mut [u8]) -> Checked<()> {
    let (lead_bytes, rest) = out.split_at_mut(lead(body, out.len())?);
    let column = Column::read(body)?;
    require(column.width <= rest.len(), "no number fits")?;
    let count = rest.len() / column.width;
    let (numbers, tail_bytes) = rest.split_at_mut(count * column.width);
    numbers.copy_from_slice(&column.data(body, count)?);
    lead_bytes.copy_from_slice(body.bytes(lead_bytes.len())?);
    tail_bytes.copy_from_slice(body.bytes(tail_bytes.len())?);
    Ok(())
}

pub fn lead(body: &mut Reader, decoded_length: usize) -> Checked<usize> {
    body.guarded_in(0..=7.min(decoded_length - 1), "the lead is out of range")
}
