//! Fields of up to 32 bits, most significant bit first, for lane sizes and tables.

use byteorder::{BigEndian, ByteOrder};

/// Room for 64 lane sizes of 20 bits, 256 lengths of 12 bits, and the last store.
const CAPACITY: usize = 160 + 384 + 8;

pub(crate) struct BitWriter {
    bytes: [u8; CAPACITY],
    whole_bytes: usize,
    /// The last bits written, at the bottom; `pending` of them are in no whole byte yet.
    recent: u64,
    pending: u32,
}

impl BitWriter {
    pub(crate) fn new() -> Self {
        Self { bytes: [0; CAPACITY], whole_bytes: 0, recent: 0, pending: 0 }
    }

    /// Writes `value`, which fits in `width` bits.
    #[inline(always)]
    pub(crate) fn put(&mut self, value: u32, width: u32) {
        self.recent = self.recent << width | u64::from(value);
        self.pending += width;
        BigEndian::write_u64(&mut self.bytes[self.whole_bytes..], self.recent << 1 << (63 - self.pending));
        self.whole_bytes += self.pending as usize / 8;
        self.pending %= 8;
    }

    /// Everything written, padded with zeros.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..self.whole_bytes + usize::from(self.pending > 0)]
    }
}

/// Reads zeros past the end of its input; [`position`](Self::position) shows whether it did.
pub(crate) struct BitReader<'a> {
    bytes: &'a [u8],
    /// The next `buffered` bits, at the top.
    buffer: u64,
    buffered: u32,
    loaded_bytes: usize,
}

impl<'a> BitReader<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, buffer: 0, buffered: 0, loaded_bytes: 0 }
    }

    /// The next 32 bits.
    #[inline(always)]
    pub(crate) fn peek(&mut self) -> u32 {
        if self.buffered < 32 {
            let rest: &[u8] = self.bytes.get(self.loaded_bytes..).unwrap_or_default();
            let word = match rest.first_chunk() {
                Some(&word) => word,
                None => std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)),
            };
            self.buffer |= u64::from(u32::from_be_bytes(word)) << (32 - self.buffered);
            self.buffered += 32;
            self.loaded_bytes += 4;
        }
        (self.buffer >> 32) as u32
    }

    /// Passes bits that [`peek`](Self::peek) has shown.
    #[inline(always)]
    pub(crate) fn skip(&mut self, width: u32) {
        self.buffer <<= width;
        self.buffered -= width;
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, width: u32) -> u32 {
        let value = (u64::from(self.peek()) >> (32 - width)) as u32;
        self.skip(width);
        value
    }

    /// How many bits have been read.
    pub(crate) fn position(&self) -> usize {
        8 * self.loaded_bytes - self.buffered as usize
    }
}
