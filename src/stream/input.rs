//! Compressed bytes that wait to become a whole block.

use crate::buffers::scratch;

/// So many bytes stay behind the unread ones. A search for an intact block needs the CRC in front of it.
pub(super) const HISTORY_LEN: usize = 32;

/// Growth is rounded up to this, so that blocks of about one size do not each grow the buffer a little.
const GRAIN: usize = 256;

/// Grows to what the next block needs and no further.
#[derive(Default)]
pub(crate) struct Input {
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// How many unread bytes there should be next.
    pub(crate) wanted: usize,
    /// Whether the source has said that nothing more will come.
    pub(crate) has_ended: bool,
}

impl Input {
    pub(crate) fn clear(&mut self) {
        (self.start, self.end, self.has_ended) = (0, 0, false);
    }

    pub(crate) fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(super) fn history_len(&self) -> usize {
        self.start.min(HISTORY_LEN)
    }

    /// The history and the unread bytes.
    pub(super) fn kept(&self) -> &[u8] {
        &self.buffer[self.start - self.history_len()..self.end]
    }

    pub(crate) fn take(&mut self, len: usize) -> &[u8] {
        self.start += len;
        &self.buffer[self.start - len..self.start]
    }

    /// Makes the last `len` bytes of the history unread again.
    pub(super) fn untake(&mut self, len: usize) {
        self.start -= len;
    }

    /// Takes `len` bytes, and makes them and their history all that `other` holds. Whichever is shorter is copied: they,
    /// or the bytes after them.
    pub(super) fn hand_over(&mut self, len: usize, other: &mut Self) {
        if len < self.unread().len() - len {
            other.assign(&self.kept()[..self.history_len() + len], self.history_len());
            self.start += len;
        } else {
            self.start += len;
            other.assign(self.kept(), self.history_len());
            (self.start, self.end) = (self.start - len, self.start);
            std::mem::swap(self, other);
        }
    }

    fn assign(&mut self, kept: &[u8], history_len: usize) {
        scratch(&mut self.buffer, kept.len()).copy_from_slice(kept);
        (self.start, self.end) = (history_len, kept.len());
    }

    pub(super) fn append(&mut self, bytes: &[u8]) {
        self.wanted = self.unread().len() + bytes.len();
        self.space().copy_from_slice(bytes);
        self.end += bytes.len();
    }

    /// Makes room for `len` unread bytes.
    pub(super) fn reserve(&mut self, len: usize) {
        if self.buffer.len() < HISTORY_LEN + len {
            // By way of a copy of the little that is kept, so that the old buffer goes before the new one comes.
            let kept = self.kept().to_vec();
            scratch(&mut self.buffer, (HISTORY_LEN + len).next_multiple_of(GRAIN));
            self.assign(&kept, self.history_len());
        }
    }

    /// The space that would bring the unread bytes up to those wanted.
    pub(crate) fn space(&mut self) -> &mut [u8] {
        let wanted = self.wanted;
        self.reserve(wanted);
        let history_len = self.history_len();
        let spent = self.start - history_len;
        if spent >= self.unread().len() || self.start + wanted > self.buffer.len() {
            self.buffer.copy_within(spent..self.end, 0);
            (self.start, self.end) = (history_len, self.end - spent);
        }
        &mut self.buffer[self.end..self.start + wanted]
    }

    /// Notes that `len` bytes of the space were filled; zero is the end of the input.
    pub(crate) fn fill(&mut self, len: usize) {
        assert!(len <= self.wanted - self.unread().len(), "the source claims to have read more than fits");
        self.end += len;
        self.has_ended = len == 0;
    }
}
