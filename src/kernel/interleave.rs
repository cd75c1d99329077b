//! Elements to planes and back. The loops are plain, and the compiler vectorises them for each back end.

use super::Backend;
use byteorder::{ByteOrder, LittleEndian};

pub(crate) const MAX_WIDTH: usize = 8;

/// Writes the planes of `elements` one after the other into `planes`, which has the same length.
pub(crate) fn split(backend: Backend, width: usize, rotated: bool, elements: &[u8], planes: &mut [u8]) {
    match (width, rotated) {
        (2, false) => split_as::<2, false>(backend, elements, planes),
        (2, true) => split_as::<2, true>(backend, elements, planes),
        (4, false) => split_as::<4, false>(backend, elements, planes),
        (4, true) => split_as::<4, true>(backend, elements, planes),
        (_, false) => split_as::<8, false>(backend, elements, planes),
        (_, true) => split_as::<8, true>(backend, elements, planes),
    }
}

/// Fills `elements` from the first `width` planes.
pub(crate) fn join(backend: Backend, width: usize, rotated: bool, planes: &[&[u8]; MAX_WIDTH], elements: &mut [u8]) {
    match (width, rotated) {
        (2, false) => join_as::<2, false>(backend, planes, elements),
        (2, true) => join_as::<2, true>(backend, planes, elements),
        (4, false) => join_as::<4, false>(backend, planes, elements),
        (4, true) => join_as::<4, true>(backend, planes, elements),
        (_, false) => join_as::<8, false>(backend, planes, elements),
        (_, true) => join_as::<8, true>(backend, planes, elements),
    }
}

/// An element's top two bytes, low one first, as the planes hold them when rotated.
#[inline(always)]
pub(crate) fn rotate(top: [u8; 2]) -> [u8; 2] {
    u16::from_le_bytes(top).rotate_left(1).to_le_bytes()
}

fn split_as<const WIDTH: usize, const ROTATED: bool>(backend: Backend, elements: &[u8], planes: &mut [u8]) {
    let elements = elements.as_chunks::<WIDTH>().0;
    backend.vectorize(
        #[inline(always)]
        move || {
            let mut rest = planes;
            for pair in 0..WIDTH / 2 {
                let (low, high);
                (low, rest) = rest.split_at_mut(elements.len());
                (high, rest) = rest.split_at_mut(elements.len());
                for ((element, low), high) in elements.iter().zip(low).zip(high) {
                    let bytes = pair_of(element, pair).to_le_bytes();
                    [*low, *high] = if ROTATED && pair == WIDTH / 2 - 1 { rotate(bytes) } else { bytes };
                }
            }
        },
    );
}

/// Two neighbouring bytes of an element. Loading all of it and shifting is what the compiler vectorises well.
#[inline(always)]
fn pair_of<const WIDTH: usize>(element: &[u8; WIDTH], pair: usize) -> u16 {
    match WIDTH {
        2 => LittleEndian::read_u16(element),
        4 => (LittleEndian::read_u32(element) >> (16 * pair)) as u16,
        _ => (LittleEndian::read_u64(element) >> (16 * pair)) as u16,
    }
}

fn join_as<const WIDTH: usize, const ROTATED: bool>(
    backend: Backend,
    planes: &[&[u8]; MAX_WIDTH],
    elements: &mut [u8],
) {
    let elements = elements.as_chunks_mut::<WIDTH>().0;
    backend.vectorize(
        #[inline(always)]
        move || {
            let planes: [&[u8]; WIDTH] = std::array::from_fn(|plane| &planes[plane][..elements.len()]);
            for index in 0..elements.len() {
                let mut element: [u8; WIDTH] = std::array::from_fn(|plane| planes[plane][index]);
                if ROTATED {
                    let top = u16::from_le_bytes([element[WIDTH - 2], element[WIDTH - 1]]);
                    [element[WIDTH - 2], element[WIDTH - 1]] = top.rotate_right(1).to_le_bytes();
                }
                elements[index] = element;
            }
        },
    );
}
