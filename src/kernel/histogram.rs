//! Counting a sample of the data in place of all of it.
//!
//! A sample can only misjudge how good a code is. Every byte value that occurs gets a count, so the code is always
//! valid.

use super::numbers::sample::scattered;
use super::{Backend, ROW, Workspace};
use crate::code::Counts;

/// This much of the data shows whether it is noise: the chance that two bytes are equal is then known to 1%.
const SMALL_SAMPLE_LEN: usize = 2048;

pub(crate) struct Histogram {
    /// Scaled up to all the data.
    pub(crate) counts: Counts,
    /// One row in this many was counted.
    pub(crate) step: usize,
}

impl Histogram {
    /// Counts one row in `step`, and may lack byte values until it is [completed](Self::complete).
    pub(crate) fn sampled(work: &mut Workspace<'_>, data: &[u8], step: usize) -> Self {
        Self::of_sample(work.backend, sample(work, data, step).0, step)
    }

    /// A sample that is good for [`is_noise`](Self::is_noise) only.
    pub(crate) fn small(work: &mut Workspace<'_>, data: &[u8]) -> Self {
        Self::sampled(work, data, (data.len() / SMALL_SAMPLE_LEN).max(1))
    }

    pub(crate) fn of_sample(backend: Backend, sample: &[u8], step: usize) -> Self {
        let mut counts = backend.count(sample);
        if step > 1 {
            counts.iter_mut().for_each(|count| *count *= step as u32);
        }
        Self { counts, step }
    }

    /// That of the data of both, which have the same step.
    pub(crate) fn plus(&self, backend: Backend, other: &Self) -> Self {
        let counts = backend.vectorize_modestly(
            #[inline(always)]
            || std::array::from_fn(|symbol| self.counts[symbol] + other.counts[symbol]),
        );
        Self { counts, step: self.step }
    }

    /// Whether no code could save one part in `parts` of the data.
    ///
    /// A code saves at most the logarithm of how much likelier two bytes are to be equal than in noise.
    pub(crate) fn is_noise(&self, backend: Backend, parts: usize) -> bool {
        let (total, symbols, squares) = backend.vectorize_modestly(
            #[inline(always)]
            || {
                self.counts.iter().fold((0, 0, 0), |(total, symbols, squares), &count| {
                    (total + count, symbols + u32::from(count > 0), squares + u64::from(count) * u64::from(count))
                })
            },
        );
        let total = u64::from(total);
        // Sampling alone adds this much.
        let chance = total * (self.step as u64 - 1);
        // On short data the table counts. It takes about three bits for each symbol, or 2 in natural logarithms.
        let table = total * u64::from(symbols) * 2;
        // One part of 8 bits is 5.5 parts of a natural logarithm.
        256 * squares <= total * total + 255 * chance + table + total * total * 11 / (2 * parts as u64)
    }

    /// Whether all of `data` is one byte value. It is compared only if the counts allow that.
    pub(crate) fn is_run(&self, data: &[u8]) -> bool {
        let others = data.len() - self.counts[usize::from(data[0])] as usize;
        others < self.step * ROW && data[1..] == data[..data.len() - 1]
    }

    /// Adds the byte values of `data` that the sample missed.
    pub(crate) fn complete(&mut self, backend: Backend, data: &[u8]) {
        if self.step > 1 {
            // Rare values come in bursts, so a missed one is likelier to occur a dozen times than once.
            backend.count_missed(data, 2 * self.step as u32, &mut self.counts);
        }
    }
}

/// One row out of each `step`, and what is left of `work`.
pub(crate) fn sample<'a>(work: &'a mut Workspace<'_>, data: &'a [u8], step: usize) -> (&'a [u8], Workspace<'a>) {
    if step == 1 {
        return (data, work.rest());
    }
    let shares = data.as_chunks::<ROW>().0.chunks_exact(step);
    let (sample, work) = work.lend(shares.len() * ROW);
    work.backend.vectorize_modestly(
        #[inline(always)]
        || {
            for (index, (row, share)) in sample.as_chunks_mut().0.iter_mut().zip(shares).enumerate() {
                *row = share[scattered(index, step)];
            }
        },
    );
    (sample, work)
}
