//! The types of number that a caller can name.

/// What the data is an array of, which decides how it is split into byte planes.
///
/// At [`Level::Fast`](crate::Level::Fast) the data is split as named, with little-endian elements that begin at the stream's first byte. At
/// the other levels a name narrows the search to that width and its multiples; byte order, channels, differences and
/// the start are still found in the data. A wrong name costs size, never correctness.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Element {
    /// Find out from the data, unless the level is [`Level::Fast`](crate::Level::Fast).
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
    /// In bytes, unless it is left to be found.
    pub(crate) fn width(self) -> Option<usize> {
        match self {
            Self::Auto => None,
            Self::Byte | Self::Int8 => Some(1),
            Self::Int16 | Self::F16 | Self::Bf16 => Some(2),
            Self::Int24 => Some(3),
            Self::Int32 | Self::F32 => Some(4),
            Self::Int64 | Self::F64 => Some(8),
        }
    }

    /// Whether the search may try numbers of `width` bytes. Several of the named elements can together make a better
    /// one, and three bytes may be a pixel's three channels.
    pub(crate) fn admits(self, width: usize) -> bool {
        match self.width() {
            None => true,
            Some(1) => width == 1,
            Some(named) => width.is_multiple_of(named) || (named, width) == (3, 1),
        }
    }
}
