//! Listing the symbols that occur.

/// The symbols whose entry is not zero, in rising order.
pub(crate) struct Present {
    /// With room for the last store.
    symbols: [u8; 256 + 8],
    len: usize,
}

const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);

/// Moves the lowest bit of each byte into the top byte.
const GATHER: u64 = 0x0102_0408_1020_4080;

/// The places of the set bits, one in each byte.
static PLACES: [u64; 256] = {
    let mut places = [0; 256];
    let mut bits = 1usize;
    while bits < 256 {
        places[bits] = places[bits & (bits - 1)] << 8 | bits.trailing_zeros() as u64;
        bits += 1;
    }
    places
};

impl Present {
    /// No branch depends on the entries: on short blocks, guessing wrong would cost more than all the rest.
    #[inline(always)]
    pub(crate) fn of<T: Copy + PartialEq + From<u8>>(entries: &[T; 256]) -> Self {
        let mut flags = [0; 256];
        flags.iter_mut().zip(entries).for_each(|(flag, &entry)| *flag = u8::from(entry != T::from(0)));
        let mut symbols = [0; _];
        let mut len = 0;
        for (first, &flags) in (0..).step_by(8).zip(flags.as_chunks().0) {
            let flags = u64::from_le_bytes(flags);
            let eight = PLACES[(flags.wrapping_mul(GATHER) >> 56) as usize] + first * EACH_BYTE;
            symbols[len % 256..][..8].copy_from_slice(&eight.to_le_bytes());
            len += (flags.wrapping_mul(EACH_BYTE) >> 56) as usize;
        }
        Self { symbols, len }
    }
}

impl std::ops::Deref for Present {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        &self.symbols[..self.len.min(256)]
    }
}
