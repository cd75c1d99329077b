//! The back end for every CPU, in safe Rust. The others fall back on these loops where lanes are too few to fill a
//! vector.

mod count;
mod pack;
mod unpack;

use super::Kernels;
pub(super) use count::count;
#[cfg(target_arch = "x86_64")]
pub(super) use pack::{Entry, entries};
pub(super) use pack::{pack_rest, pack_rows};
pub(super) use unpack::unpack;

/// How many codewords of the longest length fit in 64 bits after an offset of up to 7.
pub(super) const ROWS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Portable;

impl Kernels for Portable {
    const NAME: &'static str = "portable";
}

/// `N` bytes of `packed` from `offset` on, with zeros for those past its end.
#[cold]
pub(super) fn zero_extended<const N: usize>(packed: &[u8], offset: usize) -> [u8; N] {
    std::array::from_fn(|index| packed.get(offset + index).copied().unwrap_or(0))
}
