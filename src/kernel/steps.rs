//! What a back end provides.
//!
//! Bit `n` of a bitmap belongs to byte `n` of a row. Bitmaps and fields fill each byte from its lowest bit up.

use super::search::ByteSet;
use crate::code::Counts;
use std::ops::Range;

pub(crate) const ROW: usize = 64;

pub(super) type Row = [u8; ROW];

pub(super) const MAX_MERGE_ROWS: usize = 2;

/// What goes where a bitmap has its zeros.
#[derive(Clone, Copy)]
pub(crate) enum Side<Bytes> {
    Constant(u8),
    Bytes(Bytes),
}

/// Mark each method `#[inline(always)]`, so that it joins the loop around it inside [`vectorize`](Self::vectorize).
pub(super) trait Steps: Copy {
    const NAME: &'static str;

    /// How many rows a merge makes, up to [`MAX_MERGE_ROWS`].
    const MERGE_ROWS: usize = 1;

    /// Whether a split is so much quicker than counting that [`count`](Self::count) should take a common byte out first.
    const SIFTS_TO_COUNT: bool = false;

    /// Runs `work` with the instruction set enabled for everything that is inlined into it.
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R;

    fn on_numbers(self) -> impl NumberSteps;

    fn count(self, bytes: &[u8]) -> Counts {
        super::count::count(self, bytes)
    }

    /// How many bits are set in `rows`, and in both `last` and `mask`.
    fn count_ones(self, rows: &[Row], last: &Row, mask: &Row) -> usize;

    /// Asks for the cache line at `address`, which may be any.
    #[inline(always)]
    fn prefetch(self, _address: usize) {}

    /// Takes the next of `ones` for each set bit, and the next of `zeros` for each other one. Each slice has
    /// [`MERGE_ROWS`](Self::MERGE_ROWS) items.
    fn merge(self, bits: &[[u8; 8]], zeros: Side<&[Row]>, ones: &[Row], merged: &mut [Row]);

    /// The reverse, for one row. What follows the bytes that each side gets is undefined.
    fn split(self, bits: &[u8; 8], row: &Row, zeros: Option<&mut Row>, ones: &mut Row);

    /// Which bytes are `pivot` or more.
    fn at_least(self, row: &Row, pivot: u8) -> u64;

    /// Which bytes are not `byte`.
    fn other_than(self, row: &Row, byte: u8) -> u64;

    /// Which bytes are not in `set`. If it `IS_ASCII`, it has no value over 127.
    fn outside<const IS_ASCII: bool>(self, row: &Row, set: &ByteSet) -> u64;

    /// For each pair, looks the first 64 fields of `BITS` bits in the one row up in `table`, and fills the other.
    /// Only the provided [`translate`](Self::translate) asks for 8 bits.
    fn unpack<'a, const BITS: usize>(self, table: &[u8; 256], rows: impl Iterator<Item = (&'a Row, &'a mut Row)>);

    /// Looks each byte up in `table`. Nearly all are in `usual`, which is a hint.
    #[inline(always)]
    fn translate(self, table: &[u8; 256], _usual: Range<usize>, rows: &[Row], found: &mut [Row]) {
        self.unpack::<8>(table, rows.iter().zip(found));
    }

    /// Makes each byte less `first` a field of `BITS` bits, 1 to 7. What follows them in `packed` is undefined.
    fn pack<const BITS: usize>(self, row: &Row, first: u8, packed: &mut Row);
}

/// Loops over little-endian numbers of `WIDTH` bytes, for a back end that can beat the plain ones. Each says how much it
/// did, and the plain loop does the rest.
pub(super) trait NumberSteps: Copy {
    /// Adds to each number the one `stride` bytes before it. Returns how many bytes are done.
    fn add_earlier<const WIDTH: usize>(self, _stride: usize, _bytes: &mut [u8]) -> usize {
        0
    }

    /// Deals each number's bytes out to planes that lie `stride` apart. If `rotated`, its top 16 bits first go left by
    /// one. Does all or nothing.
    fn deal_out<const WIDTH: usize>(
        self,
        _rotated: bool,
        _elements: &[u8],
        _planes: &mut [u8],
        _stride: usize,
    ) -> bool {
        false
    }

    /// The reverse.
    fn collect<const WIDTH: usize>(self, _rotated: bool, _planes: [&[u8]; WIDTH], _elements: &mut [u8]) -> bool {
        false
    }

    /// Puts a zero byte below each three. Returns how many numbers are done.
    fn pad_threes(self, _threes: &[u8], _fours: &mut [u8]) -> usize {
        0
    }

    /// The reverse, for just as many `threes` as there are `fours`.
    fn unpad_threes(self, _fours: &[u8], _threes: &mut [u8]) -> usize {
        0
    }
}

/// The first `N` of `bytes`, with zeros for those that it lacks.
pub(super) fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut padded = [0; N];
    let len = bytes.len().min(N);
    padded[..len].copy_from_slice(&bytes[..len]);
    padded
}

/// `std::array::from_fn` for constants.
macro_rules! table {
    ($index:ident => $entry:expr) => {{
        let mut entries = [{
            let $index = 0usize;
            $entry
        }; _];
        let mut $index = 0;
        while $index < entries.len() {
            entries[$index] = $entry;
            $index += 1;
        }
        entries
    }};
}
pub(super) use table;
