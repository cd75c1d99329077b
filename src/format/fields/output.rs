//! Writing bytes and varints (unsigned LEB128) into a slice.
//!
//! A write that does not fit is dropped, but the position still advances. So a writer need not check each field: it
//! asks [`Output::has_overflowed`] once, at the end.

pub(crate) const MAX_VARINT_LEN: usize = 10;

pub(crate) const fn varint_len(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

pub(crate) struct Output<'a> {
    buffer: &'a mut [u8],
    position: usize,
}

impl<'a> Output<'a> {
    pub(crate) fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, position: 0 }
    }

    /// How many bytes have been put.
    pub(crate) fn position(&self) -> usize {
        self.position
    }

    /// Whether anything was dropped.
    pub(crate) fn has_overflowed(&self) -> bool {
        self.position > self.buffer.len()
    }

    /// Takes back everything from `position` on.
    pub(crate) fn rewind(&mut self, position: usize) {
        self.position = position;
    }

    /// The free part of the buffer, for a writer that fills it in place and then calls [`advance`](Self::advance).
    pub(crate) fn room(&mut self) -> &mut [u8] {
        self.buffer.get_mut(self.position..).unwrap_or_default()
    }

    pub(crate) fn advance(&mut self, len: usize) {
        self.position = self.position.saturating_add(len);
    }

    /// Advances by `len` bytes, and returns the room from their start for a writer that needs `slack` bytes more. If
    /// there are not that many, the output has overflowed.
    pub(crate) fn claim(&mut self, len: usize, slack: usize) -> Option<&mut [u8]> {
        let start = self.position;
        let fits = self.room().len() >= len + slack;
        self.advance(if fits { len } else { len + slack });
        fits.then(|| &mut self.buffer[start..])
    }

    #[inline]
    pub(crate) fn put(&mut self, bytes: &[u8]) {
        if let Some(target) = self.room().get_mut(..bytes.len()) {
            target.copy_from_slice(bytes);
        }
        self.advance(bytes.len());
    }

    /// Fills in a byte that was passed over.
    pub(crate) fn put_at(&mut self, position: usize, byte: u8) {
        if let Some(target) = self.buffer.get_mut(position) {
            *target = byte;
        }
    }

    pub(crate) fn put_varint(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.put(&[value as u8 | 0x80]);
            value >>= 7;
        }
        self.put(&[value as u8]);
    }

    /// Puts the varint `2 * value + parity`, with the parity bit making the count of ones even. Without it a flipped
    /// bit could go unnoticed, since some data decodes the same with two settings.
    pub(crate) fn put_guarded(&mut self, value: u64) {
        debug_assert!(value < 1 << 63);
        self.put_varint(value << 1 | u64::from(value.count_ones() % 2));
    }

    /// Puts what `write` puts, with its length in front as a varint. Room is left for the varint of `likely_len`, and
    /// the bytes are moved if the true one is longer or shorter.
    pub(crate) fn put_with_length(&mut self, likely_len: usize, write: impl FnOnce(&mut Self)) {
        let field = self.position;
        self.advance(varint_len(likely_len as u64));
        let start = self.position;
        write(self);
        let len = self.position - start;
        let true_start = field + varint_len(len as u64);
        self.position = self.position.max(true_start + len);
        if !self.has_overflowed() {
            if true_start != start {
                self.buffer.copy_within(start..start + len, true_start);
            }
            self.rewind(field);
            self.put_varint(len as u64);
            self.advance(len);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_is_right_however_wrong_the_guess() {
        for (likely_len, len, prefix) in [(5, 5, &[5][..]), (20_000, 5, &[5]), (5, 130, &[0x82, 1])] {
            let body: Vec<u8> = (0..len).collect();
            let mut buffer = [0; 140];
            let mut output = Output::new(&mut buffer);
            output.put_with_length(likely_len, |output| output.put(&body));
            let end = output.position();
            assert_eq!(buffer[..end], [prefix, &body].concat());
        }
    }

    #[test]
    fn a_shorter_length_does_not_hide_dropped_bytes() {
        let mut buffer = [0; 6];
        let mut output = Output::new(&mut buffer);
        output.put_with_length(20_000, |output| output.put(&[1; 5]));
        assert!(output.has_overflowed());
    }
}
