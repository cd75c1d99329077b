//! Prefix sums with a lag, `x[i] += x[i - lag]`, which undo differences at that lag.

use super::instance;
use super::lane::Lane;
use crate::kernel::steps::NumberSteps;
use crate::kernel::{Backend, on_numbers};

/// From this many bytes on, the numbers that a vector adds were stored long enough ago.
const MIN_VECTOR_STRIDE: usize = 64;

/// Short lags go over this many bytes once for each channel, which stay in the L1 cache.
const STRIP_LEN: usize = 8 << 10;

impl Backend {
    /// Adds to each little-endian number, from first to last, the one `lag` places before it. `width` is a power of two.
    pub(crate) fn add_earlier(self, width: usize, lag: usize, elements: &mut [u8]) {
        instance!(lanes: add_earlier, width)(self, lag, elements);
    }
}

fn add_earlier<N: Lane<WIDTH>, const WIDTH: usize>(backend: Backend, lag: usize, elements: &mut [u8]) {
    let done = on_numbers!(backend, steps => steps.add_earlier::<WIDTH>(lag * WIDTH, elements));
    if done == elements.len() {
        return;
    }
    let elements = elements[done.saturating_sub(lag * WIDTH)..].as_chunks_mut::<WIDTH>().0;
    if lag * WIDTH < MIN_VECTOR_STRIDE {
        for start in (0..elements.len()).step_by(STRIP_LEN / WIDTH) {
            let end = elements.len().min(start + STRIP_LEN / WIDTH + lag);
            for first in start..end.min(start + lag) {
                let mut sum = N::default();
                for element in elements[first..end].iter_mut().step_by(lag) {
                    sum = sum.plus(N::read(*element));
                    *element = sum.bytes();
                }
            }
        }
        return;
    }
    backend.vectorize_modestly(
        #[inline(always)]
        || {
            let mut earlier = &[][..];
            for frame in elements.chunks_mut(lag) {
                for (element, &earlier) in frame.iter_mut().zip(earlier) {
                    *element = N::read(*element).plus(N::read(earlier)).bytes();
                }
                earlier = frame;
            }
        },
    );
}
