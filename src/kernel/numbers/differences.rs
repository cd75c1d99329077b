//! Delta coding, one strip of numbers at a time. The *residual* of `x[i]` is `zigzag(d / divisor)`, where
//! `d = x[i] - x[i-a] - x[i-b] + x[i-a-b]` for lags a and b, wrapping at the numbers' width. Zigzag maps 0, -1, 1, -2, …
//! to 0, 1, 2, 3, …. [`subtract`] makes residuals, and [`unfold`] turns them back into d. Adding those up is done elsewhere.

use super::divisor::Divisor;
use super::instance;
use super::lane::Lane;
use crate::kernel::Backend;

/// The bits that are set in any of a strip's numbers.
#[derive(Clone, Copy)]
pub(super) struct Seen {
    pub(super) differences: u64,
    pub(super) residuals: u64,
}

/// Fills `residuals`. The `terms` begin with `x[i]`, `x[i-a]`, `x[i-b]` and `x[i-a-b]` for its first number, and are at
/// least as long. All numbers are little-endian, of 1, 2, 4 or 8 bytes. A difference that is no multiple of the divisor
/// shows in the result, which the caller has to check.
pub(super) fn subtract(
    backend: Backend,
    width: usize,
    terms: [&[u8]; 4],
    divisor: Option<Divisor>,
    residuals: &mut [u8],
) -> Seen {
    instance!(lanes: subtract_as, width)(backend, terms, divisor, residuals)
}

fn subtract_as<N: Lane<WIDTH>, const WIDTH: usize>(
    backend: Backend,
    terms: [&[u8]; 4],
    divisor: Option<Divisor>,
    residuals: &mut [u8],
) -> Seen {
    backend.vectorize_modestly(
        #[inline(always)]
        move || {
            let residuals = residuals.as_chunks_mut::<WIDTH>().0;
            let term = |index: usize| &terms[index].as_chunks::<WIDTH>().0[..residuals.len()];
            let terms = [term(0), term(1), term(2), term(3)];
            let (mut in_differences, mut in_residuals) = (N::default(), N::default());
            match divisor {
                None => {
                    for (place, target) in residuals.iter_mut().enumerate() {
                        let residual = zigzag(difference::<N, WIDTH>(terms, place));
                        in_residuals = in_residuals | residual;
                        *target = residual.bytes();
                    }
                }
                Some(Divisor { shift, inverse }) => {
                    for (place, target) in residuals.iter_mut().enumerate() {
                        let difference = difference::<N, WIDTH>(terms, place);
                        let residual = zigzag(difference.times(N::truncated(inverse)).shift_signed(shift));
                        (in_differences, in_residuals) = (in_differences | difference, in_residuals | residual);
                        *target = residual.bytes();
                    }
                }
            }
            Seen { differences: in_differences.into(), residuals: in_residuals.into() }
        },
    )
}

#[inline(always)]
fn difference<N: Lane<WIDTH>, const WIDTH: usize>([own, first, second, both]: [&[[u8; WIDTH]]; 4], place: usize) -> N {
    let later = N::read(own[place]).minus(N::read(first[place]));
    later.minus(N::read(second[place]).minus(N::read(both[place])))
}

#[inline(always)]
fn zigzag<N: Lane<WIDTH>, const WIDTH: usize>(number: N) -> N {
    number << 1 ^ number.shift_signed(8 * WIDTH as u32 - 1)
}

/// Turns `residuals`, whose lowest `padding` bits are no part of them, into differences. With a divisor, returns the
/// bits that were set in any.
pub(super) fn unfold(backend: Backend, width: usize, padding: u32, divisor: u64, residuals: &mut [u8]) -> u64 {
    instance!(lanes: unfold_as, width)(backend, padding, divisor, residuals)
}

fn unfold_as<N: Lane<WIDTH>, const WIDTH: usize>(
    backend: Backend,
    padding: u32,
    divisor: u64,
    residuals: &mut [u8],
) -> u64 {
    backend.vectorize_modestly(
        #[inline(always)]
        move || {
            let residuals = residuals.as_chunks_mut::<WIDTH>().0;
            let sign = N::truncated(1 << padding);
            let signed = |zigzag: N| (zigzag ^ zigzag & sign) >> 1 ^ N::default().minus(zigzag & sign);
            let mut seen = N::default();
            if divisor == 1 {
                for residual in residuals {
                    *residual = signed(N::read(*residual)).bytes();
                }
            } else {
                for residual in residuals {
                    seen = seen | N::read(*residual);
                    *residual = signed(N::read(*residual)).times(N::truncated(divisor)).bytes();
                }
            }
            seen.into()
        },
    )
}
