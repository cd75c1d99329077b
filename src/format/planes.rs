//! A planes body: an array of numbers, with a body for each byte position of its elements.

use super::Kind;
use super::body::{self, Slot};
use super::fields::Cursor;
use crate::error::{Error, Fault};
use crate::kernel::Backend;
use crate::kernel::interleave::{self, MAX_WIDTH};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    /// Bytes in an element: 2, 4 or 8.
    pub(crate) width: usize,
    /// Bytes in front of the first whole element; fewer than `width`.
    pub(crate) lead: usize,
    /// Whether each element's top 16 bits are rotated left by one, which moves a float's sign out of the way of its
    /// 8-bit exponent.
    pub(crate) rotated: bool,
}

impl Layout {
    /// How many whole elements `len` bytes hold, which is also the length of each plane.
    pub(crate) fn element_count(self, len: usize) -> usize {
        len.saturating_sub(self.lead) / self.width
    }

    /// Where the whole elements lie in `len` bytes that hold at least one.
    fn elements(self, len: usize) -> std::ops::Range<usize> {
        self.lead..self.lead + self.width * self.element_count(len)
    }

    /// The top bit makes the parity even. Without it a flipped bit could go unnoticed, since some data decodes the
    /// same under two layouts.
    fn to_byte(self) -> u8 {
        let fields = (self.width.ilog2() as u8) << 4 | u8::from(self.rotated) << 3 | self.lead as u8;
        fields | (fields.count_ones() as u8) << 7
    }

    /// Reads the layout of a block of `len` bytes.
    fn read(cursor: &mut Cursor<'_>, len: usize) -> Result<Self, Error> {
        let offset = cursor.offset();
        let found = cursor.byte()?;
        let layout = Self { width: 1 << (found >> 4 & 3), lead: usize::from(found & 7), rotated: found & 8 != 0 };
        let is_valid = layout.to_byte() == found && layout.width > 1 && layout.lead < layout.width;
        if is_valid && layout.element_count(len) > 0 {
            Ok(layout)
        } else {
            Err(Fault::PlaneLayout { found }.at(offset))
        }
    }
}

/// Splits `data`, which holds at least one whole element, and has `write_plane` make each plane's body.
pub(crate) fn write(
    backend: Backend,
    layout: Layout,
    data: &[u8],
    scratch: &mut [u8],
    slot: &mut Slot<'_, '_>,
    mut write_plane: impl FnMut(&[u8], Slot<'_, '_>),
) {
    let elements = layout.elements(data.len());
    let planes = &mut scratch[..elements.len()];
    interleave::split(backend, layout.width, layout.rotated, &data[elements.clone()], planes);
    slot.fill(Kind::Planes, data.len(), |output| {
        output.put(&[layout.to_byte()]);
        output.put(&data[..elements.start]);
        output.put(&data[elements.end..]);
        for plane in planes.chunks_exact(layout.element_count(data.len())) {
            write_plane(plane, Slot::nested(output));
        }
    });
}

pub(super) fn decode(backend: Backend, whole: Cursor<'_>, data: &mut [u8], scratch: &mut [u8]) -> Result<(), Error> {
    let mut cursor = whole;
    let layout = Layout::read(&mut cursor, data.len())?;
    let elements = layout.elements(data.len());
    let plane_len = layout.element_count(data.len());
    for loose in [0..elements.start, elements.end..data.len()] {
        data[loose.clone()].copy_from_slice(cursor.take(loose.len())?);
    }

    let mut planes = [&[][..]; MAX_WIDTH];
    for (plane, buffer) in planes[..layout.width].iter_mut().zip(scratch.chunks_exact_mut(plane_len)) {
        let kind = Kind::read(&mut cursor, Kind::OF_PLANES)?;
        let body = body::take(&mut cursor, kind, plane_len)?;
        *plane = if kind == Kind::Stored {
            body.rest()
        } else {
            body::decode(backend, kind, body, buffer, &mut [])?;
            buffer
        };
    }
    cursor.expect_end(whole)?;
    interleave::join(backend, layout.width, layout.rotated, &planes, &mut data[elements]);
    Ok(())
}
