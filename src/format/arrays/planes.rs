//! A planes body: an array of numbers, with a body for each byte position of its elements. Version 2's
//! [array body](super::array) builds on it.

use crate::buffers::CACHE_LINE;
use crate::error::{Error, Fault};
use crate::format::body::{self, Slot};
use crate::format::fields::{Cursor, Output, with_even_parity};
use crate::format::{Kind, sparse};
use crate::kernel::Workspace;
use crate::kernel::planes::{self, Filter, MAX_WIDTH};
use std::ops::Range;

/// How data divides into elements, and what is done to them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Layout {
    /// Bytes in an element.
    pub(crate) width: usize,
    /// Bytes in front of the first whole element; fewer than `width`.
    pub(crate) lead: usize,
    pub(crate) filter: Filter,
}

impl Layout {
    /// How many whole elements `len` bytes hold, which is also the length of each plane.
    pub(crate) fn element_count(self, len: usize) -> usize {
        len.saturating_sub(self.lead) / self.width
    }

    /// Where the whole elements lie in `len` bytes that hold at least one.
    fn elements(self, len: usize) -> Range<usize> {
        self.lead..self.lead + self.width * self.element_count(len)
    }

    /// How far apart the planes lie in scratch memory. An odd number of cache lines spreads them over the cache's sets.
    fn stride(self, len: usize) -> usize {
        self.element_count(len).next_multiple_of(CACHE_LINE) | CACHE_LINE
    }

    /// Splits `data`, which holds at least one whole element. Returns the planes, and what is left of `work`.
    pub(crate) fn split<'a>(
        self,
        work: &'a mut Workspace<'_>,
        data: &[u8],
    ) -> (impl Iterator<Item = &'a [u8]> + use<'a>, Workspace<'a>) {
        let stride = self.stride(data.len());
        let plane_len = self.element_count(data.len());
        let (planes, work) = work.lend(self.width * stride);
        planes::split(work.backend, self.width, self.filter, &data[self.elements(data.len())], planes, stride);
        (planes.chunks_exact(stride).map(move |plane| &plane[..plane_len]), work)
    }

    /// Writes the lead and the tail.
    pub(in crate::format) fn write_loose_bytes(self, data: &[u8], output: &mut Output<'_>) {
        output.put(&data[..self.lead]);
        output.put(&data[self.elements(data.len()).end..]);
    }

    /// Fills `data` from the lead, the tail and the planes, each of which has the kind that `next_kind` gives.
    pub(in crate::format) fn decode(
        self,
        work: &mut Workspace<'_>,
        cursor: &mut Cursor<'_>,
        data: &mut [u8],
        mut next_kind: impl FnMut(&mut Cursor<'_>) -> Result<Kind, Error>,
    ) -> Result<(), Error> {
        let backend = work.backend;
        let elements = self.elements(data.len());
        for loose in [0..elements.start, elements.end..data.len()] {
            data[loose.clone()].copy_from_slice(cursor.take(loose.len())?);
        }
        let stride = self.stride(data.len());
        let plane_len = self.element_count(data.len());
        let mut planes = [&[][..]; MAX_WIDTH];
        if self.width == 1 {
            // A lone plane and the scratch memory of its body would together be over the documented limit.
            let kind = next_kind(cursor)?;
            body::decode(work, kind, body::take(cursor, kind, plane_len)?, data, sparse::MAX_NESTING)?;
            let (plane, _) = work.lend(plane_len);
            plane.copy_from_slice(data);
            planes[0] = plane;
            planes::join(backend, 1, self.filter, &planes, data);
            return Ok(());
        }
        let (buffers, mut work) = work.lend(self.width * stride);
        for (plane, buffer) in planes.iter_mut().zip(buffers.chunks_exact_mut(stride)) {
            let kind = next_kind(cursor)?;
            let body = body::take(cursor, kind, plane_len)?;
            *plane = if kind == Kind::Stored {
                body.rest()
            } else {
                body::decode(&mut work, kind, body, &mut buffer[..plane_len], sparse::MAX_NESTING)?;
                buffer
            };
        }
        planes::join(backend, self.width, self.filter, &planes, &mut data[elements]);
        Ok(())
    }

    fn to_byte(self) -> u8 {
        with_even_parity(
            (self.width.ilog2() as u8) << 4 | u8::from(self.filter == Filter::Rotation) << 3 | self.lead as u8,
        )
    }

    /// Reads the layout of a planes body of `len` bytes.
    pub(in crate::format) fn read(cursor: &mut Cursor<'_>, len: usize) -> Result<Self, Error> {
        let offset = cursor.offset();
        let found = cursor.byte()?;
        let filter = if found & 8 == 0 { Filter::None } else { Filter::Rotation };
        let layout = Self { width: 1 << (found >> 4 & 3), lead: usize::from(found & 7), filter };
        let is_valid = layout.to_byte() == found && layout.width > 1 && layout.fits(len);
        if is_valid { Ok(layout) } else { Err(Fault::PlaneLayout { found }.at(offset)) }
    }

    pub(in crate::format) fn fits(self, len: usize) -> bool {
        self.lead < self.width && self.element_count(len) > 0
    }
}

/// Makes a plane's body.
pub(crate) type WritePlane<'a> = dyn Fn(&mut Workspace<'_>, &[u8], Slot<'_, '_>) + 'a;

/// The elements are 2, 4 or 8 bytes wide, and have no predictor.
pub(crate) fn write(
    work: &mut Workspace<'_>,
    layout: Layout,
    data: &[u8],
    slot: &mut Slot<'_, '_>,
    write_plane: &WritePlane<'_>,
) {
    let (planes, mut work) = layout.split(work, data);
    slot.fill(Kind::Planes, data.len(), |output| {
        output.put(&[layout.to_byte()]);
        layout.write_loose_bytes(data, output);
        planes.for_each(|plane| write_plane(&mut work, plane, Slot::nested(output)));
    });
}

pub(in crate::format) fn decode(work: &mut Workspace<'_>, whole: Cursor<'_>, data: &mut [u8]) -> Result<(), Error> {
    let mut cursor = whole;
    let layout = Layout::read(&mut cursor, data.len())?;
    layout.decode(work, &mut cursor, data, |cursor| Kind::read(cursor, Kind::OF_PLANES))?;
    cursor.expect_end(whole)
}
