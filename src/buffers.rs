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

/// Empties `buffer` and gives it room for `len` bytes.
pub(crate) fn clear_for(buffer: &mut Vec<u8>, len: usize) {
    buffer.clear();
    if buffer.capacity() < len {
        *buffer = Vec::new();
        buffer.reserve_exact(len);
    }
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

    /// Keeps as many bytes as `write` says that it has put into the room that is left.
    pub(crate) fn append(&mut self, write: impl FnOnce(&mut [u8]) -> usize) {
        self.len += write(&mut self.buffer[self.len..]);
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
