//! Elements to planes and back. The loops are plain, and the compiler vectorises them for each back end.

mod differences;
mod interleave;

use super::Backend;

pub(crate) const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];
pub(crate) const MAX_WIDTH: usize = 8;
pub(crate) const MAX_CHANNELS: usize = 4;

/// What happens to each element before it is split.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Filter {
    None,
    /// Its top 16 bits are rotated left by one, which moves a float's sign out of the way of its 8-bit exponent.
    Rotation,
    /// It becomes its difference from the one `channels` places before, `order` times over, in zigzag form.
    Differences {
        order: usize,
        channels: usize,
    },
}

/// Writes plane `n` of `elements` at `n * stride` in `planes`.
pub(crate) fn split(backend: Backend, width: usize, filter: Filter, elements: &[u8], planes: &mut [u8], stride: usize) {
    match filter {
        Filter::Differences { order, channels } => {
            differences::split(backend, width, order, channels, elements, planes, stride);
        }
        _ => interleave::split(backend, width, filter == Filter::Rotation, elements, planes, stride),
    }
}

/// Fills `elements` from the first `width` planes.
pub(crate) fn join(backend: Backend, width: usize, filter: Filter, planes: &[&[u8]; MAX_WIDTH], elements: &mut [u8]) {
    match filter {
        Filter::Differences { order, channels } => differences::join(backend, width, order, channels, planes, elements),
        _ => interleave::join(backend, width, filter == Filter::Rotation, planes, elements),
    }
}
