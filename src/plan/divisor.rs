//! What all differences can be divided by: times in nanoseconds that are whole seconds, or samples in the top bits.

use super::sample::Numbers;
use crate::kernel::numbers::planes::{Filter, Scheme};
use crate::kernel::numbers::sample::Sampler;

/// The greatest common divisor of `divisor` and the differences with these `zigzags`.
#[inline(always)]
pub(super) fn common_to(mut divisor: u64, zigzags: &[u64]) -> u64 {
    for mut other in zigzags.iter().map(|zigzag| zigzag.div_ceil(2)) {
        if divisor == 1 {
            break;
        }
        while divisor != 0
            && let remainder @ 1.. = other % divisor
        {
            (other, divisor) = (divisor, remainder);
        }
        if divisor == 0 {
            divisor = other;
        }
    }
    divisor
}

/// The divisor of about `size` of the differences of a scheme that has none yet. Mostly the first few show that it is 1.
pub(super) fn of(sampler: &mut Sampler, numbers: &Numbers<'_>, scheme: &Scheme, size: usize) -> u64 {
    let mut divisor = 0;
    if matches!(scheme.filter, Filter::Differences(_)) {
        numbers.sample(sampler, scheme, size, &mut |zigzags| {
            divisor = common_to(divisor, zigzags);
            divisor != 1
        });
    }
    if (1..=u64::MAX >> (65 - 8 * scheme.width)).contains(&divisor) { divisor } else { 1 }
}
