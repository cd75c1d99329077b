//! Where encoded bytes go: a vector that grows, or the caller's slice.

pub(crate) const MAX_VARINT_LEN: usize = 10;

pub(crate) const fn varint_len(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

pub(crate) trait Output {
    fn put(&mut self, bytes: &[u8]);

    /// How many bytes have been put.
    fn position(&self) -> usize;

    /// Takes back everything from `position` on.
    fn rewind(&mut self, position: usize);

    fn put_varint(&mut self, value: u64) {
        let mut bytes: [u8; MAX_VARINT_LEN] = std::array::from_fn(|group| (value >> (7 * group)) as u8 | 0x80);
        let len = varint_len(value);
        bytes[len - 1] &= 0x7F;
        self.put(&bytes[..len]);
    }
}

impl Output for Vec<u8> {
    fn put(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }

    fn position(&self) -> usize {
        self.len()
    }

    fn rewind(&mut self, position: usize) {
        self.truncate(position);
    }
}

/// Drops what does not fit but goes on counting, so that the encoder need not check each field.
pub(crate) struct SliceOutput<'a> {
    buffer: &'a mut [u8],
    position: usize,
}

impl<'a> SliceOutput<'a> {
    pub(crate) fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, position: 0 }
    }
}

impl Output for SliceOutput<'_> {
    fn put(&mut self, bytes: &[u8]) {
        let end = self.position.saturating_add(bytes.len());
        if let Some(target) = self.buffer.get_mut(self.position..end) {
            target.copy_from_slice(bytes);
        }
        self.position = end;
    }

    fn position(&self) -> usize {
        self.position
    }

    fn rewind(&mut self, position: usize) {
        self.position = position;
    }
}
