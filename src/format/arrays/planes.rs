//! A plane set: little-endian numbers that pass through a filter, such as delta coding, and are split into byte planes.
//!
//! ```text
//! plane set = head, seeds, (kind, body) for each plane
//! ```
//!
//! Plane p has byte p of every filtered number, and is coded as a nested body. *Seeds* are the first few numbers, which
//! delta coding has no predecessor for, stored outside the planes. The arithmetic is in `kernel::numbers::planes`.

use super::heads::{Extent, PlaneSetHead};
use crate::error::{Error, Fault};
use crate::format::body::{self, Slot, WriteNested};
use crate::format::fields::{Cursor, Output};
use crate::format::{Kind, sparse};
use crate::kernel::Workspace;
use crate::kernel::numbers::MAX_WIDTH;
use crate::kernel::numbers::planes::{Plane, Planes, Scheme, join, stride_for};

/// Writes the `elements` that `head` was made for. Returns false, having written nothing, if its divisor does not
/// divide all their differences.
pub(crate) fn write(
    work: &mut Workspace<'_>,
    head: PlaneSetHead,
    elements: &[u8],
    output: &mut Output<'_>,
    write_plane: &WriteNested<'_>,
) -> bool {
    let scheme = head.scheme();
    assert_eq!(elements.len(), head.count() * scheme.width, "the head is for other numbers");
    let Some((planes, mut work)) = Planes::split(work, scheme, elements) else { return false };
    head.write(output);
    scheme.seeds_of(elements).for_each(|seed| output.put(&seed.to_le_bytes()[..scheme.width]));
    planes.iter().for_each(|plane| write_body(&mut work, plane, Slot::nested(output), write_plane));
    true
}

/// Writes one plane: as a run if it is known to be all zeros, and otherwise as `write_plane` chooses.
pub(super) fn write_body(
    work: &mut Workspace<'_>,
    (plane, is_zeros): (&[u8], bool),
    mut slot: Slot<'_, '_>,
    write_plane: &WriteNested<'_>,
) {
    if is_zeros { body::write_run(plane, &mut slot) } else { write_plane(work, plane, slot) }
}

/// Reads a whole plane set, and fills `elements` with its numbers of `width` bytes.
pub(super) fn decode(
    work: &mut Workspace<'_>,
    cursor: &mut Cursor<'_>,
    width: usize,
    elements: &mut [u8],
) -> Result<(), Error> {
    debug_assert!(!elements.is_empty() && elements.len().is_multiple_of(width));
    let scheme = PlaneSetHead::read(cursor, Extent { width, count: elements.len() / width })?.scheme();
    let next_kind = &mut |cursor: &mut Cursor<'_>| Kind::read(cursor, Kind::nested(sparse::MAX_NESTING));
    decode_bodies(work, cursor, scheme, elements, next_kind)
}

/// Fills `elements` from the seeds and the planes at `cursor`. `next_kind` reads each plane's kind, since the versions
/// of the format keep those in different places.
pub(super) fn decode_bodies(
    work: &mut Workspace<'_>,
    cursor: &mut Cursor<'_>,
    scheme: Scheme,
    elements: &mut [u8],
    next_kind: &mut dyn FnMut(&mut Cursor<'_>) -> Result<Kind, Error>,
) -> Result<(), Error> {
    debug_assert!(elements.len() / scheme.width > scheme.seed_count());
    let width = scheme.width;
    let seeds = cursor.take(scheme.seed_count() * width)?;
    let start = cursor.offset();
    let len = elements.len() / width - scheme.seed_count();
    // Planes of even widths get buffers, `stride` bytes apart. Those of widths 1 and 3 are decoded into the output, to
    // leave the memory to other steps. Stored planes and runs of zeros need neither.
    let stride = if width.is_multiple_of(2) { stride_for(len) } else { 0 };
    let (mut buffers, mut work) = work.lend(width * stride);
    let mut planes = [Plane::Zeros; MAX_WIDTH];
    for (index, plane) in planes[..width].iter_mut().enumerate() {
        let kind = next_kind(cursor)?;
        let body = body::take(cursor, kind, len)?;
        let mut decode_into = |buffer: &mut [u8]| body::decode(&mut work, kind, body, buffer, sparse::MAX_NESTING);
        *plane = match kind {
            Kind::Run if body.rest() == [0] => Plane::Zeros,
            Kind::Stored => Plane::Bytes(body.rest()),
            _ if stride == 0 => {
                decode_into(&mut elements[seeds.len() + index * len..][..len]).map(|()| Plane::InOutput)?
            }
            _ => {
                let buffer;
                (buffer, buffers) = buffers.split_at_mut(stride);
                decode_into(&mut buffer[..len])?;
                Plane::Bytes(buffer)
            }
        };
    }
    let fits = join(&mut work, scheme, seeds, &planes[..width], elements);
    if fits { Ok(()) } else { Err(Fault::DivisorOverflow.at(start)) }
}
