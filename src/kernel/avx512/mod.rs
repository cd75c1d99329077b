//! The back end for x86 CPUs with AVX-512 VBMI2 and GFNI: Intel since Ice Lake, AMD since Zen 4.

mod count;
mod pack;
mod positions;
mod unpack;
mod vector;

use super::avx2::Avx2;
use super::{Kernels, PackedLanes, portable};
use crate::code::{Code, Counts};

/// Proof that the CPU has every feature that [`with_avx512`] enables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Avx512(Avx2);

/// Compiles functions for this back end, so that the features are listed once.
macro_rules! with_avx512 {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx512f,avx512cd,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512bitalg,gfni")]
        #[target_feature(enable = "bmi1,bmi2,lzcnt,movbe,popcnt")]
        $function
    )*};
}
use with_avx512;

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        use std::is_x86_feature_detected as has;
        let vector = has!("avx512f") && has!("avx512cd") && has!("avx512bw") && has!("avx512vl");
        let extensions = has!("avx512vbmi") && has!("avx512vbmi2") && has!("avx512bitalg") && has!("gfni");
        Avx2::detect().filter(|_| vector && extensions).map(Self)
    }
}

with_avx512!(
    #[inline(never)]
    fn vectorized<R>(work: impl FnOnce() -> R) -> R {
        work()
    }
);

impl Kernels for Avx512 {
    const NAME: &'static str = "avx512";

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { vectorized(work) }
    }

    fn count(self, bytes: &[u8]) -> Counts {
        if bytes.len() < count::SHORT {
            return portable::count(bytes);
        }
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { count::count(bytes) }
    }

    fn pack_rows(self, code: &Code, symbols: &[u8], lanes: &mut PackedLanes) -> usize {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe {
            match lanes.count() {
                64 => pack::pack_rounds::<64>(code, symbols, lanes),
                32 => pack::pack_rounds::<32>(code, symbols, lanes),
                16 => pack::pack_rounds::<16>(code, symbols, lanes),
                _ => self.0.pack_rows(code, symbols, lanes),
            }
        }
    }

    fn unpack(self, code: &Code, packed: &[u8], positions: &mut [u32], symbols: &mut [u8]) {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe {
            if let Some(positions) = positions.as_mut_array() {
                unpack::unpack::<64>(code, packed, positions, symbols);
            } else if let Some(positions) = positions.as_mut_array() {
                unpack::unpack::<32>(code, packed, positions, symbols);
            } else if let Some(positions) = positions.as_mut_array() {
                unpack::unpack::<16>(code, packed, positions, symbols);
            } else if let Some(positions) = positions.as_mut_array() {
                unpack::unpack::<8>(code, packed, positions, symbols);
            } else {
                self.0.unpack(code, packed, positions, symbols);
            }
        }
    }
}
