//! Reading bytes and varints off the front of a slice. The cursor knows its offset in the input, so every error can
//! name it. Reading past the end gives [`Fault::BodyOverrun`].

use crate::error::{Error, Fault};

#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    rest: &'a [u8],
    offset: u64,
}

impl<'a> Cursor<'a> {
    /// `bytes` begin at `offset` in the stream.
    pub(crate) fn new(bytes: &'a [u8], offset: u64) -> Self {
        Self { rest: bytes, offset }
    }

    /// Runs `read` on input that may be incomplete. Returns its result and the number of bytes that it took, or `None`
    /// if it needs more.
    #[inline]
    pub(crate) fn attempt<T>(
        mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<Option<(T, usize)>, Error> {
        let available = self.rest.len();
        match read(&mut self) {
            Ok(value) => Ok(Some((value, available - self.rest.len()))),
            Err(Error::Corrupt { fault: Fault::BodyOverrun, .. }) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub(crate) fn offset(&self) -> u64 {
        self.offset
    }

    pub(crate) fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    pub(crate) fn take(&mut self, len: usize) -> Result<&'a [u8], Error> {
        let taken = self.rest.split_off(..len).ok_or(Fault::BodyOverrun.at(self.offset))?;
        self.offset += len as u64;
        Ok(taken)
    }

    /// Fills `bytes` with the next ones.
    pub(crate) fn fill(&mut self, bytes: &mut [u8]) -> Result<(), Error> {
        self.take(bytes.len()).map(|taken| bytes.copy_from_slice(taken))
    }

    /// The next `len` bytes, as a cursor of their own.
    pub(crate) fn split(&mut self, len: usize) -> Result<Self, Error> {
        let offset = self.offset;
        Ok(Self::new(self.take(len)?, offset))
    }

    /// Checks that the body has been read to its end. `start` is this cursor as it was at the start of the body.
    pub(crate) fn expect_end(&self, start: Self) -> Result<(), Error> {
        let fault = Fault::BodyLength { expected: start.rest.len() as u64, found: self.offset - start.offset };
        if self.rest.is_empty() { Ok(()) } else { Err(fault.at(start.offset)) }
    }

    #[inline]
    pub(crate) fn byte(&mut self) -> Result<u8, Error> {
        Ok(self.take(1)?[0])
    }

    /// An unsigned LEB128 number. One that overflows 64 bits or ends in a needless zero byte is refused.
    #[inline]
    pub(crate) fn varint(&mut self) -> Result<u64, Error> {
        let start = self.offset;
        let mut value = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.byte()?;
            let group = u64::from(byte & 0x7F);
            if (byte == 0 && shift > 0) || group << shift >> shift != group {
                break;
            }
            value |= group << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Fault::MalformedVarint.at(start))
    }

    /// A varint that must lie within `min..=max`.
    #[inline]
    pub(crate) fn length(&mut self, field: &'static str, min: usize, max: usize) -> Result<usize, Error> {
        let start = self.offset;
        Fault::check_range(field, self.varint()?, min, max).map_err(|fault| fault.at(start))
    }

    /// A *guarded* number, which must lie within `min..=max`. It is the varint `2 * number + parity`, with the parity
    /// bit making the count of ones even.
    pub(crate) fn guarded(&mut self, field: &'static str, min: u64, max: u64) -> Result<u64, Error> {
        let start = self.offset;
        match self.varint()? {
            bits if bits.count_ones() % 2 == 1 => Err(Fault::Parity { field }.at(start)),
            bits if (min..=max).contains(&(bits >> 1)) => Ok(bits >> 1),
            bits => Err(Fault::OutOfRange { field, found: bits >> 1, min, max }.at(start)),
        }
    }
}
