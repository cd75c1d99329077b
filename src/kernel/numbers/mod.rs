//! The transforms of arrays of numbers, and the statistics by which the encoder picks among them. Most loops are plain, and the compiler vectorises them for each back end.

mod column;
pub(crate) mod decimals;
pub(crate) mod dictionary;
mod differences;
pub(crate) mod divisor;
mod interleave;
mod lane;
pub(crate) mod planes;
pub(crate) mod repeats;
pub(crate) mod sample;
mod soft_float;
mod sums;

pub(crate) use column::{Column, NumberType, scatter, swap_bytes};

pub(crate) const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];
pub(crate) const MAX_WIDTH: usize = 8;

/// Picks the instance of a function for a width that is a power of two, or for any of the [`WIDTHS`].
macro_rules! instance {
    (lanes: $function:ident, $width:expr) => {
        match $width {
            1 => $function::<u8, 1>,
            2 => $function::<u16, 2>,
            4 => $function::<u32, 4>,
            _ => $function::<u64, 8>,
        }
    };
    ($function:ident, $width:expr) => {
        match $width {
            1 => $function::<1>,
            2 => $function::<2>,
            3 => $function::<3>,
            4 => $function::<4>,
            _ => $function::<8>,
        }
    };
}
use instance;
