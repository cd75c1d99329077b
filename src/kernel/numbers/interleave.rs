//! Transposing a strip of numbers into byte planes, where plane n gets byte n of each, and back. Numbers of three bytes
//! are first widened to four.

use super::MAX_WIDTH;
use crate::kernel::steps::NumberSteps;
use crate::kernel::{Backend, on_numbers};

pub(super) fn split(backend: Backend, width: usize, rotated: bool, elements: &[u8], planes: &mut [u8], stride: usize) {
    match width {
        1 => planes[..elements.len()].copy_from_slice(elements),
        2 => split_as::<2>(backend, rotated, elements, planes, stride),
        4 => split_as::<4>(backend, rotated, elements, planes, stride),
        _ => split_as::<8>(backend, rotated, elements, planes, stride),
    }
}

pub(super) fn join(backend: Backend, width: usize, rotated: bool, planes: &[&[u8]; MAX_WIDTH], elements: &mut [u8]) {
    match width {
        1 => elements.copy_from_slice(&planes[0][..elements.len()]),
        2 => join_as::<2>(backend, rotated, planes, elements),
        4 => join_as::<4>(backend, rotated, planes, elements),
        _ => join_as::<8>(backend, rotated, planes, elements),
    }
}

/// Puts a zero byte below each three.
pub(super) fn widen(backend: Backend, narrow: &[u8], wide: &mut [u8]) {
    let done = on_numbers!(backend, steps => steps.pad_threes(narrow, wide));
    for (wide, &[low, middle, high]) in wide.as_chunks_mut().0.iter_mut().zip(narrow.as_chunks().0).skip(done) {
        *wide = [0, low, middle, high];
    }
}

/// Drops the lowest of each four bytes.
pub(super) fn narrow(backend: Backend, wide: &[u8], narrow: &mut [u8]) {
    let done = on_numbers!(backend, steps => steps.unpad_threes(wide, narrow));
    for (narrow, &[_, low, middle, high]) in narrow.as_chunks_mut().0.iter_mut().zip(wide.as_chunks().0).skip(done) {
        *narrow = [low, middle, high];
    }
}

fn split_as<const WIDTH: usize>(backend: Backend, rotated: bool, elements: &[u8], planes: &mut [u8], stride: usize) {
    if on_numbers!(backend, steps => steps.deal_out::<WIDTH>(rotated, elements, planes, stride)) {
        return;
    }
    for first in (0..WIDTH).step_by(2) {
        let rotation = u32::from(rotated && first == WIDTH - 2);
        let (low, high) = planes[first * stride..].split_at_mut(stride);
        for ((element, low), high) in elements.as_chunks::<WIDTH>().0.iter().zip(low).zip(high) {
            [*low, *high] =
                u16::from_le_bytes([element[first], element[first + 1]]).rotate_left(rotation).to_le_bytes();
        }
    }
}

fn join_as<const WIDTH: usize>(backend: Backend, rotated: bool, planes: &[&[u8]; MAX_WIDTH], elements: &mut [u8]) {
    let planes: [_; WIDTH] = std::array::from_fn(|plane| &planes[plane][..elements.len() / WIDTH]);
    if on_numbers!(backend, steps => steps.collect(rotated, planes, elements)) {
        return;
    }
    for (index, target) in elements.as_chunks_mut().0.iter_mut().enumerate() {
        let mut element: [u8; WIDTH] = std::array::from_fn(|plane| planes[plane][index]);
        let top = u16::from_le_bytes([element[WIDTH - 2], element[WIDTH - 1]]);
        [element[WIDTH - 2], element[WIDTH - 1]] = top.rotate_right(rotated.into()).to_le_bytes();
        *target = element;
    }
}
