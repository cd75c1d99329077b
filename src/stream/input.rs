//! The buffer in which compressed input gathers until a whole block is there.
//!
//! ```text
//! buffer = | spent | history | unread | space |
//!                            start    end     start + wanted
//! ```
//!
//! Its owner sets `wanted`, has the source read into [`Input::space`], and calls [`Input::fill`]. The *history* is the
//! last few bytes that were taken, which stay available. The buffer grows to what the next block needs and no further.

use crate::buffers::scratch;

/// The length of the history. Salvaging needs the CRC in front of a block, and a failed job the framing between two.
pub(super) const HISTORY_LEN: usize = 32;

/// Growth is rounded up to this, so that blocks of about one size do not each grow the buffer a little.
const GRAIN: usize = 256;

#[derive(Default)]
pub(crate) struct Input {
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// How many unread bytes there are once the space is full. It must not be fewer than there are now.
    pub(crate) wanted: usize,
    /// Whether the source has said that nothing more will come.
    pub(crate) has_ended: bool,
}

impl Input {
    pub(crate) fn clear(&mut self) {
        self.start = 0;
        self.end = 0;
        self.has_ended = false;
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
        debug_assert!(len <= self.unread().len());
        self.start += len;
        &self.buffer[self.start - len..self.start]
    }

    /// Makes the last `len` bytes of the history unread again.
    pub(super) fn untake(&mut self, len: usize) {
        debug_assert!(len <= self.history_len());
        self.start -= len;
    }

    /// Moves the first `len` unread bytes, with a copy of their history, into `other`, replacing what that holds. If
    /// they are the larger part, the two swap buffers, so that only the bytes after them are copied.
    pub(super) fn hand_over(&mut self, len: usize, other: &mut Self) {
        debug_assert!(len <= self.unread().len());
        if len < self.unread().len() - len {
            other.assign(&self.kept()[..self.history_len() + len], self.history_len());
            self.start += len;
        } else {
            self.start += len;
            other.assign(self.kept(), self.history_len());
            self.end = self.start;
            self.start -= len;
            std::mem::swap(self, other);
        }
    }

    fn assign(&mut self, kept: &[u8], history_len: usize) {
        scratch(&mut self.buffer, kept.len()).copy_from_slice(kept);
        self.start = history_len;
        self.end = kept.len();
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
        // Shifting only when it frees as much as it copies, or when it must, keeps the copying linear.
        if spent >= self.unread().len() || self.start + wanted > self.buffer.len() {
            self.buffer.copy_within(spent..self.end, 0);
            self.start = history_len;
            self.end -= spent;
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
