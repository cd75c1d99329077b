//! What coding a block works with: a back end, and memory that is lent in stack order.

use super::{Backend, Upcoming};
use crate::buffers::{CACHE_LINE, aligned_scratch};

/// What a [`Workspace`] borrows. It is kept from block to block.
#[derive(Default)]
pub(crate) struct Scratch {
    pub(super) memory: Vec<u8>,
    upcoming: Upcoming,
}

/// Each loan comes with a workspace of what is left, and ends when both are dropped. What it holds at first means
/// nothing.
pub(crate) struct Workspace<'a> {
    pub(crate) backend: Backend,
    /// What the block's loops are to prefetch. Each goes on where the last one stopped.
    pub(crate) upcoming: &'a mut Upcoming,
    free: &'a mut [u8],
    /// Serves a loan that `free` cannot. So a budget that is too small costs memory, which tests see, and is no panic.
    overdraft: Vec<u8>,
}

impl<'a> Workspace<'a> {
    /// Grows `scratch` to a budget of `len` bytes.
    pub(crate) fn new(backend: Backend, scratch: &'a mut Scratch, len: usize) -> Self {
        let free = aligned_scratch(&mut scratch.memory, len);
        Self { backend, upcoming: &mut scratch.upcoming, free, overdraft: Vec::new() }
    }

    /// Lends `len` bytes, which begin at a cache line.
    #[inline]
    pub(crate) fn lend(&mut self, len: usize) -> (&mut [u8], Workspace<'_>) {
        self.lend_filled(len, |_| len)
    }

    /// All that is free, as a workspace of its own.
    #[inline]
    pub(crate) fn rest(&mut self) -> Workspace<'_> {
        self.lend(0).1
    }

    /// Lets `fill` write to `most` bytes, and lends as many of them as it returns.
    #[inline]
    pub(crate) fn lend_filled(
        &mut self,
        most: usize,
        fill: impl FnOnce(&mut [u8]) -> usize,
    ) -> (&mut [u8], Workspace<'_>) {
        let fits = most.next_multiple_of(CACHE_LINE) <= self.free.len();
        let (room, elsewhere) = match fits {
            true => (&mut *self.free, None),
            false => (aligned_scratch(&mut self.overdraft, most.next_multiple_of(CACHE_LINE)), Some(&mut *self.free)),
        };
        let len = fill(&mut room[..most]);
        let (loan, rest) = room.split_at_mut(len.next_multiple_of(CACHE_LINE));
        let free = elsewhere.unwrap_or(rest);
        (&mut loan[..len], Workspace { backend: self.backend, upcoming: self.upcoming, free, overdraft: Vec::new() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loans_are_aligned_and_apart_within_the_budget_and_beyond() {
        for budget in [0, 100, 256, 1000] {
            let mut memory = Scratch::default();
            let mut work = Workspace::new(Backend::default(), &mut memory, budget);
            let (first, mut work) = work.lend_filled(200, |room| {
                room.fill(1);
                70
            });
            let (second, mut work) = work.lend(130);
            let (third, _) = work.lend(5);
            second.fill(2);
            third.fill(3);
            for (loan, expected) in [(first, &[1; 70][..]), (second, &[2; 130]), (third, &[3; 5])] {
                assert_eq!((&*loan, loan.as_ptr().addr() % CACHE_LINE), (expected, 0));
            }
        }
    }
}
