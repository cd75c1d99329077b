//! Planes of the differences between elements.
//!
//! Both directions take a batch at a time through a few simple loops, by way of numbers on the stack. Only the running
//! sums are scalar.

use super::{MAX_CHANNELS, MAX_WIDTH};
use crate::kernel::Backend;
use std::num::Wrapping;
use std::ops::{Add, BitAnd, BitOr, BitXor, Neg, Shl, Shr, Sub};

/// How many elements a batch has: whole frames for any number of channels, and whole vectors.
const BATCH: usize = 384;

/// How far back a second difference reaches.
const HISTORY: usize = 2 * MAX_CHANNELS;

/// A number that holds an element. What lies above the element's width means nothing.
trait Number:
    Copy
    + Default
    + Add<Output = Self>
    + Sub<Output = Self>
    + Neg<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Shl<usize, Output = Self>
    + Shr<usize, Output = Self>
{
    fn from_byte(byte: u8) -> Self;

    fn low_byte(self) -> u8;

    fn read<const WIDTH: usize>(element: &[u8; WIDTH]) -> Self;

    fn write<const WIDTH: usize>(self, element: &mut [u8; WIDTH]);
}

macro_rules! numbers {
    ($($integer:ty),*) => {$(
        impl Number for Wrapping<$integer> {
            #[inline(always)]
            fn from_byte(byte: u8) -> Self {
                Self(byte.into())
            }

            #[inline(always)]
            fn low_byte(self) -> u8 {
                self.0 as u8
            }

            #[inline(always)]
            fn read<const WIDTH: usize>(element: &[u8; WIDTH]) -> Self {
                match element.first_chunk() {
                    Some(&bytes) => Self(<$integer>::from_le_bytes(bytes)),
                    None => (0..WIDTH).fold(Self(0), |sum, place| sum | Self::from_byte(element[place]) << (8 * place)),
                }
            }

            #[inline(always)]
            fn write<const WIDTH: usize>(self, element: &mut [u8; WIDTH]) {
                element.copy_from_slice(&self.0.to_le_bytes()[..WIDTH]);
            }
        }
    )*};
}
numbers!(u8, u16, u32, u64);

/// Picks the instance of a function for a width.
macro_rules! instance {
    ($function:ident, $width:expr) => {
        match $width {
            1 => $function::<Wrapping<u8>, 1>,
            2 => $function::<Wrapping<u16>, 2>,
            3 => $function::<Wrapping<u32>, 3>,
            4 => $function::<Wrapping<u32>, 4>,
            _ => $function::<Wrapping<u64>, 8>,
        }
    };
}

pub(super) fn split(
    backend: Backend,
    width: usize,
    order: usize,
    channels: usize,
    elements: &[u8],
    planes: &mut [u8],
    stride: usize,
) {
    instance!(split_as, width)(backend, order, channels, elements, planes, stride);
}

pub(super) fn join(
    backend: Backend,
    width: usize,
    order: usize,
    channels: usize,
    planes: &[&[u8]; MAX_WIDTH],
    elements: &mut [u8],
) {
    instance!(join_as, width)(backend, order, channels, planes, elements);
}

fn split_as<N: Number, const WIDTH: usize>(
    backend: Backend,
    order: usize,
    channels: usize,
    elements: &[u8],
    planes: &mut [u8],
    stride: usize,
) {
    backend.vectorize(
        #[inline(always)]
        move || {
            let mut numbers = [N::default(); HISTORY + BATCH];
            let mut zigzags = [N::default(); BATCH];
            // All ones if the difference before each one is to be taken off it.
            let twice = -N::from_byte(u8::from(order == 2));
            for (index, batch) in elements.as_chunks::<WIDTH>().0.chunks(BATCH).enumerate() {
                numbers.copy_within(BATCH.., 0);
                numbers[HISTORY..].iter_mut().zip(batch).for_each(|(number, element)| *number = N::read(element));
                let earlier = |frames: usize| &numbers[HISTORY - frames * channels..][..BATCH];
                let (own, last, before_last) = (earlier(0), earlier(1), earlier(2));
                for place in 0..BATCH {
                    let difference = own[place] - last[place] - ((last[place] - before_last[place]) & twice);
                    zigzags[place] = difference << 1 ^ -(difference >> (8 * WIDTH - 1) & N::from_byte(1));
                }
                for plane in 0..WIDTH {
                    let bytes = &mut planes[plane * stride + index * BATCH..][..batch.len()];
                    bytes
                        .iter_mut()
                        .zip(&zigzags)
                        .for_each(|(byte, &zigzag)| *byte = (zigzag >> (8 * plane)).low_byte());
                }
            }
        },
    );
}

fn join_as<N: Number, const WIDTH: usize>(
    backend: Backend,
    order: usize,
    channels: usize,
    planes: &[&[u8]; MAX_WIDTH],
    elements: &mut [u8],
) {
    let sum_up = match (order, channels) {
        (1, 1) => sum_up::<N, WIDTH, 1, 1>,
        (1, 2) => sum_up::<N, WIDTH, 1, 2>,
        (1, 3) => sum_up::<N, WIDTH, 1, 3>,
        (1, _) => sum_up::<N, WIDTH, 1, 4>,
        (_, 1) => sum_up::<N, WIDTH, 2, 1>,
        (_, 2) => sum_up::<N, WIDTH, 2, 2>,
        (_, 3) => sum_up::<N, WIDTH, 2, 3>,
        (_, _) => sum_up::<N, WIDTH, 2, 4>,
    };
    let mut sums = [[N::default(); 2]; MAX_CHANNELS];
    let mut differences = [N::default(); BATCH];
    for (index, batch) in elements.as_chunks_mut::<WIDTH>().0.chunks_mut(BATCH).enumerate() {
        let differences = &mut differences[..batch.len()];
        backend.vectorize(
            #[inline(always)]
            || gather::<N, WIDTH>(planes, index * BATCH, differences),
        );
        sum_up(&mut sums, differences, batch);
    }
}

#[inline(always)]
fn gather<N: Number, const WIDTH: usize>(planes: &[&[u8]; MAX_WIDTH], start: usize, differences: &mut [N]) {
    let planes: [&[u8]; WIDTH] = std::array::from_fn(|plane| &planes[plane][start..][..differences.len()]);
    for place in 0..differences.len() {
        let zigzag = N::read::<WIDTH>(&std::array::from_fn(|plane| planes[plane][place]));
        differences[place] = zigzag >> 1 ^ -(zigzag & N::from_byte(1));
    }
}

/// `carried` has each channel's sum of the differences so far, and its sum of those sums.
#[inline(never)]
fn sum_up<N: Number, const WIDTH: usize, const ORDER: usize, const CHANNELS: usize>(
    carried: &mut [[N; 2]; MAX_CHANNELS],
    differences: &[N],
    elements: &mut [[u8; WIDTH]],
) {
    /// Whole frames for any number of channels, and enough of them to hide the loop's own work.
    const TURN: usize = 12;
    let mut sums = *carried;
    let mut add = |differences: &[N], elements: &mut [[u8; WIDTH]]| {
        for (place, (&difference, element)) in differences.iter().zip(elements).enumerate() {
            let sums = &mut sums[place % CHANNELS];
            sums[0] = sums[0] + difference;
            if ORDER == 2 {
                sums[1] = sums[1] + sums[0];
            }
            sums[ORDER - 1].write(element);
        }
    };
    let (turns, rest) = differences.as_chunks::<TURN>();
    let (targets, last_targets) = elements.as_chunks_mut::<TURN>();
    turns.iter().zip(targets).for_each(|(turn, targets)| add(turn, targets));
    add(rest, last_targets);
    *carried = sums;
}
