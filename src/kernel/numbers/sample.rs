//! What would go into the planes, for a few stretches of a column only.

use super::decimals::Scale;
use super::differences::{self, Divisor};
use super::lane::Lane;
use super::planes::{Filter, Scheme, ZEROS};
use super::{Column, instance, swap_bytes};
use crate::kernel::Backend;

/// The most numbers in a stretch, and the most stretches in a batch.
pub(crate) const STRETCH: usize = 16;
pub(crate) const STRETCHES: usize = 8;

const BATCH: usize = STRETCH * STRETCHES;

/// Works out one batch of stretches at a time.
pub(crate) struct Sampler {
    backend: Backend,
    terms: [[u8; 8 * BATCH]; 4],
    residuals: [u8; 8 * BATCH],
    numbers: [u64; BATCH],
}

impl Sampler {
    pub(crate) fn new(backend: Backend) -> Self {
        Self { backend, terms: [[0; _]; _], residuals: [0; _], numbers: [0; _] }
    }

    /// The numbers in the stretches of `len` that begin at `starts`, or their residuals if the scheme has differences.
    /// With a `scale`, floats count as their integers, and exceptions as they are.
    pub(crate) fn read(
        &mut self,
        column: &Column<'_>,
        scale: Option<Scale>,
        scheme: &Scheme,
        starts: &[usize],
        len: usize,
    ) -> &[u64] {
        let backend = self.backend;
        let width = scheme.width.next_power_of_two();
        let padding = 8 * (width - scheme.width) as u32;
        let batch_len = starts.len() * len * width;
        let mut terms = [&ZEROS[..]; 4];
        let places = std::iter::once((0, 0)).chain(scheme.terms()).take_while(|&(_, from)| from != usize::MAX);
        for ((term, buffer), (distance, from)) in terms.iter_mut().zip(&mut self.terms).zip(places) {
            let buffer = &mut buffer[..batch_len];
            instance!(copy_stretches, scheme.width)(column, starts, distance, from, buffer);
            if column.number.is_big_endian {
                swap_bytes(backend, width, buffer);
            }
            if let Some(scale) = scale {
                scale.round(backend, width, buffer, &mut [0; BATCH]);
            }
            *term = buffer;
        }
        let mut lanes = terms[0];
        if let Filter::Differences(_) = scheme.filter {
            let divisor = (scheme.divisor > 1).then(|| Divisor::new(scheme.divisor));
            let residuals = &mut self.residuals[..batch_len];
            differences::subtract(backend, width, terms, divisor, residuals);
            lanes = residuals;
        }
        let numbers = &mut self.numbers[..batch_len / width];
        instance!(lanes: extend, width)(lanes, padding, numbers);
        numbers
    }
}

/// Fills `lanes` with the numbers that lie `distance` before the stretches, or zeros up to the index `from`. Once in
/// little-endian order, each is at the top of its lane.
fn copy_stretches<const WIDTH: usize>(
    column: &Column<'_>,
    starts: &[usize],
    distance: usize,
    from: usize,
    lanes: &mut [u8],
) {
    let lane_width = WIDTH.next_power_of_two();
    let stretch_len = lanes.len() / starts.len();
    let Column { bytes, stride, number, .. } = *column;
    let is_big_endian = number.is_big_endian;
    let put = |lane: &mut [u8], number: &[u8]| match *number {
        [first, second, third] if is_big_endian => lane.copy_from_slice(&[first, second, third, 0]),
        [first, second, third] => lane.copy_from_slice(&[0, first, second, third]),
        _ => lane.copy_from_slice(number),
    };
    for (stretch, &start) in lanes.chunks_exact_mut(stretch_len).zip(starts) {
        if start < from || stretch_len < STRETCH * lane_width {
            for (lane, index) in stretch.chunks_exact_mut(lane_width).zip(start..) {
                put(lane, &(if index < from { &ZEROS } else { &bytes[(index - distance) * stride..] })[..WIDTH]);
            }
            continue;
        }
        // The usual stretch is whole, and a length that is constant unrolls its copy.
        let (stretch, numbers) = (&mut stretch[..STRETCH * lane_width], &bytes[(start - distance) * stride..]);
        if stride == lane_width && WIDTH == lane_width {
            stretch.copy_from_slice(&numbers[..STRETCH * WIDTH]);
        } else {
            for (index, lane) in stretch.chunks_exact_mut(lane_width).enumerate() {
                put(lane, &numbers[index * stride..][..WIDTH]);
            }
        }
    }
}

fn extend<N: Lane<WIDTH>, const WIDTH: usize>(lanes: &[u8], padding: u32, numbers: &mut [u64]) {
    numbers.iter_mut().zip(lanes.as_chunks().0).for_each(|(number, &lane)| *number = N::read(lane).into() >> padding);
}
