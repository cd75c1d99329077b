//! Asking the cache for memory ahead of time. The tree's loops run on buffers that are in the cache, and so have
//! bandwidth to spare for what comes next: each asks for one row of that in each of its turns.

use super::ROW;

/// Memory that will soon be needed. This is only a hint, so it borrows nothing and may be wrong.
#[derive(Clone, Copy, Default)]
pub(crate) struct Upcoming {
    start: usize,
    len: usize,
}

impl Upcoming {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self { start: bytes.as_ptr().addr(), len: bytes.len() }
    }

    /// As much again after `bytes`, which is most likely the next block.
    pub(crate) fn after(bytes: &[u8]) -> Self {
        Self { start: bytes.as_ptr_range().end.addr(), len: bytes.len() }
    }

    /// Returns the hint for a loop over `len` bytes, and moves on by that much. Once it is used up, the hint is
    /// `otherwise`.
    pub(crate) fn take(&mut self, len: usize, otherwise: &[u8]) -> Self {
        let rest = Self { start: self.start.wrapping_add(len), len: self.len.saturating_sub(len) };
        Some(std::mem::replace(self, rest)).filter(|taken| taken.len > 0).unwrap_or(Self::of(otherwise))
    }

    #[inline(always)]
    pub(super) fn row(self, index: usize) -> usize {
        self.start.wrapping_add(index * ROW)
    }
}
