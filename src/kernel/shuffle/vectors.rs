//! The little that the shuffle kernel asks of an instruction set.

/// A shuffle reaches this many bytes. A register holds one or two such *parts*.
pub(super) const PART: usize = 16;

pub(super) type Part = [u8; PART];

/// A value proves that the CPU has the instructions. Mark each method `#[inline(always)]`.
pub(in crate::kernel) trait Vectors: Copy {
    const NAME: &'static str;

    /// How many parts a register holds.
    const PARTS: usize;

    /// Whether [`look_up`](Self::look_up) wants each part of a table as its difference from the one before.
    const LOOKS_UP_DIFFERENCES: bool = false;

    type Register: Copy;

    /// The same instructions on registers of one part.
    fn narrow(self) -> impl Vectors;

    fn enable<R>(self, work: impl FnOnce() -> R) -> R;

    /// A register from the front of `bytes`.
    fn load(self, bytes: &[u8]) -> Self::Register;

    /// A register with each part from the front of its own slice.
    fn load_parts<'a>(self, part: impl Fn(usize) -> &'a [u8]) -> Self::Register;

    fn store(self, register: Self::Register, bytes: &mut [u8]);

    fn store_part(self, register: Self::Register, part: usize, bytes: &mut [u8]);

    fn splat(self, byte: u8) -> Self::Register;

    fn and(self, a: Self::Register, b: Self::Register) -> Self::Register;

    fn xor(self, a: Self::Register, b: Self::Register) -> Self::Register;

    /// Byte by byte, wrapping.
    fn add(self, a: Self::Register, b: Self::Register) -> Self::Register;

    /// The same.
    fn subtract(self, a: Self::Register, b: Self::Register) -> Self::Register;

    /// Adds numbers of 1, 2, 4 or 8 bytes, wrapping.
    fn add_numbers<const WIDTH: usize>(self, a: Self::Register, b: Self::Register) -> Self::Register;

    /// All ones in each byte that is `pivot` or more.
    fn reaches(self, bytes: Self::Register, pivot: u8) -> Self::Register;

    /// All ones in each byte that is equal.
    fn equal(self, a: Self::Register, b: Self::Register) -> Self::Register;

    /// Within each part, bytes of `a` and `b` in turn: those of their first halves, and those of their second.
    fn interleave(self, a: Self::Register, b: Self::Register) -> [Self::Register; 2];

    /// The low halves of the products of 16-bit words.
    fn multiply_words(self, a: Self::Register, b: Self::Register) -> Self::Register;

    /// Shifts each 16-bit word down.
    fn shift_words(self, words: Self::Register, bits: usize) -> Self::Register;

    /// Within each part, the byte of `table` for an index below 16, and zero for one of 128 or more.
    fn shuffle(self, table: Self::Register, indices: Self::Register) -> Self::Register;

    /// A bitmap of the bytes that are all ones, and not all zeros, in a row's registers.
    fn bitmap(self, register: impl Fn(usize) -> Self::Register) -> u64;

    /// Joins each eight bytes, which are below `1 << BITS`, into one number with the first at the bottom.
    fn join_fields<const BITS: usize>(self, fields: Self::Register) -> Self::Register;

    /// Adds each eight bytes to the 64-bit number in their place.
    fn add_bytes_to(self, sums: Self::Register, bytes: Self::Register) -> Self::Register;

    /// With two parts to a register: the first parts of `a` and `b`, and their second ones.
    #[inline(always)]
    fn transpose_parts(self, a: Self::Register, b: Self::Register) -> [Self::Register; 2] {
        [a, b]
    }

    #[inline(always)]
    fn prefetch(self, _address: usize) {}

    /// How many bits are set in each byte.
    #[inline(always)]
    fn ones_in_bytes(self, bytes: Self::Register) -> Self::Register {
        let ones = self.load_parts(|_| &[0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4]);
        let low = self.and(bytes, self.splat(15));
        let high = self.and(self.shift_words(bytes, 4), self.splat(15));
        self.add(self.shuffle(ones, low), self.shuffle(ones, high))
    }

    /// How many bits are set in the first `bytes` bytes of `bits`, 0 to 7.
    #[inline(always)]
    fn ones_before(self, bits: u64, bytes: usize) -> usize {
        (bits & ((1 << (8 * bytes)) - 1)).count_ones() as usize
    }

    /// Brings the first `parts` parts of a table, at most eight, into the form that [`look_up`](Self::look_up) takes.
    #[inline(always)]
    fn prepare(self, table: &[u8], parts: usize) -> [Self::Register; 8] {
        let mut registers = [self.splat(0); 8];
        let mut previous = self.splat(0);
        for (index, register) in registers[..parts].iter_mut().enumerate() {
            let part = self.load_parts(|_| &table[PART * index..]);
            *register = if Self::LOOKS_UP_DIFFERENCES { self.xor(part, previous) } else { part };
            previous = part;
        }
        registers
    }

    /// The table's byte for an index within it, and zero for one of 128 or more.
    fn look_up(self, table: &[Self::Register; 8], parts: usize, indices: Self::Register) -> Self::Register;
}
