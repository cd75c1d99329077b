//! The choices that change what the encoder makes of a block.

use crate::format::Version;
use crate::kernel::Backend;

/// How hard the encoder looks for a smaller result. Any reader decodes every level.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Blocks of a fixed size with one code each, and no analysis.
    Fast,
    /// Finds arrays of numbers and codes them as byte planes. Takes out a byte value that
    /// dominates, and ends a block early where the data changes, if the gain is worth the time.
    #[default]
    Default,
    /// The smallest output: exact counts, finer cuts, and a trial of each promising layout. It encodes ten to thirty
    /// times more slowly than `Default`, and decodes nearly as fast.
    Best,
}

/// What the data is an array of, which decides how it is split into byte planes.
///
/// Naming a type skips the detection and applies at every [`Level`]. Elements are taken to be little-endian and to
/// begin with the stream's first byte. A wrong choice costs size, never correctness.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Element {
    /// Find out block by block, unless the level is [`Level::Fast`].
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
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) level: Level,
    pub(crate) element: Element,
    pub(crate) version: Version,
    pub(crate) backend: Backend,
}
