//! The choices that change what the encoder makes of a block.

use crate::format::Version;
use crate::kernel::Backend;

/// How hard the encoder looks for a smaller result. Any reader decodes every level.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Blocks of a fixed size with one code each, and no analysis. Numbers come out far larger than at `Default`.
    Fast,
    /// Finds arrays and records of numbers, in either byte order, and codes their differences, decimal digits or
    /// places in a dictionary as byte planes. Takes out a byte value that dominates, and ends a block early where the
    /// data changes. Each step is taken only if its gain is worth its time.
    #[default]
    Default,
    /// The smallest output: exact counts, finer cuts, and a trial of each promising layout. Encoding takes over ten
    /// times as long as at `Default`, and decoding a little longer.
    Best,
}

/// What the data is an array of, which decides how it is split into byte planes.
///
/// At [`Level::Fast`] the data is split as named, with little-endian elements that begin at the stream's first byte. At
/// the other levels a name narrows the search to that width and its multiples; byte order, channels, differences and
/// the start are still found in the data. A wrong name costs size, never correctness.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Element {
    /// Find out from the data, unless the level is [`Level::Fast`].
    #[default]
    Auto,
    /// Plain bytes: never use planes.
    Byte,
    /// 16-bit integers, signed or not.
    Int16,
    /// 32-bit integers, signed or not.
    Int32,
    /// 64-bit integers, signed or not.
    Int64,
    /// IEEE 754 half precision.
    F16,
    /// bfloat16.
    Bf16,
    /// IEEE 754 single precision.
    F32,
    /// IEEE 754 double precision.
    F64,
    /// 24-bit integers, signed or not, such as audio samples or RGB pixels. Version 1 of the format has no such planes.
    Int24,
    /// 8-bit integers, signed or not, such as pixels or samples. Unlike with [`Byte`](Self::Byte), their differences may be
    /// coded.
    Int8,
}

impl Element {
    /// In bytes, if one is named.
    pub(super) fn width(self) -> Option<usize> {
        match self {
            Self::Auto | Self::Byte => None,
            Self::Int8 => Some(1),
            Self::Int16 | Self::F16 | Self::Bf16 => Some(2),
            Self::Int24 => Some(3),
            Self::Int32 | Self::F32 => Some(4),
            Self::Int64 | Self::F64 => Some(8),
        }
    }

    /// Whether the search may try numbers of `width` bytes. Several of the named elements can together make a better
    /// one, and three bytes may be a pixel's three channels.
    pub(super) fn admits(self, width: usize) -> bool {
        match self.width() {
            None => true,
            Some(1) => width == 1,
            Some(named) => width.is_multiple_of(named) || (named, width) == (3, 1),
        }
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) level: Level,
    pub(crate) element: Element,
    pub(crate) version: Version,
    pub(crate) backend: Backend,
    pub(crate) verifies: bool,
}

impl Settings {
    /// Whether the encoder decodes what it has written. With debug assertions it always does, so that every test and
    /// every run of a fuzzer is a round trip.
    pub(super) fn checks_output(self) -> bool {
        self.verifies || cfg!(debug_assertions)
    }
}
