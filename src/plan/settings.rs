//! The choices that change what the encoder makes of a block.

use super::layout::{Element, Layout};
use crate::format::{Kind, Version};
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

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) level: Level,
    pub(crate) element: Element,
    pub(crate) layout: Option<Layout>,
    pub(crate) version: Version,
    pub(crate) backend: Backend,
    pub(crate) verifies: bool,
}

impl Settings {
    /// Whether the encoder decodes what it has written. With debug assertions it always does, so that every test and
    /// every run of a fuzzer is a round trip.
    pub(super) fn checks_output(&self) -> bool {
        self.verifies || cfg!(debug_assertions)
    }

    /// Whether `len` bytes may become a sparse body.
    pub(super) fn allows_sparse(&self, len: usize) -> bool {
        /// In less, the second table eats the gain. Tuned.
        const MIN_SPARSE_LEN: usize = 256;
        self.version.has(Kind::Sparse) && self.level != Level::Fast && len >= MIN_SPARSE_LEN
    }
}
