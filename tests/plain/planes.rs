//! Elements, split into one plane for each of their bytes.

use super::conventions::Reader;
use super::kinds::{Body, Place, body_kind};
use super::{Checked, bodies, require};

pub fn body(body: &mut Reader, out: &mut [u8]) -> Checked<()> {
    let layout = body.byte()?;
    require(layout.count_ones() & 1 == 0, "the layout's parity is odd")?;
    require(layout & 0x40 == 0, "the layout's reserved bit is set")?;
    let size = 1usize << ((layout >> 4) & 3);
    require(size > 1, "the element exponent is 0")?;
    let rotated = layout & 0x08 != 0;
    let lead = usize::from(layout & 7);
    let elements = lead_and_tail(body, lead, size, out)?;
    for number in 0..size {
        let kind = body_kind(body.byte()?, Place::Planes)?;
        plane(kind, body, number, size, elements)?;
    }
    if rotated {
        undo_rotation(size, elements);
    }
    Ok(())
}

/// Fills in both ends of `out`, and returns the elements of `size` bytes between them.
pub fn lead_and_tail<'a>(body: &mut Reader, lead: usize, size: usize, out: &'a mut [u8]) -> Checked<&'a mut [u8]> {
    require(lead < size, "the lead is as long as an element")?;
    require(out.len() >= lead + size, "no element fits")?;
    let count = (out.len() - lead) / size;
    let (lead_bytes, rest) = out.split_at_mut(lead);
    let (elements, tail_bytes) = rest.split_at_mut(count * size);
    lead_bytes.copy_from_slice(body.bytes(lead)?);
    tail_bytes.copy_from_slice(body.bytes(tail_bytes.len())?);
    Ok(elements)
}

/// Reads byte `number` of every element.
pub fn plane(kind: Body, body: &mut Reader, number: usize, size: usize, elements: &mut [u8]) -> Checked<()> {
    let mut plane = vec![0; elements.len() / size];
    bodies::body(kind, body, &mut plane)?;
    for (element, byte) in elements.chunks_exact_mut(size).zip(plane) {
        element[number] = byte;
    }
    Ok(())
}

pub fn undo_rotation(size: usize, elements: &mut [u8]) {
    for element in elements.chunks_exact_mut(size) {
        let restored = u16::from_le_bytes([element[size - 2], element[size - 1]]).rotate_right(1);
        element[size - 2..].copy_from_slice(&restored.to_le_bytes());
    }
}
