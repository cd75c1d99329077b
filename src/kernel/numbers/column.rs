//! A column: numbers of one type that lie a fixed number of bytes (the stride) apart, as do all elements of an array, or
//! one field of all records. This file reads single numbers from one, gathers it into a packed little-endian array, and
//! scatters such an array back.

use super::instance;
use super::lane::Lane;
use crate::kernel::{Backend, Workspace};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct NumberType {
    width: u8,
    pub(crate) is_big_endian: bool,
}

impl NumberType {
    pub(crate) const fn new(width: usize, is_big_endian: bool) -> Self {
        Self { width: width as u8, is_big_endian }
    }

    pub(crate) fn width(self) -> usize {
        self.width.into()
    }

    /// How many whole numbers `len` bytes hold, if one begins every `stride` bytes.
    pub(crate) fn count_in(self, len: usize, stride: usize) -> usize {
        (len + stride - self.width()) / stride
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Column<'a> {
    /// From the first number on.
    pub(super) bytes: &'a [u8],
    pub(super) stride: usize,
    pub(crate) number: NumberType,
    pub(crate) count: usize,
}

impl<'a> Column<'a> {
    /// All whole numbers in `bytes`.
    pub(crate) fn new(bytes: &'a [u8], stride: usize, number: NumberType) -> Self {
        Self { bytes, stride, number, count: number.count_in(bytes.len(), stride) }
    }

    /// Little-endian numbers with nothing between them.
    pub(crate) fn packed(bytes: &'a [u8], width: usize) -> Self {
        Self::new(bytes, width, NumberType::new(width, false))
    }

    /// So many of the numbers, from `start` on.
    pub(crate) fn part(&self, start: usize, count: usize) -> Self {
        Self { bytes: &self.bytes[start * self.stride..], count, ..*self }
    }

    /// How many bits of a `u64` lie above a number.
    #[inline(always)]
    pub(super) fn spare_bits(&self) -> u32 {
        64 - 8 * u32::from(self.number.width)
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> u64 {
        let start = index * self.stride;
        let word = match self.bytes.get(start..start + 8) {
            Some(word) => u64::from_le_bytes(std::array::from_fn(|place| word[place])),
            None => last_word(&self.bytes[start..]),
        };
        let at_top = if self.number.is_big_endian { word.swap_bytes() } else { word << self.spare_bits() };
        at_top >> self.spare_bits()
    }

    /// The numbers in [`packed`](Self::packed) form, and what is left of `work`.
    pub(crate) fn gather(self, work: &'a mut Workspace<'_>) -> (&'a [u8], Workspace<'a>) {
        let width = self.number.width();
        let len = self.count * width;
        if self.stride == width && !self.number.is_big_endian {
            return (&self.bytes[..len], work.rest());
        }
        let (elements, work) = work.lend(len);
        self.read(work.backend, 0, elements);
        (elements, work)
    }

    /// Fills `elements` with the numbers from the index `start` on, in [`packed`](Self::packed) form.
    pub(super) fn read(&self, backend: Backend, start: usize, elements: &mut [u8]) {
        let width = self.number.width();
        copy_spaced(width, &self.bytes[start * self.stride..], self.stride, elements, width, elements.len() / width);
        if self.number.is_big_endian {
            swap_bytes(backend, width, elements);
        }
    }
}

#[cold]
#[inline(never)]
fn last_word(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}

/// Puts one of the `elements` every `stride` bytes into `records`.
pub(crate) fn scatter(width: usize, elements: &[u8], records: &mut [u8], stride: usize) {
    copy_spaced(width, elements, width, records, stride, elements.len() / width);
}

fn copy_spaced(width: usize, from: &[u8], from_stride: usize, to: &mut [u8], to_stride: usize, count: usize) {
    if (from_stride, to_stride) == (width, width) {
        return to[..count * width].copy_from_slice(&from[..count * width]);
    }
    instance!(copy_spaced_as, width)(from, from_stride, to, to_stride, count);
}

fn copy_spaced_as<const WIDTH: usize>(from: &[u8], from_stride: usize, to: &mut [u8], to_stride: usize, count: usize) {
    let Some(last) = count.checked_sub(1) else { return };
    let (from, last_from) = from.split_at(last * from_stride);
    let (to, last_to) = to.split_at_mut(last * to_stride);
    assert!(from_stride >= WIDTH && to_stride >= WIDTH);
    for (to, from) in to.chunks_exact_mut(to_stride).zip(from.chunks_exact(from_stride)) {
        to[..WIDTH].copy_from_slice(&from[..WIDTH]);
    }
    last_to[..WIDTH].copy_from_slice(&last_from[..WIDTH]);
}

/// Turns each of the `elements` from one byte order into the other.
pub(crate) fn swap_bytes(backend: Backend, width: usize, elements: &mut [u8]) {
    match width {
        2 => swap_as::<u16, 2>(backend, elements),
        4 => swap_as::<u32, 4>(backend, elements),
        8 => swap_as::<u64, 8>(backend, elements),
        _ => elements.chunks_exact_mut(width).for_each(|element| element.swap(0, width - 1)),
    }
}

fn swap_as<N: Lane<WIDTH>, const WIDTH: usize>(backend: Backend, elements: &mut [u8]) {
    backend.vectorize_modestly(
        #[inline(always)]
        || {
            for element in elements.as_chunks_mut::<WIDTH>().0 {
                *element = N::read(*element).swapped().bytes();
            }
        },
    );
}
