//! Buffers that are used again from block to block.
//!
//! They grow to just the size needed, not by doubling, and the old allocation goes before the new one comes. The
//! documented memory limits rest on both.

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
