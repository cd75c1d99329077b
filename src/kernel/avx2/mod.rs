//! The back end for x86 CPUs with AVX2 and BMI2: Intel since Haswell, AMD since Excavator.

mod pack;
mod unpack;
mod vector;

use super::{Kernels, PackedLanes, portable};
use crate::code::Code;

/// Proof that the CPU has AVX2 and the bit instructions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        use std::is_x86_feature_detected as has;
        (has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("movbe") && has!("popcnt"))
            .then_some(Self(()))
    }
}

#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,movbe,popcnt")]
fn vectorized<R>(work: impl FnOnce() -> R) -> R {
    work()
}

#[inline(never)]
#[target_feature(enable = "bmi1,bmi2,lzcnt,movbe,popcnt")]
fn with_bit_instructions<R>(work: impl FnOnce() -> R) -> R {
    work()
}

impl Kernels for Avx2 {
    const NAME: &'static str = "avx2";

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { vectorized(work) }
    }

    #[inline(always)]
    fn scalar<R>(self, work: impl FnOnce() -> R) -> R {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe { with_bit_instructions(work) }
    }

    fn pack_rows(self, code: &Code, symbols: &[u8], lanes: &mut PackedLanes) -> usize {
        // SAFETY: `self` proves that the CPU has the features.
        unsafe {
            match lanes.count() {
                64 => pack::pack_rounds::<64>(code, symbols, lanes),
                32 => pack::pack_rounds::<32>(code, symbols, lanes),
                16 => pack::pack_rounds::<16>(code, symbols, lanes),
                8 => pack::pack_rounds::<8>(code, symbols, lanes),
                _ => portable::pack_rows(self, code, symbols, lanes),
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
            } else {
                portable::unpack(self, code, packed, positions, symbols);
            }
        }
    }
}
