//! Buffers that are used again from block to block.
//!
//! They grow to just the size needed, not by doubling, and the old allocation goes before the new one comes. The
//! documented memory limits rest on both.

pub(crate) const CACHE_LINE: usize = 64;

/// The first `len` bytes of `buffer`. Their contents mean nothing.
pub(crate) fn scratch(buffer: &mut Vec<u8>, len: usize) -> &mut [u8] {
    if buffer.len() < len {
        *buffer = Vec::new();
        *buffer = vec![0; len];
    }
    &mut buffer[..len]
}

/// Like [`scratch`], but beginning at a cache line.
pub(crate) fn aligned_scratch(buffer: &mut Vec<u8>, len: usize) -> &mut [u8] {
    if len == 0 {
        return &mut [];
    }
    let padded = scratch(buffer, len + CACHE_LINE - 1);
    let start = padded.as_ptr().addr().wrapping_neg() % CACHE_LINE;
    &mut padded[start..][..len]
}

/// Like a `Vec<u8>` whose spare capacity can be written in place, since it stays initialised.
#[derive(Default)]
pub(crate) struct Filling {
    buffer: Vec<u8>,
    len: usize,
}

impl Filling {
    /// Empties it, and gives it room for `len` bytes.
    pub(crate) fn clear_for(&mut self, len: usize) {
        scratch(&mut self.buffer, len);
        self.len = 0;
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    /// Drops the first `len` bytes, and moves the rest up.
    pub(crate) fn remove_front(&mut self, len: usize) {
        self.buffer.copy_within(len..self.len, 0);
        self.len -= len;
    }

    pub(crate) fn capacity(&self) -> usize {
        self.buffer.len()
    }

    /// Keeps the contents, so for a moment both allocations exist.
    pub(crate) fn grow_to(&mut self, capacity: usize) {
        if self.capacity() < capacity {
            let mut buffer = vec![0; capacity];
            buffer[..self.len].copy_from_slice(self);
            self.buffer = buffer;
        }
    }

    /// The spare capacity, for a writer that fills it in place and then calls [`advance`](Self::advance).
    #[inline]
    pub(crate) fn room(&mut self) -> &mut [u8] {
        &mut self.buffer[self.len..]
    }

    pub(crate) fn advance(&mut self, len: usize) {
        self.len += len;
    }

    /// Appends `bytes`, which fit.
    #[inline]
    pub(crate) fn put(&mut self, bytes: &[u8]) {
        self.room()[..bytes.len()].copy_from_slice(bytes);
        self.len += bytes.len();
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }
}

impl std::ops::Deref for Filling {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.buffer[..self.len]
    }
}

impl std::ops::DerefMut for Filling {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.buffer[..self.len]
    }
}
