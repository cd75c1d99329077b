//! The hot loops, with one back end for each instruction set. All give the same results.
//!
//! A back end is a value that can only be made on a CPU that has its instructions, so holding one is the proof that
//! its code may run. It provides the [`Steps`], each on one *row* of 64 bytes. The loops around them, and the edges of
//! buffers, are safe code that all share. So every function here is sound for every input.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx512;
mod count;
mod crc;
mod gather;
pub(crate) mod histogram;
pub(crate) mod lanes;
pub(crate) mod numbers;
mod portable;
pub(crate) mod probes;
mod scatter;
mod search;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little"), target_feature = "simd128"))]
mod shuffle;
mod steps;
#[cfg(test)]
mod tests;
mod upcoming;
mod workspace;

use crate::code::Counts;
use crate::code::estimate::{Estimate, estimate};
pub(crate) use crc::continue_crc;
pub(crate) use gather::Merge;
use steps::Steps;
pub(crate) use steps::{ROW, Side};
pub(crate) use upcoming::Upcoming;
pub(crate) use workspace::{Scratch, Workspace};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Choice {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(shuffle::Avx2),
    #[cfg(target_arch = "x86_64")]
    Ssse3(shuffle::Ssse3),
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon(shuffle::Neon),
    #[cfg(target_feature = "simd128")]
    Simd128(shuffle::Simd128),
    Portable(portable::Portable),
}

/// Evaluates an expression with `$steps` bound to the back end's own type.
macro_rules! dispatch {
    ($backend:expr, $steps:ident => $call:expr) => {
        match $backend.0 {
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Choice::Avx512($steps) => $call,
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Choice::Avx2($steps) => $call,
            #[cfg(target_arch = "x86_64")]
            $crate::kernel::Choice::Ssse3($steps) => $call,
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            $crate::kernel::Choice::Neon($steps) => $call,
            #[cfg(target_feature = "simd128")]
            $crate::kernel::Choice::Simd128($steps) => $call,
            $crate::kernel::Choice::Portable($steps) => $call,
        }
    };
}
use dispatch;

/// The same, compiled for the back end's instruction set as far as it is inlined.
macro_rules! vectorized {
    ($backend:expr, $steps:ident => $call:expr) => {
        $crate::kernel::dispatch!($backend, $steps => $steps.vectorize(#[inline(always)] || $call))
    };
}
use vectorized;

/// Evaluates an expression with `$steps` bound to the back end's [`NumberSteps`](steps::NumberSteps).
macro_rules! on_numbers {
    ($backend:expr, $steps:ident => $call:expr) => {
        $crate::kernel::dispatch!($backend, steps => {
            let $steps = $crate::kernel::steps::Steps::on_numbers(steps);
            $call
        })
    };
}
use on_numbers;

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
            shuffle::Avx2::detect().map(Choice::Avx2),
            #[cfg(target_arch = "x86_64")]
            shuffle::Ssse3::detect().map(Choice::Ssse3),
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            shuffle::Neon::detect().map(Choice::Neon),
            #[cfg(target_feature = "simd128")]
            Some(Choice::Simd128(shuffle::Simd128)),
            Some(Choice::Portable(portable::Portable)),
        ]
        .into_iter()
        .flatten()
        .map(Self)
    }

    /// A short name: `avx512`, `avx2`, `ssse3`, `neon`, `simd128` or `portable`.
    pub fn name(self) -> &'static str {
        fn name_of<S: Steps>(_: S) -> &'static str {
            S::NAME
        }
        dispatch!(self, steps => name_of(steps))
    }

    /// Lets the compiler use this CPU's vectors for `work`. Mark the closure and what it calls `#[inline(always)]`.
    /// SSSE3 gets the baseline's code, since the compiler makes little of it.
    #[inline(always)]
    pub(crate) fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(avx512) => avx512.vectorize(work),
            _ => self.vectorize_modestly(work),
        }
    }

    /// The same in less code, for work that gains little from the widest vectors.
    #[inline(always)]
    pub(crate) fn vectorize_modestly<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(avx512) => avx512.avx2().vectorize(work),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(avx2) => avx2.vectorize(work),
            _ => portable::Portable.vectorize(work),
        }
    }

    /// The same with only the instruction set's scalar part, for loops that the compiler would vectorise badly.
    #[inline(always)]
    pub(crate) fn scalar<R>(self, work: impl FnOnce() -> R) -> R {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Choice::Avx512(avx512) => avx512.avx2().with_bit_instructions(work),
            #[cfg(target_arch = "x86_64")]
            Choice::Avx2(avx2) => avx2.with_bit_instructions(work),
            _ => portable::Portable.vectorize(work),
        }
    }

    /// Counts the bytes of at most one block.
    pub(crate) fn count(self, bytes: &[u8]) -> Counts {
        dispatch!(self, steps => steps.count(bytes))
    }

    /// The [`estimate`] for `counts`, with this CPU's vectors.
    #[inline(never)]
    pub(crate) fn estimate(self, counts: &[impl Copy + Into<u32>]) -> Estimate {
        self.vectorize(
            #[inline(always)]
            || estimate(counts),
        )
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
