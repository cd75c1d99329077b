//! Writing and reading bit fields, most significant bit first, through a 64-bit accumulator. Code tables and the sizes
//! of Huffman substreams use them. The file also has the checks for padding and parity bits.

use byteorder::{BigEndian, ByteOrder};

/// Room for 8 lane sizes of 20 bits, 256 lengths of 16 bits, and the last store.
const CAPACITY: usize = 20 + 512 + 8;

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

    /// Writes each `(value, width)`. A width is at most 56 bits, and the value must fit it.
    #[inline(always)]
    pub(crate) fn put_all(&mut self, fields: impl Iterator<Item = (u64, u32)>) {
        // Copies, since the compiler cannot tell that the stores leave these alone.
        let Self { mut whole_bytes, mut recent, mut pending, .. } = *self;
        for (value, width) in fields {
            debug_assert!(width <= 56 && value >> width == 0);
            recent = recent << width | value;
            pending += width;
            BigEndian::write_u64(&mut self.bytes[whole_bytes..], recent << 1 << (63 - pending));
            whole_bytes += pending as usize / 8;
            pending %= 8;
        }
        self.whole_bytes = whole_bytes;
        self.recent = recent;
        self.pending = pending;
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
        debug_assert!(width <= self.buffered);
        self.buffer <<= width;
        self.buffered -= width;
    }

    /// Reads a field of up to 32 bits.
    #[inline(always)]
    pub(crate) fn take(&mut self, width: u32) -> u32 {
        debug_assert!(width <= 32);
        let value = (u64::from(self.peek()) >> (32 - width)) as u32;
        self.skip(width);
        value
    }

    /// How many bits have been read.
    pub(crate) fn position(&self) -> usize {
        8 * self.loaded_bytes - self.buffered as usize
    }
}

/// Whether a padding bit is set after a bitmap of `count` bits, which fills each byte from its least significant bit
/// up.
#[inline]
pub(crate) fn has_padding_set(bytes: &[u8], count: usize) -> bool {
    debug_assert!(count > 0);
    bytes[(count - 1) / 8] >> ((count - 1) % 8) > 1
}

/// Sets the top bit so that the byte has an even number of ones. Without it a flipped bit could go unnoticed, since
/// some data decodes the same under two layouts.
pub(crate) fn with_even_parity(fields: u8) -> u8 {
    debug_assert!(fields < 0x80);
    fields | (fields.count_ones() as u8) << 7
}
