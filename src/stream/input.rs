//! Compressed bytes that wait to become a whole block.

/// Grows to what the next block needs and no further.
#[derive(Default)]
pub(super) struct Input {
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// Whether the source has said that nothing more will come.
    pub(super) has_ended: bool,
}

impl Input {
    pub(super) fn clear(&mut self) {
        (self.start, self.end, self.has_ended) = (0, 0, false);
    }

    pub(super) fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(super) fn take(&mut self, len: usize) -> &[u8] {
        self.start += len;
        &self.buffer[self.start - len..self.start]
    }

    /// The space that would bring the unread bytes up to `wanted`.
    pub(super) fn space(&mut self, wanted: usize) -> &mut [u8] {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() < wanted {
            // Some headroom, so that blocks of about one size do not each grow the buffer a little.
            let len = wanted + wanted / 16;
            self.buffer.reserve_exact(len - self.buffer.len());
            self.buffer.resize(len, 0);
        }
        &mut self.buffer[self.end..wanted]
    }

    /// Notes that `len` bytes of the space were filled; zero is the end of the input.
    pub(super) fn fill(&mut self, len: usize) {
        self.end += len;
        self.has_ended = len == 0;
    }
}
