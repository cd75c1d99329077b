//! Planes of the elements themselves, which are two or more bytes wide.

use super::MAX_WIDTH;
use crate::kernel::Backend;
use byteorder::{ByteOrder, LittleEndian};

/// Picks the instance of a function for a width and a rotation.
macro_rules! instance {
    ($function:ident, $width:expr, $rotated:expr) => {
        match ($width, $rotated) {
            (2, false) => $function::<2, false>,
            (2, true) => $function::<2, true>,
            (3, false) => $function::<3, false>,
            (3, true) => $function::<3, true>,
            (4, false) => $function::<4, false>,
            (4, true) => $function::<4, true>,
            (_, false) => $function::<8, false>,
            (_, true) => $function::<8, true>,
        }
    };
}

pub(super) fn split(backend: Backend, width: usize, rotated: bool, elements: &[u8], planes: &mut [u8], stride: usize) {
    instance!(split_as, width, rotated)(backend, elements, planes, stride);
}

pub(super) fn join(backend: Backend, width: usize, rotated: bool, planes: &[&[u8]; MAX_WIDTH], elements: &mut [u8]) {
    instance!(join_as, width, rotated)(backend, planes, elements);
}

fn split_as<const WIDTH: usize, const ROTATED: bool>(
    backend: Backend,
    elements: &[u8],
    planes: &mut [u8],
    stride: usize,
) {
    let elements = elements.as_chunks::<WIDTH>().0;
    backend.vectorize(
        #[inline(always)]
        move || {
            if WIDTH % 2 == 1 {
                elements.iter().zip(&mut *planes).for_each(|(element, byte)| *byte = element[0]);
            }
            for first in (WIDTH % 2..WIDTH).step_by(2) {
                let (low, high) = planes[first * stride..].split_at_mut(stride);
                for ((element, low), high) in elements.iter().zip(low).zip(high) {
                    let is_rotated = ROTATED && first == WIDTH - 2;
                    [*low, *high] = pair_at(element, first).rotate_left(is_rotated.into()).to_le_bytes();
                }
            }
        },
    );
}

/// Two neighbouring bytes of an element. Loading all of it and shifting is what the compiler vectorises well.
#[inline(always)]
fn pair_at<const WIDTH: usize>(element: &[u8; WIDTH], first: usize) -> u16 {
    match WIDTH {
        4 => (LittleEndian::read_u32(element) >> (8 * first)) as u16,
        8 => (LittleEndian::read_u64(element) >> (8 * first)) as u16,
        _ => u16::from_le_bytes([element[first], element[first + 1]]),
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
