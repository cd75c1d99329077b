//! The hot loops: counting bytes, packing symbols into lanes, and unpacking them again.
//!
//! A *row* is one symbol of each lane, which makes consecutive bytes of the data. A *round* is the rows that a kernel
//! handles with one load or store for each lane.
//!
//! There is one back end for each instruction set, and all give the same results. A back end is a value that can
//! only be made on a CPU that has its instructions, so holding one is the proof that its code may run. Every
//! function here is sound for every input: none needs slack around its buffers or trusts a lane.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
pub(crate) mod interleave;
mod lanes;
mod portable;
#[cfg(target_arch = "x86_64")]
mod rounds;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use crate::code::{Code, Counts};
pub(crate) use lanes::{MAX_LANES, PackedLanes};

/// What a back end provides. The defaults are the portable loops, compiled for the back end's instruction set.
trait Kernels: Copy {
    const NAME: &'static str;

    /// Runs `work` with the instruction set enabled for everything that is inlined into it.
    #[inline(never)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    /// The same with only its scalar part, for loops that the compiler would vectorise badly.
    #[inline(always)]
    fn scalar<R>(self, work: impl FnOnce() -> R) -> R {
        self.vectorize(work)
    }

    fn count(self, bytes: &[u8]) -> Counts {
        portable::count(bytes)
    }

    /// Packs as many whole rows as suits it into empty lanes, and returns how many symbols that was.
    fn pack_rows(self, code: &Code, symbols: &[u8], lanes: &mut PackedLanes) -> usize {
        portable::pack_rows(self, code, symbols, lanes)
    }

    fn unpack(self, code: &Code, packed: &[u8], positions: &mut [u32], symbols: &mut [u8]) {
        portable::unpack(self, code, packed, positions, symbols);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    Portable(portable::Portable),
}

/// Evaluates an expression with `$kernels` bound to the back end's own type.
macro_rules! dispatch {
    ($backend:expr, $kernels:ident => $call:expr) => {
        match $backend.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512($kernels) => $call,
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2($kernels) => $call,
            Choice::Portable($kernels) => $call,
        }
    };
}

/// The codec's inner loops for one instruction set.
///
/// The default is the fastest that this CPU can run. All back ends read and write the same bytes, so only tests and
/// benchmarks have reason to [name one](crate::Options::backend).
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Backend(Choice);

impl Backend {
    /// The back ends that this CPU can run, fastest first. The last is the portable one.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            #[cfg(target_arch = "x86_64")]
            avx512::Avx512::detect().map(Choice::Avx512),
            #[cfg(target_arch = "x86_64")]
            avx2::Avx2::detect().map(Choice::Avx2),
            Some(Choice::Portable(portable::Portable)),
        ]
        .into_iter()
        .flatten()
        .map(Self)
    }

    /// A short name, such as `avx512` or `portable`.
    pub fn name(self) -> &'static str {
        fn name_of<K: Kernels>(_: K) -> &'static str {
            K::NAME
        }
        dispatch!(self, kernels => name_of(kernels))
    }

    /// Lets the compiler use this instruction set for `work`. Mark the closure and what it calls `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        dispatch!(self, kernels => kernels.vectorize(work))
    }

    /// Counts the bytes of at most one block.
    pub(crate) fn count(self, bytes: &[u8]) -> Counts {
        dispatch!(self, kernels => kernels.count(bytes))
    }

    /// Deals `symbols` out to `lane_count` lanes, a power of two, and leaves their codewords in `lanes`.
    pub(crate) fn pack(self, code: &Code, symbols: &[u8], lane_count: usize, lanes: &mut PackedLanes) {
        lanes.clear(lane_count, symbols.len());
        let done = dispatch!(self, kernels => kernels.pack_rows(code, symbols, lanes));
        portable::pack_rest(code, &symbols[done..], lanes);
    }

    /// Fills `symbols` from lanes that begin at the given bit positions of `packed`, and moves each position past the
    /// bits used. `code` is complete and the number of lanes is a power of two.
    ///
    /// Nothing stops a damaged lane at its end: it reads on into the next one, or into zeros after the last. The
    /// caller sees that from the positions.
    pub(crate) fn unpack(self, code: &Code, packed: &[u8], positions: &mut [u32], symbols: &mut [u8]) {
        dispatch!(self, kernels => kernels.unpack(code, packed, positions, symbols));
    }
}

impl Default for Backend {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self(Choice::Portable(portable::Portable)))
    }
}

impl std::fmt::Debug for Backend {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.name())
    }
}
