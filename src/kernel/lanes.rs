//! Where lanes grow while their sizes are not yet known.

use crate::code::MAX_LENGTH;

pub(crate) const MAX_LANES: usize = 64;

/// The widest store that a kernel makes at the end of a lane.
pub(super) const STORE_SLACK: usize = 16;

const CACHE_LINE: usize = 64;

/// Lanes side by side in one buffer, each with room for the longest codewords. The bits that follow a lane's last
/// codeword in its last byte are zero, and so is the next byte if there are none.
pub(crate) struct PackedLanes {
    buffer: Vec<u8>,
    /// The bit position in `buffer` at which each lane goes on.
    ends: [u32; MAX_LANES],
    count: usize,
    stride: usize,
}

impl Default for PackedLanes {
    fn default() -> Self {
        Self { buffer: Vec::new(), ends: [0; MAX_LANES], count: 0, stride: 0 }
    }
}

impl PackedLanes {
    /// Makes `count` empty lanes with room for `symbols` symbols between them.
    pub(super) fn clear(&mut self, count: usize, symbols: usize) {
        let longest = (symbols.div_ceil(count) * MAX_LENGTH).div_ceil(8) + STORE_SLACK;
        // An odd number of cache lines spreads the lanes over all sets of the cache.
        self.stride = (longest.div_ceil(CACHE_LINE) | 1) * CACHE_LINE;
        self.count = count;
        if self.buffer.len() < count * self.stride {
            // The old buffer goes first, so that the two never count against memory together.
            self.buffer = Vec::new();
            self.buffer = vec![0; count * self.stride];
        }
        for (lane, end) in self.ends[..count].iter_mut().enumerate() {
            self.buffer[lane * self.stride] = 0;
            *end = (8 * lane * self.stride) as u32;
        }
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The buffer, and the bit position at which each lane goes on.
    pub(super) fn parts(&mut self) -> (&mut [u8], &mut [u32]) {
        (&mut self.buffer, &mut self.ends[..self.count])
    }

    /// The same for a kernel that stores without checks: each of `LANES` lanes has room for `rows` more codewords of
    /// the longest length, and [`STORE_SLACK`] bytes after them.
    #[cfg(target_arch = "x86_64")]
    pub(super) fn with_room_for<const LANES: usize>(&mut self, rows: usize) -> (&mut [u8], &mut [u32; LANES]) {
        let ends = self.ends[..self.count].as_mut_array().expect("the kernel fits the lane count");
        let furthest = ends.iter().copied().max().map_or(0, u64::from) + rows as u64 * MAX_LENGTH as u64;
        assert!(furthest <= u32::MAX.into() && furthest as usize / 8 + STORE_SLACK <= self.buffer.len());
        (&mut self.buffer, ends)
    }

    /// Each lane's bytes.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        let bytes = |(lane, end): (usize, &u32)| &self.buffer[lane * self.stride..end.div_ceil(8) as usize];
        self.ends[..self.count].iter().enumerate().map(bytes)
    }
}
