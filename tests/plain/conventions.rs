//! Varints, guarded numbers, bit fields, low-first fields and the CRC-32.

use super::{Checked, require};
use std::ops::RangeInclusive;

const MAX_SIZE: u64 = 1_048_576;

/// Reads the input, a body or a lane. Each gets its own reader, so that no field can run into the next part.
pub struct Reader<'a> {
    pub rest: &'a [u8],
    /// How many bits of `rest[0]` have been read. It is 0 wherever the format has whole bytes.
    bits_read: u32,
    too_short: &'static str,
}

impl<'a> Reader<'a> {
    pub fn new(rest: &'a [u8], too_short: &'static str) -> Self {
        Reader { rest, bits_read: 0, too_short }
    }

    pub fn bytes(&mut self, count: usize) -> Checked<&'a [u8]> {
        let (bytes, rest) = self.rest.split_at_checked(count).ok_or(self.too_short)?;
        self.rest = rest;
        Ok(bytes)
    }

    pub fn byte(&mut self) -> Checked<u8> {
        Ok(self.bytes(1)?[0])
    }

    pub fn varint(&mut self) -> Checked<u64> {
        let mut value = 0u128;
        for group in 0..10 {
            let byte = self.byte()?;
            value |= u128::from(byte & 0x7F) << (7 * group);
            if byte & 0x80 == 0 {
                require(group == 0 || byte != 0, "a varint ends in a zero byte")?;
                return u64::try_from(value).map_err(|_| "a varint needs more than 64 bits");
            }
        }
        // However it goes on, it either needs more than 64 bits or ends in a zero byte.
        Err("a varint has more than ten bytes")
    }

    /// A varint from `least` to `MAX_SIZE`, which therefore fits a 32-bit `usize`.
    pub fn size(&mut self, least: u64, refusal: &'static str) -> Checked<usize> {
        let size = self.varint()?;
        require((least..=MAX_SIZE).contains(&size), refusal)?;
        Ok(size as usize)
    }

    pub fn guarded(&mut self) -> Checked<u64> {
        let value = self.varint()?;
        require(value.count_ones() & 1 == 0, "a guarded number's parity is odd")?;
        Ok(value / 2)
    }

    pub fn guarded_in(&mut self, range: RangeInclusive<usize>, refusal: &'static str) -> Checked<usize> {
        usize::try_from(self.guarded()?).ok().filter(|number| range.contains(number)).ok_or(refusal)
    }

    /// The bit at `place` in the current byte, of which one more bit then counts as read.
    fn bit_at(&mut self, place: u32) -> Checked<usize> {
        let bit = (self.rest.first().ok_or(self.too_short)? >> place) & 1;
        self.bits_read = (self.bits_read + 1) % 8;
        if self.bits_read == 0 {
            self.rest = &self.rest[1..];
        }
        Ok(usize::from(bit))
    }

    pub fn bit(&mut self) -> Checked<usize> {
        self.bit_at(7 - self.bits_read)
    }

    pub fn bits(&mut self, count: usize) -> Checked<usize> {
        (0..count).try_fold(0, |value, _| Ok(2 * value + self.bit()?))
    }

    /// Counts the zero bits up to the next one bit, and passes that. A body is too short to overflow the count.
    pub fn zeros(&mut self) -> Checked<usize> {
        let mut count = 0;
        while self.bit()? == 0 {
            count += 1;
        }
        Ok(count)
    }

    pub fn padding(&mut self) -> Checked<()> {
        while self.bits_read != 0 {
            require(self.bit()? == 0, "a padding bit is set")?;
        }
        Ok(())
    }

    /// Reads `count` low-first fields of `width` bits, at most 8, and the padding after them.
    pub fn low_first_fields(&mut self, count: usize, width: usize) -> Checked<Vec<u8>> {
        let mut fields = vec![0; count];
        for field in &mut fields {
            for place in 0..width {
                *field |= (self.bit_at(self.bits_read)? as u8) << place;
            }
        }
        while self.bits_read != 0 {
            require(self.bit_at(self.bits_read)? == 0, "a padding bit is set")?;
        }
        Ok(fields)
    }
}

/// The CRC-32 of `bytes` together with the bytes before them, whose CRC-32 is `before` (0 if there are none).
pub fn crc32(before: u32, bytes: &[u8]) -> u32 {
    let mut crc = !before;
    for &byte in bytes {
        crc ^= u32::from(byte);
        for _ in 0..8 {
            crc = (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
        }
    }
    !crc
}
