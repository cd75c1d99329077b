//! Byte-plane splitting (a byte shuffle) with a filter before it, and the way back. Plane n holds byte n of every
//! little-endian element. The filter is a rotation, or differences at up to two lags with a divisor, in zigzag form.
//!
//! The loops work on *lanes*, which are integers of 1, 2, 4 or 8 bytes. Elements of three bytes go through them as the
//! top three of four.

use super::differences;
use super::divisor::{CommonDivisor, Divisor};
use super::{Column, MAX_WIDTH, interleave};
use crate::buffers::CACHE_LINE;
use crate::kernel::{Backend, Workspace};

/// So many bytes go through all loops before the next do.
const STRIP_LEN: usize = 4096;

pub(super) static ZEROS: [u8; STRIP_LEN] = [0; STRIP_LEN];

/// What happens to the elements before they are split.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Filter {
    None,
    /// Their top 16 bits are rotated left by one, which moves a float's sign out of the way of its 8-bit exponent.
    Rotation,
    /// Differences are taken at the first lag and then at the second, and put in zigzag form. A lag of 0 is none; those
    /// that are there come first, the shorter before the longer.
    Differences([u32; 2]),
}

impl Filter {
    pub(crate) fn lags(self) -> [u32; 2] {
        if let Self::Differences(lags) = self { lags } else { [0; 2] }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scheme {
    /// 1, 2, 3, 4 or 8 bytes.
    pub(crate) width: usize,
    pub(crate) filter: Filter,
    /// What all differences are divided by; 1 with any other filter.
    pub(crate) divisor: u64,
    /// For each lag, either that lag or 0: so many of the first numbers are *seeds*, which are stored apart from the
    /// planes. Without seeds, the first numbers go into the planes with nothing subtracted.
    pub(crate) seeds: [usize; 2],
}

impl Scheme {
    /// With no divisor and no seeds.
    pub(crate) fn simple(width: usize, filter: Filter) -> Self {
        Self { width, filter, divisor: 1, seeds: [0; 2] }
    }

    pub(crate) fn seed_count(&self) -> usize {
        self.seeds[0] + self.seeds[1]
    }

    /// With lags a and b, the residual is `x[i] - x[i-a] - x[i-b] + x[i-a-b]`. Returns the distance of each of those
    /// three terms, and the first i at which it is subtracted. The second lag begins after the first one's seeds.
    fn terms(&self) -> [(usize, usize); 3] {
        let [first, second] = self.filter.lags().map(|lag| lag as usize);
        let term = |lag, distance, from| (distance, if lag == 0 { usize::MAX } else { from });
        let both = first + second;
        [term(first, first, first), term(second, second, second + self.seeds[0]), term(second, both, both)]
    }

    /// The seeds: `seeds[0]` elements as they are, and then `seeds[1]` differences at the first lag only.
    pub(crate) fn seeds_of(&self, elements: &[u8]) -> impl Iterator<Item = u64> {
        let column = Column::packed(elements, self.width);
        let earlier = move |index: usize| index.checked_sub(self.seeds[0]).map_or(0, |index| column.get(index));
        (0..self.seed_count()).map(move |index| column.get(index).wrapping_sub(earlier(index)))
    }

    /// The greatest common divisor of all the differences, or 0 if all are 0.
    pub(crate) fn divisor_of(&self, column: Column<'_>) -> u64 {
        let terms = self.terms();
        let mut common = CommonDivisor::new();
        for index in self.seed_count()..column.count {
            let term = |(distance, from): (usize, usize)| if index < from { 0 } else { column.get(index - distance) };
            let difference = column
                .get(index)
                .wrapping_sub(term(terms[0]))
                .wrapping_sub(term(terms[1]))
                .wrapping_add(term(terms[2]));
            if !common.include(difference << column.spare_bits(), column.spare_bits()) {
                break;
            }
        }
        common.value
    }

    fn lane_width(&self) -> usize {
        self.width.next_power_of_two()
    }

    /// How many bytes of a lane lie below the element.
    fn padding(&self) -> usize {
        self.lane_width() - self.width
    }
}

/// How far apart planes of `len` bytes lie in memory. An odd number of cache lines spreads them over the cache's sets.
pub(crate) fn stride_for(len: usize) -> usize {
    len.next_multiple_of(CACHE_LINE) | CACHE_LINE
}

pub(crate) struct Planes<'a> {
    buffer: &'a [u8],
    len: usize,
    /// Byte `n` is zero only if all of plane `n` is.
    seen: u64,
}

impl<'a> Planes<'a> {
    /// Splits `elements`, which have to outnumber the scheme's seeds, and returns what is left of `work` too. Fails if
    /// the divisor does not divide all differences.
    pub(crate) fn split(work: &'a mut Workspace<'_>, scheme: Scheme, elements: &[u8]) -> Option<(Self, Workspace<'a>)> {
        let count = elements.len() / scheme.width;
        debug_assert!(count > scheme.seed_count());
        let len = count - scheme.seed_count();
        let stride = stride_for(len);
        let (buffer, mut work) = work.lend(scheme.lane_width() * stride);
        let backend = work.backend;
        let seen = if scheme.padding() == 0 {
            split_lanes(backend, scheme, elements, buffer, stride)
        } else {
            let (wide, _) = work.lend(4 * count);
            interleave::widen(backend, elements, wide);
            split_lanes(backend, scheme, wide, buffer, stride)
        }?;
        Some((Self { buffer: &buffer[scheme.padding() * stride..], len, seen: seen >> (8 * scheme.padding()) }, work))
    }

    /// Each plane, and whether it is known to be all zeros.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&'a [u8], bool)> {
        let planes = self.buffer.chunks_exact(stride_for(self.len));
        planes.zip(self.seen.to_le_bytes()).map(|(plane, seen)| (&plane[..self.len], seen == 0))
    }
}

/// Returns the OR of all residuals, or all ones if that is not known. `None` if the divisor does not divide.
fn split_lanes(backend: Backend, scheme: Scheme, lanes: &[u8], planes: &mut [u8], stride: usize) -> Option<u64> {
    let width = scheme.lane_width();
    if !matches!(scheme.filter, Filter::Differences(_)) {
        for (index, strip) in lanes.chunks(STRIP_LEN).enumerate() {
            let planes = &mut planes[index * STRIP_LEN / width..];
            interleave::split(backend, width, scheme.filter == Filter::Rotation, strip, planes, stride);
        }
        return Some(u64::MAX);
    }
    let divisor = (scheme.divisor > 1).then(|| Divisor::new(scheme.divisor));
    let remainder_bits = divisor.map_or(0, |divisor| (1 << (divisor.shift + 8 * scheme.padding() as u32)) - 1);
    let terms = scheme.terms();
    let count = lanes.len() / width;
    let mut residuals = [0; STRIP_LEN];
    let mut seen = 0;
    let mut start = scheme.seed_count();
    while start < count {
        let changes = terms.iter().map(|&(_, from)| from).filter(|&from| from > start);
        let end = changes.fold(count.min(start + STRIP_LEN / width), usize::min);
        let [first, second, both] =
            terms.map(|(distance, from)| if start < from { &ZEROS[..] } else { &lanes[(start - distance) * width..] });
        let residuals = &mut residuals[..(end - start) * width];
        let in_strip =
            differences::subtract(backend, width, [&lanes[start * width..], first, second, both], divisor, residuals);
        // A multiple has no bits below the divisor's power of two, and a quotient that is short enough to multiply
        // back.
        if in_strip.differences & remainder_bits != 0 || overflows(in_strip.residuals, width, scheme.divisor.ilog2()) {
            return None;
        }
        seen |= in_strip.residuals;
        interleave::split(backend, width, false, residuals, &mut planes[start - scheme.seed_count()..], stride);
        start = end;
    }
    Some(seen)
}

/// Where one plane's bytes are.
#[derive(Clone, Copy)]
pub(crate) enum Plane<'a> {
    Zeros,
    Bytes(&'a [u8]),
    /// In its place in the output, which holds room for the seeds and then each plane in turn.
    /// Only for odd widths.
    InOutput,
}

/// Fills `elements` from their `seeds` and one plane for each byte of the width, with a byte for each element that is
/// no seed. Returns false if the divisor pushes a set bit out of a number.
pub(crate) fn join(
    work: &mut Workspace<'_>,
    scheme: Scheme,
    seeds: &[u8],
    planes: &[Plane<'_>],
    elements: &mut [u8],
) -> bool {
    let backend = work.backend;
    let count = elements.len() / scheme.width;
    let len = count - scheme.seed_count();
    let mut sources = [None; MAX_WIDTH];
    for (source, plane) in sources[scheme.padding()..].iter_mut().zip(planes) {
        if let Plane::Bytes(bytes) = plane {
            *source = Some(*bytes);
        }
    }
    if scheme.padding() == 0 {
        elements[..seeds.len()].copy_from_slice(seeds);
        // A single plane in the output is already where it belongs.
        let sources = Some(sources).filter(|_| !matches!(planes, [Plane::InOutput]));
        return join_lanes(backend, scheme, sources, elements);
    }
    for (index, _) in planes.iter().enumerate().filter(|(_, plane)| matches!(plane, Plane::InOutput)) {
        sources[scheme.padding() + index] = Some(&elements[seeds.len() + index * len..][..len]);
    }
    let (lanes, _) = work.lend(scheme.lane_width() * count);
    interleave::widen(backend, seeds, lanes);
    let fits = join_lanes(backend, scheme, Some(sources), lanes);
    interleave::narrow(backend, lanes, elements);
    fits
}

/// `lanes` has to begin with the seeds. If `planes` is `None`, the residuals have to follow them already.
fn join_lanes(backend: Backend, scheme: Scheme, planes: Option<[Option<&[u8]>; MAX_WIDTH]>, lanes: &mut [u8]) -> bool {
    let width = scheme.lane_width();
    let mut seen = 0;
    for (index, strip) in lanes[scheme.seed_count() * width..].chunks_mut(STRIP_LEN).enumerate() {
        if let Some(planes) = planes {
            let planes = planes.map(|plane| plane.map_or(&ZEROS[..], |plane| &plane[index * STRIP_LEN / width..]));
            interleave::join(backend, width, scheme.filter == Filter::Rotation, &planes, strip);
        }
        if let Filter::Differences(_) = scheme.filter {
            seen |= differences::unfold(backend, width, 8 * scheme.padding() as u32, scheme.divisor, strip);
        }
    }
    let [first, second] = scheme.filter.lags();
    for (lag, start) in [(second, scheme.seeds[0]), (first, 0)].into_iter().filter(|&(lag, _)| lag > 0) {
        backend.add_earlier(width, lag as usize, &mut lanes[start * width..]);
    }
    !overflows(seen, width, scheme.divisor.trailing_zeros())
}

/// Whether shifting numbers of `width` bytes up by `shift` would lose any of the `seen` bits.
fn overflows(seen: u64, width: usize, shift: u32) -> bool {
    seen.leading_zeros() < 64 - 8 * width as u32 + shift
}
